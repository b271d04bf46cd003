"""The panel "Why late", and a promise's cheaper date."""

from playwright.sync_api import expect

from tests.service.page.planner import changes
from tests.solver.replan.test_promise import NIGHT_RATE
from tests.solver.replan.test_remedies import LONG_DAY
from tests.support.builders import job, shop, step


def replanned(planner, server):
    planner.page.locator("[aria-current]", has_text="Replan").wait_for()
    planner.wait_for_plan()
    return server.get(f"/v1/runs/{planner.run_id}/schedule")


def test_a_remedy_is_found_and_taken(planner, server):
    late, other = LONG_DAY["jobs"]
    planner.open_run(server.solve(LONG_DAY | {"jobs": [late, other | {"id": "<b>K"}]}, generations=3, seed=1))
    planner.page.get_by_role("tab", name="Why late").click()
    expect(planner.region("Questions")).to_contain_text("for machine A, behind job <b>K")
    planner.button("What would help?").click()
    expect(planner.region("What would help")).to_contain_text("2 h of overtime for machine A")
    planner.page.get_by_role("button", name="Add to my changes").click()
    expect(changes(planner)).to_contain_text(["2 h of overtime for machine A"])
    expect(planner.region("No job is late")).to_be_visible()
    planner.button("Replan").click()
    assert replanned(planner, server)["late_jobs"] == 0


def test_the_card_names_a_breakdown_that_left_a_queue_and_keeps_its_page_and_focus(planner, server):
    # The jobs reach A only when it is back. They wait behind the work that the breakdown held up.
    jobs = [job(f"J{number}", release=4, due=5) for number in range(4)]
    problem = shop(job("first", step(duration=4)), *jobs, a={"unavailable": [{"start": 0, "end": 4}]})
    planner.open_run(server.solve(problem, algorithm="fcfs"))
    card = planner.region("Why jobs are late")
    card.get_by_role("button", name="Next").click()
    expect(card).to_contain_text("Held up because A is unavailable from 0 h to 4 h.")

    link = card.get_by_role("button", name="J0")
    link.click()
    planner.chart.press(" ")
    link.focus()
    expect(planner.region("Questions")).to_be_hidden()
    planner.page.keyboard.press("Control+z")
    expect(planner.region("Questions")).to_be_visible()
    expect(link).to_be_focused()
    expect(card).to_contain_text("4\N{EN DASH}4 of 4")


def test_the_cheaper_date_of_a_promise_is_accepted(planner, server):
    problem = shop(job("J", due=2), energy=NIGHT_RATE, products=[{"id": "P", **job("P", step("B"))}])
    planner.open_run(server.solve(problem, generations=3, seed=1))
    planner.button("New order").click()
    planner.page.get_by_label("Name of the order").fill("N")
    planner.page.get_by_label("Made like").fill("P")
    planner.button("Ask").click()
    expect(planner.region("Answer")).to_contain_text("The cost is 10 for its own work.")
    planner.page.get_by_label("Cheaper by 9: 32 h").click()
    expect(planner.region("Answer")).to_contain_text("It adds 1 in cost")
    planner.button("Accept and replan").click()
    assert replanned(planner, server)["jobs"][1]["completion"] == 32
