"""Clients that cost little, since they share the machine with the daemon."""
import contextlib
import itertools
import json
import select
import threading
import time
from pathlib import Path

from support.work import NDJSON


def cpu_seconds_of(daemon):
    """Of all its threads and workers, to the nanosecond."""
    tasks = [task for pid in [daemon.pid, *daemon.workers()] for task in Path(f"/proc/{pid}/task").iterdir()]
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def measure(daemon, work):
    """The seconds that work() took, and the CPU seconds that it cost the daemon."""
    cpu, start = cpu_seconds_of(daemon), time.monotonic()
    work()
    return time.monotonic() - start, cpu_seconds_of(daemon) - cpu


def as_http(fit):
    body = json.dumps(fit).encode()
    return b"POST /v1/fit HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)


def read_answer(client):
    answer = client.recv(65536)
    while not answer.endswith(b"}\n"):
        more = client.recv(65536)
        assert more, "the daemon closed the connection"
        answer += more
    assert answer.startswith(b"HTTP/1.1 200"), answer


def run_singles(daemon, requests, count, connections):
    """Keeps one request in flight on each connection."""
    left = itertools.islice(itertools.cycle(requests), count)
    with contextlib.ExitStack() as stack, select.epoll() as poller:
        clients = {}
        for request in itertools.islice(left, connections):
            client = stack.enter_context(daemon.socket())
            client.settimeout(None)  # or Python polls before each call
            clients[client.fileno()] = client
            poller.register(client, select.EPOLLIN)
            client.send(request)
        while count:
            ready = poller.poll(120)
            assert ready, "the daemon has stopped answering"
            for descriptor, _ in ready:
                read_answer(clients[descriptor])
                count -= 1
                if request := next(left, None):
                    clients[descriptor].send(request)


def run_batch(daemon, body, after_block=lambda: True):
    """Reads results until they end, or after_block() is false."""
    with contextlib.closing(daemon.send("POST", "/v1/batch", body, NDJSON)) as connection:
        with connection.getresponse() as response:
            assert response.status == 200
            while response.read1(1 << 20) and after_block():
                pass


def run_job(daemon, body):
    job = daemon.post("/v1/jobs", body, NDJSON).headers["Location"]
    deadline = time.monotonic() + 600
    while daemon.get(job).json()["state"] != "done":
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return job


@contextlib.contextmanager
def saturated(daemon, body):
    """Keeps a batch running."""
    over = threading.Event()

    def repeat():
        while not over.is_set():
            run_batch(daemon, body, lambda: not over.is_set())

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        while daemon.metric("elastica_workers_busy") < 2 and thread.is_alive():
            time.sleep(0.01)
        yield
    finally:
        over.set()
        thread.join()


def latencies_ms(daemon, requests, count):
    """Sorted. One request at a time, at about the pace of a dragged handle."""
    times = []
    with daemon.socket() as client:
        for request in itertools.islice(itertools.cycle(requests), count):
            time.sleep(0.005)
            start = time.monotonic()
            client.sendall(request)
            read_answer(client)
            times.append(1e3 * (time.monotonic() - start))
    return sorted(times)
