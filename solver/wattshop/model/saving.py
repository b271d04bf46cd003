"""What a plan saves against another, and how much more there can be to gain."""

from typing import Literal

from wattshop.model.fields import OutputModel


class SavingParts(OutputModel):
    """They add up to the saving. A part below 0 is one in which the plan spends more."""

    loads_and_setups: float
    """Fewer kWh for setups and for the empty room in loads. Each kWh counts at the baseline's mean price."""
    idling: float
    """Fewer kWh for idling, heating up, restarts and the building, at that price."""
    machines: float
    """Fewer kWh for the work itself and for moves between machines, at that price."""
    hours: float
    """What the plan's own kWh cost less than they would at that price."""
    generation: float
    """More use of the site's own generation, less the feed-in that is lost."""
    peak: float
    """A lower demand charge."""
    wages: float
    """Lower hourly costs of machines and resources."""


class SiteBill(OutputModel):
    """The whole site's bill from time 0, with its other load, its exports and its demand charge."""

    until: float
    """When the later of the two plans ends."""
    without_plan: float
    with_plan: float
    with_baseline: float


class Saving(OutputModel):
    """What a plan saves against a baseline."""

    measure: Literal["cost", "energy_kwh"]
    """Money or, in a problem that has no cost, kWh."""
    baseline: float
    """The baseline's value of that measure."""
    total: float
    """That less the plan's."""
    parts: SavingParts
    site_bill: SiteBill | None = None
    """If the problem has a cost."""


class LowerBounds(OutputModel):
    """Values that no valid plan within the horizon can beat. Null where there is no such value."""

    makespan: float | None
    tardiness: float | None
    late_jobs: int | None
    energy_kwh: float | None
    carbon_kg: float | None
    """Like the next two, only if it is an objective and the time limit allows."""
    demand_kw: float | None
    cost: float | None
    cost_on_time: float | None
    """The same for the cost of plans with no late job. Also null if it is proven that there are none."""
