"""Opened drawings: handles, layers, units, marks and large sheets."""
import io
import re

import ezdxf
import numpy
import pytest
from scipy.spatial import KDTree

from support.daemon import ROOT, wait_until

INPUTS = ROOT / "api/examples/inputs"
LAYERED = ('<g id="cut" stroke="#ff0000"><path id="rib" d="M10 80C30 0 70 0 90 80Z"/></g>'
           '<g id="engrave" stroke="#0000ff"><circle id="mark" cx="50" cy="55" r="8"/></g>')


def svg_file(folder, content, width=100, height=100):
    file = folder / "sheet.svg"
    file.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
                    f'viewBox="0 0 {width} {height}" fill="none">{content}</svg>')
    return file


def layered_dxf(folder):
    drawing = ezdxf.new(units=4)
    space = drawing.modelspace()
    space.add_open_spline([(10, 20), (30, 100), (70, 100), (90, 20)], dxfattribs={"layer": "cut", "color": 1})
    space.add_circle((50, 45), 8, dxfattribs={"layer": "engrave ø", "color": 5})
    drawing.saveas(folder / "sheet.dxf")
    return folder / "sheet.dxf"


def points_of(path):
    return numpy.array([point for piece in path["pieces"] for point in piece["points"]])


@pytest.mark.parametrize("make", [lambda folder: svg_file(folder, LAYERED), layered_dxf], ids=["svg", "dxf"])
def test_an_opened_drawing_gets_handles_and_an_edit_keeps_the_rest_of_it(page, daemon, tmp_path, make):
    file = make(tmp_path)
    page.type("[name=tolerance]", "0.1")
    page.drop(file)
    before = page.answer()
    x, y = page.centre(".arms + .handle")
    page.drag([(x, y), (x - 20, y), (x - 40, y)])
    after = page.answer()
    assert page.box(".piece")[0] == pytest.approx(x - 40, abs=2) and after["units"] == "mm"
    assert after["warnings"] == []
    for field in ("name", "layer", "colour", "closed"):
        assert [path[field] for path in after["paths"]] == [path[field] for path in before["paths"]]
    circle = daemon.post("/v1/fit?tolerance=0.1&samples=20000", file.read_bytes()).json()["paths"][1]
    assert KDTree(points_of(circle)).query(points_of(after["paths"][1]))[0].max() < 0.015
    page.find("#undo").click()
    assert page.answer() == before


def test_a_click_gives_another_path_the_handles(page, tmp_path):
    page.drop(svg_file(tmp_path, LAYERED))
    page.settle()
    left, _, right, _ = page.box(".handle")
    page.all("tbody tr")[-1].click()
    page.settle()
    assert page.box(".handle")[2] - page.box(".handle")[0] < (right - left) / 2


def test_layers_are_picked_and_one_always_stays(page, tmp_path):
    page.drop(svg_file(tmp_path, LAYERED))
    assert {row["Path"] for row in page.rows()} == {"rib", "mark"}
    page.find("[name=layer][value=cut]").click()
    assert {row["Path"] for row in page.rows()} == {"mark"}
    assert not page.find("[name=layer][value=engrave]").is_enabled()
    page.driver.refresh()
    assert {row["Path"] for row in page.rows()} == {"mark"}
    page.drop(layered_dxf(tmp_path))
    assert {row["Path"] for row in page.rows()} == {"cut", "engrave ø"}


def test_a_file_with_no_unit_can_be_given_one(page):
    page.drop(INPUTS / "naca2412.dat")
    length = sum(float(row["Length"]) for row in page.rows())
    assert page.text("[name=tolerance] + span") == "units"
    page.choose("[name=units]", "m")
    assert sum(float(row["Length"]) for row in page.rows()) == pytest.approx(1000 * length, rel=0.01)
    assert page.text("[name=tolerance] + span") == "mm"
    assert page.find("[name=tolerance]").get_attribute("value") == "1"


def test_what_is_drawn_in_the_page_downloads_in_millimetres(page):
    for kind in ("dxf", "r12"):
        drawing = ezdxf.read(io.StringIO(page.download(kind)[1].decode()))
        assert drawing.dxfversion == "AC1009" if kind == "r12" else drawing.units == 4
    page.find("[value=batten]").click()
    assert page.answer()["units"] == "mm"


def test_a_healed_gap_and_a_refusal_are_marked_where_they_are(page, tmp_path):
    page.type("[name=tolerance]", "0.5")
    page.drop(svg_file(tmp_path, '<path d="M10 10H90V60H10V10.1"/>'))
    page.settle()
    left, top, right, bottom = page.box("#fit .input")
    assert page.centre("#marks path.healed") == pytest.approx((left, top), abs=2)

    page.type("[name='limits.min_length']", "60")
    page.settle()
    x, y = map(float, re.search(r"near \((.*?), (.*?)\)", page.text("#problem")).groups())
    scale = (right - left) / 80
    place = (left + (x - 10) * scale, top + (y - 10) * scale)
    assert page.centre("#marks path.fault") == pytest.approx(place, abs=2)


def test_a_large_sheet_shows_its_input_before_its_fit_and_is_slid_when_panned(page, tmp_path):
    parts = "".join(f'<path d="M{i % 40 * 60} {i // 40 * 50 + 20}c0 -14 {i % 13} -18 22 -18s22 8 26 20z"/>'
                    for i in range(1000))
    page.find("[value=fast]").click()
    page.settle()
    page.script("""const realFetch = fetch;
        const held = new Promise((go) => { window.release = go; });
        window.fetch = async (url, init) => {
            if (url.searchParams.get('samples') !== '0') await held;
            return realFetch(url, init);
        };""")
    page.drop(svg_file(tmp_path, parts, 2400, 1250))
    outlines = "return document.querySelector('#fit .input').getAttribute('d').split('M').length - 1"
    wait_until(lambda: page.script(outlines) == 1000, "the input")
    assert page.all("tbody tr") == []
    page.script("release()")
    assert len(page.rows()) == 300

    redrawn, shift = page.driver.execute_async_script("""
        const done = arguments[0], canvas = document.querySelector('#canvas');
        const input = document.querySelector('#fit .input'), before = input.getBoundingClientRect().left;
        canvas.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft'}));
        requestAnimationFrame(() =>
            done([!input.isConnected, input.getBoundingClientRect().left - before]));""")
    assert not redrawn and shift == pytest.approx(40, abs=0.5)
    wait_until(lambda: page.script("return document.querySelector('#sheet').style.transform") == "")
