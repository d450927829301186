"""Robot frames, the shop sheet and STL. The frames are judged by moving the clamps as robots would,
and solving the blade between them by collocation, which shares no code with the product."""
import csv
import html.parser
import io
import re
import urllib.parse

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.spatial.transform import Rotation

from support.moulds import FACET, SHOP, binary_stl, box_axes, distance_to_graph, obj_file, triangles_of

SIZE = (1500, 900)
FEED_RATE = 20


def waves(x, y):
    """Bent blades pass through straight, from bowing up to bowing down."""
    return 45 * np.sin(x / 260) * np.cos(y / 330)


MOULD = binary_stl(triangles_of(waves, SIZE, cells=120))


def cut(daemon, options, file=MOULD):
    reply = daemon.post(f"/v1/cut?{SHOP}&units=mm&{options}", file)
    assert reply.status == 200, reply
    return reply


@pytest.fixture(scope="module")
def answer(daemon):
    return cut(daemon, f"frames&feed_rate={FEED_RATE}").json()


def poses(block, name):
    """By frame and clamp."""
    return np.array([[clamp[name] for clamp in frame["clamps"]] for frame in block["frames"]])


def blade_between(points, tangents, block):
    """The blade's points in the block's frame, or None for one that is too straight to solve. The search
    starts from the cubic between the clamps. The unknowns are x, y, the angle, the curvature and the force.
    """
    length, chord = block["blade_length"], points[1] - points[0]
    along = chord / np.linalg.norm(chord)
    up = np.array([0, 0, 1]) - along[2] * along
    up /= np.linalg.norm(up)
    start, end = np.arctan2(tangents @ up, tangents @ along)
    if max(abs(start), abs(end)) < 0.02:
        return None
    s = np.linspace(0, 1, 101)
    angle = start * (1 - 4 * s + 3 * s * s) + end * (3 * s * s - 2 * s)
    solved = solve_bvp(
        lambda _, v, force: [
            np.cos(v[2]),
            np.sin(v[2]),
            v[3],
            force[1] * np.cos(v[2]) - force[0] * np.sin(v[2]),
        ],
        lambda a, b, _: [a[0], a[1], a[2] - start, b[0] - np.linalg.norm(chord) / length, b[1], b[2] - end],
        s,
        [s, np.cumsum(angle) / 100, angle, np.gradient(angle, s)],
        p=[0, 0],
        tol=1e-7,
        max_nodes=5000,
    )
    return points[0] + length * solved.sol(s)[:2].T @ [along, up] if solved.success else None


def test_straight_moves_between_frames_keep_the_tolerance(answer):
    solved = 0
    for block in answer["blocks"]:
        points, tangents = poses(block, "point"), poses(block, "x_axis")
        for i in range(0, len(points) - 1, max(len(points) // 20, 1)):
            blade = blade_between(points[i:i + 2].mean(axis=0), tangents[i:i + 2].mean(axis=0), block)
            if blade is None:
                continue
            inside = blade[np.all((blade > 0) & (blade < block["box"]["size"]), axis=1)]
            distances = distance_to_graph(block["box"]["origin"] + inside @ box_axes(block), waves)
            solved += len(inside) > 0
            assert np.all(abs(distances) <= block["frames_deviation"] + 0.04)  # the facets are that far off
        assert block["max_deviation"] < block["frames_deviation"] <= 1
    assert solved > 10 * len(answer["blocks"])


def test_a_straight_blade_that_turns_is_never_given_slack_to_buckle_with(daemon):
    twisted = {
        "surface": {
            "type": "nurbs",
            "degree": 1,
            "points": [[[0, 0, 0], [0, 500, 60]], [[500, 0, 60], [500, 500, 0]]],
        }
    }
    (block,) = daemon.post(f"/v1/cut?{SHOP}&frames", twisted).json()["blocks"]
    points, length = poses(block, "point"), block["blade_length"]
    halfway = (points[1:] + points[:-1]) / 2
    slack = length - np.linalg.norm(halfway[:, 1] - halfway[:, 0], axis=1)
    assert len(points) > len(block["sections"]) and np.sqrt(4 * length * slack.max()) / np.pi < 1


def test_each_section_is_a_frame_in_the_blocks_own_coordinates(answer):
    for block in answer["blocks"]:
        in_design = block["box"]["origin"] + poses(block, "point") @ box_axes(block)
        tangents = poses(block, "x_axis") @ box_axes(block)
        for section in block["sections"]:
            misses = abs(in_design - [clamp["point"] for clamp in section["clamps"]]).max(axis=(1, 2))
            assert misses.min() < 1e-6
            assert tangents[misses.argmin()] == pytest.approx(
                np.array([c["tangent"] for c in section["clamps"]]), abs=1e-9
            )


def test_quaternions_are_the_axes_and_never_flip(answer):
    for block in answer["blocks"]:
        x, y, quaternions = (poses(block, name) for name in ("x_axis", "y_axis", "quaternion"))
        matrices = Rotation.from_quat(np.roll(quaternions, -1, axis=2).reshape(-1, 4)).as_matrix()
        assert matrices == pytest.approx(
            np.stack([x, y, np.cross(x, y)], axis=-1).reshape(-1, 3, 3), abs=1e-9
        )
        assert np.linalg.norm(quaternions, axis=2) == pytest.approx(1)
        assert np.sum(quaternions[1:] * quaternions[:-1], axis=2).min() > 0.99
        assert np.all(np.sum(np.diff(poses(block, "point"), axis=0) * y[1:], axis=2) > 0)


def test_times_go_by_the_fastest_point_that_cuts(daemon):
    def ramp(x, y):
        return 0.3 * x + 0.3 * y

    (block,) = cut(daemon, "frames&feed_rate=10", obj_file(triangles_of(ramp, (500, 500), 2))).json()[
        "blocks"
    ]
    times, points = np.array([frame["time"] for frame in block["frames"]]), poses(block, "point")
    assert times[0] == 0 and times[-1] == block["time"]
    speeds = np.linalg.norm(np.diff(points, axis=0), axis=2).max(axis=1) / np.diff(times)
    assert speeds == pytest.approx(10, rel=0.01) and block["time"] > 50 * np.hypot(1, 0.3)


def test_the_table_of_frames_has_the_same_numbers(daemon, answer):
    rows = list(
        csv.DictReader(io.StringIO(cut(daemon, f"frames&feed_rate={FEED_RATE}&format=csv").body.decode()))
    )
    frames = [(block["name"], frame) for block in answer["blocks"] for frame in block["frames"]]
    assert len(rows) == len(frames)
    for row, (name, frame) in zip(rows, frames):
        pose = frame["clamps"][1]
        columns = ("time", "clamp2_z", "clamp2_x_axis_z", "clamp2_y_axis_x", "clamp2_qw")
        assert row["block"] == name and [float(row[column]) for column in columns] == [
            frame["time"],
            pose["point"][2],
            pose["x_axis"][2],
            pose["y_axis"][0],
            pose["quaternion"][0],
        ]


@pytest.mark.parametrize(
    "options, pointer",
    [
        ("frames&format=stl", "/frames"),
        ("feed_rate=5&format=csv", "/feed_rate"),
        ("feed_rate=0", "/feed_rate"),
    ],
)
def test_an_option_with_no_place_in_the_answer_is_refused(daemon, options, pointer):
    reply = daemon.post(f"/v1/cut?{SHOP}&{options}", MOULD)
    assert reply.problem() == (422, "invalid") and reply.json()["pointer"] == pointer


class Sheet(html.parser.HTMLParser):
    """The text that follows each start tag."""

    def __init__(self, page):
        super().__init__()
        self.parts = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.parts.append([tag, ""])

    def handle_data(self, data):
        if self.parts:
            self.parts[-1][1] += data

    def texts(self, wanted):
        return [text.strip() for tag, text in self.parts if tag == wanted]


def test_the_sheet_lists_the_blocks_and_their_totals_and_names_stay_text(daemon, answer):
    name = "</title><script>alert('Süd & \"B\"')</script>"
    reply = cut(daemon, f"format=html&feed_rate={FEED_RATE}&id={urllib.parse.quote(name)}")
    sheet, blocks = Sheet(reply.body.decode()), answer["blocks"]
    assert reply.headers["Content-Type"] == "text/html; charset=utf-8"
    assert sheet.texts("h1") == sheet.texts("title") == [f"Shop sheet: {name}"] and not sheet.texts("script")
    assert sheet.texts("text")[:len(blocks)] == [block["name"] for block in blocks]
    for block, (size, _, blade, way, deviation, *_) in zip(
        blocks, np.reshape(sheet.texts("td"), (len(blocks), -1))
    ):
        assert [float(side) for side in size.split("×")] == pytest.approx(block["box"]["size"], abs=0.051)
        assert float(blade) == block["blade_length"] and 0 <= float(deviation) - block["max_deviation"] < 0.01
        motion = {"→": (1, 0, 0), "←": (-1, 0, 0), "↑": (0, 1, 0), "↓": (0, -1, 0)}[way[0]]
        assert block["frames"][0]["clamps"][0]["y_axis"] == pytest.approx(motion)
    totals = dict(zip(sheet.texts("dt"), sheet.texts("dd")))
    assert f"{sum(np.prod(block['box']['size']) for block in blocks) / 1e9:.4g} m³" in totals["Foam"]
    assert totals["Time"].startswith(
        "%d min %d s" % divmod(round(sum(block["time"] for block in blocks)), 60)
    )


def test_the_stl_is_closed_solids_whose_tops_are_the_design(daemon, answer):
    file = cut(daemon, "format=stl").body
    facets = np.frombuffer(file, FACET, offset=84)
    corners = facets["corners"].astype(float)
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    assert int.from_bytes(file[80:84], "little") == len(facets) and np.all(
        np.sum(areas * facets["normal"], axis=1) > 0
    )
    assert abs(areas.sum(axis=0)).max() < 1 and areas[areas[:, 2] > 0, 2].sum() == pytest.approx(
        np.prod(SIZE)
    )
    assert (
        abs(distance_to_graph(corners[facets["normal"][:, 2] > 0.1], waves)).max()
        < answer["max_deviation"] + 0.04
    )


def test_the_stl_of_a_design_in_site_coordinates_keeps_its_digits(daemon):
    east = 6.2e9
    file = cut(
        daemon, "format=stl", obj_file(triangles_of(waves, (300, 300), 20) + (east + 0.25, 0, 0))
    ).body.decode()
    assert min(map(float, re.findall(r"vertex (\S+)", file))) == pytest.approx(east + 0.25, abs=1e-3, rel=0)
