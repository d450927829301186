"""Starting the daemon, and the routes that it answers by itself."""
import os
import re
import subprocess

import pytest

from support.daemon import ROOT, wait_until
from support.work import quick, quick_batch


def run(binary, *flags):
    return subprocess.run([binary, *map(str, flags)], capture_output=True, text=True, timeout=60)


def test_the_printed_curl_line_works(daemon):
    line = re.search(r"curl .*", daemon.stdout())[0]
    assert '"max_deviation"' in subprocess.run(line, shell=True, capture_output=True, text=True).stdout


def test_version(binary):
    assert re.fullmatch(r"elasticad \d+\.\d+\.\d+\n", run(binary, "--version").stdout)


@pytest.mark.parametrize("command", ["fit", "surface", "cut", "jobs"])
def test_the_help_names_each_command(binary, command):
    assert f"elasticad {command} " in run(binary, "--help").stdout
    assert f"elasticad {command} " in run(binary, "help", command).stdout


def test_the_manual_has_each_flag_and_metric(binary, daemon):
    manual = (ROOT / "docs/operations.md").read_text()
    flags = re.findall(r"^  (--[a-z-]+)", run(binary, "--help").stdout, re.MULTILINE)
    metrics = re.findall(r"# TYPE (\S+)", daemon.get("/metrics").body.decode())
    assert "--listen" in flags and "elastica_queue_depth" in metrics
    assert [name for name in flags + metrics if f"`{name}" not in manual] == []


@pytest.mark.parametrize("flags, status, words", [
    (["--wrokers", "2"], 2, "unknown flag --wrokers"),
    (["--listen", "8080"], 2, "HOST:PORT"),
    (["--token-file", "/dev/null"], 1, "it is empty"),
    (["--token-file", "/dev/null/token"], 1, "Not a directory"),
    (["--database", "mysql://ada:hunter2@127.0.0.1/jobs"], 1, "postgres://"),
    (["--database", "postgres://ada:hunter2@127.0.0.1/jobs?colour=red"], 1, "not a valid"),
])
def test_a_bad_flag_stops_it_with_the_cause(binary, flags, status, words):
    result = run(binary, "--listen", "127.0.0.1:0", *flags)
    assert (result.returncode, result.stdout) == (status, "")
    assert words in result.stderr and "hunter2" not in result.stderr


def test_a_port_in_use_stops_it(binary, daemon):
    result = run(binary, "--listen", f"127.0.0.1:{daemon.port}")
    assert result.returncode == 1 and "in use" in result.stderr


def test_health_check(binary, start_daemon):
    daemon = start_daemon()
    assert run(binary, "--health-check", "--listen", f"0.0.0.0:{daemon.port}").returncode == 0
    assert daemon.stop() == 0
    assert run(binary, "--health-check", "--listen", f"127.0.0.1:{daemon.port}").returncode == 1


def test_workers_default_to_the_cpus_that_it_may_use(start_daemon):
    one_cpu = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    assert len(start_daemon(env={"ELASTICA_WORKERS": ""}, prefix=one_cpu).workers()) == 1


def test_a_fit_has_its_timings_in_a_header_and_the_same_bytes_each_time(daemon):
    first, second = (daemon.post("/v1/fit", quick()) for _ in range(2))
    assert (first.status, first.body) == (200, second.body)
    assert re.findall(r"(\w+);dur=\d+\.\d+", first.headers["Server-Timing"]) == [
        "queue", "parse", "solve", "print", "total"]


def test_unknown_routes_and_methods(daemon):
    for path in ["/v1/fits", "/v1/fit/", "/v1/jobs/", "/playground/../main.c", "/healthz"]:
        assert daemon.get(path).problem() == (404, "not_found"), path
    wrong = daemon.get("/v1/fit")
    assert (wrong.problem(), wrong.headers["Allow"]) == ((405, "method_not_allowed"), "POST, OPTIONS")


def test_head_has_no_body(daemon):
    head = daemon.request("HEAD", "/openapi.yaml")
    assert (head.status, head.body) == (200, b"")
    assert int(head.headers["Content-Length"]) == len(daemon.get("/openapi.yaml").body)


def test_requests_in_one_packet_are_answered_in_order(daemon):
    with daemon.socket() as client:
        client.sendall(b"POST /v1/fit HTTP/1.1\r\nHost: x\r\nContent-Length: 1\r\n\r\n{"
                       b"POST /nowhere HTTP/1.1\r\nHost: x\r\nContent-Length: 2\r\n\r\n{}"
                       b"GET /ready HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
        assert re.findall(rb"HTTP/1.1 (\d+)", client.makefile("rb").read()) == [b"400", b"404", b"200"]


def test_metrics_count_what_happened_and_pass_promtool(start_daemon):
    daemon = start_daemon("--queue", 7)
    daemon.post("/v1/fit", quick())
    daemon.post("/v1/fit", quick(tolerance=-1))
    daemon.post("/v1/batch", quick_batch(3) + b"{}\n")
    daemon.get('/a"b\\c}')
    for series, value in {
        'elastica_http_requests_total{route="/v1/fit",status="200"}': 1,
        'elastica_http_requests_total{route="/v1/fit",status="422"}': 1,
        'elastica_http_requests_total{route="other",status="404"}': 1,
        'elastica_http_request_duration_seconds_bucket{route="/v1/fit",le="+Inf"}': 2,
        'elastica_items_total{outcome="ok"}': 3,
        'elastica_items_total{outcome="failed"}': 1,
        "elastica_solver_iterations_count": 4,
        "elastica_queue_capacity": 7,
        "elastica_workers": 2,
    }.items():
        assert daemon.metric(series) == value, series
    subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, check=True)


def test_a_request_is_one_log_line_in_which_text_stays_text(daemon):
    name = 'rib "12"\\n %s {'
    assert daemon.post("/v1/fit?secret=1", quick(), {"X-Request-Id": name}).headers["X-Request-Id"] == name
    [line] = wait_until(lambda: daemon.log(request_id=name))
    assert (line["method"], line["path"], line["status"], line["code"]) == ("POST", "/v1/fit", 422, "invalid")
    assert "secret" not in daemon.stderr()

    with daemon.socket() as client:
        client.sendall(b'GET /\x1b[2J\xff"%0a HTTP/1.0\r\nX-Request-Id: a\x1b\xffb\r\n\r\n')
        chosen = re.search(rb"X-Request-Id: ([0-9a-f]{32})\r\n", client.makefile("rb").read())[1].decode()
    assert wait_until(lambda: daemon.log(request_id=chosen))[0]["path"] == '/\x1b[2J\xff"%0a'
    assert daemon.stderr().isascii() and "\x1b" not in daemon.stderr()


def test_a_log_that_nobody_reads_holds_up_nothing(start_daemon):
    daemon = start_daemon(stderr=subprocess.PIPE)
    connection = daemon.connect()
    for _ in range(300):  # well over a pipe's 64 KiB
        assert daemon.send("GET", "/" + "x" * 400, connection=connection).getresponse().read()
    assert daemon.stop() == 0
    daemon.process.stderr.close()
