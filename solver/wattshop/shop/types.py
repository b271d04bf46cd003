"""The resolved problem. Every time is whole milliseconds from time 0; every reference is an index."""

from dataclasses import dataclass
from typing import NamedTuple

from wattshop.model.problem import IdleRule
from wattshop.shop.calendar import Calendar, Tariff
from wattshop.shop.clock import Clock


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


@dataclass(frozen=True, slots=True)
class ShopResource:
    id: str
    capacity: float
    calendar: Calendar


class ShopOption(NamedTuple):
    id: str | None
    machine: int
    duration: int
    kw: float


class Fixed(NamedTuple):
    """Where a pinned or actual operation is."""

    option: int
    start: int
    end: int
    actual: bool


@dataclass(frozen=True, slots=True)
class ShopOperation:
    id: str
    job: int
    # An actual operation on a machine outside its options has one more option, for that machine.
    options: tuple[ShopOption, ...]
    # The options that can run at all: they fit an open stretch and stay under the processing limit.
    usable: tuple[int, ...]
    family: str | None
    resumable: bool
    wait_after: int
    needs: tuple[tuple[int, float], ...]  # (resource, amount)
    fixed: Fixed | None
    # If it is too long for every ordinary stretch: the first moment at which it fits.
    waits_for_clock_change: int | None = None


@dataclass(frozen=True, slots=True)
class ShopJob:
    id: str
    operations: range  # into Shop.operations, in route order
    release: int
    due: int | None
    weight: float
    after: tuple[int, ...]


class Leg(NamedTuple):
    duration: int
    kwh: float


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
    price: Tariff | None
    carbon: Tariff | None
    processing_limit_kw: float | None
    now: int  # never below 0
    horizon: int | None


class Plan(NamedTuple):
    """A schedule: for each of Shop.operations, the index of its option, its start and its end."""

    option: list[int]
    start: list[int]
    end: list[int]
