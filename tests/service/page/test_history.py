"""The list of runs, a plan's history, and comparing."""

import re

from playwright.sync_api import expect

from tests.support.builders import job, shop, step
from tests.support.choices import PROBLEM, choose

DASH = "\N{EN DASH}"


def come_back(planner):
    planner.page.evaluate("dispatchEvent(new Event('focus'))")


def compared(planner):
    """The ids of the two runs, once their plans are drawn."""
    expect(planner.region("Figures")).to_be_visible()
    return [planner.page.get_by_label(f"{side} run").input_value() for side in ("Left", "Right")]


def test_history_and_compare_keep_the_plan_that_a_replan_came_from(planner, server):
    page, first = planner.page, choose(server, server.solve(PROBLEM), "energy_kwh")
    second = server.reschedule(
        first,
        now=1,
        breakdowns=[{"machine": "B", "start": 3, "end": 30}],
        rush_jobs=[job("<i>R</i>", latest_end=2)],
        cancelled_jobs=[server.get(f"/v1/runs/{first['id']}/schedule")["operations"][-1]["job"]],
    )
    third = server.reschedule(second, now=2)
    run, one, two = f"Run {first['family']}", *(f"Replan {first['family']}.{n}" for n in (1, 2))
    plan, changes = first["chosen"] + 1, second["changes"]
    assert changes > 0

    planner.open_run(first)
    history = planner.rows("Replans")
    assert [[row[0].partition(" made ")[0], *row[1:3], row[4]] for row in history] == [
        [f"{run} (shown)", DASH, str(plan), DASH],
        [one, f"{run}, plan {plan}", str(second["chosen"] + 1), str(changes)],
        [two, f"{one}, plan {second['chosen'] + 1}", "1", "0"],
    ]
    assert "B down from Mon 1 Mar 09:00 to Tue 2 Mar 12:00New order <i>R</i>" in history[1][0]
    assert history[2][0].endswith("No news, only a new time")
    other = choose(server, first, "makespan")["chosen"] + 1
    come_back(planner)
    expect(planner.region("History of this plan")).to_contain_text(f"{plan} (plan {other} chosen since)")
    assert [row[3:] for row in planner.rows("Replans")] == [row[3:] for row in history]

    planner.region("History of this plan").get_by_role("link", name=one, exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"{one} · pumps")
    expect(planner.region("What moved")).to_contain_text(f"{changes} of the")
    moved = planner.region("What moved").text_content()
    assert planner.download("Download CSV").suggested_filename.startswith(
        f"pumps-replan-{first['family']}.1-"
    )
    page.get_by_role("link", name=f"{run}, plan {plan}").click()
    expect(page).to_have_title(f"{run} · pumps · wattshop")
    page.get_by_role("link", name="Compare", exact=True).click()
    assert compared(planner) == [first["id"], second["id"]]
    expect(page.locator(".side").first).to_contain_text(
        f"Plan {plan}, which {one} came from. Plan {other} is chosen now."
    )
    assert planner.region("What moved").text_content() == moved
    assert planner.rows("Figures")[0][:2] == ["Finish", "Mon 1 Mar 15:00"]
    assert [row[1] for row in planner.rows("Added and cancelled orders")] == [
        f"Added in {one}",
        f"Cancelled in {one}",
    ]
    assert planner.rows("Late jobs") == [
        ["<i>R</i>", "not in it", "1 h past its deadline", "1 h more past its deadline"]
    ]
    labels = page.get_by_label("Left run").locator("option").all_text_contents()
    assert len({label.partition(" · ")[0] for label in labels}) == len(labels)

    planner.button(f"Show plan {other}").click()
    page.reload()
    assert planner.rows("Figures")[0][:2] == ["Finish", "Mon 1 Mar 10:00"]
    page.go_back()
    expect(planner.region("Figures")).to_contain_text("Mon 1 Mar 15:00")
    page.get_by_label("Right run").press("ArrowUp")
    expect(page).to_have_title(f"{run} and {two} · Compare · wattshop")
    expect(page.get_by_label("Right run")).to_be_focused()

    server.http.delete(f"/v1/runs/{second['id']}").raise_for_status()
    planner.open_run(third)
    assert [[row[0].partition(" made ")[0], row[1]] for row in planner.rows("Replans")] == [
        [run, DASH],
        [f"{two} (shown)", f"{one}, plan {second['chosen'] + 1} (deleted)"],
    ]
    page.get_by_role("link", name=f"Compare {two} with {run}").click()
    assert compared(planner) == [first["id"], third["id"]]
    assert planner.rows("Figures")[0][:2] == ["Finish", "Mon 1 Mar 15:00"]


def test_unrelated_runs_are_compared_though_their_machines_times_0_and_units_differ(planner, server):
    first = server.solve(shop(job("J"), job("K", step("B")), start="2027-03-01T06:00Z"), algorithm="fcfs")
    later = shop(job("J", step("C", 120)), start="2027-03-01T07:00Z", time_unit="minute")
    second = server.solve(later | {"machines": [{"id": "C"}]}, algorithm="fcfs")
    planner.open(f"compare/{first['id']}")
    expect(planner.page.get_by_text("has no finished replan")).to_be_visible()
    planner.page.get_by_label("Right run").select_option(second["id"])
    assert planner.rows("Figures")[0][-1] == "1 h later"
    assert planner.rows("Orders in one plan only")[0][:2] == ["K", "Only on the left"]
    assert [(row[2], row[-1]) for row in planner.rows("Moved operations")] == [("A → C", "1 h later")]
    planner.region("What moved").get_by_role("button", name="J", exact=True).click()
    planner.page.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    expect(planner.spoken).to_contain_text("J, operation 1")


def test_the_list_follows_the_server_through_deletions_and_an_outage(planner, server):
    planner.expected_refusals = {"ERR_CONNECTION_RESET", "404"}
    page, made = planner.page, [server.solve(shop(), algorithm="fcfs") for _ in range(8)][::-1]
    names = [f"Run {run['family']}" for run in made]
    links = page.get_by_role("table", name="Runs").get_by_role("link")
    page.clock.install()
    page.route(re.compile(r"/v1/runs\?"), lambda route: route.abort("connectionreset"), times=1)
    planner.open()
    expect(page.get_by_role("alert").filter(has_text="cannot be reached")).to_be_visible()
    page.clock.fast_forward(5000)
    expect(links).to_have_text(names[:5])

    links.nth(1).focus()
    server.http.delete(f"/v1/runs/{made[0]['id']}").raise_for_status()
    page.clock.fast_forward(30_000)
    expect(links).to_have_text(names[1:6])
    expect(links.first).to_be_focused()

    entries = f"wattshop.state.run.{made[1]['id']}"
    page.evaluate("key => localStorage.setItem(key, '{}')", entries)
    planner.button(f"Delete {names[1]}").click()
    for run in made[1:6]:
        server.http.delete(f"/v1/runs/{run['id']}").raise_for_status()
    planner.button("Delete the run").click()
    expect(links.first).to_have_text(names[6])
    expect(page.locator(".runs")).to_be_focused()
    assert page.evaluate("key => localStorage.getItem(key)", entries) is None
    expect(page.locator("#alert")).to_be_empty()

    page.route(f"**/{made[6]['id']}/problem", lambda route: route.abort("connectionreset"), times=1)
    links.first.click()
    planner.button("Try again").click()
    planner.wait_for_plan()
    expect(planner.region("This run cannot be shown")).to_have_count(0)
