"""A plan that we return is accepted when it is posted back as pins, and keeps its figures."""

import random

import pytest

from tests.support.fuzzing import SCALE
from tests.support.random_events import random_events
from tests.support.random_problems import random_problem
from wattshop import InputError, Settings, reschedule, solve
from wattshop.model.parse import parse_problem
from wattshop.model.problem import routes_of

ALGORITHMS = ["ct-nsga2-plus", "ct-nsga2-plus", "ct-nsga2", "fcfs"]


def pinned(problem, plan, *, names_people=True, as_timestamps=False):
    rows, posted = (
        {(row.job, row.operation): row for row in plan.operations},
        problem.model_dump(exclude_defaults=True),
    )
    for job, route in zip(posted["jobs"], routes_of(problem), strict=True):
        job.pop("product", None)
        job["operations"] = [step.model_dump(exclude_defaults=True) for step in route]
        for step in (step for step in job["operations"] if "actual" not in step):
            row = rows[job["id"], step["id"]]
            start = row.start_at if as_timestamps and row.start_at else row.start
            step["pinned"] = {"machine": row.machine, "start": start, "option": row.option}
            step["pinned"] |= {"assigned": row.assigned} if names_people else {}
    return parse_problem(posted)


def returned_plans(seed):
    """Of a first run and of a replan, each with its problem."""
    rng, problem = random.Random(seed), parse_problem(random_problem(seed))
    settings = Settings(
        algorithm=rng.choice(ALGORITHMS), seed=seed, generations=3, threads=1, max_solutions=3
    )
    plans = solve(problem, settings).solutions
    yield from ((problem, plan) for plan in plans)
    try:
        problem, result = reschedule(problem, plans[0], random_events(rng, problem, plans[0]), settings)
    except InputError:
        return
    yield from ((problem, plan) for plan in result.solutions)


def check_pinning_back(seed):
    for problem, plan in returned_plans(seed):
        [again] = solve(pinned(problem, plan, as_timestamps=seed % 2), Settings(generations=1)).solutions
        assert again.values.model_dump() == pytest.approx(plan.values.model_dump(), abs=1e-6)
        if any(row.assigned for row in plan.operations):  # other people may do, at other wages and hours
            anyone = solve(pinned(problem, plan, names_people=False), Settings(generations=1)).solutions[0]
            assert [row.start for row in anyone.operations] == [row.start for row in plan.operations]


@pytest.mark.parametrize("seed", range(14 * SCALE))
def test_a_plan_can_be_posted_back_fully_pinned(seed):
    check_pinning_back(seed)
