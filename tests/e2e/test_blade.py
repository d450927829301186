"""From a curve to clamp poses and back."""
from math import dist

import pytest

REQUEST = {
    "curve": {"type": "bezier", "points": [[0, 0], [250, 260], [450, -220], [800, 60]]},
    "tolerance": 0.5,
    "limits": {"max_length": 500, "max_curvature": 0.006, "stable": True},
    "blade": {"length": 700, "stiffness": 90000},
}


def answer(daemon, path, request):
    reply = daemon.post(path, request)
    assert reply.status == 200, reply.body
    return reply.json()


@pytest.fixture(scope="module")
def pieces(daemon):
    return answer(daemon, "/v1/fit", REQUEST)["paths"][0]["pieces"]


def test_a_blade_between_the_reported_clamps_passes_through_the_piece(daemon, pieces):
    for piece in pieces:
        first, last = piece["blade"]["clamps"]
        poses = [{"point": clamp["point"], "angle": clamp["angle"]} for clamp in (first, last)]
        request = {"start": poses[0], "end": poses[1], "length": 700, "blade": {"stiffness": 90000}}
        shapes = answer(daemon, "/v1/solve", request)["pieces"]
        (same,) = [shape for shape in shapes if dist(shape["points"][16], piece["points"][16]) < 1e-6]
        assert same["max_curvature"] <= 0.006 * (1 + 1e-6)
        assert same["blade"]["clamps"][0]["force"] == pytest.approx(first["force"])
        assert same["blade"]["clamps"][1]["moment"] == pytest.approx(last["moment"])


@pytest.mark.parametrize("fields", [("params",), ("start", "length", "force")])
def test_a_stored_piece_gives_its_points_back(daemon, pieces, fields):
    for piece in pieces:
        request = {field: piece[field] for field in fields}
        rebuilt = answer(daemon, "/v1/evaluate", request)
        assert {field: rebuilt[field] for field in fields} == request
        assert max(map(dist, rebuilt["points"], piece["points"])) < 1e-8
