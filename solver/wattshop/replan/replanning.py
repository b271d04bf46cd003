"""`apply_events`, with the engine to tell whether the steps that a pin ties to it still find a place.

Few plans have such pins, so the engine is loaded only for those.
"""

from functools import partial

from wattshop.model.faults import Fault, InputError
from wattshop.replan.events.apply import apply_events
from wattshop.shop.types import Shop


def stuck_pins(shop: Shop) -> list[Fault]:
    """Of a shop whose pins are valid on their own."""
    steps = shop.operations
    tied = {
        shop.jobs[step.job].id: index
        for index, step in enumerate(steps)
        if step.is_pinned and step.max_wait is not None and steps[index + 1].fixed is None
    }
    if not tied:
        return []
    from wattshop.algorithms.first_schedules import flatten_with_baseline
    from wattshop.algorithms.staffing import staffed

    try:
        flatten_with_baseline(staffed(shop), ["makespan"])
    except InputError as error:
        cause = "as pinned, no place was found for the steps that must follow within its max_wait"
        return [
            Fault(
                message=f"job {job}, operation {steps[index].id}: {cause}", job=job, operation=steps[index].id
            )
            for job, index in tied.items()
            if any(fault.job == job for fault in error.faults)
        ]
    return []


replanned = partial(apply_events, stuck_pins=stuck_pins)
