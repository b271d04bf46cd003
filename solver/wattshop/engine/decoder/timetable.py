"""A schedule under construction: the work on each machine, and the use of each resource over time."""

from dataclasses import dataclass
from typing import NamedTuple

from wattshop.engine.arrays import Gene, Genes, ShopArrays
from wattshop.engine.records import NEVER, Index, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.capacity import Usage, new_usage
from wattshop.engine.rules.power_curve import Curve, new_curve

_RETRIES, _RETRIES_AN_OPERATION = 50_000, 100


@dataclass
class Slot:
    """Where an operation is. One that takes no time is in no lane.

    Of a load only the first member is, and its `option` is the one that the load runs on.
    """

    option: Index
    machine: Index
    start: int
    end: int
    setup: int
    before: int  # its neighbours in the lane
    after: int
    busy_until: int  # the latest end up to here, since actual operations may overlap
    family: int  # what the machine is set up for afterwards


@dataclass
class Tie:
    """What loads, maximum waits and the due buffer need to know of an operation."""

    position: int  # of the first gene that was placed together with it; NONE until then
    option: int  # its own
    leader: int  # the first member of its load, or itself
    next_member: int
    filled: int  # of a leader: the load's share of the batch capacity
    least_end: int  # or the next step would wait too long
    delays: int  # how often that was raised
    put_off_by: int  # the operation whose hold it waits for, directly or down a chain
    # As they were before it was placed, in its lane and in the load that it joined:
    old_last_free: int
    old_held_until: int
    old_option: int
    old_end: int


@dataclass
class Lane:
    first: int
    last: int
    packed_from: int  # no gap lies after this, so a long queue need not be searched for one
    last_free: int  # the free operation that was placed last
    held_until: int  # later genes queue behind work that is put off, or they would take its place


@dataclass
class Retries:
    """How many places one decoding has taken back, and may."""

    count: int
    most: int


@by_reference
class Timetable(NamedTuple):
    slots: Table[Slot]
    lanes: Table[Lane]
    usage: Usage
    ties: Table[Tie]
    spare: Genes
    curve: Curve
    retries: Table[Retries]  # one row


def new_timetable(shop: ShopArrays, *, gives_up: bool = True) -> Timetable:
    """Delays can run back and forth along long tied routes for many seconds. A search has better to do."""
    slots, lanes = empty_table(Slot, len(shop.operations)), empty_table(Lane, len(shop.machines))
    ties, retries = empty_table(Tie, len(slots) * shop.rules.is_extended), empty_table(Retries, 1)
    retries["most"][0] = _RETRIES + _RETRIES_AN_OPERATION * len(slots) if gives_up else NEVER
    return Timetable(slots, lanes, new_usage(shop, 1), ties, empty_table(Gene, 1), new_curve(shop), retries)
