"""Compares the members of a population by their objective values: one row each, all minimised."""

import numpy as np

from wattshop.engine.jit import inlined, kernel
from wattshop.engine.records import NONE, Floats, Integers


@inlined
def _dominates(points: Floats, first: int, second: int) -> bool:
    no_worse, better = True, False
    for column in range(points.shape[1]):
        no_worse &= points[first, column] <= points[second, column]
        better |= points[first, column] < points[second, column]
    return no_worse and better


@kernel
def _assign_ranks(points: Floats, newest: Integers, older: Integers, ranks: Integers) -> None:
    """The points are in lexical order, so only earlier ones can dominate. Fronts are linked lists."""
    front_count = 0
    for point in range(len(points)):
        rank = 0
        while rank < front_count:
            member = newest[rank]
            while member != NONE and not _dominates(points, member, point):
                member = older[member]
            if member == NONE:
                break
            rank += 1
        older[point] = newest[rank] if rank < front_count else NONE
        newest[rank], ranks[point] = point, rank
        front_count = max(front_count, rank + 1)


def front_ranks(points: Floats) -> Integers:
    """Fast non-dominated sorting, in the linear-memory form of Zhang et al. (2015). The best front is 0."""
    order = np.lexsort(points.T[::-1])
    newest, older, sorted_ranks, ranks = np.empty((4, len(points)), np.int64)
    _assign_ranks(np.ascontiguousarray(points[order]), newest, older, sorted_ranks)
    ranks[order] = sorted_ranks
    return ranks


@kernel
def _add_crowding(column: Floats, ranks: Integers, order: Integers, distances: Floats) -> None:
    first = 0
    while first < len(order):
        last = first
        while last + 1 < len(order) and ranks[order[last + 1]] == ranks[order[first]]:
            last += 1
        extent = column[order[last]] - column[order[first]]
        distances[order[first]] = distances[order[last]] = np.inf
        for at in range(first + 1, last if extent > 0 else first):
            distances[order[at]] += (column[order[at + 1]] - column[order[at - 1]]) / extent
        first = last + 1


def crowding_distances(points: Floats, ranks: Integers) -> Floats:
    """How far each point is from its neighbours in its own front; infinite at a front's ends."""
    distances = np.zeros(len(points))
    for column in np.ascontiguousarray(points.T):
        _add_crowding(column, ranks, np.lexsort((column, ranks)), distances)
    return distances


@kernel
def _count_neighbours(columns: Floats, radius: float, counts: Floats) -> None:
    for point in range(columns.shape[1]):
        for other in range(point):
            squared = 0.0
            for column in range(len(columns)):
                squared += (columns[column, point] - columns[column, other]) ** 2
            near = squared <= radius * radius
            counts[point] += near
            counts[other] += near


def normalised(points: Floats) -> Floats:
    """Each objective scaled to 0..1."""
    low, extent = points.min(axis=0), np.ptp(points, axis=0)
    scaled: Floats = (points - low) / np.where(extent > 0, extent, 1)
    return scaled


def sparsities(points: Floats, radius: float) -> Floats:
    """The paper's sparsity: the share of the others within `radius`. The lowest are the sparse solutions."""
    counts = np.zeros(len(points))
    _count_neighbours(np.ascontiguousarray(normalised(points).T), radius, counts)
    return counts / max(1, len(points) - 1)
