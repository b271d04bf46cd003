"""Each job with its present options and its steps back to back, and the distances at which two jobs clash.

Calendars, resources, loads and changeovers between families are left to the decoder.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.records import NEVER, Integers, Table, empty_table
from wattshop.engine.references import by_reference

_MOST_PAIRS = 3_000_000  # of operations on one machine


@dataclass
class Shape:
    release: int
    length: int
    due: int
    latest_end: int
    weight: float


@dataclass
class Clash:
    """A job may not start more than `low` and less than `high` after another."""

    low: int
    high: int


@by_reference
class Shapes(NamedTuple):
    jobs: Table[Shape]
    firsts: Integers  # the clashes of job b behind job a begin at `firsts[b * len(jobs) + a]`, and rise
    clashes: Table[Clash]


def can_be_shaped(shop: ShopArrays, genes: Genes) -> bool:
    pairs = max(int((np.bincount(genes["machine"]) ** 2).sum()), len(shop.jobs) ** 2)
    return pairs <= _MOST_PAIRS and not shop.rules.has_assembly and len(np.unique(genes["job"])) > 1


def shapes_of(shop: ShopArrays, genes: Genes) -> tuple[Shapes, Integers, Integers]:
    """`genes` are in the order of their operations. Also returns each gene's shape, and its offset there."""
    numbers, firsts, shape = np.unique(genes["job"], return_index=True, return_inverse=True)
    steps, durations = shop.operations[: len(genes)], shop.options["duration"][genes["option"]]
    passed = np.cumsum(durations + steps["wait_after"]) - durations - steps["wait_after"]
    offsets = passed - passed[firsts][shape]
    jobs = empty_table(Shape, len(numbers))
    jobs["release"][:] = np.maximum.reduceat(np.maximum(steps["release"], shop.rules.now) - offsets, firsts)
    jobs["length"][:] = np.maximum.reduceat(offsets + durations, firsts)
    for name in ("due", "latest_end", "weight"):
        jobs[name][:] = shop.jobs[name][numbers]
    begins, ends = offsets - shop.options["default_setup"][genes["option"]], offsets + durations
    lanes = [
        np.flatnonzero((genes["machine"] == each) & (durations > 0)) for each in range(len(shop.machines))
    ]
    one = np.concatenate([np.repeat(lane, len(lane)) for lane in lanes])
    other = np.concatenate([np.tile(lane, len(lane)) for lane in lanes])
    pairs, lows, highs = (
        shape[other] * len(jobs) + shape[one],
        begins[one] - ends[other],
        ends[one] - begins[other],
    )
    order = np.lexsort((lows, pairs))
    pairs, lows, highs = pairs[order], lows[order], highs[order]
    # Clashes that overlap are merged. Ranks keep the running maximum of each pair apart from the others'.
    moments, ranks = np.unique(highs, return_inverse=True)
    highs = moments[np.maximum.accumulate(pairs * len(moments) + ranks) % max(len(moments), 1)]
    opens = (pairs != np.append(-1, pairs[:-1])) | (lows >= np.append(-NEVER, highs[:-1]))
    clashes = empty_table(Clash, int(opens.sum()))
    clashes["low"][:], clashes["high"][:] = lows[opens], highs[np.roll(opens, -1)]
    return Shapes(jobs, np.searchsorted(pairs[opens], np.arange(len(jobs) ** 2 + 1)), clashes), shape, offsets
