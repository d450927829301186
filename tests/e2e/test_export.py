"""Files in and out, read back by outside code."""
import csv
import io
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

import ezdxf
import numpy as np
import pytest

from support.outlines import (SVG, as_complex, audited_dxf, distances, dxf_outlines, dxf_text, hausdorff,
                              path_data_outlines, svg_outlines)
from support.spec import post

# No symmetry, so that a mirror image shows. It has a line, arcs of both hands and a free curve.
PART = "M10 10 L70 10 A25 25 0 0 1 80 50 A30 30 0 0 0 50 60 C20 90 40 20 10 40 Z"
PARAMS = ["k", "s0", "ell", "scale", "phi", "x0", "y0"]
TOLERANCE = 0.02
SAMPLING = 5e-4  # what the chords of the outlines add


def svg_of(*elements):
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="8cm" viewBox="0 0 100 80">'
            f'{"".join(elements)}</svg>')


PART_SVG = svg_of(f'<path id="part" d="{PART}"/>')
PART_DOWN = path_data_outlines(PART)
PART_UP = [outline.conj() + 80j for outline in PART_DOWN]


def export(daemon, body, query):
    return post(daemon, f"/v1/fit?tolerance={TOLERANCE}&method=fast&{query}", body).body


def rows_of(body):
    return list(csv.DictReader(io.StringIO(body.decode(), newline="")))


def test_svg_keeps_its_page_and_its_tolerance(daemon):
    body = export(daemon, PART_SVG, "format=svg")
    root = ElementTree.fromstring(body)
    assert [root.get(name) for name in ("width", "height", "viewBox")] == ["100mm", "80mm", "0 0 100 80"]
    assert hausdorff(svg_outlines(body), PART_DOWN) <= TOLERANCE + SAMPLING


def test_dxf_has_lines_arcs_and_splines_the_right_way_up(daemon):
    document = audited_dxf(export(daemon, PART_SVG, "format=dxf"))
    assert document.units == ezdxf.units.MM
    assert {entity.dxftype() for entity in document.modelspace()} == {"LINE", "ARC", "SPLINE"}
    assert hausdorff(dxf_outlines(document), PART_UP) <= TOLERANCE + SAMPLING


def test_a_round_trip_keeps_size_and_handedness(daemon):
    body = export(daemon, export(daemon, PART_SVG, "format=dxf"), "format=svg")
    root = ElementTree.fromstring(body)
    assert root.get("width") == root.get("viewBox").split()[2] + "mm"
    assert hausdorff([outline + 80j for outline in svg_outlines(body)], PART_DOWN) <= 2 * TOLERANCE + SAMPLING


def test_dxf_keeps_its_layers_and_a_filter_picks_them(daemon):
    source = ezdxf.new("R2010")
    source.units = ezdxf.units.IN
    source.modelspace().add_circle((1, 2), 1, dxfattribs={"layer": "Bøjning"})
    source.modelspace().add_arc((5, 0), 2, 350, 200, dxfattribs={"layer": "CUT"})
    source.modelspace().add_line((0, 9), (1, 9), dxfattribs={"layer": "NOTES"})
    document = audited_dxf(export(daemon, dxf_text(source), "format=dxf&layer=CUT&layer=B%C3%B8jning"))
    entities = {entity.dxf.layer: entity for entity in document.modelspace()}
    types = {name: entity.dxftype() for name, entity in entities.items()}
    assert types == {"Bøjning": "CIRCLE", "CUT": "ARC"}
    assert all(name in document.layers for name in entities)
    wanted = [25.4 * outline for outline in dxf_outlines(source)[:2]]
    assert hausdorff(dxf_outlines(document), wanted) <= TOLERANCE


def test_csv_points_lie_on_the_upright_part(daemon):
    rows = rows_of(export(daemon, PART_SVG, "format=csv&csv=points&samples=9"))
    points = as_complex([(float(row["x"]), float(row["y"])) for row in rows])
    assert len(rows) % 9 == 0 and distances(points, PART_UP).max() <= TOLERANCE + SAMPLING


def test_csv_pieces_define_the_upright_part(daemon):
    rows = rows_of(export(daemon, PART_SVG, "format=csv&blade.stiffness=3"))
    assert any(row["k"] for row in rows) and all(None not in row.values() for row in rows)
    for row in rows:
        def numbers(*names):
            return [float(row[name]) for name in names]
        start = {name: float(row[f"start_{name}"]) for name in ("angle", "curvature")}
        start["point"] = numbers("start_x", "start_y")
        requests = [{"start": start, "length": float(row["length"]), "force": numbers("force_1", "force_2")}]
        if row["k"]:
            requests.append({"params": dict(zip(PARAMS, numbers(*PARAMS)))})
        for request in requests:
            piece = post(daemon, "/v1/evaluate?blade.stiffness=3&samples=9", request).json()
            assert distances(as_complex(piece["points"]), PART_UP).max() <= TOLERANCE + SAMPLING
            clamp = piece["blade"]["clamps"][1]
            cells = numbers("clamp2_x", "clamp2_y", "clamp2_force_x", "clamp2_force_y", "clamp2_moment")
            assert [*clamp["point"], *clamp["force"], clamp["moment"]] == pytest.approx(cells, abs=1e-5)


def test_the_overlay_has_the_input_and_each_joint(daemon):
    request = {"curve": {"type": "svg_path", "d": PART}}
    root = ElementTree.fromstring(export(daemon, request, "format=svg&overlay=true"))
    line = np.reshape([float(word) for word in root.find(f".//{SVG}polyline").get("points").split()], (-1, 2))
    assert distances(as_complex(line), PART_DOWN).max() < SAMPLING
    assert len(root.findall(f".//{SVG}circle")) == len(rows_of(export(daemon, request, "format=csv")))


NAMES = ['=HYPERLINK("x")', "<b>&é\n0", "a;@b", "A", "a", "a"]


def test_names_stay_text(daemon):
    source = svg_of(*(f'<path id={quoteattr(name)} d="M0 {y}H9"/>' for y, name in enumerate(NAMES)))
    paths = list(ElementTree.fromstring(export(daemon, source, "format=svg")).iter(SVG + "path"))
    assert [path.get("id") for path in paths] == NAMES[:-1] + [None] and paths[-1].get("data-name") == "a"
    layers = [entity.dxf.layer for entity in audited_dxf(export(daemon, source, "format=dxf")).modelspace()]
    assert layers == ["_HYPERLINK(_x_)", "_b_&é_0", "a_@b", "A", "a", "a"]
    cells = [row["name"] for row in rows_of(export(daemon, source, "format=csv"))]
    assert cells == ["'" + NAMES[0], NAMES[1], "a;'@b", *NAMES[3:]]


def test_accept_picks_the_format_unless_the_query_does(daemon):
    accept = {"Accept": "image/vnd.dxf"}
    source = svg_of('<path d="M0 0H9"/><text>left out</text>')
    reply = post(daemon, "/v1/fit", source, accept)
    assert (reply.headers["Content-Type"], reply.headers["X-Elastica-Warnings"]) == ("image/vnd.dxf", "1")
    assert len(audited_dxf(reply.body).modelspace()) == 1
    assert len(post(daemon, "/v1/fit?format=json", source, accept).json()["warnings"]) == 1
