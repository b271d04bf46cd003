"""What a release stored opens whole, and that release's client reads it."""

import pytest
from standardwebhooks import Webhook

from tests.releases.databases import notes_of, restore
from tests.support.processes import Api, Deployment


def holds(served, stored):
    """Later releases may add fields, and nothing else."""
    if isinstance(stored, dict):
        return all(name in served and holds(served[name], value) for name, value in stored.items())
    if isinstance(stored, list):
        return len(served) == len(stored) and all(map(holds, served, stored))
    return served == stored


# Both run the same migrations, and `test_stored_families.py` opens each release's data on both.
@pytest.mark.parametrize(
    "empty_database", ["sqlite", pytest.param("postgresql", marks=pytest.mark.thorough)], indirect=True
)
def test_a_stored_database_opens_whole(release, client, empty_database, tmp_path, receiver):
    then = notes_of(release)
    restore(release, empty_database, tmp_path, receiver)
    with Deployment(tmp_path, database_url=empty_database.url) as deployment:
        api = Api(deployment.serve().url, then["key"])
        for path, stored in then["served"].items():
            assert holds(api.get(path), stored), path
        for run_id in then["unfinished"]:
            assert api.stop(run_id)["status"] == "succeeded"
        if "revoked_key" in then:
            assert Api(api.url, then["revoked_key"]).http.get("/v1/runs").status_code == 401
        [owed] = receiver.wait_for(then["owed_webhook"])
        Webhook(then["served"]["/v1/webhook-secret"]["secret"]).verify(owed.body, owed.headers)

        run = f"/v1/runs/{then['succeeded']}"
        assert api.get(f"{run}/solutions/0/power")["power"]
        assert api.http.get(f"{run}/schedule?format=xlsx").status_code == 200
        own = {"plan": ("plan.csv", api.http.get(f"{run}/schedule?format=csv").content)}
        assert api.http.post(f"{run}/saving", files=own).json()["saving"]["total"] == 0
        assert api.http.put(f"{run}/choice", json={"weights": {"cost": 1}}).status_code == 200
        child = api.http.post(f"{run}/reschedule", json={"now": 30}).json()
        assert api.stop(child["id"])["status"] == "succeeded"
        what_if = api.http.post(f"{run}/what-if", json={"changes": {}, "settings": {"generations": 1}}).json()
        assert api.wait(what_if["id"])["status"] == "succeeded"
        assert api.get(f"/v1/runs/{what_if['id']}/solutions")["what_if"]["verdict"] == "same"

        replans = [each for each in api.get("/v1/runs")["items"] if each.get("parent_id")]
        old_replan = next(each for each in reversed(replans) if each["status"] == "succeeded")
        totals = api.get(f"/v1/runs/{old_replan['id']}/actuals")["totals"]
        assert (totals["unknown"] > 0, totals["reported"], totals["assumed"]) == (True, 0, 0)

        call = client.connect(api.url, then["key"])
        listed = call("runs.list_runs").items
        assert {then["succeeded"], child["id"], *then["unfinished"]} <= {run.id for run in listed}
        for run in (run for run in listed if run.status == "succeeded"):
            result = call("results.get_result", run.id)
            assert result.solutions[result.chosen].values == run.values
