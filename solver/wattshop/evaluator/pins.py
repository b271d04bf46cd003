"""Checks the pinned operations on their own, with every free operation taken away."""

from collections.abc import Iterator, Mapping

from wattshop.evaluator.pin_crews import with_crews_for_pins
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import Violation, ties, violations
from wattshop.model.faults import Fault
from wattshop.shop.calendar import FOREVER, gaps, intersect, merge, open_time
from wattshop.shop.types import Crew, Shop, Way, ways_of
from wattshop.shop.workplaces import Workplaces

_UNCERTAIN = "; no choice of people was found that lets all pins hold, so name them in `assigned`"


def with_checked_pins(shop: Shop, preferred: Mapping[int, Crew] | None = None) -> tuple[Shop, list[Fault]]:
    """With people for the skills that pins leave open, those `preferred` if they can be. And the faults."""
    if not any(operation.is_pinned for operation in shop.operations):
        return shop, []
    timeline, broken, is_certain = with_crews_for_pins(shop, _broken_rules, preferred or {})
    faults = []
    for found in broken:
        job = shop.jobs[shop.operations[found.operation].job]
        pointer = f"/jobs/{job.source}/operations/{found.operation - job.operations.start}/pinned"
        cause = f"as pinned, it {found.cause}{'' if is_certain else _UNCERTAIN}"
        faults.append(found._replace(cause=cause).fault(timeline, pointer))
    return timeline.shop, faults


def _broken_rules(timeline: Timeline) -> list[Violation]:
    return [*violations(timeline, capacities(timeline)), *_stranded(timeline)]


def _stranded(timeline: Timeline) -> Iterator[Violation]:
    """Pins whose next step could not start within their maximum wait, whatever the free work does."""
    shop, operations = timeline.shop, timeline.shop.operations
    workplaces = Workplaces(shop.machines, shop.resources)
    for tie in ties(shop):
        index, step, following = tie[0], operations[tie[0]], operations[tie[1]]
        if not step.is_pinned or following.fixed:
            continue
        if not any(_can_follow(timeline, workplaces, tie, way) for way in ways_of(following)):
            name = (
                f"operation {following.id}"
                if following.job == step.job
                else f"job {shop.jobs[following.job].id}"
            )
            cause = (
                f"ends at {shop.clock.moment_text(timeline.end[index])}, and {name} "
                "cannot start within its `max_wait` of that"
            )
            yield Violation(index, "max_wait", cause)


def _can_follow(timeline: Timeline, workplaces: Workplaces, tie: tuple[int, int, int], way: Way) -> bool:
    """False only where that is certain."""
    shop, (index, later, most) = timeline.shop, tie
    step, following = shop.operations[index], shop.operations[later]
    own, option, end = timeline.options[index], following.options[way.option], timeline.end[index]
    lag = shop.lag(step, own.machine, option.machine) if following.job == step.job else step.wait_after
    if lag <= most and shop.machines[own.machine].batch_capacity:
        return True  # free work may join its load, which then ends later
    overlaps = own.after_first_units is not None and option.for_last_units is not None
    first = max((timeline.start[index] if overlaps else end) + lag, following.release)
    warm_up = shop.machines[option.machine].warm_up if option.duration else None
    first, last = max(first, shop.jobs[following.job].release, warm_up.ready if warm_up else 0), end + most
    if first > last or not option.duration:
        return first <= last
    unbroken = 1 if shop.pauses(following, option.machine) else option.duration
    needs = option.needs if len(option.skills) > 1 else option.needs_with(way.crew)  # crews may be a sample
    hours = open_time(workplaces.of(option.machine, needs).calendar, last + unbroken).within(
        first, last + unbroken
    )
    # It may join a pinned load.
    may_join = shop.machines[option.machine].batch_capacity is not None
    taken = merge(
        (timeline.start[other], timeline.end[other])
        for other in timeline.machines[option.machine].queue
        if timeline.is_actual[other] or not may_join
    )
    return any(b - a >= unbroken for a, b in intersect(hours, gaps(taken, first, FOREVER)))
