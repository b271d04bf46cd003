"""The one table of objectives. The search, the choice, the command, the writers and the page read it.

It imports nothing heavy, since the command's help is made from it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from wattshop.model.problem import Problem

Objective = Literal["makespan", "tardiness", "energy_kwh", "cost", "carbon_kg"]


class AverageOperation(NamedTuple):
    """The average operation of a problem. No figure is 0."""

    duration_ms: float
    job_weight: float
    kwh: float
    price: float
    carbon: float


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
    unit: Literal["moment", "duration", "kWh", "money", "kg"]
    page: PageWords
    # About what one operation adds. The search measures its steps in this.
    typical_size: Callable[[AverageOperation], float]
    # It exists only if the problem's `energy` has this series, and is then the plan's kWh valued by it.
    series: Literal["price", "carbon"] | None = None
    is_default: bool = False
    # Where both exist, the default that this one takes the place of.
    replaces: Objective | None = None

    @property
    def is_time(self) -> bool:
        """Putting work off can never improve it."""
        return self.unit in ("moment", "duration")

    def exists_in(self, problem: "Problem") -> bool:
        return self.series is None or getattr(problem.energy, self.series) is not None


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
        page=PageWords("Energy cost", "Cheapest", "cheaper", "more expensive"),
        typical_size=lambda average: average.kwh * average.price,
        series="price",
        is_default=True,
        replaces="energy_kwh",
    ),
    "carbon_kg": ObjectiveSpec(
        label="Carbon",
        unit="kg",
        page=PageWords("Carbon", "Least carbon", "less carbon", "more carbon"),
        typical_size=lambda average: average.kwh * average.carbon,
        series="carbon",
    ),
}


def default_objectives(problem: "Problem") -> list[Objective]:
    offered = {name: spec for name, spec in OBJECTIVES.items() if spec.is_default and spec.exists_in(problem)}
    replaced = {spec.replaces for spec in offered.values()}
    return [name for name in offered if name not in replaced]
