"""Scores a schedule made elsewhere, on the same terms as the solver's own."""

from collections.abc import Sequence

from wattshop.evaluator.pins import with_checked_pins
from wattshop.evaluator.report import solution_of
from wattshop.evaluator.rows import read_rows
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.evaluator.warnings import plan_warnings, series_warnings
from wattshop.model.parse import faults_under, under
from wattshop.model.problem import Problem
from wattshop.model.result import Evaluation
from wattshop.model.schedule import ScheduleRow
from wattshop.shop.resolve import resolve
from wattshop.shop.times import reach_years


def evaluate(
    problem: Problem, rows: Sequence[ScheduleRow], *, problem_at: str = "", rows_at: str = "/operations"
) -> Evaluation:
    """Lists every rule that the schedule breaks, and scores it if every operation has a place.

    Raises InputError for a faulty problem or unreadable times. Pointers begin with `problem_at` or `rows_at`.
    """
    with faults_under(problem_at):
        shop, _ = with_checked_pins(resolve(problem))
    with faults_under(rows_at):
        plan, placed, row_of, faults = read_rows(shop, rows, reach_years(problem))
    timeline = Timeline(shop, plan, placed)
    in_use = capacities(timeline)
    for found in violations(timeline, in_use):
        faults.append(
            found.fault(timeline, f"/{row_of[found.operation]}" if found.operation in row_of else "")
        )
    solution = solution_of(timeline, in_use) if len(placed) == len(shop.operations) else None
    return Evaluation(
        valid=not faults,
        violations=under(rows_at, faults),
        solution=solution,
        warnings=[
            *series_warnings(shop, timeline.makespan),
            *(plan_warnings(shop, plan, solution) if solution else ()),
        ],
    )
