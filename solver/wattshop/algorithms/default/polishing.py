"""Short searches from the archive. They fill in the front, and finish the plan that will be chosen."""

import numpy as np

from wattshop.algorithms.default.annealing_tasks import annealing_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.crossover import crossed, mate
from wattshop.algorithms.default.graph_tasks import graph_annealing_task, tabu_task, tighter_deadlines
from wattshop.algorithms.default.scales import MOVE_EFFORT, SHORTEST_TASK
from wattshop.algorithms.default.trades import (
    Cooling,
    Trade,
    best_for,
    choice_trade,
    end_trade,
    trade_by_shares,
)
from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS
from wattshop.engine.genetic.ranking import sparsities


def polish_task(context: Context, heat: float, effort: float, *, is_on_graph: bool) -> Task:
    own, scales, draws, pool = context.parameters, context.scales, context.draws, context.pool
    if context.chance(own.polish_choice * (context.is_choice_narrow or not is_on_graph)):
        trade = choice_trade(context, is_hopeful=context.chance(0.5))
    elif context.chance(own.polish_ends * (not is_on_graph)):
        trade = end_trade(context, int(draws.choice(context.run.columns)))
    elif len(pool.archive) > 2 and context.chance(own.around_sparse):
        trade = _around_sparse(context)
    else:
        trade = trade_by_shares(context, draws.dirichlet(np.ones(len(context.run.columns))))
    parent, cooling = best_for(context, trade, 1), Cooling(1 - draws.random() / 2, 1, heat)
    if not is_on_graph:
        effort = min(effort, max(SHORTEST_TASK, own.polish_moves * scales.size * MOVE_EFFORT))
        return annealing_task(context, trade, parent, cooling, effort, context.choices)
    start, windows = context.start(parent.genes), context.windows()
    cooling = Cooling(0.08 + 0.92 * draws.random(), 1.2, heat)
    if windows.size < scales.size:
        cooling = cooling._replace(first=0.6)
    else:
        effort = min(
            effort,
            max(
                2 * SHORTEST_TASK, 13 * own.polish_moves * scales.size * scales.graph_move_effort(scales.size)
            ),
        )
        if pool.population and context.chance(0.15 * own.crossover):
            start = context.start(crossed(context, parent.genes, mate(context)), is_decoded=False)
    return graph_annealing_task(context, trade, start, parent.values, cooling, effort, windows)


def _around_sparse(context: Context) -> Trade:
    """Favours what a solution with few neighbours is best at."""
    pool, draws, columns = context.pool, context.draws, context.run.columns
    sparsity = sparsities(pool.points, float(context.run.settings.sparsity_radius))
    entrants = draws.integers(len(sparsity), size=3)
    values = pool.values[entrants[sparsity[entrants].argmin()]]
    behind = (values - pool.values.min(axis=0)) / context.scales.extents(pool.values)
    shares = draws.dirichlet(np.full(len(columns), 3.0)) / (behind[columns] + 0.15)
    return trade_by_shares(context, shares / shares.sum())


def tightening_task(context: Context, effort: float) -> Task:
    """Tabu search for a shorter makespan, or for tighter deadlines than some solution meets."""
    run, pool, windows = context.run, context.pool, context.windows(for_tabu=True)
    quickest = pool.archive[int(pool.values[:, MAKESPAN].argmin())]
    start, deadlines = context.start(quickest.genes), None
    if windows.size < context.scales.size:
        effort = max(effort, context.scales.sweep_effort(windows.size))
    elif TARDINESS in run.columns and (
        quickest.values[MAKESPAN] <= run.bounds[MAKESPAN] or context.chance(0.7)
    ):
        weights = context.random_weights()
        weights[ENERGY] *= 0.1
        parent = pool.best_for(weights)
        start, deadlines = context.start(parent.genes), tighter_deadlines(context, parent)
    elif pool.population and context.chance(0.9 * context.parameters.crossover):
        start = context.start(crossed(context, quickest.genes, mate(context)), is_decoded=False)
    return tabu_task(context, start, effort, windows, deadlines)
