"""What a blade's spare ends would do to a fitted part is reported, and warned of."""
import json

import numpy as np
import pytest

from support.daemon import ROOT
from support.spec import post
from support.sweeps import grid_of, integrate, xyz

CONTROLS = np.array([0, 250 + 260j, 450 - 220j, 800 + 60j])
WAVE = {"curve": {"type": "bezier", "points": [[z.real, z.imag] for z in CONTROLS]}, "tolerance": 0.5,
        "limits": {"max_length": 500, "stable": True}, "blade": {"length": 700}}
T = np.linspace(0, 1, 3001)
DESIGN = sum(weight * CONTROLS[k] * T**k * (1 - T)**(3 - k) for k, weight in enumerate((1, 3, 3, 1)))


def spare_ends(piece):
    """Their points, traced from each end of the piece."""
    first, last = piece["blade"]["cut"]
    for name, length in ("start", -first), ("end", piece["blade"]["length"] - last):
        state, heading = piece[name], np.exp(1j * piece[name]["angle"])
        force = np.array(complex(*piece["force"]) / heading)
        yield complex(*state["point"]) + heading * integrate(state["curvature"], force, 0, length, 1500)[0]


def reach_of(piece, design):
    points = np.concatenate(list(spare_ends(piece)))
    nearest = np.abs(points[:, None] - design).argmin(1)
    beside = (nearest > 0) & (nearest < len(design) - 1)
    tangents = np.gradient(design)[nearest]
    distances = ((points - design[nearest]) * (tangents / np.abs(tangents)).conj()).imag[beside]
    reach = {"left": max(distances.max(), 0), "right": max(-distances.min(), 0)}
    return pytest.approx(reach, abs=0.05, rel=0.01)


def test_the_reach_is_the_furthest_signed_distance_beside_the_design(daemon):
    answer = post(daemon, "/v1/fit", WAVE).json()
    for piece in answer["paths"][0]["pieces"]:
        assert piece["blade"]["reach"] == reach_of(piece, DESIGN)
        assert not piece["blade"]["crosses_itself"]
    assert len(answer["warnings"]) == 1 and "/v1/cut" in answer["warnings"][0]


def test_a_blade_that_spans_its_design_is_not_warned_of(daemon):
    arch = {"curve": {"type": "svg_path", "d": "M0 0A600 600 0 0 1 400 0"}, "tolerance": 0.1}
    answer = post(daemon, "/v1/fit", arch | {"blade": {"length": 700}}).json()
    (piece,) = answer["paths"][0]["pieces"]
    assert piece["blade"]["reach"] == pytest.approx({"left": 0, "right": 0}, abs=1e-6)
    assert not answer["warnings"]


@pytest.mark.parametrize("length, coils", [(37, False), (600, True)])
def test_a_blade_that_coils_in_a_hole_is_warned_of(daemon, length, coils):
    hole = {"curve": {"type": "svg_path", "d": "M6 0A6 6 0 1 1 0 -6"}, "tolerance": 0.1}
    answer = post(daemon, "/v1/fit", hole | {"blade": {"length": length}}).json()
    assert answer["paths"][0]["pieces"][0]["blade"]["crosses_itself"] == coils
    assert any("coils" in warning for warning in answer["warnings"]) == coils


@pytest.mark.parametrize("direction", ["0,1,0", "0,-1,0"])
def test_a_swept_profile_has_the_reach_of_its_curve(daemon, direction):
    points = [[[z.real, y, z.imag] for z in CONTROLS] for y in (0, 100)]
    request = {key: value for key, value in WAVE.items() if key != "curve"}
    request["surface"] = {"type": "nurbs", "degree": [1, 3], "points": points}
    answer = post(daemon, f"/v1/surface?direction={direction}", request).json()
    for strip in answer["strips"]:
        section = strip["sections"][3]
        origin, *axes = (complex(*section["plane"][name][::2]) for name in ("origin", "x_axis", "y_axis"))
        x, y = (((DESIGN - origin) * axis.conjugate()).real for axis in axes)
        assert section["piece"]["blade"]["reach"] == reach_of(section["piece"], x + 1j * y)


def test_strips_that_gouge_are_warned_of(daemon):
    panel = json.loads((ROOT / "api/examples/inputs/panel.json").read_text())
    assert not post(daemon, "/v1/surface", panel).json()["warnings"]
    reply = post(daemon, "/v1/surface?blade.length=1400&limits.stable&samples=0", panel)
    assert "whichever side is kept" in reply.json()["warnings"][0]
    assert reply.headers["X-Elastica-Warnings"] == "1"


def test_a_hollow_that_no_long_blade_can_follow_is_refused_with_its_place(daemon):
    def groove(u, v):
        return xyz(1200 * u, 1200 * v, -60 * np.exp(-(((u - 0.5)**2 + (v - 0.5)**2) / 0.05**2)))
    request = {"surface": grid_of(groove, 60, 60), "tolerance": 2, "samples": 0, "timeout_ms": 600000,
               "blade": {"length": 1500}, "limits": {"stable": True, "max_curvature": 1 / 150}}
    problem = post(daemon, "/v1/surface", request, status=422).json()
    assert problem["code"] == "limits_not_met" and problem["pointer"].startswith("/limits/")
    assert np.hypot(*(np.array(problem["location"][:2]) - 600)) < 300
