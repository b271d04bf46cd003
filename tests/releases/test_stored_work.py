"""Work that a release left unfinished goes on: its interrupted searches, its queue and its replans."""

import numpy as np
import pytest

from tests.releases.conftest import RELEASES
from tests.releases.databases import notes_of, restore
from tests.support.processes import Api, Deployment
from tests.support.waiting import until
from wattshop_store import leases, runs, tables

pytestmark = pytest.mark.parametrize(
    "release", [each for each in RELEASES if "checkpoints" in notes_of(each)], ids=lambda path: path.name
)


@pytest.fixture
def then(release, empty_database, tmp_path, receiver):
    restore(release, empty_database, tmp_path, receiver)
    return notes_of(release)


@pytest.fixture
def serve(then, empty_database, tmp_path):
    """Starts a server. The runs in `stopped` end with the plans that they begin with."""

    def start(stopped):
        for run_id in stopped:
            runs.request_stop(empty_database, "mes", run_id)
        return Api(deployment.serve().url, then["key"])

    with Deployment(tmp_path, database_url=empty_database.url) as deployment:
        yield start


def checked_result(api, run_id):
    assert api.wait(run_id)["status"] == "succeeded"
    problem, result = api.get(f"/v1/runs/{run_id}/problem"), api.get(f"/v1/runs/{run_id}/result")
    for solution in result["solutions"]:
        body = {"problem": problem, "operations": solution["operations"]}
        verdict = api.http.post("/v1/schedules/evaluate", json=body).json()
        assert verdict["valid"], verdict
        assert verdict["solution"]["values"] == pytest.approx(solution["values"])
    return result


def unmatched(saved, result):
    """The saved plans that are better in some way than each plan of the result."""
    names = result["objectives"]
    found = np.array(
        [[solution["values"][name] for name in names] for solution in result["solutions"]], float
    )
    # A result takes back the delays that save a trifle, and leaves out plans that differ by one.
    limits = 1.005 * np.array([[plan[name] for name in names] for plan in saved["front"]]) + 1e-6
    return [limit for limit in limits.tolist() if not (found <= limit).all(axis=1).any()]


@pytest.mark.parametrize("empty_database", ["postgresql"], indirect=True)
def test_a_stop_gives_the_saved_plans(then, serve):
    api = serve(then["unfinished"])
    for run_id, saved in then["checkpoints"].items():
        result = checked_result(api, run_id)
        assert "began again" not in str(result["warnings"])
        assert unmatched(saved, result) == []


@pytest.mark.parametrize("empty_database", ["sqlite"], indirect=True)
@pytest.mark.thorough
def test_without_the_checkpoints_a_stop_gives_worse_plans(then, serve, empty_database):
    with empty_database.write() as connection:
        connection.execute(tables.documents.delete().where(tables.documents.c.kind == "checkpoint"))
    api = serve(then["unfinished"])
    for run_id, saved in then["checkpoints"].items():
        assert unmatched(saved, checked_result(api, run_id))


@pytest.mark.parametrize("empty_database", ["sqlite"], indirect=True)
def test_searches_go_on_from_the_saved_plans(then, serve):
    api = serve(set(then["unfinished"]) - set(then["checkpoints"]))
    left = dict(then["checkpoints"])

    def has_searched_on(run_id):
        progress = api.run(run_id)["progress"]
        return progress and progress["evaluations"] > left[run_id]["progress"]["evaluations"] + 20_000

    while left:
        run_id = until(lambda: next(filter(has_searched_on, left), None))
        api.stop(run_id)
        saved, result = left.pop(run_id), checked_result(api, run_id)
        assert "began again" not in str(result["warnings"])
        assert result["statistics"]["search_s"] > saved["progress"]["elapsed_s"]
        assert unmatched(saved, result) == []


def test_the_queue_keeps_its_priorities(then, empty_database):
    claimed = iter(lambda: leases.claim(empty_database, 60), None)
    assert [(lease.run_id, lease.priority) for lease in claimed if lease.owner == "mes"] == [
        (run_id, then["priorities"][run_id]) for run_id in then["queued"]
    ]


@pytest.mark.parametrize("empty_database", ["postgresql"], indirect=True)
def test_a_replan_keeps_its_terms_and_is_replanned_again(then, serve):
    api = serve(set(then["unfinished"]) - {then["without_news"]})
    quiet = api.wait(then["without_news"])
    assert (quiet["status"], quiet["changes"]) == ("succeeded", 0)
    assert api.get(f"/v1/runs/{quiet['id']}/schedule")["moved"] == []

    replan = api.run(then["replan"])
    child = api.reschedule(replan, now=190, breakdowns=[{"machine": "oven", "end": 700}])
    assert (child["priority"], child["changes"] > 0) == (then["priorities"][replan["id"]], True)
    checked_result(api, child["id"])
    old, new = (
        {
            (row["job"], row["operation"]): (row["machine"], row["start"], row["end"], row.get("assigned"))
            for row in api.get(f"/v1/runs/{run['id']}/schedule")["operations"]
        }
        for run in (replan, child)
    )
    past = {name: row for name, row in old.items() if row[2] <= 190}
    assert past
    assert past.items() <= new.items()
    assert new["pinned to Ana", "weld"] == ("booth 2", 200, 240, {"weld": "Ana"})
    assert [run["id"] for run in api.get(f"/v1/runs/{child['id']}/lineage")["items"]] == [
        then["succeeded"],
        replan["id"],
        child["id"],
    ]
