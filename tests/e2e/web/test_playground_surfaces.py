"""A surface and its sweep in the playground."""
import json

from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from support.daemon import ROOT

PANEL = ROOT / "api/examples/inputs/panel.json"


def picture(page):
    page.settle()
    return page.script("return document.querySelector('#picture').toDataURL()")


def blade(page):
    return page.find("#turntable .piece.even").get_attribute("d")


def test_a_dropped_surface_shows_and_downloads_the_services_sweep(page, daemon):
    page.find("[value=g2]").click()
    page.drop(PANEL)
    strips = daemon.post("/v1/surface", PANEL.read_bytes()).json()["strips"]
    assert [(row["Strip"], row["Section"]) for row in page.rows()] == [
        (str(k + 1), str(i + 1)) for k, strip in enumerate(strips) for i in range(len(strip["sections"]))]
    assert f"Strips{len(strips)}" in page.text("#summary")
    assert not page.find("[data-format=dxf]").is_displayed()
    mesh = daemon.post("/v1/surface?format=obj", PANEL.read_bytes()).body
    assert page.download("obj") == ("panel-elastica.obj", mesh)

    Select(page.find("#example")).select_by_visible_text("Loop")
    assert "Piece" in page.rows()[0] and page.find("#canvas").is_displayed()


def test_it_turns_by_mouse_and_keys_and_the_slider_moves_the_blade(page):
    Select(page.find("#example")).select_by_visible_text("Twisted column")
    first = picture(page)
    page.drag([(500, 300), (540, 300)])
    turned = picture(page)
    page.find("#turntable").send_keys(Keys.LEFT)
    assert len({first, turned, picture(page)}) == 3

    halfway = blade(page)
    page.find("#motion").send_keys(Keys.END)
    assert blade(page) not in ("", halfway)


def test_a_fold_is_marked_on_the_design(page, tmp_path):
    rows = [[[x, y, z] for y in (0, 1)] for x, z in ((0, 0), (2, 1), (1, 2), (3, 3))]
    request = {"surface": {"type": "nurbs", "degree": 1, "points": rows}, "direction": [1, 0, 0]}
    (tmp_path / "fold.json").write_text(json.dumps(request))
    page.drop(tmp_path / "fold.json")
    page.settle()
    assert "folds back" in page.text("#problem") and page.find("#turntable .fault").get_attribute("d")
