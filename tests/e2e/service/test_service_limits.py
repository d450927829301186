"""Sizes, the queue, and clients that hold on to connections."""
import contextlib
import gzip
import http.client
import json
import select

import pytest

from support.daemon import Reply, memory_bytes, wait_until
from support.work import NDJSON, endless, ndjson, quick, quick_batch, small_drawing

HEAD = b"POST /v1/fit HTTP/1.1\r\nHost: x\r\n"


def reply_on(client):
    response = http.client.HTTPResponse(client)
    response.begin()
    return Reply(response)


def is_closed(client):
    try:
        return bool(select.select([client], [], [], 0.02)[0]) and client.recv(1) == b""
    except ConnectionError:
        return True


@pytest.mark.parametrize("route, flag", [
    ("/v1/fit", "--max-body-bytes"), ("/v1/batch", "--max-batch-bytes"), ("/v1/jobs", "--max-batch-bytes")])
def test_a_body_may_be_as_large_as_its_limit_and_no_larger(start_daemon, route, flag):
    daemon = start_daemon(flag, 100_000)
    largest = json.dumps(quick()).encode().ljust(100_000)
    ways = [lambda body: (body, {}), lambda body: (iter([body[:9], body[9:]]), {}),
            lambda body: (gzip.compress(body), {"Content-Encoding": "gzip"})]
    for send_as in ways:
        assert daemon.post(route, *send_as(largest)).status in (200, 202)
        for body in [largest + b" ", largest.ljust(12_000_000)]:  # the second is refused in mid-upload
            refused = daemon.post(route, *send_as(body))
            assert refused.problem() == (413, "too_large") and flag in refused.json()["detail"]


def test_a_refusal_does_not_wait_for_the_body(start_daemon):
    daemon = start_daemon("--max-body-bytes", 10)
    for start in [b"Content-Length: 99999999999\r\n\r\n",
                  b"Content-Length: 11\r\nExpect: 100-continue\r\n\r\n",
                  b"Transfer-Encoding: chunked\r\n\r\nb\r\nhello world\r\n"]:
        with daemon.socket() as client:
            client.sendall(HEAD + start)
            assert reply_on(client).problem() == (413, "too_large")


def test_the_limits_on_content_are_flags(start_daemon):
    daemon = start_daemon("--max-points", 12, "--max-pieces", 2, "--max-answer-points", 50,
                          "--max-batch-items", 3)
    assert daemon.post("/v1/fit", quick(pieces=2, samples=25)).status == 200
    zigzag = {"type": "polyline", "points": [[x, x % 2] for x in range(13)]}
    for options in [{"curve": zigzag}, {"pieces": 3}, {"samples": 51}]:
        assert daemon.post("/v1/fit", quick(**options)).problem() == (413, "too_large"), options
    assert daemon.post("/v1/batch", quick_batch(3), NDJSON).status == 200
    assert daemon.post("/v1/batch", quick_batch(4), NDJSON).problem() == (413, "too_large")


def test_a_full_queue_refuses_at_once_and_time_runs_out_in_it(start_daemon):
    daemon = start_daemon("--workers", 1, "--queue", 1)
    running = daemon.send("POST", "/v1/fit", endless())
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 1)
    assert daemon.post("/v1/fit", small_drawing(timeout_ms=50)).problem() == (504, "timeout")

    waiting = daemon.send("POST", "/v1/fit", small_drawing(timeout_ms=600000))
    wait_until(lambda: daemon.metric("elastica_queue_depth") == 1)
    refused = daemon.post("/v1/fit", quick())
    assert (refused.problem(), refused.headers["Retry-After"]) == ((503, "busy"), "1")
    assert daemon.get("/health").status == daemon.get("/ready").status == 200

    running.close()
    assert waiting.getresponse().status == 200
    assert wait_until(lambda: daemon.log(status=499))[0]["path"] == "/v1/fit"


def test_timeout_ms_ends_a_long_fit(daemon):
    assert daemon.post("/v1/fit", endless(timeout_ms=200)).problem() == (504, "timeout")


def test_batches_and_large_bodies_are_bounded_together(start_daemon):
    daemon = start_daemon("--max-batches", 1, "--max-buffered-bytes", "1M")
    large = json.dumps(quick()).encode().ljust(600_000)
    holders = [daemon.send("POST", route, ndjson([endless()])) for route in ["/v1/fit", "/v1/batch"]]
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 2)
    assert daemon.post("/v1/batch", quick_batch(1)).problem() == (503, "busy")
    assert daemon.post("/v1/fit", large + large[-100_000:]).problem() == (503, "busy")
    for holder in holders:
        holder.close()
    wait_until(lambda: daemon.post("/v1/fit", large).status == daemon.post("/v1/batch", large).status == 200)


def test_workers_have_a_memory_cap(start_daemon):
    daemon = start_daemon("--worker-memory", "256M", "--max-answer-points", 100_000_000)
    if memory_bytes(daemon.pid, "VmSize") > 1 << 40:
        pytest.skip("a sanitizer needs all the address space")
    greedy = daemon.post("/v1/fit", quick(samples=10_000_000))
    assert greedy.problem() in [(413, "too_large"), (500, "worker_failed")]
    assert daemon.post("/v1/fit", quick()).status == 200


@pytest.mark.parametrize("start, trickle", [
    (b"", b""), (HEAD + b"X-Slow: ", b"a"), (HEAD + b"Content-Length: 99999\r\n\r\n", b" ")])
def test_idle_and_trickling_connections_are_closed(start_daemon, start, trickle):
    def trickles_no_more():
        with contextlib.suppress(ConnectionError):
            client.sendall(trickle)
        return is_closed(client)

    with start_daemon("--idle-timeout", "300ms").socket() as client:
        client.sendall(start)
        wait_until(trickles_no_more, timeout=15)


def test_a_client_that_never_reads_is_dropped(start_daemon):
    daemon = start_daemon("--send-timeout", 1, "--idle-timeout", 1)
    stalled = daemon.send("POST", "/v1/batch", quick_batch(600, samples=2000), NDJSON)
    assert wait_until(lambda: daemon.log(path="/v1/batch"))[0]["status"] == 499
    with pytest.raises((http.client.IncompleteRead, ConnectionError)):
        stalled.getresponse().read()


def test_idle_connections_cannot_starve_others(start_daemon):
    daemon = start_daemon("--max-connections", 16, "--idle-timeout", "1h", "--send-timeout", "1h")
    starts = [b"", HEAD, HEAD + b"Content-Length: 9\r\n\r\n"]
    with contextlib.ExitStack() as crowd:
        for number in range(200):
            crowd.enter_context(daemon.socket()).sendall(starts[number % 3])
        assert daemon.post("/v1/fit", quick()).status == 200
        wait_until(lambda: daemon.metric("elastica_http_connections") <= 16)


def test_clients_that_never_read_cannot_starve_others(start_daemon):
    daemon = start_daemon("--max-connections", 2, "--idle-timeout", 1, "--send-timeout", "1h")
    with contextlib.ExitStack() as crowd:
        for _ in range(70):
            client = crowd.enter_context(daemon.socket())
            client.sendall(b"GET /openapi.yaml HTTP/1.1\r\nHost: x\r\n\r\n" * 400)
        assert daemon.post("/v1/fit", quick()).status == 200
        wait_until(lambda: daemon.metric("elastica_http_connections") <= 3)
