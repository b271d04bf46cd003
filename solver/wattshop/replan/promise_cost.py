"""Splits what new jobs add to a plan's cost into parts that add up."""

from collections.abc import Collection

import numpy as np

from wattshop.evaluator.bill import Bill
from wattshop.evaluator.energy import NOBODY, Meter
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.model.promise import CostParts
from wattshop.shop.types import Plan, Shop


def costs_of(shop: Shop, plan: Plan, new_jobs: Collection[str] = ()) -> CostParts:
    """Of a whole plan."""
    timeline = Timeline(shop, plan)
    meter = Meter(timeline)
    parts = Bill(timeline, meter, capacities(timeline)).cost_parts
    paid = parts["energy"].values if "energy" in parts else np.zeros(len(meter.owners))
    is_nobodys, is_setup = meter.owners == NOBODY, np.zeros(len(paid), bool)
    draws = len(meter.starts)
    # What is drawn for an operation before it starts is its setup.
    is_setup[:draws] = ~is_nobodys[:draws] & (meter.starts < np.array(plan.start)[meter.owners[:draws]])
    is_work = ~is_nobodys & ~is_setup
    own = float(paid[is_work] @ _new_shares(timeline, new_jobs)[meter.owners[is_work]])
    return CostParts(
        own_work=own,
        setups=float(paid[is_setup].sum()),
        idling=float(paid[is_nobodys].sum()),
        peak=parts["demand"].total if "demand" in parts else 0,
        wages=parts["operating"].total if "operating" in parts else 0,
        other_work=float(paid[is_work].sum()) - own,
    )


def added_parts(old: CostParts, new: CostParts, added: float) -> CostParts:
    """Rounding goes to the other work, so that they add up to the figure that is reported."""
    parts = {name: round(cost - getattr(old, name), 9) + 0.0 for name, cost in new if name != "other_work"}
    return CostParts(**parts, other_work=round(added - sum(parts.values()), 8) + 0.0)


def _new_shares(timeline: Timeline, names: Collection[str]) -> np.ndarray:
    """By the meter's owners, which are the operations and then the jobs. A load is shared by size."""
    steps, is_new = timeline.shop.operations, [job.id in names for job in timeline.shop.jobs]
    shares = np.array([is_new[step.job] for step in steps] + is_new, float)
    for index, members in timeline.loads.items():
        if index == members[0]:
            sizes = [steps[member].batch_size for member in members]
            shares[index] = np.average(shares[members], weights=sizes if any(sizes) else None)
    return shares
