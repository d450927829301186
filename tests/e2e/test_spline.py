"""What /v1/spline answers, alone and through the other doors."""
import io
import json
import subprocess

import ezdxf
import numpy as np
import pytest

from support.daemon import wait_until
from support.outlines import as_complex
from support.spec import SCHEMAS, post

SHEER = {"points": [[0, 0], [300, 140], [650, 90], [900, 10], [1200, 120]]}
HAIRPIN = {"points": [[-2, 0], [-1, 0], [0, 0], [-1, 4], [-2, 3.5]]}


def test_a_piece_runs_from_each_duck_to_the_next(daemon):
    answer = post(daemon, "/v1/spline", SHEER | {"id": 7, "start_angle": 0.9, "inspect": True}).json()
    path, = answer["paths"]
    assert [piece["start"]["point"] for piece in path["pieces"]] == SHEER["points"][:-1]
    assert [piece["end"]["point"] for piece in path["pieces"]] == SHEER["points"][1:]
    assert [piece["joint"] for piece in path["pieces"]] == ["g2", "g2", "g2", None]
    assert [duck["point"] for duck in answer["ducks"]] == SHEER["points"]
    assert (answer["id"], answer["ducks"][0]["angle"], answer["ducks"][-1]["curvature"]) == (7, 0.9, 0)
    assert "force" not in answer["ducks"][0]


def test_a_shallow_batten_loads_its_ducks_as_a_beam_does(daemon):
    request = {"points": [[0, 0], [500, 1], [1000, 0]], "stiffness": 2e6}
    forces = as_complex([duck["force"] for duck in post(daemon, "/v1/spline", request).json()["ducks"]])
    load = 48 * 2e6 / 1000**3
    assert forces.imag == pytest.approx([load / 2, -load, load / 2], rel=1e-4)


def test_a_ring_closes(daemon):
    square = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]]
    answer = post(daemon, "/v1/spline", {"points": square, "closed": True}).json()
    path, = answer["paths"]
    assert path["closed"]
    assert [piece["joint"] for piece in path["pieces"]] == ["g2"] * 4
    assert [duck["angle"] for duck in answer["ducks"]] == pytest.approx(np.pi / 2 * np.arange(1, 5))


def test_files_to_cut_from(daemon):
    drawing = ezdxf.read(io.StringIO(daemon.post("/v1/spline?format=dxf", json.dumps(SHEER)).body.decode()))
    assert len(drawing.modelspace()) > 0
    assert post(daemon, "/v1/spline", SHEER, {"Accept": "image/svg+xml"}).body.count(b"<path") == 1
    assert len(daemon.post("/v1/spline?format=csv", json.dumps(SHEER)).body.splitlines()) == 5


def test_units_give_millimetres(daemon):
    answer = post(daemon, "/v1/spline?units=cm", SHEER).json()
    assert (answer["units"], answer["ducks"][1]["point"]) == ("mm", [3000, 1400])


def test_a_batten_that_slides_out_is_never_a_file(daemon):
    problem = post(daemon, "/v1/spline", HAIRPIN, {"Accept": "image/svg+xml"}, 422).json()
    assert (problem["code"], problem["pointer"]) == ("not_converged", "/points/2")
    assert "between points 2 and 3" in problem["detail"]
    assert [duck["point"] for duck in problem["best"]["ducks"]] == HAIRPIN["points"]
    assert problem["best"]["paths"][0]["pieces"][1]["joint"] == "corner"


@pytest.mark.parametrize("request_body, pointer", [
    ({}, "/points"),
    ({"points": []}, "/points"),
    ({"points": [[0, 0], [1, 1], [1, 1]]}, "/points/2"),
    ({"points": [[0, 0, 0], [1, 1, 1]]}, "/points/1"),
    (SHEER | {"closed": True, "end_angle": 0}, "/end_angle"),
    (SHEER | {"stiffness": 0}, "/stiffness"),
    (SHEER | {"tolerance": 1}, "/tolerance"),
])
def test_refusals_name_the_field(daemon, request_body, pointer):
    problem = post(daemon, "/v1/spline", request_body, status=422).json()
    assert (problem["code"], problem["pointer"]) == ("invalid", pointer)


def test_the_spec_lists_each_field(daemon):
    known = post(daemon, "/v1/spline", {"?": 1}, status=422).json()["detail"].partition("use one of ")[2]
    assert sorted(known.split(", ")) == sorted(SCHEMAS["SplineRequest"]["properties"])


def test_every_door_gives_the_same_answer(daemon, binary):
    request = SHEER | {"stiffness": 5, "beziers": True}
    alone = post(daemon, "/v1/spline", request)
    batch = {"defaults": {"tolerance": 10, "blade": {"stiffness": 9}}, "items": [request, HAIRPIN]}
    results = post(daemon, "/v1/batch", batch).json()["results"]
    assert results[0] == {"index": 0} | alone.json()
    assert results[1]["error"]["pointer"] == "/points/2"

    address = post(daemon, "/v1/jobs", batch, status=202).headers["Location"]
    wait_until(lambda: daemon.get(address).json()["state"] == "done")
    assert daemon.get(f"{address}/results").lines() == results

    printed = subprocess.run([binary, "fit", "-"], input=json.dumps(request).encode(), capture_output=True,
                             check=True)
    assert printed.stdout == alone.body
