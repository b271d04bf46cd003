"""A run with plans to choose from."""

from tests.support.builders import job, shop

_EITHER = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 3}]}
# B is slower and takes less energy, so the quickest plan uses both machines, and the leanest B alone.
PROBLEM = shop(
    *(job(name, _EITHER, due=20) for name in "JKL"),
    a={"idle_kw": 0},
    name="pumps",
    start="2027-03-01T06:00",
    timezone="Europe/Berlin",
)


def choose(server, run, objective):
    """Chooses the plan that is best in it, and returns the run as it then is."""
    server.http.put(f"/v1/runs/{run['id']}/choice", json={"weights": {objective: 1}}).raise_for_status()
    return server.run(run["id"])
