"""Sums of amounts that are each in use for a span of time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wattshop.evaluator.timeline import Timeline


class Usage(NamedTuple):
    """`levels[i]` holds from `moments[i]` to the next moment. The last level is 0, as is all before."""

    moments: NDArray[np.int64]
    levels: NDArray[np.float64]

    @property
    def peak(self) -> float:
        return round(float(self.levels.max(initial=0)), 6)


class Demand(NamedTuple):
    """One row for each stretch of work that takes some of a resource, or of the processing limit."""

    operations: list[int]
    starts: list[int]
    ends: list[int]
    amounts: list[float]

    def add(self, timeline: Timeline, index: int, amount: float) -> None:
        for start, end in timeline.work(index) if amount else ():
            self.operations.append(index)
            self.starts.append(start)
            self.ends.append(end)
            self.amounts.append(amount)


class Capacity(NamedTuple):
    limit: float
    demand: Demand
    usage: Usage


def usage_of(starts: ArrayLike, ends: ArrayLike, amounts: ArrayLike) -> Usage:
    moments = np.concatenate([np.asarray(starts, np.int64), np.asarray(ends, np.int64)])
    if not len(moments):
        return Usage(moments, np.zeros(0))
    # Extended precision, so that the errors of a long running sum stay far below any tolerance.
    rises = np.asarray(amounts, np.float64).astype(np.longdouble)
    order = np.argsort(moments)
    moments, levels = moments[order], np.cumsum(np.concatenate([rises, -rises])[order])
    is_last = np.append(moments[1:] != moments[:-1], True)
    return Usage(moments[is_last], levels[is_last].astype(np.float64))


def capacities(timeline: Timeline) -> dict[int | None, Capacity]:
    """The use of each resource, by its index, and of the processing limit, under None."""
    shop = timeline.shop
    limits: dict[int | None, float] = {n: resource.capacity for n, resource in enumerate(shop.resources)}
    if shop.processing_limit_kw is not None:
        limits[None] = shop.processing_limit_kw
    demands = {key: Demand([], [], [], []) for key in limits}
    for index in timeline.placed if limits else ():
        for resource, amount in shop.operations[index].needs:
            demands[resource].add(timeline, index, amount)
        if None in demands:
            demands[None].add(timeline, index, timeline.options[index].kw)
    return {
        key: Capacity(limits[key], demand, usage_of(demand.starts, demand.ends, demand.amounts))
        for key, demand in demands.items()
    }
