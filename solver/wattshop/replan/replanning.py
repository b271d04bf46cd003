"""`apply_events`, with the engine to tell whether the steps that a pin ties to it still find a place.

Few plans have such pins, so the engine is loaded only for those.
"""

from functools import partial

from wattshop.evaluator.violations import ties
from wattshop.model.faults import Fault, InputError, fault_of
from wattshop.replan.events.apply import apply_events
from wattshop.shop.types import Shop


def stuck_pins(shop: Shop) -> list[Fault]:
    """Of a shop whose pins are valid on their own."""
    steps = shop.operations
    tied = [
        (pin, later) for pin, later, _ in ties(shop) if steps[pin].is_pinned and steps[later].fixed is None
    ]
    if not tied:
        return []
    from wattshop.algorithms.first_schedules import flatten_with_baseline
    from wattshop.algorithms.staffing import staffed

    try:
        flatten_with_baseline(staffed(shop), ["makespan"])
    except InputError as error:
        cause = "as pinned, no place was found for the steps that must follow within its max_wait"
        stuck, ids = {fault.job for fault in error.faults}, [job.id for job in shop.jobs]
        pins = {
            ids[steps[pin].job]: steps[pin].id
            for pin, later in tied
            if stuck & {ids[steps[pin].job], ids[steps[later].job]}
        }
        return [
            fault_of("impossible", cause, place=f"job {job}, operation {step}", job=job, operation=step)
            for job, step in pins.items()
        ]
    return []


replanned = partial(apply_events, stuck_pins=stuck_pins)
