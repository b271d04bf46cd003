"""Annealing tasks: a stretch of a chain, or a short search from the archive."""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import (
    NO_LIMITS,
    Trade,
    best_for,
    choice_trade,
    goal_for,
    trade_by_shares,
)
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.genetic.ranking import sparsities
from wattshop.engine.moves.choices import Choices, adapt, blank


def annealing_task(
    context: Context,
    trade: Trade,
    plan: Candidate,
    cooling: tuple[float, float, float],
    effort: float,
    choices: Choices,
) -> Task:
    """`cooling` is the first and the last progress, and the heat. `choices` learn from the task."""
    own, (first, last, heat) = context.parameters, cooling
    goal, peak = goal_for(context, trade, plan, (first, last), heat, effort)
    start, tried = context.start(plan.genes), blank(choices)

    def learn(_: Outcome, __: int) -> None:
        adapt(choices, tried, own.memory, own.least_share, own.sharpness)

    return Task(lambda workspace: workspace.anneal(start, goal, peak, tried), effort, learn)


def polish_task(context: Context, heat: float, effort: float) -> Task:
    own, draws = context.parameters, context.draws
    if context.chance(own.polish_choice):
        trade = choice_trade(context, is_hopeful=context.chance(0.5))
    elif len(context.pool.archive) > 2 and context.chance(own.around_sparse):
        trade = _around_sparse(context)
    else:
        trade = trade_by_shares(context, draws.dirichlet(np.ones(len(context.run.columns))))
    effort = min(effort, max(SHORTEST_TASK, own.polish_moves * context.scales.size * MOVE_EFFORT))
    cooling = (1 - own.polish_heat * draws.random(), 1, heat)
    return annealing_task(context, trade, best_for(context, trade, 1), cooling, effort, context.choices)


def _around_sparse(context: Context) -> Trade:
    """Limits near a solution with few neighbours, and all weight on one objective."""
    pool, draws, columns = context.pool, context.draws, context.run.columns
    sparsity = sparsities(pool.points, float(context.run.settings.sparsity_radius))
    entrants = draws.integers(len(sparsity), size=3)
    parent, extents = (
        pool.archive[int(entrants[sparsity[entrants].argmin()])],
        context.scales.extents(pool.values),
    )
    shares = np.arange(len(columns)) == len(columns) - 1
    limits = NO_LIMITS.copy()
    limits[columns] = (parent.values + 0.05 * extents * draws.normal(size=len(extents)))[columns]
    limits[columns[-1]] = np.inf
    return Trade(context.scales.weights(shares * 1.0, pool.values), np.maximum(limits, context.run.bounds))
