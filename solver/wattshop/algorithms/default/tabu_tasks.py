"""Tabu searches: for the least makespan, or for tighter deadlines than a solution meets."""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.crossover import crossed, mate
from wattshop.algorithms.default.epochs import Chain
from wattshop.algorithms.default.workspace import Start
from wattshop.algorithms.fronts import Candidate, without_holds
from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS, Genes
from wattshop.engine.graph_search.tabu import Goal
from wattshop.engine.records import Integers


def tabu_has_work(context: Context) -> bool:
    run, steps = context.run, context.run.shop.operations
    if MAKESPAN not in run.columns or len(context.scarcity.shop.needs) or run.has_old_plan:
        return False
    rules = run.shop.rules
    if (
        rules.has_loads
        or rules.has_max_waits
        or rules.has_deadlines
        or (steps["fixed_start"] > rules.now).any()
    ):
        return False
    return bool((context.pool.values[:, MAKESPAN].min() > run.bounds[MAKESPAN]) or TARDINESS in run.columns)


def tabu_window(context: Context) -> int:
    """A critical path needs several operations on each machine to offer a choice of moves."""
    parameters, machines = context.parameters, len(context.run.shop.machines)
    return context.scales.window_of(
        max(parameters.tabu_window, parameters.tabu_window_per_machine * machines)
    )


def _iteration_effort(context: Context) -> float:
    return 500e-9 + (16e-9 if context.scales.has_simple_times else 60e-9) * tabu_window(context)


def sweep_tasks(context: Context, chain: Chain, effort: float) -> list[Task]:
    """For the makespan alone in a large shop: one pass through the windows, from where the last ended."""
    run, parameters, iteration_effort = context.run, context.parameters, _iteration_effort(context)
    effort = max(effort, parameters.sweep_iterations * context.scales.size * iteration_effort)
    thrift, margins = float(context.draws.choice(parameters.thrifts)), np.zeros(1, np.int64)

    def task_for(start: Start) -> Task:
        own = effort / start.part[1]
        iterations = 1 + int(own / iteration_effort)
        goal = Goal(
            8 * iterations,
            iterations // 2,
            int(run.bounds[MAKESPAN]),
            thrift,
            chain.weights,
        )
        return Task(lambda workspace: workspace.tabu(start, goal, margins), own, context.keep_last)

    return chain.turn(
        context, context.start(chain.state.genes)._replace(window=tabu_window(context)), task_for
    )


def relaxed_tasks(context: Context, chain: Chain, effort: float) -> list[Task]:
    """Good machine sequences for a chain to start from, found as if no resource were short."""
    iterations = 1 + int(effort / _iteration_effort(context))
    # The parts of a large shop must all set out from one schedule.
    start = context.start(None if tabu_window(context) == context.scales.size else chain.state.genes)
    goal = Goal(iterations, iterations, int(context.run.bounds[MAKESPAN]), 0.6, chain.weights)
    margins = np.zeros(1, np.int64)
    return chain.turn(
        context,
        start._replace(is_simple=True, window=tabu_window(context)),
        lambda start: Task(lambda workspace: workspace.tabu(start, goal, margins), effort, context.keep_last),
    )


def tabu_task(context: Context, effort: float) -> Task:
    run, pool, scales, parameters = context.run, context.pool, context.scales, context.parameters
    weights, target, margins = context.random_weights(), int(run.bounds[MAKESPAN]), np.zeros(1, np.int64)
    quickest = pool.archive[int(pool.values[:, MAKESPAN].argmin())]
    window, iteration_effort = tabu_window(context), _iteration_effort(context)
    start = context.start(quickest.genes)
    if window < scales.size:
        effort = max(effort, parameters.sweep_iterations * scales.size * iteration_effort)
    elif len(run.columns) == 1:
        length = max(parameters.least_tabu_length, parameters.tabu_length * scales.size**2)
        effort, start = min(effort, iteration_effort * length), _next_in_population(context, quickest.genes)
    elif TARDINESS in run.columns and (quickest.values[MAKESPAN] <= target or context.chance(0.7)):
        weights[ENERGY] *= 0.1
        parent = pool.best_for(weights)
        start, (target, margins) = context.start(parent.genes), _tighter_deadlines(context, parent)
    elif pool.population and context.chance(0.9 * parameters.crossover):
        start = context.start(crossed(context, quickest.genes, mate(context)), is_decoded=False)
    if start.genes is not None and start.genes["hold"].any():
        start = start._replace(genes=without_holds(start.genes))
    start = start._replace(window=window, is_simple=scales.is_simple)
    thrift = float(context.draws.choice(parameters.thrifts))
    iterations = 1 + int(effort / iteration_effort)
    goal = Goal(iterations, iterations, target, thrift, weights)
    return Task(lambda workspace: workspace.tabu(start, goal, margins), effort, context.keep_last)


def _next_in_population(context: Context, quickest: Genes) -> Start:
    if len(context.pool.population) < context.pool.population_size:
        return context.start(quickest if context.chance(0.3) else None)
    if context.chance(0.9 * context.parameters.crossover):
        return context.start(crossed(context, mate(context), mate(context)), is_decoded=False)
    return context.start(quickest)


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
