"""SplitMix64 (Steele, Lea and Flood 2014). Each task has its own state, so threads cannot affect a draw."""

import numpy as np

from wattshop.engine.jit import inlined
from wattshop.engine.records import Integers

Random = Integers


def seeded(*keys: int) -> Random:
    return np.random.SeedSequence(keys).generate_state(1, np.uint64)


@inlined
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    bits = random[0] + np.uint64(0x9E3779B97F4A7C15)
    random[0] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(random: Random, count: int) -> int:
    return int(uniform(random) * count)


@inlined
def other_than(random: Random, count: int, taken: int) -> int:
    """A number below `count` that is not `taken`. There must be one."""
    drawn = below(random, count - 1)
    return drawn + (drawn >= taken)


@inlined
def shuffle(random: Random, items: Integers) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]
