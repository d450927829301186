"""Files go to the daemon as curl sends them, and the fits are held against an outside reader's geometry."""
import io
import math

import ezdxf
import numpy as np
import pytest

TOLERANCE = 0.01
AS_CURL_SENDS = {"Content-Type": "application/x-www-form-urlencoded"}


def post(daemon, body, query=""):
    return daemon.post(f"/v1/fit?tolerance={TOLERANCE}&method=fast&samples=150{query}", body, AS_CURL_SENDS)


def fit(daemon, body, query=""):
    reply = post(daemon, body, query)
    assert reply.status == 200, reply
    return reply.json()


def lines_of(answer):
    return [np.array([complex(*p) for piece in path["pieces"] for p in piece["points"]])
            for path in answer["paths"]]


def farthest(lines, others):
    """The largest distance from a vertex of `lines` to the polylines `others`."""
    starts = np.concatenate([line[:-1] for line in others])
    steps = np.concatenate([np.diff(line) for line in others])
    offsets = np.concatenate([line[::5] for line in lines])[:, None] - starts
    along = np.clip((offsets * steps.conj()).real / np.maximum(abs(steps) ** 2, 1e-300), 0, 1)
    return abs(offsets - along * steps).min(axis=1).max()


def assert_follows(answer, expected):
    """A fifth more than the tolerance allows for the chords of both sides' samples."""
    fitted = lines_of(answer)
    assert max(farthest(fitted, expected), farthest(expected, fitted)) <= 1.2 * TOLERANCE


def saved(document):
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def as_ezdxf_reads(entities):
    for entity in entities:
        kind = entity.dxftype()
        if kind == "INSERT":
            for copy in entity.multi_insert():
                yield from (list(copy.matrix44().transform_vertices(line))
                            for line in as_ezdxf_reads(copy.block()))
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            yield from as_ezdxf_reads(entity.virtual_entities())
        elif kind == "LINE":
            yield [entity.dxf.start.lerp(entity.dxf.end, i / 10) for i in range(11)]
        elif kind == "SPLINE":
            yield list(entity.construction_tool().approximate(400))
        else:
            yield list(entity.flattening(2e-4))


def assert_matches_ezdxf(daemon, document, scale=1):
    answer = fit(daemon, saved(document))
    assert_follows(answer, [np.array([scale * complex(v.x, v.y) for v in line])
                            for line in as_ezdxf_reads(document.modelspace())])
    return answer


@pytest.mark.parametrize("side", [1, -1])
def test_each_dxf_entity_lies_where_ezdxf_puts_it(daemon, side):
    document = ezdxf.new(units=0)
    model, facing = document.modelspace(), {"extrusion": (0, 0, side)}
    controls = [(0, 0), (1, 3), (3, 4), (5, 1), (7, 3), (8, 0), (4, -2)]
    model.add_arc((3, 1), 2, 300, 170, dxfattribs=facing)
    model.add_circle((-4, 2), 1, dxfattribs=facing)
    model.add_ellipse((2, 9), (3, 1), 0.4, 5, 2, dxfattribs=facing)
    model.add_lwpolyline([(10, 0, 0.5), (14, 0, 0), (14, 3, -2)], "xyb", close=True, dxfattribs=facing)
    model.add_polyline2d([(10, 6, -1), (12, 7, 0), (13, 9, 0)], format="xyb", dxfattribs=facing)
    model.add_rational_spline(controls, [1, 3, 0.5, 1, 2, 1, 2], degree=4)
    model.add_spline().set_closed([(x, y - 9, 0) for x, y in controls])
    answer = assert_matches_ezdxf(daemon, document)
    assert [path["closed"] for path in answer["paths"]] == [False, True, False, True, False, False, True]
    assert (answer["units"], answer["warnings"]) == (None, [])


def test_fit_points_with_tangents_give_ezdxfs_spline(daemon):
    document = ezdxf.new(units=0)
    spline = document.modelspace().add_spline([(0, 0), (1, 3), (5, 4), (6, 1), (9, 2)])
    spline.dxf.start_tangent, spline.dxf.end_tangent = (0, 1, 0), (1, 0, 0)
    assert "fit points" in assert_matches_ezdxf(daemon, document)["warnings"][0]


def test_nested_mirrored_and_arrayed_blocks_in_centimetres(daemon):
    document = ezdxf.new(units=ezdxf.units.CM)
    hook = document.blocks.new("hook", base_point=(0.1, 0.2))
    hook.add_line((0, 0), (0.3, 0))
    hook.add_arc((0.3, 0.1), 0.1, -90, 120)
    row = document.blocks.new("row", base_point=(-0.1, 0))
    mirrored = row.add_blockref("hook", (0.2, 0.1), {"xscale": -1, "yscale": 2, "rotation": 25})
    mirrored.grid((2, 2), (0.7, 0.9))
    placement = {"rotation": 100, "extrusion": (0, 0, -1), "layer": "Cut"}
    document.modelspace().add_blockref("row", (3, 1), placement)
    answer = assert_matches_ezdxf(daemon, document, scale=10)
    assert (answer["units"], [path["name"] for path in answer["paths"]]) == ("mm", ["Cut"] * 4)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_layers_keep_their_names_and_filter(daemon, version):
    document = ezdxf.new(version)
    document.encoding = "cp1251"
    document.modelspace().add_circle((0, 0), 1, dxfattribs={"layer": "Рез Ω"})
    document.modelspace().add_circle((0, 0), 2, dxfattribs={"layer": "Guide"})
    body = saved(document)
    assert [path["name"] for path in fit(daemon, body)["paths"]] == ["Рез Ω", "Guide"]
    assert [path["name"] for path in fit(daemon, body, "&layer=guide")["paths"]] == ["Guide"]
    assert post(daemon, body, "&layer=gide").status == 422


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_binary_dxf_reads_as_its_text(daemon, version):
    document = ezdxf.new(version)
    document.modelspace().add_arc((-3, 1), 2, 300, 170, dxfattribs={"layer": "Größe", "color": 3})
    polyline = document.modelspace().add_polyline2d([(10, 6, -1), (12, 7, 0), (13, 9, 0)], format="xyb")
    polyline.set_xdata("ACAD", [(1000, "note"), (1004, b"\0\n\1"), (1040, 0.5), (1071, -7)])
    data = io.BytesIO()
    document.write(data, fmt="bin")
    assert fit(daemon, data.getvalue()) == fit(daemon, saved(document))
    assert "cut short" in post(daemon, data.getvalue()[:-3]).json()["detail"]


def test_an_svg_comes_back_in_millimetres_with_its_ids(daemon):
    answer = fit(daemon, b"""
        <svg xmlns="http://www.w3.org/2000/svg" width="4cm" height="2cm" viewBox="0 0 80 40">
        <g transform="translate(40 20) rotate(30)"><ellipse id="hole" rx="10" ry="4"/></g>
        <text>Rib 4</text></svg>""")
    t = np.linspace(0, 2 * math.pi, 500)
    assert_follows(answer, [20 + 10j + np.exp(1j * math.pi / 6) * (5 * np.cos(t) + 2j * np.sin(t))])
    assert (answer["units"], answer["paths"][0]["name"], len(answer["warnings"])) == ("mm", "hole", 1)


def test_a_spreadsheets_table_fits_as_the_same_points_in_json(daemon):
    points = [[i / 4, round(math.sin(i / 4), 6)] for i in range(20)]
    sheet = "Spant 3\r\n\r\nx\ty\r\n" + "".join(f"{x}\t{y}\r\n".replace(".", ",") for x, y in points)
    from_json = daemon.post("/v1/fit", {"curve": {"type": "points", "points": points},
                                        "tolerance": TOLERANCE, "method": "fast", "samples": 150})
    assert fit(daemon, sheet.encode("utf-16")) == from_json.json()


def test_an_error_in_a_file_gives_its_line(daemon):
    reply = post(daemon, b"x,y\n0,0\n1,l\n2,0\n3,1\n")
    assert (reply.status, reply.json()["code"], reply.json()["line"]) == (422, "invalid", 3)
