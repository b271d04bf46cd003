"""From what a search found to a `Result`: thinned, checked by the evaluator, and with one solution chosen."""

from collections.abc import Iterator
from typing import get_args

import numpy as np

from wattshop.algorithms.fronts import (
    Candidate,
    front_around,
    least_overrun,
    non_dominated,
    tellable_apart,
    thin,
)
from wattshop.algorithms.search_run import SearchRun
from wattshop.choice.bidding import competitive_intensities
from wattshop.choice.policy import Policy, figures_of
from wattshop.choice.selection import bounds_text, choose_by
from wattshop.choice.steady import choose_steadily
from wattshop.evaluator.warnings import plan_warnings, series_warnings
from wattshop.model.problem import TimeUnit
from wattshop.model.result import Result, Solution, Statistics, summary_of
from wattshop.replan.checking import Checker
from wattshop.replan.events.previous import Previous
from wattshop.review.bound_text import bound_text
from wattshop.review.saving import Savings
from wattshop.shop.clock import UNIT_MS
from wattshop.shop.types import Plan, Shop
from wattshop.solving.earliest import without_needless_delays
from wattshop.solving.references import References
from wattshop.solving.shown import Shown

_UNMOVED = "Nothing has happened, so nothing moves."
_UNSEARCHED = "No search was asked for, so this is the old plan made to fit the news."


def shortlist(run: SearchRun, found: list[Candidate]) -> list[Candidate]:
    """The front, thinned. Where there is room, it keeps the plans that `SearchRun.must_keep` names."""
    values = np.array([candidate.values for candidate in found])
    rows, columns = least_overrun(values), run.front_columns
    rows = rows[non_dominated(values[rows][:, columns])]
    rows = rows[tellable_apart(values[rows][:, columns], run.must_keep(values[rows]))]
    rows = rows[thin(values[rows][:, columns], run.settings.max_solutions, run.must_keep(values[rows]))]
    return without_needless_delays(run, [found[row] for row in rows])


class Reporter:
    """`shop` is the problem as it was given, whatever the search has added to it."""

    def __init__(self, shop: Shop, previous: Previous | None) -> None:
        self._shop, self.checker = shop, Checker(shop, previous)
        self.shown: Shown | None = None  # a replan has one

    def result(
        self,
        run: SearchRun,
        references: References,
        front: list[Candidate],
        statistics: Statistics,
        warnings: list[str],
        taken: tuple[Plan, str] | None = None,
    ) -> Result:
        """`taken` is a valid plan that the caller has chosen, and why."""
        shop, policy, shown = self._shop, run.aim.policy, self.shown
        time_unit = next(unit for unit in get_args(TimeUnit) if UNIT_MS[unit] == shop.clock.unit_ms)
        valid = list(self.checker.valid(run.flat.plan(candidate.genes) for candidate in front))
        if shown:  # first, so that it wins a tie
            valid = [(shown.plan, shown.solution), *(each for each in valid if shown.keeps_dates(each[1]))]
        spares = (run.flat.plan(candidate.genes) for candidate in (*run.incumbents, run.baseline))
        valid = valid or [self.checker.first_valid(spares)]
        plans, solutions = [plan for plan, _ in valid], [solution for _, solution in valid]
        overruns = [solution.values.overrun or 0 for solution in solutions]
        rows = [row for row, overrun in enumerate(overruns) if overrun == min(overruns)]
        chosen, why = None, ""
        if taken:
            plans, solutions = [*plans, taken[0]], [*solutions, self.checker.scored(taken[0])[0]]
            chosen, why = len(plans) - 1, taken[1]
            rows = rows if (solutions[-1].values.overrun or 0) == min(overruns) else []
        elif shown and (shown.is_old_plan or run.settings.generations == 0):
            chosen, why = 0, _UNMOVED if shown.is_old_plan else _UNSEARCHED
            if chosen not in rows:
                how = "with `improve`" if shown.is_old_plan else "with a search"
                hint = f"another plan would miss its deadlines by less; replan {how} to get it"
                rows, warnings = [], [*warnings, hint]
        elif shown:
            rivals = [rows[place] for place in shown.rivals(shop, [solutions[row] for row in rows], policy)]
            if policy.steadiness and (policy.is_steady or policy.weights):
                index, why, shifted = choose_steadily(
                    [solutions[row] for row in rivals], policy, policy.steadiness, time_unit
                )
                chosen, rows = rivals[index], sorted(set(rows) - {rivals[place] for place in shifted})
            else:
                rows = rivals
        rows = _front(solutions, rows, chosen, policy, run.settings.max_solutions)
        plans, solutions = [plans[row] for row in rows], [solutions[row] for row in rows]
        for solution, intensity in zip(solutions, competitive_intensities(shop, plans), strict=True):
            solution.competitive_intensity = intensity
        chosen, why = choose_by(solutions, policy, time_unit) if chosen is None else (rows.index(chosen), why)

        baseline, fault = self.checker.scored(references.first_come)
        if fault:
            self.checker.drop(fault)
            warnings = [*warnings, "the baseline breaks a rule, so do not compare with its figures"]
        fair = next(self.checker.valid([references.fair]), None)
        if fair:
            savings = Savings(shop, *fair)
            for plan, solution in zip(plans, solutions, strict=True):
                solution.saving = savings.of(plan, solution)
        bounds = references.lower_bounds(solutions)
        return Result(
            objectives=list(policy.objectives),
            chosen=chosen,
            why_chosen=why,
            time_unit=time_unit,
            baseline=summary_of(baseline),
            fair_baseline=summary_of(fair[1]) if fair else None,
            lower_bounds=bounds,
            bound_in_words=bound_text(shop, bounds, references.horizon),
            makespan_lower_bound=run.least_makespan / shop.clock.unit_ms,
            change_cost=policy.steadiness.change_cost if policy.steadiness else None,
            seed=run.seed,
            statistics=statistics.model_copy(update={"dropped_plans": len(self.checker.dropped)}),
            warnings=[
                *self.checker.warnings,
                *warnings,
                *bound_warnings(solutions[chosen], policy),
                *(shown.warnings(shop, solutions[chosen]) if shown else ()),
                *series_warnings(shop, max(max(plan.end) for plan in plans)),
                *plan_warnings(shop, plans[chosen], solutions[chosen]),
            ],
            solutions=solutions,
        )


def _front(
    solutions: list[Solution], rows: list[int], chosen: int | None, policy: Policy, most: int
) -> list[int]:
    """The evaluator's figures are the ones reported, so they have the last word on dominance.

    The chosen plan, and then those within the bounds, stay even if another beats them on what is listed.
    """
    figures = figures_of(solutions)
    points = np.column_stack([figures[name] for name in (*policy.objectives, "changes") if name in figures])
    own = {name: values[rows] for name, values in figures.items()}
    within = policy.within_bounds(own).tolist() if rows else []
    tiers = [[] if chosen is None else [chosen], [rows[place] for place in within], rows]
    return sorted(front_around(points, tiers)[:most], key=lambda row: points[row].tolist())


def bound_warnings(solution: Solution, policy: Policy) -> Iterator[str]:
    figures = figures_of([solution])
    if missed := policy.missed_bounds(figures, 0):
        has = " and ".join(f"{name} {figures[name][0]:.12g}" for name in missed)
        yield f"the chosen plan misses the bounds, {bounds_text(policy.bounds)}: it has {has}"
