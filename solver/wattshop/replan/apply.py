"""Builds the next problem from the last one, its plan, and what has happened since."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from wattshop.evaluator.rows import plan_of
from wattshop.model.faults import Fault, InputError
from wattshop.model.problem import Job, Machine, Problem, Resource, Series, Step, Window
from wattshop.model.result import Solution
from wattshop.replan.events import Events
from wattshop.replan.history import History
from wattshop.replan.pins import release_overtaken_pins
from wattshop.replan.reading import ReadEvents
from wattshop.replan.routes import route_with_history
from wattshop.shop.calendar import Spans, Tariff, merge
from wattshop.shop.clock import Clock
from wattshop.shop.resolve import resolve
from wattshop.shop.times import Times, reach_years
from wattshop.validation.checks import validate

Owner = TypeVar("Owner", Machine, Resource)


def apply_events(problem: Problem, solution: Solution, events: Events) -> tuple[Problem, list[str]]:
    """A valid problem in which the past is actual, and warnings about what that overrode.

    Raises InputError, whose pointers lead into `events`.
    """
    shop = resolve(problem)
    read = ReadEvents(shop, plan_of(shop, solution.operations), events, reach_years(problem))
    history = History(read)
    warnings = [*history.warnings, *_cut_warnings(problem, history)]
    old_jobs = _old_jobs(problem, history, events, warnings)
    warnings += _setup_warnings(solution, old_jobs)
    rush_jobs = [
        job if "release" in job.model_fields_set else job.model_copy(update={"release": events.now})
        for job in events.rush_jobs
    ]
    if not old_jobs and not rush_jobs:
        raise InputError([Fault(message="cancelled_jobs leaves nothing to plan", pointer="/cancelled_jobs")])
    series = {
        "price": _spliced(shop.price, events.price, read.times, "price") or problem.energy.price,
        "carbon": _spliced(shop.carbon, events.carbon, read.times, "carbon") or problem.energy.carbon,
    }
    if read.times.faults:
        raise InputError(read.times.faults)
    changes = {
        "now": events.now,
        "jobs": old_jobs + rush_jobs,
        "machines": _closed(problem.machines, read.machines_down, shop.clock),
        "resources": _closed(problem.resources, read.resources_away, shop.clock),
        "energy": problem.energy.model_copy(update=series),
    }
    try:
        new, released = release_overtaken_pins(
            problem.model_copy(update=changes), {job.id for job in old_jobs}
        )
        validate(new)
    except InputError as error:
        raise InputError(_in_events(fault, len(old_jobs)) for fault in error.faults) from None
    return new, warnings + released


def _cut_warnings(problem: Problem, history: History) -> Iterator[str]:
    shop = history.shop
    for index, (done, left) in history.cuts.items():
        job = shop.operations[index].job
        operation = problem.jobs[job].operations[index - shop.jobs[job].operations.start]
        yield (
            f"{history.name(index)}: a breakdown cut it off after {shop.clock.duration_text(done)}; "
            f"the remaining {shop.clock.duration_text(left)} are planned again"
            + ("; its pin is released" if operation.pinned and not operation.actual else "")
        )


def _setup_warnings(solution: Solution, jobs: list[Job]) -> Iterator[str]:
    """Actual work has no setup. Unless told, a planner would take the difference for a saving."""
    begun = {(job.id, operation.id) for job in jobs for operation in job.operations if operation.actual}
    if any(row.setup_start is not None and (row.job, row.operation) in begun for row in solution.operations):
        yield (
            "the setups of work that has begun now count as idle time or not at all, "
            "so the energy figures can differ from the earlier plan's even where nothing moves"
        )


def _old_jobs(problem: Problem, history: History, events: Events, warnings: list[str]) -> list[Job]:
    cancelled = set(events.cancelled_jobs)
    due_dates = {change.job: change.due for change in events.due_dates}
    jobs = []
    for job, resolved in zip(problem.jobs, history.shop.jobs, strict=True):
        route = list(route_with_history(job, resolved.operations, history))
        due = due_dates.get(job.id, job.due)
        if job.id in cancelled:
            route, due = [operation for operation in route if operation.actual], None
        elif dropped := [other for other in job.after if other in cancelled]:
            warnings.append(f"job {job.id}: no longer waits for the cancelled job {', '.join(dropped)}")
        if route:
            after = [other for other in job.after if other not in cancelled]
            jobs.append(job.model_copy(update={"operations": route, "due": due, "after": after}))
    return jobs


def _closed(owners: Sequence[Owner], outages: Mapping[int, Spans], clock: Clock) -> list[Owner]:
    changed = list(owners)
    for index, spans in outages.items():
        known = {(clock.ms(window.start), clock.ms(window.end)) for window in owners[index].unavailable}
        windows = [
            Window(start=clock.moment(a), end=clock.moment(b)) for a, b in merge(spans) if (a, b) not in known
        ]
        changed[index] = owners[index].model_copy(update={"unavailable": owners[index].unavailable + windows})
    return changed


def _spliced(old: Tariff | None, new: Series | None, times: Times, key: str) -> Series | None:
    """The new series, led in by the old one where it starts after time 0."""
    if old is None or new is None or new.steps is None:
        return new
    starts = [times.moment(step.start, (key, "steps", n, "start")) for n, step in enumerate(new.steps)]
    first = min(start or 0 for start in starts)
    kept = old.steps(first - 1) if first > 0 else []
    earlier = [Step(start=times.clock.moment(start), value=value) for start, value in kept]
    if None not in starts:
        # Checked with the old steps last, so that faults point at the user's own.
        times.tariff(Series(steps=new.steps + earlier), (key,))
    return Series(steps=earlier + new.steps)


def _in_events(fault: Fault, old_job_count: int) -> Fault:
    """A fault of the new problem, pointed at the event that brought it in."""
    pointer = ""
    if (job := re.match(r"/jobs/(\d+)", fault.pointer or "")) and int(job[1]) >= old_job_count:
        pointer = f"/rush_jobs/{int(job[1]) - old_job_count}{job.string[job.end() :]}"
    elif (fault.pointer or "").startswith("/energy/"):
        pointer = (fault.pointer or "").removeprefix("/energy")
    return fault.model_copy(update={"pointer": pointer})
