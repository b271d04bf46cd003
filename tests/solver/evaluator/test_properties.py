"""What must hold for any problem and plan, tried on drawn ones."""

import random
from itertools import pairwise

import pytest

from tests.support.plain_plans import plain_plan
from tests.support.random_problems import PER_HOUR, random_problem
from wattshop import Settings, solve
from wattshop.evaluator import holdups
from wattshop.evaluator.evaluate import evaluate
from wattshop.evaluator.power import power_profile
from wattshop.evaluator.report import report
from wattshop.model.parse import parse, parse_problem
from wattshop.model.schedule import ScheduleRow
from wattshop.replan.events.apply import apply_events
from wattshop.replan.events.model import Events
from wattshop.shop.resolve import resolve


def planned(problem, seed):
    shop = resolve(problem)
    solution, faults = report(shop, plain_plan(shop, seed))
    assert faults == []
    return solution


@pytest.mark.parametrize("seed", range(120))
def test_the_figures_of_a_solution_agree_with_each_other(seed, monkeypatch):
    monkeypatch.setattr(holdups, "MOST_CAUSES", 1000)
    problem = parse_problem(random_problem(seed, extended=seed % 2))
    settings = Settings(algorithm="nsga2", generations=0, population=4, seed=seed, threads=1)
    solution = solve(problem, settings).solutions[0] if seed % 2 else planned(problem, seed)
    parts, total = solution.energy_breakdown_kwh, solution.values.energy_kwh
    assert sum(m.energy_kwh for m in solution.machines) + parts.facility + parts.transfer == pytest.approx(
        total
    )
    curve = power_profile(problem, solution).power
    drawn = sum(a.kw * (b.start - a.start) for a, b in pairwise(curve)) / PER_HOUR[problem.time_unit]
    assert drawn + parts.restart + parts.transfer == pytest.approx(total)
    assert max(step.kw for step in curve) == solution.peak_kw
    for outcome in solution.jobs:
        assert sum(holdup.duration for holdup in outcome.held_up_by or ()) >= outcome.lateness - 0.01
    for name in ("energy_kwh", "cost", "carbon_kg"):
        if (whole := getattr(solution.values, name)) is not None:
            assert sum(getattr(outcome, name) for outcome in solution.jobs) == pytest.approx(whole, abs=1e-6)
    solution.competitive_intensity = None
    rows = [ScheduleRow(**row) for row in solution.model_dump()["operations"]]
    assert evaluate(problem, rows[::-1]).solution.model_dump() == solution.model_dump()


def random_breakdown(rng, problem, solution):
    hour = PER_HOUR[problem.time_unit]
    stands_at = resolve(problem).now / resolve(problem).clock.unit_ms
    row = rng.choice(solution.operations)
    now = max(stands_at, rng.uniform(row.start, row.end + hour))
    start = now + rng.uniform(-3, 1) * hour
    machine = rng.choice([row.machine, rng.choice(problem.machines).id])
    events = {"now": now, "breakdowns": [{"machine": machine, "start": start, "end": start + 4 * hour}]}
    first = next(each for each in solution.operations if each.job == row.job)
    if first.start < now and rng.random() < 0.4:
        news = rng.choice([{"started": False}, {"remaining": hour / 4}])
        events["progress"] = [{"job": first.job, "operation": first.operation, **news}]
    return parse(Events, events)


def share_of_work(problem, original):
    """For each original operation, how much of its work the parts hold together. One option is enough."""
    nominal = {(job.id, step.id): step for job in original.jobs for step in job.operations}
    shares = dict.fromkeys(nominal, 0.0)
    for job in problem.jobs:
        for step in job.operations:
            key, part = (job.id, step.id.split(" (part")[0]), step.options[0]
            whole = [o.duration for o in nominal[key].options if (o.machine, o.id) == (part.machine, part.id)]
            shares[key] += part.duration / whole[0] if whole and whole[0] else 0
    return {
        key: share
        for key, share in shares.items()
        if not nominal[key].actual and all(option.duration for option in nominal[key].options)
    }


@pytest.mark.parametrize("seed", range(60))
def test_replanning_again_and_again_stays_plannable_and_loses_no_work(seed):
    rng, original = random.Random(seed), parse_problem(random_problem(seed, extended=False))
    problem, reported = original, set()
    for _ in range(3):
        solution = planned(problem, seed)
        events = random_breakdown(rng, problem, solution)
        reported |= {each.job for each in events.progress}
        new = apply_events(problem, solution, events).problem
        problem = parse_problem(new.model_dump(mode="json"))
        shares = [
            share for (job, _), share in share_of_work(problem, original).items() if job not in reported
        ]
        assert shares == pytest.approx([1] * len(shares), abs=1e-3)
    planned(problem, seed)
