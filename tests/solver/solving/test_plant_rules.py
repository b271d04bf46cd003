"""Deadlines, maximum waits and the due buffer under every algorithm, and what the default gains."""

import random

import pytest

from benchmarks.scale.works import generated_works
from tests.support.builders import DAY_SHIFT, MONDAY, job, shop, step, steps
from tests.support.solving import solved
from wattshop import Settings, solve
from wattshop.algorithms.by_name import ALGORITHMS

SEARCHING = [name for name in ALGORITHMS if name != "fcfs"]


@pytest.mark.parametrize("algorithm", SEARCHING)
def test_a_deadline_is_never_traded_and_the_least_overrun_is_warned_of(algorithm):
    problem = shop(job("J", step(duration=5), due=5, weight=100), job("K", latest_end=1))
    result = solved(problem, algorithm=algorithm, generations=10, population=10)
    assert {(each.values.overrun, each.values.tardiness) for each in result.solutions} == {(1, 200)}
    assert result.warnings[0].startswith("job K: is done 1 h after its `latest_end`")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_step_after_reported_work_keeps_its_wait_if_it_can(algorithm):
    ran = step(actual={"machine": "A", "start": 0, "end": 2}, max_wait=0)
    problem = shop(job("K", step("B", 5), due=5, weight=9), job("J", ran, step("B")))
    result = solved(problem, algorithm=algorithm, generations=10, population=10)
    assert {each.operations[-1].start for each in result.solutions} == {2}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_no_wait_job_shop_is_planned_without_a_wait(algorithm):
    rng = random.Random(1)
    routes = [
        [step(machine, rng.randint(1, 9), max_wait=0) for machine in rng.sample("ABCD", 4)] for _ in range(12)
    ]
    problem = shop(*(job(str(n), *route) for n, route in enumerate(routes))) | {
        "machines": [{"id": m} for m in "ABCD"]
    }
    result = solved(problem, algorithm=algorithm, objectives=["makespan"], generations=40, population=20)
    rows = result.solutions[0].operations
    assert all(rows[n].start == rows[n - 1].end for n in range(len(rows)) if n % 4)
    assert algorithm == "fcfs" or result.solutions[0].values.makespan < result.baseline.values.makespan


@pytest.mark.parametrize(("buffer", "start"), [(0, 8), (2, 6), (9, 0)])
def test_no_step_is_put_off_so_that_its_job_ends_within_the_buffer(buffer, start):
    order = job(
        "J", step(duration=1), step("B", 1) | {"options": [{"machine": "B", "duration": 1, "kw": 0}]}, due=10
    )
    falling = steps(*((hour, 20 - hour) for hour in range(12)))
    result = solved(
        shop(order, due_buffer=buffer, energy={"price": falling}),
        objectives=["tardiness", "cost"],
        generations=60,
    )
    on_time = next(each for each in result.solutions if not each.late_jobs)
    assert on_time.operations[0].start == start
    assert buffer == 0 or len(result.solutions) == 1


@pytest.mark.parametrize("window", [False, True])
def test_a_works_gets_fuller_ovens_a_lower_peak_and_a_smaller_bill(window):
    problem = generated_works(90 if window else 27)
    result = solve(problem, Settings(seed=1, generations=60, max_solutions=4))
    plan = min(result.solutions, key=lambda each: (each.values.tardiness, each.values.cost))
    first_come = solve(problem, Settings(algorithm="fcfs")).solutions[0]
    loads, loads_before = (sum(each.loads or 0 for each in one.machines) for one in (plan, first_come))
    assert plan.values.tardiness <= first_come.values.tardiness
    assert loads < 0.8 * loads_before
    assert plan.values.demand_kw < 0.9 * first_come.values.demand_kw
    assert plan.values.cost < 0.85 * first_come.values.cost


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_work_that_fits_only_with_overtime_gets_it_though_other_work_comes_first(algorithm):
    hours = {"shifts": DAY_SHIFT, "available": [{"start": 16, "end": 18}]}
    problem = shop(job("short"), job("long", step(duration=10), release=1), a=hours, start=MONDAY)
    [plan] = solved(problem, algorithm=algorithm, objectives=["makespan"], generations=3).solutions
    assert [row.start for row in plan.operations] == [32, 8]


def test_the_wait_after_a_pin_comes_before_a_wait_after_reported_work():
    pinned = job("J", step(pinned={"machine": "A", "start": 2}, max_wait=0), step("B"))
    reported = job("K", step(actual={"machine": "A", "start": 0, "end": 2}, max_wait=1), step("B", 3))
    result = solved(shop(pinned, reported), algorithm="fcfs")
    assert [row.start for row in result.solutions[0].operations if row.machine == "B"] == [4, 6]
    assert "job K, operation 2: starts 4 h after" in result.warnings[0]


@pytest.mark.parametrize("algorithm", ["ct-nsga2-plus", "ct-nsga2", "fcfs"])
def test_a_plan_whose_work_all_ended_before_time_0_has_a_makespan_of_0(algorithm):
    past = job("J", step(actual={"machine": "A", "start": -5, "end": -3}), due=-4)
    result = solved(shop(past, energy={"facility_kw": 1}), algorithm=algorithm, generations=2)
    [values] = [solution.values for solution in result.solutions]
    assert (values.makespan, values.tardiness, values.energy_kwh, result.makespan_lower_bound) == (0, 1, 0, 0)
