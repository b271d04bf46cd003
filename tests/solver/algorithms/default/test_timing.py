"""Work is put off where that saves energy or money, never past the horizon; and an old plan is kept."""

import pytest

from benchmarks.scale.plants import generated_plant
from tests.support.solving import plain_shop, points, solved


def step(machine, duration, **more):
    return {"id": machine, "options": [{"machine": machine, "duration": duration}], **more}


def oven_shop(prices, jobs=1, **more):
    return {
        "time_unit": "hour",
        "machines": [{"id": "oven", "processing_kw": 10, "idle_kw": 1}],
        "jobs": [{"id": job, "operations": [step("oven", 2)]} for job in range(jobs)],
        "energy": {"price": {"steps": [{"start": start, "value": value} for start, value in prices]}},
        **more,
    }


def starts(result):
    return sorted(row.start for row in result.solutions[result.chosen].operations)


def test_a_block_of_work_moves_into_the_cheap_hours():
    result = solved(oven_shop([(0, 3), (11, 1), (17, 3)], jobs=3), objectives=["cost"], generations=100)
    assert (starts(result), points(result)) == ([11, 13, 15], [(60,)])


@pytest.mark.parametrize(("horizon", "start", "cost"), [(9, 0, 60), (11, 9, 40), (30, 10, 20)])
def test_work_is_not_put_off_past_the_horizon(horizon, start, cost):
    result = solved(oven_shop([(0, 3), (10, 1)], horizon=horizon), objectives=["cost"], generations=100)
    assert (starts(result), points(result)) == ([start], [(cost,)])


def test_slack_is_still_used_when_other_work_overruns_the_horizon():
    problem = oven_shop([(0, 3), (4, 1)], horizon=8)
    problem["machines"].append({"id": "kiln"})
    problem["jobs"].append({"id": "long", "operations": [step("kiln", 20)]})
    assert starts(solved(problem, objectives=["cost"], generations=100)) == [0, 4]


def test_the_front_trades_finishing_early_against_price():
    result = solved(oven_shop([(0, 3), (10, 1)]), objectives=["makespan", "cost"], generations=200)
    assert {(2, 60), (12, 20)} <= set(points(result))


def test_a_machine_starts_late_rather_than_idle():
    # The saw's second cut waits 10 hours for the oven. If the first waits too, the saw never idles.
    problem = {
        "time_unit": "hour",
        "machines": [{"id": "saw", "idle_kw": 5}, {"id": "oven"}],
        "jobs": [
            {"id": "a", "operations": [step("saw", 1)]},
            {"id": "b", "operations": [step("oven", 10), step("saw", 1)]},
        ],
    }
    assert points(solved(problem, generations=50)) == [(11, 0, 0)]


def test_a_changeover_within_one_family_is_kept():
    machine = {"id": "tank", "setups": [{"from_family": "red", "to_family": "red", "duration": 5}]}
    jobs = [{"id": job, "operations": [step("tank", 2, family="red")]} for job in "ab"]
    assert starts(solved({"machines": [machine], "jobs": jobs}, generations=5)) == [0, 7]


def replanned(problem, old, **settings):
    result = solved(problem, old.operations, seed=2, generations=300, **settings)
    return result.solutions[result.chosen]


def test_a_plan_that_nothing_has_disturbed_is_kept():
    problem = plain_shop(4, jobs=6, steps=4, machines=4)
    first = solved(problem, generations=2000)  # long enough that the replan finds nothing better
    old = first.solutions[first.chosen]
    new = replanned(problem, old)
    assert (new.moved, new.operations) == ([], old.operations)


@pytest.mark.parametrize("objectives", [["makespan"], ["makespan", "tardiness", "energy_kwh"]])
def test_a_rush_job_moves_nothing_that_it_does_not_touch(objectives):
    problem = plain_shop(5, jobs=6, steps=4, machines=4)
    first = solved(problem, generations=600, objectives=objectives)
    problem["machines"].append({"id": "spare"})
    problem["jobs"].append({"id": "rush", "operations": [step("spare", 2)]})
    assert replanned(problem, first.solutions[first.chosen], objectives=objectives).moved == []


def test_a_better_plan_keeps_the_work_that_has_no_part_in_the_gain():
    # The old plan has the urgent job second on the saw. The lathe's jobs could go anywhere.
    problem = {
        "machines": [{"id": "saw"}, {"id": "lathe"}],
        "jobs": [
            {"id": "slow", "operations": [step("saw", 90)]},
            {"id": "urgent", "operations": [step("saw", 10)]},
            *({"id": job, "release": 12 * job, "operations": [step("lathe", 5)]} for job in range(6)),
        ],
    }
    old = solved(problem, algorithm="fcfs").solutions[0]
    problem["jobs"][1]["due"] = 10
    for job in problem["jobs"]:
        job["release"] = 0
    new = replanned(problem, old)
    assert (new.values.tardiness, {move.job for move in new.moved}) == (0, {"slow", "urgent"})


@pytest.mark.parametrize("objectives", [None, ["makespan", "cost"]])
def test_a_plant_that_counts_in_minutes_gets_no_start_between_them(objectives):
    result = solved(generated_plant(150).problem, objectives=objectives, generations=200)
    assert {row.start % 1 for plan in result.solutions for row in plan.operations} == {0}
