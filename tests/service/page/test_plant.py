"""Loads, people, the site's draw and the bill on the page, for a problem that can be worked out on paper."""

import pytest
from playwright.sync_api import expect

MARKUP = "<i>welder</i>"
# Each job is welded for 30 min, after a setup of 30 for the first. Both then wait for the oven at 08:00.
PROBLEM = {
    "start": "2027-03-01T06:00",
    "timezone": "Europe/Berlin",
    "machines": [
        {"id": "cell", "work_centre": "welding", "processing_kw": 10, "setup_needs": {"setter": 1}},
        {"id": "oven", "processing_kw": 60, "batch_capacity": 40, "unavailable": [{"start": 0, "end": 120}]},
    ],
    "resources": [
        {"id": MARKUP, "capacity": 1, "skills": ["weld"], "cost_per_hour": 30},
        {"id": "setter", "capacity": 1},
    ],
    "products": [
        {
            "id": 7,
            "operations": [
                {
                    "id": 10,
                    "family": "a",
                    "needs": {"weld": 1},
                    "options": [{"work_centre": "welding", "duration_per_unit": 3, "setup": 30}],
                },
                {"id": 20, "options": [{"machine": "oven", "duration": 60}]},
            ],
        }
    ],
    "jobs": [
        {"id": "A", "product": 7, "quantity": 10, "latest_end": 150},
        {"id": "B", "product": 7, "quantity": 10},
    ],
    "energy": {
        "price": {"steps": [{"start": 0, "value": 0.2}]},
        "generation_kw": 10,
        "demand_charge": {"per_kw": 2, "already_kw": 30},
    },
}


@pytest.fixture
def shown(planner, server):
    planner.open_run(server.solve(PROBLEM, algorithm="fcfs"))
    return planner


def test_the_bill_is_split_and_each_job_has_its_part(shown):
    parts = {row[0]: float(row[2]) for row in shown.rows("Cost by part")}
    assert parts == {"Electricity": 10, "Demand charge": 40, "Hourly costs": 30}
    expect(shown.figure("Peak demand").first).to_have_text("50 kW")
    assert [row[-2:] for row in shown.tab("Jobs")] == [["35", "40"], ["35", "40"]]
    assert [row[-2] for row in shown.tab("Power")][-2] == "50"


def test_a_load_is_attended_once_for_all_its_jobs(planner, server):
    welding, baking = PROBLEM["products"][0]["operations"]
    products = [{"id": 7, "operations": [welding, baking | {"needs": {"weld": 1}}]}]
    planner.open_run(server.solve(PROBLEM | {"products": products}, algorithm="fcfs"))
    ((machine, *_, fill, jobs),) = planner.tab("Loads")
    assert (machine, fill, jobs) == ("oven", "50%", "A, B")
    assert [(row[0], row[1][-5:], row[2][-5:], row[3], row[6]) for row in planner.tab("People")] == [
        ("setter", "06:00", "06:30", "Setup", "A"),
        (MARKUP, "06:30", "07:00", "Work", "A"),
        (MARKUP, "07:00", "07:30", "Work", "B"),
        (MARKUP, "08:00", "09:00", "Work", "A, B"),
    ]
    assert planner.rows("Resources")[0][3:] == ["4", "2 h"]
    assert {row[0]: row[2] for row in planner.rows("Cost by part")}["Hourly costs"] == "60"
    planner.page.get_by_role("tab", name="Shift list").click()
    planner.page.get_by_label("List by").select_option("person")
    assert [row[:5] for row in planner.rows(f"Shift list of {MARKUP}")] == [
        ["06:30", "07:00", "cell", "Run", "A"],
        ["07:00", "07:30", "cell", "Run", "B"],
        ["08:00", "09:00", "oven", "Run", "A"],
        ["", "", "oven", "Same load", "B"],
    ]

    planner.chart.press("ArrowRight")
    expect(planner.spoken).to_contain_text(f"with {MARKUP}. set up by setter")
    planner.chart.press("n")
    expect(planner.spoken).to_contain_text("in load 1, which holds 2 jobs and is 50% full")


def test_a_missed_deadline_is_marked_and_a_highlight_replaces_the_selection(shown, server):
    late, tooltip = shown.region("Why jobs are late"), shown.chart.locator(".tooltip")
    expect(late).to_contain_text("30 min past its deadline")
    expect(late).to_contain_text("deadline Mon 1 Mar 08:30")
    expect(shown.figure("Late jobs").nth(1)).to_have_text("but 1 past its deadline")
    expect(shown.region("Schedule").locator(".legend")).to_contain_text("Late job")
    assert shown.tab("Jobs")[0][5:7] == ["Mon 1 Mar 08:30", "30 min"]
    assert "30 min past its deadline" in server.http.get(f"/v1/runs/{shown.run_id}/schedule?format=svg").text

    highlight = shown.page.get_by_label("Highlight")
    for light_up in (
        lambda: highlight.select_option(label="Show late jobs"),
        lambda: shown.page.get_by_label("Find an order").fill("B"),
        shown.region("Who does what").get_by_role("button", name=MARKUP).click,
    ):
        late.get_by_role("button", name="A").press("Enter")
        expect(tooltip).to_contain_text("job is 30 min past its deadline")
        light_up()
        expect(tooltip).to_be_hidden()
    expect(highlight).to_have_value(f"resource {MARKUP}")
