"""The Gantt chart's time axis, its line for the present, and dragging with a finger."""

import re
from datetime import datetime
from itertools import pairwise

from playwright.sync_api import expect

from tests.service.page.planner import changes
from tests.service.page.test_result import pixel
from tests.service.page.workshop import PROBLEM, at, drag, place
from tests.support.builders import job, shop, step

# For each width and number of days: the texts on the axis, with where they begin and end.
AXIS_TEXTS = """async (cases) => {
    const { Painter } = await import("./page/charts/canvas.js");
    const { drawTimeAxis } = await import("./page/charts/time-axis.js");
    const { Viewport } = await import("./page/charts/viewport.js");
    const { Clock } = await import("./page/text/clock.js");
    const clock = new Clock({ time_unit: "hour", start: "2027-03-01T00:00", timezone: "UTC" });
    return cases.map(([width, days]) => {
        const view = Object.assign(new Viewport(), { to: 24 * days - 1, top: 40, bottom: 99 });
        const [painter, texts] = [new Painter(), []];
        painter.takeTheme();
        painter.text = (_, text, x, y) => texts.push([y, x, x + painter.widthOf(text), text]);
        view.setWidth(width, 0, 0);
        drawTimeAxis(painter, view, clock);
        return texts;
    });
}"""


def touch(planner, *places):
    devtools = planner.page.context.new_cdp_session(planner.page)
    for number, (x, y) in enumerate(places):
        kind = "touchMove" if number else "touchStart"
        devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_present_is_drawn_and_stops_a_drag_by_finger_or_mouse(planner, server):
    page = planner.page
    page.clock.install(time=datetime.fromisoformat("2027-03-01T07:00:01+01:00"))
    either = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 5}]}
    jobs = [job("K", step(), step("B", 4)), job("J", either)]
    planner.open_run(server.solve(PROBLEM | {"jobs": jobs}, algorithm="fcfs"))
    corner = planner.chart.bounding_box()
    x, y = place(planner, 1, 1)
    assert max(pixel(planner, round(x - corner["x"]), round(y - corner["y"]))[:3]) < 128

    # J runs on A from 08:00. A drag straight down is also how a finger scrolls the page.
    down = [place(planner, 3, row / 4) for row in range(5)]
    touch(planner, down[0])
    expect(planner.button("Pin")).to_be_enabled()
    touch(planner, *down, *(place(planner, hour, 1) for hour in (4, 5.5)))
    expect(changes(planner)).to_have_text([f"Pin J, operation 1 on B at {at('10:30')}"])
    planner.button("Undo").click()
    expect(planner.region("Your changes")).to_be_hidden()
    drag(planner, (3, 0), (0.5, 1))
    expect(changes(planner)).to_have_text([f"Pin J, operation 1 on B at {at('07:00')}"])

    cases = [(width, days) for width in (270, 880) for days in (2, 5, 9, 13)]
    for (_, days), texts in zip(cases, page.evaluate(AXIS_TEXTS, cases), strict=True):
        named = {int(found[1]) for *_, text in texts if (found := re.match(r"(?:\D+ )?(\d+)( |$)", text))}
        assert named == set(range(1, days + 1))
        texts.sort()
        assert all(a[0] < b[0] or a[2] < b[1] for a, b in pairwise(texts))


def test_work_can_have_moved_from_a_machine_that_is_gone(planner, server):
    first = server.solve(shop(job("J", step("A"))), algorithm="fcfs")
    problem = shop(job("J", step("B")), machines=[{"id": "B"}])
    body = {"problem": problem, "previous_run_id": first["id"], "settings": {"algorithm": "fcfs"}}
    planner.open_run(server.wait(server.http.post("/v1/runs", json=body).json()["id"]))
    planner.region("What moved").get_by_role("button", name="J").click()
    expect(planner.chart.locator(".tooltip")).to_contain_text("moved from A")
