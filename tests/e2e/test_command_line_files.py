"""The command line with several files, with output names, and on a terminal."""
import json
import os
import pty
import re
import select
import subprocess

import pytest

from support.daemon import PATIENCE
from support.sheets import facade, sheet
from support.work import endless, ndjson, quick

OPTIONS = ["--tolerance", "0.1", "--method", "fast"]


@pytest.fixture
def run(binary, tmp_path):
    """Gives what the command said. The folder has part1.svg to part3.svg."""
    for count in (1, 2, 3):
        (tmp_path / f"part{count}.svg").write_text(sheet(count))

    def command(*words, code=0):
        done = subprocess.run([binary, *words], cwd=tmp_path, timeout=PATIENCE, capture_output=True,
                              text=True)
        assert (done.returncode, done.stdout) == (code, ""), done.stderr
        return done.stderr
    return command


@pytest.mark.parametrize("flags, extension", [([], "json"), (["--format", "dxf"], "dxf")])
def test_several_files_go_to_a_folder(run, daemon, tmp_path, flags, extension):
    said = run("fit", "part1.svg", "part2.svg", tmp_path / "part3.svg", *OPTIONS, *flags, "-o", "new/cut/")
    for count in (1, 2, 3):
        expected = daemon.post(f"/v1/fit?tolerance=0.1&method=fast&format={extension}", sheet(count)).body
        assert (tmp_path / f"new/cut/part{count}.{extension}").read_bytes() == expected
    assert re.findall(r"(part\d).svg: (\d) path", said) == [("part1", "1"), ("part2", "2"), ("part3", "3")]
    assert "3 files, 0 failed" in said and len(os.listdir(tmp_path / "new/cut")) == 3


def test_a_bad_file_is_named_and_stops_no_other(run, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/torn.json").write_text("yesterday's work")
    (tmp_path / "torn.svg").write_text(sheet(1)[:80])
    (tmp_path / "many.ndjson").write_bytes(ndjson([quick()]))
    said = run("fit", "torn.svg", "gone.svg", "many.ndjson", "part1.svg", *OPTIONS, "-q", "-o", "out", code=6)
    assert [line.split(": ")[1] for line in said.splitlines()[:3]] == ["torn.svg", "gone.svg", "many.ndjson"]
    assert "4 files, 3 failed" in said and "part1" not in said
    assert sorted(os.listdir(tmp_path / "out")) == ["part1.json", "torn.json"]
    assert (tmp_path / "out/torn.json").read_text() == "yesterday's work"


@pytest.mark.parametrize("words, message", [
    (["part1.svg", "part2.svg"], "-o folder/"),
    (["part1.svg", "other/part1.dxf", "-o", "out/"], "both be written to out/part1.json"),
    (["part1.svg", "part2.svg", "--format", "svg", "-o", "."], "would replace the input"),
    (["-", "-o", "out/"], "standard input"),
    (["part1.svg", "-o", "part.gcode"],
     "cannot write .gcode files; name the output .json, .svg, .dxf or .csv"),
    (["part1.svg", "-o", "part.NC"], "cannot write .nc files"),
    (["part1.svg", "-o", "part.svg", "--csv", "points"], "--csv needs the format csv"),
])
def test_a_wrong_output_is_refused_before_any_work(run, tmp_path, words, message):
    assert message in run("fit", *words, code=2)
    assert sorted(os.listdir(tmp_path)) == ["part1.svg", "part2.svg", "part3.svg"]
    assert (tmp_path / "part1.svg").read_text() == sheet(1)


@pytest.mark.parametrize("name, flags, start", [("fit.out", [], "{"), ("fit.nc", ["--format", "svg"], "<")])
def test_a_name_of_no_format_or_a_stated_format_is_taken(run, tmp_path, name, flags, start):
    run("fit", "part1.svg", *flags, "-o", name)
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize("request_, member", [
    (facade(0.1, side=6), "strips"), (quick() | {"id": "surface"}, "paths")], ids=["surface", "curve"])
def test_fit_tells_a_surface_by_its_member(run, tmp_path, request_, member):
    (tmp_path / "in.json").write_text(json.dumps(request_, indent=1), encoding="utf-8-sig")
    run("fit", "in.json", "-o", "out.json")
    assert member in json.loads((tmp_path / "out.json").read_text())


def test_a_file_may_be_larger_than_a_request_to_the_daemon(run, tmp_path):
    (tmp_path / "large.svg").write_text(sheet(1) + "\n" * (17 << 20))
    assert "1 path" in run("fit", "large.svg", *OPTIONS, "-o", "out.json")


def test_a_drawing_shows_its_progress_on_a_terminal(binary, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(endless()))
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as terminal, open(theirs, "wb") as stderr:
        command = [binary, "fit", "in.json", "-o", "out.json"]
        with subprocess.Popen(command, cwd=tmp_path, stderr=stderr) as process:
            shown = b""
            try:
                while not re.search(rb"\r[1-9]\d* of 20000 paths, \d+ s so far, about \d+ s left", shown):
                    assert select.select([terminal], [], [], PATIENCE)[0] and len(shown) < 50000, shown
                    shown += terminal.read(1000)
            finally:
                process.terminate()
    assert b"\n" not in shown
