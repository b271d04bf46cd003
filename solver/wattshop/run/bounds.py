"""Values that no schedule can beat. They ignore calendars, setups, transport and resources."""

from collections import Counter, defaultdict
from graphlib import TopologicalSorter

import numpy as np

from wattshop.engine.arrays import ENERGY, MAKESPAN, OBJECTIVE_COUNT, TARDINESS
from wattshop.engine.records import HOUR, Floats
from wattshop.shop.flattening import FlatShop
from wattshop.shop.types import Shop

_MOST_COMPARISONS = 200_000  # of machine groups; a huge shop gets a weaker bound, not a long wait

# Of an operation: the least time before it, its least duration, and the least time after it.
Work = tuple[int, int, int]


def lower_bounds(flat: FlatShop) -> Floats:
    shop, rules = flat.shop, flat.arrays.rules
    last_ends, work_by_machines = _routes(shop)
    makespan = max(*last_ends.values(), _busiest_group(work_by_machines), -(2**62))
    if rules.is_unrestricted:
        makespan = -(-makespan // rules.tick) * rules.tick
    bounds = np.full(OBJECTIVE_COUNT, -np.inf)
    bounds[MAKESPAN] = makespan
    bounds[TARDINESS] = sum(
        job.weight * max(0, last_ends[index] - due)
        for index, (job, due) in enumerate(zip(shop.jobs, flat.arrays.jobs["due"].tolist(), strict=True))
    )
    options = flat.arrays.options
    least_work = np.minimum.reduceat(
        options["kw"] * options["duration"], flat.arrays.operations["first_option"]
    )
    bounds[ENERGY] = (least_work[: rules.free_count].sum() + shop.facility_kw * max(makespan, 0)) / HOUR
    return bounds


def _routes(shop: Shop) -> tuple[dict[int, int], dict[frozenset[int], list[Work]]]:
    """Each job's last end with the shop to itself, and the free work by the machines that can do it."""
    last_ends: dict[int, int] = {}
    work_by_machines = defaultdict(list)
    for index in TopologicalSorter({index: job.after for index, job in enumerate(shop.jobs)}).static_order():
        job = shop.jobs[index]
        waits = (
            last_ends[part] + shop.operations[shop.jobs[part].operations[-1]].wait_after for part in job.after
        )
        ready, route = max(waits, default=0), []
        for step in shop.operations[job.operations.start : job.operations.stop]:
            if step.fixed:
                end = step.fixed.end
            else:
                options = [step.options[usable] for usable in step.usable]
                start = max(ready, job.release, shop.now)
                end = start + min(option.duration for option in options)
                if end > start:
                    route.append((frozenset(option.machine for option in options), start, end))
            last_ends[index], ready = end, end + step.wait_after
        for machines, start, end in route:
            work_by_machines[machines].append((start, end - start, last_ends[index] - end))
    return last_ends, work_by_machines


def _busiest_group(work_by_machines: dict[frozenset[int], list[Work]]) -> int:
    """Work that only a group of machines can do takes at least its sum shared evenly among them."""
    if not work_by_machines:
        return -(2**62)
    totals = {
        machines: (min(w[0] for w in work), sum(w[1] for w in work), min(w[2] for w in work))
        for machines, work in work_by_machines.items()
    }
    per_machine = Counter({machines: total // len(machines) for machines, (_, total, _) in totals.items()})
    groups = [
        frozenset[int]().union(*totals),
        *(group for group, _ in per_machine.most_common(_MOST_COMPARISONS // len(totals))),
    ]
    bound = 0
    for group in groups:
        before, durations, after = zip(
            *(total for machines, total in totals.items() if machines <= group), strict=True
        )
        bound = max(bound, min(before) - (-sum(durations) // len(group)) + min(after))
    return bound
