"""Lists the rules that a plan breaks."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacity
from wattshop.model.faults import Fault, RuleKind
from wattshop.shop.calendar import gaps, length
from wattshop.shop.operations import CAPACITY_TOLERANCE


class Violation(NamedTuple):
    operation: int
    rule: RuleKind
    cause: str
    resource: str | None = None

    def fault(self, timeline: Timeline, pointer: str | None = None) -> Fault:
        return Fault(
            message=f"{_name(timeline, self.operation, ', ')}: {self.cause}",
            pointer=pointer,
            rule=self.rule,
            job=timeline.shop.jobs[timeline.shop.operations[self.operation].job].id,
            operation=timeline.shop.operations[self.operation].id,
            machine=_machine(timeline, self.operation),
            resource=self.resource,
        )


def violations(timeline: Timeline, capacities: Mapping[int | None, Capacity]) -> list[Violation]:
    """In the order of the problem's operations."""
    found = [*_placements(timeline), *_routes(timeline), *_machines(timeline)]
    for resource, capacity in capacities.items():
        found += _overloads(timeline, resource, capacity)
    return sorted(found, key=lambda violation: violation.operation)


def _name(timeline: Timeline, index: int, between: str = " ") -> str:
    operation = timeline.shop.operations[index]
    return f"job {timeline.shop.jobs[operation.job].id}{between}operation {operation.id}"


def _machine(timeline: Timeline, index: int) -> str:
    return timeline.shop.machines[timeline.options[index].machine].id


def _placements(timeline: Timeline) -> Iterator[Violation]:
    shop, when = timeline.shop, timeline.shop.clock.moment_text
    for index in timeline.placed:
        operation, start, end = shop.operations[index], timeline.start[index], timeline.end[index]
        if fixed := operation.fixed:
            place = f"machine {shop.machines[operation.options[fixed.option].machine].id}"
            moved = start != fixed.start or timeline.option_index[index] != fixed.option
            if fixed.actual:
                if moved or end != fixed.end:
                    cause = f"was moved: it ran on {place} from {when(fixed.start)} to {when(fixed.end)}"
                    yield Violation(index, "actual", cause)
                continue
            if moved:
                option = operation.options[fixed.option].id
                place += f", option {option}," if option else ""
                yield Violation(index, "pinned", f"was moved: it is pinned to {place} at {when(fixed.start)}")
        release = shop.jobs[operation.job].release
        if start < release and (release or not shop.now):
            limit = f"the job's release at {when(release)}" if release else "time 0"
            yield Violation(index, "release", f"starts at {when(start)}, before {limit}")
        if start < shop.now and shop.now:
            yield Violation(index, "now", f"starts at {when(start)}, before now, which is {when(shop.now)}")
        if end - start != timeline.options[index].duration or index in timeline.pieces:
            yield from _working_time(timeline, index)


def _working_time(timeline: Timeline, index: int) -> Iterator[Violation]:
    operation, clock = timeline.shop.operations[index], timeline.shop.clock
    start, end, work = timeline.start[index], timeline.end[index], timeline.work(index)
    duration = timeline.options[index].duration
    closed = gaps(work, max(start, 0), end)
    if operation.resumable and duration:
        closed = [span for span in closed if span[0] == start or span[1] == end]
        given = length(work) + max(0, min(end, 0) - start)
    else:
        given = end - start
    if given != duration:
        kind = " of open time" if operation.resumable and duration else ""
        cause = f"is given {clock.duration_text(given)}{kind}, but takes {clock.duration_text(duration)}"
        yield Violation(index, "duration", f"{cause} on machine {_machine(timeline, index)}")
    if closed:
        moment = closed[0][1] - 1 if operation.resumable and closed[0][0] != start else closed[0][0]
        resource = _absent_resource(timeline, index, moment)
        owner = f"resource {resource}" if resource else f"machine {_machine(timeline, index)}"
        if operation.resumable and closed[0][0] != start:
            cause = f"ends at {clock.moment_text(end)}, while {owner} is closed"
        elif moment == start:
            cause = f"starts at {clock.moment_text(start)}, while {owner} is closed"
        else:
            cause = f"is not resumable, but {owner} closes at {clock.moment_text(moment)}, before it ends"
        yield Violation(index, "closed", cause, resource)


def _absent_resource(timeline: Timeline, index: int, moment: int) -> str | None:
    """The resource that is closed at a moment when the operation's machine is not."""
    if timeline.machines[timeline.options[index].machine].open.length(moment, moment + 1):
        for resource, _ in timeline.shop.operations[index].needs:
            if not timeline.resource_hours[resource].length(moment, moment + 1):
                return timeline.shop.resources[resource].id
    return None


def _routes(timeline: Timeline) -> Iterator[Violation]:
    shop, when = timeline.shop, timeline.shop.clock.moment_text
    placed = timeline.placed if isinstance(timeline.placed, range) else set(timeline.placed)
    for index in timeline.placed:
        if timeline.is_actual[index]:
            continue
        job, start = shop.jobs[shop.operations[index].job], timeline.start[index]
        if index > job.operations.start:
            if index - 1 in placed and start < (ready := timeline.arrival(index)):
                what = "ends" if ready == timeline.end[index - 1] else "has ended, waited and been moved"
                earlier = f"operation {shop.operations[index - 1].id} {what} at {when(ready)}"
                yield Violation(index, "route", f"starts at {when(start)}, before {earlier}")
            continue
        for other in job.after:
            if shop.jobs[other].operations[-1] in placed and start < (ready := timeline.completion(other)):
                earlier = f"job {shop.jobs[other].id}, which it comes after, is ready at {when(ready)}"
                yield Violation(index, "after", f"starts at {when(start)}, before {earlier}")


def _machines(timeline: Timeline) -> Iterator[Violation]:
    clock, starts, ends = timeline.shop.clock, timeline.start, timeline.end
    for spec, machine in zip(timeline.shop.machines, timeline.machines, strict=True):
        # The operations that end last so far. Facts may overlap each other, but not planned work.
        latest = latest_planned = -1
        for index in machine.queue:
            is_actual = timeline.is_actual[index]
            other = latest_planned if is_actual else latest
            if other >= 0 and starts[index] < ends[other]:
                culprit, victim = (other, index) if is_actual else (index, other)
                span = f"from {clock.moment_text(starts[victim])} to {clock.moment_text(ends[victim])}"
                cause = f"overlaps {_name(timeline, victim)}, which has machine {spec.id} {span}"
                yield Violation(culprit, "overlap", cause)
            if latest < 0 or ends[index] > ends[latest]:
                latest = index
            if not is_actual and (latest_planned < 0 or ends[index] > ends[latest_planned]):
                latest_planned = index
        for index, changeover in machine.changeovers.items():
            if (room := length(changeover.spans)) < changeover.duration:
                source = f"from family {changeover.from_family} " if changeover.from_family else ""
                cause = (
                    f"needs a setup of {clock.duration_text(changeover.duration)} {source}to family "
                    f"{timeline.shop.operations[index].family}, but machine {spec.id} has only "
                    f"{clock.duration_text(room)} of free open time before it"
                )
                yield Violation(index, "setup", cause)


def _overloads(timeline: Timeline, resource: int | None, capacity: Capacity) -> Iterator[Violation]:
    """Every planned operation that works while too much is in use. Facts alone may exceed a capacity."""
    demand, usage = capacity.demand, capacity.usage
    over = np.flatnonzero(usage.levels > capacity.limit + CAPACITY_TOLERANCE)
    if not len(over):
        return
    first_over = np.searchsorted(usage.moments[over], demand.starts).tolist()
    reported = set()
    for index, end, position in zip(demand.operations, demand.ends, first_over, strict=True):
        if timeline.is_actual[index] or index in reported or position == len(over):
            continue
        moment, level = int(usage.moments[over[position]]), usage.levels[over[position]]
        if moment >= end:
            continue
        reported.add(index)
        running = f"is running at {timeline.shop.clock.moment_text(moment)}, when"
        if resource is None:
            cause = f"{running} {level:g} kW are drawn, above the processing_limit_kw of {capacity.limit:g}"
            yield Violation(index, "power_limit", cause)
        else:
            name = timeline.shop.resources[resource].id
            cause = f"{running} {level:g} of resource {name} are needed, and it has {capacity.limit:g}"
            yield Violation(index, "capacity", cause, name)
