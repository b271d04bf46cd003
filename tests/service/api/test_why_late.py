"""GET /v1/runs/{id}/why-late, and the root cause in a plan's workbook."""

import io

import pytest
from openpyxl import load_workbook

from tests.solver.replan.test_remedies import LONG_DAY


@pytest.fixture(scope="module")
def run(server):
    return server.solve(LONG_DAY, generations=3, seed=1)


def sheets(server, path):
    book = load_workbook(io.BytesIO(server.http.get(path, params={"format": "xlsx"}).content))
    return {sheet.title: [cell for row in sheet.values for cell in row] for sheet in book}


def test_a_remedy_is_posted_as_it_comes_and_gets_the_job_on_time(server, run):
    answer = server.get(f"/v1/runs/{run['id']}/why-late", now="2027-03-01T09:00+01:00")
    assert [(each["job"], each["root"]["machine"]) for each in answer["jobs"]] == [("J", "A")]
    child = server.reschedule(run, **answer["help"]["remedies"][0]["events"])
    assert server.get(f"/v1/runs/{child['id']}/why-late") == {"time_unit": "hour", "jobs": []}


def test_both_workbooks_have_the_root(server, run):
    answer = server.get(f"/v1/runs/{run['id']}/why-late", remedies=False)
    assert "help" not in answer
    own, root = sheets(server, f"/v1/runs/{run['id']}/why-late"), answer["jobs"][0]["root"]["message"]
    assert root in own["Why late"]
    assert "2 h of overtime for machine A from Mon 1 Mar 16:00 to 18:00" in own["What would help"]
    assert root in sheets(server, f"/v1/runs/{run['id']}/schedule")["Jobs"]


@pytest.mark.parametrize(
    ("query", "status", "words"),
    [
        ({"job": "Q"}, 422, "job 'Q' is not defined"),
        ({"now": "nan"}, 422, "now"),
        ({"solution": 99}, 404, "has solutions 0 to"),
    ],
)
def test_a_faulty_question_is_refused(server, run, query, status, words):
    response = server.http.get(f"/v1/runs/{run['id']}/why-late", params=query)
    assert (response.status_code, words in response.json()["detail"]) == (status, True), response.text
