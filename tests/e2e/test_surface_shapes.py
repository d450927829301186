"""What /v1/surface promises, on surfaces of many kinds, checked by an independent dense measurement."""
import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from scipy.special import ellipeinc, ellipj

from support.spec import post
from support.sweeps import grid_of, in_space, integrate, measure, normal_of, nurbs_function, xyz


def extruded_elastica(u, v):
    _, cn, _, amplitude = ellipj(0.3 + 4 * v, 0.8**2)
    return xyz(2 * ellipeinc(amplitude, 0.8**2) - (0.3 + 4 * v), 3 * u, 1.6 * (1 - cn))


def saddle(u, v):
    return xyz(2 * u - 1, 2 * v - 1, ((2 * u - 1)**2 - (2 * v - 1)**2) / 2)


def dome(u, v):
    return xyz(2 * u - 1, 2 * v - 1, sqrt(3 - (2 * u - 1)**2 - (2 * v - 1)**2))


def hemisphere(u, v):
    return xyz(sin(u * pi / 2) * cos(2 * pi * v), sin(u * pi / 2) * sin(2 * pi * v), cos(u * pi / 2))


def facade(u, v):
    return xyz(3 * u, 2 * v, 0.12 * sin(9 * u + 2 * v) * cos(5 * v) + 0.05 * sin(7 * v + 3 * u * u))


def revolved(radii, heights):
    """A quarter turn of a polyline about z, exactly."""
    return {"type": "nurbs", "degree": [1, 2], "weights": [[1, 0.5**0.5, 1]] * len(radii),
            "points": [[[r, 0, z], [r, r, z], [0, r, z]] for r, z in zip(radii, heights)]}


def sweep(daemon, surface, tolerance, status=200, **options):
    """Few samples, since validating them takes longer than the fit."""
    reply = daemon.post("/v1/surface", {"surface": surface, "tolerance": tolerance, "samples": 0} | options)
    assert reply.status == status, reply
    return reply.json()


def pieces(answer):
    return [section["piece"] for strip in answer["strips"] for section in strip["sections"]]


def check(answer, design, tolerance, sampling=0, crease=1):
    """`sampling` is how far the spline through a grid may be from the formula, in tolerances."""
    deviation, gap, angle = measure(answer, design)
    assert deviation - (sampling + 1e-4) * tolerance <= answer["max_deviation"] <= tolerance
    assert answer["max_deviation"] <= 1.05 * deviation + (sampling + 1e-4) * tolerance
    assert gap <= 1e-6 * tolerance
    if crease:
        assert angle - 1e-4 <= answer["max_crease_deg"] <= crease
    for strip in answer["strips"]:
        axes = np.array([[s["plane"]["x_axis"], s["plane"]["y_axis"]] for s in strip["sections"]])
        assert abs(axes @ axes.transpose(0, 2, 1) - np.eye(2)).max() < 1e-12


def test_an_extruded_elastica_is_one_exact_strip(daemon):
    answer = sweep(daemon, grid_of(extruded_elastica, 4, 150), 0.005)
    assert len(answer["strips"]) == 1 and answer["max_deviation"] < 1e-6
    assert measure(answer, extruded_elastica)[0] < 1e-6
    for piece in pieces(answer):
        assert (piece["params"]["k"], piece["length"]) == pytest.approx((0.8, 4), abs=1e-5)


@pytest.mark.parametrize("top", [2, 0.5], ids=["cylinder", "cone"])
def test_a_cylinder_and_a_cone_are_arcs_of_the_right_radius(daemon, top):
    answer = sweep(daemon, revolved([2, top], [0, 3]), 0.001)
    assert (len(answer["strips"]), answer["direction"]) == (1, "u") and answer["max_deviation"] < 1e-6
    for section in answer["strips"][0]["sections"]:
        radius = 2 + (top - 2) * section["plane"]["origin"][2] / 3
        assert section["piece"]["kind"] == "arc"
        assert section["piece"]["max_curvature"] == pytest.approx(1 / radius, rel=1e-6)


def test_the_other_way_a_cone_is_its_rulings(daemon):
    cone = revolved([2, 0], [0, 3])
    answer = sweep(daemon, cone, 0.001, direction="v")
    assert {piece["kind"] for piece in pieces(answer)} == {"line"}
    assert [piece["length"] for piece in pieces(answer)] == pytest.approx([13**0.5] * len(pieces(answer)))
    check(answer, nurbs_function(cone), 0.001)


TURN = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]

# The design, the most strips that it should need, and options. Each is about 3.5 across.
GRIDS = {
    "saddle": (saddle, 1, {}),
    "dome": (dome, 1, {}),
    "facade": (facade, 2, {}),
    "facade, diagonally": (facade, 2, {"direction": [1, 1, 0]}),
    "plane": (lambda u, v: xyz(u, 3 * v, u + v), 1, {}),
    "tilted": (lambda u, v: facade(u, v) @ TURN, 2, {}),
    "slanted outline": (lambda u, v: facade(0.6 * u + 0.3 * v, 0.8 * v + 0.15 * u), 2, {}),
    "hollow edges": (lambda u, v: facade(0.1 + 0.7 * u - 0.08 * (2 * u - 1) * sin(pi * v),
                                         0.1 + 0.7 * v - 0.08 * (2 * v - 1) * sin(pi * u)), 2, {}),
    "pole": (hemisphere, 1, {}),
    "rings down from a pole": (hemisphere, 2, {"direction": [0, 0, -1]}),
    "helicoid": (lambda u, v: xyz((v + 0.2) * cos(5 * u), (v + 0.2) * sin(5 * u), 2 * u), 1, {}),
    "bump": (lambda u, v: xyz(2 * u, 2 * v, 0.2 * exp(-((u - 0.47)**2 + (v - 0.3)**2) / 0.01)), 4, {}),
}


@pytest.mark.parametrize("name", GRIDS)
def test_a_grid_is_swept_within_the_tolerance(daemon, name):
    design, strips, options = GRIDS[name]
    answer = sweep(daemon, grid_of(design, 50, 50), 0.0035, **options)
    assert len(answer["strips"]) <= strips
    check(answer, design, 0.0035, sampling=0.02)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_rational_patch_with_no_planar_edge(daemon, seed):
    random = np.random.default_rng(seed)
    points = np.array(grid_of(lambda u, v: xyz(u, v, 0), 5, 4)["points"])
    surface = {"type": "nurbs", "degree": [2, 3], "weights": random.uniform(0.6, 1.6, (5, 4)).tolist(),
               "points": (points + random.normal(size=points.shape) * [0.03, 0.03, 0.1]).tolist(),
               "knots": [[0, 1, 2, 2.5, 4, 5, 7, 8], None]}
    check(sweep(daemon, surface, 0.001), nurbs_function(surface), 0.001)


def test_a_ridge_between_the_first_sections_is_found(daemon):
    heights = [0, 0, 0, 0.02, 0, 0, 0]
    places = [0, 0.5, 0.52, 0.522, 0.524, 0.54, 1]
    surface = {"type": "nurbs", "degree": 1, "knots": [[0, *places, 1], None],
               "points": [[[x, y, z] for y in (0, 1)] for x, z in zip(places, heights)]}
    answer = sweep(daemon, surface, 0.001, direction="u")
    highest = max(in_space(s, s["piece"]["start"]["point"])[2] for s in answer["strips"][0]["sections"])
    assert highest >= 0.019


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (1000, 5e9)])
def test_size_and_place_do_not_matter(daemon, scale, offset):
    answer = sweep(daemon, grid_of(lambda u, v: scale * saddle(u, v) + offset, 9, 9), 0.003 * scale)
    assert len(answer["strips"]) == 1
    for section in answer["strips"][0]["sections"]:
        section["plane"]["origin"] = np.array(section["plane"]["origin"]) - offset
    check(answer, lambda u, v: scale * saddle(u, v), 0.003 * scale, sampling=0.001)


def test_noise_and_uneven_or_repeated_rows_cost_no_strip(daemon):
    random = np.random.default_rng(2)
    u, v = (np.cumsum([0, *random.uniform(0.5, 1.5, 39)]) for _ in range(2))
    points = facade(*np.meshgrid(u / u[-1], v / v[-1], indexing="ij"))
    points += random.uniform(-5e-4, 5e-4, points.shape)
    answer = sweep(daemon, {"type": "grid", "points": points[[0, *range(40)]].tolist()}, 0.0035)
    assert len(answer["strips"]) == 2
    check(answer, facade, 0.0035, sampling=0.3)


def test_a_corner_of_the_design_becomes_a_seam(daemon):
    roof = {"type": "nurbs", "degree": [2, 1],
            "points": [[[x, 0, z], [x, 1, z + 1], [x, 3, z]] for x, z in ((0, 0), (1, 0.5), (2, 0))]}
    answer = sweep(daemon, roof, 0.002, direction="u")
    assert len(answer["strips"]) == 2 and answer["max_crease_deg"] == 0
    for section in answer["strips"][0]["sections"]:
        assert in_space(section, section["piece"]["end"]["point"])[1] == pytest.approx(1)
    check(answer, nurbs_function(roof), 0.002, crease=None)


def test_a_tighter_crease_holds(daemon):
    answer = sweep(daemon, grid_of(facade, 50, 50), 0.0035, crease_angle_deg=0.05)
    check(answer, facade, 0.0035, sampling=0.02, crease=0.05)


def test_clamps_move_steadily_through_a_straight_section(daemon):
    """The design is odd about its middle section, and so must the motion be, with no swing on the way."""
    design = grid_of(lambda u, v: xyz(u, v, 0.06 * (2 * u - 1) * sin(2 * pi * v)), 9, 40)
    [strip] = sweep(daemon, design, 0.001, direction="u", blade={"length": 1.2})["strips"]
    assert min(section["piece"]["max_curvature"] for section in strip["sections"]) < 0.01
    for end in range(2):
        points, tangents = (np.array([s["clamps"][end][name] for s in strip["sections"]])
                            for name in ("point", "tangent"))
        for values in points[:, 2], tangents[:, 2]:
            assert abs(np.diff(values)).sum() == pytest.approx(abs(values[-1] - values[0]))
            assert values / values[-1] == pytest.approx(np.linspace(-1, 1, len(values)), abs=0.15)


def test_clamps_move_steadily_where_the_family_changes(daemon):
    """Exact elasticae with the force 2, whose middle curvature passes √8, where k = 1."""
    m = np.linspace(2, 4, 9)
    back, on = (integrate(m, 2 + 0 * m, 0, side / 2, 20)[0] for side in (-1, 1))
    flat = np.concatenate([back[:, :0:-1], on], 1)
    design = {"type": "grid", "points": xyz(m[:, None], flat.real, flat.imag).tolist()}
    [strip] = sweep(daemon, design, 0.001, direction="u", blade={"length": 1.3})["strips"]
    kinds = [section["piece"]["kind"] for section in strip["sections"]]
    assert kinds == ["inflectional"] * 7 + ["non_inflectional"] * 10
    steps = np.diff([s["clamps"][0]["point"] + s["clamps"][0]["tangent"] for s in strip["sections"]], axis=0)
    assert abs(np.diff(steps, axis=0)).max() < 0.1 * abs(steps[:, 1:]).max()


@pytest.mark.parametrize("limits, holds", [
    ({"max_length": 0.45}, lambda p: p["length"] <= 0.45),
    ({"min_length": 1.4}, lambda p: p["length"] >= 1.4),
    ({"max_curvature": 1}, lambda p: p["max_curvature"] <= 1),
    ({"no_inflection": True}, lambda p: p["inflections"] == 0),
], ids=lambda value: next(iter(value)) if isinstance(value, dict) else "")
def test_limits_hold_in_every_section(daemon, limits, holds):
    surface = grid_of(facade, 50, 50)
    assert not all(map(holds, pieces(sweep(daemon, surface, 0.0035))))
    answer = sweep(daemon, surface, 0.0035, limits=limits)
    assert all(map(holds, pieces(answer)))
    check(answer, facade, 0.0035, sampling=0.02)


def test_a_blade_is_stable_and_its_clamps_take_short_steps(daemon):
    request = {"surface": grid_of(facade, 30, 30), "tolerance": 0.0035, "samples": 0, "max_step": 0.1,
               "blade": {"length": 1.5, "stiffness": 2}, "limits": {"stable": True}}
    for strip in post(daemon, "/v1/surface", request).json()["strips"]:
        for section in strip["sections"]:
            blade = section["piece"]["blade"]
            assert blade["stable"] and blade["length"] == 1.5 >= section["piece"]["length"]
            for flat, clamp in zip(blade["clamps"], section["clamps"]):
                ahead = in_space(section, np.add(flat["point"], [cos(flat["angle"]), sin(flat["angle"])]))
                assert clamp["point"] == pytest.approx(in_space(section, flat["point"]))
                assert clamp["tangent"] == pytest.approx(ahead - clamp["point"])
                assert clamp["normal"] == pytest.approx(normal_of(section))
            first, second = ({name: np.array(value) for name, value in c.items()} for c in section["clamps"])
            lever = second["point"] - first["point"]
            torque = first["moment"] + second["moment"] + np.cross(lever, second["force"])
            assert [*torque, *first["force"] + second["force"]] == pytest.approx([0] * 6, abs=1e-8)
        points, tangents = (np.array([[c[name] for c in s["clamps"]] for s in strip["sections"]])
                            for name in ("point", "tangent"))
        assert np.linalg.norm(np.diff(points, axis=0), axis=-1).max() <= 0.1
        assert (tangents[1:] * tangents[:-1]).sum(-1).min() >= cos(np.radians(10))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_blade_travels_along_the_given_normal(daemon, sign):
    def design(u, v):
        return saddle(u, 0.7 * v * v + 0.1 * v)
    answer = sweep(daemon, grid_of(design, 30, 30), 0.003, direction=[2 * sign, 0, 0])
    sections = answer["strips"][0]["sections"]
    assert all(normal_of(section) == pytest.approx([sign, 0, 0]) for section in sections)
    assert (np.diff([sign * section["plane"]["origin"][0] for section in sections]) > 0).all()
    check(answer, design, 0.003, sampling=0.01)


def test_a_fold_is_refused_with_its_place(daemon):
    def wave(u, v):
        return xyz(u + 0.35 * sin(2 * pi * u), v, 0.6 * u)
    problem = sweep(daemon, grid_of(wave, 40, 4), 0.001, 422, direction=[1, 0, 0])
    assert (problem["code"], problem["pointer"]) == ("invalid", "/direction")
    assert "folds back" in problem["detail"]
    turn = np.arccos(-1 / (0.7 * pi)) / (2 * pi)
    assert problem["location"][::2] == pytest.approx(wave(turn, 0)[::2], abs=0.02)
    assert len(sweep(daemon, grid_of(wave, 40, 4), 0.001)["strips"]) == 1


def test_a_limit_that_cannot_hold_is_named_with_its_place_and_the_best_attempt(daemon):
    request = {"surface": revolved([2, 0.5], [0, 3]), "tolerance": 0.001, "direction": "u", "samples": 2,
               "limits": {"max_curvature": 1.5}}
    problem = post(daemon, "/v1/surface?format=obj", request, status=422).json()
    assert (problem["code"], problem["pointer"]) == ("limits_not_met", "/limits/max_curvature")
    assert np.hypot(*problem["location"][:2]) < 1 / 1.5
    assert problem["best"]["max_deviation"] <= 0.001
