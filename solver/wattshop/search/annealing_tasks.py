"""Annealing tasks: a stretch of a chain, or a short search from the archive."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import CHANGES, MAKESPAN, OBJECTIVE_COUNT, OVERRUN, TARDINESS, Genes
from wattshop.engine.decoder.decoding import write_ends
from wattshop.engine.genetic.ranking import sparsities
from wattshop.engine.local_search.scoring import Cooling, Scoring
from wattshop.engine.records import Floats
from wattshop.run.fronts import Candidate, without_holds
from wattshop.search.context import Context, Task
from wattshop.search.crossover import crossed, mate
from wattshop.search.epochs import Chain
from wattshop.search.scales import SHORTEST_TASK
from wattshop.search.workspace import AnnealingGoal, Retiming, Start

_FORBIDDING = 1e3  # a typical duration of violation scores as much as this many typical operations


class Limits(NamedTuple):
    """Penalties on what the values rise by more than their room."""

    penalties: Floats
    room: Floats


_NO_LIMITS = Limits(np.zeros(OBJECTIVE_COUNT), np.zeros(OBJECTIVE_COUNT))


def chain_tasks(context: Context, chain: Chain, progress: float, heat: float, effort: float) -> list[Task]:
    hot, cold = context.temperatures(chain.weights, heat)
    progress = (progress - chain.begins_at) / (1 - chain.begins_at)
    temperature = hot * (cold / hot) ** progress
    genes, temperatures, parameters = chain.state.genes, (temperature, temperature), context.parameters
    weights = chain.weights.copy()
    weights[TARDINESS] *= chain.late_push**progress
    if context.scales.has_windows:
        weights[TARDINESS] *= parameters.early_tardiness ** (1 - progress)
        temperatures = (temperature, max(cold, parameters.window_cooling * temperature))
    elif context.scales.has_calendars:
        weights[MAKESPAN] *= parameters.early_makespan ** max(0, 1 - 1.5 * progress)
    if progress > parameters.follows_best:
        genes = _best_near(context, chain.weights, weights).genes
    # Holds that fitted the old sequence would hinder a new one.
    if chain.turns == 0 and context.run.has_old_plan:
        genes = without_holds(genes)
    # While it is hot, a chain's schedules are not worth retiming.
    retiming = context.retiming(chain.weights) if progress > 0.9 and not context.scales.is_simple else None
    return chain.turn(
        context,
        context.start(genes),
        lambda start: annealing_task(
            context, start, weights, temperatures, effort * chain.effort / start.part[1], retiming
        ),
    )


def _best_near(context: Context, usual: Floats, weights: Floats) -> Candidate:
    """The best for `weights`, of the plans that are good by the `usual` ones too.

    Otherwise a push on tardiness would give up full loads for the first plan that is on time.
    """
    pool, scores = context.pool, context.pool.values @ usual
    is_near = scores <= scores.min() + context.parameters.near_best
    return pool.archive[int(np.where(is_near, pool.values @ weights, np.inf).argmin())]


def polish_task(context: Context, heat: float, effort: float) -> Task:
    pool, scales, parameters = context.pool, context.scales, context.parameters
    if parameters.plans_loads and context.chance(parameters.aimed_polish):
        usual = context.trade_weights()[0]
        weights = usual.copy()
        weights[TARDINESS] *= 2 * parameters.late_push
        parent = _best_near(context, usual, weights)
    elif len(pool.archive) > 2 and context.chance(parameters.around_sparse):
        parent, weights = _sparse_solution(context)
    else:
        weights = context.random_weights()
        parent = pool.best_for(weights)
    start = context.start(parent.genes)
    if pool.population and not scales.has_windows and context.chance(0.15 * parameters.crossover):
        start = context.start(crossed(context, parent.genes, mate(context)), is_decoded=False)
    hottest, cold = context.temperatures(weights, heat)
    hot = cold * max(1, parameters.polish_heat * hottest / cold) ** context.draws.random()
    retiming = None if start.is_simple else context.retiming(weights)
    if scales.has_windows:
        hot = parameters.large_polish_heat * cold
        if scales.size <= parameters.whole_polish * scales.window:
            # The whole order is dearer to time, but is exact, and offers the archive all that it meets.
            start, effort = start._replace(window=scales.size), effort * scales.window / scales.size
    else:
        effort = min(
            effort, max(2 * SHORTEST_TASK, parameters.polish_moves * scales.size * scales.step_effort)
        )
    return annealing_task(context, start, weights, (hot, 0.6 * cold), effort, retiming)


def _sparse_solution(context: Context) -> tuple[Candidate, Floats]:
    """A solution with few neighbours, and weights that favour what it is best at."""
    pool, draws, columns = context.pool, context.draws, context.run.columns
    sparsity = sparsities(pool.points, float(context.run.settings.sparsity_radius))
    entrants = draws.integers(len(sparsity), size=3)
    parent = pool.archive[int(entrants[sparsity[entrants].argmin()])]
    behind = (parent.values - pool.values.min(axis=0)) / context.scales.extents(pool.values)
    shares = draws.dirichlet(np.full(len(columns), 3.0)) / (behind[columns] + 0.15)
    return parent, context.scales.weights(shares / shares.sum(), pool.values)


def _makespan_slope(context: Context, genes: Genes) -> float:
    """Hours of makespan saved by an hour less of work. Just after a weekend, that is far more than 1."""
    shop, ends = context.run.shop, np.empty(len(genes), np.int64)
    write_ends(shop, genes, ends)
    end, slope = int(ends.max()), 1.0
    for calendar in np.unique(shop.options["calendar"][genes["option"][ends == end]]):
        first = shop.span_index[shop.calendars["first_bucket"][calendar]]
        spans = shop.spans[first:]
        spans = spans[: int(np.argmax(spans["end"] >= end)) + 1]
        open_time = spans["open_before"][-1] + max(0, end - spans["start"][-1])
        if len(spans) > 1:
            work = open_time - spans["open_before"][1:] + 0.3 * context.scales.typical[MAKESPAN]
            is_near = work < 0.04 * open_time + 4 * context.scales.typical[MAKESPAN]
            slope = max(slope, float(((end - spans["end"][:-1]) / work * is_near).max()))
    return min(slope, context.parameters.steepest)


def annealing_task(
    context: Context,
    start: Start,
    weights: Floats,
    temperatures: tuple[float, float],
    effort: float,
    retiming: Retiming | None,
    limits: Limits = _NO_LIMITS,
) -> Task:
    goal = annealing_goal(context, start, weights, temperatures, effort, limits)
    return Task(lambda workspace: workspace.anneal(start, goal, retiming), effort, context.keep_last)


def annealing_goal(
    context: Context,
    start: Start,
    weights: Floats,
    temperatures: tuple[float, float],
    effort: float,
    limits: Limits = _NO_LIMITS,
) -> AnnealingGoal:
    scales, weights = context.scales, weights.copy()
    if start.is_decoded and start.genes is not None and context.scales.has_calendars:
        weights[MAKESPAN] *= _makespan_slope(context, start.genes)
    # Without a price on changes, operations would wander wherever that costs nothing.
    per_departure = temperatures[1] * (0.1 * (weights[CHANGES] == 0) if context.run.has_old_plan else 1e-4)
    per_violation = float(
        _FORBIDDING * (weights + limits.penalties) @ scales.typical / scales.typical[MAKESPAN]
    )
    if context.run.shop.rules.has_deadlines:
        # While every plan overruns, a lower price lets the search pass through worse ones to better.
        is_met = context.pool.values[0, OVERRUN] <= context.run.bounds[OVERRUN]
        weights[OVERRUN] = per_violation * (0.1 if is_met else _FORBIDDING ** -context.draws.random())
    scoring = Scoring(weights, *limits, float(per_departure), per_violation)
    cooling = Cooling(1 + int(effort / scales.step_effort), *temperatures)
    # Moves are screened as if each limit that is near were binding.
    prices = context.prices(weights + limits.penalties * (limits.room < scales.typical))
    return scoring, prices, context.moves, cooling
