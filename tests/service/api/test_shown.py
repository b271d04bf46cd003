"""What a preview or a promise shows is what the replan delivers, or better. For any plan and any events."""

import random
from collections import Counter
from itertools import permutations

from tests.support.fuzzing import SCALE
from tests.support.random_events import new_job, random_events
from tests.support.random_problems import random_problem
from wattshop import Solution
from wattshop.model.parse import parse_problem

SEEDS = range(12 * SCALE)
INHERITED = [{}, {"change_cost": 0}, {}, {"weights": {"makespan": 1}}, {}, {"objectives": ["tardiness"]}, {}]
NOISE = 1e-6


def by_name(plan):
    return {(row["job"], row["operation"]): row for row in plan["operations"]}


def lateness(plan):
    """By the rule of choice, deadlines come first."""
    return round(plan["values"].get("overrun", 0), 6), round(plan["values"]["tardiness"], 6)


def late_orders(plan):
    return {job.get("order", job["job"]) for job in plan["jobs"] if job["lateness"]}


class Case:
    def __init__(self, server, seed, seen):
        self.server, self.seen, self.rng = server, seen, random.Random(seed)
        physical, self.inherited = seed % 2 == 1, INHERITED[seed % len(INHERITED)]
        data = random_problem(seed, physical=physical)
        self.run = server.solve(data, generations=3, seed=seed, max_solutions=4, **self.inherited)
        self.problem, self.old = parse_problem(data), server.get(f"/v1/runs/{self.run['id']}/schedule")
        events = random_events(self.rng, self.problem, Solution.model_validate(self.old), physical=physical)
        self.events = events.model_dump(mode="json", exclude_unset=True)
        if seed % 3:
            self.events["freeze_until"] = (events.now + self.old["values"]["makespan"]) / 2

    def post(self, route, body):
        return self.server.http.post(f"/v1/runs/{self.run['id']}/{route}", json=body)

    def replanned(self, body):
        """The chosen plan and the warnings. No plan on offer may break the freeze."""
        child = self.server.reschedule(self.run, **body)
        result = self.server.get(f"/v1/runs/{child['id']}/result")
        for plan in result["solutions"]:
            self.check_freeze(plan, child["warnings"])
        return result["solutions"][result["chosen"]], child["warnings"]

    def check_freeze(self, plan, warnings):
        if any("freezing" in each or "frozen" in each for each in warnings):
            return
        old, new = by_name(self.old), by_name(plan)
        frozen = [
            name
            for name in old.keys() & new.keys()
            if old[name]["start"] < self.events.get("freeze_until", 0) and "fixed" not in new[name]
        ]
        self.seen["frozen"] += len(frozen)
        for name in frozen:
            assert new[name]["machine"] == old[name]["machine"]
            assert new[name]["start"] >= old[name]["start"] - NOISE
        for first, second in permutations(
            [name for name in frozen if old[name]["end"] > old[name]["start"]], 2
        ):
            if old[first]["machine"] == old[second]["machine"] and old[first]["start"] < old[second]["start"]:
                assert new[first]["start"] <= new[second]["start"]

    def check_refusal(self, body):
        preview, replan = self.post("preview", body), self.post("reschedule", body)
        assert preview.status_code == 422
        if replan.status_code == 202:  # that work has no place shows only once the run begins
            assert "cannot be scheduled" in self.server.wait(replan.json()["id"])["error"]
            assert {each["code"] for each in preview.json()["errors"]} == {"impossible"}
        else:
            assert preview.json()["errors"] == replan.json()["errors"]
        self.seen["refused"] += 1

    def check_preview(self, preview):
        shown = preview["solution"]
        self.check_freeze(shown, preview["warnings"])
        unsearched, _ = self.replanned(self.events | {"settings": {"generations": 0}})
        assert (unsearched["operations"], unsearched["values"]) == (shown["operations"], shown["values"])
        new, warnings = self.replanned(self.events)
        assert lateness(new)[0] <= lateness(shown)[0]
        if late_orders(new) - late_orders(shown):
            assert lateness(new) < lateness(shown) or "weights" in self.inherited
            assert any("on time there" in each for each in warnings)

    def check_promise(self, shown):
        answer = self.post(
            "promise", {"events": self.events, "jobs": [new_job(self.rng, self.problem, "new")]}
        )
        assert answer.status_code in (200, 422)
        dates = [answer.json(), answer.json().get("cheaper")] if answer.is_success else []
        for date in filter(None, dates):
            body = date["accept"] | {"priority": 1, "settings": {"time_limit_s": 30}}
            preview = self.post("preview", body).json()
            promised, (new, _) = preview["solution"], self.replanned(body)
            self.check_freeze(promised, preview["warnings"])
            assert [row for row in promised["operations"] if row["job"] == "new"] == date["operations"]
            assert late_orders(promised) <= late_orders(shown)
            assert new["jobs"][-1]["completion"] <= date["jobs"][0]["completion"]
            bill = "cost" if "cost" in date["added"] else "energy_kwh"
            added = new["values"][bill] - shown["values"][bill]
            assert added <= date["added"][bill] + NOISE or lateness(new) < lateness(promised)
            self.seen["promised"] += 1


def test_what_is_shown_is_what_will_happen(server):
    seen = Counter()
    for seed in SEEDS:
        print("seed", seed)
        case = Case(server, seed, seen)
        faulty = [{"settings": {"weights": {"cost": 0}}}, {"webhook_url": "nowhere"}, {"priority": 1000}]
        case.check_refusal(case.events | faulty[seed % len(faulty)])
        if (answer := case.post("preview", case.events)).is_success:
            case.check_preview(answer.json())
            case.check_promise(answer.json()["solution"])
        else:
            case.check_refusal(case.events)
    assert seen["refused"] > len(SEEDS)
    assert min(seen["frozen"], seen["promised"]) > len(SEEDS) / 2
