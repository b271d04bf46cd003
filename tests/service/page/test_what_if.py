"""Asking a what-if on the page."""

from playwright.sync_api import expect

from tests.support.builders import DAY_SHIFT, MONDAY, job, shop, steps

MARKUP = "<i>new</i>"
PROBLEM = shop(
    job("J", due=10), job("K", due=10), a={"shifts": DAY_SHIFT}, start=MONDAY, energy={"price": steps((0, 1))}
)


def ask(planner, kind, fields):
    planner.page.get_by_role("tab", name="What if").click()
    form = planner.region("Questions")
    form.get_by_label("What if there were").select_option(label=kind)
    for label, value in {"Seconds to search": "0.1", **fields}.items():
        form.get_by_label(label).first.fill(value)
    with planner.page.expect_response("**/what-if") as answer:
        planner.button("Find out").click()
    return answer.value


def test_a_what_if_is_asked_marked_and_answered(planner, server):
    planner.open_run(plan := server.solve(PROBLEM))
    planner.expected_refusals.add("422")
    ask(planner, "A lower power limit", {"Limit in kW": "1"})
    expect(planner.region("Questions").get_by_role("alert")).to_contain_text("Job J, operation 1")
    ask(planner, "Another machine", {"Its name": MARKUP})
    expect(planner.region("What if")).to_contain_text(f"machine {MARKUP} is added, like A")
    name = f"What-if {plan['family']}.1 · Plan with another A"
    lateness = next(row for row in planner.rows("Differences") if row[0] == "Weighted lateness")
    assert [lateness[1], *lateness[-2:]] == ["\N{MINUS SIGN}2 h", "2 h", "0 h"]
    expect(planner.page.get_by_role("heading", level=1)).to_have_text(name)
    expect(planner.button("Report news")).to_have_count(0)
    planner.open("runs")
    assert planner.rows("Runs")[0][0].startswith(name)
    planner.open_run(plan)
    form = planner.region("Questions")
    expect(form.get_by_role("link", name=f"What-if {plan['family']}.1")).to_be_visible()
    expect(form.get_by_label("Its name")).to_have_value(MARKUP)
    form.get_by_label("What if there were").select_option(label="A lower power limit")
    expect(form.get_by_label("Limit in kW")).to_have_value("1")
    planner.button("Clear the form").click()
    expect(form.get_by_label("Its name")).to_have_value("new machine")


def test_each_form_sends_changes_that_the_server_takes(planner, server):
    plan, sent = server.solve(PROBLEM), []

    def keep_the_page(route):
        sent.append(route.request.post_data_json)
        route.fulfill(status=409, json={"detail": "Not sent."})

    planner.open_run(plan)
    planner.expected_refusals.add("409")
    planner.page.route("**/what-if", keep_the_page)
    ask(planner, "A night shift", {})
    ask(planner, "Another tariff", {"Price per kWh": "0.3", "Off-peak price": "-0.1"})
    ask(planner, "A solar roof", {"Power at midday": "10"})
    ask(planner, "More orders", {"Name of the order": "N", "Made like": "J", "How many such orders": "2"})
    runs = [server.http.post(f"/v1/runs/{plan['id']}/what-if", json=body).json() for body in sent]
    shift, tariff, roof, orders = (
        server.get(f"/v1/runs/{server.wait(run['id'])['id']}/problem") for run in runs
    )
    assert [each["start"] for each in shift["machines"][0]["shifts"]] == ["08:00", "22:00"]
    assert tariff["energy"]["price"]["daily"] == [
        {"start": "06:00", "value": 0.3},
        {"start": "22:00", "value": -0.1},
    ]
    assert round(sum(each["value"] for each in roof["energy"]["generation_kw"]["daily"])) == 70
    assert [each["id"] for each in orders["jobs"]] == ["J", "K", "N-1", "N-2"]
