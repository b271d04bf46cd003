"""Values that no schedule can beat. They ignore calendars, setups, transport, resources and stock."""

from collections import Counter, defaultdict

import numpy as np

from wattshop.bounds.windows import Windows, options_of
from wattshop.engine.arrays import (
    CHANGES,
    ENERGY,
    FULL_CAPACITY,
    LATE_JOBS,
    MAKESPAN,
    OBJECTIVE_COUNT,
    OVERRUN,
    TARDINESS,
)
from wattshop.engine.records import HOUR, Floats
from wattshop.network.flattening import FlatShop
from wattshop.shop.types import Shop, ShopOperation

_MOST_COMPARISONS = 200_000  # of machine groups; a huge shop gets a weaker bound, not a long wait

# Of an operation: the least time before it, its least duration, and the least time after it.
Work = tuple[int, int, int]


def lower_bounds(flat: FlatShop) -> Floats:
    shop, rules = flat.shop, flat.arrays.rules
    windows = Windows(shop)
    last_ends = [windows.end[job.operations[-1]] for job in shop.jobs]
    makespan = max(*last_ends, _busiest_group(_work_by_machines(shop, windows)), 0)
    if rules.is_unrestricted:
        makespan = -(-makespan // rules.tick) * rules.tick
    bounds = np.full(OBJECTIVE_COUNT, -np.inf)
    bounds[MAKESPAN], bounds[CHANGES] = makespan, 0
    jobs, ends = flat.arrays.jobs, np.array(last_ends)
    names: dict[str, int] = {}
    orders, worst = (
        np.array([names.setdefault(job.shipment, len(names)) for job in shop.jobs]),
        np.zeros(len(names)),
    )
    np.maximum.at(worst, orders, jobs["weight"] * (ends - jobs["due"]).clip(0))
    bounds[TARDINESS], bounds[LATE_JOBS] = worst.sum(), len(np.unique(orders[ends > jobs["due"]]))
    bounds[OVERRUN] = (ends - jobs["latest_end"]).clip(0).sum(dtype=float)
    options, shares = flat.arrays.options, flat.arrays.terms["share"]
    work = flat.mean_kw * options["duration"]
    work *= np.where(shares < 0, 1, shares / FULL_CAPACITY) if rules.has_loads else 1
    least_work = np.minimum.reduceat(work[: -len(shop.machines)], flat.arrays.operations["first_option"])
    bounds[ENERGY] = (least_work[: rules.free_count].sum() + shop.facility_kw * makespan) / HOUR
    return bounds


def _work_by_machines(shop: Shop, windows: Windows) -> dict[frozenset[int], list[Work]]:
    """The free work, by the machines that can do it."""
    work = defaultdict(list)
    for step, start, latest_end in zip(shop.operations, windows.start, windows.latest_ends(0), strict=True):
        options = options_of(shop, step)
        if not step.fixed and all(option.duration for option in options):
            busy = min(int(o.duration * _share(shop, step, o.machine)) for o in options)
            work[frozenset(option.machine for option in options)].append((start, busy, -latest_end))
    return work


def _share(shop: Shop, step: ShopOperation, machine: int) -> float:
    """Of the machine's time, which the members of a load share."""
    capacity = shop.machines[machine].batch_capacity
    return min(1, step.batch_size / capacity) if capacity else 1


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
