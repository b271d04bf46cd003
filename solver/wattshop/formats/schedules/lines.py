"""A schedule's operations as lines of a table."""

from datetime import datetime
from typing import NamedTuple

from wattshop.formats.schedules.figures import assigned_text
from wattshop.model.problem import Problem, routes_of
from wattshop.model.result import Solution
from wattshop.shop.clock import Clock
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


def lines_of(problem: Problem, solution: Solution) -> list[Line]:
    """In order of start."""
    families = {
        (job.id, step.id): step.family
        for job, route in zip(problem.jobs, routes_of(problem), strict=True)
        for step in route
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
        )
        for row in sorted(solution.operations, key=lambda row: row.start)
    ]


def clock_of(problem: Problem) -> Clock:
    return Times.of(problem, []).clock


def wall_time(clock: Clock, moment: float) -> datetime:
    """What the shop's clocks show."""
    return clock.local(clock.ms(moment)).replace(tzinfo=None)
