"""A schedule's operations and stock as lines of a table."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from wattshop.formats.schedules.figures import assigned_text
from wattshop.model.lots import split_into_lots
from wattshop.model.problem import Problem, routes_of
from wattshop.model.result import Solution
from wattshop.shop.clock import Clock
from wattshop.shop.due_dates import day_ending_at
from wattshop.shop.times import Times


class Line(NamedTuple):
    job: str
    operation: str
    machine: str
    start: float
    end: float
    start_at: str | None
    end_at: str | None
    option: str | None
    family: str | None
    setup_start: float | None
    fixed: str | None
    job_due: float | None
    job_lateness: float
    load: int | None
    assigned: str | None
    order: str | None
    lot_quantity: float | None


def lines_of(problem: Problem, solution: Solution) -> list[Line]:
    """In order of start."""
    # The families that the user gave, and not those that lots get in order to share a setup.
    (split, sources), routes = split_into_lots(problem, []), routes_of(problem)
    families = {
        (job.id, step.id): step.family
        for job, source in zip(split.jobs, sources, strict=True)
        for step in routes[source]
    }
    jobs = {outcome.job: outcome for outcome in solution.jobs}
    return [
        Line(
            *(row.job, row.operation, row.machine, row.start, row.end, row.start_at, row.end_at, row.option),
            *(families[row.job, row.operation], row.setup_start, row.fixed),
            job_due=jobs[row.job].due,
            job_lateness=jobs[row.job].lateness,
            load=row.load,
            assigned=assigned_text(row),
            order=jobs[row.job].order,
            lot_quantity=jobs[row.job].quantity,
        )
        for row in sorted(solution.operations, key=lambda row: row.start)
    ]


def stock_lines(solution: Solution) -> Iterator[tuple[str, float, float, float | None]]:
    """Each item, a moment, its stock from then on, and its capacity."""
    for each in solution.stock or ():
        for time, level in zip(each.times, each.levels, strict=True):
            yield each.item, time, level, each.capacity


def clock_of(problem: Problem) -> Clock:
    return Times.of(problem, []).clock


def wall_time(clock: Clock, moment: float) -> datetime:
    """What the shop's clocks show."""
    return clock.local(clock.ms(moment)).replace(tzinfo=None)


def due_date(clock: Clock, moment: float) -> date:
    """The day alone if it ends then, as in a problem. Otherwise with the time."""
    return day_ending_at(clock, clock.ms(moment)) or wall_time(clock, moment)
