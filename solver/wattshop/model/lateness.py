"""Why jobs are late, and what would help. Times are numbers of the problem's `time_unit` from time 0."""

from typing import Any

from wattshop.model.fields import OutputModel
from wattshop.model.problem import TimeUnit
from wattshop.model.result import Cause


class Root(OutputModel):
    """Where most of a late job's waiting leads, once each wait is followed to what caused it."""

    name: str
    """Such as "machine DC900". Jobs with the same root have the same name."""
    cause: Cause
    """How it took the most time."""
    duration: float
    """All the waiting that goes back to it."""
    message: str
    machine: str | None = None
    resource: str | None = None
    job: str | None = None
    item: str | None = None


class ChainLink(OutputModel):
    """One wait on the way from a late job to its root."""

    job: str
    operation: str
    duration: float
    """The part of the late job's waiting that it explains."""
    message: str


class Outage(OutputModel):
    """An `unavailable` window that held a late job up, itself or through the queue that it left."""

    start: float
    end: float
    duration: float
    """The waiting that goes back to it. Hours that the shifts leave out anyway do not count."""
    message: str
    machine: str | None = None
    resource: str | None = None


class LateJob(OutputModel):
    job: str
    completion: float
    lateness: float
    """How long after its `due` it is done."""
    root: Root
    chain: list[ChainLink]
    """From the job's own wait to the root. Empty if the root is its own route or release."""
    breakdowns: list[Outage]
    """Up to three, the one that cost most first."""
    overrun: float | None = None
    """How long after its `latest_end` it is done, if it has one."""
    order: str | None = None


class HelpedJob(OutputModel):
    job: str
    completion: float
    """When it is done with the remedy."""
    sooner_by: float
    """Than in the same trial without the remedy."""
    on_time: bool


class Remedy(OutputModel):
    """A change that a trial has shown to work, with no job made late, or later past its due date."""

    action: str
    """Such as "2 h of overtime on machine DC900 from Tue 8 Jun 22:00 to Wed 9 Jun 00:00"."""
    effect: str
    """The figures below, in words."""
    jobs: list[HelpedJob]
    """Those of `tried_for` that gain."""
    tardiness_saved: float
    """In the whole plan, against the same trial without the remedy."""
    added_energy_kwh: float
    events: dict[str, Any]
    """A body for `/reschedule`. It gives the jobs in `tried_for` the trial's dates as `latest_end`."""
    added_cost: float | None = None
    """Only if the plan has a cost. It knows no overtime pay or freight beyond the problem's hourly costs."""
    added_cost_in_all: float | None = None
    """Against the plan itself, so with what replanning alone adds."""


class Help(OutputModel):
    """What the trials found."""

    verdict: str
    tried_for: list[str]
    """The late jobs that the trials tried to bring forward: the five latest of those asked about."""
    tried: list[str]
    """What was tried in vain, at its largest."""
    remedies: list[Remedy]
    """Two alternatives at most. The one that gains more for `tried_for` is first, or else the cheaper."""
    replanning_alone: Remedy | None = None
    """If moving work helps without any remedy. Its gains are against the plan."""

    @property
    def options(self) -> list[Remedy]:
        return [*self.remedies, *filter(None, [self.replanning_alone])]


class Lateness(OutputModel):
    time_unit: TimeUnit
    jobs: list[LateJob]
    """Those that pass their `due` or `latest_end`, the latest first."""
    help: Help | None = None
    """Left out if no job is late, or no remedies were asked for."""
