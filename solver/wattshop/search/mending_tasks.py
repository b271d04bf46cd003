"""Searches that bring a delayed plan back to its old times, window by window from the present on.

Pushing work back can make a whole week late, so that no window would see a gain in its own jobs. Here each is
judged against the old plan instead, and pays for the delay that it hands on.
"""

import numpy as np

from wattshop.engine.arrays import BY_KWH, CHANGES, LATE_JOBS, MAKESPAN, TARDINESS, Genes
from wattshop.search.aimed_tasks import anchored, with_tie_breaks
from wattshop.search.annealing_tasks import annealing_goal
from wattshop.search.context import Context, Task
from wattshop.search.scales import SHORTEST_TASK
from wattshop.search.workspace import Edges

_OLD_PLANS_EDGES = Edges(pull=0, slack_share=1, slack_reserve=0)


def mending_task(context: Context, budget: float, progress: float) -> Task:
    run, scales, own = context.run, context.scales, context.parameters.mending
    target = run.aim.target(context.pool.values)
    weights, grain = with_tie_breaks(context, target.weights)
    per_peak_kw = scales.per_peak_kw(weights)
    weights[BY_KWH] *= context.between(*own.thrift)
    weights[CHANGES] = grain
    worth = {TARDINESS: context.between(*own.tardiness), MAKESPAN: own.makespan * (MAKESPAN in run.columns)}
    worth[LATE_JOBS] = worth[TARDINESS] * (LATE_JOBS in run.columns)
    for column, changes in worth.items():
        weights[column] = max(weights[column], changes * grain / scales.typical[column])

    start = context.start(anchored(context, _origin(context, weights, progress)))
    window = scales.window_of(scales.window * context.between(*own.window))
    start = start._replace(window=window, offset=1, edges=_OLD_PLANS_EDGES, mends=True)
    share = own.share * (own.first_share if progress == 0 else 1)
    effort = float(np.clip(share * budget, SHORTEST_TASK, own.moves * scales.size * scales.step_effort))
    temperatures = (grain * own.first_temperature, grain * own.last_temperature)
    scoring, prices, moves, cooling = annealing_goal(context, start, weights, temperatures, effort)
    per_push = context.between(*own.push) * grain / scales.typical[MAKESPAN]
    prices = prices._replace(per_push=float(per_push), per_peak_kw=per_peak_kw)
    moves = moves._replace(
        shares=moves.shares._replace(restores=float(own.restores)),
        screening=moves.screening._replace(steadiness=float(own.steadiness)),
    )
    goal = (scoring, prices, moves, cooling)
    return Task(lambda workspace: workspace.anneal(start, goal, None), effort * own.dearer, context.keep_last)


def _origin(context: Context, weights: np.ndarray, progress: float) -> Genes:
    """A repair, or the best plan so far for these weights."""
    own, repairs = context.parameters.mending, context.run.repairs_in_order
    if repairs and (progress < own.first_tries or context.chance(own.afresh)):
        # A window cannot bring a new job forward by days, so the last repair, which does, is the likeliest.
        return repairs[-1 if context.chance(own.forward) else context.draws.integers(len(repairs))].genes
    return context.pool.best_for(weights).genes
