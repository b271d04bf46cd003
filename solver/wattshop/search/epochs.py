"""A run is a few epochs, each six times as long as the last, so that an early stop finds a finished one.

In an epoch a few chains, aimed at different parts of the front, cool side by side: one long
annealing finds far more than many short ones.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from wattshop.engine.arrays import MAKESPAN
from wattshop.engine.records import Floats
from wattshop.run.fronts import Candidate
from wattshop.search.context import Context
from wattshop.search.units import SHORTEST_TASK

_GROWTH = 6
_MOST_CHAINS = 32
_TASKS_AN_EPOCH = 300
_LONGEST_TASK = 0.25


@dataclass
class Chain:
    weights: Floats
    state: Candidate
    busy: bool = False
    turns: int = 0


class Epoch:
    """`start` and `end` are shares of the run's whole `budget` of effort."""

    def __init__(self, context: Context, start: float, budget: float, least_chains: int) -> None:
        units, pool = context.units, context.pool
        shortest = max(5 * SHORTEST_TASK, 30 * units.size * units.step_effort) / budget
        self._start, self.end = start, 1.0
        while self.end / _GROWTH > max(1.5 * start, shortest):
            self.end /= _GROWTH
        effort = max(self.end - start, 1e-9) * budget
        self.task_effort = max(
            SHORTEST_TASK, 20 * units.step_effort, min(effort / _TASKS_AN_EPOCH, _LONGEST_TASK)
        )

        # More time buys both more chains and longer ones.
        steps = 0.7 * effort / units.step_effort
        self.breadth = min(_MOST_CHAINS, round(0.2 * steps**0.5 / units.size))
        count = max(least_chains, self.breadth)
        # A chain without the time to cool would only undo its start, so it runs colder throughout.
        self.chill = max(1e-6, min(1.0, steps / count / (units.size * max(2000, 10 * units.size))))
        aims = [
            units.weights(shares, pool.values)
            for shares in _spread(context.draws, len(context.run.columns), count)
        ]
        columns = context.run.columns
        if not units.on_graph and MAKESPAN in columns and len(columns) > 1:
            # Here no tabu search reaches for the quick end of the front, which may lie a whole night earlier.
            aims.append(units.weights(np.equal(columns, MAKESPAN).astype(float), pool.values))
        self.chains = [Chain(weights, pool.best_for(weights)) for weights in aims]

    def progress(self, share: float) -> float:
        return (share - self._start) / max(self.end - self._start, 1e-9)


def _spread(draws: Generator, objectives: int, count: int) -> Floats:
    """Shares of the objectives that cover all trade-offs evenly: k-means centres of random ones."""
    points = draws.dirichlet(np.full(objectives, 0.7), 40 * count)
    centres = points[:count].copy()
    for _ in range(8):
        nearest = ((points[:, np.newaxis] - centres) ** 2).sum(axis=2).argmin(axis=1)
        for centre in np.unique(nearest):
            centres[centre] = points[nearest == centre].mean(axis=0)
    return centres
