"""A run is a few epochs, each several times as long as the last, so that an early stop finds a finished one.

In an epoch a few chains, aimed at different parts of the front, cool side by side: one long annealing finds
far more than many short ones. More time buys both more chains and longer ones.
"""

import numpy as np

from wattshop.algorithms.default.chains import Chain, GraphChain, ScheduleChain
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.openings import Opening, openings_for
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import trades_for
from wattshop.engine.arrays import BY_KWH, MAKESPAN, OVERRUN

_MOST_CHAINS = 32
_TASKS_AN_EPOCH = 300
_LONGEST_TASK = 0.25
_GRAPH_MOVES_TO_COOL, _MOST_MOVES_A_PASS = 2000, 150  # for each operation


class Epoch:
    """`start` and `end` are shares of the run's whole `budget` of effort, which `width` threads share."""

    def __init__(
        self, context: Context, start: float, budget: float, width: int, last: "Epoch | None"
    ) -> None:
        scales, own, self._context = context.scales, context.parameters, context
        self._is_on_graph, self._is_single = context.fits_graph, len(context.run.columns) == 1
        self._openings, self._opening = last.best_opening() if last else (openings_for(context), own.opening)
        move_effort = 3 * scales.graph_move_effort(scales.window) if self._is_on_graph else MOVE_EFFORT
        least_task = max(SHORTEST_TASK, own.task_moves * scales.size * move_effort)
        # A race of openings needs a short epoch, however little the chains then get.
        shortest = min(10 * least_task / budget, 1 if len(self._openings) == 1 else 0.5 / own.epoch_growth)
        self._start, self.end = start, 1.0
        while self.end / own.epoch_growth > max(1.5 * start, shortest):
            self.end /= own.epoch_growth
        self._effort = max(self.end - start, 1e-9) * budget
        self.task_effort = min(
            max(least_task, self._effort / _TASKS_AN_EPOCH), max(_LONGEST_TASK, least_task / 3)
        )
        self.heat, self._cooling, self._least_chains, self._has_cooled = 1.0, own.cooling, width, False
        self._chains = self._on_graph(width, least_task) if self._is_on_graph else self._on_schedule(width)
        self._first_count = len(self._chains)

    def _on_schedule(self, width: int) -> list[Chain]:
        context, own, size = self._context, self._context.parameters, self._context.scales.size
        moves = self._cooling * self._effort / MOVE_EFFORT
        count = max(
            min(round(own.breadth * moves**0.5 / size**0.75), _MOST_CHAINS), width, len(self._openings)
        )
        self.heat = min(1, moves / count / size / own.moves_to_cool)
        chains = [ScheduleChain(context, trade, self.heat) for trade in trades_for(context, count)]
        for number, chain in enumerate(chains):
            chain.opening = self._openings[number % len(self._openings)]
        if context.scales.saves_energy and not (context.is_steady or self._is_single):
            _plan_stages(context, chains, min(1, moves / count / size / own.moves_to_hurry))
        return [*chains]

    def _on_graph(self, width: int, least_task: float) -> list[Chain]:
        context, own, scales = self._context, self._context.parameters, self._context.scales
        has_windows, move_effort = scales.window < scales.size, scales.graph_move_effort(scales.window)
        if self._is_single:
            self._least_chains = -(-width // scales.most_parts(scales.window))
        elif not has_windows:
            self._cooling = own.graph_cooling
        moves = self._cooling * self._effort / move_effort
        count = round(own.graph_breadth[self._is_single] * moves**0.5 / scales.size)
        count = max(min(count, _MOST_CHAINS), self._least_chains)
        self.heat = min(1, moves / count / scales.size / _GRAPH_MOVES_TO_COOL)
        if has_windows:
            in_a_pass = min(moves / count / own.passes, _MOST_MOVES_A_PASS * scales.size)
            self.task_effort = max(least_task, in_a_pass * move_effort)
        return [
            GraphChain(context, trade, self.heat, -(-width // count)) for trade in trades_for(context, count)
        ]

    def is_over(self, share: float) -> bool:
        return self.end <= share < 1 or self._is_on_graph != self._context.fits_graph

    def is_cooling(self, share: float) -> bool:
        """Once it is not, the chains hand on what they have found and learnt."""
        if self._progress(share) >= 1 and not self._has_cooled:
            self._has_cooled = True
            if isinstance(self._chains[0], ScheduleChain):
                self._context.learn_from_chain(self._chains[0].choices)
            for chain in self._chains * self._is_on_graph:
                self._context.pool.add_to_population(chain.state)
        return not self._has_cooled

    def tasks(self, share: float) -> list[Task]:
        """Of the chain that has had the fewest turns. With one objective, the worse half is dropped twice."""
        progress = self._progress(share)
        count = max(self._least_chains, self._first_count >> int(np.clip(4 * progress - 1 / 3, 0, 2)))
        if self._is_single and len(self._openings) == 1 and count < len(self._chains):
            self._chains = sorted(self._chains, key=lambda chain: chain.least_score)[:count]
        if not (ready := [chain for chain in self._chains if not chain.is_busy]):
            return []
        chain = min(ready, key=lambda each: each.turns)
        return chain.tasks(progress, self.task_effort, self._opening * self._effort / self._first_count)

    def best_opening(self) -> tuple[list[Opening | None], float]:
        """With its share of the next epoch, which is nearly all if annealing added next to nothing to it."""
        own, best = self._context.parameters, min(self._chains, key=lambda chain: chain.least_score)
        if self._is_on_graph or any(chain.least_score == np.inf for chain in self._chains):
            return openings_for(self._context), own.opening
        is_enough = best.least_score > 0.997 * best.first_score
        return [best.opening], 0.95 * own.cooling if is_enough else own.opening

    def _progress(self, share: float) -> float:
        return (share - self._start) / max(self.end - self._start, 1e-9) / self._cooling


def _plan_stages(context: Context, chains: list[ScheduleChain], plenty: float) -> None:
    """The first chain is for the choice, and the second for a quick plan.

    Hurrying undoes what a plan has made of the prices. Without `plenty` of moves to make up for that, it is
    short and cool.
    """
    own, choice = context.parameters, chains[0]
    hurrying = [choice] * bool(
        (choice.state.values > choice.trade.limits).any() or choice.state.values[OVERRUN]
    )
    if len(chains) > 1 and MAKESPAN in context.run.columns:
        # Plans that hurried have paid no heed to the bill, and say nothing of the front's range.
        bills = np.sort(context.pool.values[:, BY_KWH] @ chains[1].trade.weights[BY_KWH])
        bills = bills[: 1 + len(bills) * 4 // 5]
        walking = float(np.clip(3 * (np.ptp(bills) / (np.abs(bills).max() + 1e-30)) ** 2, *own.walking))
        choice.walks_from, chains[1].walks_from = 1 - 0.6 * walking, 1 - walking
        hurrying.append(chains[1])
    for chain in hurrying:
        chain.hurries_until = own.hurrying * chain.walks_from * max(plenty, 0.4)
        chain.hurried_heat = plenty**2 / 2
