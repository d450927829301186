"""The sample inputs and the Python client in api/examples."""
import contextlib
import http.server
import json
import os
import subprocess
import sys
import threading

import pytest

from support.daemon import ROOT, wait_until

EXAMPLES = ROOT / "api/examples"
BATCH = EXAMPLES / "inputs/batch.ndjson"
TOKEN = "an-example-token-for-this-test"
NDJSON = {"Content-Type": "application/x-ndjson"}


def start_client(url, file=BATCH, *flags, **variables):
    return subprocess.Popen([sys.executable, EXAMPLES / "batch_client.py", url, file, *flags], text=True,
                            env=os.environ | {"no_proxy": "*"} | variables,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def finish(client):
    output, errors = client.communicate(timeout=120)
    return client.returncode, [json.loads(line) for line in output.splitlines()], errors


@pytest.fixture(scope="module")
def expected(daemon):
    results = daemon.post("/v1/batch", BATCH.read_bytes(), NDJSON).lines()
    assert [result["id"] for result in results if "error" not in result] == ["arch", "wave", "sheer", "seat"]
    return results


@pytest.mark.parametrize("file", sorted(set(BATCH.parent.iterdir()) - {BATCH}), ids=lambda file: file.name)
def test_each_sample_fits_with_no_warning(daemon, file):
    route = "/v1/surface" if b'"surface"' in file.read_bytes() else "/v1/fit?tolerance=0.01"
    reply = daemon.post(route, file.read_bytes())
    assert reply.status == 200 and not reply.json().get("warnings"), reply


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_client_prints_each_result_and_names_a_bad_item(daemon, expected, tmp_path, encoding):
    (tmp_path / "batch").write_text(BATCH.read_text() + '\n{"curve": 1}', encoding, newline="\r\n")
    status, results, errors = finish(start_client(daemon.url, tmp_path / "batch"))
    assert (status, results[:-1]) == (1, expected) and errors.startswith("item 4: ")


def test_the_client_sends_its_token(start_daemon, expected, tmp_path):
    (tmp_path / "token").write_text(TOKEN)
    guarded = start_daemon("--token-file", tmp_path / "token")
    assert finish(start_client(guarded.url)) == (2, [], guarded.post("/v1/batch", "").json()["detail"] + "\n")
    assert finish(start_client(guarded.url, ELASTICA_TOKEN=TOKEN)) == (0, expected, "")


def test_the_client_waits_out_a_busy_daemon(start_daemon, expected):
    busy = start_daemon("--max-batches", 1)
    with busy.socket() as unfinished:
        unfinished.sendall(b"POST /v1/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n"
                           b"Expect: 100-continue\r\n\r\n")
        assert b" 100 " in unfinished.recv(99)
        assert finish(start_client(busy.url, BATCH, "--tries", "1"))[0] == 2
        client = start_client(busy.url)
        wait_until(lambda: busy.metric('elastica_http_requests_total{route="/v1/batch",status="503"}') >= 2)
    assert finish(client) == (0, expected, "")


@contextlib.contextmanager
def cutting_proxy(daemon):
    """Passes on one and a half results of each batch."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            reply = daemon.post(self.path, self.rfile.read(int(self.headers["Content-Length"])), NDJSON)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(reply.body[:reply.body.index(b"\n") + 100])

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_the_client_resumes_a_cut_stream(daemon, expected):
    with cutting_proxy(daemon) as url:
        assert finish(start_client(url)) == (0, expected, "")
