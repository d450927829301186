"""Shaping a curve and moving the view, by mouse, keyboard and touch."""
import math

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from support.daemon import wait_until

LAST_NODE = ".handle:last-child"

# Holds each answer back until the test lets it through.
HOLD_ANSWERS = """
    const realFetch = fetch;
    Object.assign(window, {held: [], sent: 0});
    window.fetch = (...call) =>
        (sent++, new Promise((go) => held.push(go)).then(() => realFetch(...call)));"""


def width(page):
    left, _, right, _ = page.box(".piece")
    return right - left


def test_it_opens_fitted_and_loads_nothing_from_elsewhere(page, daemon):
    rows, tolerance = page.rows(), float(page.find("[name=tolerance]").get_attribute("value"))
    assert len(rows) > 1 and all(0 < float(row["Deviation"]) <= tolerance for row in rows)
    assert page.find(".piece.even").value_of_css_property("stroke") != \
        page.find(".piece.odd").value_of_css_property("stroke")
    assert page.box("#plot .area")[1] >= page.find("#plot .tolerance").rect["y"] - 1
    loaded = page.script("return performance.getEntriesByType('resource').map((each) => each.name)")
    assert loaded and all(url.startswith(daemon.url) for url in loaded)
    assert "default-src 'none'" in daemon.get("/").headers["Content-Security-Policy"]


def test_every_example_fits(page):
    for number in range(len(page.all("#example :enabled"))):
        Select(page.find("#example")).select_by_index(number)
        assert page.rows() and page.text("#problem") == ""


def test_the_fit_follows_a_dragged_node_and_undo_and_redo_follow(page):
    before, (x, y) = page.rows(), page.centre(LAST_NODE)
    page.drag([(x + step * 10, y) for step in range(5)])
    assert page.rows() != before
    assert page.box(".piece")[2] == pytest.approx(x + 40, abs=2)
    page.find("#undo").click()
    assert page.rows() == before
    ActionChains(page.driver).key_down(Keys.CONTROL).key_down(Keys.SHIFT).send_keys("z").key_up(Keys.SHIFT) \
        .key_up(Keys.CONTROL).perform()
    page.settle()
    assert page.box(".piece")[2] == pytest.approx(x + 40, abs=2) and not page.find("#redo").is_enabled()


def test_one_request_is_in_flight_and_the_latest_wins(page):
    page.script(HOLD_ANSWERS)
    x, y = page.centre(LAST_NODE)
    page.drag([(x + step * 5, y) for step in range(9)])
    assert page.script("return sent") == 1
    for _ in range(2):
        wait_until(lambda: page.script("return held.length"))
        page.script("held.pop()()")
    page.settle()
    assert page.script("return sent") == 2
    assert page.box(".piece")[2] == pytest.approx(x + 40, abs=2)


def test_the_keyboard_moves_removes_and_adds_nodes(page):
    x, count = page.centre(LAST_NODE)[0], len(page.all(".handle"))
    page.find("#canvas").send_keys(Keys.TAB * count)
    ActionChains(page.driver).key_down(Keys.SHIFT).send_keys(Keys.RIGHT * 2).key_up(Keys.SHIFT).perform()
    page.settle()
    assert page.box(".piece")[2] == pytest.approx(x + 40, abs=2)
    ActionChains(page.driver).send_keys(Keys.DELETE).perform()
    page.settle()
    assert len(page.all(".handle")) == count - 3 and page.box(".piece")[2] < x
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    page.settle()
    assert len(page.all(".handle")) == count


def test_a_double_click_adds_a_node_and_keeps_the_shape(page):
    count, before = len(page.all(".handle")), page.box("#fit .input")
    page.click(page.point_on("#fit .input", 0.22), count=2)
    page.settle()
    assert len(page.all(".handle")) == count + 3 and page.box("#fit .input") == pytest.approx(before, abs=0.1)


def test_a_shaky_freehand_loop_closes_with_no_corners_and_gets_a_few_handles(page):
    page.find("[value=draw]").click()
    turns = [step * math.pi / 30 for step in range(61)]
    page.drag([(round(800 + 250 * math.cos(t) + math.sin(37 * t)), round(330 + 140 * math.sin(t)))
               for t in turns])
    assert {row["Joint"] for row in page.rows()} == {"G1"}
    assert page.box(".piece") == pytest.approx([550, 190, 1050, 470], abs=4)
    assert 6 <= len(page.all(".handle")) <= 24
    x, y = page.centre(".arms + .handle")
    page.drag([(x, y), (x + 20, y), (x + 40, y)])
    page.settle()
    assert page.box(".piece")[2] == pytest.approx(x + 40, abs=4)


def test_the_mouse_pans_and_zooms_about_the_pointer(page):
    (x, y), before = page.centre(LAST_NODE), width(page)
    page.drag([(900, 150), (870, 160)])
    page.mouse("mouseWheel", (x - 30, y + 10), deltaX=0, deltaY=-200)
    wait_until(lambda: width(page) > 1.2 * before)
    assert page.centre(LAST_NODE) == pytest.approx((x - 30, y + 10), abs=1.5)
    page.find("#zoom-all").click()
    page.settle()
    assert page.centre(LAST_NODE) == pytest.approx((x, y), abs=0.1)


def test_a_tablet_drags_and_pinches(browser, daemon):
    browser.emulate(820, 1180, touch=True)
    browser.open(daemon.url)
    browser.settle()
    assert browser.script("return document.documentElement.scrollWidth") == 820
    x, y = browser.centre(LAST_NODE)
    browser.touch([(x, y)], [(x + 20, y)], [(x + 40, y)])
    wait_until(lambda: browser.box(".piece")[2] == pytest.approx(x + 40, abs=2))
    before = width(browser)
    browser.touch([(450, 150), (550, 150)], [(425, 150), (575, 150)], [(400, 150), (600, 150)])
    wait_until(lambda: width(browser) == pytest.approx(2 * before, rel=0.02))


def test_a_phone_has_a_header_of_one_line_and_the_drawing_a_few_tabs_away(browser, daemon):
    browser.emulate(360, 740, touch=True)
    browser.open(daemon.url)
    browser.settle()
    assert browser.script("return document.documentElement.scrollWidth") == 360
    assert browser.box("header")[3] < 60 and browser.box("#tools")[2] < 360
    ActionChains(browser.driver).send_keys(Keys.TAB, Keys.ENTER).perform()
    assert browser.script("return document.activeElement.id") == "canvas"
    browser.find("#example").send_keys(Keys.TAB * 3)
    assert browser.script("return document.activeElement.id") == "canvas"
    browser.find("#more").click()
    assert browser.download("svg")[1].count(b"<svg") == 1 and not browser.find("#menu").is_displayed()


def test_dark_follows_the_system_until_it_is_switched(page):
    def brightness():
        return page.script("return +getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]")

    assert brightness() > 200
    page.emulate(1440, 900, "dark")
    assert brightness() < 60
    page.find("#theme").click()
    page.driver.refresh()
    assert brightness() > 200
    page.script("localStorage.clear()")
