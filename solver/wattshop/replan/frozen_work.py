"""Makes a rule of a freeze: the frozen operations are pinned where a repair puts them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from wattshop.algorithms.fronts import Candidate
from wattshop.model.result import ScheduledOperation
from wattshop.network.flattening import FlatShop
from wattshop.replan.events.pins import Name
from wattshop.replan.events.previous import Previous
from wattshop.replan.repair import Repair
from wattshop.shop.names import Names
from wattshop.shop.types import Fixed, Plan, Shop


def with_frozen_work(
    flat: FlatShop, baseline: Candidate, previous: Previous
) -> Iterator[tuple[Shop, list[Name]]]:
    """Shops to try in turn, each with the frozen operations that lose their machine or order in it."""
    shop, terms = flat.shop, previous.terms
    repair, names = Repair(flat, baseline, previous.operations), Names(shop).operations
    numbers = np.arange(len(repair.loose))
    thawed = repair.with_dependants(
        np.isin(numbers, [flat.numbers[names[n]] for n in terms.thawed if n in names])
    )
    asked = {names[name]: name for name in terms.frozen if name in names}
    # The events have warned of the thawed work, and of what follows it.
    asked = {
        n: name for n, name in asked.items() if not (shop.operations[n].fixed or thawed[flat.numbers[n]])
    }
    loose = repair.with_dependants(repair.loose | thawed)
    all_others = repair.with_dependants(loose | ~np.isin(numbers, [flat.numbers[n] for n in asked]))
    rows = {names[name]: row for row in previous.operations if (name := (row.job, row.operation)) in names}
    # New work is left out if it can be. Or it would be pinned too, in whatever gap it first fell into.
    for aside, is_left_out in ((loose, True), (loose, False), (all_others, True), (all_others, False)):
        if (found := repair.without(aside) if is_left_out else repair.bare(aside)).valid:
            plan, frozen = flat.plan(found.genes), {n for n in asked if not aside[flat.numbers[n]]}
            absent = set(flat.source_operations[np.flatnonzero(aside & is_left_out)].tolist())
            lost = (asked.keys() - frozen) | _out_of_place(shop, plan, {n: rows[n] for n in frozen})
            pinned = _pinned(shop, plan, _with_what_they_rest_on(shop, plan, frozen, absent))
            yield pinned, [asked[n] for n in sorted(lost)]


def _out_of_place(shop: Shop, plan: Plan, rows: dict[int, ScheduledOperation]) -> set[int]:
    """On another machine, or overtaken on their own. Stock and maximum waits can force that."""
    found, first_behind = set[int](), dict[str, int]()
    for index in sorted(rows, key=lambda n: (rows[n].start, plan.start[n]), reverse=True):
        machine, start = (
            shop.machines[shop.operations[index].options[plan.option[index]].machine].id,
            plan.start[index],
        )
        if machine != rows[index].machine:
            found.add(index)
        elif plan.end[index] > start:
            first_behind[machine] = min(start, first_behind.get(machine, start))
            found.update([index] * (first_behind[machine] < start))
    return found


def _pinned(shop: Shop, plan: Plan, indices: set[int]) -> Shop:
    operations = list(shop.operations)
    for index in indices:
        if (pin := operations[index].fixed) is None:
            crew = plan.crew.get(index, ())
            place = Fixed(plan.option[index], plan.start[index], plan.end[index], False, crew, crew)
            operations[index] = replace(operations[index], fixed=place, safe_way=None)
        else:  # frozen work may have lengthened a pinned load
            operations[index] = replace(operations[index], fixed=pin._replace(end=plan.end[index]))
    return replace(shop, operations=tuple(operations))


def _with_what_they_rest_on(shop: Shop, plan: Plan, frozen: set[int], absent: Collection[int]) -> set[int]:
    """Pins must be valid with all other work taken away. So what precedes or is tied to them stays too."""
    links: defaultdict[int, list[int]] = defaultdict(list)
    queues: defaultdict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for index in sorted(set(range(len(shop.operations))).difference(absent), key=plan.start.__getitem__):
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
        others = set() if shop.operations[index].is_actual else set(links[index]).difference(found, absent)
        pending += others
        found |= others
    return found
