"""A schedule under construction: the work on each machine, and the use of each resource over time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ALWAYS_OPEN, ShopArrays
from wattshop.engine.records import Index, Table, empty_table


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
    held_until: int  # later genes queue behind work that is put off, or they would take its place


@dataclass
class Level:
    """A resource's use from `start` until the next level."""

    start: int
    used: int


@dataclass
class Profile:
    """A resource's levels are `levels[first:end]`: the first starts at time 0, the last is a sentinel."""

    first: int
    end: int


class Timetable(NamedTuple):
    slots: Table[Slot]
    lanes: Table[Lane]
    levels: Table[Level]
    profiles: Table[Profile]


def new_timetable(shop: ShopArrays) -> Timetable:
    resources = shop.needs["resource"].astype(np.int64)
    # A level begins only where some work starts, ends, pauses or resumes.
    room = 2 * np.bincount(resources) + 4
    pausing = np.repeat(shop.operations["resumable"], shop.operations["option_count"])
    pausing &= shop.options["calendar"] != ALWAYS_OPEN
    if pausing.any():
        room += 2 * len(np.unique(np.concatenate([shop.spans["start"], shop.spans["end"]])))
    profiles = empty_table(Profile, len(room))
    profiles["first"][:] = np.cumsum(room) - room
    return Timetable(
        empty_table(Slot, len(shop.operations)),
        empty_table(Lane, len(shop.machines)),
        empty_table(Level, int(room.sum())),
        profiles,
    )
