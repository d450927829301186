"""A cut through every door and in every format, and the requests that are refused."""
import csv
import io
import json
import subprocess
from collections import Counter

import numpy as np
import pytest

from support.daemon import wait_until
from support.designs import SHOP, relief, saddle
from support.foam import to_box
from support.spec import SCHEMAS, SPEC, post
from support.sweeps import grid_of

DESIGN = {"surface": grid_of(relief(saddle, 1500, 600), 16, 7)}
SMALL = SHOP | DESIGN
CURVE = {"type": "bezier", "points": [[0, 0], [250, 260], [450, -220], [800, 60]]}
PROFILE = SHOP | {"curve": CURVE, "stock": SHOP["stock"] | {"keep": [0, -1], "depth": 400}}
QUERY = "tolerance=1&samples=0&blade.lengths=700,1100,1500&limits.max_curvature=0.008" \
        "&stock.max_size=1200,1000,600&stock.kerf=1.5&stock.clearance=20"


def stock(request, **fields):
    return request | {"stock": request["stock"] | fields}


@pytest.mark.parametrize("request_body, pointer, words", [
    (SMALL | {"surface": None}, "/surface", "missing"),
    (SMALL | {"curve": CURVE}, "/surface", "keep one"),
    (SMALL | {"tolerance": None}, "/tolerance", "missing"),
    (SMALL | {"tolerance": 1e-9}, "/tolerance", ""),
    (SMALL | {"blade": None}, "/blade/lengths", "missing"),
    (SMALL | {"blade": {"length": 700, "lengths": [700]}}, "/blade/lengths", "not both"),
    (SMALL | {"blade": {"lengths": [700, -1]}}, "/blade/lengths", "above 0"),
    (SMALL | {"blade": {"lengths": [700] * 17}}, "/blade/lengths", "1 to 16"),
    (SMALL | {"blade": {"lengths": [700, "long"]}}, "/blade/lengths/1", "number"),
    (SMALL | {"direction": "u"}, "/direction", "not a known field"),
    (stock(SMALL, keep=None), "/stock/keep", "needed"),
    (stock(SMALL, keep=[0, 0, 0]), "/stock/keep", "needed"),
    (stock(SMALL, keep=[0, -1]), "/stock/keep", "three numbers"),
    (stock(SMALL, max_size=None), "/stock/max_size", "needed"),
    (stock(SMALL, max_size=[1200, 1000]), "/stock/max_size", "3 numbers"),
    (stock(SMALL, kerf=-1), "/stock/kerf", "0 or more"),
    (stock(SMALL, kerff=1), "/stock/kerff", "kerf"),
    (stock(PROFILE, depth=None), "/stock/depth", "missing"),
    (stock(PROFILE, keep=[0, -1, 1]), "/stock/keep", "two numbers"),
    (PROFILE | {"curve": {"type": "polyline", "points": [[0, 0], [0, 9]]}}, "/stock/keep", "edge-on"),
])
def test_bad_input_is_named(daemon, request_body, pointer, words):
    reply = daemon.post("/v1/cut", request_body)
    assert reply.status in (413, 422) and reply.json()["pointer"] == pointer
    assert words in reply.json()["detail"]


def test_stock_in_another_unit_is_refused_at_once(daemon):
    problem = post(daemon, "/v1/cut", stock(SMALL, max_size=[1.2, 1, 0.6]), status=413).json()
    assert "one unit" in problem["detail"]


def test_other_routes_point_here(daemon):
    assert "/v1/cut" in post(daemon, "/v1/surface", DESIGN | {"stock": {}}, status=422).json()["detail"]


def test_the_spec_lists_each_option_and_field(daemon):
    def known(target, body):
        detail = post(daemon, target, body, status=422).json()["detail"]
        return sorted(detail.partition("use one of ")[2].split(", "))
    assert known("/v1/cut", {"?": 1}) == sorted(SCHEMAS["CutRequest"]["properties"])
    for group, schema in ("stock", "Stock"), ("blade", "CutBlades"), ("limits", "CutLimits"):
        assert known("/v1/cut", {group: {"?": 1}}) == sorted(SCHEMAS[schema]["properties"])
    for parameter in SPEC["paths"]["/v1/cut"]["post"]["parameters"]:
        if parameter["in"] == "query":
            assert "not a known" not in daemon.post(f"/v1/cut?{parameter['name']}=?", {}).json()["detail"]


def test_every_door_gives_the_same_answer(daemon, binary, tmp_path):
    alone = post(daemon, "/v1/cut", SMALL)
    assert daemon.post(f"/v1/cut?{QUERY}&stock.keep=0,0,-1", DESIGN).body == alone.body
    (tmp_path / "in.json").write_text(json.dumps(SMALL))
    for workers in "1", "2":
        done = subprocess.run([binary, "cut", "in.json", "--workers", workers], cwd=tmp_path,
                              capture_output=True)
        assert done.stdout == alone.body and b"2 blocks" in done.stderr

    batch = {"defaults": SHOP, "items": [DESIGN, PROFILE, DESIGN | {"blade": {"length": 1100}}]}
    results = post(daemon, "/v1/batch", batch).json()["results"]
    assert results[:2] == [{"index": 0} | alone.json(), {"index": 1} | daemon.post("/v1/cut", PROFILE).json()]
    assert {block["blade_length"] for block in results[2]["blocks"]} == {1100}
    address = post(daemon, "/v1/jobs", batch, status=202).headers["Location"]
    wait_until(lambda: daemon.get(address).json()["state"] == "done")
    assert daemon.get(f"{address}/results").lines() == results


def test_a_profile_may_be_a_drawing(daemon):
    def drawing(*paths):
        page = 'xmlns="http://www.w3.org/2000/svg" width="800mm" height="400mm" viewBox="0 0 800 400"'
        return f"<svg {page}>" + "".join(f'<path d="{path}"/>' for path in paths) + "</svg>"
    target = f"/v1/cut?{QUERY}&stock.keep=0,-1&stock.depth=40cm"
    answer = post(daemon, target, drawing("M0 0C250 260 450 -220 800 60")).json()
    assert answer["units"] == "mm"
    assert np.array([block["box"]["size"] for block in answer["blocks"]]) == pytest.approx(
        np.array([block["box"]["size"] for block in daemon.post("/v1/cut", PROFILE).json()["blocks"]]))
    assert "2 paths" in post(daemon, target, drawing("M0 0H800", "M0 99H800"), status=422).json()["detail"]


def test_no_clamp_moves_further_than_max_step(daemon):
    for block in daemon.post("/v1/cut", SMALL | {"max_step": 15}).json()["blocks"]:
        clamps = np.array([[clamp["point"] for clamp in section["clamps"]] for section in block["sections"]])
        assert np.linalg.norm(np.diff(clamps, axis=0), axis=-1).max() <= 15


def test_the_table_has_each_sections_poses(daemon):
    sections = [(block["name"], index, section) for block in daemon.post("/v1/cut", SMALL).json()["blocks"]
                for index, section in enumerate(block["sections"])]
    rows = csv.DictReader(io.StringIO(post(daemon, "/v1/cut?format=csv", SMALL).body.decode()))
    for row, (name, index, section) in zip(rows, sections, strict=True):
        assert (row["block"], int(row["section"])) == (name, index)
        assert [float(row[f"clamp2_{axis}"]) for axis in "xyz"] == section["clamps"][1]["point"]


def test_the_solids_are_closed_and_are_what_is_left(daemon):
    blocks = daemon.post("/v1/cut", SMALL).json()["blocks"]
    text = post(daemon, "/v1/cut?format=obj", SMALL).body.decode()
    points = np.array([line.split()[1:] for line in text.splitlines() if line[0] == "v"], float)
    for block, solid in zip(blocks, ("\n" + text).split("\no ")[1:], strict=True):
        assert solid.startswith(block["name"] + "\n")
        faces = np.array([line.split()[1:] for line in solid.splitlines() if line[0] == "f"], int) - 1
        edges = Counter((a, b) for face in faces for a, b in zip(face, np.roll(face, 1)))
        assert all(count == 1 and (b, a) in edges for (a, b), count in edges.items())

        own = points[np.unique(faces)]
        top = own[to_box(block["box"], own)[:, 2] > 1e-6]
        assert np.abs(top[:, 2] - saddle(top[:, 0], top[:, 1])).max() <= 1.1 * block["max_deviation"]
        origin, size = block["box"]["origin"], block["box"]["size"]
        x, y = np.meshgrid(*(origin[k] + size[k] * (np.arange(200) + 0.5) / 200 for k in (0, 1)))
        volume = np.linalg.det(points[faces]).sum() / 6
        assert volume / size[0] / size[1] == pytest.approx((saddle(x, y) - origin[2]).mean(), abs=0.3)


def test_a_refused_cut_writes_no_file(binary, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(SMALL | {"limits": {"max_tilt_deg": 9}}))
    done = subprocess.run([binary, "cut", "in.json", "-o", "x.obj"], cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode == 1 and "max_tilt_deg near (" in done.stderr and not (tmp_path / "x.obj").exists()
