import pytest

from tests.service.page import chromium
from tests.service.page.planner import Planner, playwright_for
from tests.support.waiting import TIMEOUT_S


# Not for the session: while Playwright is open, its event loop is in the way of other tests' asyncio.run.
@pytest.fixture(scope="module")
def browser():
    with playwright_for("Chromium", chromium.PATH) as playwright:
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
