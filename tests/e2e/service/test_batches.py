"""POST /v1/batch, and gzip."""
import gzip
import json
import socket
import zlib

import pytest

from support.daemon import Reply, memory_bytes, wait_until
from support.work import NDJSON, endless, ndjson, quick, quick_batch

GZIP_IN, GZIP_OUT = {"Content-Encoding": "gzip"}, {"Accept-Encoding": "gzip"}


@pytest.mark.threads
def test_results_are_those_of_single_fits_in_order(daemon):
    reply = daemon.post("/v1/batch", quick_batch(3000), NDJSON)
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/x-ndjson")
    results = reply.lines()
    assert [(result.pop("index"), result["id"]) for result in results] == [(n, n) for n in range(3000)]
    for number in [0, 1234, 2999]:
        assert results[number] == daemon.post("/v1/fit", quick(number)).json()


def test_a_bad_item_fails_alone(start_daemon):
    daemon = start_daemon("--max-body-bytes", "2K")
    late = endless(timeout_ms=1e-6, curve=quick()["curve"])
    body = ndjson([quick(0), quick(1, tolerence=1), quick(2, padding="x" * 3000), late])
    body += b"{\n\n" + ndjson([quick(5)])
    results = daemon.post("/v1/batch", body, NDJSON).lines()
    assert [(result["index"], result["id"], result.get("error", {}).get("code")) for result in results] == [
        (0, 0, None), (1, 1, "invalid"), (2, 2, "too_large"), (3, None, "timeout"), (4, None, "malformed"),
        (5, 5, None)]


def test_an_envelope_has_defaults_and_is_answered_with_one(daemon):
    items = [quick(0, samples=None), quick(1, samples=2)]
    results = daemon.post("/v1/batch", {"items": items, "defaults": {"samples": 5}}).json()["results"]
    assert [len(result["paths"][0]["pieces"][0]["points"]) for result in results] == [5, 2]
    assert daemon.post("/v1/batch", {"items": []}).json() == {"results": []}


def test_a_broken_envelope_is_refused_whole(daemon):
    cut = json.dumps({"items": [quick()] * 2000})[:-1]
    assert daemon.post("/v1/batch", cut, {"Content-Type": "application/json"}).problem() == (400, "malformed")
    assert daemon.post("/v1/batch", {"defaults": {"smaples": 0}, "items": []}).problem() == (422, "invalid")


@pytest.mark.parametrize("headers", [{}, GZIP_OUT])
def test_results_stream_and_a_client_that_leaves_stops_its_work(daemon, headers):
    connection = daemon.send("POST", "/v1/batch", ndjson([quick(7), *[endless()] * 3]), NDJSON | headers)
    response, unpack, text = connection.getresponse(), zlib.decompressobj(31).decompress, b""
    while not text.endswith(b"\n"):
        text += unpack(response.read1()) if headers else response.read1()
    assert json.loads(text)["id"] == 7
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 2)
    connection.close()
    response.close()
    wait_until(lambda: daemon.metric("elastica_workers_busy") + daemon.metric("elastica_batches_active") == 0)


def test_a_client_that_only_ends_its_sending_is_still_answered(daemon):
    connection = daemon.send("POST", "/v1/batch", ndjson([endless(timeout_ms=500), quick(1)]), NDJSON)
    connection.sock.shutdown(socket.SHUT_WR)
    assert [result["id"] for result in Reply(connection.getresponse()).lines()] == [None, 1]


def test_fits_are_answered_while_slow_items_hold_every_worker(start_daemon):
    daemon = start_daemon()
    hog = daemon.send("POST", "/v1/batch", ndjson([endless()] * 4), NDJSON)
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 2)
    assert daemon.post("/v1/fit", quick()).status == 200
    hog.close()
    wait_until(lambda: len(daemon.workers()) == 2)


def test_a_reader_that_stalls_pauses_its_batch_alone_and_loses_nothing(start_daemon):
    daemon = start_daemon()
    stalled = daemon.send("POST", "/v1/batch", quick_batch(600, samples=2000), NDJSON)
    wait_until(lambda: daemon.metric('elastica_items_total{outcome="ok"}'))
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 0)
    assert len(daemon.post("/v1/batch", quick_batch(10), NDJSON).lines()) == 10
    assert daemon.metric('elastica_items_total{outcome="ok"}') < 300
    lines = Reply(stalled.getresponse()).body.splitlines()
    assert [json.loads(line[:line.index(b",")] + b"}")["index"] for line in lines] == list(range(600))


def test_large_items_and_results_wait_on_disk(start_daemon):
    daemon = start_daemon(env={"ASAN_OPTIONS": "quarantine_size_mb=0"})
    padded = json.dumps(quick(samples=100_000)).encode()[:-1].ljust(2_000_000) + b"}\n"
    answer = daemon.post("/v1/fit", padded).body
    before = memory_bytes(daemon.pid, "VmRSS")
    stalled = [daemon.send("POST", "/v1/batch", padded * 6, NDJSON) for _ in range(6)]
    wait_until(lambda: daemon.metric('elastica_items_total{outcome="ok"}') >= len(stalled))
    wait_until(lambda: daemon.metric("elastica_workers_busy") == 0)
    assert memory_bytes(daemon.pid, "VmRSS") - before < len(stalled) * len(answer)
    assert stalled[0].getresponse().read() == b"".join(b'{"index":%d,' % n + answer[1:] for n in range(6))


def test_a_large_result_with_no_room_to_wait_fails_alone(start_daemon):
    daemon = start_daemon("--spool-dir", "/dev/null/spool", "--max-buffered-bytes", "1M")
    items = [quick(0, samples=50_000), quick(1, samples=10_000), quick(2)]
    refused, large, small = daemon.post("/v1/batch", {"items": items}).json()["results"]
    assert (refused["id"], refused["error"]["code"], small["id"]) == (0, "busy", 2)
    assert len(large["paths"][0]["pieces"][0]["points"]) == 10_000


def test_gzip_both_ways(daemon):
    body = quick_batch(1000)
    two_members = gzip.compress(body[:5000]) + gzip.compress(body[5000:] + b"\n" * 3_000_000)
    reply = daemon.post("/v1/batch", two_members, NDJSON | GZIP_IN | GZIP_OUT)
    assert reply.headers["Content-Encoding"] == "gzip"
    assert gzip.decompress(reply.body) == daemon.post("/v1/batch", body, NDJSON).body

    fit = json.dumps(quick(samples=20000)).encode()
    packed = daemon.post("/v1/fit", gzip.compress(fit), GZIP_IN | GZIP_OUT)
    assert gzip.decompress(packed.body) == daemon.post("/v1/fit", fit).body


@pytest.mark.parametrize("route", ["/v1/fit", "/v1/batch"])
def test_bad_codings_are_refused(daemon, route):
    body = ndjson([quick()])
    for broken in [body, gzip.compress(body)[:-4], gzip.compress(body) + b"junk", b""]:
        assert daemon.post(route, broken, GZIP_IN).problem() == (400, "malformed")
    assert daemon.post(route, body, {"Content-Encoding": "br"}).problem() == (415, "unsupported_media_type")


def test_batches_need_no_writable_folder(daemon, start_daemon):
    bare = start_daemon("--spool-dir", "/dev/null/spool", "--database", "/dev/null/jobs.db",
                        "--max-buffered-bytes", "1M")
    body = quick_batch(2000)
    assert bare.post("/v1/batch", body, NDJSON).body == daemon.post("/v1/batch", body, NDJSON).body
    refused = bare.post("/v1/batch", body * 8, NDJSON)
    assert refused.problem() == (413, "too_large") and "--spool-dir" in refused.json()["detail"]
