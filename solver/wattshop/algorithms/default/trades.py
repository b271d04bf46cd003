"""What one search is after."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.parameters import between
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import (
    BY_KWH,
    CARBON,
    CHANGES,
    COST,
    DEMAND,
    ENERGY,
    MAKESPAN,
    OBJECTIVE_COUNT,
    OVERRUN,
)
from wattshop.engine.records import Floats

NO_LIMITS = np.full(OBJECTIVE_COUNT, np.inf)
_BEFORE_DATES = 10  # how many times as strictly deadlines and the user's bounds are kept


class Trade(NamedTuple):
    """The least weighted sum of the objectives is wanted, within limits."""

    weights: Floats
    limits: Floats = NO_LIMITS
    firmness: float = 0  # from 0 to 1. A limit that was hard to meet is not given up while a search is hot
    severity: float = 1  # multiplies the penalties
    is_hurried: bool = False


class Cooling(NamedTuple):
    """The part of a whole cooling, from 0 to 1, that one search takes."""

    first: float
    last: float
    heat: float  # below 1 where there are too few moves to cool from the usual temperature

    def within(self, start: float, end: float) -> "Cooling":
        """As a part of the stage between two shares, which cools by itself."""
        first, last = (max(0, each - start) / (end - start) for each in (self.first, self.last))
        return Cooling(first, last, self.heat)


def trades_for(context: Context, count: int) -> list[Trade]:
    """For so many chains. A few cannot cover the front, so the first ones aim where planners choose."""
    columns, choice = context.run.columns, choice_trade(context, is_hopeful=True)
    if context.is_steady or len(context.run.front_columns) == 1:
        return [choice if context.is_steady else Trade(context.random_weights())] * count
    trades = [choice] * (context.is_choice_narrow or not context.fits_graph)
    if not context.fits_graph:
        trades += [
            Trade(context.scales.weights_for(each, context.pool.values)) for each in context.parameters.trades
        ]
        trades += [end_trade(context, column) for column in (COST, CARBON, ENERGY) if column in columns]
    if count > len(trades):
        trades += [
            trade_by_shares(context, each)
            for each in _spread(context.draws, len(columns), count - len(trades))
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


def choice_trade(context: Context, *, is_hopeful: bool) -> Trade:
    """For the plan that will be chosen. A hopeful one tries for less tardiness than counts at present."""
    run, scales = context.run, context.scales
    target, columns = run.aim.target(context.pool.values), run.front_columns
    weights = target.weights.copy()
    weights[columns] += context.parameters.tie_break * (scales.step(weights) or 1) / scales.typical[columns]
    limits = np.maximum(target.hopes if is_hopeful else target.limits, run.bounds)
    return Trade(weights, np.where(np.isin(range(OBJECTIVE_COUNT), columns), limits, np.inf))


def trade_by_shares(context: Context, shares: Floats) -> Trade:
    """Where the hour of the work matters, the makespan's share sets a limit, which is easier to search."""
    values, columns, now = context.pool.values, context.run.columns, context.scales.now
    weights = context.scales.weights(shares, values)
    if not (context.run.shop.rules.has_tariff and MAKESPAN in columns):
        return Trade(weights)
    least, most = (max(1, each(values[:, MAKESPAN]) - now) for each in (np.min, np.max))
    limits, ease = NO_LIMITS.copy(), 1 - shares[columns.index(MAKESPAN)]
    limits[MAKESPAN] = context.scales.rounded_up(now + between((least, most), ease ** (len(columns) - 1)))
    weights[MAKESPAN] *= context.parameters.tie_break
    return Trade(weights, limits)


def end_trade(context: Context, column: int) -> Trade:
    """For one end of the front, however far away it is."""
    weights = np.zeros(OBJECTIVE_COUNT)
    weights[context.run.columns], weights[column] = 1e-5, 1
    return Trade(weights / context.scales.typical)


def in_a_hurry(context: Context, trade: Trade) -> Trade:
    """Each kWh counts at its mean price. The true bill would have work wait before there is time to spare."""
    weights = trade.weights + penalties_of(context, trade, 0.5)
    weights[BY_KWH] = weights[DEMAND] = weights[OVERRUN] = 0
    weights[ENERGY] = trade.weights[BY_KWH] @ context.scales.per_kwh
    return Trade(weights, is_hurried=True)


def penalties_of(context: Context, trade: Trade, progress: float) -> Floats:
    """On a unit beyond each limit. They grow as a search cools, so that it reaches limits from outside."""
    strictness = between(context.parameters.strictness, trade.firmness + (1 - trade.firmness) * progress)
    counts = np.where(np.isfinite(context.run.aim.bounds), _BEFORE_DATES, 1.0) * np.isfinite(trade.limits)
    counts[OVERRUN], counts[CHANGES] = _BEFORE_DATES, counts[CHANGES] / _BEFORE_DATES
    return np.asarray(
        counts * strictness * trade.severity * context.scales.step(trade.weights) / context.scales.typical
    )


def scores_of(context: Context, trade: Trade, values: Floats, progress: float) -> Floats:
    limits = trade.limits.copy()
    limits[OVERRUN] = 0
    return np.asarray(
        values @ trade.weights + np.maximum(values - limits, 0) @ penalties_of(context, trade, progress)
    )


def best_for(context: Context, trade: Trade, progress: float) -> Candidate:
    return context.pool.archive[int(scores_of(context, trade, context.pool.values, progress).argmin())]
