"""What-ifs over HTTP."""

import io

import pytest
from openpyxl import load_workbook

from tests.support.builders import MONDAY, job, shop, steps

PROBLEM = shop(job("J", due=2), job("K", due=2), start=MONDAY, energy={"price": steps((0, 1), (2, 3))})
COPY = {"machines": [{"id": "=A2", "like": "A"}]}


def ask(server, run, changes, status=202, headers=None, **fields):
    response = server.http.post(
        f"/v1/runs/{run['id']}/what-if", json={"changes": changes, **fields}, headers=headers
    )
    assert response.status_code == status, response.text
    return response.json()


@pytest.fixture(scope="module")
def plan(server):
    return server.solve(PROBLEM)


@pytest.fixture(scope="module")
def what_if(server, plan):
    return server.wait(ask(server, plan, COPY)["id"])


def test_it_is_a_run_of_the_changed_problem_with_a_verdict(server, what_if):
    problem, result = (server.get(f"/v1/runs/{what_if['id']}/{part}") for part in ("problem", "result"))
    found = result["what_if"]
    assert (found["verdict"], found["bill"]["difference"], found["tardiness"]["difference"]) == (
        "better",
        -40,
        -2,
    )
    assert (found["changes"], found["until_at"]) == (
        ["machine =A2 is added, like A"],
        "2027-03-02T00:00:00+01:00",
    )
    body = {"problem": problem, "operations": result["solutions"][result["chosen"]]["operations"]}
    verdict = server.http.post("/v1/schedules/evaluate", json=body).json()
    assert (verdict["valid"], verdict["solution"]["values"]) == (True, what_if["values"])


def test_its_workbook_opens_with_the_verdict(server, what_if):
    content = server.http.get(f"/v1/runs/{what_if['id']}/schedule?format=xlsx").content
    rows = list(load_workbook(io.BytesIO(content)).worksheets[0].values)
    assert ("Whole bill", 80, 40, -40, -40, -40, "lower") in rows
    assert "Change: machine =A2 is added, like A" in [row[0] for row in rows]


def test_it_is_marked_and_never_becomes_a_part_of_the_plan(server, plan, what_if):
    assert (what_if["what_if_of"], what_if["parent_id"], "what_if_of" in plan) == (plan["id"], None, False)
    for run in (plan, what_if):
        assert [each["id"] for each in server.get(f"/v1/runs/{run['id']}/lineage")["items"]] == [run["id"]]
    refusal = server.http.post(f"/v1/runs/{what_if['id']}/reschedule", json={"now": 1})
    assert (refusal.status_code, plan["id"] in refusal.json()["detail"]) == (409, True)
    assert server.http.get(f"/v1/runs/{what_if['id']}/shift-list").status_code == 409
    refusal = server.http.post("/v1/runs", json={"problem": PROBLEM, "previous_run_id": what_if["id"]})
    assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, "/previous_run_id")


def test_only_its_own_webhook_is_told(server, receiver):
    plan = server.wait(server.submit(PROBLEM, receiver.url, priority=3, generations=1))
    quiet = server.wait(ask(server, plan, {})["id"])
    assert (quiet["status"], quiet["webhook_status"], quiet["priority"]) == ("succeeded", None, 3)
    loud = ask(server, plan, {}, webhook_url=receiver.url)
    assert receiver.wait_for(loud["id"])[0].event["data"]["what_if_of"] == plan["id"]
    assert "what_if_of" not in receiver.wait_for(plan["id"])[0].event["data"]


def test_a_repeated_request_gives_the_same_run(server, plan):
    key = {"Idempotency-Key": "second machine"}
    first = server.wait(ask(server, plan, COPY, headers=key)["id"])
    assert ask(server, plan, COPY, headers=key)["id"] == first["id"]
    ask(server, plan, {}, 422, headers=key)


@pytest.mark.parametrize(
    ("changes", "fields", "pointer", "words"),
    [
        ({"machines": [{"id": "A", "shift": []}]}, {}, "/changes/machines/0/shift", "did you mean `shifts`?"),
        (
            {"machines": [{"id": "A", "idle_kw": -1}]},
            {},
            "/changes/machines/0/idle_kw",
            "machine A: `idle_kw`",
        ),
        ({"jobs": [{"id": "J", "quantity": 1e9, "lot_size": 1}]}, {}, "/changes/jobs/0/lot_size", "allows"),
        ({"jobs": [{"id": "L", "like": "J", "after": ["M"]}]}, {}, "/changes/jobs/0/after/0", "'M'"),
        ({}, {"settings": {"time_limit_s": 1e6}}, "/settings/time_limit_s", "too large"),
        (
            {"energy": {"carbon": steps((0, 1))}},
            {"settings": {"objectives": ["carbon_kg"]}},
            "/settings/objectives/0",
            "needs",
        ),
    ],
)
def test_bad_changes_are_refused_with_place_and_cause(server, plan, changes, fields, pointer, words):
    [fault] = ask(server, plan, changes, 422, **fields)["errors"]
    assert (fault["pointer"], words in fault["message"]) == (pointer, True), fault


def test_the_changed_problem_keeps_to_the_servers_limits(server):
    plan = server.solve(shop(job("J", quantity=2, lot_size=1)))
    [fault] = ask(server, plan, {"jobs": [{"id": "J", "quantity": 1e6}]}, 422)["errors"]
    assert (fault["pointer"], "WATTSHOP_MAX_OPERATIONS" in fault["message"]) == ("/changes/jobs/0", True)


def test_a_long_one_shows_progress_and_can_be_stopped(server, solved):
    run = ask(server, solved, {"name": "trial"}, settings={"generations": None, "time_limit_s": 3000})
    server.searching(run["id"])
    ask(server, run, {}, 409)
    ended = server.stop(run["id"])
    assert (ended["status"], ended["name"]) == ("succeeded", "trial")
    found = server.get(f"/v1/runs/{run['id']}/solutions")["what_if"]
    assert (found["verdict"], found["pairs"]) == ("unclear", 0)
