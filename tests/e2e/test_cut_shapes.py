"""Designs cut by simulation: every promise of a 200, and the refusals."""
import copy

import numpy as np
import pytest

from support.designs import SHOP, dome_on_a_disc, dunes, relief, saddle, trough_with_bump
from support.foam import simulate
from support.spec import post
from support.sweeps import grid_of, xyz


def with_stock(**fields):
    return {"stock": SHOP["stock"] | fields}


def request_for(design, rows=49, columns=37, **options):
    return SHOP | {"surface": grid_of(design, rows, columns), "timeout_ms": 600000} | options


def profile_request(points, **options):
    curve = {"type": "polyline", "points": points}
    return SHOP | {"curve": curve} | with_stock(keep=[0, -1], depth=300) | options


def extruded(points, depth=300):
    return [lambda u, v, a=a, b=b: xyz(a[0] + u * (b[0] - a[0]), a[1] + u * (b[1] - a[1]), depth * v)
            for a, b in zip(points, points[1:])]


def cut(daemon, request, design):
    """The answer, once the simulation has found it within what it reports and what was asked."""
    reply = daemon.post("/v1/cut", request)
    assert reply.status == 200, reply
    answer, tolerance = reply.json(), request["tolerance"]
    deviation, gap, crease, tilt = simulate(request, answer, design, density=60)
    assert deviation <= answer["max_deviation"] + 0.01 * tolerance and answer["max_deviation"] <= tolerance
    assert gap <= answer["max_seam_gap"] + 0.01 * tolerance and answer["max_seam_gap"] <= tolerance
    assert max(crease, answer["max_crease_deg"]) <= request.get("crease_angle_deg", 180)
    assert tilt == pytest.approx(answer["max_tilt_deg"], abs=1.5)
    return answer


def refusal(daemon, request):
    return post(daemon, "/v1/cut", request, status=422).json()


def sides(answer):
    return np.array([block["box"]["size"][:2] for block in answer["blocks"]])


@pytest.mark.parametrize("height", [saddle, dunes])
def test_a_gentle_mould_needs_no_more_blocks_than_its_stock_does(daemon, height):
    answer = cut(daemon, request_for(relief(height)), relief(height))
    assert len(answer["blocks"]) == 4 and not answer["warnings"]
    assert len({block["box"]["origin"][2] for block in answer["blocks"]}) == 1


def test_a_bump_costs_blocks_only_around_itself(daemon):
    design = relief(trough_with_bump)
    answer = cut(daemon, request_for(design, 97, 73), design)
    assert len(answer["blocks"]) <= 6  # an even grid needs 10
    assert sides(answer).min() >= 100 and (sides(answer).prod(1) >= 1200 * 800).sum() >= 2


def test_a_long_blade_cuts_off_its_middle_to_keep_its_ends_calm(daemon):
    design = relief(lambda x, y: 60 * np.exp(x / 150 - 4) + 0 * y, 600, 1600)
    request = request_for(design, blade={"length": 1000}, limits={"max_curvature": 0.004, "max_tilt_deg": 5})
    answer = cut(daemon, request | with_stock(max_size=[2000, 1000, 600]), design)
    (block,) = answer["blocks"]
    first, last = block["sections"][1]["piece"]["blade"]["cut"]
    assert first > 2 * (1000 - last)


def test_blocks_meet_within_the_crease_angle(daemon):
    design = relief(dunes, 2400, 1000)
    assert daemon.post("/v1/cut", request_for(design)).json()["max_crease_deg"] > 0.25
    cut(daemon, request_for(design, crease_angle_deg=0.25), design)


def test_a_round_outline_is_covered_and_warned_of(daemon):
    answer = cut(daemon, request_for(dome_on_a_disc, 40, 40), dome_on_a_disc)
    assert len(answer["blocks"]) <= 4 and "trim" in answer["warnings"][0]


def test_a_design_may_stand_any_way_and_far_from_the_origin(daemon):
    turn = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]

    def design(u, v):
        return relief(saddle)(u, v) @ turn + 1e5
    answer = cut(daemon, request_for(design, 9, 9) | with_stock(keep=(-turn[2]).tolist(), kerf=4), design)
    assert len(answer["blocks"]) == 4 and not answer["warnings"]


@pytest.mark.parametrize("along", [0, 1])
def test_the_direction_with_less_tilt_wins_a_tie(daemon, along):
    design = relief(lambda *at: (at[along] - 400)**2 / 1500, 800, 800)
    (block,) = cut(daemon, request_for(design, 5, 5), design)["blocks"]
    assert block["max_tilt_deg"] < 0.1 and abs(block["sections"][0]["plane"]["x_axis"][along]) == 1


def test_the_tilt_obeys_its_limit_at_the_cost_of_blocks(daemon):
    design = relief(lambda x, y: 40 * np.sin(x / 90) + 0 * y, 1100, 500)
    assert len(cut(daemon, request_for(design, 60, 2), design)["blocks"]) == 1
    limited = cut(daemon, request_for(design, 60, 2, limits={"max_tilt_deg": 5}), design)
    assert limited["max_tilt_deg"] <= 5 and len(limited["blocks"]) > 1


def test_blocks_meet_in_a_profiles_corners(daemon):
    points = [[0, 0], [313, 170], [777, -40], [1000, 0]]
    answer = cut(daemon, profile_request(points), extruded(points))
    assert sides(answer)[:, 0] == pytest.approx([313, 464, 223], abs=1e-3)


def test_a_deep_profile_is_split_to_fit_the_stock(daemon):
    points = [[0, 0], [500, 100]]
    request = profile_request(points) | with_stock(keep=[0, 1], depth=2500, kerf=0)
    assert sides(cut(daemon, request, extruded(points, 2500))).prod(1) == pytest.approx([500 * 2500 / 3] * 3)


def test_a_tall_design_has_blocks_on_floors_of_their_own(daemon):
    design = relief(lambda x, y: x + 0 * y, 1000, 300)
    answer = cut(daemon, request_for(design, 2, 2) | with_stock(max_size=[400, 400, 400]), design)
    assert len({block["box"]["origin"][2] for block in answer["blocks"]}) == len(answer["blocks"]) == 3


def test_an_undercut_is_refused_with_its_place(daemon):
    problem = refusal(daemon, profile_request([[0, 0], [500, 0], [420, 80], [900, 80]]))
    assert (problem["code"], problem["pointer"]) == ("invalid", "/stock/keep")
    assert "undercut" in problem["detail"]
    assert 420 <= problem["location"][0] <= 500 and problem["location"][1] < 80


@pytest.mark.parametrize("points", [[[0, 0], [500, 0], [500, 50], [900, 50]],
                                    [[500, -80], [500, 0], [900, 0]]])
def test_an_upright_wall_is_not_passed_over(daemon, points):
    assert refusal(daemon, profile_request(points))["location"][0] == pytest.approx(500, abs=60)


def test_a_hollow_too_tight_for_any_blade_is_refused_and_the_rest_is_offered(daemon):
    design = relief(lambda x, y: -40 * np.exp(-((x - 400)**2 + (y - 300)**2) / 50**2), 1100, 700)
    problem = refusal(daemon, request_for(design, 111, 71))
    assert (problem["code"], problem["pointer"]) == ("limits_not_met", "/limits/max_curvature")
    assert np.hypot(*(np.array(problem["location"][:2]) - (400, 300))) < 100
    assert 0.8 < sides(problem["best"]).prod(1).sum() / (1100 * 700) < 1


@pytest.mark.parametrize("change, pointer", [
    ({"limits": {"max_tilt_deg": 10}}, "/limits/max_tilt_deg"),
    ({"limits": {"min_length": 900}, "blade": {"length": 700}}, "/limits/min_length"),
    ({"blade": {"lengths": [30]}}, "/blade/lengths"),
    (with_stock(max_size=[1200, 1000, 8]), "/stock/max_size"),
])
def test_what_stands_in_the_way_is_named(daemon, change, pointer):
    problem = refusal(daemon, request_for(relief(lambda x, y: (x + y) / 2, 1000, 800), 2, 2) | change)
    assert problem["pointer"] == pointer


def raise_the_blade(section):
    section["plane"]["origin"][2] += 2
    for clamp in section["clamps"]:
        clamp["point"][2] += 2


def test_the_simulation_sees_a_wrong_cut(daemon):
    design = relief(saddle, 900, 700)
    request = request_for(design, 5, 5)
    answer = cut(daemon, request, design)
    raised, stopped, wide = (copy.deepcopy(answer) for _ in range(3))
    raise_the_blade(raised["blocks"][0]["sections"][4])
    assert simulate(request, raised, design)[0] > 1.5
    del stopped["blocks"][0]["sections"][-2:]
    wide["blocks"][0]["box"]["size"][:2] = 1200, 1000
    for wrong in stopped, wide:
        with pytest.raises(AssertionError):
            simulate(request, wrong, design)
