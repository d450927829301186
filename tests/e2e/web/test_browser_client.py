"""The npm package in a page, served from a second origin on loopback."""
import functools
import http.server
import threading

import pytest

from support.daemon import ROOT
from support.packages import npm_project
from support.work import NDJSON, ndjson, quick

TOKEN = "an-example-token-for-this-test"

CALL = """
    const [url, settings, argument, done] = arguments;
    import('./node_modules/elastica-client/index.js').then(async ({Elastica}) => {
        const service = new Elastica(url, settings);
        const results = [];
        if (typeof argument === 'string') return service.fit(new File([argument], 'a.svg'), {tolerance: 0.1});
        for await (const result of service.batch(argument)) results.push(result);
        return results;
    }).then(done, (error) => done(error.message));"""


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    folder = npm_project(tmp_path_factory.getbasetemp())
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_an_allowed_origin_reads_answers_and_errors(browser, origin, start_daemon, tmp_path):
    (tmp_path / "token").write_text(TOKEN)
    service = start_daemon("--cors-origin", origin, "--token-file", tmp_path / "token")
    browser.open(origin)
    call = functools.partial(browser.driver.execute_async_script, CALL, service.url)
    drawing = (ROOT / "api/examples/inputs/paddle.svg").read_text()
    assert call({}, drawing) == service.post("/v1/fit", {}).json()["detail"]
    service.headers["Authorization"] = f"Bearer {TOKEN}"
    assert call({"token": TOKEN}, drawing) == service.post("/v1/fit?tolerance=0.1", drawing).json()
    items = [quick(0), quick(1)]
    assert call({"token": TOKEN}, items) == service.post("/v1/batch", ndjson(items), NDJSON).lines()


@pytest.mark.parametrize("flags", [[], ["--cors-origin", "http://127.0.0.1:1"]])
def test_another_origin_is_refused(browser, origin, start_daemon, flags):
    service = start_daemon(*flags)
    browser.open(origin)
    message = browser.driver.execute_async_script(CALL, service.url, {"tries": 1}, "")
    assert f"--cors-origin {origin}" in message
    assert any("CORS policy" in entry["message"] for entry in browser.driver.get_log("browser"))
    assert service.metric('elastica_http_requests_total{route="/v1/fit",status="200"}') == 0
