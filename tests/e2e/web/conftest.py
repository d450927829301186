"""Debian's Chromium, headless, with no way out of loopback."""
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from support.page import Page

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--disable-dev-shm-usage", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def is_fault(entry):
    """A refused request is logged as an error too, but some tests cause one."""
    return entry["level"] in ("WARNING", "SEVERE") and entry["source"] != "network"


@pytest.fixture(scope="session")
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def browser(chromium, daemon, tmp_path):
    """Fails the test on any script error or breach of the page's security policy."""
    page = Page(chromium, tmp_path)
    page.forget(daemon.url)
    yield page
    assert [entry for entry in chromium.get_log("browser") if is_fault(entry)] == []


@pytest.fixture
def page(browser, daemon):
    """The playground, with its first example fitted."""
    browser.open(daemon.url)
    browser.settle()
    return browser
