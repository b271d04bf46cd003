"""The search of rigid jobs."""

import itertools

import numpy as np
import pytest

from tests.support.builders import job, shop, step
from tests.support.engine import GO_ON, Plan
from tests.support.solving import solved
from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import by_start
from wattshop.engine.arrays import MAKESPAN, OBJECTIVE_COUNT
from wattshop.engine.job_order.annealing import OrderGoal, Turn, anneal_order, in_best_order
from wattshop.engine.job_order.shapes import shapes_of
from wattshop.engine.randomness import seeded
from wattshop.engine.records import HOUR, empty_table

WEIGHTS = np.eye(OBJECTIVE_COUNT)[MAKESPAN]


def without_waits(routes, releases=()):
    """Each route is a list of (machine, hours)."""
    jobs = [
        job(
            f"J{n}",
            *(step(f"M{machine}", int(hours), max_wait=0) for machine, hours in route[:-1]),
            step(f"M{route[-1][0]}", int(route[-1][1])),
            release=int(release),
        )
        for n, (route, release) in enumerate(itertools.zip_longest(routes, releases, fillvalue=0))
    ]
    return {"time_unit": "hour", "machines": [{"id": f"M{n}"} for n in range(4)], "jobs": jobs}


def random_routes(draws, count):
    return [list(zip(draws.choice(4, 3), draws.integers(1, 9, 3), strict=True)) for _ in range(count)]


def test_two_jobs_clash_wherever_steps_on_one_machine_would_overlap():
    plan = Plan(
        shop(
            job("J", step("A", 2, max_wait=0), step("B", 1)), job("K", step("B", 1, max_wait=0), step("A", 1))
        ),
        ["makespan"],
    )
    shapes = shapes_of(plan.shop, plan.genes[np.argsort(plan.genes["operation"])])[0]
    k_behind_j = shapes.clashes[shapes.firsts[2] : shapes.firsts[3]]
    # On A from 2 hours ahead to 1 behind, on B from 1 to 3 behind. Just 1 hour behind, K fits in.
    assert (k_behind_j["low"] // HOUR).tolist() == [-2, 1] and (k_behind_j["high"] // HOUR).tolist() == [1, 3]


@pytest.mark.parametrize("seed", range(20))
def test_timing_only_what_a_move_changed_equals_timing_the_whole_order(seed):
    draws = np.random.default_rng(seed)
    plan = Plan(
        without_waits(random_routes(draws, 25), draws.integers(40, size=25) * (seed % 2)), ["makespan"]
    )
    shapes = shapes_of(plan.shop, plan.genes[np.argsort(plan.genes["operation"])])[0]

    def accepted(jobs, work):
        orders = tuple(empty_table(Turn, 25) for _ in range(3))
        orders[0]["job"] = jobs
        anneal_order(shapes, OrderGoal(WEIGHTS, 0.4, work, 1.0 * HOUR, 0.1, 0.1), orders, seeded(seed), GO_ON)
        return orders[1]

    walked = accepted(np.arange(25), 50_000)
    assert walked["job"].tolist() != list(range(25))
    assert accepted(walked["job"], 1)["start"].tolist() == walked["start"].tolist()


@pytest.mark.parametrize("seed", range(10))
def test_the_decoder_keeps_the_starts(seed):
    plan = Plan(without_waits(random_routes(np.random.default_rng(seed), 12)), ["makespan"])
    goal = OrderGoal(WEIGHTS, 0.4, 100_000, 1.0 * HOUR, 0.01, 0.001)
    genes = by_start(in_best_order(plan.shop, plan.genes, goal, seeded(seed), GO_ON)[0])
    found = decoded(plan.shop, plan.decoder, genes.copy())
    assert plan.places(found.genes) == plan.places(genes)
    assert found.values[MAKESPAN] < plan.baseline.values[MAKESPAN]


@pytest.mark.parametrize("seed", range(3))
def test_a_flow_line_without_waits_gets_its_best_order(seed):
    hours = np.random.default_rng(seed).integers(1, 20, (7, 4))
    ends = hours.cumsum(axis=1)
    leads = (ends[:, np.newaxis] - (ends - hours)).max(axis=2)  # from one job's start to the next's
    best = min(
        leads[order[:-1], order[1:]].sum() + ends[order[-1], -1] for order in itertools.permutations(range(7))
    )
    problem = without_waits([list(enumerate(row)) for row in hours])
    assert solved(problem, objectives=["makespan"], generations=200).solutions[0].values.makespan == best
