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


def test_loads_and_people_have_their_tables(shown):
    ((machine, *_, fill, jobs),) = shown.tab("Loads")
    assert (machine, fill, jobs) == ("oven", "50%", "A, B")
    assert [(row[0], row[3], row[6]) for row in shown.tab("People")] == [
        ("setter", "Setup", "A"),
        (MARKUP, "Work", "A"),
        (MARKUP, "Work", "B"),
    ]


def test_an_operation_says_who_works_on_it_and_which_load_it_is_in(shown):
    shown.chart.press("ArrowRight")
    expect(shown.spoken).to_contain_text(f"with {MARKUP}. set up by setter")
    shown.chart.press("n")
    expect(shown.spoken).to_contain_text("in load 1 of 2 jobs, 50% full")


def test_a_resource_lights_up_its_work_and_a_missed_deadline_is_explained(shown):
    shown.region("Who does what").get_by_role("button", name=MARKUP).click()
    expect(shown.page.get_by_label("Highlight")).to_have_value(f"resource {MARKUP}")
    expect(shown.region("Why jobs are late")).to_contain_text("30 min past its deadline")
