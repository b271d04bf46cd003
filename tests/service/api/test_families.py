"""What a replan or a what-if keeps of the plan and the news that it came from."""

from tests.support.builders import job
from tests.support.choices import PROBLEM, choose


def test_a_run_keeps_its_number_its_plan_and_its_news(server):
    first = choose(server, server.solve(PROBLEM), "makespan")
    second = server.reschedule(first, now=0, cancelled_jobs=["L"])
    again = {"problem": PROBLEM | {"jobs": [job("J"), job("M")]}, "previous_run_id": second["id"]}
    third = server.wait(
        server.http.post("/v1/runs", json=again | {"settings": {"generations": 0}}).json()["id"]
    )
    asked = {"changes": {"machines": [{"id": "C", "like": "A"}]}, "settings": {"generations": 1}}
    what_if = server.wait(server.http.post(f"/v1/runs/{first['id']}/what-if", json=asked).json()["id"])
    names = ("family", "revision", "parent_revision", "parent_solution", "news")
    family, plan = first["family"], first["chosen"]
    reposted = ["The whole problem was sent again", "New order M", "Order K is no longer listed"]
    assert choose(server, first, "energy_kwh")["chosen"] != plan
    assert [[server.run(run["id"])[name] for name in names] for run in (first, second, third, what_if)] == [
        [family, 0, None, None, None],
        [family, 1, 0, plan, ["Order L cancelled"]],
        [family, 2, 1, second["chosen"], reposted],
        [family, 3, 0, plan, ["Machine C is added, like A"]],
    ]

    assert server.http.delete(f"/v1/runs/{second['id']}").status_code == 204
    assert server.http.get(f"/v1/runs/{second['id']}/problem").status_code == 404
    lineage = server.get(f"/v1/runs/{third['id']}/lineage")
    assert [run["id"] for run in lineage["items"]] == [first["id"], third["id"]]
    assert lineage["earlier_choices"] == [
        {"run_id": first["id"], "solution": plan, "values": first["values"], "changes": None}
    ]


def test_a_caller_who_takes_another_plan_to_be_chosen_is_refused_but_a_retry_is_not(server):
    first = choose(server, server.solve(PROBLEM), "makespan")

    def post(route, body, chosen=first["chosen"], **headers):
        path = f"/v1/runs/{first['id']}/{route}"
        return server.http.post(path, json=body, params={"chosen": chosen}, headers=headers)

    key = {"Idempotency-Key": first["id"]}
    replan = server.wait(post("reschedule", {"now": 1}, **key).json()["id"])
    now_chosen = choose(server, first, "energy_kwh")["chosen"]
    for route, body in (("reschedule", {"now": 1}), ("what-if", {"changes": {}})):
        refusal = post(route, body)
        assert (refusal.status_code, f"is now {now_chosen}," in refusal.json()["detail"]) == (409, True)
        assert [post(route, body, chosen).status_code for chosen in (10**30, -1)] == [409, 422]
    assert post("reschedule", {"now": 1}, **key).json()["id"] == replan["id"]
    assert server.get("/v1/runs")["items"][0]["id"] == replan["id"]
