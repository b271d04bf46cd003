"""Plan against actual. Times are numbers of the problem's `time_unit` from time 0."""

from dataclasses import dataclass
from typing import Literal

from wattshop.model.fields import OutputModel
from wattshop.model.orders import Assumed
from wattshop.model.problem import TimeUnit

Measure = Literal["time", "power", "energy"]


@dataclass(slots=True)
class PastOperation:
    """An operation that has begun."""

    job: str
    operation: str
    machine: str
    start: float
    end: float
    assumed: Assumed | None = None
    """What nobody has reported of it. Left out if both its times are reported."""
    planned_machine: str | None = None
    """Where the last plan before it began had it."""
    planned_start: float | None = None
    start_delay: float | None = None
    """How much later than planned it began. Only if its start is reported."""
    standard_duration: float | None = None
    """The routing's working time. In a load, that of the longest member."""
    duration: float | None = None
    """Its working time. Only if its start and its end are reported."""
    kwh: float | None = None
    """Its metered energy. That of a load stands on one member, and that of a cut step on its last part."""
    planned_kwh: float | None = None
    """The plan's energy for what was metered."""
    kwh_from: Literal["report", "meter"] | None = None
    metered_share: float | None = None
    """If `kwh` is for only some of its working time: that share, from 0 to 1."""


@dataclass(slots=True)
class Delivery:
    """A job that is done, or past its due date. The jobs of one order count as one."""

    order: str
    """The id of the order, or of a job that has none."""
    status: Literal["reported", "assumed", "overdue"]
    """Whether the end of its last step is reported or only assumed. `overdue`: it is not done yet."""
    completion: float
    """When it was done or, if it is overdue, is now planned to be."""
    lateness: float
    due: float | None = None
    first_completion: float | None = None
    """When the first plan that had it was to complete it."""


@dataclass(slots=True)
class Suggestion:
    """A better value for a field of the step's option, or of the machine."""

    field: Literal["duration", "duration_per_unit", "kw", "processing_kw"]
    standard: float
    suggested: float


@dataclass(slots=True)
class Finding:
    """A standard that is consistently off. Without an `operation`, it is about the machine's other steps."""

    measure: Measure
    """`energy`: no times are reported, so either the time or the power is off."""
    machine: str
    ratio: float
    """The median of actual over standard."""
    runs: int
    """How many reported runs show it. A load counts once."""
    other_runs: int
    """The runs that have ended and give no evidence. If only exceptions are reported, `ratio` overstates."""
    lowest_ratio: float
    highest_ratio: float
    suggestions: list[Suggestion]
    """Empty if the runs have no standard in common: multiply each by `ratio`."""
    message: str
    product: str | None = None
    family: str | None = None
    operation: str | None = None
    option: str | None = None


@dataclass(slots=True)
class MeteredDay:
    """The intervals of a meter that begin on one day."""

    start: float
    end: float
    kwh: float
    planned_kwh: float
    """What the plan draws in those intervals, with the times as they are reported."""


@dataclass(slots=True)
class MeterComparison:
    kwh: float
    planned_kwh: float
    days: list[MeteredDay]
    machine: str | None = None
    """Left out for the whole site, which is compared with the plan's draw plus base load less generation."""


class ActualTotals(OutputModel):
    reported: int
    """The operations that have begun, and that a report names."""
    assumed: int
    """Those that are only taken to have run as planned."""
    unknown: int
    """Those for which an earlier release kept no record."""
    starts: int
    """The reported starts that a plan had foreseen."""
    starts_as_planned: int
    """Those within 15 minutes of it."""
    median_start_delay: float | None = None
    durations: int
    """The runs whose start and end are reported. A load counts once."""
    duration: float
    """Their working time."""
    standard_duration: float
    metered: int
    """The runs with a metered energy."""
    kwh: float
    planned_kwh: float
    deliveries: int
    """The orders with a due date that are reported done, or overdue."""
    on_time: int
    planned_on_time: int | None = None
    """How many of them their first plan had on time, if that is known for all."""
    assumed_deliveries: int
    """The orders with a due date that are only assumed done. They are not among the `deliveries`."""


class Actuals(OutputModel):
    """How the work so far compares with what was planned."""

    time_unit: TimeUnit
    now: float
    summary: list[str]
    """The totals in words."""
    totals: ActualTotals
    findings: list[Finding]
    """The standards that are consistently off: steps before machines, and the most at stake first."""
    operations: list[PastOperation]
    deliveries: list[Delivery]
    meters: list[MeterComparison]
    """One for each meter of the meter file."""
    notes: list[str]
    """What could not be compared, and how the meter file was read."""
    warnings: list[str]
    """Guesses about the meter file that can change the figures."""
