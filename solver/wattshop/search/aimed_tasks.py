"""Short searches for the plan that will be chosen: within the bounds and, when replanning, with few changes.

A limit is a penalty on what exceeds it. Each task draws its own, so that between them they reach the limit
from both sides.
"""

import numpy as np

from wattshop.engine.arrays import CHANGES, DEMAND, OVERRUN, Genes
from wattshop.engine.records import NONE, Floats
from wattshop.search.annealing_tasks import Limits, annealing_task
from wattshop.search.context import Context, Task
from wattshop.search.scales import SHORTEST_TASK


def aimed_task(context: Context, budget: float, progress: float) -> Task:
    pool, scales, own, draws = context.pool, context.scales, context.parameters.aiming, context.draws
    target = context.run.aim.target(pool.values)
    weights, grain = with_tie_breaks(context, target.weights)
    limits = target.hopes if context.chance(own.hopeful * (progress < own.last_hopes)) else target.limits
    if context.run.has_old_plan and context.chance(own.settling * (progress < own.last_hopes)):
        limits = np.full(len(weights), np.inf)
        limits[context.run.columns] = pool.values[draws.integers(len(pool.values)), context.run.columns]
    is_limited = np.isfinite(limits)
    limits = np.where(is_limited, np.maximum(limits, context.run.bounds), 0)
    sizes = np.maximum(0.02 * np.abs(limits), scales.typical * context.between(own.least_size, 1))
    penalties = is_limited * grain * context.between(own.least_penalty, own.most_penalty) / sizes
    scores = pool.values @ weights + np.maximum(pool.values - limits, 0) @ penalties
    parent = pool.archive[int(scores.argmin())]

    start = context.start(anchored(context, parent.genes))
    effort = np.clip(
        own.moves * scales.size * scales.step_effort, SHORTEST_TASK, max(budget / 30, SHORTEST_TASK)
    )
    room = limits - parent.values
    if scales.size <= own.whole * scales.window:
        start = start._replace(window=scales.size)
    else:  # each window is judged by itself, so it gets only its part of the room
        room = np.minimum(room, room * scales.window / scales.size / 2)
    # The graph has no peak to hold against a limit, only a price on it.
    weights[DEMAND] += penalties[DEMAND] * (room[DEMAND] < 0)
    penalties[DEMAND] = 0
    hot = grain * context.between(own.last_temperature, own.first_temperature)
    temperatures = (hot, grain * own.last_temperature)
    retiming = None if start.is_simple or context.run.has_old_plan else context.retiming(weights)
    task = annealing_task(
        context, start, weights, temperatures, float(effort), retiming, Limits(penalties, room)
    )
    return task._replace(effort=task.effort * (start.window / scales.window) ** 0.5)


def with_tie_breaks(context: Context, weights: Floats) -> tuple[Floats, float]:
    """The weights with a little on every objective, and the score of a change or else of a small move."""
    typical, columns = context.scales.typical, context.run.front_columns
    step = context.scales.saving_step(weights) or float(weights[:OVERRUN] @ typical[:OVERRUN])
    grain = float(np.clip(weights[CHANGES], 0.1 * step, step)) if step else weights[CHANGES] or 1
    weights = weights.copy()
    weights[columns] += context.parameters.aiming.tie_break * grain / typical[columns]
    return weights, grain


def anchored(context: Context, genes: Genes) -> Genes:
    """Work that is at or behind its old place is held there, so that it returns and does not slip ahead."""
    old_starts = context.run.shop.operations["old_start"][genes["operation"]]
    genes, is_behind = genes.copy(), (old_starts != NONE) & (genes["start"] >= old_starts)
    genes["hold"][is_behind] = np.maximum(genes["hold"], old_starts)[is_behind]
    return genes
