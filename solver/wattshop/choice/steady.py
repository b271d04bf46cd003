"""The choice of a rescheduled run: due dates first, and then each change must pay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wattshop.choice.policy import BAND, Figures, Policy, Steadiness, at_most, figures_of
from wattshop.choice.reasons import Reasons
from wattshop.model.changes import SHIFTS_A_CHANGE
from wattshop.model.fields import number_text
from wattshop.model.objectives import OBJECTIVES, Objective
from wattshop.model.problem import TimeUnit
from wattshop.model.result import Solution

_DEFAULT_SHARE = 0.25  # of what an average operation costs, that a change does


class SteadyChoice(NamedTuple):
    chosen: int
    why: str
    shifted: list[int]  # the solutions that look better only because they shift work a little for a trifle


def default_change_cost(plan: Solution) -> float:
    return _DEFAULT_SHARE * abs(_bill(plan)) / len(plan.operations)


def prices_of(plan: Solution, objectives: Sequence[Objective]) -> dict[Objective, float]:
    """Changes are paid for in the bill. If that is no objective, those that are stand in for it."""
    bill: Objective = "energy_kwh" if plan.values.cost is None else "cost"
    if bill in objectives:
        return {bill: 1}
    values = {name: getattr(plan.values, name) for name in objectives if not OBJECTIVES[name].is_time}
    return {name: abs(_bill(plan) / value) if value and _bill(plan) else 1 for name, value in values.items()}


def _bill(plan: Solution) -> float:
    return plan.values.energy_kwh if plan.values.cost is None else plan.values.cost


def choose_steadily(
    solutions: Sequence[Solution], policy: Policy, steadiness: Steadiness, time_unit: TimeUnit
) -> SteadyChoice:
    listed = figures_of(solutions)
    shifts = np.array([len(solution.moved or ()) for solution in solutions]) - listed["changes"]
    figures = listed | {"changes": listed["changes"] + shifts / SHIFTS_A_CHANGE}
    rows, _ = policy.eligible(listed)
    best = policy.favourite(
        {name: values[rows] for name, values in figures.items()} if policy.is_steady else figures
    )
    best = int(rows[best]) if policy.is_steady else best
    scores = dict(zip(rows.tolist(), policy.scores(listed, rows), strict=True))
    shifted = [
        row for row, score in scores.items() if score < scores.get(best, score) and shifts[row] > shifts[best]
    ]
    unit = " kWh" if solutions[0].values.cost is None else ""
    price = f"when each change to the old plan counts as {number_text(steadiness.change_cost)}{unit}"
    verdict = f"{'uses least energy' if unit else 'costs least'} {price}"
    if not policy.weights and (sooner := _sooner(figures, rows, best, policy, steadiness)) != best:
        best, verdict = (
            sooner,
            f"finishes first, with no more changes and at most {BAND:.0%} above the best cost",
        )
    elif not steadiness.prices:
        verdict = "changes the old plan least"
    shifted = [row for row in shifted if row != best]
    reasons = Reasons(listed, np.setdiff1d(rows, shifted), policy, time_unit)
    return SteadyChoice(
        best, reasons.sentence(f"{reasons.by_weights()} {price}" if policy.weights else verdict), shifted
    )


def _sooner(figures: Figures, rows: np.ndarray, best: int, policy: Policy, steadiness: Steadiness) -> int:
    """The old finish is not given up to save a trifle, such as the extra kWh of a spare machine."""
    if "makespan" not in policy.objectives:
        return best
    rows = rows[at_most(figures["changes"][rows], figures["changes"][best])]
    for name in steadiness.prices:
        rows = rows[at_most(figures[name][rows], figures[name][best] + BAND * abs(figures[name][best]))]
    ends = np.maximum(figures["makespan"], (1 + BAND) * steadiness.old_values["makespan"])
    return int(min([best, *rows], key=lambda row: ends[row]))
