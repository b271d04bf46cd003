"""Why the jobs of a plan are late, and what would help."""

from wattshop.model.lateness import Lateness
from wattshop.model.parse import parse
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.replan.events.model import Events
from wattshop.review.lateness.roots import Roots
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop


def moment_of(given: float | str) -> float | str:
    """A flag or a query gives even a number as text."""
    try:
        return float(given)
    except ValueError:
        return given


def why_late(
    problem: Problem,
    solution: Solution,
    *,
    job: str | None = None,
    now: float | str | None = None,
    remedies: bool = True,
    shop: Shop | None = None,
) -> Lateness:
    """`job` narrows it to a job or an order. No remedy lies before `now`, by default the plan's own.

    `shop` is the resolved problem, if that is at hand. Raises `InputError` for a faulty `job` or `now`.
    """
    present = parse(Events, {"now": (problem.now or 0.0) if now is None else moment_of(now)}).now
    roots = Roots(shop or resolve(problem), solution)
    late = roots.late(job)
    answer = Lateness(time_unit=problem.time_unit, jobs=roots.explained(late))
    if late and remedies:
        from wattshop.replan.remedies.choosing import help_for  # only the trials need the engine

        answer.help = help_for(problem, solution, roots, late, present)
    return answer
