"""A run is a few epochs, each several times as long as the last, so that an early stop finds a finished one.

In an epoch a few chains, aimed at different parts of the front, cool side by side: one long
annealing finds far more than many short ones.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from wattshop.algorithms.default.annealing_tasks import annealing_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import Trade, best_for, choice_trade, trade_by_shares
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.moves.choices import Choices
from wattshop.engine.records import Floats

_MOST_CHAINS = 32
_TASKS_AN_EPOCH = 300
_LONGEST_TASK = 0.25


@dataclass
class Chain:
    trade: Trade
    state: Candidate
    choices: Choices
    progress: float = 0
    is_busy: bool = False
    turns: int = 0

    def task(self, context: Context, progress: float, heat: float, effort: float) -> Task:
        task = annealing_task(
            context, self.trade, self.state, (self.progress, progress, heat), effort, self.choices
        )
        self.is_busy, self.turns, self.progress = True, self.turns + 1, progress

        def carry_on(outcome: Outcome, taken: int) -> None:
            task.learn(outcome, taken)
            self.is_busy = False
            if outcome.last and outcome.last.valid:
                self.state = outcome.last
                if context.parameters.c:
                    print(
                        id(self) % 997,
                        round(progress, 2),
                        (self.state.values / [6e4, 6e4, 1, 1, 1, 1, 1, 6e4, 1]).round(1).tolist(),
                        outcome.evaluations,
                    )

        return task._replace(learn=carry_on)


class Epoch:
    """`start` and `end` are shares of the run's whole `budget` of effort, which `width` threads share."""

    def __init__(self, context: Context, start: float, budget: float, width: int) -> None:
        scales, own, objectives = context.scales, context.parameters, len(context.run.columns)
        least_task = max(SHORTEST_TASK, own.task_moves * scales.size * MOVE_EFFORT)
        self._start, self.end = start, 1.0
        while self.end / own.epoch_growth > max(1.5 * start, 10 * least_task / budget):
            self.end /= own.epoch_growth
        self.effort = max(self.end - start, 1e-9) * budget
        self.task_effort = min(
            max(least_task, self.effort / _TASKS_AN_EPOCH), max(_LONGEST_TASK, least_task / 3)
        )

        # More time buys both more chains and longer ones.
        moves = own.cooling * self.effort / MOVE_EFFORT
        breadth = own.breadth if objectives > 1 else own.single_breadth
        count = int(np.clip(round(breadth * moves**0.5 / scales.size**0.75), width, _MOST_CHAINS))
        self.heat = min(1, moves / count / scales.size / own.moves_to_cool)
        trades = [choice_trade(context, is_hopeful=True)]
        trades += [Trade(scales.weights_for(each, context.pool.values)) for each in (own.knee, own.fastest)]
        trades = trades[:count]
        if count > len(trades):
            trades += [
                trade_by_shares(context, each)
                for each in _spread(context.draws, objectives, count - len(trades))
            ]
        self.chains = [
            Chain(trade, best_for(context, trade, 0.5), context.choices.copy()) for trade in trades
        ]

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
