"""What a result shows, on a problem small enough to work out on paper."""

import pytest
from playwright.sync_api import expect

from tests.support.problems import shop

MARKUP = "<b>A</b>&amp;"
IMAGE = '<img src="x" onerror="alert(1)">'


def step(name, machine, duration, **fields):
    return {"id": name, "options": [{"machine": machine, "duration": duration}], **fields}


# The saw cuts 06:00-07:00 and 07:00-08:00. The mill is set up for 30 min and works 07:00-09:00.
PROBLEM = {
    "name": MARKUP,
    "start": "2027-03-01T06:00",
    "timezone": "Europe/Berlin",
    "machines": [
        {"id": IMAGE, "processing_kw": 4},
        {"id": 7, "processing_kw": 20, "setups": [{"to_family": "steel", "duration": 30}]},
    ],
    "jobs": [
        {"id": MARKUP, "operations": [step(10, IMAGE, 60), step(20, 7, 120, family="steel")]},
        {"id": "B", "due": 30, "operations": [step(10, IMAGE, 60)]},
    ],
    "energy": {
        "facility_kw": 2,
        "price": {"steps": [{"start": 0, "value": 0.1}, {"start": 60, "value": 0.5}]},
    },
}


@pytest.fixture
def shown(planner, server):
    planner.open_run(server.solve(PROBLEM, algorithm="fcfs"))
    return planner


def pixel(planner, x, y):
    """The colour that the reader sees at a point of the chart, from its two canvases."""
    script = """async (frame, [x, y]) => {
        await new Promise(requestAnimationFrame);
        const seen = new OffscreenCanvas(1, 1).getContext("2d");
        for (const canvas of frame.querySelectorAll("canvas")) seen.drawImage(canvas, -x, -y);
        return [...seen.getImageData(0, 0, 1, 1).data];
    }"""
    return planner.chart.evaluate(script, [x, y])


def test_figures_and_tables_give_the_plan_in_the_shops_time(shown):
    expect(shown.figure("Finish").first).to_have_text("Mon 1 Mar 09:00")
    # The fair baseline cuts B first, and so has the building on for an hour more.
    expect(shown.figure("Energy")).to_have_text(["54 kWh", "▼ 3.6% less energy", "against 56 kWh"])
    expect(shown.figure("Cost").first).to_have_text("24.6")
    assert [row[:3] for row in shown.rows("Energy by use")] == [
        ["Processing", "", "48"],
        ["Building", "", "6"],
    ]
    late = shown.region("Why jobs are late")
    expect(late).to_contain_text("1 h 30 min late")
    expect(late).to_contain_text(f"Waited 1 h while machine {IMAGE} was busy")
    milling = [MARKUP, "20", "7", "Mon 1 Mar 07:00", "Mon 1 Mar 09:00", "Mon 1 Mar 06:30", "20", ""]
    assert milling in shown.rows("Operations")
    table_filter = shown.page.get_by_label("Filter the table")
    for text in ("06:30", "20\t7\tmon"):
        table_filter.fill(text)
        assert shown.rows("Operations") == [milling]
    table_filter.fill("30 min LATE")
    assert [row[0] for row in shown.rows("Operations")] == ["B"]
    assert shown.tab("Power") == []
    shown.page.reload()
    expect(shown.region("Tables")).to_contain_text("No row has “30 min LATE”.")
    table_filter.fill("")
    assert shown.rows("Power") == [
        ["Mon 1 Mar 06:00", "6", "4", "0.1"],
        ["Mon 1 Mar 07:00", "26", "24", "0.5"],
        ["Mon 1 Mar 08:00", "22", "20", "0.5"],
        ["Mon 1 Mar 09:00", "0", "0", "0.5"],
    ]


def test_ids_stay_text(shown):
    page = shown.page
    expect(page.get_by_role("heading", level=1)).to_contain_text(f" · {MARKUP}")
    assert shown.tab("Machines")[0][0].startswith(IMAGE)
    shown.chart.press("ArrowRight")
    expect(shown.chart.locator(".tooltip")).to_contain_text(f"{MARKUP}, operation 10")
    shown.button("Report news").click()
    expect(page.get_by_label("What is down").locator("option")).to_have_text([IMAGE, "7"])
    expect(page.locator("main img, dialog img, main b:not(:empty)")).to_have_count(0)
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Runs", exact=True).click()
    assert f" · {MARKUP}" in shown.rows("Runs")[0][0]


def test_pointing_lights_up_the_job_and_zooming_keeps_the_place(shown):
    width, tooltip = shown.chart.bounding_box()["width"], shown.chart.locator(".tooltip")
    sawing, other_job, milling = (220, 58), (round(0.5 * width), 58), (round(0.85 * width), 118)
    before = [pixel(shown, *place) for place in (other_job, milling)]
    shown.chart.hover(position={"x": sawing[0], "y": sawing[1]})
    expect(tooltip).to_contain_text("Mon 1 Mar 06:00 to 07:00")
    assert pixel(shown, *other_job) != before[0]
    assert pixel(shown, *milling) == before[1]

    shown.chart.hover(position={"x": milling[0], "y": 260})
    expect(tooltip).to_contain_text("Plant 22 kW, of which processing 20 kW")
    assert pixel(shown, *sawing)[3] == 255
    shown.page.keyboard.down("Control")
    for _ in range(6):
        shown.page.mouse.wheel(0, -100)
    shown.page.keyboard.up("Control")
    shown.chart.hover(position={"x": sawing[0], "y": milling[1]})
    expect(tooltip).to_contain_text("operation 20")
    shown.button("Fit").click()
    assert pixel(shown, *other_job) == before[0]


def test_the_chart_is_redrawn_in_the_dark(shown):
    light = pixel(shown, 220, 55)
    shown.button("Dark").click()
    assert pixel(shown, 220, 55) != light
    shown.page.reload()
    expect(shown.button("Dark")).to_have_attribute("aria-pressed", "true")


def test_a_phone_needs_no_sideways_scrolling(shown):
    shown.page.set_viewport_size({"width": 360, "height": 700})
    assert shown.page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_keyboard_walks_the_chart_and_each_step_is_spoken(shown):
    shown.button("Fit").focus()
    for key, words in [
        ("Tab", ""),
        ("ArrowRight", f"{MARKUP}, operation 10. Mon 1 Mar 06:00 to 07:00"),
        ("ArrowRight", "job is 1 h 30 min late"),
        ("ArrowDown", "Setup for steel from Mon 1 Mar 06:30"),
        ("p", f"{MARKUP}, operation 10"),
        ("n", "Plant 26 kW, of which processing 24 kW. Price 0.5 per kWh"),
    ]:
        shown.page.keyboard.press(key)
        expect(shown.spoken).to_contain_text(words)
    shown.button("Report news").press("Enter")
    expect(shown.page.get_by_label("Time now")).to_have_value("2027-03-01T06:00")
    expect(shown.page.get_by_label("What is down").locator(":checked")).to_have_text("7")


def test_the_keyboard_picks_and_chooses_a_plan(planner, server):
    run = server.solve(shop())
    solutions = server.get(f"/v1/runs/{run['id']}/solutions")["solutions"]
    makespans = [solution["values"]["makespan"] for solution in solutions]
    key, extreme = ("End", max) if makespans[run["chosen"]] == min(makespans) else ("Home", min)
    planner.open_run(run)
    planner.page.get_by_role("listbox", name="Plans").press(key)
    planner.button("Choose this plan").press("Enter")
    expect(planner.button("This is the chosen plan")).to_be_focused()
    assert server.run(run["id"])["values"]["makespan"] == extreme(makespans)
    planner.page.get_by_role("tab", name="Operations").press("ArrowLeft")
    expect(planner.page.get_by_role("table", name="All plans")).to_contain_text("(chosen)")
