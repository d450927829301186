"""Surfaces through every door and in every format, and what is refused."""
import csv
import io
import json
import subprocess
from collections import Counter

import numpy as np
import pytest

from support.daemon import ROOT, wait_until
from support.spec import post
from support.sweeps import Surface, farthest, in_space, nurbs_function

PANEL_FILE = ROOT / "api/examples/inputs/panel.json"
PANEL = json.loads(PANEL_FILE.read_text())
ROWS = [[[x, y, x * y * y] for y in (0, 1, 2)] for x in (0, 1)]
SMALL = {"surface": {"type": "grid", "points": ROWS}, "tolerance": 0.05, "samples": 3}
ARCH = {"curve": {"type": "bezier", "points": [[0, 0], [1, 2], [3, 2], [4, 0]]}}


def grid(points):
    return {"surface": {"type": "grid", "points": points}}


def nurbs(**fields):
    return {"surface": {"type": "nurbs", "degree": 1, "points": ROWS} | fields}


@pytest.mark.parametrize("change, pointer, words", [
    ({"surface": None}, "/surface", "missing"),
    ({"tolerance": None}, "/tolerance", "missing"),
    ({"tolerance": 1e-12}, "/tolerance", "at least"),
    ({"norm": "h1"}, "/norm", "not a known field"),
    (ARCH, "/curve", "/v1/fit"),
    ({"direction": "w"}, "/direction", '"u", "v"'),
    ({"direction": [0, 0, 0]}, "/direction", "no length"),
    ({"crease_angle_deg": 1e-9}, "/crease_angle_deg", "at least"),
    (grid([ROWS[0], ROWS[1][:2]]), "/surface/points/1", "has 2 points, and the first row has 3"),
    (grid(ROWS[0]), "/surface/points/0", "is one point"),
    (grid([ROWS[0], [[1, 0, 0], [1, 1], [1, 2, 0]]]), "/surface/points/1/1", "[x, y, z]"),
    (grid([ROWS[0], [[1, 0, 0], [1, 1e200, 0], [1, 2, 0]]]), "/surface/points/1/1", "1e100"),
    (grid([]), "/surface/points", "at least 2 rows"),
    (grid([ROWS[0]] * 3), "/surface/points", "no area"),
    (grid([[[x + y, 0, 0] for y in range(3)] for x in range(3)]), "/surface/points", "no area"),
    (nurbs(type="grid"), "/surface/degree", "not a field of"),
    (nurbs(degree=[2, 1]), "/surface/points", "degree 2 in u needs at least 3 rows"),
    (nurbs(degree=[1, 0]), "/surface/degree", "degree in v"),
    (nurbs(knots=[0, 0, 1, 1]), "/surface/knots", "those in v"),
    (nurbs(knots=[None, [0, 0, 1, 1]]), "/surface/knots/1", "needs 5"),
    (nurbs(knots=[None, [0, 0, 2, 1, 1]]), "/surface/knots/1/3", "less than the knot before"),
    (nurbs(knots=[[0, 1, 1, 2], None]), "/surface/knots/0/2", "must be above"),
    (nurbs(points=ROWS * 2, knots=[[0, 0, 1, 1, 2, 2], None]), "/surface/knots/0/3", "breaks apart"),
    (nurbs(weights=[[1, 1, 1], [1, 1]]), "/surface/weights/1", "needs 3"),
    (nurbs(weights=[[1, 1, 1], [1, 0, 1]]), "/surface/weights/1/1", "above 0"),
])
def test_bad_input_is_named(daemon, change, pointer, words):
    problem = post(daemon, "/v1/surface", SMALL | change, status=422).json()
    assert (problem["code"], problem["pointer"]) == ("invalid", pointer) and words in problem["detail"]


def test_a_surface_at_the_wrong_door_is_sent_on(daemon):
    assert "/v1/surface" in post(daemon, "/v1/fit", SMALL, status=422).json()["detail"]


def test_sizes_and_time_are_bounded(start_daemon):
    daemon = start_daemon("--max-points", 40, "--max-pieces", 100)
    assert post(daemon, "/v1/surface", PANEL, status=413).json()["pointer"] == "/surface/points"
    problem = post(daemon, "/v1/surface", SMALL | {"max_step": 0.001}, status=413).json()
    assert problem["pointer"] == "/max_step"
    post(daemon, "/v1/surface", SMALL | {"timeout_ms": 1e-3}, status=504)


def test_the_mesh_is_one_piece_that_lies_on_the_design(daemon):
    reply = post(daemon, "/v1/surface", PANEL, {"Accept": "model/obj"})
    lines = [line.split() for line in reply.body.decode().splitlines()]
    vertices = np.array([line[1:] for line in lines if line[0] == "v"], float)
    faces = np.array([line[1:] for line in lines if line[0] == "f"], int) - 1
    strips = daemon.post("/v1/surface", PANEL).json()["strips"]
    assert sum(line[0] == "g" for line in lines) == len(strips) > 1

    # A disc whose faces all turn the same way: no edge runs one way twice, and V − E + F = 1.
    edges = Counter(zip(faces.ravel(), np.roll(faces, 1, 1).ravel()))
    assert max(edges.values()) == 1
    assert len(vertices) - len({frozenset(edge) for edge in edges}) + len(faces) == 1
    diagonals = (vertices[faces[:, :2]] + vertices[faces[:, 2:]]).reshape(-1, 3) / 2
    design = Surface(nurbs_function(PANEL["surface"]), 60, 60)
    assert farthest(diagonals, [design]) <= 1.3 * PANEL["tolerance"]


def test_the_tables_hold_the_answers_numbers(daemon):
    request = SMALL | {"blade": {"length": 2, "stiffness": 3}, "direction": "u"}
    strips = post(daemon, "/v1/surface", request).json()["strips"]
    sections = [(k, i, s) for k, strip in enumerate(strips) for i, s in enumerate(strip["sections"])]

    def table(query):
        return list(csv.DictReader(io.StringIO(post(daemon, f"/v1/surface?{query}", request).body.decode())))

    def triple(row, prefix):
        return [float(row[prefix + axis]) for axis in "xyz"]

    assert len(strips) > 1
    for row, (strip, index, section) in zip(table("format=csv"), sections, strict=True):
        assert (int(row["strip"]), int(row["section"])) == (strip, index)
        assert row["kind"] == section["piece"]["kind"]
        assert triple(row, "end_") == pytest.approx(in_space(section, section["piece"]["end"]["point"]))
        for prefix, clamp in zip(("clamp1_", "clamp2_"), section["clamps"]):
            assert clamp == {"point": triple(row, prefix), "normal": triple(row, "normal_")} | {
                name: triple(row, f"{prefix}{name}_") for name in ("tangent", "force", "moment")}
    assert np.array([triple(row, "") for row in table("format=csv&csv=points")]) == pytest.approx(
        np.concatenate([in_space(s, s["piece"]["points"]) for _, _, s in sections]))


def test_batches_and_jobs_mix_curves_and_surfaces(daemon):
    defaults = {"tolerance": 0.05, "direction": [1, 0, 0], "norm": "h1", "samples": 0}
    batch = {"defaults": defaults, "items": [grid(ROWS), ARCH, grid([]), ARCH | {"direction": "u"}]}
    results = post(daemon, "/v1/batch", batch).json()["results"]
    alone = daemon.post("/v1/surface?direction=1,0,0", SMALL | {"samples": 0}).json()
    assert results[0] == {"index": 0} | alone and "paths" in results[1]
    assert [result["error"]["pointer"] for result in results[2:]] == ["/surface/points", "/direction"]

    address = post(daemon, "/v1/jobs", batch, status=202).headers["Location"]
    wait_until(lambda: daemon.get(address).json()["state"] == "done")
    assert daemon.get(f"{address}/results").lines() == results


@pytest.mark.parametrize("command", ["surface", "fit"])
@pytest.mark.parametrize("extension", ["json", "csv", "obj"])
def test_the_command_line_writes_the_services_bytes(daemon, binary, tmp_path, command, extension):
    (tmp_path / "in.json").write_text(json.dumps(SMALL))
    done = subprocess.run([binary, command, "in.json", "--blade.length", "9", "-o", f"out.{extension}"],
                          cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "1 strip," in done.stderr
    expected = daemon.post(f"/v1/surface?blade.length=9&format={extension}", SMALL).body
    assert (tmp_path / f"out.{extension}").read_bytes() == expected


def test_the_command_line_writes_no_mesh_that_misses(binary, tmp_path):
    done = subprocess.run([binary, "surface", PANEL_FILE, "--limits.min-length", "5000", "-o", "x.obj"],
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "min_length near (" in done.stderr and not list(tmp_path.iterdir())
