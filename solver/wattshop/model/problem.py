"""A scheduling problem as users write it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from wattshop.model.fields import (
    Amount,
    ClockTime,
    Duration,
    Flag,
    Id,
    InputModel,
    Metadata,
    Moment,
    Rate,
    Text,
    Timestamp,
)

TimeUnit = Literal["second", "minute", "hour"]
Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
IdleRule = Literal["between_operations", "from_start", "whole_schedule"]


class Shift(InputModel):
    """Open hours that repeat every week, in the problem's time zone."""

    days: list[Day] | None = Field(default=None, min_length=1)
    """The days on which the shift begins. Default: every day."""
    start: ClockTime
    """Clock time, such as 06:00."""
    end: ClockTime
    """Clock time. One that is not after `start` falls on the following day."""


class Window(InputModel):
    """A single period of closure, such as a holiday or a repair."""

    start: Moment
    """When it closes."""
    end: Moment
    """When it opens again. A date alone means 00:00 on that day."""


class Setup(InputModel):
    """The changeover that a machine needs between two families."""

    from_family: Id | None = None
    """Left out: any family but `to_family` that has no row of its own, and a machine with no family yet."""
    to_family: Id
    """The family of the operation that follows."""
    duration: Duration
    """Open machine time, taken right before the operation."""


class SwitchOff(InputModel):
    """Lets a machine be off in a gap when restarting it takes less energy than idling."""

    restart_kwh: Amount
    """Energy of one restart."""
    min_off: Duration = 0
    """The least open time that a gap must have."""


class Machine(InputModel):
    """Works on one operation at a time."""

    id: Id
    """Unique among machines."""
    processing_kw: Amount = 0
    """Power while working, unless the option has its own `kw`."""
    idle_kw: Amount = 0
    """Power while on and open with nothing to do."""
    setup_kw: Amount | None = None
    """Power during a changeover. Default: `idle_kw`."""
    shifts: list[Shift] = Field(default_factory=list)
    """Weekly open hours. Default: open around the clock."""
    unavailable: list[Window] = Field(default_factory=list)
    """Closures on top of the shifts. No power is drawn while closed."""
    setups: list[Setup] = Field(default_factory=list)
    """Changeover times. A change that no row covers takes no time."""
    initial_family: Id | None = None
    """The family that the machine is set up for before its first operation."""
    switch_off: SwitchOff | None = None
    """Default: the machine idles through every gap."""
    metadata: Metadata | None = None
    """Your own data, kept as it is."""


class Resource(InputModel):
    """Something that operations share besides machines: people, tools, fixtures."""

    id: Id
    """Unique among resources."""
    capacity: Amount
    """How much can be in use at once."""
    shifts: list[Shift] = Field(default_factory=list)
    """Weekly open hours. Default: there around the clock."""
    unavailable: list[Window] = Field(default_factory=list)
    """Absences on top of the shifts."""


class Transport(InputModel):
    """The move of a job from one machine to another. The way back needs its own row."""

    from_machine: Id
    """Where the earlier operation runs."""
    to_machine: Id
    """Where the job's next operation runs."""
    duration: Duration = 0
    """Time on the way, which begins after `wait_after`."""
    kwh: Amount | None = None
    """Energy of the move. Default: the problem's `transfer_kwh`."""


class Option(InputModel):
    """One way to carry out an operation."""

    id: Id | None = None
    """Tells apart options on the same machine, and is required for those. Results give it as `option`."""
    machine: Id
    """The machine's id."""
    duration: Duration
    """Working time. With 0 the step holds its place in the route without taking the machine."""
    kw: Amount | None = None
    """Power while working. Default: the machine's `processing_kw`."""


class Pinned(InputModel):
    """A placement that the search must keep. It has to obey every rule."""

    machine: Id
    """The machine of one of the operation's options."""
    start: Moment
    """When the operation starts."""
    option: Id | None = None
    """The option's id. Required when the operation has several options on this machine."""


class Actual(InputModel):
    """Work that is finished or under way. It is accepted even where it breaks a rule."""

    machine: Id
    """Any machine of the problem."""
    start: Moment
    """When the work began."""
    end: Moment
    """When it ended, or is expected to."""
    option: Id | None = None
    """The option's id. Default: the option on this machine whose duration is nearest to the time taken."""


class Operation(InputModel):
    """One step of a job's route."""

    id: Id
    """Unique within its job."""
    options: list[Option] = Field(min_length=1)
    """The ways to run it, of which the search picks one."""
    family: Id | None = None
    """What the machine must be set up for. Left out: no setup, and the machine stays set up as it was."""
    resumable: Flag = False
    """Whether it may pause over closed time, holding its machine. If not, it runs in one piece."""
    wait_after: Duration = 0
    """Time that the job spends off the machine afterwards: cooling, drying or at a subcontractor. After the
    last step it counts towards the job's completion and lateness, but not the makespan."""
    needs: dict[Id, Amount] = Field(default_factory=dict)
    """How much of each resource it takes while working, by resource id."""
    pinned: Pinned | None = None
    """Fixes the machine and start. Everything that must come before it has to be pinned or actual."""
    actual: Actual | None = None
    """What really happened. The job's earlier steps have to be actual as well."""
    metadata: Metadata | None = None
    """Your own data, kept as it is."""


class Job(InputModel):
    """A work order: operations that run one after another."""

    id: Id
    """Unique among jobs."""
    release: Moment = 0.0
    """No operation starts earlier."""
    due: Moment | None = None
    """When the job should have ended. A date alone means the end of that day. Default: never late."""
    weight: Amount = 1
    """What each time unit of lateness adds to `tardiness`."""
    after: list[Id] = Field(default_factory=list)
    """Jobs that must have ended, and rested for their last `wait_after`, before this one starts."""
    operations: list[Operation] = Field(min_length=1)
    """The route, in order."""
    metadata: Metadata | None = None
    """Your own data, kept as it is."""


class Step(InputModel):
    """A value that holds until the next step."""

    start: Moment
    """When the value takes effect."""
    value: Rate
    """Per kWh. May be negative."""


class DailyStep(InputModel):
    """A value that holds until the next step, every day."""

    start: ClockTime
    """Clock time at which the value takes effect."""
    value: Rate
    """Per kWh. May be negative."""


class Series(InputModel):
    """A value per kWh that changes over time. Give either `steps` or `daily`."""

    steps: list[Step] | None = Field(default=None, min_length=1)
    """Must cover time 0. The last value stays in force."""
    daily: list[DailyStep] | None = Field(default=None, min_length=1)
    """A pattern that repeats each day. The last value runs on past midnight."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.steps is None) == (self.daily is None):
            raise ValueError("must have exactly one of `steps` and `daily`")
        return self


class Energy(InputModel):
    """Energy use outside the machines, and what energy costs."""

    facility_kw: Amount = 0
    """Power of the building, drawn from time 0 until the last operation ends."""
    transfer_kwh: Amount = 0
    """Energy of moving a job to another machine for its next operation."""
    idle: IdleRule = "between_operations"
    """When machines are on. `between_operations`: from first to last work. `from_start`: from time 0 to
    last work. `whole_schedule`: all of them, from time 0 to the makespan."""
    price: Series | None = None
    """Money per kWh. Needed for the `cost` objective."""
    carbon: Series | None = None
    """kg CO2e per kWh. Needed for the `carbon_kg` objective."""
    processing_limit_kw: Amount | None = None
    """The most that running operations may draw together. Idling, setups and the building do not count."""


class Problem(InputModel):
    """The shop and its orders.

    A duration is a number of `time_unit`. A moment is a number of `time_unit` from time 0, or an
    ISO 8601 timestamp if the problem has a `start`.
    """

    name: Text | None = None
    """A label for people."""
    time_unit: TimeUnit = "minute"
    """The unit of every duration and numeric moment. Decimals count to the millisecond."""
    start: Timestamp | None = None
    """Time 0 as an ISO 8601 timestamp. Needed for timestamps, shifts and daily series."""
    timezone: Text | None = None
    """IANA zone, such as Europe/Berlin, of clock times and of timestamps with no offset. Default: the
    offset of `start`."""
    now: Moment | None = None
    """Nothing new is planned before this moment."""
    horizon: Moment | None = None
    """Work is not put off past this moment, whatever the objectives. Default: a day after the last due date
    or the first-come-first-served makespan, whichever is later."""
    machines: list[Machine] = Field(min_length=1)
    """The machines."""
    resources: list[Resource] = Field(default_factory=list)
    """Operators, tools and other things that operations share."""
    transport: list[Transport] = Field(default_factory=list)
    """Moves between machines that take time or have their own energy."""
    jobs: list[Job] = Field(min_length=1)
    """The work to plan."""
    energy: Energy = Field(default_factory=Energy)
    """Shared loads, prices and limits."""
