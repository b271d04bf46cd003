"""Refuses problems whose operations are fine one by one but cannot be planned together."""

from collections.abc import Iterator

from wattshop.model.problem import Operation, Problem
from wattshop.shop.clock import YEAR
from wattshop.shop.operations import Workplaces
from wattshop.shop.times import REACH_YEARS, Times
from wattshop.shop.types import Shop

_MOST_NAMES_IN_A_CYCLE = 8


def check_order(problem: Problem, shop: Shop, times: Times) -> None:
    """No job waits for itself, and fixed work waits only for fixed work."""
    for index, cycle in _cycles(shop):
        times.report(("jobs", index, "after"), f" forms a cycle: {cycle}")
    for index, job in enumerate(problem.jobs):
        for position, operation in enumerate(job.operations):
            path = ("jobs", index, "operations", position)
            earlier = job.operations[position - 1] if position else None
            if operation.actual:
                if earlier and not earlier.actual:
                    cause = f"is actual, so operation {earlier.id} before it must be actual too"
                    times.report((*path, "actual"), cause)
            elif operation.pinned and earlier:
                if _is_free(earlier):
                    cause = f"is pinned, so operation {earlier.id} before it must be pinned or actual too"
                    times.report((*path, "pinned"), cause)
            elif operation.pinned:
                for other in (problem.jobs[number] for number in shop.jobs[index].after):
                    if _is_free(other.operations[-1]):
                        cause = f"is pinned, so all of job {other.id} before it must be pinned or actual too"
                        times.report((*path, "pinned"), cause)


def _is_free(operation: Operation) -> bool:
    return not (operation.pinned or operation.actual)


def _cycles(shop: Shop) -> Iterator[tuple[int, str]]:
    """Each job whose `after` closes a cycle, and that cycle in words. Depth first, without recursion."""
    finished: set[int] = set()
    for root in range(len(shop.jobs)):
        if root in finished or not shop.jobs[root].after:
            continue
        trail, depth_of, pending = [root], {root: 0}, [iter(shop.jobs[root].after)]
        while trail:
            other = next(pending[-1], None)
            if other is None:
                finished.add(trail[-1])
                del depth_of[trail.pop()]
                pending.pop()
            elif other in depth_of:
                first = depth_of[other]
                names = [
                    shop.jobs[job].id for job in (trail[-1], *trail[first : first + _MOST_NAMES_IN_A_CYCLE])
                ]
                if len(trail) - first > _MOST_NAMES_IN_A_CYCLE:
                    names += ["...", names[0]]
                yield trail[-1], " after ".join(names)
            elif other not in finished:
                depth_of[other] = len(trail)
                trail.append(other)
                pending.append(iter(shop.jobs[other].after))


def check_workload(shop: Shop, workplaces: Workplaces, times: Times) -> None:
    """The work must end within reach of time 0: at best within the problem's, at worst within any."""
    longest_leg = max((leg.duration for leg in shop.legs.values()), default=0)
    setups = [max(m.setups.values()) / (m.calendar.open_share or 1) if m.setups else 0 for m in shop.machines]
    has_shifts = times.years < REACH_YEARS
    bound_to = [0.0] * len(shop.machines)
    at_worst = at_best = 0.0
    for index, job in enumerate(shop.jobs):
        route = 0.0
        for number in job.operations:
            operation = shop.operations[number]
            if operation.fixed:
                continue
            options = [operation.options[n] for n in operation.usable]
            spans = [
                option.duration / workplaces.of(option.machine, operation.needs).open_share
                if has_shifts and option.duration
                else option.duration
                for option in options
            ]
            route += min(spans) + operation.wait_after
            at_best += min(spans)
            at_worst += max(spans) + operation.wait_after + longest_leg
            if operation.family is not None:
                at_worst += max(setups[option.machine] for option in options)
            if len(options) == 1:
                machine = options[0].machine
                bound_to[machine] += (
                    spans[0] and options[0].duration / shop.machines[machine].calendar.open_share
                )
        if route > times.reach:
            times.report(("jobs", index, "operations"), _too_long(route, times.years))
    for index, load in enumerate(bound_to):
        if load > times.reach:
            times.report(("machines", index), "its operations" + _too_long(load, times.years))
    if not times.faults and at_best / len(shop.machines) > times.reach:
        times.report(("jobs",), _too_long(at_best / len(shop.machines), times.years))
    elif not times.faults and at_worst > 2 * REACH_YEARS * YEAR:
        times.report(
            ("jobs",), " run one by one on their slowest options" + _too_long(at_worst, 2 * REACH_YEARS)
        )


def _too_long(ms: float, years: int) -> str:
    return f" would take {ms / YEAR:.0f} years, and the limit is {years}; check the durations and `time_unit`"
