"""The cut view: blocks, one block's sweep, and what the shop downloads."""
import json
import re

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

from support.daemon import wait_until

REQUEST = {"curve": {"type": "bezier", "points": [[0, 0], [500, 260], [900, -220], [1600, 60]]},
           "tolerance": 1, "blade": {"lengths": [700, 1100], "stiffness": 90000},
           "stock": {"keep": [0, -1], "max_size": [900, 800, 500], "depth": 400, "kerf": 1.5}}

# How many pixels of the picture are painted, and how many of those in a block's colour rather than grey.
PAINTED = """const canvas = document.querySelector('#picture');
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const {data} = copy.getImageData(0, 0, canvas.width, canvas.height);
    let all = 0, coloured = 0;
    for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3]) all++;
        if (data[i + 3] === 255 && Math.abs(data[i] - data[i + 2]) > 25) coloured++;
    }
    return [all, coloured];"""


@pytest.fixture
def cutting(page, tmp_path):
    (tmp_path / "mould.json").write_text(json.dumps(REQUEST))
    page.drop(tmp_path / "mould.json")
    page.settle()
    return page


def test_a_request_sets_the_stock_and_shows_the_services_blocks(cutting, daemon):
    reply = daemon.post("/v1/cut", REQUEST)
    blocks = reply.json()["blocks"]
    assert cutting.download("json")[1] == reply.body and len(blocks) > 1
    assert cutting.find("[name='stock.max_size']").get_attribute("value") == "900, 800, 500"
    for row, block in zip(cutting.rows(), blocks, strict=True):
        assert (row["Block"], float(row["Blade"])) == (block["name"], block["blade_length"])
        assert list(map(float, row["Size"].split("×"))) == pytest.approx(block["box"]["size"], rel=1e-3)
        assert block["name"] in cutting.text("#turntable")


def test_a_blocks_sweep_plays_and_leaves_less_foam(cutting):
    cutting.click(cutting.centre("#turntable .label:last-child"))
    name = cutting.rows()[-1]["Block"]
    assert f"block {name}," in cutting.text("#blade h2") and "Force" in cutting.text("#blade table")

    cutting.find("#motion").send_keys(Keys.HOME)
    cutting.settle()
    raw, cut_before = cutting.script(PAINTED)
    entering = cutting.centre("#turntable .grips")
    cutting.find("#play").click()
    wait_until(lambda: cutting.find("#play").get_attribute("aria-pressed") == "false", "the sweep's end")
    cutting.settle()
    left, cut_after = cutting.script(PAINTED)
    assert cut_before == 0 and cut_after > left / 4 and left < raw
    assert cutting.centre("#turntable .grips") != pytest.approx(entering, abs=20)
    assert re.search(r"section (\d+) of \1$", cutting.text("#blade h2"))

    ActionChains(cutting.driver).send_keys(Keys.ESCAPE).perform()
    cutting.settle()
    assert cutting.all("#turntable .grips") == [] and name in cutting.text("#turntable")


@pytest.mark.parametrize("name, text, below", [
    ("arch.svg", '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 90Q300 0 600 90"/></svg>', 1),
    ("arch.csv", "0,0\n150,34\n300,45\n450,34\n600,0\n", -1)])
def test_the_side_to_keep_is_the_one_on_the_screen(page, tmp_path, name, text, below):
    (tmp_path / name).write_text(text)
    page.drop(tmp_path / name)
    page.find("[name=task][value=cut]").click()
    assert page.answer()["blocks"][0]["box"]["z_axis"] == [0, -below, 0]
    page.choose("[name=side]", "above")
    assert page.answer()["blocks"][0]["box"]["z_axis"] == [0, below, 0]


def test_the_shop_downloads_the_services_frames_and_sheet(cutting, daemon):
    cutting.type("[name=feed_rate]", "20")
    for kind, name, query in [("frames", "mould-frames.csv", "format=csv&frames=true&feed_rate=20"),
                              ("html", "mould-elastica.html", "format=html&feed_rate=20"),
                              ("stl", "mould-elastica.stl", "format=stl")]:
        assert cutting.download(kind) == (name, daemon.post(f"/v1/cut?{query}", REQUEST).body)


def test_a_model_opens_as_a_cut_and_takes_a_unit(page, tmp_path):
    corners = "".join(f"v {x} {y} {x / 10}\n" for x, y in [(0, 0), (50, 0), (50, 40), (0, 40)])
    (tmp_path / "ramp.obj").write_text(corners + "f 1 2 3\nf 1 3 4\n")
    page.drop(tmp_path / "ramp.obj")
    page.choose("[name=units]", "cm")
    (row,) = page.rows()
    assert sorted(map(float, row["Size"].split("×")[:2])) == pytest.approx([400, 500])
    assert "Size mm" in page.text("thead")


def test_an_undercut_is_marked(page):
    page.choose("#example", "Loop")
    page.find("[name=task][value=cut]").click()
    assert page.rows() == [] and page.text("#problem")
    assert page.find("#turntable path.fault").get_attribute("d")
    assert not page.find("[data-format=obj]").is_enabled()
