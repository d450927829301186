"""What /v1/fit, /v1/evaluate and /v1/solve answer."""
import json

import numpy as np
import pytest

from support.outlines import as_complex, bezier, distances, hausdorff
from support.spec import post

CONTROL = [[0, 0], [1, 3], [3, -2], [5, 1]]
WAVE = {"curve": {"type": "bezier", "points": CONTROL}}
TARGET = bezier(as_complex(CONTROL), np.linspace(0, 1, 2001))


def pieces_of(reply):
    return [piece for path in reply.json()["paths"] for piece in path["pieces"]]


@pytest.mark.parametrize("curve", [
    WAVE["curve"],
    {"type": "nurbs", "degree": 3, "points": CONTROL, "knots": [2] * 4 + [5] * 4, "weights": [2] * 4},
    {"type": "svg_path", "d": "M0 0c1 3 3-2 5 1"},
    {"type": "polyline", "points": [[z.real, z.imag] for z in TARGET[::4]]},
    {"type": "points", "points": [{"x": z.real, "y": z.imag, "z": 3} for z in TARGET[::20]]},
], ids=lambda curve: curve["type"])
def test_each_type_of_curve(daemon, curve):
    reply = post(daemon, "/v1/fit", {"curve": curve, "tolerance": 0.01, "samples": 200})
    deviation = hausdorff([as_complex(piece["points"]) for piece in pieces_of(reply)], [TARGET])
    assert reply.json()["max_deviation"] <= 0.01
    assert deviation == pytest.approx(reply.json()["max_deviation"], rel=0.05, abs=2e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_in_other_encodings(daemon, encoding):
    text = json.dumps(WAVE | {"id": "spånt"}, ensure_ascii=False, indent=2).replace("\n", "\r\n")
    assert post(daemon, "/v1/fit", text.encode(encoding)).body == post(daemon, "/v1/fit", text).body


def test_beziers_follow_the_piece(daemon):
    piece, = pieces_of(post(daemon, "/v1/fit", WAVE | {"beziers": True, "samples": 50}))
    cubics = [bezier(as_complex(cubic)) for cubic in piece["beziers"]]
    assert distances(as_complex(piece["points"]), cubics).max() < 1.1e-6 * piece["length"]
    assert piece["beziers"][0][0] == piece["start"]["point"]
    assert piece["beziers"][-1][3] == piece["end"]["point"]


def test_inspect_shows_the_fit_against_its_input(daemon):
    answer = post(daemon, "/v1/fit", WAVE | {"pieces": 2, "inspect": True}).json()
    path, = answer["paths"]
    assert answer["y_down"] is False
    assert distances(TARGET, [as_complex(path["input"])]).max() < 1e-4
    for piece in path["pieces"]:
        shown = piece["inspect"]
        deviations = distances(as_complex(piece["points"]), [TARGET])
        assert shown["deviations"] == pytest.approx(deviations, abs=1e-4)
        assert shown["curvatures"][-1] == pytest.approx(piece["end"]["curvature"], abs=1e-9)
        assert shown["angles"][0] == pytest.approx(piece["start"]["angle"], abs=1e-9)


def test_inspect_gives_the_guess_that_the_residual_is_of(daemon):
    piece, = pieces_of(post(daemon, "/v1/fit", WAVE | {"inspect": True, "samples": 400}))
    along = np.append(0, np.cumsum(np.abs(np.diff(TARGET))))
    gaps = as_complex(piece["inspect"]["guess"]) - np.interp(np.linspace(0, along[-1], 400), along, TARGET)
    r4 = np.sqrt(np.mean(np.abs(gaps) ** 2)) / along[-1]
    assert r4 == pytest.approx(piece["residuals"]["r4_initial"], 0.02)


@pytest.mark.parametrize("fields", [["params"], ["start", "length", "force"]])
def test_evaluate_rebuilds_a_fitted_piece(daemon, fields):
    blade = {"blade": {"length": 9, "stiffness": 2}}
    piece, = pieces_of(post(daemon, "/v1/fit", WAVE | {"blade": {"stiffness": 2}}))
    again = post(daemon, "/v1/evaluate", {name: piece[name] for name in fields} | blade | {"id": 5}).json()
    assert as_complex(again["points"]) == pytest.approx(as_complex(piece["points"]), abs=1e-7)
    assert (again["id"], again["span"], again["residuals"]) == (5, None, None)
    assert np.diff(again["blade"]["cut"]) == pytest.approx(piece["length"])
    assert again["blade"]["clamps"][0]["force"] == pytest.approx(piece["blade"]["clamps"][0]["force"])


def test_solve_finds_a_stable_fit_from_its_own_ends(daemon):
    piece, = pieces_of(post(daemon, "/v1/fit", WAVE | {"limits": {"stable": True}, "tolerance": 1}))
    clamps = {name: piece[name] for name in ("start", "end", "length")}
    shapes = post(daemon, "/v1/solve", clamps).json()["pieces"]
    gaps = [np.abs(as_complex(shape["points"]) - as_complex(piece["points"])).max() for shape in shapes]
    assert min(gaps) < 1e-4


ORIGIN = {"point": [0, 0], "angle": 0}


@pytest.mark.parametrize("route, body, pointer", [
    ("evaluate", {}, "/params"),
    ("evaluate", {"params": {"k": 1}}, "/params/s0"),
    ("evaluate", {"params": dict.fromkeys("k s0 ell scale phi x0 y0".split(), -1)}, "/params/k"),
    ("evaluate", {"params": {}, "length": 1}, "/length"),
    ("evaluate", {"start": ORIGIN, "length": 1, "force": [0, 0]}, "/start/curvature"),
    ("evaluate", {"start": ORIGIN | {"curvature": 0}, "length": 1, "force": [0, 0, 0]}, "/force"),
    ("evaluate", {"tolerance": 1}, "/tolerance"),
    ("solve", {"start": ORIGIN, "length": 1}, "/end"),
    ("solve", {"start": ORIGIN, "end": {"point": [2, 0], "angle": 0}, "length": 1}, "/length"),
    ("solve", {"start": ORIGIN, "end": ORIGIN, "length": 1, "blade": {"length": 2}}, "/blade/length"),
])
def test_a_wrong_blade_request_is_named(daemon, route, body, pointer):
    assert post(daemon, f"/v1/{route}", body, status=422).json()["pointer"] == pointer
