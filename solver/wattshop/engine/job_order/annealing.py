"""Annealing on the order of rigid jobs. Each takes the first start that clashes with none before it."""

from dataclasses import dataclass
from math import log
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import MAKESPAN, OVERRUN, TARDINESS, Genes, ShopArrays
from wattshop.engine.jit import as_index, inlined, kernel, routine
from wattshop.engine.job_order.shapes import Shapes, shapes_of
from wattshop.engine.randomness import Random, below, other_than, uniform
from wattshop.engine.records import NEVER, NONE, Floats, Integers, Table, empty_table

_LONGEST_RUN = 10  # of neighbours that move together
_SWAPS = 0.25
_GAIN = 0.01  # by which one accepted loss lowers the temperature


@dataclass
class Turn:
    job: int
    start: int
    source: int  # its position in the accepted order
    # Up to here:
    ends_until: int
    lateness: float  # as a score


class OrderGoal(NamedTuple):
    weights: Floats
    lead: float  # a job may start this share of its length before the one ahead of it in the order
    work: int
    temperature: (
        float  # at first. Then it follows the share of the moves that are to be accepted though worse:
    )
    first_rate: float
    last_rate: float


@inlined
def _first_start(shapes: Shapes, order: Table[Turn], position: int, start: int) -> tuple[int, int]:
    """With the work that it took."""
    row, other, cleared, work = order[position].job * len(shapes.jobs), position - 1, position, 0
    while other >= 0 and order[as_index(other)].ends_until > start:
        turn, moved_from = order[as_index(other)], start
        for index in range(
            shapes.firsts[as_index(row + turn.job)], shapes.firsts[as_index(row + turn.job + 1)]
        ):
            clash = shapes.clashes[as_index(index)]
            if start - turn.start <= clash.low:
                break
            start, work = max(start, turn.start + clash.high), work + 1
        other, work = other - 1, work + 1
        if start > moved_from and other + 1 < cleared - 1:
            other = position - 1
    return start, work


@routine
def timetable(
    shapes: Shapes, goal: OrderGoal, order: Table[Turn], kept: Table[Turn], first: int, most: float
) -> tuple[float, int]:
    """From position `first` on. Returns the score, or one above `most`, and the work that it took.

    A job that has the same jobs around it as in the `kept` order, all shifted alike, is shifted with them.
    """
    score, work, run, shift = 0.0, 0, first, 0
    for position in range(first, len(order)):
        turn, last = order[position], order[max(position - 1, 0)]
        job, source = shapes.jobs[turn.job], turn.source
        start = (last.start - int(goal.lead * job.length)) if position > 0 else -NEVER
        follows = position > first and source == last.source + 1
        is_shifted = follows and job.release <= min(start, start - shift)
        is_shifted = is_shifted and (run == 0 or order[run - 1].ends_until <= start)
        is_shifted = is_shifted and (
            order[run].source == 0 or kept[order[run].source - 1].ends_until <= start - shift
        )
        if is_shifted:
            turn.start, work = kept[source].start + shift, work + 1
        else:
            turn.start, tried = _first_start(shapes, order, position, max(start, job.release))
            work += 2 + tried
            if not follows or turn.start != kept[source].start + shift:
                run, shift = position, turn.start - kept[source].start
        end = turn.start + job.length
        lateness = goal.weights[TARDINESS] * job.weight * max(0, end - job.due)
        lateness += goal.weights[OVERRUN] * max(0, end - job.latest_end)
        turn.ends_until, turn.lateness = (
            max(end, last.ends_until * (position > 0)),
            lateness + last.lateness * (position > 0),
        )
        score = goal.weights[MAKESPAN] * turn.ends_until + turn.lateness
        if score > most:
            break
    return score, work


@inlined
def _rearrange(random: Random, order: Table[Turn], kept: Table[Turn]) -> int:
    """Swaps two jobs, or two runs that lie side by side. Returns the first position that differs."""
    size = len(order)
    one = below(random, size)
    other = other_than(random, size, one)
    low, high = min(one, other), max(one, other)
    length, is_swap = (
        min(high - low, 1 + below(random, 1 + below(random, _LONGEST_RUN))),
        uniform(random) < _SWAPS,
    )
    turned = length if one < other else high + 1 - low - length
    for position in range(low, size):
        source = position
        if is_swap:
            source = high if position == low else low if position == high else position
        elif position <= high:
            source = position + turned - (high + 1 - low) * (position + turned > high)
        order[position].job, order[position].source = kept[source].job, source
    return low


@kernel
def anneal_order(
    shapes: Shapes, goal: OrderGoal, orders: tuple[Table[Turn], ...], random: Random, halt: Integers
) -> int:
    """The first of three `orders` has the jobs, and the last gets the best. Returns the moves tried."""
    order, kept, best = orders
    current = least = most = 1e300
    work = moves = first = valid = 0
    temperature, rate = goal.temperature, goal.first_rate
    while moves == 0 or (work < goal.work and not halt[0]):
        score, spent = timetable(shapes, goal, order, kept, first, most)
        work, moves, valid = work + spent + len(order) // 4, moves + 1, first
        if score <= most:
            current, valid, temperature = score, len(order), temperature / (1 + _GAIN * (score > current))
            for position in range(first, len(order)):
                kept[position] = order[position]
            for position in range(len(order) * (score < least)):
                best[position], least = order[position], score
        if moves % 256 == 0:
            rate = goal.first_rate * (goal.last_rate / goal.first_rate) ** (work / goal.work)
        temperature *= 1 + _GAIN * rate
        first, most = _rearrange(random, order, kept), current - temperature * log(1.0 - uniform(random))
        for position in range(valid, first):
            order[position] = kept[position]
    return moves


def in_best_order(
    shop: ShopArrays, genes: Genes, goal: OrderGoal, random: Random, halt: Integers
) -> tuple[Genes, int]:
    """New genes, each held at its start, and the moves that were tried."""
    genes = genes[np.argsort(genes["operation"])]
    shapes, shape, offsets = shapes_of(shop, genes)
    order, kept, best = (empty_table(Turn, len(shapes.jobs)) for _ in range(3))
    order["job"][:] = np.argsort(genes["start"][np.unique(shape, return_index=True)[1]], kind="stable")
    tried = anneal_order(shapes, goal, (order, kept, best), random, halt)
    genes["start"][:] = genes["hold"][:] = best["start"][np.argsort(best["job"])][shape] + offsets
    genes["load"][:] = NONE
    return genes, tried
