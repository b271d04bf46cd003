"""One Playwright and one Chromium for a row of tests, since each takes seconds to start."""

import os
from functools import cache

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.page import chromium


@cache
def _playwright():
    expect.set_options(timeout=15_000)
    return sync_playwright().start()


def playwright_for(browser_name, path):
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{browser_name} is not on PATH.")
    return _playwright()


@cache
def shared_chromium():
    launch = playwright_for("Chromium", chromium.PATH).chromium.launch
    return launch(executable_path=chromium.PATH, args=chromium.FLAGS)


def close():
    if _playwright.cache_info().currsize:
        _playwright().stop()
    _playwright.cache_clear()
    shared_chromium.cache_clear()
