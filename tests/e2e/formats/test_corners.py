"""Rounded, flattened and sparse input, and whether the warnings' advice works."""
import re

import numpy as np
import pytest

from support.spec import post


def fit(daemon, kind, points, closed=False, **options):
    curve = {"type": kind, "points": [[z.real, z.imag] for z in points], "closed": closed}
    answer = post(daemon, "/v1/fit", {"curve": curve, "method": "fast", "samples": 0} | options).json()
    return answer["paths"][0]["pieces"], answer["warnings"]


@pytest.mark.parametrize("kind", ["polyline", "points"])
def test_rounding_makes_no_pieces(daemon, kind):
    x = np.arange(0, 300, 0.5)
    pieces, warnings = fit(daemon, kind, np.round(x + 40j * np.sin(x / 100), 1), tolerance=0.1)
    assert "corner" not in [piece["joint"] for piece in pieces]
    assert len(pieces) <= 3
    assert not warnings


@pytest.mark.parametrize("sides, radius", [(24, 5), (12, 50), (30, 400)])
def test_the_advice_for_a_flattened_circle_gives_one_arc(daemon, sides, radius):
    circle = radius * np.exp(2j * np.pi * np.arange(sides) / sides)
    pieces, (warning,) = fit(daemon, "polyline", circle, closed=True, tolerance=0.1)
    assert [piece["kind"] for piece in pieces] == ["line"] * sides

    advice = re.search(r"corner_angle_deg to (\d+)(?:, with a tolerance of (\S+))?", warning)
    angle, tolerance = advice.groups()
    pieces, warnings = fit(daemon, "polyline", circle, closed=True, corner_angle_deg=int(angle),
                           tolerance=float(tolerance or 0.1))
    assert [piece["kind"] for piece in pieces] == ["arc"]
    assert not warnings


def test_a_corner_between_samples_is_told_of(daemon):
    bend = [-3.6, -2.6, -1.6, -0.6, 0.4j, 1.4j, 2.4j, 3.4j]
    pieces, (warning,) = fit(daemon, "points", np.array(bend) + 5 + 7j, tolerance=0.01)
    assert pieces[0]["end"]["point"] == pytest.approx([5, 7])
    assert "up to 0.4 from any sample, at (5, 7)" in warning


def test_an_undercambered_nose_gets_no_beak(daemon):
    x = np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100
    half = 0.125 * np.sqrt(x) * (1 - x)
    camber = 0.3 * x * (1 - x) ** 2
    outline = np.concatenate([(x + 1j * (camber + half))[::-1], (x + 1j * (camber - half))[1:]])
    pieces, warnings = fit(daemon, "points", np.round(outline, 4), tolerance=0.001, samples=200)
    assert "corner" not in [piece["joint"] for piece in pieces]
    assert min(point[0] for piece in pieces for point in piece["points"]) > -0.001
    assert not warnings
