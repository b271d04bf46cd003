"""Brings a delayed plan back to its old times, window by window from the present on.

A short delay can make a whole week late. A search of all of it would fit the later work to that delay, and
could then never return to the old plan. So each window is searched without the work behind it, and pays for
its delays.
"""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.goals import goal_for
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import Cooling, best_for, choice_trade
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.engine.arrays import BY_KWH, CHANGES, MAKESPAN, TARDINESS, Genes, ShopArrays
from wattshop.engine.moves.choices import adapt, blank
from wattshop.engine.schedule.state import DELAY, HALF_EMPTY, PAST_TARGET

_LEAST_MACHINES = 8
_WINDOWS = 5  # the first gets this part of a try, and each later one less
_MOST_MOVES = 1000  # of a try, for each operation of a window


def _in_old_order(shop: ShopArrays, repair: Candidate) -> Genes:
    """Held at their old starts. New work keeps its place among the old."""
    genes = by_start(repair.genes)
    genes["hold"][:] = shop.operations["old_start"][genes["operation"]].clip(0)
    genes["start"][:] = np.where(genes["hold"] > 0, genes["hold"], np.maximum.accumulate(genes["hold"]))
    # No step goes ahead of one that it waits for.
    keys = np.zeros(len(shop.operations), np.int64)
    for position, (operation, key) in enumerate(
        zip(genes["operation"].tolist(), genes["start"].tolist(), strict=True)
    ):
        arcs = shop.arcs["other"][
            shop.operations["first_in"][operation] : shop.operations["first_out"][operation]
        ]
        genes["start"][position] = keys[operation] = max(key, keys[arcs].max(initial=0))
    return genes[np.argsort(genes["start"], kind="stable")]


class Mending:
    """`share` is the part of the run that it asks for."""

    def __init__(self, context: Context) -> None:
        self._context, self._choices, repairs = context, context.choices.copy(), context.run.repairs_in_order
        self._window = context.parameters.mending_window * max(
            len(context.run.shop.machines), _LEAST_MACHINES
        )
        need = min(1, max((each.values[CHANGES] for each in repairs), default=0) / (2 * self._window))
        self.share = context.parameters.mending * need * (1 if context.is_steady else 1 / 3)
        self._repairs = [_in_old_order(context.run.shop, each) for each in repairs if need]

    def task(self, budget: float) -> Task:
        """Each draws its own price of delay. Some keep the beginning of the best plan so far."""
        context, own, draws = self._context, self._context.parameters, self._context.draws
        trade, window = choice_trade(context, is_hopeful=True), int(self._window * draws.uniform(0.7, 1.4))
        effort = max(SHORTEST_TASK, min(own.mending_task * budget, _MOST_MOVES * window * MOVE_EFFORT))
        goal, _ = goal_for(context, trade, context.run.baseline, Cooling(0, 0.5, 1), effort / _WINDOWS)
        goal.weights[DELAY] = own.mending_prices[0] * 3 ** draws.uniform(-1, 1) * goal.step / goal.duration
        goal.weights[TARDINESS] = own.mending_prices[1] * goal.step / context.scales.typical[TARDINESS]
        goal.weights[BY_KWH] *= 0.1  # with more, windows reshuffle for passing savings
        goal.weights[[MAKESPAN, PAST_TARGET, HALF_EMPTY]], goal.penalties[[TARDINESS, CHANGES]] = 0, 0
        # A window cannot bring a new job forward by days, so the last repair, which does, is the likeliest.
        genes = self._repairs[-1 if context.chance(0.6) else draws.integers(len(self._repairs))]
        count = int(len(genes) * draws.random() ** 2) * context.chance(0.4)
        kept = by_start(best_for(context, trade, 0).genes)[:count]
        genes = np.concatenate([kept, genes[~np.isin(genes["operation"], kept["operation"])]])
        start, tried = context.start(genes), blank(self._choices)

        def learn(_: Outcome, __: int) -> None:
            adapt(self._choices, tried, own.memory, own.least_share, own.sharpness)

        return Task(lambda workspace: workspace.mend(start, count, window, goal, tried), effort, learn)
