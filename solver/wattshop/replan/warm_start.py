"""Replanning: the search starts from the old plan."""

from collections import defaultdict

from wattshop.algorithms.fronts import Candidate
from wattshop.choice.policy import Steadiness
from wattshop.choice.steady import default_change_cost, prices_of
from wattshop.model.objectives import Objective
from wattshop.model.result import Solution
from wattshop.model.settings import Settings
from wattshop.replan.events.previous import Previous
from wattshop.replan.insertion import ALL_DATES, Dates
from wattshop.replan.late_jobs import with_deadlines_regained
from wattshop.replan.new_jobs import with_new_jobs_forward
from wattshop.replan.repair import Repair
from wattshop.shop.types import Shop


def starts_from(
    repair: Repair, in_order: list[Candidate], others: list[Candidate]
) -> tuple[list[Candidate], list[Candidate]]:
    """The repairs in order, and all of them, as a search needs them. The first is the bare repair."""
    first = [start for each in in_order if (start := repair.for_search(each)).valid]
    rest = [
        *map(repair.for_search, others),
        *(repair.for_search(each, closed_up=True) for each in in_order[:1]),
    ]
    return first, first + [each for each in rest if each.valid]


def repairs_of(repair: Repair) -> tuple[list[Candidate], list[Candidate]]:
    """The bare repair, with those that bring new jobs forward; and those that push less back, or forward."""
    if not (bare := repair.bare()).valid:
        return [], []
    others = [each for each in repair.without_knock_on() if each.valid]
    others += filter(None, [with_deadlines_regained(repair, bare)])
    # Deadlines that the last of these misses may be met again once the search has mended it.
    ways: list[Dates] = [ALL_DATES, ()] if repair.loose.any() else []
    return [bare, *(with_new_jobs_forward(repair, bare, kept, until_due=True) for kept in ways)], others


def steadiness_of(
    shop: Shop, previous: Previous, repaired: Solution, settings: Settings, objectives: list[Objective]
) -> Steadiness:
    ends: dict[str, float] = {}
    for row in previous.operations:
        ends[row.job] = max(row.end, ends.get(row.job, row.end))
    unit, jobs = shop.clock.unit_ms, [job for job in shop.jobs if job.id in ends]
    # What a cancelled job or a later due date has taken off the old plan is not there to be spent again.
    by_order: defaultdict[str, float] = defaultdict(float)
    for job in jobs:
        if job.due is not None:
            lateness = ends[job.id] + (shop.operations[job.operations[-1]].wait_after - job.due) / unit
            by_order[job.shipment] = max(by_order[job.shipment], job.weight * lateness)
    tardiness = sum(by_order.values())
    makespan = max((ends[job.id] for job in jobs), default=0)
    if prices := prices_of(repaired, objectives):  # a late date that was promised is not worth paying to beat
        makespan = max([makespan, *((job.latest_end or 0) / unit for job in shop.jobs if job.id not in ends)])
    return Steadiness(
        default_change_cost(repaired) if settings.change_cost is None else settings.change_cost,
        prices,
        {"tardiness": min(tardiness, previous.terms.tardiness), "makespan": makespan},
    )
