"""Four replans in a row, held to a shop floor that keeps its own count."""

import json
import random

import pytest

from tests.support.shop_floor import Schedule, ShopFloor, countable_problem
from wattshop import InputError, Settings, reschedule, solve
from wattshop.model.parse import parse_problem


def replans(seed):
    """The floor, the plan that it has followed, and the new plans. It goes on with the first of those."""
    rng, settings = random.Random(seed), Settings(seed=seed, generations=2, threads=1, max_solutions=3)
    problem = countable_problem(seed)
    try:
        old = Schedule(problem, rng.choice(solve(problem, settings).solutions))
    except InputError:  # with its new durations, a step fits no shift
        return
    floor = ShopFloor(rng, problem)
    for _ in range(4):
        events = floor.news(old)
        try:
            problem, result = reschedule(old.problem, old.plan, events, settings)
        except InputError:  # a pin or an order may be refused, but facts may not
            facts = events.model_copy(update={"pins": [], "rush_jobs": []})
            problem, result = reschedule(old.problem, old.plan, facts, settings)
        stored = parse_problem(json.loads(problem.model_dump_json(exclude_defaults=True)))
        plans = [Schedule(stored, plan) for plan in rng.sample(result.solutions, len(result.solutions))]
        yield floor, old, plans
        old = plans[0]


def check_chain(seed):
    """Returns how many of its plans had work that was cut off."""
    cut = 0
    for floor, old, plans in replans(seed):
        past = old.last_worked(floor.now)
        for new in plans:
            assert list(floor.miscounts(new)) == [], seed
            assert new.kwh_until(past) == pytest.approx(old.kwh_until(past), abs=1e-4), seed
        cut += any(len(parts) > 1 for parts in plans[0].parts.values())
    return cut


@pytest.mark.parametrize("first_seed", range(0, 60, 20))
def test_work_done_and_work_left_make_the_order_and_the_past_keeps_its_energy(first_seed):
    assert sum(map(check_chain, range(first_seed, first_seed + 20))) > 30
