"""Builds the next problem from the last one, its plan, and what has happened since."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from wattshop.evaluator.rows import plan_of
from wattshop.model.faults import Fault, InputError
from wattshop.model.orders import Job
from wattshop.model.plant import Absence, Machine, Resource, Window
from wattshop.model.problem import Problem, routes_of
from wattshop.model.result import Solution
from wattshop.model.series import Series, Step
from wattshop.replan.events import Events
from wattshop.replan.history import History
from wattshop.replan.pins import release_overtaken_pins
from wattshop.replan.reading import ReadEvents
from wattshop.replan.routes import Routes
from wattshop.shop.calendar import Spans, merge
from wattshop.shop.clock import Clock
from wattshop.shop.operations import centres_of
from wattshop.shop.resolve import resolve
from wattshop.shop.series import StepSeries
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
    warnings = [*history.warnings, *_cut_warnings(history)]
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


def _cut_warnings(history: History) -> Iterator[str]:
    shop = history.shop
    for index, (done, left) in history.cuts.items():
        fixed = shop.operations[index].fixed
        yield (
            f"{history.name(index)}: a breakdown cut it off after {shop.clock.duration_text(done)}; "
            f"the remaining {shop.clock.duration_text(left)} are planned again"
            + ("; its pin is released" if fixed and not fixed.actual else "")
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
    jobs, routes = [], Routes(history, centres_of(problem))
    for job, given, resolved in zip(problem.jobs, routes_of(problem), history.shop.jobs, strict=True):
        route = routes.with_history(job, given, resolved.operations)
        changes: dict[str, object] = {"due": due_dates.get(job.id, job.due)}
        if job.id in cancelled:
            route = [operation for operation in route if operation.actual]
            changes = {"due": None, "latest_end": None}
        elif dropped := [other for other in job.after if other in cancelled]:
            warnings.append(f"job {job.id}: no longer waits for the cancelled job {', '.join(dropped)}")
        if route:
            after = [other for other in job.after if other not in cancelled]
            # A job keeps its product until it has begun. From then on its route is its own.
            if job.product is None or route[0].actual:
                changes |= {"operations": route, "product": None}
            jobs.append(job.model_copy(update=changes | {"after": after}))
    return jobs


def _closed(owners: Sequence[Owner], outages: Mapping[int, Spans], clock: Clock) -> list[Owner]:
    changed = list(owners)
    for index, spans in outages.items():
        owner: Owner = owners[index]
        closures = (each for each in owner.unavailable if getattr(each, "amount", None) is None)
        known = {(clock.ms(window.start), clock.ms(window.end)) for window in closures}
        kind: type[Window] = Absence if isinstance(owner, Resource) else Window
        windows: list[Window] = [
            kind(start=clock.moment(a), end=clock.moment(b)) for a, b in merge(spans) if (a, b) not in known
        ]
        changed[index] = owner.model_copy(update={"unavailable": [*owner.unavailable, *windows]})
    return changed


def _spliced(old: StepSeries | None, new: Series | None, times: Times, key: str) -> Series | None:
    """The new series, led in by the old one where it starts after time 0."""
    if old is None or new is None or new.steps is None:
        return new
    starts = [times.moment(step.start, (key, "steps", n, "start")) for n, step in enumerate(new.steps)]
    first = min(start or 0 for start in starts)
    kept = old.steps(first - 1) if first > 0 else []
    earlier = [Step(start=times.clock.moment(start), value=value) for start, value in kept]
    if None not in starts:
        # Checked with the old steps last, so that faults point at the user's own.
        times.series(Series(steps=new.steps + earlier), (key,))
    return Series(steps=earlier + new.steps)


def _in_events(fault: Fault, old_job_count: int) -> Fault:
    """A fault of the new problem, pointed at the event that brought it in."""
    pointer = ""
    if (job := re.match(r"/jobs/(\d+)", fault.pointer or "")) and int(job[1]) >= old_job_count:
        pointer = f"/rush_jobs/{int(job[1]) - old_job_count}{job.string[job.end() :]}"
    elif (fault.pointer or "").startswith("/energy/"):
        pointer = (fault.pointer or "").removeprefix("/energy")
    return fault.model_copy(update={"pointer": pointer})
