"""A schedule under construction: the work on each machine, and the use of each resource over time."""

from dataclasses import dataclass
from typing import NamedTuple

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.records import Index, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.capacity import Usage, new_usage


@dataclass
class Slot:
    """Where an operation is. One that takes no time is in no lane."""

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
class Lane:
    first: int
    last: int
    packed_from: int  # no gap lies after this, so a long queue need not be searched for one
    last_free: int  # the free operation that was placed last
    held_until: int  # later genes queue behind work that is put off, or they would take its place


@by_reference
class Timetable(NamedTuple):
    slots: Table[Slot]
    lanes: Table[Lane]
    usage: Usage


def new_timetable(shop: ShopArrays) -> Timetable:
    slots, lanes = empty_table(Slot, len(shop.operations)), empty_table(Lane, len(shop.machines))
    return Timetable(slots, lanes, new_usage(shop, 1))
