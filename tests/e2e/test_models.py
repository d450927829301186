"""Meshes and CAD files through /v1/cut, and what becomes of a request when the mesher is missing or fails."""
import base64
import gzip
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from support.cad_files import height, mould_iges, mould_step
from support.daemon import BINARY, ROOT, is_running, wait_until
from support.moulds import SHOP, binary_stl, distance_to_graph, obj_file, triangles_of
from support.work import NDJSON

CUT = f"/v1/cut?{SHOP}"
PANEL = triangles_of(height, (900, 700))


def cut_points(answer):
    """The points of the sections that cross their blocks."""
    for block in answer["blocks"]:
        for section in block["sections"][1:-1]:
            plane = section["plane"]
            yield plane["origin"] + np.array(section["piece"]["points"]) @ [plane["x_axis"], plane["y_axis"]]


def planned(daemon, file, options=""):
    reply = daemon.post(CUT + options, file)
    assert reply.status == 200, reply
    return reply.json()


@pytest.mark.parametrize("file", [mould_step(inches=True), mould_iges()], ids=["STEP", "IGES"])
def test_the_deviation_holds_against_the_faces_and_not_only_their_mesh(daemon, file):
    answer = planned(daemon, file)
    points = np.concatenate(list(cut_points(answer)))
    in_hole = np.all(abs(points[:, :2] - 650) < 150, axis=1)
    on_design = points[~in_hole & (points[:, 0] + points[:, 1] < 3700)]
    assert answer["units"] == "mm" and np.ptp(points[:, :2], axis=0) == pytest.approx([2400, 1800], rel=0.01)
    assert abs(distance_to_graph(on_design, height)).max() <= answer["max_deviation"] <= 1


def test_the_example_is_the_mould_of_these_tests():
    assert (ROOT / "api/examples/inputs/mould.step").read_bytes() == mould_step()


def test_an_untidy_closed_mesh_is_cut_as_it_is_seen(daemon):
    flipped = np.where(np.arange(len(PANEL))[:, None, None] % 3, PANEL, PANEL[:, ::-1])
    slivers = PANEL[::7][:, [0, 1, 1]]
    answer = planned(daemon, binary_stl(np.concatenate([PANEL - (0, 0, 80), flipped, slivers])))
    assert abs(distance_to_graph(np.concatenate(list(cut_points(answer))), height)).max() < 1.1
    assert answer["hidden_share"] == pytest.approx(0.5, abs=0.01) and "50%" in answer["warnings"][0]


def test_a_mesh_in_metres_warns_until_it_is_given_its_unit(daemon):
    file = obj_file(PANEL / 1000)
    doubted, given = daemon.post(CUT, file).json(), planned(daemon, file, "&units=m")
    assert "units=m" in doubted.get("detail", "") + "".join(doubted.get("warnings", []))
    assert (given["units"], given["warnings"]) == ("mm", [])
    assert sum(np.prod(block["box"]["size"][:2]) for block in given["blocks"]) == pytest.approx(900 * 700)


def test_a_surface_in_json_takes_a_unit_too(daemon):
    points = [[[0, 0, 0], [0, 50, 0]], [[40, 0, 3], [40, 50, 3]]]
    answer = planned(daemon, {"surface": {"type": "nurbs", "degree": 1, "points": points}}, "&units=cm")
    assert answer["units"] == "mm" and answer["blocks"][0]["box"]["size"][:2] == pytest.approx([400, 500])


def test_a_model_gives_the_same_blocks_by_every_door(daemon, tmp_path):
    file = tmp_path / "panel.stl"
    file.write_bytes(binary_stl(PANEL))
    blocks = planned(daemon, file.read_bytes())["blocks"]
    flags = [f"--{option.replace('_', '-')}" for option in SHOP.split("&")]
    assert json.loads(subprocess.check_output([BINARY, "cut", file, "-q", *flags]))["blocks"] == blocks
    assert (
        json.loads(subprocess.check_output(["curl", "-s", "-F", f"file=@{file}", daemon.url + CUT]))["blocks"]
        == blocks
    )
    item = {
        "file": {"base64": base64.b64encode(file.read_bytes()).decode()},
        "tolerance": 1,
        "blade": {"lengths": [700, 1100, 1500]},
        "stock": {"keep": [0, 0, -1], "max_size": [1200, 1000, 600]},
    }
    assert daemon.post("/v1/batch", json.dumps(item), NDJSON).lines()[0]["blocks"] == blocks


@pytest.mark.parametrize("route", ["fit", "surface"])
def test_a_model_at_another_route_is_pointed_to_the_cut(daemon, route):
    for file in (binary_stl(PANEL), obj_file(PANEL), mould_step()):
        reply = daemon.post(f"/v1/{route}?tolerance=1", file)
        assert reply.problem() == (415, "unsupported_media_type") and "/v1/cut" in reply.json()["detail"]


def test_a_packed_model_is_told_how_to_be_sent(daemon):
    packed = gzip.compress(binary_stl(PANEL))
    assert "Content-Encoding: gzip" in daemon.post(CUT, packed).json()["detail"]
    assert daemon.post(CUT, packed, {"Content-Encoding": "gzip"}).status == 200


def test_a_step_file_that_lacks_a_point_of_a_face_is_refused(daemon):
    reply = daemon.post(CUT, re.sub(rb"#\d+=CARTESIAN_POINT.*\n", b"", mould_step(), count=1))
    assert reply.problem() == (400, "malformed") and "damaged" in reply.json()["detail"]


def test_a_model_has_limits_of_its_own(start_daemon):
    limited = start_daemon("--max-body-bytes", "1K", "--max-model-bytes", "200K", "--max-triangles", 100)
    for file, flag in [
        (binary_stl(PANEL), "--max-triangles"),
        (mould_step(), "--max-triangles"),
        (obj_file(PANEL), "--max-model-bytes"),
    ]:
        reply = limited.post(CUT, file)
        assert reply.problem() == (413, "too_large") and flag in reply.json()["detail"]


@pytest.fixture
def with_mesher(start_daemon, tmp_path):
    """with_mesher(script) gives a daemon that has that shell script for its mesher, or none."""

    def start(script):
        if script:
            (tmp_path / "elasticad-cad").write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / "elasticad-cad").chmod(0o755)
        return start_daemon("--workers", 1, binary=shutil.copy(BINARY, tmp_path))

    return start


@pytest.mark.parametrize(
    "script, problem, words",
    [
        (None, (415, "unsupported_media_type"), "Install the package elastica-cad"),
        ("exit 127", (415, "unsupported_media_type"), "Install the package elastica-cad"),
        ("ulimit -c 0; kill -SEGV $$", (400, "malformed"), "The STEP file is damaged"),
    ],
    ids=["missing", "unusable", "crash"],
)
def test_a_mesher_that_fails_costs_that_request_alone(with_mesher, script, problem, words):
    daemon = with_mesher(script)
    reply = daemon.post(CUT, mould_step())
    assert reply.problem() == problem and words in reply.json()["detail"]
    assert daemon.post(CUT, binary_stl(PANEL)).status == 200 and "killed by signal" not in daemon.stderr()


def test_a_mesher_that_hangs_is_ended_at_the_timeout(with_mesher, tmp_path):
    daemon = with_mesher(f"echo $$ > {tmp_path}/pid; exec sleep 100")
    assert daemon.post(CUT + "&timeout_ms=1500", mould_step()).problem() == (504, "timeout")
    wait_until(lambda: not is_running(int((tmp_path / "pid").read_text())), timeout=20)


def test_no_file_that_a_model_names_is_opened(tmp_path):
    (tmp_path / "panel.obj").write_text("mtllib named.mtl\n" + obj_file(PANEL) + "call named.obj\n")
    flags = [f"--{option.replace('_', '-')}" for option in SHOP.split("&")]
    subprocess.run(
        ["strace", "-f", "-e", "trace=%file", "-o", "trace", BINARY, "cut", "panel.obj", *flags],
        cwd=tmp_path,
        capture_output=True,
    )
    trace = (tmp_path / "trace").read_text()
    assert '"panel.obj", O_RDONLY' in trace and "named" not in trace
