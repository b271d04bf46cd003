"""Moves on whole jobs and on all work at once, and the plans that only they reach."""

import numpy as np
import pytest

from tests.support.builders import job, shop, step, steps
from tests.support.random_problems import random_problem
from tests.support.solving import solved
from wattshop import Problem
from wattshop.engine.arrays import MAKESPAN
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.evaluator.report import report
from wattshop.algorithms.first_schedules import flatten_with_baseline
from wattshop.algorithms.whole_moves import WholeMoves
from wattshop.shop.resolve import resolve

NIGHT = steps((0, 0.3), (14, 0.1), (22, 0.3), (90, 0.3))


@pytest.mark.parametrize("seed", range(40))
def test_a_walk_of_moves_keeps_every_rule(seed):
    problem = random_problem(seed)
    resolved = resolve(Problem.model_validate(problem | {"energy": {"price": NIGHT} | problem["energy"]}))
    flat, plan = flatten_with_baseline(resolved, ["makespan", "cost"])
    moves = WholeMoves(flat.arrays, new_timetable(flat.arrays), np.random.default_rng(seed))
    for _ in range(15 * bool(len(plan.genes))):
        if (moved := moves.neighbour(plan)).valid:
            plan, made = moved, flat.plan(moved.genes)
            assert report(resolved, made)[1] == []
            assert max(0, *made.end) == moved.values[MAKESPAN]


@pytest.mark.parametrize("seed", range(3))
def test_two_machines_move_into_the_night_without_a_new_peak(seed):
    heavy = {"processing_kw": 60, "idle_kw": 0}
    energy = {"price": NIGHT, "demand_charge": {"per_kw": 10, "already_kw": 70}}
    jobs = job("J", step("A", 3), due=26), job("K", step("B", 3), due=26)
    result = solved(shop(*jobs, a=heavy, b=heavy, energy=energy), generations=150, seed=seed)
    assert result.solutions[result.chosen].values.cost == pytest.approx(6 * 60 * 0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_tied_job_gives_way_so_that_all_deadlines_are_kept(seed):
    people = [
        {"id": "first", "capacity": 1, "skills": ["pour"]},
        {"id": "second", "capacity": 1, "skills": ["pour"], "unavailable": [{"start": 0, "end": 3}]},
    ]
    tied = job("J", step("B", 3, max_wait=1), step("A", 3, needs={"pour": 1}), latest_end=9)
    urgent = job("K", step("B", 3, needs={"pour": 1}), latest_end=3)
    result = solved(shop(tied, urgent, resources=people), generations=60, seed=seed)
    assert {each.values.overrun for each in result.solutions} == {0}
