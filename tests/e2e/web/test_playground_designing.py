"""Designing in elasticae: a batten, two clamps, snapping to the fit, and one piece's blade."""
import math
import re

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from support.daemon import wait_until


def handle(name):
    return f".handle[aria-label^='{name};']"


def drag_by(page, name, dx, dy):
    x, y = page.centre(handle(name))
    page.drag([(x, y), (x + dx / 2, y + dy / 2), (x + dx, y + dy)])
    page.settle()
    return x + dx, y + dy


def numbers_in(text):
    return [float(each) for each in re.findall(r"-?[\d.]+", text.replace("−", "-"))]


def blade_table(page):
    lines = page.script("return [...document.querySelectorAll('#blade tr')].slice(1)"
                        ".map((row) => [...row.cells].map((cell) => cell.firstChild.data))")
    return {name: [numbers_in(value) for value in values] for name, *values in lines}


def test_a_batten_follows_its_ducks(page):
    page.find("[value=batten]").click()
    count = len(page.rows())
    moved = drag_by(page, "duck 1", -20, 40)
    assert page.point_on(".piece.even", 0) == pytest.approx(moved, abs=1)

    before = page.request()["points"]
    page.click(page.point_on(".piece.odd", 0.2), count=2)
    assert len(page.rows()) == count + 1
    points = page.request()["points"]
    assert points[:2] + points[3:] == before
    page.find(handle("duck 3")).send_keys(Keys.DELETE)
    assert len(page.rows()) == count and page.request()["points"] == before


def test_a_battens_end_is_clamped_as_it_lies_and_then_turned(page):
    page.find("[value=batten]").click()
    free = page.answer()["ducks"]
    page.find("[name=start_angle]").click()
    page.type("[name='blade.stiffness']", "90000")
    assert page.answer()["ducks"][0]["angle"] == pytest.approx(free[0]["angle"], abs=1e-4)
    x, y = page.centre(handle("duck 1"))
    page.drag([page.centre(handle("lever of the first clamp")), (x - 60, y)])
    ducks = page.answer()["ducks"]
    assert ducks[0]["angle"] == pytest.approx(0, abs=0.02)
    shown = [float(row["Force on first"]) for row in page.rows()]
    assert shown == pytest.approx([math.hypot(*duck["force"]) for duck in ducks[:-1]], rel=0.01)
    assert len(page.all("#chosen path.force")) == len(ducks)


def test_the_bay_where_no_batten_stays_is_marked(page):
    page.find("[value=batten]").click()
    page.settle()
    x, y = page.centre(handle("duck 2"))
    page.drag([page.centre(handle("duck 4")), (x - 100, y - 60)])
    page.settle()
    first, second = map(int, re.search(r"points (\d+) and (\d+)", page.text("#problem")).groups())
    assert second == first + 1 and page.find("#marks path.fault").get_attribute("d")
    assert not page.find("[data-format=dxf]").is_enabled()


def test_clamps_are_dragged_and_turned_and_every_shape_joins_them(page, daemon):
    page.find("[value=clamps]").click()
    page.settle()
    x, y = drag_by(page, "second clamp", -250, -40)
    page.drag([page.centre(handle("lever of the second clamp")), (x + 40, y - 40)])
    request = page.request()
    assert request["end"]["angle"] == pytest.approx(math.pi / 4, abs=0.02)
    shapes = daemon.post("/v1/solve", request).json()["pieces"]
    assert len(page.rows()) == len(shapes) > 1
    assert [float(row["Least radius"]) for row in page.rows()] == pytest.approx(
        [1 / shape["max_curvature"] for shape in shapes], rel=1e-3)
    assert page.point_on(".piece.odd", 1) == pytest.approx((x, y), abs=1)

    page.type("[name=length]", "10")
    assert page.rows() == [] and page.text("#problem") and page.find("#jaws").get_attribute("d")


def test_a_design_that_is_snapped_is_its_fit(page):
    page.type("[name=tolerance]", "8")
    fit, drawn = page.answer(), page.request()["curve"]
    assert fit["max_deviation"] > 2
    page.find("#snap").click()
    wait_until(page.find("#undo").is_enabled)
    page.find("[value=pieces]").click()
    page.type("[name=pieces]", str(len(fit["paths"][0]["pieces"])))
    assert page.answer()["max_deviation"] < 0.8
    page.find("#undo").click()
    assert page.request()["curve"] == drawn


def test_a_selected_piece_shows_its_blade_alone_with_poses_and_loads(page):
    page.click(page.point_on(".piece.odd", 0.3))
    assert page.text("#blade h2") == "Blade of piece 2" and "Force" not in blade_table(page)
    page.find("#steel").click()
    page.type("[name='blade.length']", "450")
    blade = page.answer()["paths"][0]["pieces"][1]["blade"]
    table = blade_table(page)
    for end, clamp in enumerate(blade["clamps"]):
        assert table["Point"][end] == pytest.approx(clamp["point"], abs=0.01)
        assert table["Angle"][end] == pytest.approx([math.degrees(math.remainder(clamp["angle"], math.tau))],
                                                    abs=0.01)
        assert table["Force"][end] == pytest.approx(clamp["force"], abs=0.01 * math.hypot(*clamp["force"]))
        assert table["Moment"][end] == pytest.approx([clamp["moment"]], rel=0.01)

    pixels = page.script("return [...document.querySelectorAll('#chosen :is(.blade, .cutting)')]"
                         ".map((path) => path.getTotalLength())")
    share = (blade["cut"][1] - blade["cut"][0]) / 450
    assert len(pixels) == 2 and pixels[1] / pixels[0] == pytest.approx(share, rel=1e-3)
    page.find("#pieces").send_keys(Keys.DOWN)
    assert page.text("#blade h2") == "Blade of piece 3"
    ActionChains(page.driver).send_keys(Keys.ESCAPE).perform()
    page.settle()
    assert not page.find("#blade").is_displayed() and page.all("#chosen *") == []


def test_the_clamps_take_up_the_selected_blade(page):
    page.type("[name='blade.length']", "450")
    blade = page.answer()["paths"][0]["pieces"][0]["blade"]
    page.find("[value=clamps]").click()
    radii = [float(row["Least radius"]) for row in page.rows()]
    assert pytest.approx(1 / blade["max_curvature"], rel=1e-3) in radii


def test_the_table_leads_with_what_a_maker_needs(page):
    piece = page.answer()["paths"][0]["pieces"][0]
    row = page.rows()[0]
    assert list(row)[:4] == ["Piece", "Length", "Least radius", "Deviation"] and "k" not in row
    assert float(row["Least radius"]) == pytest.approx(1 / piece["max_curvature"], rel=1e-3)
    assert "Length mm" in page.text("thead") and page.text("[name=radius] + span") == "mm"
    page.find("#detailed").click()
    row = page.rows()[0]
    assert float(row["k"]) == pytest.approx(piece["params"]["k"], rel=1e-3) and "R4" in row
