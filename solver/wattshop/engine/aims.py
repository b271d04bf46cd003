"""What one local search is after, as a single score, and how it cools."""

from math import log
from typing import NamedTuple

from wattshop.engine.arrays import OBJECTIVE_COUNT
from wattshop.engine.jit import inlined
from wattshop.engine.randomness import Random, uniform
from wattshop.engine.records import Floats


class Aim(NamedTuple):
    """The score is the weighted sum of the values, plus `penalties` on what exceeds `caps`."""

    weights: Floats
    caps: Floats
    penalties: Floats
    steps: int
    first_temperature: float
    last_temperature: float


@inlined
def score(aim: Aim, values: Floats) -> float:
    total = 0.0
    for column in range(OBJECTIVE_COUNT):
        excess = max(0.0, values[column] - aim.caps[column])
        total += aim.weights[column] * values[column] + aim.penalties[column] * excess
    return total


@inlined
def temperature_at(aim: Aim, step: int) -> float:
    return float(aim.first_temperature * (aim.last_temperature / aim.first_temperature) ** (step / aim.steps))


@inlined
def tolerance(random: Random, temperature: float) -> float:
    """How much worse the next move may be. This is the Metropolis rule, drawn before the move is tried."""
    return -temperature * log(1.0 - uniform(random))
