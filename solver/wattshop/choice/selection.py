"""Chooses one solution of a front, and says why."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from wattshop.choice.policy import Figures, Policy, Rows, at_most, figures_of, paper_weights
from wattshop.choice.reasons import Reasons, names_text
from wattshop.model.codes import CodedError
from wattshop.model.faults import InputError, fault_of
from wattshop.model.fields import WHOLE, Amount, InputModel, Integer, Number, figure_text
from wattshop.model.objectives import OBJECTIVES, Objective
from wattshop.model.places import fault_at
from wattshop.model.problem import TimeUnit
from wattshop.model.result import SolutionSummary
from wattshop.model.settings import Bounded, ChoiceRule

# As a share of the value. Scaled up to 0..1, a trifling saving would outweigh any lateness.
_LEAST_ENERGY_SPREAD = 0.02
_SHORTLIST_SHARE, _SHORTEST_SHORTLIST = 0.2, 3


class Choice(InputModel):
    """Which solution to take. "Cheapest with no late job" is `{"weights": {"cost": 1}, "bounds":
    {"late_jobs": 0}}`. With none of `index`, `weights` and `choose`, competitive selection chooses."""

    index: Annotated[Integer, Field(ge=0), WHOLE] | None = None
    """The solution's place in the front, from 0. Cannot be combined with the other fields."""
    weights: dict[Objective, Amount] | None = None
    """Take the least weighted sum, with each value scaled from 0 at the front's best to 1 at its worst."""
    bounds: dict[Bounded, Number] | None = None
    """Consider only solutions with at most these values."""
    choose: ChoiceRule | None = None
    """In place of `weights`: a rule, as in the settings."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.index is not None and (self.weights, self.bounds, self.choose) != (None, None, None):
            raise CodedError(
                "conflict", "must not have `weights`, `bounds` or `choose` together with `index`"
            )
        if self.weights is not None and self.choose is not None:
            raise CodedError("conflict", "must not have both `weights` and `choose`")
        if self.weights is not None and not any(self.weights.values()):
            raise CodedError("out_of_range", "must have at least one of its `weights` above 0")
        return self


def choose(
    summaries: Sequence[SolutionSummary],
    objectives: Sequence[Objective],
    choice: Choice,
    time_unit: TimeUnit,
    *,
    has_dates: bool,
) -> tuple[int, str]:
    """The index and the reason. Raises InputError if no solution fits the choice."""
    if choice.index is not None:
        if choice.index >= len(summaries):
            cause = f" must be at most {len(summaries) - 1}, the last solution, not {choice.index}"
            raise InputError([fault_at(choice, ("index",), cause, code="out_of_range")])
        return choice.index, "You picked this plan."
    figures, bounds = figures_of(summaries), {str(name): most for name, most in (choice.bounds or {}).items()}
    _check_known(figures, choice)
    _check_met(figures, bounds)
    weights = {name: weight for name, weight in (choice.weights or {}).items() if weight}
    policy = Policy(objectives, choice.choose or "competitive", weights, bounds, has_dates=has_dates)
    return choose_by(summaries, policy, time_unit)


def choose_by(summaries: Sequence[SolutionSummary], policy: Policy, time_unit: TimeUnit) -> tuple[int, str]:
    """Among the solutions that count: by the weights, by cost, or by competitive selection."""
    figures, everyone = figures_of(summaries), np.arange(len(summaries))
    rows, _ = policy.eligible(figures)
    reasons = Reasons(figures, rows, policy, time_unit)
    if policy.weights:
        index = _best(_scaled(figures, everyone, 0), rows, policy.weights, policy.objectives)
        return index, reasons.sentence(reasons.by_weights())
    if policy.takes_cheapest:
        index = policy.favourite(figures)
        return index, reasons.sentence("is the cheapest") + reasons.price_of_speed(index)
    # The plans that are too late have no say in the scales either.
    scaled_on = rows if len(rows) < len(policy.within_bounds(figures)) else everyone
    intensities = np.array([summary.competitive_intensity or 0 for summary in summaries])
    index = _compete(_scaled(figures, scaled_on, _LEAST_ENERGY_SPREAD), intensities, rows, policy.objectives)
    return index, reasons.sentence(f"best balances {names_text(policy.objectives)}")


def _compete(scaled: Figures, intensities: np.ndarray, rows: Rows, objectives: Sequence[Objective]) -> int:
    """The paper's two stages: the strongest bidders form a shortlist, and fixed weights choose within it."""
    size = min(len(rows), max(_SHORTEST_SHORTLIST, math.ceil(_SHORTLIST_SHARE * len(rows))))
    shortlist = rows[intensities[rows] >= np.sort(intensities[rows])[-size]]
    return _best(scaled, shortlist, paper_weights(objectives), objectives)


def _check_known(figures: Figures, choice: Choice) -> None:
    needs: dict[str, str] = {
        name: f"the problem to have {spec.requirement}" for name, spec in OBJECTIVES.items() if spec.needs
    }
    faults = [
        fault_at(
            choice,
            (key, name),
            f" cannot be used, as it needs {needs.get(name, 'a rescheduled run')}",
            code="missing",
        )
        for key, given in (("weights", choice.weights), ("bounds", choice.bounds))
        for name in given or ()
        if name not in figures
    ]
    if faults:
        raise InputError(faults)


def _check_met(figures: Figures, bounds: Mapping[str, float]) -> None:
    rows, met = np.arange(len(figures["makespan"])), dict[str, float]()
    for name, most in bounds.items():
        least, rows = figures[name][rows].min(), rows[at_most(figures[name][rows], most)]
        if not len(rows):
            others = f" with {bounds_text(met)}" if met else ""
            cause = f"no solution{others} has {bounds_text({name: most})}"
            cause += f"; the least is {figure_text(least, most)}"
            raise InputError([fault_of("impossible", cause, pointer=f"/bounds/{name}")])
        met[name] = most


def _scaled(figures: Figures, rows: Rows, least_energy_spread: float) -> Figures:
    """From 0 at the best of `rows` to 1 at their worst."""
    scaled = {}
    for name, spec in OBJECTIVES.items():
        if name in figures:
            values = figures[name][rows]
            spread = max(np.ptp(values), least_energy_spread * np.abs(values).max() * (not spec.is_time))
            scaled[str(name)] = (figures[name] - values.min()) / (spread or np.inf)
    return scaled


def _best(
    scaled: Figures, rows: Rows, weights: Mapping[Objective, float], objectives: Sequence[Objective]
) -> int:
    """The least weighted sum. A tie goes to the solution that is best on all objectives alike."""
    total = sum(weights.values())

    def rank(index: int) -> tuple[float, float]:
        score = sum(weight / total * scaled[name][index] for name, weight in weights.items())
        return round(score, 12), sum(scaled[name][index] for name in objectives)

    return int(min(rows, key=rank))


def bounds_text(bounds: Mapping[str, float]) -> str:
    return " and ".join(f"`{name}` at most {most:,.12g}" for name, most in bounds.items())
