"""Chooses one solution of a front, and says why."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattshop.model.faults import Fault, InputError
from wattshop.model.fields import WHOLE, Amount, InputModel, Integer, Number
from wattshop.model.objectives import OBJECTIVES, Objective
from wattshop.model.result import SolutionSummary

Bounded = Literal[Objective, "peak_kw"]

# The paper's weights for makespan, tardiness and energy. Cost, carbon and the peak take energy's place.
_TIME_WEIGHT, _ENERGY_WEIGHT = 0.3, 0.4
# As a share of the value. Scaled up to 0..1, a trifling saving would outweigh any lateness.
_LEAST_ENERGY_SPREAD = 0.02
_SHORTLIST_SHARE, _SHORTEST_SHORTLIST = 0.2, 3


class Choice(InputModel):
    """Which solution to take. "Cheapest with no late job" is `{"weights": {"cost": 1}, "bounds":
    {"late_jobs": 0}}`. With neither `index` nor `weights`, competitive selection chooses."""

    index: Annotated[Integer, Field(ge=0), WHOLE] | None = None
    """The solution's place in the front, from 0. Cannot be combined with the other fields."""
    weights: dict[Objective, Amount] | None = None
    """Take the least weighted sum, with each value scaled from 0 at the front's best to 1 at its worst."""
    bounds: dict[Bounded, Number] | None = None
    """Consider only solutions with at most these values."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.index is not None and (self.weights is not None or self.bounds is not None):
            raise ValueError("must not have `weights` or `bounds` together with `index`")
        if self.weights is not None and not any(self.weights.values()):
            raise ValueError("must have at least one of its `weights` above 0")
        return self


def choose(
    summaries: Sequence[SolutionSummary], objectives: Sequence[Objective], choice: Choice
) -> tuple[int, str]:
    """The index and the reason. Raises InputError if no solution fits the choice."""
    if choice.index is not None:
        if choice.index >= len(summaries):
            message = f"index must be at most {len(summaries) - 1}, the last solution, not {choice.index}"
            raise InputError([Fault(message=message, pointer="/index")])
        return choice.index, "Chosen by its index."
    _check_known(summaries[0], choice)
    bounds: dict[str, float] = {str(name): most for name, most in (choice.bounds or {}).items()}
    candidates = _within(summaries, bounds)
    among = f"{len(candidates)} solutions" + (f" with {_bounds_text(bounds)}" if bounds else "")
    if len(candidates) == 1:
        return candidates[0], f"The only solution{f' with {_bounds_text(bounds)}' if bounds else ' found'}."
    if choice.weights is None:
        return _compete(summaries, candidates, objectives, among)
    weights = {name: weight for name, weight in choice.weights.items() if weight}
    index = _best(summaries, candidates, weights, objectives)
    if len(weights) == 1:
        return index, f"The least {next(iter(weights))} of the {among}."
    return index, f"The best of the {among} under the weights {_weights_text(weights)}."


def choose_competitively(
    summaries: Sequence[SolutionSummary], objectives: Sequence[Objective]
) -> tuple[int, str]:
    """The paper's two stages: the strongest bidders form a shortlist, and fixed weights choose within it."""
    return choose(summaries, objectives, Choice())


def _compete(
    summaries: Sequence[SolutionSummary], candidates: list[int], objectives: Sequence[Objective], among: str
) -> tuple[int, str]:
    size = max(_SHORTEST_SHORTLIST, math.ceil(_SHORTLIST_SHARE * len(candidates)))
    intensity = {index: summaries[index].competitive_intensity or 0 for index in candidates}
    weakest = min(sorted(intensity.values(), reverse=True)[:size])
    shortlist = [index for index in candidates if intensity[index] >= weakest]
    of_energy = [name for name in objectives if not OBJECTIVES[name].is_time]
    weights = {n: _ENERGY_WEIGHT / len(of_energy) if n in of_energy else _TIME_WEIGHT for n in objectives}
    if len(shortlist) < len(candidates):
        among = f"{len(shortlist)} strongest bidders among {among}"
    why = f"Competitive selection: the best of the {among} under the weights {_weights_text(weights)}."
    return _best(summaries, shortlist, weights, objectives, _LEAST_ENERGY_SPREAD), why


def _value(summary: SolutionSummary, name: str) -> float:
    value: float = getattr(summary if name in ("late_jobs", "peak_kw") else summary.values, name)
    return value


def _check_known(summary: SolutionSummary, choice: Choice) -> None:
    faults = [
        Fault(
            message=f"{key}.{name} cannot be used, as it needs the problem to have {spec.requirement}",
            pointer=f"/{key}/{name}",
        )
        for key, given in (("weights", choice.weights), ("bounds", choice.bounds))
        for name, spec in OBJECTIVES.items()
        if name in (given or ()) and spec.needs and getattr(summary.values, name) is None
    ]
    if faults:
        raise InputError(faults)


def _within(summaries: Sequence[SolutionSummary], bounds: Mapping[str, float]) -> list[int]:
    candidates = list(range(len(summaries)))
    met: dict[str, float] = {}
    for name, most in bounds.items():
        least = min(_value(summaries[index], name) for index in candidates)
        candidates = [index for index in candidates if _value(summaries[index], name) <= most + 1e-9]
        if not candidates:
            others = f" with {_bounds_text(met)}" if met else ""
            message = f"no solution{others} has {_bounds_text({name: most})}; the least is {least:.12g}"
            raise InputError([Fault(message=message, pointer=f"/bounds/{name}")])
        met[name] = most
    return candidates


def _best(
    summaries: Sequence[SolutionSummary],
    candidates: Sequence[int],
    weights: Mapping[Objective, float],
    objectives: Sequence[Objective],
    least_energy_spread: float = 0,
) -> int:
    """The least weighted sum. A tie goes to the solution that is best on all objectives alike."""
    scaled = {}
    for name in {*weights, *objectives}:
        values = [_value(summary, name) for summary in summaries]
        best, spread = min(values), max(values) - min(values)
        if not OBJECTIVES[name].is_time:
            spread = max(spread, least_energy_spread * max(map(abs, values)))
        scaled[name] = [(value - best) / spread if spread else 0 for value in values]
    total = sum(weights.values())

    def rank(index: int) -> tuple[float, float]:
        score = sum(weight / total * scaled[name][index] for name, weight in weights.items())
        return round(score, 12), sum(scaled[name][index] for name in objectives)

    return min(candidates, key=rank)


def _bounds_text(bounds: Mapping[str, float]) -> str:
    return " and ".join(f"{name} at most {most:.12g}" for name, most in bounds.items())


def _weights_text(weights: Mapping[Objective, float]) -> str:
    return ", ".join(f"{name} {weight:.3g}" for name, weight in weights.items())
