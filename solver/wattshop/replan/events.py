"""What has happened since a plan was made, as users write it."""

from typing import Self

from pydantic import Field, model_validator

from wattshop.model.fields import Duration, Flag, Id, InputModel, Moment
from wattshop.model.orders import Job
from wattshop.model.series import Series


class ProgressReport(InputModel):
    """How an operation really went. What is left out is as planned. It holds for the rest of its load too."""

    job: Id
    """The job's id."""
    operation: Id
    """The operation's id."""
    started: Flag = True
    """False: it has not begun, whatever the plan says."""
    machine: Id | None = None
    """Where it ran."""
    option: Id | None = None
    """The option's id, where the machine has several."""
    start: Moment | None = None
    """When it began. Required if it was not planned to begin by `now`."""
    end: Moment | None = None
    """When it ended, or is expected to. Default: when its working time has passed."""
    remaining: Duration | None = None
    """In place of `end`: the working time that is left at `now`."""
    assigned: dict[Id, Id] | None = None
    """Who supplied each skill that it needs."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        details = (self.machine, self.option, self.start, self.end, self.remaining, self.assigned)
        if not self.started and any(detail is not None for detail in details):
            raise ValueError("must give no machine, option, people or times when `started` is false")
        if self.end is not None and self.remaining is not None:
            raise ValueError("must not have both `end` and `remaining`")
        return self


class Breakdown(InputModel):
    """A machine that is down, or a resource that is away. Give either `machine` or `resource`."""

    machine: Id | None = None
    """The machine's id."""
    resource: Id | None = None
    """The resource's id."""
    start: Moment | None = None
    """Default: `now`."""
    end: Moment
    """When it is expected back."""

    @model_validator(mode="after")
    def _has_one_owner(self) -> Self:
        if (self.machine is None) == (self.resource is None):
            raise ValueError("must have exactly one of `machine` and `resource`")
        return self


class DueDate(InputModel):
    """A job's new due date."""

    job: Id
    """The job's id."""
    due: Moment | None
    """Null takes the due date away."""


class Events(InputModel):
    """What has happened since. Work that was planned to start before `now` did, unless reported otherwise."""

    now: Moment
    """The present, in the problem's own time. Nothing new is planned before it."""
    progress: list[ProgressReport] = Field(default_factory=list)
    """Operations that did not go as planned."""
    breakdowns: list[Breakdown] = Field(default_factory=list)
    """Work that one cuts off keeps what is done, and the remainder is planned again."""
    rush_jobs: list[Job] = Field(default_factory=list)
    """New jobs. Their `release` defaults to `now`."""
    cancelled_jobs: list[Id] = Field(default_factory=list)
    """The ids of jobs to drop. What they have begun stays in the plan."""
    due_dates: list[DueDate] = Field(default_factory=list)
    """New due dates."""
    price: Series | None = None
    """New prices. `steps` replace the old series from their first step on; `daily` replaces all of it."""
    carbon: Series | None = None
    """New carbon values, taken like `price`."""
