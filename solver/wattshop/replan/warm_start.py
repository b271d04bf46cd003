"""Replanning: the search starts from the old plan, and keeps what is frozen."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wattshop.algorithms.fronts import Candidate
from wattshop.algorithms.search_run import SearchRun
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
from wattshop.shop.names import Names
from wattshop.shop.types import Fixed, Plan, Shop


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


def with_frozen_work(run: SearchRun, previous: Previous) -> Shop | None:
    """The shop with the frozen operations pinned where a repair puts them. None if that finds no place."""
    flat, shop = run.flat, run.flat.shop
    repair, names = Repair(flat, run.baseline, previous.operations), Names(shop).operations
    thawed = [flat.numbers[names[name]] for name in previous.terms.thawed if name in names]
    loose = repair.with_dependants(repair.loose | np.isin(np.arange(len(repair.loose)), thawed))
    if not (bare := repair.bare(loose)).valid:
        return None
    frozen = {names[name] for name in previous.terms.frozen if name in names}
    frozen = {n for n in frozen if not (shop.operations[n].fixed or loose[flat.numbers[n]])}
    plan = flat.plan(bare.genes)
    operations = list(shop.operations)
    for index in _with_what_they_rest_on(shop, plan, frozen):
        if operations[index].fixed is None:
            crew = plan.crew.get(index, ())
            place = Fixed(plan.option[index], plan.start[index], plan.end[index], False, crew, crew)
            operations[index] = replace(operations[index], fixed=place, safe_way=None)
        elif (pin := operations[index].fixed) is not None:  # frozen work may have lengthened a pinned load
            operations[index] = replace(operations[index], fixed=pin._replace(end=plan.end[index]))
    return replace(shop, operations=tuple(operations))


def _with_what_they_rest_on(shop: Shop, plan: Plan, frozen: set[int]) -> set[int]:
    """Pins must be valid with all other work taken away. So what precedes or is tied to them stays too."""
    links: defaultdict[int, list[int]] = defaultdict(list)
    queues: defaultdict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for index in sorted(range(len(shop.operations)), key=plan.start.__getitem__):
        step = shop.operations[index]
        job = shop.jobs[step.job]
        is_first = index == job.operations.start
        links[index] += [shop.jobs[part].operations[-1] for part in job.after] if is_first else [index - 1]
        links[index] += [] if step.max_wait is None else [index + 1]
        for part in job.after if is_first and job.max_wait is not None else ():
            links[shop.jobs[part].operations[-1]].append(index)
        option, start = step.options[plan.option[index]], plan.start[index]
        if plan.end[index] > start:
            queues["machine", option.machine].append((start, index))
            for resource, _ in option.needs_with(plan.crew.get(index, ())):
                queues["tool", resource] += [(start, index)] * shop.resources[resource].is_tool
        for amounts, moment in ((step.consumes, start), (step.produces, plan.end[index] + step.wait_after)):
            for item, _ in () if step.is_actual else amounts:
                queues["item", item].append((moment, index))
    for queue in queues.values():
        for (then, earlier), (now, later) in pairwise(sorted(queue)):
            links[later].append(earlier)
            links[earlier] += [later] if then == now else []
    pending, found = list(frozen), set(frozen)
    for index in pending:
        others = set() if shop.operations[index].is_actual else set(links[index]) - found
        pending += others
        found |= others
    return found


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
