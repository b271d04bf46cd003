"""What all moves work with: the goal, and one thread's scratch space."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.jit import inlined
from wattshop.engine.moves.choices import new_drawn
from wattshop.engine.records import Floats, Integers, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.schedule.state import COLUMN_COUNT, Schedule

MOST_PIECES = 64
MOST_HOLES = 256
MOST_PUSHED = 200


@by_reference
class Goal(NamedTuple):
    """The score is the weighted sum of the schedule's totals, with penalties on what passes a limit."""

    weights: Floats
    limits: Floats
    penalties: Floats
    target: int  # the makespan that `PAST_TARGET` is measured from
    duration: float  # of an average operation
    step: float  # about the score of one
    work: int
    first_temperature: float
    last_temperature: float


@dataclass
class Piece:
    """Consecutive steps of a job that are taken out."""

    first: int
    last: int
    anchor: int  # the moment of its string
    start: int
    end: int
    key: float


@dataclass
class Hole:
    """Where work was taken out, as `pull` wants it."""

    after: int
    old_bound: int
    new_bound: int


@by_reference
class Mover(NamedTuple):
    drawn: Floats
    pieces: Table[Piece]
    holes: Table[Hole]
    stack: Integers
    values: Floats


def new_mover(shop: ShopArrays) -> Mover:
    pieces, holes = empty_table(Piece, MOST_PIECES + 1), empty_table(Hole, MOST_HOLES)
    return Mover(new_drawn(), pieces, holes, np.zeros(MOST_HOLES, np.int64), np.zeros(COLUMN_COUNT))


@inlined
def score(schedule: Schedule, goal: Goal) -> float:
    total = 0.0
    for column in range(COLUMN_COUNT):
        value = schedule.totals[column]
        total += goal.weights[column] * value + goal.penalties[column] * max(0.0, value - goal.limits[column])
    return total


@inlined
def span_of(shop: ShopArrays, goal: Goal, durations: float) -> int:
    """So many average operations, in whole ticks."""
    return int(durations * goal.duration / shop.rules.tick + 0.999) * shop.rules.tick
