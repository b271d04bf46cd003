"""A plant lives through a week, and is replanned at every change of shift in three ways."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

import wattshop
from benchmarks.harness.errors import BenchmarkError
from benchmarks.harness.instances import Instance
from benchmarks.harness.pages import Page, measured_with, table
from benchmarks.harness.trials import Outcome, Runner, Trial
from wattshop import Events, Problem, Settings, Solution
from wattshop.evaluator.evaluate import evaluate
from wattshop.formats.importing import read_problem
from wattshop.model.problem import routes_of
from wattshop.model.schedule import ScheduleRow
from wattshop.replan.events.apply import apply_events
from wattshop.shop.clock import DAY, HOUR, Clock
from wattshop.shop.resolve import resolve

_SHIFT_CHANGES = (6, 14, 22)  # o'clock
# Each shift: the share of running operations that overrun, and the chances of a breakdown and a rush order.
_OVERRUNS, _BREAKDOWNS, _RUSH_ORDERS = 0.3, 0.4, 0.4
# For 10 s on two threads. They are counted, not timed, so that all three ways start from the same plan.
_FIRST_PLAN_GENERATIONS = 900

Replanner = Callable[[Problem, Solution, Events, Settings], tuple[Problem, Solution]]


def _by_default(
    problem: Problem, plan: Solution, events: Events, settings: Settings
) -> tuple[Problem, Solution]:
    problem, result = wattshop.reschedule(problem, plan, events, settings)
    return problem, result.solutions[result.chosen]


def _by_repair(problem: Problem, plan: Solution, events: Events, _: Settings) -> tuple[Problem, Solution]:
    return _by_default(problem, plan, events, Settings(generations=0))


def _afresh(problem: Problem, plan: Solution, events: Events, settings: Settings) -> tuple[Problem, Solution]:
    replan = apply_events(problem, plan, events)
    result = wattshop.solve(replan.problem, settings)
    replan.previous.compare(result.solutions[result.chosen], replan.shop.clock.unit_ms)
    return replan.problem, result.solutions[result.chosen]


WAYS: dict[str, Replanner] = {
    "Repair alone": _by_repair,
    "Replanning": _by_default,
    "Planning afresh": _afresh,
}


def shift_changes(clock: Clock, days: int) -> Iterator[int]:
    if clock.zero is None:
        raise BenchmarkError("the problem needs a `start`, since it is replanned by the clock")
    dates = (clock.local(0).date() + timedelta(days=day) for day in range(days + 1))
    moments = (clock.wall(date, 60 * hour) for date in dates for hour in _SHIFT_CHANGES)
    return (moment for moment in moments if 0 < moment <= days * DAY)


def news_at(now: int, original: Problem, plan: Solution, clock: Clock, seed: int) -> Events:
    """The same breakdowns and orders whatever the plan. An operation overruns alike in every plan."""
    draw, unit, at = Random(f"{seed} {now}"), clock.unit_ms, now / clock.unit_ms
    events: dict[str, Any] = {"now": at, "progress": []}
    # One report holds for a whole load.
    for row in {(row.machine, row.start): row for row in plan.operations}.values():
        own = Random(f"{seed} {row.job} {row.operation}")
        if row.fixed != "actual" and row.start < at < row.end and own.random() < _OVERRUNS:
            end = row.end + own.randint(15, 90) * 60_000 / unit
            events["progress"].append({"job": row.job, "operation": row.operation, "end": end})
    if draw.random() < _BREAKDOWNS:
        end = (now + draw.randint(2, 10) * HOUR) / unit
        events["breakdowns"] = [{"machine": draw.choice(original.machines).id, "end": end}]
    if draw.random() < _RUSH_ORDERS:
        like, route = draw.choice(list(zip(original.jobs, routes_of(original), strict=True)))
        steps = [step.model_copy(update={"actual": None, "pinned": None, "release": None}) for step in route]
        due = (now + draw.randint(2, 4) * DAY) / unit
        rush = {"id": f"rush-{now // HOUR}", "due": due, "weight": 3, "quantity": like.quantity}
        events["rush_jobs"] = [rush | {"operations": steps}]
    return Events.model_validate(events)


def _check(problem: Problem, old: Solution, new: Solution, events: Events) -> None:
    """The plan is valid, and what had begun stays as it was, but for the ends of running work."""
    rows = [ScheduleRow.model_validate(row, from_attributes=True) for row in new.operations]
    if faults := evaluate(problem, rows).violations:
        raise BenchmarkError(f"a plan breaks a rule: {faults[0].message}")
    now, facts = float(events.now), [row for row in new.operations if row.fixed == "actual"]
    began = {(row.job, row.machine, row.start): row for row in facts}
    for row in (row for row in old.operations if row.start < now):
        fact = began.get((row.job, row.machine, row.start))
        if fact is None or fact.setup_start != row.setup_start or (row.end <= now and fact.end != row.end):
            raise BenchmarkError(f"the past of job {row.job}, operation {row.operation} has changed")


def live_through(problem: Problem, *, way: str, days: int, first_plan: int, **settings: Any) -> Outcome:
    clock, seed, original = resolve(problem).clock, settings["seed"], problem
    first = wattshop.solve(problem, Settings(generations=first_plan, seed=seed, threads=settings["threads"]))
    plan, changes = first.solutions[first.chosen], []
    for now in shift_changes(clock, days):
        events, old = news_at(now, original, plan, clock, seed), plan
        problem, plan = WAYS[way](problem, old, events, Settings(**settings))
        _check(problem, old, plan, events)
        changes.append(plan.changes or 0)
    figures = plan.values.model_dump(exclude_none=True) | {"changes": sum(changes), "replans": len(changes)}
    return Outcome(seconds=0, figures=figures)


def measure_week(file: Path, runner: Runner, page: Page, seeds: range, seconds: float, days: int = 7) -> None:
    plant = Instance(file.stem, read_problem(file))
    rows, all_runs = [], list[Outcome]()
    first_plan = round(_FIRST_PLAN_GENERATIONS * seconds / 10)
    for way in WAYS:
        settings = {
            "way": way,
            "days": days,
            "first_plan": first_plan,
            "time_limit_s": seconds,
            "threads": runner.cores,
        }
        trials = {seed: Trial("wattshop", live_through, plant, seed, settings) for seed in seeds}
        runs = list(runner.in_turn(trials).values())
        means = {name: mean(run.figures[name] for run in runs) for name in runs[0].figures}
        bill = "cost" if "cost" in means else "energy_kwh"
        rows.append([way, *(f"{means[name]:,.0f}" for name in ("tardiness", "late_jobs", bill, "changes"))])
        all_runs += runs
    over_seeds = "one seed" if len(seeds) == 1 else f"mean of {len(seeds)} seeds"
    page.write(
        "week",
        f"`{plant.name}`, with {plant.operations:,} operations: {means['replans']:.0f} replans "
        f"of {seconds:g} s on {runner.cores} cores, {over_seeds}. {measured_with(all_runs)}",
        table(["Way", "Tardiness", "Late jobs", "Cost" if bill == "cost" else "kWh", "Changes"], rows),
    )
