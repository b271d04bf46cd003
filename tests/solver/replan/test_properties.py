"""What holds for any plan and any events. The evaluator checks every schedule on the way."""

import json
import random
from contextlib import suppress

import pytest

from tests.support.fuzzing import SCALE
from tests.support.random_events import new_job, random_events
from tests.support.random_problems import random_problem
from wattshop import Events, InputError, PromiseRequest, Settings, promise, reschedule, solve
from wattshop.model.parse import parse, parse_problem
from wattshop.shop.resolve import resolve

SEEDS = [range(first, first + 20) for first in range(0, 20 * SCALE, 20)]


def first_plan(seed):
    problem = parse_problem(random_problem(seed))
    result = solve(problem, quick(seed))
    return problem, result.solutions[result.chosen]


def quick(seed):
    return Settings(seed=seed, generations=3, threads=1, max_solutions=4)


def by_name(plan):
    return {(row.job, row.operation): row for row in plan.operations}


def place(row):
    return row.machine, row.start, row.end, row.setup_start


def check_replan(old, events, result):
    was_released = any("released" in warning for warning in result.warnings)
    for new in map(by_name, result.solutions):
        for name, row in by_name(old).items():
            # A step may have been dropped or planned again, since the one that it overlaps was cut off.
            if row.start < events.now >= row.end and name in new and new[name].fixed == "actual":
                assert place(new[name]) == place(row)
        for row in new.values():
            assert row.fixed == "actual" or row.start >= events.now - 1e-3
        for pin in events.pins if not was_released else ():
            row = new[pin.job, pin.operation]
            assert (row.machine, row.start, row.fixed) == (
                pin.machine,
                pytest.approx(pin.start, abs=1e-3),
                "pinned",
            )


@pytest.mark.parametrize("seeds", SEEDS)
def test_any_plan_can_be_replanned_again_and_again(seeds):
    replans = 0
    for seed in seeds:
        rng, (problem, plan) = random.Random(seed), first_plan(seed)
        for _ in range(3):
            events = random_events(rng, problem, plan)
            with suppress(InputError):
                new, result = reschedule(problem, plan, events, quick(seed))
                check_replan(plan, events, result)
                problem = parse_problem(json.loads(new.model_dump_json(exclude_defaults=True)))
                assert resolve(problem).operations == resolve(new).operations, seed
                plan, replans = result.solutions[result.chosen], replans + 1
    assert replans > 2 * len(seeds)


@pytest.mark.parametrize("seeds", SEEDS)
def test_without_news_nothing_moves_and_no_figure_changes(seeds):
    for seed in seeds:
        problem, plan = first_plan(seed)
        now = random_events(random.Random(seed), problem, plan).now
        result = reschedule(problem, plan, Events(now=now), quick(seed)).result
        new = result.solutions[result.chosen]
        assert (new.moved, new.changes) == ([], 0), seed
        assert new.values.model_dump() == pytest.approx(plan.values.model_dump()), seed


@pytest.mark.parametrize("seeds", SEEDS)
def test_a_promise_makes_no_job_later_and_can_be_kept(seeds):
    kept = 0
    for seed in seeds:
        rng, (problem, plan) = random.Random(seed), first_plan(seed)
        now, job = random_events(rng, problem, plan).now, new_job(rng, problem, "new")
        with suppress(InputError):
            answer = promise(problem, plan, parse(PromiseRequest, {"now": now, "jobs": [job]}))
            date = answer.jobs[0].completion
            events = parse(Events, {"now": now, "rush_jobs": [job | {"due": date, "latest_end": date}]})
            result = reschedule(problem, plan, events, quick(seed)).result
            new = result.solutions[result.chosen]
            assert (new.values.overrun or 0) <= (plan.values.overrun or 0) + 1e-6, seed
            if not plan.values.overrun:
                assert new.values.tardiness <= 1.02 * plan.values.tardiness + 1e-6, seed
            kept += 1
    assert kept > len(seeds) / 2
