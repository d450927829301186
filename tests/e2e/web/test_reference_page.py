"""/docs and /openapi.json."""
import json
import os
import subprocess

import yaml
from selenium.webdriver.common.keys import Keys

from support.daemon import wait_until
from support.spec import SCHEMAS, SPEC, SPEC_FILE, checked


def open_at(browser, daemon, operation):
    browser.open(f"{daemon.url}/docs#{operation}")
    browser.settle()


def answered(browser, operation, status):
    wait_until(lambda: f"answers {status}" in browser.text(f"#{operation} .status"), f"{operation}'s answer")
    return browser.text(f"#{operation} .answer")


def test_the_json_is_the_spec(daemon):
    served = checked(daemon.get("/openapi.json"), "/openapi.json", "get").json()
    assert served == yaml.safe_load(SPEC_FILE.read_bytes())


def test_it_has_every_route_and_field_and_loads_nothing_from_elsewhere(browser, daemon):
    open_at(browser, daemon, "")
    routes = browser.script("return [...document.querySelectorAll('.route')].map((each) => each.textContent)")
    assert sorted(routes) == sorted(f"{method.upper()} {path}" for path, methods in SPEC["paths"].items()
                                    for method in methods if method != "parameters")
    fields = browser.script("""return Object.fromEntries([...document.querySelectorAll('.schema')].map(
        (schema) => [schema.id, [...schema.querySelectorAll(':scope > dl > dt > .name')]
            .map((name) => name.textContent).sort()]))""")
    assert fields == {name: sorted(schema.get("properties", [])) for name, schema in SCHEMAS.items()}
    for operation, field in [("fit", "curve"), ("cut", "stock"), ("spline", "points"), ("batch", "items")]:
        assert field in browser.text(f"#{operation} > div > .fields")
    assert browser.script("return [...document.querySelectorAll('a[href^=\"#\"]')].map((link) => link.hash)"
                          ".filter((hash) => !document.querySelector(hash))") == []
    loaded = browser.script("return performance.getEntriesByType('resource').map((each) => each.name)")
    assert loaded and all(url.startswith(daemon.url) for url in loaded)
    reply = checked(daemon.get("/docs"), "/docs", "get")
    assert "default-src 'none'" in reply.headers["Content-Security-Policy"]


def test_an_example_shows_what_its_command_gives(browser, daemon):
    open_at(browser, daemon, "solve")
    shown = answered(browser, "solve", 200)
    output = subprocess.check_output(["sh", "-c", browser.text("#solve .command")],
                                     env=os.environ | {"no_proxy": "*"})
    assert f'"bending_energy": {json.loads(output)["pieces"][0]["bending_energy"]}' in shown


def test_a_job_waits_to_be_sent_and_asks_for_the_token(browser, start_daemon, tmp_path):
    token = "an-example-token-for-this-test"
    (tmp_path / "token").write_text(token)
    guarded = start_daemon("--token-file", tmp_path / "token")
    open_at(browser, guarded, "submitJob")
    assert browser.text("#submitJob .status") == ""
    browser.find("#submitJob button").click()
    wait_until(lambda: browser.find("#token").is_displayed(), "the dialog")
    browser.find("#token").send_keys(token, Keys.ENTER)
    job = json.loads(answered(browser, "submitJob", 202))["id"]
    browser.find("#getJob button").click()
    assert json.loads(answered(browser, "getJob", 200))["id"] == job
    assert token not in browser.text("main")


def test_it_fits_a_phone(browser, daemon):
    browser.emulate(390, 844, touch=True)
    open_at(browser, daemon, "health")
    answered(browser, "health", 200)
    assert browser.script("return document.documentElement.scrollWidth") == 390
