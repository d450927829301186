"""Corners of HTTP that clients and proxies use, on a raw connection."""
import re

import pytest

from support.daemon import wait_until
from support.work import NDJSON, quick_batch


def read_head(stream):
    head = b""
    while not head.endswith(b"\r\n\r\n"):
        head += stream.readline() or pytest.fail(f"the connection ended after {head!r}")
    return head.decode()


def content_length(head):
    return int(re.search(r"Content-Length: (\d+)", head)[1])


def test_head_gives_get_s_length_and_leaves_the_connection_clean(daemon):
    job = daemon.post("/v1/jobs", quick_batch(600), NDJSON).headers["Location"]
    wait_until(lambda: daemon.get(job).json()["state"] == "done")
    paths = [f"{job}/results", f"{job}/results?from=600", job, "/openapi.yaml", "/v1/jobs/0/results"]
    with daemon.socket() as client, client.makefile("rb") as stream:
        for path in paths * 2:
            client.sendall(f"HEAD {path} HTTP/1.1\r\nHost: a\r\nAccept-Encoding: gzip\r\n\r\n".encode())
            head, got = read_head(stream), daemon.get(path)
            assert head.startswith(f"HTTP/1.1 {got.status}") and content_length(head) == len(got.body), path


@pytest.mark.parametrize("target, path", [
    ("http://cam.example:8080/health", "/health"), ("HTTPS://cam.example/health?x=/y", "/health"),
    ("http://cam.example", "/"), ("http://cam.example?a", "/"), ("http://[::1]/v1/jobs/1", "/v1/jobs/1")])
def test_a_whole_url_is_taken_as_its_path(daemon, target, path):
    whole, plain = daemon.get(target), daemon.get(path)
    assert (whole.status, whole.body) == (plain.status, plain.body)


def test_a_whole_url_keeps_its_query_and_needs_the_token(daemon, start_daemon, tmp_path):
    assert daemon.post("http://a/v1/fit?tolerence=1", b"{}").json()["pointer"] == "/tolerence"
    (tmp_path / "token").write_text("secret")
    assert start_daemon("--token-file", tmp_path / "token").post("http://a/v1/fit", b"{}").status == 401


def test_a_batch_says_how_many_results_to_expect(daemon):
    for body, count in [(quick_batch(12) + b"\n\nnot json\n", "13"), ({"items": []}, "0")]:
        assert daemon.post("/v1/batch", body).headers["X-Elastica-Items"] == count
