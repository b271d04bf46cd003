"""From what a search found to a `Result`: thinned, checked by the evaluator, and with one solution chosen."""

import numpy as np

from wattshop.choice.bidding import competitive_intensities
from wattshop.choice.selection import Choice, choose, choose_competitively
from wattshop.engine.arrays import MAKESPAN
from wattshop.evaluator.report import report
from wattshop.evaluator.warnings import plan_warnings, series_warnings
from wattshop.model.result import Result, Solution, SolutionSummary, Statistics
from wattshop.run.fronts import Candidate, least_overrun, non_dominated, tellable_apart, thin
from wattshop.run.search_run import SearchRun
from wattshop.shop.clock import UNIT_MS
from wattshop.shop.types import Plan, Shop
from wattshop.solving.earliest import without_needless_delays
from wattshop.solving.warm_start import OldPlan


class BrokenScheduleError(RuntimeError):
    """The evaluator refused a schedule of the search. That is a bug, and no result may carry it."""


def shortlist(run: SearchRun, found: list[Candidate]) -> list[Candidate]:
    """The front, thinned. Where there is room, it keeps a match for the old plan and for the baseline."""
    found = [found[row] for row in least_overrun(np.array([candidate.values for candidate in found]))]
    points = np.array([candidate.values[run.columns] for candidate in found])
    rows = non_dominated(points)
    rows = rows[tellable_apart(points[rows], run.matches(points[rows]))]
    rows = rows[thin(points[rows], run.settings.max_solutions, run.matches(points[rows]))]
    return without_needless_delays(run, [found[row] for row in rows])


def build_result(
    run: SearchRun,
    front: list[Candidate],
    statistics: Statistics,
    warnings: list[str],
    old_plan: OldPlan | None,
) -> Result:
    shop, objectives = run.flat.shop, list(run.objectives)
    plans = [run.flat.plan(candidate.genes) for candidate in front]
    solutions = [_checked(shop, plan) for plan in plans]
    # The evaluator's figures are the ones reported, so they have the last word on dominance.
    points = np.array([[getattr(solution.values, name) for name in objectives] for solution in solutions])
    overruns = np.array([solution.values.overrun or 0 for solution in solutions])
    rows = np.flatnonzero(overruns == overruns.min())
    kept = sorted(rows[non_dominated(points[rows])], key=lambda index: points[index].tolist())
    plans, solutions = [plans[index] for index in kept], [solutions[index] for index in kept]
    for solution, intensity in zip(solutions, competitive_intensities(shop, plans), strict=True):
        solution.competitive_intensity = intensity

    steadiest = old_plan.compare(solutions, [front[index] for index in kept]) if old_plan else None
    if run.settings.weights:
        chosen, why = choose(solutions, objectives, Choice(weights=run.settings.weights))
    else:
        chosen, why = steadiest or choose_competitively(solutions, objectives)
    baseline = _checked(shop, run.flat.plan(run.baseline.genes))
    return Result(
        objectives=objectives,
        chosen=chosen,
        why_chosen=why,
        time_unit=next(unit for unit, ms in UNIT_MS.items() if ms == shop.clock.unit_ms),
        baseline=SolutionSummary(**{name: getattr(baseline, name) for name in SolutionSummary.model_fields}),
        makespan_lower_bound=run.bounds[MAKESPAN] / shop.clock.unit_ms,
        seed=run.seed,
        statistics=statistics,
        warnings=[
            *warnings,
            *series_warnings(shop, max(max(plan.end) for plan in plans)),
            *plan_warnings(shop, plans[chosen], solutions[chosen]),
        ],
        solutions=solutions,
    )


def _checked(shop: Shop, plan: Plan) -> Solution:
    solution, faults = report(shop, plan)
    if faults:
        raise BrokenScheduleError(f"the search made a schedule that breaks a rule: {faults[0].message}")
    return solution
