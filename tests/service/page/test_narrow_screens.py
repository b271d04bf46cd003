"""Every view fits a phone, whatever fonts the phone has."""

import pytest

from tests.support.fuzzing import SCALE
from tests.support.problems import shop

# Wider letters and larger text than any usual font has. The policy forbids a style element, not a sheet.
USE_FONT = """rules => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(rules);
    document.adoptedStyleSheets = [sheet];
}"""
FONTS = {
    "the system's": "",
    "wide": "body, body * { font-family: monospace !important; letter-spacing: 0.15em !important }",
    "large": "html { font-size: 150% }",
}
# What sticks out of the screen, or is cut off, outside the tables that scroll by themselves.
STICKING_OUT = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const scrolls = (e) => e.closest(".scroller > *, svg > *");
    const beyond = (e) => e.getBoundingClientRect().right > innerWidth + 0.5 && !scrolls(e);
    const spills = (e) => e.matches("dialog[open], .figures > div") && e.scrollWidth > e.clientWidth;
    const found = [...document.body.querySelectorAll("*")].filter((e) => beyond(e) || spills(e));
    return [document.documentElement.scrollWidth - innerWidth, ...found.map((e) => e.outerHTML.slice(0, 80))];
}"""


def fits(planner):
    for width in (320, 360)[:SCALE]:
        planner.page.set_viewport_size({"width": width, "height": 700})
        for name, rules in FONTS.items():
            planner.page.evaluate(USE_FONT, rules)
            assert planner.page.evaluate(STICKING_OUT) == [0], f"{name} font at {width} pixels"


def test_the_first_screen_and_the_list_of_runs(planner, server):
    server.solve(shop())
    planner.open()
    planner.page.get_by_role("button", name="machine-shop-week").click()
    planner.button("Find plans").wait_for()
    fits(planner)
    planner.open("runs")
    planner.rows("Runs")
    fits(planner)


@pytest.mark.parametrize("example", ["foundry", "sheet-metal-works", "bracket-shop"][:SCALE])
def test_a_result_and_its_dialog(planner, server, example):
    planner.open_run(server.solve(server.get(f"/v1/examples/{example}")))
    fits(planner)
    planner.button("Report news").click()
    fits(planner)


def test_changes_a_new_order_and_a_comparison(planner, server):
    run = server.solve(shop(start="2027-03-01T06:00", timezone="Europe/Berlin"))
    planner.open_run(run)
    planner.chart.press("ArrowRight")
    planner.chart.press(" ")
    planner.region("Your changes").wait_for()
    planner.chart.press("Escape")
    fits(planner)
    planner.button("New order").click()
    fits(planner)
    planner.open(f"compare/{run['id']}/{server.reschedule(run, now=30)['id']}")
    planner.region("What moved").wait_for()
    fits(planner)


def test_a_run_under_way(planner, server):
    run_id = server.submit(shop(), time_limit_s=3000)
    try:
        server.searching(run_id)
        planner.open(f"runs/{run_id}")
        planner.page.get_by_text("best so far").first.wait_for()
        fits(planner)
    finally:
        server.stop(run_id)
