"""Plan against actual over HTTP."""

import pytest

from tests.solver.formats.reading import opened
from tests.support.builders import MONDAY, job, shop, step

# J runs from 0 to 4, and K from 4 to 6.
PROBLEM = shop(job("J", step(duration=4), due=4), job("K", due=20), start=MONDAY)
QUICK = {"generations": 0}


@pytest.fixture(scope="module")
def first(server):
    return server.solve(PROBLEM, algorithm="fcfs")


@pytest.fixture(scope="module")
def last(server, first):
    told = [{"job": "J", "operation": "1", "start": 0, "end": 3, "kwh": 36}]
    between = server.reschedule(first, now=3, progress=told, settings=QUICK)
    last = server.reschedule(between, now=30, settings=QUICK)
    assert server.http.delete(f"/v1/runs/{between['id']}").status_code == 204
    return last


def test_the_last_run_has_the_whole_chain_though_one_before_is_deleted(server, last):
    answer = server.get(f"/v1/runs/{last['id']}/actuals")
    assert [(row.get("assumed"), row.get("duration"), row.get("kwh")) for row in answer["operations"]] == [
        (None, 3, 36),
        ("all", None, None),
    ]
    rows = server.get(f"/v1/runs/{last['id']}/schedule")["operations"]
    assert [row.get("assumed") for row in rows] == [None, "all"]


def test_workbooks(server, first, last):
    def sheets(run, path):
        book = opened(server.http.get(f"/v1/runs/{run['id']}/{path}?format=xlsx").content)
        return {sheet.title: list(map(list, sheet.values)) for sheet in book}

    assert "Plan and actual" not in sheets(first, "schedule")
    assert sheets(last, "schedule")["Plan and actual"][-1][:3] == ["K", "1", "nothing: assumed"]
    assert sheets(last, "actuals")["Deliveries"][1][:2] == ["J", "reported"]


def test_a_meter_file_is_compared_once_its_unit_is_settled(server, last):
    path, files = f"/v1/runs/{last['id']}/actuals", {"meter": ("log.csv", "hours,A\n0,11\n1,12\n")}
    refusal = server.http.post(path, files=files, data={"meter_unit": ""})
    (fault,) = refusal.json()["errors"]
    assert (refusal.status_code, fault["file"], fault["settled_by"]) == (422, "log.csv", "meter_unit")
    (meter,) = server.http.post(path, files=files, data={"meter_unit": "kw"}).json()["meters"]
    assert (meter["machine"], meter["kwh"], meter["planned_kwh"]) == ("A", 23, 20)


def test_a_posted_actual_is_reported_and_the_problem_is_served_as_it_came(server, first):
    began = step(duration=4, actual={"machine": "A", "start": 1, "end": 6})
    again = shop(job("J", began, due=4), job("K", due=20), start=MONDAY, now=6)
    body = {"problem": again, "previous_run_id": first["id"], "settings": QUICK}
    child = server.wait(server.http.post("/v1/runs", json=body).json()["id"])
    assert server.get(f"/v1/runs/{child['id']}/problem") == again
    for run in (child, server.reschedule(child, now=6, settings=QUICK)):
        answer = server.get(f"/v1/runs/{run['id']}/actuals")
        assert [(row["start_delay"], row["duration"]) for row in answer["operations"]] == [(1, 5)]
        assert (answer["totals"]["on_time"], answer["totals"]["planned_on_time"]) == (0, 1)
