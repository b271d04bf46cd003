"""Reporting kWh on the board, and the panel of plan against actual."""

from playwright.sync_api import expect

from tests.service.page.planner import changes, report
from tests.support.builders import job, shop, step

PROBLEM = shop(job("<b>J", due=3), job("K", step("B"), due=3), start="2027-03-01T06:00+01:00")


def test_reported_work_is_told_from_assumed_and_compared_with_a_meter(planner, server):
    first, page = server.solve(PROBLEM, algorithm="fcfs"), planner.page
    planner.open_run(first)
    fields = {"Order": "<b>J", "Began": "06:00", "Ends": "09:00", "Metered kWh": "33"}
    report(planner, "Progress on an operation", fields, now="10:00")
    expect(changes(planner)).to_contain_text(["and has used 33 kWh"])
    expect(page.get_by_text("Assumed, not reported")).to_be_visible()

    told = [{"job": "<b>J", "operation": "1", "start": 0, "end": 3, "kwh": 33}]
    planner.open_run(server.reschedule(first, now=4, progress=told, settings={"generations": 0}))
    page.get_by_role("tab", name="Plan and actual").click()
    assert [row[:2] + row[-3:] for row in planner.rows("Work so far")] == [
        ["K, 1", "Assumed", "\u2013", "\u2013", "\u2013"],
        ["<b>J, 1", "Start and end", "+50%", "33", "+65%"],
    ]
    planner.expected_refusals.add("422")
    planner.upload("log.csv", "hours,B\n0,6\n1,6\n", "Meter file")
    expect(page.get_by_text("has no unit; set “Unit”")).to_be_visible()
    page.locator(".file-form").get_by_label("Unit").select_option("kw")
    assert [row[:1] + row[2:] for row in planner.rows("Meters by day")] == [["B", "10", "12", "+20%"]]
    planner.upload("other.csv", "hours,A\n0,11\n1,11\n", "Meter file")
    meters = page.get_by_role("table", name="Meters by day").get_by_role("rowheader")
    expect(meters).to_have_text(["B", "A"])
    planner.button("Remove log.csv").click()
    expect(meters).to_have_text(["A"])
    assert planner.download("Download the comparison").suggested_filename == "plan-and-actual.xlsx"
