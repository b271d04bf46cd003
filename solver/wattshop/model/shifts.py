"""What a shift is to do. Times are numbers of the problem's `time_unit` from time 0."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from wattshop.model.fields import InputModel, OutputModel, Text
from wattshop.model.problem import TimeUnit

Grouping = Literal["machine", "work_centre", "person"]
EntryKind = Literal["work", "setup", "warm_up", "switch_off", "switch_on", "idle", "closed"]
IdleCause = Literal[
    "earlier_step", "release", "material", "load", "tool", "people", "power_limit", "closing", "cold",
    "max_wait", "pinned", "cheaper_hours", "demand_peak", "cleaner_hours", "less_idling", "planned",
    "no_work",
]  # fmt: skip


class ShiftChoice(InputModel):
    """Which lists are wanted."""

    date: Text | None = None
    """The day on which the shift begins, such as 2027-03-01. In a problem without a `start`, the day's
    number, from 1. Default: the first day with work to come."""
    shift: Text | None = None
    """The shift's number in its day, from 1, or the clock time at which it begins. Default: all of them."""
    shift_starts: Text | None = None
    """The clock times at which shifts change, such as `06:00,14:00,22:00`. Default: from the calendars."""
    by: Grouping = "machine"
    """Whom each list is for. A person is any resource that is no tool."""
    name: Text | None = None
    """Only this machine, work centre or person."""


@dataclass(slots=True)
class ShiftEntry:
    """One line of a shift list."""

    kind: EntryKind
    task: str
    """The kind in words, such as "Heat up"."""
    machine: str
    start: float
    """Work, setups and warm-ups have their whole time, even where that reaches outside the shift."""
    end: float
    start_text: str
    """As it is printed: the clock time, with the day if that is not the shift's."""
    end_text: str | None = None
    """Left out for switching, which takes no time."""
    start_at: str | None = None
    """`start` as a timestamp, if the problem has a `start`."""
    end_at: str | None = None
    order: str | None = None
    job: str | None = None
    operation: str | None = None
    option: str | None = None
    part: str | None = None
    """The job's `product`, or else `part` in its `metadata`, or else the item that it produces."""
    quantity: float | None = None
    tools: list[str] | None = None
    load: int | None = None
    """On a batch machine, the number of its load there."""
    people: dict[str, float] | None = None
    """How much it takes of each resource that is no tool."""
    due: float | None = None
    due_text: str | None = None
    """A job that is due at midnight has the day that ends then."""
    is_carried_in: bool = False
    """It began before this shift."""
    is_carried_on: bool = False
    """It ends after this shift."""
    cause: IdleCause | None = None
    """Why the machine stands idle, with all other work where the plan has it. `planned`: none was found."""
    note: str | None = None


@dataclass(slots=True)
class ShiftList:
    """What one machine, work centre or person does in one shift."""

    name: str
    date: str
    shift: int
    """Its number in that day, from 1."""
    heading: str
    """The day and the hours, in words."""
    start: float
    end: float
    entries: list[ShiftEntry]


class ShiftLists(OutputModel):
    """The lists of one day or shift."""

    by: Grouping
    time_unit: TimeUnit
    date: str
    first_date: str
    """The plan's first day."""
    last_date: str
    shift_starts: list[str]
    """When each shift of a day begins. It lasts until the next does."""
    names: list[str]
    """All machines, work centres or people, with a list or not."""
    lists: list[ShiftList]
    """By shift, then by name. Whoever is closed or absent throughout has none."""
    notes: list[str] = Field(default_factory=list)
