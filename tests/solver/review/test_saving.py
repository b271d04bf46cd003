"""The fair baseline, and the parts of a saving."""

import json

import pytest

from tests.support.builders import MONDAY, job, scored, shop, step, steps
from tests.support.random_problems import random_problem
from tests.support.solving import solved
from wattshop import Problem
from wattshop.formats.options import ReadOptions
from wattshop.formats.schedules.own_plan.comparison import against_own_plan
from wattshop.formats.source import File

FLAT = {"price": steps((0, 0.5))}
EITHER = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 2}]}


def against(problem, ours, theirs):
    """Each plan is rows of "job operation machine start"."""
    table = "\n".join(row.replace(" ", ",") for row in ["job operation machine start", *theirs])
    file = File("own.csv", table.encode())
    return against_own_plan(Problem.model_validate(problem), scored(problem, *ours), file, ReadOptions())


def family(name):
    return {"options": [{"machine": "A", "duration": 1, "setup": 1}], "family": name}


COLOURS = [job("J", family("red")), job("K", family("blue")), job("L", family("red"))]
CAUSES = {
    "a fuller oven": (
        shop(job("J"), job("K"), a={"batch_capacity": 2}, energy=FLAT),
        (["J 1 A 0", "K 1 A 0"], ["J 1 A 0", "K 1 A 2"]),
        {"loads_and_setups": 10},
    ),
    "a setup less": (
        shop(*COLOURS, energy=FLAT),
        (["J 1 A 1", "L 1 A 2", "K 1 A 4"], ["J 1 A 1", "K 1 A 3", "L 1 A 5"]),
        {"loads_and_setups": 1},
    ),
    "no gap": (
        shop(job("J"), job("K"), energy=FLAT),
        (["J 1 A 0", "K 1 A 2"], ["J 1 A 0", "K 1 A 5"]),
        {"idling": 3},
    ),
    "a thriftier machine": (shop(job("J", EITHER), energy=FLAT), (["J 1 B 0"], ["J 1 A 0"]), {"machines": 5}),
    "kWh, with no price": (shop(job("J", EITHER)), (["J 1 B 0"], ["J 1 A 0"]), {"machines": 10}),
    "the night, on a thriftier machine": (
        shop(job("J", EITHER), energy={"price": steps((0, 0.5), (4, 0.1))}),
        (["J 1 B 4"], ["J 1 A 0"]),
        {"machines": 5, "hours": 4},
    ),
    "the sun": (
        shop(energy=FLAT | {"generation_kw": steps((0, 0), (4, 6)), "feed_in": steps((0, 0.1))}),
        (["J 1 A 4"], ["J 1 A 0"]),
        {"generation": 12 * 0.4},
    ),
    "one after the other": (
        shop(job("J"), job("K", step("B")), start=MONDAY, energy={"demand_charge": {"per_kw": 3}}),
        (["J 1 A 0", "K 1 B 2"], ["J 1 A 0", "K 1 B 0"]),
        {"peak": 15},
    ),
    "dearer wages": (
        shop(a={"cost_per_hour": steps((0, 10), (4, 30))}),
        (["J 1 A 4"], ["J 1 A 0"]),
        {"wages": -40},
    ),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_each_cause_has_its_own_part(cause):
    problem, plans, expected = CAUSES[cause]
    verdict = against(problem, *plans)
    assert verdict.valid
    assert {part: value for part, value in verdict.saving.parts if value} == pytest.approx(expected)
    assert verdict.saving.total == pytest.approx(sum(expected.values()))


def test_the_site_bill_covers_both_plans_with_other_load_exports_and_the_peak():
    energy = FLAT | {"base_load_kw": 4, "generation_kw": steps((0, 0), (4, 6)), "feed_in": steps((0, 0.1))}
    energy["demand_charge"] = {"per_kw": 2}
    bill = against(shop(start=MONDAY, energy=energy), ["J 1 A 4"], ["J 1 A 0"]).saving.site_bill
    # Alone: 16 kWh bought, 4 sold, 4 kW. Ours: 32 bought, 8 kW. Theirs: 36 bought, 4 sold, 14 kW.
    expected = {"until": 6, "without_plan": 8 - 0.4 + 8, "with_plan": 16 + 16, "with_baseline": 18 - 0.4 + 28}
    assert dict(bill) == pytest.approx(expected)


def test_an_own_plan_that_breaks_a_rule_is_told_where_and_still_compared():
    verdict = against(shop(job("J"), job("K"), energy=FLAT), ["J 1 A 0", "K 1 A 2"], ["J 1 A 0", "K 1 A 1"])
    assert [(each.file, each.row, each.rule) for each in verdict.violations] == [("own.csv", 3, "overlap")]
    assert (verdict.valid, verdict.saving.total) == (False, 0)


def test_an_own_plan_that_leaves_work_out_gets_no_saving():
    verdict = against(shop(job("J"), job("K")), ["J 1 A 0", "K 1 A 2"], ["J 1 A 0", "X 1 A 2"])
    assert [(each.row, each.rule, each.job) for each in verdict.violations] == [
        (3, "unknown", "X"),
        (None, "missing", "K"),
    ]
    assert verdict.saving is None


def test_the_fair_baseline_goes_by_due_date_groups_families_and_fills_loads():
    def baselines(problem):
        result = solved(problem, algorithm="fcfs")
        return result.baseline, result.fair_baseline

    dated = baselines(shop(job("J", due=9), job("K", due=2)))
    assert [each.late_jobs for each in dated] == [1, 0]
    assert [each.energy_breakdown_kwh.setup for each in baselines(shop(*COLOURS))][1] == 4
    oven = shop(job("J", due=9), job("K", release=1, due=9), a={"batch_capacity": 2})
    assert [each.values.energy_kwh for each in baselines(oven)] == [40, 20]
    oven["jobs"][0]["due"] = 2  # but no job is made late for a fuller load
    assert baselines(oven)[1].late_jobs == 0


@pytest.mark.parametrize("seed", range(20))
def test_parts_add_up_and_the_fair_baseline_is_blind_to_prices(seed):
    problem = random_problem(seed, physical=seed % 2 == 0)
    result = solved(problem, generations=3, threads=1)
    fair, first = result.fair_baseline.values, result.baseline.values
    for solution in result.solutions:
        saving, value = solution.saving, getattr(solution.values, solution.saving.measure)
        assert sum(dict(saving.parts).values()) == pytest.approx(saving.total, abs=1e-4)
        assert saving.total == pytest.approx(getattr(fair, saving.measure) - value, abs=1e-5)
    assert (fair.overrun or 0, fair.tardiness) <= (first.overrun or 0, 1.02 * first.tardiness)

    repriced = json.loads(json.dumps(problem))
    repriced.setdefault("energy", {})["price"] = steps((0, 9), (3, -1), (7, 4))
    other = solved(repriced, algorithm="fcfs", seed=seed).fair_baseline.values
    assert (other.makespan, other.tardiness, other.energy_kwh) == (
        fair.makespan,
        fair.tardiness,
        fair.energy_kwh,
    )
