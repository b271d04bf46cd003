"""The shift list on the page, and on paper."""

import re

from playwright.sync_api import expect

from tests.service.page.test_plant import MARKUP, PROBLEM


def test_a_shift_is_picked_and_only_its_lists_are_printed(planner, server):
    page = planner.page
    planner.open_run(server.solve(PROBLEM, algorithm="fcfs"))
    page.get_by_role("tab", name="Shift list").click()
    starts = page.get_by_label("Shifts change at")
    starts.fill("06:00, 07:15")
    expect(page.locator(".shift h3").first).to_have_text("cell Mon 1 Mar 2027, 06:00 to 07:15")
    assert planner.rows("Shift list of cell")[-1] == [
        *("07:00", "07:30", "Run", "B", "10", "7", "10", MARKUP),
        "Carried over into a later shift, with 15 min in this one",
    ]

    planner.expected_refusals.add("ERR_FAILED")
    page.route("**/shift-list*", lambda route: route.abort(), times=1)
    page.get_by_label("List by").select_option("person")
    expect(planner.region("Questions").get_by_role("alert")).to_contain_text("keeps trying")
    page.reload()
    expect(starts).to_have_value("06:00, 07:15")
    expect(page.locator(".shift h3")).to_have_text([re.compile(f"^{MARKUP}"), re.compile("^setter")])
    page.evaluate("window.print = () => {}")
    planner.button("Print").click()
    page.emulate_media(media="print")
    expect(page.locator("main")).to_be_hidden()
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 2
    expect(page.locator(".shift-pages")).to_have_count(0)
