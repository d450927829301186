"""HAProxy, three daemons and PostgreSQL: no failed fit, and no missing or doubled result."""
import contextlib
import json
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.cluster import Cluster
from support.daemon import PATIENCE, Reply, cpu_seconds, wait_until
from support.work import NDJSON, endless, ndjson

FITS_SERVED = 'elastica_http_requests_total{route="/v1/fit",status="200"}'
CLIENTS, MOST_FITS_A_CLIENT = 4, 10_000
CURVES = [{"curve": {"type": "bezier", "points": [[0, 0], [1, 2 + i / 7], [3, i / 3 - 2], [4, 0]]},
           "tolerance": 0.002, "samples": 3} for i in range(12)]


def batch_of(count):
    return "".join(json.dumps(CURVES[i % len(CURVES)] | {"id": f"item-{i}"}) + "\n" for i in range(count))


class Quiet:
    """What one undisturbed daemon answers, and how fast."""

    def __init__(self, daemon):
        self.answers = [daemon.post("/v1/fit", curve).body for curve in CURVES]
        started, count = sum(map(cpu_seconds, daemon.workers())), 0
        while (spent := sum(map(cpu_seconds, daemon.workers())) - started) < 0.2:
            count += len(daemon.post("/v1/batch", batch_of(len(CURVES)), NDJSON).lines())
        self.items_a_second = count / spent

    def items_for(self, seconds):
        return max(int(seconds * self.items_a_second), 30)

    def results(self, count):
        return [json.loads(self.answers[i % len(CURVES)]) | {"index": i, "id": f"item-{i}"}
                for i in range(count)]


@pytest.fixture(scope="module")
def quiet(daemon):
    return Quiet(daemon)


@pytest.fixture
def cluster(tmp_path, start_daemon, postgres):
    started = Cluster(tmp_path, start_daemon, postgres.new_database(), 3)
    yield started
    started.front.stop()


@contextlib.contextmanager
def fitting(front, quiet):
    """Clients that never retry, and need the quiet answers. Gives a list that grows with each."""
    answered, stop, deadline = [], threading.Event(), time.monotonic() + PATIENCE

    def client(number):
        with contextlib.closing(front.connect()) as connection:
            for turn in range(number, MOST_FITS_A_CLIENT):
                which = turn % len(CURVES)
                front.send("POST", "/v1/fit", CURVES[which], connection=connection)
                reply = Reply(connection.getresponse())
                assert (reply.status, reply.body) == (200, quiet.answers[which])
                answered.append(which)
                if stop.wait(0.02) or time.monotonic() > deadline:
                    return

    with ThreadPoolExecutor(CLIENTS) as threads:
        clients = [threads.submit(client, number) for number in range(CLIENTS)]
        try:
            yield answered
        finally:
            stop.set()
            for each in clients:
                each.result()


def submit(front, count):
    reply = front.post("/v1/jobs", batch_of(count), NDJSON)
    assert reply.status == 202, reply
    return reply.headers["Location"]


def check_job(cluster, job, expected):
    wait_until(lambda: cluster.front.get(job).json().get("state") == "done", "the job")
    counts = cluster.front.get(job).json()
    assert (counts["total"], counts["done"], counts["failed"]) == (len(expected), len(expected), 0)
    for server in (cluster.front, *cluster.daemons):
        assert server.get(f"{job}/results").lines() == expected


def test_a_job_and_fits_survive_a_killed_daemon_and_a_database_crash(cluster, postgres, quiet):
    count, victim = quiet.items_for(3), cluster.daemons[0]
    job = submit(cluster.front, count)
    wait_until(lambda: victim.metric("elastica_workers_busy") and cluster.front.get(job).json()["done"])
    with fitting(cluster.front, quiet) as answered:
        wait_until(lambda: victim.metric(FITS_SERVED), "a fit on the daemon")
        victim.stop(signal.SIGKILL)
        assert cluster.front.get(job).json()["state"] == "running"
        postgres.stop()
        assert cluster.front.get(job).problem() == (503, "busy")
        before = len(answered)
        wait_until(lambda: len(answered) > before + 40, "fits without the database")
        cluster.replace(0)
        postgres.start()
        wait_until(lambda: all(each.get(job).status == 200 for each in cluster.daemons), "the database")
        check_job(cluster, job, quiet.results(count))


def test_every_daemon_is_replaced_under_load(cluster, quiet):
    count, jobs = quiet.items_for(0.5), []
    with fitting(cluster.front, quiet):
        for index, old in enumerate(cluster.daemons):
            wait_until(lambda: old.metric(FITS_SERVED), "a fit on the old daemon")
            jobs.append(submit(cluster.front, count))
            batch = cluster.front.send("POST", "/v1/batch", batch_of(count), NDJSON)
            with contextlib.closing(batch):
                assert old.stop() == 0
                assert Reply(batch.getresponse()).lines() == quiet.results(count)
            new = cluster.replace(index)
            wait_until(lambda: new.metric(FITS_SERVED), "a fit on the new daemon")
    for job in jobs:
        check_job(cluster, job, quiet.results(count))


@pytest.mark.parametrize("route", ["/v1/fit", "/v1/batch"])
def test_a_client_that_leaves_the_balancer_stops_its_work(cluster, route):
    def busy():
        return sum(each.metric("elastica_workers_busy") for each in cluster.daemons)

    with contextlib.closing(cluster.front.send("POST", route, ndjson([endless()]))):
        wait_until(busy)
    wait_until(lambda: not busy(), timeout=20)


def test_with_no_replica_the_balancer_gives_the_api_s_error(cluster):
    for each in cluster.daemons:
        each.stop(signal.SIGKILL)
    refused = cluster.front.post("/v1/fit", CURVES[0])
    assert (refused.problem(), refused.headers["Retry-After"]) == ((503, "busy"), "1")


def test_the_balancer_keeps_a_clients_key_and_hides_metrics(cluster):
    def job(**headers):
        return cluster.front.post("/v1/jobs", batch_of(1), NDJSON | headers).json()["id"]

    assert job() != job()
    assert len({job(**{"Idempotency-Key": "night-shift"}) for _ in range(4)}) == 1
    assert [cluster.front.get(path).status for path in ("/metrics", "/")] == [404, 200]
