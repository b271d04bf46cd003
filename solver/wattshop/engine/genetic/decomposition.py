"""The replacement step of MOEA/D (Zhang and Li 2007), with Chebyshev aggregation."""

from wattshop.engine.jit import inlined, kernel
from wattshop.engine.randomness import Random, shuffle
from wattshop.engine.records import Floats, Integers


@inlined
def _chebyshev(weights: Floats, distances: Floats) -> float:
    worst = 0.0
    for column in range(len(weights)):
        worst = max(worst, weights[column] * distances[column])
    return worst


@kernel
def replace_neighbours(
    random: Random, weights: Floats, neighbours: Integers, distances: Floats, holders: Integers
) -> None:
    """Each child takes over at most one subproblem near its own.

    `distances` to the ideal point has a row for each member, then for each child; `holders` names
    the row that holds each subproblem.
    """
    size = len(holders)
    for child in range(size):
        shuffle(random, neighbours[child])
        for near in neighbours[child]:
            held = _chebyshev(weights[near], distances[holders[near]])
            if _chebyshev(weights[near], distances[size + child]) <= held:
                holders[near] = size + child
                break
