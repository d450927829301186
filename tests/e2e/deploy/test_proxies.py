"""What nginx, HAProxy and systemd make of the daemon, with the files that we ship."""
import configparser
import http.client
import re
import signal
from contextlib import closing

import pytest

from support import cluster
from support.daemon import ROOT, wait_until
from support.forms import form
from support.nginx import SAMPLE, Nginx
from support.work import NDJSON, endless, ndjson, quick, quick_batch

HOUR_MS = 3_600_000


def cut_off_batch(front, daemon):
    """The response, after its first line and the daemon's death."""
    response = front.send("POST", "/v1/batch", ndjson([quick(0), endless(), quick(2)]), NDJSON).getresponse()
    assert b'"paths"' in response.readline()
    daemon.stop(signal.SIGKILL)
    return response


def test_behind_nginx_s_defaults_the_count_alone_shows_that_a_batch_was_cut_off(start_daemon, tmp_path):
    daemon = start_daemon()
    with closing(Nginx(tmp_path / "nginx", daemon, sample=False)) as front:
        response = cut_off_batch(front, daemon)
        assert (response.status, response.read(), response.headers["X-Elastica-Items"]) == (200, b"", "3")


def test_the_nginx_sample_serves_the_api_over_tls_and_passes_a_cut_on(start_daemon, tmp_path):
    (tmp_path / "token").write_text("secret")
    daemon = start_daemon("--token-file", tmp_path / "token", "--max-body-bytes", "2M")
    with closing(Nginx(tmp_path / "nginx", daemon, sample=True)) as front:
        assert front.post("/v1/fit", quick()).problem() == (401, "unauthorized")
        daemon.headers = {"Authorization": "Bearer secret"}
        front.headers = daemon.headers | {"Origin": front.url}
        body = quick_batch(50) + b" " * 3_000_000
        assert front.post("/v1/batch", body, NDJSON).body == daemon.post("/v1/batch", body, NDJSON).body
        assert front.post("/v1/fit", body).problem() == (413, "too_large")
        job = front.post("/v1/jobs", *form(("file", quick_batch(3), "a"))).headers["Location"]
        wait_until(lambda: len(front.get(f"{job}/results").lines()) == 3)
        assert (front.get("/").status, front.get("/metrics").status) == (200, 404)

        with pytest.raises(http.client.IncompleteRead):
            cut_off_batch(front, daemon).read()
        refused = front.post("/v1/fit", quick())
        assert (refused.problem(), refused.headers["Retry-After"]) == ((503, "busy"), "1")


@pytest.mark.parametrize("path, setting", [
    (cluster.CONFIGURATION, "timeout server"), (SAMPLE, "proxy_read_timeout")])
def test_a_proxy_waits_longer_than_any_timeout_ms(daemon, path, setting):
    hours = int(re.search(rf"{setting} (\d+)h", path.read_text())[1])
    assert daemon.post("/v1/fit", quick(timeout_ms=hours * HOUR_MS)).json()["pointer"] == "/timeout_ms"


@pytest.fixture
def haproxy_with(tmp_path, monkeypatch):
    """Runs our configuration with one timeout made short."""
    def start(daemon, timeout):
        text = re.sub(rf"timeout {timeout} \S+", f"timeout {timeout} 1s", cluster.CONFIGURATION.read_text())
        (tmp_path / "short.cfg").write_text(text)
        monkeypatch.setattr(cluster, "CONFIGURATION", tmp_path / "short.cfg")
        started.append(cluster.Balancer(tmp_path, [daemon.port]))
        return started[-1]

    started = []
    yield start
    for front in started:
        front.stop()


def test_haproxy_s_client_timeout_does_not_cut_slow_work(daemon, haproxy_with):
    front, slow = haproxy_with(daemon, "client"), endless(timeout_ms=2500)
    single = front.send("POST", "/v1/fit", slow)
    assert len(front.post("/v1/batch", ndjson([quick(), slow, quick()]), NDJSON).lines()) == 3
    assert b"timeout_ms" in single.getresponse().read(), "the daemon's own error"


def test_haproxy_s_own_errors_are_problems(start_daemon, haproxy_with):
    daemon = start_daemon()
    front = haproxy_with(daemon, "server")
    assert front.post("/v1/fit", endless()).problem() == (504, "timeout")
    assert front.get("/metrics").problem() == (404, "not_found")


def test_the_unit_spools_to_a_folder_on_disk():
    unit = configparser.RawConfigParser(strict=False)
    text = (ROOT / "deploy/systemd/elasticad.service").read_text()
    unit.read_string(text)
    assert f"\nEnvironment=TMPDIR=%C/{unit['Service']['CacheDirectory']}\n" in text
