"""The problem as kernels see it.

Free operations come first, job by job in route order; pinned and actual ones follow, by start.
"""

from dataclasses import dataclass
from typing import NamedTuple

from wattshop.engine.records import NONE, Index, Integers, Table
from wattshop.engine.references import by_reference

# Columns of a vector of objective values or weights.
MAKESPAN, TARDINESS, ENERGY, COST, CARBON = range(5)
OBJECTIVE_COUNT = 5

FREE, PINNED, ACTUAL = range(3)
BETWEEN_OPERATIONS, FROM_START, WHOLE_SCHEDULE = range(3)

ALWAYS_OPEN = 0  # the calendar that needs no look-up
# Needs are whole shares of this capacity, so that adding and removing them is exact.
FULL_CAPACITY = 2**46


@by_reference
class Rules(NamedTuple):
    free_count: int
    # No calendar, resource or fixed work: a start is the longest path to it.
    is_unrestricted: bool
    # Energy depends on when and how long each gap is, not just on their sum.
    has_priced_gaps: bool
    has_assembly: bool
    has_legs: bool
    has_tariff: bool
    idle: int
    facility_kw: float
    transfer_kwh: float
    now: int
    horizon: int
    # Calendars and daily tariffs are written out this far; a schedule that ends later is invalid.
    known_until: int
    rate_shift: int
    tick: int  # divides every duration, release, wait, changeover and transport time


class Operation(NamedTuple):
    job: Index
    first_option: int
    option_count: int
    previous: int
    following: int
    release: int
    wait_after: int
    family: int
    resumable: bool
    fixed: int
    fixed_start: int
    fixed_end: int
    # Its place in the plan that this one replaces.
    old_option: int = NONE
    old_start: int = NONE


class Option(NamedTuple):
    machine: Index
    calendar: Index  # open when the machine and all the operation's resources are
    first_need: int
    need_count: int
    duration: int
    default_setup: int
    kw: float


class Job(NamedTuple):
    first_free: int
    free_count: int
    last: Index
    # `links[first_part:first_user]` are the jobs that it waits for; the rest of its links wait for it.
    first_part: int
    first_user: int
    links_end: int
    due: int
    weight: float


class Machine(NamedTuple):
    calendar: Index
    has_setups: bool
    has_setup_pairs: bool
    can_switch_off: bool
    initial_family: int
    min_off: int
    restart_kwh: float
    idle_kw: float
    setup_kw: float


class Need(NamedTuple):
    """Resources, and the processing limit, are kept in pairs, since one look-up then serves both."""

    pair: Index
    first: int
    second: int


class Calendar(NamedTuple):
    """`span_index[first_bucket + (moment >> shift)]` is at or shortly before the span of a moment."""

    first_bucket: int
    last_bucket: int
    shift: int


class OpenSpan(NamedTuple):
    start: int
    end: int  # a calendar's last span never ends
    open_before: int


class Rate(NamedTuple):
    start: int
    end: int
    price: float
    carbon: float
    price_hours: float  # the integral from time 0 to `start`
    carbon_hours: float


class Pair(NamedTuple):
    """An entry of the hash table that holds changeovers and transport legs, which are both sparse."""

    key: int
    duration: int
    kwh: float


@by_reference
class ShopArrays(NamedTuple):
    rules: Rules
    operations: Table[Operation]
    options: Table[Option]
    jobs: Table[Job]
    links: Integers
    machines: Table[Machine]
    needs: Table[Need]
    calendars: Table[Calendar]
    spans: Table[OpenSpan]
    span_index: Integers
    rates: Table[Rate]
    rate_index: Integers
    pairs: Table[Pair]


@dataclass
class Gene:
    """One free operation. A list of them, in an order that respects all routes, is a solution."""

    operation: Index
    option: Index
    job: Index
    machine: Index
    duration: int
    hold: int  # it may not start earlier: this is how work is put off
    start: int  # set by decoding


Genes = Table[Gene]
