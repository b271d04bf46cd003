"""The resolved problem. Every time is whole milliseconds from time 0; every reference is an index."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wattshop.model.problem import IdleRule
from wattshop.shop.calendar import Calendar
from wattshop.shop.clock import Clock
from wattshop.shop.records import Record
from wattshop.shop.series import Headcount, StepSeries, Windows

Needs = tuple[tuple[int, float], ...]  # (resource, amount), by resource
Crew = tuple[tuple[str, int], ...]  # (skill, the resource that supplies it), in the order of the skills
Amounts = tuple[tuple[int, float], ...]  # (item, amount for the job's whole quantity), each above 0
Stretches = tuple[tuple[int, float], ...]  # (working time, kW), each of some length


class ShopWarmUp(NamedTuple):
    duration: int
    kw: float
    ready: int  # never below 0


@dataclass(frozen=True, slots=True)
class ShopMachine:
    id: str
    processing_kw: float
    idle_kw: float
    setup_kw: float
    calendar: Calendar
    # (from family, to family) -> duration; a from family of None covers every other family, and none.
    setups: dict[tuple[str | None, str], int]
    initial_family: str | None
    restart_kwh: float | None  # None: the machine is never switched off
    min_off: int
    batch_capacity: float | None
    setup_needs: Needs
    cost_per_hour: StepSeries | None
    warm_up: ShopWarmUp | None = None

    def changeover(self, family: str | None, wanted: str | None, own_setup: int) -> int:
        """From one family to the next. `own_setup` is the option's."""
        if wanted is None:
            return own_setup
        usual = 0 if family == wanted else self.setups.get((None, wanted), own_setup)
        return self.setups.get((family, wanted), usual)


@dataclass(frozen=True, slots=True)
class ShopResource:
    id: str
    headcount: Headcount
    calendar: Calendar
    skills: frozenset[str]
    cost_per_hour: StepSeries | None
    is_tool: bool = False


class ShopItem(NamedTuple):
    id: str
    on_hand: float
    receipts: tuple[tuple[int, float], ...]  # (moment, quantity), in order; none is before `now`
    lead_time: int | None
    capacity: float | None


class ShopOption(NamedTuple):
    id: str | None
    machine: int
    duration: int
    kw: float
    setup: int = 0
    needs: Needs = ()
    skills: tuple[tuple[str, float], ...] = ()  # (skill, amount)
    # The crews that it can run with. An option that needs no skill has the empty one.
    crews: tuple[Crew, ...] = ((),)
    # Where steps overlap: its working time after its first units are passed on, and for its last units.
    after_first_units: int | None = None
    for_last_units: int | None = None
    kw_profile: Stretches = ()  # what it draws before `kw`

    @property
    def draws(self) -> Stretches:
        """Its working time from start to end. With none, it is one stretch of no length."""
        draws, left = [], self.duration
        for length, kw in self.kw_profile:
            if left > 0:
                draws.append((min(length, left), kw))
                left -= length
        return (*draws, (left, self.kw)) if left > 0 or not draws else tuple(draws)

    @property
    def most_kw(self) -> float:
        """That it draws within its own duration."""
        return max(kw for _, kw in self.draws) if self.kw_profile else self.kw

    @property
    def least_kw(self) -> float:
        return min(kw for _, kw in self.draws) if self.kw_profile else self.kw

    @property
    def mean_kw(self) -> float:
        """Over its own duration."""
        extra, left = 0.0, self.duration
        for length, kw in self.kw_profile:
            extra, left = extra + (kw - self.kw) * min(length, left), max(0, left - length)
        return self.kw + extra / max(1, self.duration)

    def needs_with(self, crew: Crew) -> Needs:
        if not crew:
            return self.needs
        needs, amounts = dict(self.needs), dict(self.skills)
        for skill, resource in crew:
            needs[resource] = needs.get(resource, 0) + amounts[skill]
        return tuple(sorted(needs.items()))


def options_on(options: Sequence[ShopOption], machine: int | None, name: str | None) -> list[int]:
    """Those that a pin, a report or a row can mean. Without a name it is the one that has none, if any."""
    there = [number for number, option in enumerate(options) if option.machine == machine]
    named = [number for number in there if options[number].id == name]
    return there if name is None and not named else named


class Fixed(NamedTuple):
    """Where a pinned or actual operation is."""

    option: int
    start: int
    end: int
    actual: bool
    given_crew: Crew = ()  # as far as the problem names it
    crew: Crew = ()
    setup_start: int | None = None  # of reported work that had a setup
    record: Record = Record()


class BegunSetup(NamedTuple):
    machine: int
    start: int  # before time 0 everything counts as open


class Way(NamedTuple):
    option: int
    crew: Crew


@dataclass(frozen=True, slots=True)
class ShopOperation:
    id: str
    job: int
    # An actual operation on a machine outside its options has one more option, for that machine.
    options: tuple[ShopOption, ...]
    # The options that can run at all: they fit an open stretch, the headcounts and the processing limit.
    usable: tuple[int, ...]
    family: str | None
    resumable: bool
    wait_after: int
    fixed: Fixed | None
    release: int = 0
    batch_size: float = 1
    max_wait: int | None = None  # None on a job's last step
    # If it is too long for every ordinary stretch: the first moment at which it fits.
    first_fits_at: int | None = None
    # Among steps that maximum waits tie together: a way to run it that suits the others' in any week.
    safe_way: Way | None = None
    setup_begun: BegunSetup | None = None
    consumes: Amounts = ()
    produces: Amounts = ()

    @property
    def is_actual(self) -> bool:
        return self.fixed is not None and self.fixed.actual

    @property
    def is_pinned(self) -> bool:
        return self.fixed is not None and not self.fixed.actual


def open_skills(step: ShopOperation) -> list[str]:
    """Those for which a pin names nobody."""
    if (place := step.fixed) is None or place.actual or not step.options[place.option].duration:
        return []
    return [skill for skill, _ in step.options[place.option].skills if skill not in dict(place.given_crew)]


def ways_of(step: ShopOperation) -> list[Way]:
    """All that a plan can choose from."""
    if step.fixed:
        return [Way(step.fixed.option, step.fixed.crew)]
    return [Way(number, crew) for number in step.usable for crew in step.options[number].crews]


@dataclass(frozen=True, slots=True)
class ShopJob:
    id: str
    operations: range  # into Shop.operations, in route order
    release: int
    due: int | None
    weight: float
    after: tuple[int, ...]
    latest_end: int | None
    route_at: tuple[str, int]  # the job or product that lists its operations in the problem
    source: int  # the job of the problem that it is, or is a lot of
    order: str | None = None
    lot_of: str | None = None
    lot_quantity: float | None = None  # None unless it is a lot
    max_wait: int | None = None  # after each job in `after`
    first_completion: int | None = None
    product: str | None = None  # also if it has its own copy of that route by now

    @property
    def shipment(self) -> str:
        """What the jobs that are late together have in common."""
        return self.order or self.id


class Leg(NamedTuple):
    duration: int
    kwh: float


class Demand(NamedTuple):
    per_kw: float
    interval: int
    first_interval: int  # its start, at or before time 0
    already_kw: float
    windows: Windows | None = None  # only the intervals that begin in them are billed; the first begins at 0


@dataclass(frozen=True, slots=True)
class Shop:
    clock: Clock
    machines: tuple[ShopMachine, ...]
    resources: tuple[ShopResource, ...]
    jobs: tuple[ShopJob, ...]
    operations: tuple[ShopOperation, ...]
    legs: dict[tuple[int, int], Leg]  # (from machine, to machine); other moves take no time
    facility_kw: float
    transfer_kwh: float
    idle: IdleRule
    price: StepSeries | None
    carbon: StepSeries | None
    processing_limit_kw: StepSeries | None
    base_load_kw: StepSeries | None
    generation_kw: StepSeries | None
    feed_in: StepSeries | None
    demand: Demand | None
    now: int  # never below 0
    horizon: int | None
    due_buffer: int
    leaves_out_options: bool = False  # that fit only a long stretch far ahead
    items: tuple[ShopItem, ...] = ()

    @property
    def recurs(self) -> bool:
        """Whether anything repeats by the clock, and so has to be laid out week by week."""
        owners: list[ShopMachine | ShopResource] = [*self.machines, *self.resources]
        series = [self.price, self.carbon, self.processing_limit_kw, self.base_load_kw, self.generation_kw]
        series += [self.feed_in, *(owner.cost_per_hour for owner in owners)]
        has_shifts = any(owner.calendar.has_shifts for owner in owners)
        return (
            has_shifts
            or bool(self.demand and self.demand.windows)
            or any(r.headcount.weekly for r in self.resources)
            or any(s and s.weekly for s in series)
        )

    @property
    def has_cost(self) -> bool:
        owners: list[ShopMachine | ShopResource] = [*self.machines, *self.resources]
        return bool(self.price or self.demand or any(owner.cost_per_hour for owner in owners))

    def pauses(self, operation: ShopOperation, machine: int) -> bool:
        """Whether the work may pause over closed time. A load never does, unless it is reported so."""
        return operation.resumable and (operation.is_actual or self.machines[machine].batch_capacity is None)

    def lag(self, operation: ShopOperation, machine: int, next_machine: int) -> int:
        """The wait and the transport after an operation."""
        leg = self.legs.get((machine, next_machine))
        return operation.wait_after + (leg.duration if leg else 0)

    def path_of(self, index: int) -> tuple[str | int, ...]:
        """Where the problem has an operation."""
        job = self.jobs[self.operations[index].job]
        return (*job.route_at, "operations", index - job.operations.start)


class Plan(NamedTuple):
    """A schedule: for each of Shop.operations, the index of its option, its start and its end."""

    option: list[int]
    start: list[int]
    end: list[int]
    crew: dict[int, Crew]  # may leave out the operations that need no skill
