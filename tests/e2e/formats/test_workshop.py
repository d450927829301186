"""Drawings as shops get and need them: in space, packed, in other units, and out as DXF of release 12."""
import gzip
import re

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44, Vec3
from scipy.spatial import cKDTree

from support.outlines import as_complex, audited_dxf, dxf_text, hausdorff, path_data_outlines
from support.spec import post

TOLERANCE = 0.1
SAMPLING = 2e-3  # what the chords of both sides add
PART = "M10 10 L70 10 A25 25 0 0 1 80 50 A30 30 0 0 0 50 60 C20 90 40 20 10 40 Z"
PAGE = ('<svg xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape" '
        'width="100mm" height="80mm" viewBox="0 0 100 80">{}</svg>')
PART_SVG = PAGE.format(f'<path d="{PART}"/>')


def send(daemon, body, query="", status=200):
    return post(daemon, f"/v1/fit?tolerance={TOLERANCE}&method=fast&{query}", body, status=status)


def curves_in_space(entities):
    """Each curve as ezdxf places it, as points no more than 0.01 apart."""
    for entity in entities:
        kind = entity.dxftype()
        if kind in ("LWPOLYLINE", "POLYLINE"):
            yield from curves_in_space(entity.virtual_entities())
            continue
        points = np.array([v.xyz for v in ([entity.dxf.start, entity.dxf.end] if kind == "LINE"
                                           else entity.flattening(1e-4))])
        along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
        even = np.linspace(0, along[-1], int(along[-1] / 0.01) + 2)
        yield np.column_stack([np.interp(even, along, column) for column in points.T])


def distance_in_space(ours, theirs):
    a, b = np.concatenate(list(ours)), np.concatenate(list(theirs))
    return max(cKDTree(a).query(b)[0].max(), cKDTree(b).query(a)[0].max())


def add_part(model, matrix):
    for entity in (model.add_line((0, 0), (20, 0)), model.add_arc((20, 4), 4, -90, 90),
                   model.add_open_spline([(20, 8), (12, 8), (8, 16), (0, 8)]),
                   model.add_lwpolyline([(0, 8, 0.4), (0, 0, 0)], "xyb"), model.add_circle((8, 4), 2)):
        entity.transform(matrix)


@pytest.mark.parametrize("release", ["r2007", "r12"])
def test_each_part_goes_back_into_its_plane(daemon, release):
    source = ezdxf.new(units=4)
    for matrix in (Matrix44.translate(0, 0, 30), Matrix44.x_rotate(np.pi / 2) @ Matrix44.translate(0, -9, 0),
                   Matrix44.axis_rotate((1, 2, 3), 2.5) @ Matrix44.translate(90, 5, -7)):
        add_part(source.modelspace(), matrix)
    answer = send(daemon, dxf_text(source)).json()
    assert ([path["closed"] for path in answer["paths"]], answer["warnings"]) == ([True] * 6, [])
    drawn = cKDTree(np.concatenate(list(curves_in_space(source.modelspace()))))
    for path in answer["paths"]:
        plane = {name: np.array(vector) for name, vector in path["plane"].items()}
        points = np.concatenate([piece["points"] for piece in path["pieces"]])
        placed = plane["origin"] + points @ np.array([plane["x_axis"], plane["y_axis"]])
        assert drawn.query(placed)[0].max() <= TOLERANCE + SAMPLING
    result = audited_dxf(send(daemon, dxf_text(source), f"format=dxf&dxf={release}").body)
    assert distance_in_space(curves_in_space(result.modelspace()),
                             curves_in_space(source.modelspace())) <= TOLERANCE + SAMPLING
    assert b"several planes" in send(daemon, dxf_text(source), "format=svg").body


def test_a_json_curve_may_stand_upright(daemon):
    path = send(daemon, {"curve": {"type": "bezier", "points": [[0, 5, 0], [1, 5, 2], [4, 5, 0]]}},
                "units=cm").json()["paths"][0]
    assert path["plane"] == {"origin": [0, 50, 0], "x_axis": [1, 0, 0], "y_axis": [0, 0, 1]}
    assert path["pieces"][-1]["end"]["point"] == [40, 0]


@pytest.mark.parametrize("output", ["", "&dxf=r12"])
def test_the_tolerance_holds_against_the_file_as_drawn(daemon, output):
    source = ezdxf.new(units=4)
    wave = [Vec3(x, 9 * np.sin(x / 7) + x * x / 90) for x in np.linspace(0, 60, 121)]
    for shift in (0, 0.045):
        source.modelspace().add_lwpolyline([(p.x, p.y + shift) for p in wave[:61]])
    source.modelspace().add_lwpolyline([(p.x, p.y - 0.04) for p in wave[60:]])
    answer = send(daemon, dxf_text(source)).json()
    assert len(answer["paths"]) == 1 and answer["max_deviation"] <= TOLERANCE
    result = audited_dxf(send(daemon, dxf_text(source), "format=dxf" + output).body)
    distance = distance_in_space(curves_in_space(result.modelspace()), curves_in_space(source.modelspace()))
    assert distance <= min(TOLERANCE, answer["max_deviation"] + TOLERANCE / 10) + SAMPLING


def test_r12_is_one_polyline_of_tangent_arcs(daemon):
    source = PAGE.format(f'<g id="Größe 1"><path stroke="red" d="{PART}"/></g><text/>')
    body = send(daemon, source, "format=dxf&dxf=r12").body
    document = audited_dxf(body.decode("cp1252").encode())
    (polyline,) = document.modelspace()
    assert not re.search(rb"\de[-+]?\d", body)
    assert (document.dxfversion, polyline.is_closed, polyline.dxf.color) == ("AC1009", True, 1)
    assert send(daemon, body).json()["paths"][0]["layer"] == "Größe_1"

    outlines = [as_complex(points[::20].tolist() + [points[-1]]) for points in curves_in_space([polyline])]
    assert hausdorff(outlines, [z.conj() + 80j for z in path_data_outlines(PART)]) <= TOLERANCE + SAMPLING
    points = as_complex(polyline.points())
    half_turns = 2 * np.arctan([vertex.dxf.bulge for vertex in polyline.vertices])
    chords = np.roll(points, -1) - points
    kinks = np.angle(np.roll(chords * np.exp(-1j * half_turns), -1) / (chords * np.exp(1j * half_turns)))
    joints = [piece["joint"] for piece in send(daemon, source).json()["paths"][0]["pieces"]]
    assert np.count_nonzero(abs(kinks) > 1e-8) == joints.count("corner") < len(points) < 100


def test_r12_keeps_layers_apart_whose_names_it_cannot_hold(daemon):
    names = ["Рез", "Рис", "A long name that ends in the word cut", "A long name that ends in the word etch"]
    source = PAGE.format("".join(f'<g id="{name}"><circle r="{r + 1}"/></g>' for r, name in enumerate(names)))
    layers = {e.dxf.layer for e in audited_dxf(send(daemon, source, "format=dxf&dxf=r12").body).modelspace()}
    assert len(layers) == 4 and all(re.fullmatch(r"[A-Za-z0-9_-]{1,31}", layer) for layer in layers)


def test_the_r2007_frame_has_its_standard_entries_and_no_loose_handle(daemon):
    lines = send(daemon, PART_SVG, "format=dxf").body.decode().splitlines()
    tags = list(zip(map(int, lines[::2]), lines[1::2]))
    style = tags.index((0, "DIMSTYLE"))
    assert tags[style + 1][0] == 105 and (2, "Standard") in tags[style:style + 7]
    seed, *handles = [int(value, 16) for code, value in tags if code in (5, 105)]
    assert len(set(handles)) == len(handles) and max(handles) < seed
    assert {int(value, 16) for code, value in tags if code in (330, 340, 350, 390)} <= {0, *handles}


def test_layers_and_colours_survive_each_format(daemon):
    def traits(body):
        return [(path["layer"], path["colour"]) for path in send(daemon, body).json()["paths"]]

    source = PAGE.format('<g i:groupmode="layer" i:label="Cut &amp; go" stroke="red">'
                         '<circle id="p1" r="9"/></g>'
                         '<g id="Engrave"><circle r="5" stroke="#123456"/><circle r="3" stroke="#000"/></g>')
    wanted = [("Cut & go", "#ff0000"), ("Engrave", "#123456"), ("Engrave", "#000000")]
    assert traits(source) == wanted
    assert traits(send(daemon, source, "format=svg").body) == wanted
    assert traits(send(daemon, source, "format=dxf").body) == wanted


def test_dxf_colours_keep_their_numbers_and_look_as_in_ezdxf(daemon):
    source = ezdxf.new()
    source.layers.add("Cut", color=3)
    # 7 is black on paper, and white on ezdxf's screen. Its darkest shades do not follow the palette's rule.
    numbers = [n for n in range(1, 257) if n != 7 and (n < 100 or n % 10 < 7)]
    for number in numbers:
        source.modelspace().add_line((0, number), (9, number), {"layer": "Cut", "color": number})
    colours = [path["colour"] for path in send(daemon, dxf_text(source), "samples=0").json()["paths"]]
    assert colours == ["#%06x" % ezdxf.colors.DXF_DEFAULT_COLORS[3 if n == 256 else n] for n in numbers]
    result = audited_dxf(send(daemon, dxf_text(source), "format=dxf").body)
    assert result.layers.get("Cut").color == 3
    assert [entity.dxf.color for entity in result.modelspace()] == [256 if n == 3 else n for n in numbers]


@pytest.mark.parametrize("anticlockwise", [True, False])
def test_a_hatchs_edges_lie_where_ezdxf_puts_them(daemon, anticlockwise):
    source, outline = ezdxf.new(units=4), ezdxf.new(units=4).modelspace()
    hatch = source.modelspace().add_hatch(dxfattribs={"elevation": (0, 0, 3), "extrusion": (0, 0, -1)})
    edges = hatch.paths.add_edge_path()
    edges.add_line((0, 0), (20, 0))
    edges.add_arc((20, 4), 4, -90, 90, ccw=anticlockwise)
    edges.add_spline(control_points=[(20, 8), (9, 15), (0, 8)], degree=2, weights=[1, 2, 1],
                     knot_values=[0, 0, 0, 1, 1, 1])
    edges.add_line((0, 8), (0, 0))
    hatch.paths.add_edge_path().add_ellipse((9, 4), (3, 1), 0.5, 30, 250, ccw=anticlockwise)
    hatch.paths.add_polyline_path([(2, 2, 1), (4, 2, 1)])
    for entity in (outline.add_lwpolyline([(0, 8, 0), (0, 0, 0), (20, 0, 1), (20, 8, 0)], "xyb"),
                   outline.add_rational_spline([(20, 8), (9, 15), (0, 8)], [1, 2, 1], degree=2),
                   outline.add_ellipse((9, 4), (3, 1), 0.5, hatch.paths[1].edges[0].start_param,
                                       hatch.paths[1].edges[0].end_param), outline.add_circle((3, 2), 1)):
        entity.transform(Matrix44.y_rotate(np.pi) @ Matrix44.translate(0, 0, -3))
    result = audited_dxf(send(daemon, dxf_text(source), "format=dxf").body)
    distance = distance_in_space(curves_in_space(result.modelspace()), curves_in_space(outline))
    assert distance <= TOLERANCE + SAMPLING


def test_svgz_reads_as_its_svg_and_counts_unpacked(daemon, start_daemon):
    packed = gzip.compress(PART_SVG.encode())
    assert send(daemon, packed).body == send(daemon, PART_SVG).body
    assert "cut short" in send(daemon, packed[:-20], status=400).json()["detail"]
    padded = gzip.compress(PART_SVG.encode() + b" " * 70000)
    assert send(daemon, padded).body == send(daemon, packed).body
    assert "65536" in send(start_daemon("--max-body-bytes", "64K"), padded, status=413).json()["detail"]


def test_a_length_may_have_a_unit_where_the_drawing_has_one(daemon):
    def fit(body, query, status=200):
        return post(daemon, f"/v1/fit?method=fast&{query}", body, status=status).json()

    assert fit(PART_SVG, "tolerance=0.05cm") == fit(PART_SVG, "tolerance=0.5")
    unitless = '<svg><path d="M0 0Q1 1 2 0"/></svg>'
    assert fit(unitless, "tolerance=0.5mm", 422)["pointer"] == "/tolerance"
    assert fit(unitless, "tolerance=0.5mm&units=in")["paths"][0]["pieces"][-1]["end"]["point"] == [50.8, 0]


def test_a_forgotten_tolerance_warns_with_the_deviation(daemon):
    answer = post(daemon, "/v1/fit?method=fast", PART_SVG).json()
    (warning,) = answer["warnings"]
    assert f"{answer['max_deviation']:.3g} mm" in warning and "--tolerance" in warning
    assert warning.encode() in post(daemon, "/v1/fit?method=fast&format=dxf", PART_SVG).body
    assert post(daemon, "/v1/fit?method=fast&pieces=5", PART_SVG).json()["warnings"] == []
