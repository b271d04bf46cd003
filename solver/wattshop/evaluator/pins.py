"""Checks the pinned operations on their own, with every free operation taken away."""

from collections.abc import Iterator

from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import Violation, violations
from wattshop.model.faults import Fault
from wattshop.shop.calendar import open_time
from wattshop.shop.types import Shop, ways_of
from wattshop.shop.workplaces import Workplaces


def pin_faults(shop: Shop) -> list[Fault]:
    if not any(operation.is_pinned for operation in shop.operations):
        return []
    timeline = Timeline(shop, *fixed_plan(shop))
    faults = []
    for found in (*violations(timeline, capacities(timeline)), *_stranded(timeline)):
        job = shop.operations[found.operation].job
        pointer = f"/jobs/{job}/operations/{found.operation - shop.jobs[job].operations.start}/pinned"
        faults.append(found._replace(cause=f"as pinned, it {found.cause}").fault(timeline, pointer))
    return faults


def _stranded(timeline: Timeline) -> Iterator[Violation]:
    """Pins whose next step could not start within their maximum wait, even on a free machine."""
    shop, operations = timeline.shop, timeline.shop.operations
    workplaces = Workplaces(shop.machines, shop.resources)
    for index in timeline.placed:
        step, end = operations[index], timeline.end[index]
        if step.max_wait is None or timeline.is_actual[index] or operations[index + 1].fixed:
            continue
        following, last = operations[index + 1], end + step.max_wait
        for number, crew in ways_of(following):
            option = following.options[number]
            first = end + shop.lag(step, timeline.options[index].machine, option.machine)
            first = max(min(first, last) if option.for_last_units is not None else first, following.release)
            unbroken = 1 if shop.pauses(following, option.machine) else option.duration
            hours = open_time(
                workplaces.of(option.machine, option.needs_with(crew)).calendar, last + unbroken
            )
            if first <= last and (
                not option.duration or any(b - a >= unbroken for a, b in hours.within(first, last + unbroken))
            ):
                break
        else:
            cause = (
                f"ends at {shop.clock.moment_text(end)}, and operation {following.id} "
                "cannot start within its max_wait of that"
            )
            yield Violation(index, "max_wait", cause)
