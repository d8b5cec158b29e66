import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.lab import CHROMIUM_FLAGS, find_chromium


@pytest.fixture(scope="module")
def browser():
    chromium = find_chromium()
    if not chromium:
        give_up = pytest.fail if os.environ.get("MARKOVQ_REQUIRE_BROWSER") else pytest.skip
        give_up("Chromium is not on PATH: install it, or set MARKOVQ_CHROMIUM to its path")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 1200})
    yield page
    page.close()
