import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.page import chromium
from tests.service.page.planner import Planner
from tests.support.waiting import TIMEOUT_S


# Not for the session: while Playwright is open, its event loop is in the way of other tests' asyncio.run.
@pytest.fixture(scope="module")
def browser():
    if not chromium.PATH:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium.PATH, args=chromium.FLAGS)


@pytest.fixture
def planner(browser, server):
    """A browser tab, in a zone far from that of any problem. Nothing may reach its console unannounced."""
    context = browser.new_context(viewport={"width": 1400, "height": 1000}, timezone_id="Pacific/Auckland")
    context.set_default_timeout(1000 * TIMEOUT_S)
    planner = Planner(context.new_page(), server.url)
    yield planner
    context.close()
    assert planner.complaints == []
