"""The one table of objectives. The search, the choice, the command, the writers and the page read it.

It imports nothing heavy, since the command's help is made from it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from wattshop.model.problem import Problem

Objective = Literal["makespan", "tardiness", "energy_kwh", "cost", "carbon_kg", "late_jobs", "demand_kw"]


class AverageOperation(NamedTuple):
    """The average operation of a problem. No figure is 0."""

    duration_ms: float
    job_weight: float
    kwh: float
    price: float
    carbon: float
    kw: float
    hourly_cost: float  # for its whole duration; this one may be 0


class PageWords(NamedTuple):
    """How the planner's page speaks of an objective."""

    label: str
    best: str
    less: str
    more: str


@dataclass(frozen=True)
class ObjectiveSpec:
    label: str
    # A moment and a duration are both in the problem's `time_unit`.
    unit: Literal["moment", "duration", "kWh", "money", "kg", "jobs", "kW"]
    page: PageWords
    # About what one operation adds. The search measures its steps in this.
    typical_size: Callable[[AverageOperation], float]
    # The field of the problem's `energy` that it needs. Other parts of the bill make a cost too.
    needs: Literal["price", "carbon", "demand_charge"] | None = None
    is_default: bool = False
    # Where both exist, the default that this one takes the place of.
    replaces: Objective | None = None

    @property
    def is_time(self) -> bool:
        """Putting work off can never improve it."""
        return self.is_in_time_units or self.unit == "jobs"

    @property
    def is_in_time_units(self) -> bool:
        return self.unit in ("moment", "duration")

    @property
    def requirement(self) -> str:
        others = ", `energy.demand_charge` or a `cost_per_hour`" if self.unit == "money" else ""
        return f"`energy.{self.needs}`{others}"

    def is_offered_by(self, problem: "Problem") -> bool:
        return self.needs is None or getattr(problem.energy, self.needs) is not None

    def exists_in(self, problem: "Problem") -> bool:
        if self.unit != "money" or self.is_offered_by(problem):
            return self.is_offered_by(problem)
        rates = [each.cost_per_hour for each in problem.machines]
        rates += [each.cost_per_hour for each in problem.resources]
        return any(part is not None for part in (problem.energy.demand_charge, *rates))


# In the order of the engine's columns, and of the fields of `Values`.
OBJECTIVES: dict[Objective, ObjectiveSpec] = {
    "makespan": ObjectiveSpec(
        label="Makespan",
        unit="moment",
        page=PageWords("Finish", "Fastest", "sooner", "later"),
        typical_size=lambda average: average.duration_ms,
        is_default=True,
    ),
    "tardiness": ObjectiveSpec(
        label="Tardiness",
        unit="duration",
        page=PageWords("Weighted lateness", "Least late", "less lateness", "more lateness"),
        typical_size=lambda average: average.duration_ms * average.job_weight,
        is_default=True,
    ),
    "energy_kwh": ObjectiveSpec(
        label="Energy",
        unit="kWh",
        page=PageWords("Energy", "Least energy", "less energy", "more energy"),
        typical_size=lambda average: average.kwh,
        is_default=True,
    ),
    "cost": ObjectiveSpec(
        label="Cost",
        unit="money",
        page=PageWords("Cost", "Cheapest", "cheaper", "more expensive"),
        typical_size=lambda average: average.kwh * average.price + average.hourly_cost,
        needs="price",
        is_default=True,
        replaces="energy_kwh",
    ),
    "carbon_kg": ObjectiveSpec(
        label="Carbon",
        unit="kg",
        page=PageWords("Carbon", "Least carbon", "less carbon", "more carbon"),
        typical_size=lambda average: average.kwh * average.carbon,
        needs="carbon",
    ),
    "late_jobs": ObjectiveSpec(
        label="Late jobs",
        unit="jobs",
        page=PageWords("Late jobs", "Fewest late jobs", "fewer late jobs", "more late jobs"),
        typical_size=lambda _: 0.25,
    ),
    "demand_kw": ObjectiveSpec(
        label="Peak demand",
        unit="kW",
        page=PageWords("Peak demand", "Lowest peak", "lower peak", "higher peak"),
        typical_size=lambda average: average.kw / 4,
        needs="demand_charge",
    ),
}


def default_objectives(problem: "Problem") -> list[Objective]:
    offered = {
        name: spec for name, spec in OBJECTIVES.items() if spec.is_default and spec.is_offered_by(problem)
    }
    replaced = {spec.replaces for spec in offered.values()}
    return [name for name in offered if name not in replaced]
