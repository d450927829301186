"""The example page, served from a second origin on loopback."""
import functools
import http.server
import re
import threading

import pytest

from support.daemon import ROOT, wait_until


@pytest.fixture(scope="module")
def origin():
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=ROOT / "api/examples/browser")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def submit(browser, origin, **fields):
    browser.open(origin)
    for name, text in fields.items():
        browser.type(f"[name={name}]", text)
    browser.find("button").click()
    return wait_until(lambda: browser.text("output"))


def test_an_allowed_origin_reads_answers_and_errors(browser, origin, start_daemon, tmp_path):
    token = "an-example-token-for-this-test"
    (tmp_path / "token").write_text(token)
    service = start_daemon("--cors-origin", origin, "--token-file", tmp_path / "token")
    outcome = submit(browser, origin, service=service.url, token=token)
    assert float(re.fullmatch(r"\d+ pieces, within (.*)", outcome)[1]) <= 0.1
    left, _, right, _ = browser.box("path")
    assert right - left == pytest.approx(360, abs=2)
    assert service.post("/v1/fit", {}).json()["detail"] in submit(browser, origin, service=service.url)


@pytest.mark.parametrize("flags", [[], ["--cors-origin", "http://127.0.0.1:1"]])
def test_another_origin_is_refused(browser, origin, start_daemon, flags):
    service = start_daemon(*flags)
    assert f"--cors-origin {origin}" in submit(browser, origin, service=service.url)
    assert any("CORS policy" in entry["message"] for entry in browser.driver.get_log("browser"))
    assert service.metric('elastica_http_requests_total{route="/v1/fit",status="200"}') == 0
