"""Refuses problems whose operations are fine one by one but cannot be planned together."""

from collections.abc import Iterator

from wattshop.model.fields import figure_text
from wattshop.model.orders import Operation
from wattshop.model.problem import Problem
from wattshop.shop.clock import YEAR
from wattshop.shop.clock_changes import least_elapsed
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.times import Times
from wattshop.shop.types import Shop
from wattshop.shop.workplaces import Workplaces

_MOST_NAMES_IN_A_CYCLE = 8
# Keeps every sum of times that a search can form within 64 bits.
_MOST_YEARS_IN_ALL = 10_000_000


def check_order(problem: Problem, shop: Shop, times: Times) -> None:
    """No job waits for itself, and fixed work waits only for fixed work. `problem` is split into lots."""
    told = set[frozenset[int]]()
    for cycle, words in _cycles(shop):
        if (sources := frozenset(shop.jobs[job].source for job in cycle)) not in told:  # for other lots
            told.add(sources)
            times.report(
                ("jobs", shop.jobs[cycle[0]].source, "after"), f" forms a cycle: {words}", code="wrong_order"
            )
    for index, job in enumerate(problem.jobs):
        for position, operation in enumerate(job.operations):
            path = ("jobs", shop.jobs[index].source, "operations", position)
            earlier = job.operations[position - 1] if position else None
            if operation.actual:
                if earlier and not earlier.actual:
                    cause = f"is actual, so operation {earlier.id} before it must be actual too"
                    times.report((*path, "actual"), cause, code="wrong_order")
            elif operation.pinned and earlier:
                if _is_free(earlier):
                    cause = f"is pinned, so operation {earlier.id} before it must be pinned or actual too"
                    times.report((*path, "pinned"), cause, code="wrong_order")
            elif operation.pinned:
                parts = {shop.jobs[number].source: problem.jobs[number] for number in shop.jobs[index].after}
                for other in parts.values():
                    if not other.operations or _is_free(other.operations[-1]):
                        name = other.lot_of or other.id
                        cause = f"is pinned, so all of job {name} before it must be pinned or actual too"
                        times.report((*path, "pinned"), cause, code="wrong_order")


def _is_free(operation: Operation) -> bool:
    return not (operation.pinned or operation.actual)


def _cycles(shop: Shop) -> Iterator[tuple[list[int], str]]:
    """Each cycle's first jobs, from the one whose `after` closes it, and in words. Without recursion."""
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
                cycle = [trail[-1], *trail[first : first + _MOST_NAMES_IN_A_CYCLE]]
                names = [shop.jobs[job].id for job in cycle]
                if len(trail) - first > _MOST_NAMES_IN_A_CYCLE:
                    names += ["...", names[0]]
                yield cycle, " after ".join(names)
            elif other not in finished:
                depth_of[other] = len(trail)
                trail.append(other)
                pending.append(iter(shop.jobs[other].after))


def check_setters(shop: Shop, workplaces: Workplaces, times: Times) -> None:
    """A machine's changeovers must be able to get their setters."""
    for index, machine in enumerate(shop.machines):
        path, are_enough = ("machines", index, "setup_needs"), True
        for number, amount in machine.setup_needs:
            name, most = shop.resources[number].id, shop.resources[number].headcount.most
            if amount > most + CAPACITY_TOLERANCE:
                cause = (
                    f"its setups need {figure_text(amount, most)} of resource {name!r}, "
                    f"whose capacity is {figure_text(most, amount)}"
                )
                times.report((*path, name), cause, resource=name, code="impossible")
                are_enough = False
        staffed = workplaces.of(index, machine.setup_needs).staffed
        if are_enough and not (staffed.week or staffed.overtime):
            times.report(
                path,
                "is never open together with its setters; lengthen its shifts or theirs",
                code="impossible",
            )


def check_workload(shop: Shop, workplaces: Workplaces, times: Times) -> None:
    """Refuses work that cannot end within reach of time 0. Lower bounds make that certain."""
    overhead = max((leg.duration for leg in shop.legs.values()), default=0)
    overhead += max((max(machine.setups.values()) for machine in shop.machines if machine.setups), default=0)
    bound_to, least_work, most_time = [0] * len(shop.machines), 0, 0
    for job in shop.jobs:
        route = longest = 0.0
        for operation in shop.operations[job.operations.start : job.operations.stop]:
            if operation.fixed:
                continue
            options = [operation.options[n] for n in operation.usable]
            durations = [option.duration for option in options]
            shortest: float = min(durations)
            # Work in a load may take no time of its own, and an overlapping step may add none to its route.
            is_shared = any(shop.machines[option.machine].batch_capacity for option in options)
            least_work += 0 if is_shared else min(durations)
            most_time += max(durations) + operation.wait_after + overhead + max(o.setup for o in options)
            if operation.resumable:
                shortest = min(
                    least_elapsed(workplaces.of(o.machine, o.needs).calendar, o.duration, times.reach)
                    for o in options
                )
            longest = max(longest, shortest)
            overlaps = any(option.for_last_units is not None for option in options)
            route = max(route + (0 if overlaps else shortest), longest) + operation.wait_after
            if len(options) == 1 and not is_shared:
                bound_to[options[0].machine] += options[0].duration
        if route > times.reach:
            times.report(
                (*job.route_at, "operations"), _too_long(route, times.years), job=job.id, code="impossible"
            )
    for index, (machine, work) in enumerate(zip(shop.machines, bound_to, strict=True)):
        if (elapsed := least_elapsed(machine.calendar, work, times.reach)) > times.reach:
            times.report(
                ("machines", index), "its operations" + _too_long(elapsed, times.years), code="impossible"
            )
    if times.faults:
        return
    # However the work is shared out, some machine gets at least its part by open time.
    open_machines = sum(machine.calendar.open_share for machine in shop.machines)
    elapsed = min(
        least_elapsed(calendar, least_work * calendar.open_share / open_machines, times.reach)
        for calendar in {machine.calendar for machine in shop.machines}
    )
    if elapsed > times.reach:
        times.report(("jobs",), _too_long(elapsed, times.years), code="impossible")
    elif most_time > _MOST_YEARS_IN_ALL * YEAR:
        cause = " run one by one on their slowest options" + _too_long(most_time, _MOST_YEARS_IN_ALL)
        times.report(("jobs",), cause, code="too_large")


def _too_long(ms: float, years: int) -> str:
    return f" would take {ms / YEAR:.0f} years, and the limit is {years}; check the durations and `time_unit`"
