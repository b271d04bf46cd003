"""A cool chain whose trade changes little by little walks along the front, keeping most of its gains."""

from collections.abc import Callable

import numpy as np

from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.parameters import between
from wattshop.algorithms.default.trades import NO_LIMITS, Trade
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import MAKESPAN, TARDINESS

_LENIENCE = (0.1, 0.002)  # the price of tardiness, from the first to the last of a walk


def walk_from(context: Context, trade: Trade, plan: Candidate) -> Callable[[float], Trade]:
    """The trade at each share of the way.

    A quick plan gets ever more time, up to that of the choice. The choice gets leave to be ever later. If
    tardiness does not count, it gets ever less time instead, and the two walks meet.
    """
    scales, values, has_dates = context.scales, context.pool.values, TARDINESS in context.run.columns
    makespans = (
        plan.values[MAKESPAN],
        values[:, MAKESPAN].min(),
        values[context.run.aim.favourite(values), MAKESPAN],
    )
    here, quickest, chosen = (max(1, each - scales.now) for each in makespans)
    there = chosen if has_dates else between((quickest, chosen), 0.85)

    def at(walked: float) -> Trade:
        weights, limits = trade.weights.copy(), NO_LIMITS.copy()
        if np.isfinite(trade.limits[MAKESPAN]) or not has_dates:
            weights[MAKESPAN] *= context.parameters.tie_break
            limits[TARDINESS] = trade.limits[TARDINESS]
            limits[MAKESPAN] = scales.rounded_up(scales.now + between((here, there), walked))
        else:
            weights[TARDINESS] = between(_LENIENCE, walked) * scales.step(weights) / scales.typical[TARDINESS]
        return Trade(weights, limits)

    return at
