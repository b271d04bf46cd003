"""A schedule's operations as lines of a table."""

from datetime import datetime
from typing import NamedTuple

from wattshop.model.problem import Problem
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


def lines_of(problem: Problem, solution: Solution) -> list[Line]:
    """In order of start."""
    families = {(job.id, step.id): step.family for job in problem.jobs for step in job.operations}
    jobs = {outcome.job: outcome for outcome in solution.jobs}
    return [
        Line(
            *(row.job, row.operation, row.machine, row.start, row.end, row.start_at, row.end_at, row.option),
            *(families[row.job, row.operation], row.setup_start, row.fixed),
            *(jobs[row.job].due, jobs[row.job].lateness),
        )
        for row in sorted(solution.operations, key=lambda row: row.start)
    ]


def clock_of(problem: Problem) -> Clock:
    return Times.of(problem, []).clock


def wall_time(clock: Clock, moment: float) -> datetime:
    """What the shop's clocks show."""
    return clock.local(clock.ms(moment)).replace(tzinfo=None)
