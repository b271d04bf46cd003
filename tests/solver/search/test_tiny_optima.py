"""Under each rule, the default algorithm finds the best of all whole-hour schedules of a tiny problem."""

import pytest

from tests.support.random_problems import every_objective
from tests.support.solving import solved
from tests.support.tiny_problems import RULES, every_plan, tiny_problem
from wattshop import Problem
from wattshop.shop.resolve import resolve


def misses(problem, generations):
    """Each objective on which the search ends above the optimum, with both values."""
    plans = list(every_plan(resolve(Problem.model_validate(problem))))
    for name in every_objective(problem):
        best = min((plan.overrun or 0, getattr(plan, name)) for plan in plans)
        found = solved(problem, objectives=[name], generations=generations, threads=1).solutions[0].values
        if (found.overrun or 0, getattr(found, name) - 1e-6) > best:
            yield name, getattr(found, name), best[1]


@pytest.mark.parametrize("rule", RULES)
def test_each_objective_reaches_its_optimum(rule):
    assert list(misses(tiny_problem(rule, seed=len(rule)), generations=60)) == []
