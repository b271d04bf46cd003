"""Judges a user's own plan, and compares one of a run's plans with it."""

from wattshop.evaluator.evaluate import evaluate
from wattshop.evaluator.report import report
from wattshop.evaluator.rows import plan_of
from wattshop.formats.options import FileLimits, ReadOptions
from wattshop.formats.schedules.own_plan.reader import read_plan_table
from wattshop.formats.source import File, Place
from wattshop.model.faults import Fault, InputError
from wattshop.model.own_plan import OwnPlanVerdict
from wattshop.model.problem import Problem
from wattshop.model.result import Solution, summary_of
from wattshop.review.saving import Savings
from wattshop.shop.resolve import resolve


def against_own_plan(
    problem: Problem, solution: Solution, file: File, options: ReadOptions, limits: FileLimits | None = None
) -> OwnPlanVerdict:
    """Raises InputError for a file that cannot be read."""
    table = read_plan_table(file, problem, options, limits)

    def in_file(fault: Fault) -> Fault:
        row = (fault.pointer or "").removeprefix("/").partition("/")[0]
        place = table.places[int(row)] if row.isdigit() else Place(file.name)
        return place.mark(fault.model_copy(update={"pointer": None}))

    try:
        own = evaluate(problem, table.rows, problem_at="/problem", rows_at="")
    except InputError as error:
        raise InputError(map(in_file, error.faults)) from None
    violations = InputError(map(in_file, own.violations)).faults  # the first thousand
    verdict = OwnPlanVerdict(valid=own.valid, violations=violations, warnings=table.warnings + own.warnings)
    if own.solution:
        # Scored anew, since a plan that an earlier release stored lacks some of the figures.
        shop = resolve(problem)
        plan = plan_of(shop, solution.operations)
        savings = Savings(shop, plan_of(shop, own.solution.operations), own.solution)
        verdict.own_plan, verdict.saving = summary_of(own.solution), savings.of(plan, report(shop, plan)[0])
    return verdict
