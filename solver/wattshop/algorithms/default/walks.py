"""A walk along the front: a cool chain whose trade changes little by little keeps most of what it has found."""

from collections.abc import Callable

import numpy as np

from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.trades import NO_LIMITS, Trade
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import MAKESPAN, TARDINESS


def walk_from(context: Context, trade: Trade, plan: Candidate) -> Callable[[float], Trade]:
    """The trade at each share of the way. A quick plan gets ever more time, and a punctual one leave to be late.

    A plan that is neither is given ever less time.
    """
    own, scales, values = context.parameters, context.scales, context.pool.values
    chosen = values[context.run.aim.favourite(values), MAKESPAN]
    here, quickest, slowest = (
        max(1, each - scales.now) for each in (plan.values[MAKESPAN], values[:, MAKESPAN].min(), chosen)
    )
    is_quick, has_dates = np.isfinite(trade.limits[MAKESPAN]), TARDINESS in context.run.columns
    there = slowest if has_dates else quickest**own.i * slowest ** (1 - own.i)

    def at(walked: float) -> Trade:
        weights, limits = trade.weights.copy(), NO_LIMITS.copy()
        if is_quick or not has_dates:
            weights[MAKESPAN] *= own.tie_break
            limits[MAKESPAN] = scales.now + here ** (1 - walked) * there**walked
        else:
            weights[TARDINESS] = (
                scales.step(weights)
                / scales.typical[TARDINESS]
                * own.walk_late
                * (own.walk_last / own.walk_late) ** walked
            )
        return Trade(weights, limits)

    return at
