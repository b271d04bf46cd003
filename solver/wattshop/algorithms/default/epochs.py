"""A run is a few epochs, each several times as long as the last, so that an early stop finds a finished one.

In an epoch a few chains, aimed at different parts of the front, cool side by side: one long
annealing finds far more than many short ones.
"""

import numpy as np
from numpy.random import Generator

from wattshop.algorithms.default.chains import Chain
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.openings import Opening, openings_for
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import (
    Trade,
    best_for,
    choice_trade,
    end_trade,
    trade_by_shares,
)
from wattshop.engine.arrays import BY_KWH, CARBON, COST, ENERGY, MAKESPAN, OVERRUN
from wattshop.engine.records import Floats

_MOST_CHAINS = 32
_TASKS_AN_EPOCH = 300
_LONGEST_TASK = 0.25


class Epoch:
    """`start` and `end` are shares of the run's whole `budget` of effort, which `width` threads share."""

    def __init__(
        self, context: Context, start: float, budget: float, width: int, last: "Epoch | None"
    ) -> None:
        scales, own, self._context = context.scales, context.parameters, context
        self._is_on_graph, self._is_single = context.fits_graph, len(context.run.columns) == 1
        move_effort = scales.graph_move_effort(scales.window) if context.fits_graph else MOVE_EFFORT
        least_task = max(
            SHORTEST_TASK, own.task_moves * (3 if context.fits_graph else 1) * scales.size * move_effort
        )
        self._openings, self._opening_share = (
            last.best_opening() if last else (openings_for(context), own.opening)
        )
        shortest = min(10 * least_task / budget, 1 if len(self._openings) == 1 else 0.5 / own.epoch_growth)
        self._start, self.end = start, 1.0
        while self.end / own.epoch_growth > max(1.5 * start, shortest):
            self.end /= own.epoch_growth
        self._effort = max(self.end - start, 1e-9) * budget
        self.task_effort = min(
            max(least_task, self._effort / _TASKS_AN_EPOCH), max(_LONGEST_TASK, least_task / 3)
        )
        has_windows = context.fits_graph and scales.window < scales.size
        self._cooling = (
            own.graph_cooling if context.fits_graph and not (has_windows or self._is_single) else own.cooling
        )

        # More time buys both more chains and longer ones.
        moves = self._cooling * self._effort / move_effort
        breadth = own.single_breadth if self._is_single else own.breadth
        count = round(
            breadth
            * (moves**0.5 / scales.size if context.fits_graph else own.a * moves**0.5 / scales.size**0.75)
        )
        self._least_chains = (
            -(-width // scales.most_parts(scales.window)) if has_windows and self._is_single else width
        )
        count = self._first_count = max(min(count, _MOST_CHAINS), self._least_chains, len(self._openings))
        self.heat = min(1, moves / count / scales.size / (2000 if context.fits_graph else own.moves_to_cool))
        if has_windows:  # each pass upsets the work behind it, so few long ones do best
            self.task_effort = max(
                least_task, min(moves / count / own.passes, 150 * scales.size) * move_effort
            )
        self._chains = [
            Chain(
                trade,
                best_for(context, trade, 0.5),
                context.choices.copy(),
                context.time_choices.copy(),
                self._openings[number % len(self._openings)],
                parts=-(-width // count),
            )
            for number, trade in enumerate(_trades(context, count, False))
        ]
        if scales.saves_energy and not (is_steady(context) or context.fits_graph or self._is_single):
            _plan_stages(context, self._chains)
        self._has_cooled = False

    def is_over(self, share: float) -> bool:
        return self.end <= share < 1 or self._is_on_graph != self._context.fits_graph

    def is_cooling(self, share: float) -> bool:
        """Once it is not, the chains hand on what they have found and learnt."""
        if self._progress(share) >= 1 and not self._has_cooled:
            self._has_cooled, self._context.choices[:] = True, self._chains[0].choices
            if self._context.parameters.b:
                from wattshop.engine.moves.choices import ALTERNATIVES, WIDTH

                w = self._context.choices["work"].reshape(-1, WIDTH)
                print(
                    len(self._chains),
                    self.heat,
                    "; ".join(
                        f"{n} {(100 * r / (r.sum() + 1e-9)).astype(int)[: len(v)].tolist()}"
                        for (n, v), r in zip(ALTERNATIVES.items(), w)
                    ),
                )
            for chain in self._chains:
                self._context.pool.add_to_population(chain.state)
        return not self._has_cooled

    def tasks(self, share: float) -> list[Task]:
        """Of the chain that has had the fewest turns."""
        context, progress = self._context, self._progress(share)
        if self._is_single and len(self._openings) == 1:  # the worse half is dropped twice
            count = max(self._least_chains, self._first_count >> int(np.clip(4 * progress - 1 / 3, 0, 2)))
            if count < len(self._chains):
                self._chains = sorted(self._chains, key=lambda chain: chain.least * (chain.turns > 0))[:count]
        chain = min(
            (chain for chain in self._chains if not chain.is_busy), key=lambda c: c.turns, default=None
        )
        if chain and chain.opening and chain.turns == 0:
            return chain.opening_tasks(
                context, chain.opening, self._opening_share * self._effort / self._first_count
            )
        return chain.tasks(context, progress, self.heat, self.task_effort) if chain else []

    def best_opening(self) -> tuple[list[Opening | None], float]:
        """With its share of the next epoch, which is nearly all if annealing added next to nothing to it."""
        own, best = self._context.parameters, min(self._chains, key=lambda chain: chain.least)
        if self._is_on_graph:
            return openings_for(self._context), own.opening
        return [best.opening], 0.95 * own.cooling if best.least > 0.99 * best.opened_at else own.opening

    def _progress(self, share: float) -> float:
        return (share - self._start) / max(self.end - self._start, 1e-9) / self._cooling


def _plan_stages(context: Context, chains: list[Chain]) -> None:
    own, choice, values = context.parameters, chains[0], context.pool.values
    if (choice.state.values > choice.trade.limits).any() or choice.state.values[OVERRUN] > 0:
        choice.hurries_until = own.choice_hurrying
    choice.is_choice = True
    if len(chains) > 1 and MAKESPAN in context.run.columns:
        fast, bills = chains[1], values[:, BY_KWH] @ chains[1].trade.weights[BY_KWH]
        walk = float(
            np.clip(np.ptp(bills) / (np.abs(bills).max() + 1e-30) * own.h, own.least_walk, own.most_walk)
        )
        fast.walks_from, choice.walks_from = 1 - walk, 1 - walk * own.choice_walk
        fast.hurries_until, choice.hurries_until = (
            own.hurrying * (1 - walk),
            choice.hurries_until * choice.walks_from,
        )


def is_steady(context: Context) -> bool:
    """Whether a plan near the old one is likely to be chosen."""
    run = context.run
    return run.has_old_plan and not run.seeks_new_plan and run.aim.policy.is_steady


def _trades(context: Context, count: int, is_first: bool) -> list[Trade]:
    """A few chains cannot cover the front, so the first ones aim where planners choose."""
    own, objectives = context.parameters, len(context.run.columns)
    if objectives == 1 and not context.run.has_old_plan:
        return [Trade(context.random_weights())] * count
    trades = [choice_trade(context, is_hopeful=True)] * (context.is_choice_narrow or not context.fits_graph)
    if is_steady(context):
        trades *= max(1, count - is_first)
    if not context.fits_graph:
        trades += [
            Trade(context.scales.weights_for(each, context.pool.values)) for each in (own.knee, own.fastest)
        ]
        trades.append(
            end_trade(
                context,
                max(
                    context.run.columns, key=lambda column: (column in (ENERGY, COST, CARBON), column == COST)
                ),
            )
        )
    if count > len(trades):
        trades += [
            trade_by_shares(context, each) for each in _spread(context.draws, objectives, count - len(trades))
        ]
    return trades[:count]


def _spread(draws: Generator, objectives: int, count: int) -> Floats:
    """Shares of the objectives that cover all trade-offs evenly: k-means centres of random ones."""
    points = draws.dirichlet(np.full(objectives, 0.7), 40 * count)
    centres = points[:count].copy()
    for _ in range(8):
        nearest = ((points[:, np.newaxis] - centres) ** 2).sum(axis=2).argmin(axis=1)
        for centre in np.unique(nearest):
            centres[centre] = points[nearest == centre].mean(axis=0)
    return centres
