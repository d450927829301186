"""Load, workers that die or stop, and shutting down."""
import contextlib
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.daemon import Reply, cpu_seconds, is_running, wait_until
from support.work import NDJSON, endless, ndjson, quick, quick_batch

pytestmark = pytest.mark.threads


def test_256_clients_at_once(daemon):
    quiet = [daemon.post("/v1/fit", quick(number)).body for number in range(256)]
    connections = [daemon.connect() for _ in quiet]
    for _ in range(4):
        for number, connection in enumerate(connections):
            daemon.send("POST", "/v1/fit", quick(number), connection=connection)
        assert [connection.getresponse().read() for connection in connections] == quiet
    for connection in connections:
        connection.close()


def test_answers_are_the_quiet_ones_while_workers_are_killed_and_stopped(start_daemon):
    daemon, over = start_daemon(), threading.Event()

    def keep_asking(route, body, quiet):
        while not over.is_set():
            assert daemon.post(route, body).body == quiet

    def lose_a_worker(how):
        """One at a time, and with work in between: an item that sees two die is rightly failed."""
        wait_until(lambda: daemon.metric("elastica_workers") >= 2)
        for route in ["/v1/batch", "/v1/fit"]:
            series = f'elastica_http_requests_total{{route="{route}",status="200"}}'
            enough = daemon.metric(series) + 2
            wait_until(lambda: daemon.metric(series) >= enough)
        victim = daemon.workers()[0]
        with contextlib.suppress(ProcessLookupError):
            os.kill(victim, how)
        wait_until(lambda: not is_running(victim))

    asks = [("/v1/batch", quick_batch(500))] + [("/v1/fit", quick(n, method="ipopt")) for n in range(3)]
    asks = [(route, body, daemon.post(route, body).body) for route, body in asks]
    with ThreadPoolExecutor(len(asks)) as threads:
        clients = [threads.submit(keep_asking, *ask) for ask in asks]
        try:
            for how in [signal.SIGKILL, signal.SIGSTOP, signal.SIGABRT, signal.SIGKILL, signal.SIGTERM]:
                lose_a_worker(how)
        finally:
            over.set()
    for client in clients:
        client.result()
    wait_until(lambda: len(daemon.workers()) == 2)
    assert daemon.metric("elastica_worker_restarts_total") >= 1 and daemon.log(event="worker_lost")


def kill_the_worker_in_mid_fit(daemon):
    [worker] = wait_until(daemon.workers)
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 1)
    before = cpu_seconds(worker)
    wait_until(lambda: cpu_seconds(worker) > before + 0.1)
    os.kill(worker, signal.SIGKILL)
    wait_until(lambda: not is_running(worker))


def test_an_item_that_sees_two_workers_die_fails_alone(start_daemon):
    daemon = start_daemon("--workers", 1)
    connection = daemon.send("POST", "/v1/batch", ndjson([quick(0), endless(id="deadly"), quick(2)]), NDJSON)
    kill_the_worker_in_mid_fit(daemon)
    kill_the_worker_in_mid_fit(daemon)
    results = Reply(connection.getresponse()).lines()
    assert [(result["id"], result.get("error", {}).get("code")) for result in results] == [
        (0, None), ("deadly", "worker_failed"), (2, None)]


def test_the_only_worker_is_replaced_if_it_stays_stopped(start_daemon):
    daemon = start_daemon("--workers", 1)
    os.kill(daemon.workers()[0], signal.SIGSTOP)
    assert daemon.post("/v1/fit", quick(timeout_ms=100)).problem() == (504, "timeout")
    assert daemon.post("/v1/fit", quick()).status == 200
    assert daemon.metric("elastica_worker_restarts_total") == 1


def test_workers_do_not_outlive_the_daemon(start_daemon):
    daemon = start_daemon("--workers", 3)
    workers = daemon.workers()
    os.kill(workers[2], signal.SIGSTOP)
    with contextlib.closing(daemon.send("POST", "/v1/fit", endless())):
        wait_until(lambda: daemon.metric("elastica_workers_busy"))
        daemon.stop(signal.SIGKILL)
    wait_until(lambda: not any(map(is_running, workers)), timeout=30)


def test_sigterm_in_mid_batch_lets_it_finish(start_daemon):
    daemon = start_daemon("--grace-period", "10m", start_new_session=True)
    response = daemon.send("POST", "/v1/batch", quick_batch(400, samples=2000), NDJSON).getresponse()
    response.readline()  # the rest is more than sockets hold
    os.killpg(daemon.pid, signal.SIGTERM)  # as systemd does by default
    wait_until(lambda: daemon.get("/ready").status == 503)
    refused = daemon.post("/v1/fit", quick())
    assert (refused.problem(), refused.headers["Retry-After"]) == ((503, "shutting_down"), "1")
    assert daemon.get("/health").status == 200

    rest = response.read()
    assert rest.count(b"\n") == 399 and b'"error"' not in rest
    assert daemon.process.wait(60) == 0


def test_during_the_drain_delay_it_is_not_ready_but_serves(start_daemon):
    daemon = start_daemon("--drain-delay", "10m")
    daemon.process.terminate()
    wait_until(lambda: daemon.get("/ready").status == 503)
    reply = daemon.post("/v1/fit", quick())
    assert (reply.status, reply.headers["Connection"].lower()) == (200, "close")
    assert daemon.stop() == 0, "a second signal ends the wait"


def test_after_the_grace_period_clients_are_told_what_was_not_done(start_daemon):
    daemon = start_daemon("--grace-period", "100ms")
    items = [quick(0), endless(id=1), endless(id=2)]
    batch = daemon.send("POST", "/v1/batch", ndjson(items), NDJSON).getresponse()
    assert b'"paths"' in batch.readline()
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 2)
    single = daemon.send("POST", "/v1/fit", endless())
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 3)
    assert daemon.stop() == 0
    assert Reply(single.getresponse()).problem() == (503, "shutting_down")
    assert [(result["id"], result["error"]["code"]) for result in Reply(batch).lines()] == [
        (1, "shutting_down"), (2, "shutting_down")]
