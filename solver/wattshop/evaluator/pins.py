"""Checks the pinned operations on their own, with every free operation taken away."""

from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.model.faults import Fault
from wattshop.shop.types import Shop


def pin_faults(shop: Shop) -> list[Fault]:
    if not any(operation.fixed and not operation.fixed.actual for operation in shop.operations):
        return []
    timeline = Timeline(shop, *fixed_plan(shop))
    faults = []
    for found in violations(timeline, capacities(timeline)):
        job = shop.operations[found.operation].job
        pointer = f"/jobs/{job}/operations/{found.operation - shop.jobs[job].operations.start}/pinned"
        faults.append(found._replace(cause=f"as pinned, it {found.cause}").fault(timeline, pointer))
    return faults
