"""Tabu searches for a plain shop: for the least makespan, or for tighter deadlines than a solution meets."""

import numpy as np

from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS, Genes
from wattshop.engine.records import Integers
from wattshop.engine.tabu import Goal
from wattshop.run.fronts import Candidate
from wattshop.search.context import Context, Task
from wattshop.search.crossover import crossed, mate

# How much added work counts against a move. A busy, flexible shop needs much; a job shop none.
_THRIFTS = (0.0, 0.3, 0.6, 1.0)
_ITERATIONS_PER_SQUARED_SIZE = 0.25  # the length of one search within the population
_LEAST_ITERATIONS = 10_000


def tabu_has_work(context: Context) -> bool:
    run = context.run
    if not context.units.on_graph or MAKESPAN not in run.columns:
        return False
    return bool((context.pool.values[:, MAKESPAN].min() > run.bounds[MAKESPAN]) or TARDINESS in run.columns)


def tabu_task(context: Context, effort: float) -> Task:
    run, pool, size = context.run, context.pool, context.units.size
    weights, target, margins = (
        context.random_weights(),
        int(run.bounds[MAKESPAN]),
        np.zeros(len(run.shop.jobs), np.int64),
    )
    quickest = pool.archive[int(pool.values[:, MAKESPAN].argmin())]
    iteration_effort = 500e-9 + 10e-9 * size
    start: Genes | None = quickest.genes
    if len(run.columns) == 1:
        effort = min(
            effort, iteration_effort * max(_LEAST_ITERATIONS, _ITERATIONS_PER_SQUARED_SIZE * size**2)
        )
        start = _next_in_population(context, quickest.genes)
    elif TARDINESS in run.columns and (quickest.values[MAKESPAN] <= target or context.chance(0.7)):
        weights[ENERGY] *= 0.1
        parent = pool.best_for(weights)
        start, (target, margins) = parent.genes, _tighter_deadlines(context, parent)
    elif pool.population and context.chance(0.9 * context.tactics.crossover):
        start = crossed(context, quickest.genes, mate(context))
    goal = Goal(
        1 + int(effort / iteration_effort), target, margins, float(context.draws.choice(_THRIFTS)), weights
    )
    known, random = pool.values, context.new_random()
    return Task(lambda bench: bench.tabu(start, goal, known, random), effort, context.breed_last)


def _next_in_population(context: Context, quickest: Genes) -> Genes | None:
    """None stands for a new member by GLR."""
    if len(context.pool.population) < context.pool.population_size:
        return quickest if context.chance(0.3) else None
    if context.chance(0.9 * context.tactics.crossover):
        return crossed(context, mate(context), mate(context))
    return quickest


def _tighter_deadlines(context: Context, parent: Candidate) -> tuple[int, Integers]:
    """A makespan one tick shorter, or late jobs less late; and how long before it each job must end."""
    run, genes, tick = context.run, parent.genes, context.run.shop.rules.tick
    due, target = run.shop.jobs["due"], int(parent.values[MAKESPAN])
    ends = np.zeros(len(due), np.int64)
    np.maximum.at(ends, genes["job"], genes["start"] + genes["duration"])
    lateness = np.maximum(ends - due, 0)
    if target > run.bounds[MAKESPAN] and (not lateness.any() or context.chance(0.5)):
        target -= tick
    else:
        kept = context.draws.uniform(0.3, 1.2, len(due)).clip(0, 1)
        lateness = (lateness * kept).astype(np.int64) // tick * tick
    return target, np.maximum(target - due - lateness, 0)
