"""What one local search is after, as a single score, and how it cools."""

from math import log
from typing import NamedTuple

from wattshop.engine.arrays import OBJECTIVE_COUNT
from wattshop.engine.graph.nodes import TRIAL, Graph
from wattshop.engine.jit import inlined
from wattshop.engine.randomness import Random, uniform
from wattshop.engine.records import Floats


class Scoring(NamedTuple):
    """The score is the weighted sum of the values, plus the other terms."""

    weights: Floats
    penalties: Floats  # on what a value rises by more than its room, from when the window was opened
    room: Floats
    per_departure: float  # for each operation that leaves its place in the old plan, or is put off
    per_violation: float  # for each millisecond by which a rule is broken, or a hold passes its bound


class Cooling(NamedTuple):
    steps: int
    first_temperature: float
    last_temperature: float


@inlined
def score(scoring: Scoring, graph: Graph, values: Floats, first_values: Floats) -> float:
    totals = graph.totals[TRIAL]
    total = scoring.per_departure * totals.departures + scoring.per_violation * totals.violation
    for column in range(OBJECTIVE_COUNT):
        excess = max(0.0, values[column] - first_values[column] - scoring.room[column])
        total += scoring.weights[column] * values[column] + scoring.penalties[column] * excess
    return total


@inlined
def temperature_at(cooling: Cooling, step: int) -> float:
    ratio = cooling.last_temperature / cooling.first_temperature
    return float(cooling.first_temperature * ratio ** (step / cooling.steps))


@inlined
def tolerance(random: Random, temperature: float) -> float:
    """How much worse the next move may be. This is the Metropolis rule, drawn before the move is tried."""
    return -temperature * log(1.0 - uniform(random))
