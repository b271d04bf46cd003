"""Lowers what new jobs add to the bill, as a replan would, with a very short search around them.

Putting a job first is blind to prices, loads and the peak, and can cost ten times what the date needs.
"""

from copy import copy

import numpy as np

from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.goals import goal_for
from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.default.trades import Cooling, Trade
from wattshop.algorithms.default.workspace import Workspace
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import CHANGES, COST, ENERGY, OBJECTIVE_COUNT, OVERRUN, Genes, ShopArrays
from wattshop.engine.moves.choices import adapt, blank
from wattshop.engine.records import NONE, Integers
from wattshop.engine.schedule.genes import write_ends
from wattshop.replan.repair import Mask, Repair

# Counted, not timed, so that an answer repeats. A unit is under a second.
_MOST_EFFORT, _EFFORT_AN_OPERATION = 0.4, 0.004
_ROUNDS, _COOLING = 8, Cooling(0.2, 1, 1)  # each from the best plan so far
_SEVERITY = 100  # a round that gives up a date is lost


def trimmed(
    run: SearchRun, repair: Repair, start: Candidate, own: Mask, change_cost: float, release: int = 0
) -> Candidate:
    """The `own` jobs, which are new, start no sooner than `release`. They end just when they do in `start`.

    Not sooner, since a replan that is given only the dates must be able to find them again. No other job
    passes its dates, or passes them by more. Each change must save `change_cost`.
    """
    is_new = own[repair.shop.operations["job"]]
    if not is_new[: len(start.genes)].any() or not (best := repair.for_search(start)).valid:
        return start
    dates = _dates(run, start.genes, own)
    context = _context(run, dates, is_new, release)
    run, shop, parameters = context.run, context.run.shop, context.parameters
    weights = np.zeros(OBJECTIVE_COUNT)
    weights[COST if run.flat.shop.has_cost else ENERGY], weights[CHANGES] = 1, change_cost
    limits = np.maximum(run.aim.bounds, start.values)
    trade, found = Trade(weights, firmness=1, severity=_SEVERITY), start
    limits[OVERRUN] = start.values[OVERRUN] - _overrun(repair.shop, start.genes)
    workspace = Workspace(run, context.pool.capacity, context.scales.typical)
    effort = min(_MOST_EFFORT, _EFFORT_AN_OPERATION * len(start.genes)) / _ROUNDS
    for _ in range(_ROUNDS):
        genes, tried = by_start(best.genes), blank(context.choices)
        goal, peak = goal_for(context, trade, best, _COOLING, effort)
        plan = workspace.anneal_around(context.start(genes), _near(shop, genes, is_new), goal, peak, tried)
        plan = _held_back(context, plan, own, dates) if plan.valid else plan
        adapt(context.choices, tried, parameters.memory, parameters.least_share, parameters.sharpness)
        keeps_limits = plan.valid and (plan.values <= limits).all() and not _overrun(shop, plan.genes)
        keeps_limits = keeps_limits and (_dates(run, plan.genes, own) == dates)[own].all()
        if keeps_limits and plan.values @ weights < found.values @ weights - 1e-9:
            best = found = plan
    return found


def _dates(run: SearchRun, genes: Genes, own: Mask) -> Integers:
    """By job, the latest end that is as good as this plan's. The lots of a new job share one."""
    jobs, lots = run.shop.jobs, np.array([job.lot_of or job.id for job in run.flat.shop.jobs])
    ends = _ends(run.shop, genes)[jobs["last"]]
    dates = np.maximum(ends, np.minimum(jobs["due"], jobs["latest_end"]))
    for name in set(lots[own]):
        dates[lots == name] = ends[lots == name].max()
    return np.asarray(dates)


def _held_back(context: Context, plan: Candidate, own: Mask, dates: Integers) -> Candidate:
    """The last step of a new job that is early waits for its date."""
    run, genes = context.run, plan.genes.copy()
    early = np.zeros(len(run.shop.operations), np.int64)
    early[run.shop.jobs["last"]] = (dates - _dates(run, genes, own)).clip(0) * own
    if not (delays := early[genes["operation"]]).any():
        return plan
    genes["hold"][:] = genes["start"][:] = genes["start"] + delays
    genes["load"][delays > 0] = NONE
    return context.decoded(by_start(genes))


def _context(run: SearchRun, dates: Integers, is_new: Mask, release: int) -> Context:
    """On a copy of the run, which has the `dates` as its deadlines."""
    jobs, steps, rules = run.shop.jobs.copy(), run.shop.operations.copy(), run.shop.rules
    jobs["latest_end"][:] = dates
    steps["release"][is_new] = np.maximum(steps["release"][is_new], release)
    run = copy(run)
    run.flat, run.seed = copy(run.flat), 0
    run.flat.arrays = run.shop._replace(jobs=jobs, operations=steps, rules=rules._replace(has_deadlines=True))
    context = Context(run, Parameters())
    run.halt = np.zeros(1, np.int64)  # the context may have taken the baseline for unbeatable
    return context


def _ends(shop: ShopArrays, genes: Genes) -> Integers:
    """By operation."""
    ends, free = shop.operations["fixed_end"].astype(np.int64), np.empty(len(genes), np.int64)
    write_ends(shop, genes, free)
    ends[genes["operation"]] = free
    return ends


def _overrun(shop: ShopArrays, genes: Genes) -> int:
    """Of the jobs' deadlines. The engine's figure also has the excess waits after actual steps."""
    return int((_ends(shop, genes)[shop.jobs["last"]] - shop.jobs["latest_end"]).clip(0).sum())


def _near(shop: ShopArrays, genes: Genes, is_new: Mask) -> Mask:
    """By gene: the new work, what has moved, and what runs at the same time and so shares its peak."""
    numbers, starts = genes["operation"], genes["start"]
    ends, new = _ends(shop, genes)[numbers], is_new[numbers]
    # Of the new work that starts before an operation ends, the one that ends last decides.
    reach = np.append(0, np.maximum.accumulate(ends[new]))
    is_beside = reach[np.searchsorted(starts[new], ends)] > starts
    return np.asarray(new | is_beside | (starts != shop.operations["old_start"][numbers]))
