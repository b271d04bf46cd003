"""Says in a planner's words why a plan is chosen."""

from collections.abc import Iterable, Mapping, Sequence

from wattshop.choice.policy import BAND, Figures, Policy, Rows
from wattshop.model.fields import number_text
from wattshop.model.problem import TimeUnit
from wattshop.shop.clock import HOUR, UNIT_MS

# What each figure is called, and its unit. None stands for the problem's time unit.
_FIGURES: dict[str, tuple[str, str | None]] = {
    "makespan": ("finish time", None),
    "tardiness": ("weighted lateness", None),
    "energy_kwh": ("energy use", " kWh"),
    "cost": ("cost", ""),
    "carbon_kg": ("carbon", " kg"),
    "late_jobs": ("number of late jobs", ""),
    "demand_kw": ("peak demand", " kW"),
    "peak_kw": ("peak power", " kW"),
    "changes": ("number of changes", ""),
}


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def names_text(names: Iterable[str]) -> str:
    return _listed([_FIGURES[name][0] for name in names])


class Reasons:
    """`rows` are the plans that the choice was made among."""

    def __init__(self, figures: Figures, rows: Rows, policy: Policy, time_unit: TimeUnit) -> None:
        self._figures, self._rows, self._policy, self._time_unit = figures, rows, policy, time_unit

    def sentence(self, verdict: str) -> str:
        """`verdict` says what sets the chosen plan apart from those others, such as "costs least"."""
        terms = [*self._bounds(), *self._punctuality()]
        which = f" {' and '.join(terms)}" if terms else ""
        if len(self._rows) == 1:
            return f"{self._caveat()}This is the only plan found{which}."
        return f"{self._caveat()}Of the {len(self._rows)} plans found{which}, this one {verdict}."

    def by_weights(self) -> str:
        weights = self._policy.weights
        if len(weights) == 1:
            [name] = weights
            return "finishes first" if name == "makespan" else f"has the lowest {names_text(weights)}"
        parts = [f"{number_text(weight)} for {_FIGURES[name][0]}" for name, weight in weights.items()]
        return f"is the best by your weights of {_listed(parts)}"

    def price_of_speed(self, chosen: int) -> str:
        """What the fastest of them would gain and cost, as a further sentence."""
        ends, costs = self._figures["makespan"], self._figures["cost"]
        fastest = min(self._rows, key=lambda row: (ends[row], costs[row]))
        if ends[fastest] >= ends[chosen] or costs[fastest] <= costs[chosen]:
            return ""
        gain, extra = self._duration(ends[chosen] - ends[fastest]), costs[fastest] - costs[chosen]
        return f" The fastest of them finishes {gain} sooner, but costs {number_text(extra)} more."

    def _duration(self, value: float) -> str:
        ms = value * UNIT_MS[self._time_unit]
        units = (("day", 24 * HOUR), ("hour", HOUR), ("minute", UNIT_MS["minute"]))
        name, size = next(((name, size) for name, size in units if ms >= 2 * size), ("second", 1000))
        return f"{number_text(ms / size)} {name}{'' if ms == size else 's'}"

    def _missed(self) -> Mapping[str, float]:
        return self._policy.missed_bounds(self._figures, int(self._rows[0]))

    def _limits(self, bounds: Mapping[str, float]) -> str:
        def limit(name: str, most: float) -> str:
            words, unit = _FIGURES[name]
            return f"{words} at most {most:,.12g}{f' {self._time_unit}s' if unit is None else unit}"

        return _listed([limit(*each) for each in bounds.items()])

    def _bounds(self) -> list[str]:
        if not (bounds := self._policy.bounds):
            return []
        return ["nearest to them" if self._missed() else f"within your limits ({self._limits(bounds)})"]

    def _punctuality(self) -> list[str]:
        if "tardiness" not in self._policy.banded:
            return []
        if not self._figures["late_jobs"][self._rows].any():
            return ["with no late job"]
        tardiness = self._figures["tardiness"][self._rows]
        least = self._figures["tardiness"][self._policy.within_bounds(self._figures)].min()
        if tardiness.max() > (1 + BAND) * least + 1e-9:
            return ["with no more weighted lateness than the old plan"]
        if tardiness.max() == least:
            return ["with the least weighted lateness"]
        return [f"within {BAND:.0%} of the least weighted lateness"]

    def _caveat(self) -> str:
        if self._missed():
            return f"No plan was found within your limits ({self._limits(self._policy.bounds)}). "
        is_late = "tardiness" in self._policy.banded and self._figures["late_jobs"].all()
        return "Every plan found has a late job. " if is_late else ""
