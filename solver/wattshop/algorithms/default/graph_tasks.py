"""Annealing and tabu search on the graph."""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.goals import job_ends
from wattshop.algorithms.default.graph_space import Windows
from wattshop.algorithms.default.parameters import between
from wattshop.algorithms.default.trades import Cooling, Trade, penalties_of
from wattshop.algorithms.default.workspace import Start
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import ENERGY, MAKESPAN, OVERRUN, TARDINESS
from wattshop.engine.graph.slack import Prices
from wattshop.engine.graph_search.annealing import GraphGoal
from wattshop.engine.graph_search.tabu import TabuGoal
from wattshop.engine.records import HOUR, Floats, Integers

_NO_MARGINS = np.zeros(1, np.int64)


def graph_annealing_task(
    context: Context,
    trade: Trade,
    start: Start,
    values: Floats,
    cooling: Cooling,
    effort: float,
    windows: Windows,
) -> Task:
    """`values` are those of the start."""
    scales, own, shop = context.scales, context.parameters, context.run.shop
    penalties, room = penalties_of(context, trade, cooling.last), (trade.limits - values).clip(-1e300, 1e300)
    if windows.size < scales.size:  # each is judged by itself, so it gets only its part of the room
        room = np.minimum(room, room * windows.size / scales.size / 2)
    rates = trade.weights + penalties * (room < scales.typical)
    steps = (rates * scales.typical)[:OVERRUN]
    # Few moves touch the makespan, so it says little about how rough the landscape is.
    fine = float(steps[context.run.columns].min())
    coarse, pressure = (
        (fine * max(fine, steps.sum() - 0.95 * steps[MAKESPAN])) ** 0.5,
        float(steps[ENERGY] == 0),
    )
    heat = cooling.heat * (1 + 2 * pressure)
    hot, cold = own.graph_temperatures[0] * coarse * heat, own.graph_temperatures[1] * fine * heat
    first, last = (between((hot, cold), each) for each in (cooling.first, cooling.last))
    per_makespan = rates[MAKESPAN] + rates[ENERGY] * shop.rules.facility_kw / HOUR
    prices = Prices(
        *map(float, (per_makespan, rates[TARDINESS], rates[ENERGY], scales.typical[MAKESPAN] / 2))
    )
    late_start = 0.4 * rates[ENERGY] * shop.machines["idle_kw"].mean() * scales.typical[MAKESPAN] / HOUR
    count = 1 + int(effort / scales.graph_move_effort(windows.size))
    goal = GraphGoal(
        trade.weights,
        penalties,
        room,
        prices,
        np.array(own.graph_moves, float),
        float(late_start),
        pressure,
        count,
        first,
        last,
    )
    return Task(lambda workspace: workspace.anneal_graph(start, windows, goal), effort, context.keep_last)


def tabu_task(
    context: Context,
    start: Start,
    effort: float,
    windows: Windows,
    deadlines: tuple[int, Integers] | None = None,
) -> Task:
    """For the least makespan or, with `deadlines`, for a makespan and each job's margin before it."""
    target, margins = deadlines or (int(context.run.bounds[MAKESPAN]), _NO_MARGINS)
    iterations = 1 + int(effort / context.scales.tabu_move_effort(windows.size))
    # A busy, flexible shop gains by counting added work against a move. A job shop does not.
    per_duration, weights = float(context.draws.choice([0, 0.3, 0.6, 1])), context.random_weights()
    goal = TabuGoal(iterations, iterations, target, per_duration, weights)
    if windows.size < context.scales.size:  # a window that keeps improving gets more
        goal = goal._replace(iterations=8 * iterations, patience=iterations // 2)
    return Task(lambda workspace: workspace.tabu(start, windows, goal, margins), effort, context.keep_last)


def tighter_deadlines(context: Context, parent: Candidate) -> tuple[int, Integers]:
    """A makespan one tick shorter, or late jobs less late; and how long before it each job must end."""
    run, tick = context.run, context.run.shop.rules.tick
    due, target = run.shop.jobs["due"], int(parent.values[MAKESPAN])
    lateness = np.maximum(job_ends(context, parent.genes) - due, 0)
    if target > run.bounds[MAKESPAN] and (not lateness.any() or context.chance(0.5)):
        target -= tick
    else:
        lateness = (
            (lateness * context.draws.uniform(0.3, 1.2, len(due)).clip(0, 1)).astype(np.int64) // tick * tick
        )
    return target, np.maximum(target - due - lateness, 0)
