"""Options, files, downloads, errors and tokens in the playground."""
import json
import os
import shutil
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from support.daemon import ROOT, wait_until

INPUTS = ROOT / "api/examples/inputs"


def run_in_shell(command, folder, **variables):
    environment = os.environ | {"no_proxy": "*"} | variables
    return subprocess.check_output(["sh", "-c", command], cwd=folder, env=environment)


def test_each_control_reaches_the_service(page):
    for value in ("pieces", "tangents", "g2", "fast"):
        page.find(f"[value={value}]").click()
    page.find("[name='limits.stable']").click()
    for name, text in [("pieces", "5"), ("limits.max_length", "400,5"), ("blade.length", "410"),
                       ("radius", "20")]:
        page.type(f"[name='{name}']", text)
    rows = page.rows()
    assert [row["Joint"] for row in rows] == ["G2"] * 4 + ["–"]
    request = page.request()
    del request["curve"]
    assert request == {"pieces": 5, "ends": "tangents", "continuity": "g2", "method": "fast",
                       "limits": {"max_length": 400.5, "stable": True, "max_curvature": 0.05},
                       "blade": {"length": 410}}


def test_layers_switch_on_and_off(page):
    for layer in ("guess", "comb", "joints"):
        shown = []
        for _ in range(2):
            page.find(f"#layers [name={layer}]").click()
            page.settle()
            shown.append(any(path.get_attribute("d") for path in page.all(f"#fit .{layer}")))
        assert sorted(shown) == [False, True], layer


def test_an_unstable_piece_is_marked(page, daemon, tmp_path):
    """Two whole periods of an elastica have four inflections, and no clamp holds more than three."""
    params = {"k": 0.5, "s0": 0, "ell": 13.5, "scale": 10, "phi": 0, "x0": 0, "y0": 0}
    wave = daemon.post("/v1/evaluate", {"params": params, "samples": 200}).json()
    (tmp_path / "wave.csv").write_text("".join(f"{x},{y}\n" for x, y in wave["points"]))
    assert not page.find(".unstable.even").get_attribute("d")
    page.find("[value=pieces]").click()
    page.drop(tmp_path / "wave.csv")
    assert [row["Stable"] for row in page.rows()] == ["no"]
    assert page.find(".unstable.even").get_attribute("d") and "Unstable1" in page.text("#summary")


@pytest.mark.parametrize("name, tolerance",
                         [("paddle.svg", "0.5"), ("rib.dxf", "0.5"), ("naca2412.dat", "0.001")])
def test_a_dropped_file_is_fitted_at_a_tolerance_that_suits_its_size(page, daemon, name, tolerance):
    page.drop(INPUTS / name)
    answer = daemon.post(f"/v1/fit?tolerance={tolerance}", (INPUTS / name).read_bytes()).json()
    assert len(page.rows()) == sum(len(path["pieces"]) for path in answer["paths"])
    assert page.find("[name=tolerance]").get_attribute("value") == tolerance
    assert page.centre("#fit .input") == pytest.approx(page.centre("#canvas"), abs=2)


@pytest.mark.parametrize("name, text", [
    ("roof.svg", '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 50L50 0L100 50"/></svg>'),
    ("roof.json", '{"curve": {"type": "polyline", "points": [[0,0], [50,50], [100,0]]}, "tolerance": 1}')])
def test_a_roof_points_up_whichever_way_y_does(page, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    page.drop(tmp_path / name)
    page.settle()
    assert page.centre("#fit .joints")[1] == pytest.approx(page.box(".piece")[1], abs=2)


@pytest.mark.parametrize("options", [
    {"tolerance": 0.001, "ends": "tangents", "limits": {"stable": True, "max_curvature": 3}, "method": None},
    {"pieces": 2, "norm": "h1", "blade": {"length": 9, "stiffness": 2}}])
def test_a_dropped_request_sets_the_controls(page, daemon, tmp_path, options):
    request = json.loads((INPUTS / "rib.json").read_text()) | options
    (tmp_path / "rib.json").write_text(json.dumps(request), "utf-8-sig")
    page.drop(tmp_path / "rib.json")
    page.settle()
    assert page.download("json")[1] == daemon.post("/v1/fit", request).body
    name = next(iter(options))
    assert page.find(f"[name={name}]").get_attribute("value") == str(options[name])


def test_downloads_are_the_services_bytes(page, daemon):
    drawing = INPUTS / "paddle.svg"
    page.type("[name=tolerance]", "0.25")
    page.find("#file").send_keys(str(drawing))
    wait_until(lambda: any(row.get("Path") == "outline" for row in page.rows()))
    for extension in ("svg", "dxf", "csv", "json"):
        reply = daemon.post(f"/v1/fit?format={extension}&tolerance=0.25", drawing.read_bytes())
        assert page.download(extension) == (f"paddle-elastica.{extension}", reply.body)


@pytest.mark.parametrize("name", [None, "Tom's $HOME; `rib`.dxf"])
def test_the_curl_command_gives_the_same_answer(page, tmp_path, name):
    if name:
        page.drop(shutil.copy(INPUTS / "rib.dxf", tmp_path / name))
        page.settle()
    assert run_in_shell(page.copied("#curl"), tmp_path) == page.download("json")[1]


def test_names_in_a_file_stay_text(page, tmp_path):
    file = tmp_path / "<img src=x>.svg"
    file.write_text('<svg xmlns="http://www.w3.org/2000/svg"><text>label</text>'
                    '<path id="&lt;b&gt;rib&lt;/b&gt;" d="M0 0L9 9"/></svg>')
    page.drop(file)
    assert [row["Path"] for row in page.rows()] == ["<b>rib</b>"]
    assert "text" in page.text("#warnings")
    assert page.all("b, img[src=x]") == []


def test_a_bad_option_shows_the_services_words_and_no_stale_fit(page, daemon):
    page.type("[name=tolerance]", "1,000")
    refusal = daemon.post("/v1/fit", json.loads((INPUTS / "rib.json").read_text()) | {"tolerance": "1,000"})
    assert page.rows() == [] and refusal.json()["detail"] in page.text("#problem")
    assert page.find("[name=tolerance]").get_attribute("aria-invalid") == "true"
    assert not page.find("[data-format=dxf]").is_enabled()
    page.type("[name=tolerance]", "1")
    assert page.rows() and not page.find("#problem").is_displayed()


def test_a_bad_file_shows_its_line(page, tmp_path):
    (tmp_path / "cut.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg">\n<g>\n</svg>')
    page.drop(tmp_path / "cut.svg")
    assert page.rows() == [] and "line 3" in page.text("#problem")


def test_a_best_attempt_is_shown_but_not_offered(page):
    page.find("[value=fast]").click()
    page.type("[name=radius]", "500")
    assert page.rows() and "best attempt" in page.text("#problem")
    assert page.find("[name=radius]").get_attribute("aria-invalid") == "true"
    assert not page.find("[data-format=dxf]").is_enabled()


def test_a_service_that_went_away_is_named(browser, start_daemon):
    leaving = start_daemon()
    browser.open(leaving.url)
    browser.settle()
    leaving.stop()
    browser.find("[value=fast]").click()
    assert browser.rows() == [] and "cannot be reached" in browser.text("#problem")
    start_daemon("--listen", f"127.0.0.1:{leaving.port}")
    browser.find("#problem button").click()
    assert browser.rows()


def test_it_asks_for_a_token_and_keeps_it_out_of_the_clipboard(browser, start_daemon, tmp_path):
    token = "an-example-token-for-this-test"
    (tmp_path / "token").write_text(token + "\n")
    guarded = start_daemon("--token-file", tmp_path / "token")
    browser.open(guarded.url)
    for attempt in ("wrong", token):
        wait_until(lambda: browser.find("#token").is_displayed(), "the dialog")
        browser.find("#token").send_keys(attempt, Keys.ENTER)
    assert browser.rows()
    browser.driver.refresh()
    assert browser.rows()
    command = browser.copied("#curl")
    assert token not in command
    assert run_in_shell(command, tmp_path, ELASTICA_TOKEN=token) == browser.download("json")[1]
