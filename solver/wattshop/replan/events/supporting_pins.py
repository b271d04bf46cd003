"""Finds the steps that were pinned only for another pin's sake, once no pin needs them."""

from wattshop.model.problem import Problem
from wattshop.replan.events.pins import Name
from wattshop.shop.types import Shop


def needless_pins(problem: Problem, shop: Shop) -> list[Name]:
    supporting = {
        (job.id, step.id)
        for job in problem.jobs
        for step in job.operations
        if step.pinned and step.pinned.supporting and not step.actual
    }
    if not supporting:
        return []
    names = {n: (shop.jobs[step.job].id, step.id) for n, step in enumerate(shop.operations) if step.is_pinned}
    needed = [index for index, name in names.items() if name not in supporting]
    spare = names.keys() - needed
    for index in needed:
        found = _needed_by(shop, index, spare)
        spare -= found
        needed += found
    return [names[index] for index in sorted(spare)]


def _needed_by(shop: Shop, index: int, among: set[int]) -> set[int]:
    """The steps right before it, those that make its material, and those that make room for its output."""
    steps, step = shop.operations, shop.operations[index]
    job = shop.jobs[step.job]
    is_first = index == job.operations.start
    found = {shop.jobs[part].operations[-1] for part in job.after} if is_first else {index - 1}
    taken = {item for item, _ in step.consumes}
    stored = {item for item, _ in step.produces if shop.items[item].capacity is not None}
    for other in among if taken or stored else ():
        if taken & dict(steps[other].produces).keys() or stored & dict(steps[other].consumes).keys():
            found.add(other)
    return found & among
