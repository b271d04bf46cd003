"""What a run returns. Times are numbers of the problem's `time_unit` from time 0."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from wattshop.model.faults import Fault
from wattshop.model.fields import OutputModel
from wattshop.model.objectives import Objective
from wattshop.model.orders import Assumed
from wattshop.model.problem import TimeUnit
from wattshop.model.saving import LowerBounds, Saving
from wattshop.model.settings import Algorithm
from wattshop.model.what_if import WhatIf

Cause = Literal[
    "release", "now", "predecessor", "machine_busy", "machine_closed", "setup",
    "resource", "power_limit", "pinned", "actual", "put_off", "route", "material", "load", "max_wait",
]  # fmt: skip


class Values(OutputModel):
    """A plan's objective values. All are minimised."""

    makespan: float
    """When the last operation ends."""
    tardiness: float
    """The sum over the jobs of weight times lateness. Of the jobs of an order, the largest counts."""
    energy_kwh: float
    """The sum of the energy breakdown."""
    cost: float | None = None
    """What the plan adds to the bill. Only with a price, a demand charge or an hourly cost."""
    carbon_kg: float | None = None
    """What the plan adds. Only if the problem has a carbon series."""
    late_jobs: int | None = None
    """How many jobs are done after their `due`. Those of an order count as one."""
    demand_kw: float | None = None
    """The site's highest mean draw from the grid in a metering interval. Only with a demand charge."""
    overrun: float | None = None
    """The summed time by which jobs pass their `latest_end`. Only if a job has one."""


class CostBreakdown(OutputModel):
    """Where the money goes."""

    energy: float
    """Electricity bought, and feed-in lost."""
    demand: float
    """The demand charge."""
    operating: float
    """The hourly costs of machines and resources."""


class EnergyBreakdown(OutputModel):
    """Where the kWh go."""

    processing: float
    setup: float
    idle: float
    restart: float
    facility: float
    transfer: float


# A result can hold millions of rows, so they are slotted dataclasses and not pydantic models.
@dataclass(slots=True)
class ScheduledOperation:
    """Where and when one operation runs."""

    job: str
    operation: str
    machine: str
    start: float
    end: float
    option: str | None = None
    """The option's id, if it has one."""
    start_at: str | None = None
    """`start` as a timestamp, if the problem has a `start`."""
    end_at: str | None = None
    setup_start: float | None = None
    """When the changeover before it begins, if it needs one."""
    fixed: Literal["pinned", "actual"] | None = None
    """Set if the problem gave its place."""
    assigned: dict[str, str] | None = None
    """The resource that supplies each skill that it needs."""
    load: int | None = None
    """On a batch machine, the number of its load there, from 1."""
    assumed: Assumed | None = None
    """For actual work, what nobody has reported of it, as in the problem's `record`."""


@dataclass(slots=True)
class Span:
    start: float
    end: float


@dataclass(slots=True)
class Holdup:
    """Time that a late job lost to one cause."""

    cause: Cause
    duration: float
    message: str
    """Reads on from the job's name: "waited 40 min while machine mill was busy"."""
    machine: str | None = None
    resource: str | None = None
    job: str | None = None
    """The job that it waited for: to end, to supply the `item` or to make room for it. Or the job that had to
    follow it in time."""
    item: str | None = None
    """The item that it waited for, or for which it had no room."""
    unavailable: Span | None = None
    """If the machine or resource was down meanwhile, the `unavailable` window that took the most time."""


@dataclass(slots=True)
class JobOutcome:
    """When a job is done, and why if that is late."""

    job: str
    completion: float
    """The end of its last operation, plus that operation's `wait_after`."""
    due: float | None
    lateness: float
    """How long after `due` it is done; 0 if it is on time."""
    completion_at: str | None = None
    held_up_by: list[Holdup] | None = None
    """For a job that is late or overruns, up to four causes, the largest first."""
    energy_kwh: float | None = None
    """Its work, setups and transfers, its share of loads by size, and a share of the rest by working time."""
    cost: float | None = None
    """Its part of the plan's cost, shared out like its energy."""
    carbon_kg: float | None = None
    overrun: float | None = None
    """How long after `latest_end` it is done, if it has one."""
    order: str | None = None
    """The order that it ships with, if it has one."""
    quantity: float | None = None
    """For a lot, how many units it makes."""
    lot_of: str | None = None
    """For a lot, the job that was split."""


@dataclass(slots=True)
class MachineOutcome:
    """A machine's load and energy from time 0 to the makespan."""

    machine: str
    processing_time: float
    setup_time: float
    utilisation: float
    """The share of its open time spent working or being set up, from 0 to 1."""
    energy_kwh: float
    """Processing, setups, idling and restarts."""
    switched_off: list[Span]
    """The periods in which it is off instead of idling."""
    loads: int | None = None
    """For a batch machine, how many loads it runs."""
    fill: float | None = None
    """The mean share of its `batch_capacity` that they take."""
    warm_ups: list[Span] | None = None
    """For a machine with a `warm_up`, the periods in which it warms up. It is cold while `switched_off`."""
    held_hot: list[Span] | None = None
    """For such a machine, the gaps in which it stays hot at `idle_kw`."""


@dataclass(slots=True)
class Purchase:
    """What has to be bought beyond the stock and the receipts."""

    item: str
    quantity: float
    needed_at: float
    order_by: float
    """`needed_at` less the item's `lead_time`."""
    job: str
    """A job that takes it then."""
    needed_at_timestamp: str | None = None
    """If the problem has a `start`."""
    order_by_timestamp: str | None = None


@dataclass(slots=True)
class ItemOutcome:
    """An item's stock from `now` on, with receipts and purchases. `levels[i]` holds from `times[i]` on."""

    item: str
    times: list[float]
    levels: list[float]
    capacity: float | None = None


@dataclass(slots=True)
class ToolChange:
    """A tool goes onto a machine: for its first use, from another machine, or back after other work."""

    tool: str
    machine: str
    job: str
    operation: str
    start: float
    """Of the setup or, if there is none, of the operation."""
    end: float
    """When the last operation that uses it there without a change ends."""
    from_machine: str | None = None
    """Where it was last used."""
    start_at: str | None = None
    """`start` as a timestamp, if the problem has a `start`."""
    end_at: str | None = None


@dataclass(slots=True)
class Move:
    """An operation that a new plan places differently from the old one."""

    job: str
    operation: str
    from_machine: str
    to_machine: str
    from_start: float
    to_start: float


class SolutionSummary(OutputModel):
    """A solution without its rows."""

    values: Values
    energy_breakdown_kwh: EnergyBreakdown
    late_jobs: int
    peak_kw: float
    """The highest draw of the whole plant: processing, setups, idling, warm-ups and the building."""
    bottleneck: str | None = None
    """The machine with the highest utilisation."""
    competitive_intensity: float | None = None
    """How strongly it bids in competitive selection, from 0 to 1."""
    cost_breakdown: CostBreakdown | None = None
    changes: int | None = None
    """After replanning: how many operations run on another machine, or start over 15 minutes off."""
    generation_gain: float | None = None
    """With own generation and a price: how much more its electricity would cost if all were bought."""
    saving: Saving | None = None
    """In a result's solutions: against its `fair_baseline`."""


class Solution(SolutionSummary):
    """One complete plan."""

    operations: list[ScheduledOperation]
    jobs: list[JobOutcome]
    machines: list[MachineOutcome]
    moved: list[Move] | None = None
    """After replanning: the operations still to come that are placed differently, however slightly."""
    purchases: list[Purchase] | None = None
    """If the problem has items: what has to be bought, the earliest first."""
    stock: list[ItemOutcome] | None = None
    """If the problem has items: the stock of each that the plan or a receipt changes."""
    tool_changes: list[ToolChange] | None = None
    """If the problem has tools: each time that one is mounted, the earliest first."""


def summary_of(solution: Solution) -> SolutionSummary:
    return SolutionSummary(**{name: getattr(solution, name) for name in SolutionSummary.model_fields})


class Statistics(OutputModel):
    algorithm: Algorithm
    threads: int
    generations: int
    evaluations: int
    search_s: float
    first_schedule_s: float
    ended_by: Literal["time_limit", "generations", "stop", "optimal"]
    """`optimal` only if it is proven that no plan is better in any objective."""
    dropped_plans: int = 0
    """Plans that broke a rule and were left out. Above 0 only if wattshop has a fault."""


class ResultSummary(OutputModel):
    """A result without its solutions."""

    objectives: list[Objective]
    chosen: int
    why_chosen: str
    time_unit: TimeUnit
    baseline: SolutionSummary
    """The first-come-first-served schedule."""
    makespan_lower_bound: float
    seed: int
    statistics: Statistics
    warnings: list[str]
    change_cost: float | None = None
    """After replanning: what each change had to save."""
    fair_baseline: SolutionSummary | None = None
    """A plan by due date that groups families and fills loads, but ignores prices."""
    lower_bounds: LowerBounds | None = None
    bound_in_words: str | None = None
    """Such as "No on-time plan can cost less than 1,165"."""
    what_if: WhatIf | None = None
    """For a what-if: how much better or worse its changes are than none."""


class Result(ResultSummary):
    solutions: list[Solution]


class Evaluation(OutputModel):
    """The verdict on a schedule made elsewhere."""

    valid: bool
    violations: list[Fault]
    solution: Solution | None = None
    """The schedule's figures, even if it breaks rules. Left out if an operation has no place."""
    warnings: list[str] = Field(default_factory=list)


class Progress(OutputModel):
    phase: Literal["compiling", "searching", "checking"]
    fraction: float = 0
    """How much of the time or generation limit is used, from 0 to 1."""
    elapsed_s: float = 0
    generation: int = 0
    evaluations: int = 0
    front: list[Values] = Field(default_factory=list)
    """The best trade-offs so far."""
