"""Loads that are planned before dispatching."""

import numpy as np
import pytest

from tests.support.builders import job, shop, step
from tests.support.random_problems import random_problem
from wattshop import Problem, Settings
from wattshop.engine.decoder.dispatching import first_come_first_served
from wattshop.engine.decoder.load_planning import planned_loads
from wattshop.evaluator.report import report
from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.default.workspace import Workspace
from wattshop.shop.resolve import resolve


def dispatched(problem, *, flow=(1.0, 1.0), by_machine=False):
    """The schedule if it is valid, and the planned loads."""
    resolved = resolve(Problem.model_validate(problem))
    with SearchRun(resolved, Settings(seed=1, threads=1), ["makespan"]) as run:
        arrays, order = run.shop, run.baseline.genes["operation"].astype(np.int64)
        due = arrays.jobs["due"][arrays.operations["job"][: len(order)]].clip(0, 10**9)
        loads, _ = planned_loads(arrays, order, due, flow)
        rule = first_come_first_served(arrays)._replace(loads=loads, by_machine=by_machine)
        rule = rule._replace(preference=rule.preference._replace(per_new_load=1e9))
        [found] = Workspace(run, 1, saves_energy=True).by_rule(rule).found
        solution, faults = report(resolved, run.flat.plan(found.genes))
    assert sorted(found.genes["operation"]) == sorted(order)
    assert not (found.valid and faults)
    return solution if found.valid else None, loads


def starts(solution, machine="A"):
    return [row.start for row in solution.operations if row.machine == machine]


@pytest.mark.parametrize(("due", "expected"), [(20, [6, 6, 6]), (7, [3, 3, 6]), (2, [0, 6, 6])])
def test_a_load_waits_for_all_that_can_arrive_before_it_must_start(due, expected):
    orders = [job("J", due=due), job("K", release=3, due=30), job("L", release=6, due=30)]
    assert starts(dispatched(shop(*orders, a={"batch_capacity": 3}))[0]) == expected


def test_a_load_goes_to_a_machine_that_holds_all_of_it():
    either = {"options": [{"machine": name, "duration": 2} for name in "AB"]}
    orders = [job(name, either, release=n, due=20) for n, name in enumerate("JKL")]
    plan, _ = dispatched(shop(*orders, a={"batch_capacity": 1}, b={"batch_capacity": 3}))
    assert starts(plan, "B") == [2, 2, 2]


def test_loads_in_opposite_orders_do_not_wait_for_each_other():
    orders = [job("J", step("A"), step("B"), due=50), job("K", step("B"), step("A"), due=50)]
    plan, _ = dispatched(shop(*orders, a={"batch_capacity": 2}, b={"batch_capacity": 2}))
    assert plan.values.makespan == 4


def test_any_problem_is_dispatched_whole():
    shared = 0
    for seed in range(150):
        problem = random_problem(seed)
        if not all(each.fixed for each in resolve(Problem.model_validate(problem)).operations):
            plan, loads = dispatched(problem, flow=(0.5, 0.5), by_machine=seed % 2 == 0)
            shared += bool(plan) and (loads["members"] > 1).any()
    assert shared > 10
