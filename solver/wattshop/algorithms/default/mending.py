"""Brings a delayed plan back to its old times, window by window from the present on.

A short delay can make a whole week late. A search of all of it would fit the later work to that delay, and could
then never return to the old plan. So each window is searched without the work behind it, and pays for its delays.
"""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import Cooling, best_for, choice_trade, goal_for
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.engine.arrays import BY_KWH, MAKESPAN, TARDINESS, Genes, ShopArrays
from wattshop.engine.moves.choices import adapt, blank
from wattshop.engine.schedule.state import DELAY, HALF_EMPTY, PAST_TARGET


def _in_old_order(shop: ShopArrays, repair: Candidate) -> Genes:
    """Held at their old starts. New work keeps its place among the old."""
    genes = by_start(repair.genes)
    genes["hold"][:] = shop.operations["old_start"][genes["operation"]].clip(0)
    genes["start"][:] = np.where(genes["hold"] > 0, genes["hold"], np.maximum.accumulate(genes["hold"]))
    # No step goes ahead of one that it waits for.
    keys = np.zeros(len(shop.operations), np.int64)
    for position, (operation, key) in enumerate(genes[["operation", "start"]].tolist()):
        arcs = shop.arcs["other"][
            shop.operations["first_in"][operation] : shop.operations["first_out"][operation]
        ]
        genes["start"][position] = keys[operation] = max(key, keys[arcs].max(initial=0))
    return genes[np.argsort(genes["start"], kind="stable")]


class Mending:
    def __init__(self, context: Context) -> None:
        self._context, self._choices = context, context.choices.copy()
        self._repairs = [_in_old_order(context.run.shop, each) for each in context.run.repairs_in_order]

    def task(self, budget: float) -> Task:
        """Each draws its own price of delay."""
        context, own, scales, draws = (
            self._context,
            self._context.parameters,
            self._context.scales,
            self._context.draws,
        )
        trade, window = (
            choice_trade(context, is_hopeful=True),
            int(own.mending_window * max(len(context.run.shop.machines), 8) * draws.uniform(0.7, 1.4)),
        )
        effort = float(np.clip(own.mending_task * budget, SHORTEST_TASK, 500 * scales.size * MOVE_EFFORT))
        goal, _ = goal_for(context, trade, context.run.baseline, Cooling(0, own.l, 1), effort / 5)
        goal.weights[DELAY] = own.per_delay * 3 ** draws.uniform(-1, 1) * goal.step / goal.duration
        goal.weights[TARDINESS] = own.m * goal.step / scales.typical[TARDINESS]
        goal.weights[BY_KWH] *= 0.1
        goal.weights[[MAKESPAN, PAST_TARGET, HALF_EMPTY]], goal.penalties[:] = 0, 0
        # A window cannot bring a new job forward by days, so the last repair, which does, is the likeliest.
        genes = self._repairs[-1 if context.chance(0.6) else draws.integers(len(self._repairs))]
        kept = by_start(best_for(context, trade, 0).genes)[: int(len(genes) * draws.random() ** 2) * context.chance(own.n)]
        genes = np.concatenate([kept, genes[~np.isin(genes["operation"], kept["operation"])]])
        start, tried = context.start(genes), blank(self._choices)

        def learn(outcome: Outcome, _: int) -> None:
            adapt(self._choices, tried, own.memory, own.least_share, own.sharpness)
            if own.c:
                print(
                    window,
                    (goal.weights[DELAY] * goal.duration / goal.step).round(1),
                    (outcome.last.values / [6e4, 6e4, 1, 1, 1, 1, 1, 6e4, 1]).round().tolist(),
                    outcome.evaluations,
                )

        return Task(lambda workspace: workspace.mend(start, len(kept), window, goal, tried), effort, learn)
