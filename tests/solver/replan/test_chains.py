"""Replans in a row, held to a shop floor and to stores that keep their own count."""

import json
import random
from contextlib import suppress

import pytest

from tests.support.fuzzing import SCALE
from tests.support.random_events import random_events
from tests.support.random_problems import random_problem
from tests.support.shop_floor import Schedule, ShopFloor, countable_problem
from tests.support.stores import Stores
from wattshop import Events, InputError, Settings, reschedule, solve
from wattshop.evaluator.report import report
from wattshop.evaluator.rows import plan_of
from wattshop.model.parse import parse_problem
from wattshop.replan.events.apply import apply_events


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


@pytest.mark.parametrize("first_seed", range(0, 20 * SCALE, 20))
def test_work_done_and_work_left_make_the_order_and_the_past_keeps_its_energy(first_seed):
    assert sum(map(check_chain, range(first_seed, first_seed + 20))) > 30


def check_physical_chain(seed):
    """Returns how many of its replans were accepted."""
    rng, settings = random.Random(seed), Settings(seed=seed, generations=1, threads=1, max_solutions=2)
    problem = parse_problem(random_problem(seed, physical=True))
    plan, stores, accepted = rng.choice(solve(problem, settings).solutions), Stores(problem), 0
    for _ in range(3):
        events = random_events(rng, problem, plan, physical=True)
        quiet = apply_events(problem, plan, Events(now=events.now))
        same, faults = report(quiet.shop, plan_of(quiet.shop, plan.operations))
        assert (faults, same.values.model_dump()) == ([], pytest.approx(plan.values.model_dump())), seed
        with suppress(InputError):
            new, result = reschedule(problem, plan, events, settings)
            problem = parse_problem(json.loads(new.model_dump_json(exclude_defaults=True)))
            stores.check(plan, events, problem, result.warnings)
            plan, accepted = rng.choice(result.solutions), accepted + 1
    return accepted


def test_material_is_conserved_and_a_plan_stays_valid_at_its_cost_as_time_passes():
    assert sum(map(check_physical_chain, range(16))) > 30
