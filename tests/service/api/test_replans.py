"""Replanning over HTTP: steady children, reposted problems, promises, previews and the line of runs."""

import pytest

from tests.support.builders import MONDAY, job, shop, step
from tests.support.problems import shop as larger_shop

# J runs from 0 to 4, and K from 4 to 6.
PROBLEM = shop(job("J", step(duration=4), due=4), job("K", due=20), start=MONDAY)


@pytest.fixture(scope="module")
def run(server):
    return server.solve(PROBLEM, generations=10, seed=1, max_solutions=7, algorithm="nsga2")


def post(server, path, body, status=200):
    response = server.http.post(f"/v1/{path}", json=body)
    assert response.status_code == status, response.text
    return response.json()


def starts(solution):
    return {row["job"]: row["start"] for row in solution["operations"]}


def test_a_child_keeps_the_settings_and_counts_its_changes(server, run):
    child = server.reschedule(run, now=1, breakdowns=[{"machine": "A", "start": 4, "end": 9}], settings={})
    assert (child["settings"]["algorithm"], child["settings"]["max_solutions"]) == ("nsga2", 7)
    assert (child["changes"], child["now"]) == (1, 1)
    result = server.get(f"/v1/runs/{child['id']}/result")
    assert {each["changes"] for each in result["solutions"]} == {1}


def test_the_document_lists_no_default_for_a_setting(server):
    settings = server.get("/openapi.json")["components"]["schemas"]["Settings"]["properties"]
    assert [name for name, schema in settings.items() if schema.get("default") is not None] == []


def test_another_plan_can_be_chosen_by_its_changes(server):
    child = server.reschedule(server.solve(larger_shop()), now=1, improve=True, settings={"generations": 20})
    choice = server.http.put(f"/v1/runs/{child['id']}/choice", json={"bounds": {"changes": 0}}).json()
    assert (choice["changes"], server.run(child["id"])["changes"]) == (0, 0)


def test_a_reposted_problem_is_matched_though_time_0_has_moved(server, run):
    again = shop(job("K", due=17), job("N", due=30), start="2027-03-01T03:00:00+01:00")
    body = {"problem": again, "previous_run_id": run["id"], "settings": {"generations": 20, "seed": 1}}
    child = server.wait(post(server, "runs", body, 202)["id"])
    schedule = server.get(f"/v1/runs/{child['id']}/schedule")
    assert (child["parent_id"], schedule["changes"], schedule["moved"]) == (run["id"], 0, [])
    assert starts(schedule)["K"] == 1


def test_a_previous_run_that_is_unknown_is_named(server):
    (fault,) = post(server, "runs", {"problem": PROBLEM, "previous_run_id": "run_none"}, 422)["errors"]
    assert fault["pointer"] == "/previous_run_id"


def test_a_promise_answers_and_stores_nothing(server, run):
    newest = server.get("/v1/runs", limit=1)["items"][0]["id"]
    answer = post(server, f"runs/{run['id']}/promise", {"now": 1, "jobs": [job("N")]})
    assert (answer["jobs"][0]["completion_at"], answer["added"]) == (
        "2027-03-01T06:00:00+01:00",
        {"energy_kwh": 20},
    )
    assert server.get("/v1/runs", limit=1)["items"][0]["id"] == newest
    (fault,) = post(server, f"runs/{run['id']}/promise", {"jobs": [job("J")]}, 422)["errors"]
    assert fault["pointer"] == "/jobs/0/id"


def test_a_preview_shows_what_a_pin_does_or_why_it_is_refused(server, run):
    pin = {"job": "K", "operation": "1", "machine": "A", "start": 0}
    preview = post(server, f"runs/{run['id']}/preview", {"now": 0, "pins": [pin]})
    assert (starts(preview["solution"]), preview["solution"]["values"]["tardiness"]) == ({"J": 2, "K": 0}, 2)
    assert "problem" not in preview
    refusal = post(server, f"runs/{run['id']}/preview", {"now": 0, "pins": [pin | {"machine": "B"}]}, 422)
    assert refusal["errors"][0]["pointer"] == "/pins/0/machine"


def test_a_preview_of_other_news_has_the_new_problem(server, run):
    preview = post(server, f"runs/{run['id']}/preview", {"now": 1, "cancelled_jobs": ["K"]})
    assert [each["id"] for each in preview["problem"]["jobs"]] == ["J"]


def test_the_line_of_a_run_is_listed_oldest_first(server):
    first = server.solve(PROBLEM)
    second = server.reschedule(first, now=1)
    assert server.get(f"/v1/runs/{second['id']}/lineage")["items"] == [first, second]


def test_a_preview_and_a_promise_keep_the_freeze(server, run):
    """Without it, N goes before K and is on time."""
    free, frozen, new = {"now": 1}, {"now": 1, "freeze_until": 5}, job("N", due=6)
    for events, end in ((free, 6), (frozen, 8)):
        preview = post(server, f"runs/{run['id']}/preview", events | {"rush_jobs": [new]})
        answer = post(server, f"runs/{run['id']}/promise", {"events": events, "jobs": [new]})
        assert preview["solution"]["jobs"][2]["completion"] == answer["jobs"][0]["completion"] == end
        assert events.items() <= answer["accept"].items()


def test_a_preview_obeys_the_settings_that_the_replan_inherits_or_is_given(server):
    path = f"runs/{server.solve(PROBLEM, generations=2, bounds={'changes': 0})['id']}/preview"
    events = {"now": 1, "rush_jobs": [job("N", due=6)]}
    assert starts(post(server, path, events)["solution"])["N"] == 6
    assert starts(post(server, path, events | {"settings": {"bounds": {}}})["solution"])["N"] == 4
