"""What one search is after, and how that becomes the score that annealing lowers."""

from typing import NamedTuple

import numpy as np

from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.scales import WORK_AN_EFFORT
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import (
    BY_KWH,
    CHANGES,
    COST,
    DEMAND,
    LATE_JOBS,
    MAKESPAN,
    OBJECTIVE_COUNT,
    OVERRUN,
    TARDINESS,
    Genes,
)
from wattshop.engine.moves.mover import Goal
from wattshop.engine.moves.peak import PeakAim
from wattshop.engine.records import NEVER, Floats, Integers
from wattshop.engine.schedule.genes import write_ends
from wattshop.engine.schedule.state import BUSY, COLUMN_COUNT, DELAY, ENDS, HALF_EMPTY, OVERDUE, PAST_TARGET

NO_LIMITS = np.full(OBJECTIVE_COUNT, np.inf)


class Trade(NamedTuple):
    """The least weighted sum of the objectives is wanted, within limits."""

    weights: Floats
    limits: Floats = NO_LIMITS
    firmness: float = 0  # from 0 to 1. A limit that was hard to meet is not given up while a search is hot


class Cooling(NamedTuple):
    """The part of a whole cooling, from 0 to 1, that one search takes."""

    first: float
    last: float
    heat: float  # below 1 where there are too few moves to cool from the usual temperature


def choice_trade(context: Context, *, is_hopeful: bool) -> Trade:
    """For the plan that will be chosen. A hopeful one tries for less tardiness than would count at present."""
    target, typical, columns = (
        context.run.aim.target(context.pool.values),
        context.scales.typical,
        context.run.front_columns,
    )
    weights = target.weights.copy()
    weights[columns] += context.parameters.tie_break * (context.scales.step(weights) or 1) / typical[columns]
    limits = np.maximum(target.hopes if is_hopeful else target.limits, context.run.bounds)
    is_searched = np.isin(range(OBJECTIVE_COUNT), columns)
    return Trade(weights, np.where(is_searched, limits, np.inf))


def trade_by_shares(context: Context, shares: Floats) -> Trade:
    """Where the hour of the work matters, the makespan's share sets a limit, which is far easier to search."""
    values, columns = context.pool.values, context.run.columns
    weights = context.scales.weights(shares, values)
    if not (context.run.shop.rules.has_tariff and MAKESPAN in columns):
        return Trade(weights)
    least, most = (each(values[:, MAKESPAN]) - context.scales.now for each in (np.min, np.max))
    limits, ease = NO_LIMITS.copy(), 1 - shares[columns.index(MAKESPAN)]
    limits[MAKESPAN] = context.scales.now + least * (most / max(least, 1)) ** (ease ** (len(columns) - 1))
    weights[MAKESPAN] *= context.parameters.tie_break
    return Trade(weights, limits)


def end_trade(context: Context, column: int) -> Trade:
    """For one end of the front, however far away it is."""
    weights, columns = np.zeros(OBJECTIVE_COUNT), context.run.columns
    weights[columns] = 1e-3 * context.parameters.tie_break
    weights[column] = 1
    return Trade(weights / context.scales.typical)


def time_alone(context: Context, trade: Trade) -> Trade:
    """Without the bill, which would have work put off before there is time to spare."""
    weights = trade.weights + penalties_of(context, trade, 0.5)
    weights[[*range(OBJECTIVE_COUNT)[BY_KWH], DEMAND, OVERRUN]] = 0
    return Trade(weights)


def penalties_of(context: Context, trade: Trade, progress: float) -> Floats:
    """On a unit beyond each limit. They grow as a search cools, so that it reaches its limits from outside."""
    own, scales = context.parameters, context.scales
    progress = trade.firmness + (1 - trade.firmness) * progress
    strictness = own.first_strictness * (own.last_strictness / own.first_strictness) ** progress
    penalties = np.isfinite(trade.limits) * strictness * scales.step(trade.weights) / scales.typical
    penalties[OVERRUN] = 10 * strictness * scales.step(trade.weights) / scales.typical[OVERRUN]
    penalties[CHANGES] *= 0.1
    penalties[np.isfinite(context.run.aim.bounds)] *= 10  # a bound comes before the due dates
    return np.asarray(penalties)


def scores_of(context: Context, trade: Trade, values: Floats, progress: float) -> Floats:
    limits = trade.limits.copy()
    limits[OVERRUN] = 0
    return np.asarray(
        values @ trade.weights + np.maximum(values - limits, 0) @ penalties_of(context, trade, progress)
    )


def best_for(context: Context, trade: Trade, progress: float) -> Candidate:
    return context.pool.archive[int(scores_of(context, trade, context.pool.values, progress).argmin())]


def job_ends(context: Context, genes: Genes) -> Integers:
    ends, by_job = np.empty(len(genes), np.int64), np.zeros(len(context.run.shop.jobs), np.int64)
    write_ends(context.run.shop, genes, ends)
    np.maximum.at(by_job, genes["job"], ends)
    return by_job


def goal_for(
    context: Context, trade: Trade, plan: Candidate, cooling: Cooling, effort: float
) -> tuple[Goal, PeakAim]:
    own, scales, shop, progress = context.parameters, context.scales, context.run.shop, cooling.last
    step, duration, ends = scales.step(trade.weights), scales.typical[MAKESPAN], job_ends(context, plan.genes)
    weights, penalties, limits = np.zeros(COLUMN_COUNT), np.zeros(COLUMN_COUNT), np.full(COLUMN_COUNT, 1e300)
    weights[:OBJECTIVE_COUNT], penalties[:OBJECTIVE_COUNT] = (
        trade.weights,
        penalties_of(context, trade, progress),
    )
    limits[:OBJECTIVE_COUNT] = trade.limits.clip(max=1e300)
    limits[OVERRUN] = 0
    for column in np.flatnonzero(limits <= 0):
        weights[column], penalties[column] = weights[column] + penalties[column], 0
    rates = weights + penalties * (np.append(plan.values, np.zeros(COLUMN_COUNT - OBJECTIVE_COUNT)) > limits)

    # The makespan is a maximum, which few moves change. What all jobs pass a target by has a slope.
    target = NEVER
    if np.isfinite(trade.limits[MAKESPAN]):
        target, weights[PAST_TARGET], penalties[MAKESPAN] = int(limits[MAKESPAN]), penalties[MAKESPAN], 0
    elif weights[MAKESPAN] > 0:
        count = 1 + int(own.last_jobs * len(ends))
        target = int(np.sort(ends)[-count] - duration * context.draws.random())
        weights[PAST_TARGET] = own.per_last_job * weights[MAKESPAN] / count
    weights[TARDINESS] += 0.1 * rates[LATE_JOBS] / scales.typical[TARDINESS]
    weights[ENDS], weights[OVERDUE] = (
        own.drive * step / duration,
        1e3 * (rates[:OBJECTIVE_COUNT] @ scales.typical) / duration,
    )
    weights[HALF_EMPTY] = own.half_empty * weights[BY_KWH] @ scales.per_kwh
    weights[CHANGES], penalties[CHANGES] = (
        each[CHANGES] / shop.rules.shifts_a_change for each in (weights, penalties)
    )
    limits[CHANGES] = min(limits[CHANGES], 1e30) * shop.rules.shifts_a_change

    shave = own.first_shave * (own.last_shave / own.first_shave) ** progress
    peak = PeakAim(
        float(own.peak_push * (rates[DEMAND] + rates[COST] * shop.bill.per_kw)),
        shave,
        bool(rates[DEMAND] > 0),
    )
    weights[DEMAND] = penalties[DEMAND] = 0

    # Late jobs make the landscape rougher than the bill alone would.
    lateness = rates[TARDINESS] * scales.typical[TARDINESS] * np.mean(ends > shop.jobs["due"])
    lateness += rates[OVERRUN] * duration * np.mean(ends > shop.jobs["latest_end"])
    # The mean of all options and hours says too much where the plan has found far cheaper ones.
    bill = np.abs(plan.values[BY_KWH]) @ weights[BY_KWH] / len(shop.operations)
    unspent = max(0, weights[BY_KWH] @ scales.typical[BY_KWH] - bill)
    scale = max(step - unspent, 0.1 * step) + own.lateness_heat * lateness
    scale *= 1 if weights[CHANGES] > 0 or scales.saving_step(trade.weights) else own.hurry_heat
    pressure = lateness + weights[PAST_TARGET] * duration * np.mean(ends > target)
    weights[ENDS] += own.late_drive * pressure / duration * (1 - progress) ** own.d
    weights[BUSY] = own.late_busy * pressure / duration * (1 - progress) ** own.d
    if weights[CHANGES] > 0:  # what is warmer than a change would only undo the old plan
        scale = own.change_heat * max(trade.weights[CHANGES], 0.1 * step)
        weights[ENDS] = weights[BUSY] = 0
        weights[DELAY] = own.k * scale / duration * (1 - progress)
    hot, cold = own.first_temperature * cooling.heat, own.last_temperature * cooling.heat**0.5
    first, last = (float(scale * max(hot, cold) * (cold / max(hot, cold)) ** each) for each in cooling[:2])
    return Goal(
        weights,
        limits,
        penalties,
        target,
        float(duration),
        float(scale),
        int(effort * WORK_AN_EFFORT),
        first,
        last,
    ), peak
