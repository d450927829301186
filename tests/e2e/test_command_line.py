"""elasticad fit, as a pipeline uses it."""
import json
import os
import pty
import signal
import subprocess

import pytest

from support.daemon import PATIENCE, wait_until

SVG = '<svg xmlns="http://www.w3.org/2000/svg"><path id="rib" d="M0 0C10 30 30-20 50 10"/></svg>'
ARCH = {"curve": {"type": "bezier", "points": [[0, 0], [1, 2], [3, 2], [4, 0]]}}
LINES = "".join(json.dumps(ARCH | {"id": i}) + "\n" for i in range(20))


@pytest.fixture
def fit(binary, tmp_path):
    (tmp_path / "part.svg").write_text(SVG)

    def run(*words, stdin="", code=0, **streams):
        done = subprocess.run(
            [binary, "fit", *words], input=stdin.encode() if isinstance(stdin, str) else stdin, cwd=tmp_path,
            timeout=PATIENCE, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams})
        assert done.returncode == code, done.stderr
        return done
    return run


@pytest.mark.parametrize("extension", ["json", "svg", "DXF", "csv"])
def test_it_writes_the_bytes_of_http(fit, daemon, tmp_path, extension):
    options = ["--tolerance", "0.1", "--limits.max-length=40", "--limits.stable"]
    done = fit("part.svg", *options, "-o", f"o.{extension}")
    query = f"tolerance=0.1&limits.max_length=40&limits.stable=true&format={extension.lower()}"
    assert (tmp_path / f"o.{extension}").read_bytes() == daemon.post(f"/v1/fit?{query}", SVG).body
    assert done.stdout == b"" and done.stderr.count(b"\n") == 1 and b"1 path, " in done.stderr


@pytest.mark.parametrize("request_, code", [(ARCH, 0), (ARCH | {"limits": {"max_length": 1}}, 1)])
def test_a_pipe_gets_the_answer_or_the_problem(fit, daemon, request_, code):
    done = fit("-q", "-", stdin=json.dumps(request_, indent=1), code=code)
    assert done.stdout == daemon.post("/v1/fit", request_).body
    assert bool(done.stderr) == bool(code)


@pytest.mark.parametrize("words, stdin, code, message", [
    (["part.svg", "--limits.max_length", "1"], "", 1, "max_length"),
    (["part.svg", "--tolerence", "1"], "", 2, "did you mean --tolerance?"),
    (["part.svg", "--tolerance", "-1"], "", 2, "above 0"),
    (["part.svg", "--tolerance"], "", 2, "needs a value"),
    (["part.svg", "--workers", "0"], "", 2, "from 1"),
    (["part.svg", "other.svg"], "", 2, "one input"),
    ([], "", 2, "name a file"),
    (["part.svg", "-o", "part.DWG"], "", 2, "cannot write .dwg"),
    (["part.svg", "--overlay"], "", 2, "--overlay needs the format svg"),
    (["kept.dxf"], "", 2, "replace the input"),
    (["-"], LINES, 2, "results are JSON"),
    (["-"], "", 3, "empty"),
    (["-"], '{"\\u001b[2J": 1}', 3, "?[2J is not a known field"),
    (["part.svg", "--max-body-bytes", "10"], "", 3, "raise --max-body-bytes"),
    (["missing.svg"], "", 4, "cannot read missing.svg"),
    (["."], "", 4, "directory"),
    (["part.svg", "--timeout-ms", "1e-6"], "", 5, "timeout_ms"),
])
def test_a_failure_says_why_and_leaves_the_output_alone(fit, tmp_path, words, stdin, code, message):
    (tmp_path / "kept.dxf").write_text("yesterday's work")
    assert message in fit("-o", "kept.dxf", *words, stdin=stdin, code=code).stderr.decode()
    assert (tmp_path / "kept.dxf").read_text() == "yesterday's work"
    assert sorted(os.listdir(tmp_path)) == ["kept.dxf", "part.svg"]


def test_an_interrupted_run_leaves_nothing_behind(binary, tmp_path):
    with subprocess.Popen([binary, "fit", "-", "-o", tmp_path / "o.json"], stdin=subprocess.PIPE) as process:
        wait_until(lambda: os.listdir(tmp_path), "the draft")
        process.terminate()
        assert process.wait(PATIENCE) == -signal.SIGTERM
    assert os.listdir(tmp_path) == []


def test_a_replaced_file_keeps_its_mode_and_its_link(fit, tmp_path):
    (tmp_path / "real.json").touch(0o600)
    (tmp_path / "link.json").symlink_to("real.json")
    fit("part.svg", "-o", "link.json")
    assert (tmp_path / "link.json").is_symlink() and (tmp_path / "real.json").stat().st_mode & 0o777 == 0o600
    assert json.loads((tmp_path / "real.json").read_text())["paths"][0]["name"] == "rib"


def test_a_full_disk_is_an_error(fit):
    with open("/dev/full", "wb") as full:
        assert b"No space left" in fit("part.svg", stdout=full, code=4).stderr


def test_warnings_are_printed_for_any_format(fit):
    done = fit("-", "--format", "csv", "-q", stdin=SVG.replace("</svg>", "<text>A</text></svg>"))
    assert done.stderr.startswith(b"elasticad: warning: ")


@pytest.mark.parametrize("body, code", [
    (LINES, 0), (LINES.encode("utf-16"), 0), (LINES + "oops\n" + LINES, 6),
    (json.dumps({"items": [ARCH, ARCH], "defaults": {"samples": 2}}, indent=1), 0),
], ids=["lines", "utf-16", "a bad item", "envelope"])
def test_a_batch_gives_the_bytes_of_http(fit, daemon, body, code):
    done = fit("-", "--method", "fast", stdin=body, code=code)
    assert done.stdout == daemon.post("/v1/batch?method=fast", body).body
    assert done.stderr.count(b"\n") == 1 and b"\r" not in done.stderr
    assert (b"first failure at index 20: not valid JSON" if code else b"0 failed") in done.stderr


def test_a_batch_shows_progress_on_a_terminal(fit, tmp_path):
    (tmp_path / "one.ndjson").write_text(json.dumps(ARCH))
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as terminal, open(theirs, "wb") as stderr:
        assert json.loads(fit("one.ndjson", stderr=stderr).stdout)["index"] == 0
        assert b" of 1 items" in terminal.read(1000)
