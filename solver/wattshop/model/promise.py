"""The answer to the question when new jobs could be done."""

from typing import Any

from wattshop.model.fields import OutputModel
from wattshop.model.problem import TimeUnit
from wattshop.model.result import JobOutcome, Purchase, ScheduledOperation


class AddedValues(OutputModel):
    """What the plan, or the preview of the `events`, has more of with the new jobs than without."""

    energy_kwh: float
    cost: float | None = None
    """Only if the plan has a cost. It is an upper limit: the replan that accepts the date may add less, and
    adds more only to cut lateness or to meet `bounds`. Without a cost, that holds for `energy_kwh`."""
    carbon_kg: float | None = None
    """Only if the problem has a carbon series."""


class CostParts(OutputModel):
    """What the added cost is for. The parts add up to it, and one that is saved on is negative."""

    own_work: float
    """The energy of the new jobs' work and transfers, with their share of loads by size."""
    setups: float
    """The energy of changeovers, before the new jobs and after them."""
    idling: float
    """The energy of idle machines, restarts, warm-ups and the building."""
    peak: float
    """The demand charge."""
    wages: float
    """The hourly costs of machines and resources."""
    other_work: float
    """The energy of the plan's own work, which may move to other hours or share a load."""


class PromisedDate(OutputModel):
    """When new jobs could be done, with no job of the plan made late, or later past its due date."""

    jobs: list[JobOutcome]
    """The new jobs, in the order given. `completion` is when each would be done."""
    added: AddedValues
    changes: int
    """How many operations of the plan would run on another machine, or move by over 15 minutes."""
    operations: list[ScheduledOperation]
    """Where and when the new jobs would run."""
    warnings: list[str]
    purchases: list[Purchase] | None = None
    """If the problem has items: what would have to be bought beyond the plan's own purchases, and by when."""
    cost_parts: CostParts | None = None
    """Only if the plan has a cost."""
    accept: dict[str, Any] | None = None
    """A body for `/reschedule` that has the `events`, and takes the jobs on for these dates."""


class Promise(PromisedDate):
    """When new jobs could be done at the earliest, with no job made late, or later past its due date."""

    time_unit: TimeUnit
    cheaper: PromisedDate | None = None
    """With a later start, if that saves over 2% of the added cost or, without a cost, of the energy."""
