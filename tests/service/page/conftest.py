from pathlib import Path

import pytest

from tests.service.page import browsers
from tests.service.page.planner import Planner
from tests.support.waiting import TIMEOUT_S


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown(nextitem):
    """While Playwright is open, its event loop is in the way of other tests' asyncio.run."""
    if nextitem is None or nextitem.path.parent != Path(__file__).parent:
        browsers.close()


@pytest.fixture(scope="module")
def browser():
    return browsers.shared_chromium()


@pytest.fixture
def planner(browser, server):
    """A browser tab, in a zone far from that of any problem. Nothing may reach its console unannounced."""
    context = browser.new_context(viewport={"width": 1400, "height": 1000}, timezone_id="Pacific/Auckland")
    context.set_default_timeout(1000 * TIMEOUT_S)
    planner = Planner(context.new_page(), server.url)
    yield planner
    context.close()
    assert planner.complaints == []
