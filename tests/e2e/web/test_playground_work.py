"""Work that outlives the page: after a reload, in a link and in a file."""
import base64
import json
import random
import zlib
from pathlib import Path

import pytest

from support.daemon import ROOT, wait_until

INPUTS = ROOT / "api/examples/inputs"
SAVED = Path(__file__).with_name("saved_work")


def edit_a_curve(page):
    x, y = page.centre(".handle:last-child")
    page.drag([(x, y), (x + 30, y - 30)])
    page.find("[value=g2]").click()
    page.type("[name=radius]", "25,5")


def open_a_file(page):
    page.drop(INPUTS / "rib.dxf")
    page.settle()
    page.type("[name=tolerance]", "0.2")


@pytest.mark.parametrize("work", [edit_a_curve, open_a_file])
def test_it_survives_a_reload_a_link_and_a_file(page, daemon, tmp_path, work):
    untouched = page.rows()
    work(page)
    rows, answer, name = page.rows(), page.answer(), page.text("#example :checked")
    link = page.copied("#link")
    (tmp_path / "saved.json").write_bytes(page.download("#save")[1])
    assert rows != untouched

    page.driver.refresh()
    assert page.rows() == rows

    page.forget(daemon.url)
    page.open(link)
    wait_until(lambda: page.rows() == rows)
    assert "#" not in page.driver.current_url

    page.forget(daemon.url)
    page.open(daemon.url)
    assert page.rows() == untouched
    page.drop(tmp_path / "saved.json", shown_as=name)
    assert page.answer() == answer


def test_a_link_leaves_the_work_in_hand_one_undo_away(page):
    link, linked = page.copied("#link"), page.rows()
    edit_a_curve(page)
    own = page.rows()
    page.open(link)
    wait_until(lambda: page.rows() == linked)
    page.find("#undo").click()
    assert page.rows() == own


def test_each_tab_keeps_its_own_and_a_new_one_starts_from_the_latest(page, daemon):
    page.choose("#example", "Loop")
    first = page.driver.current_window_handle
    page.driver.switch_to.new_window("tab")
    page.open(daemon.url)
    page.settle()
    assert page.text("#example :checked") == "Loop"
    page.choose("#example", "Hull section")
    page.driver.close()
    page.driver.switch_to.window(first)
    page.driver.refresh()
    page.settle()
    assert page.text("#example :checked") == "Loop"


def test_each_source_of_format_1_opens(page):
    """These files are never changed: they are what users have saved."""
    expected = {
        "spline": {"curve": {"type": "bezier", "points": [[0, 0], [60, 200], [340, 260], [400, 40]]},
                   "tolerance": 0.25, "continuity": "g2", "limits": {"max_curvature": 0.02, "stable": True}},
        "batten": {"points": [[0, 0], [200, 60], [400, 0]], "start_angle": 0.5, "stiffness": 90000},
        "clamps": {"start": {"point": [0, 0], "angle": 0.2}, "length": 600},
        "request": {"norm": "h1", "pieces": 2},
    }
    for kind, fields in expected.items():
        page.drop(SAVED / f"1-{kind}.json", shown_as=kind)
        assert page.rows() and fields.items() <= page.request().items()
    page.drop(SAVED / "1-file.json", shown_as="file.svg")
    assert [(row["Path"], row["Length"]) for row in page.rows()] == [("edge", "50.00")]


def link_to(daemon, text):
    return f"{daemon.url}/#work={base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip('=')}"


def test_a_bad_link_says_why_and_loses_nothing(page, daemon):
    work = json.loads((SAVED / "1-batten.json").read_text())
    rows = page.rows()
    for link, reason in [
        (link_to(daemon, json.dumps(work))[:-20], "cut short"),
        (link_to(daemon, json.dumps(work | {"elastica_playground": 2})), "later release"),
        (link_to(daemon, json.dumps(work | {"source": work["source"] | {"points": [[0, "x"]]}})), "damaged"),
        (link_to(daemon, " " * (17 << 20) + json.dumps(work)), "cut short"),
    ]:
        page.open(link)
        wait_until(lambda: reason in page.text("#problem"), reason)
        assert page.rows() == rows


def test_work_too_large_for_a_link_says_so(page, tmp_path):
    note = random.Random(0).randbytes(120_000).hex()
    (tmp_path / "noted.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg"><!-- {note} -->'
                                        '<path d="M0 0L9 9"/></svg>')
    page.drop(tmp_path / "noted.svg")
    page.settle()
    page.find("#link").click()
    wait_until(lambda: "Save" in page.text("#problem"))
