"""Lists the rules that a plan breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities, Capacity, Demand
from wattshop.model.faults import Fault, RuleKind, fault_of
from wattshop.model.fields import amount_text, figures_text
from wattshop.shop.calendar import gaps, length
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.types import Shop


class Violation(NamedTuple):
    operation: int
    rule: RuleKind
    cause: str
    resource: str | None = None
    item: str | None = None

    def fault(self, timeline: Timeline, pointer: str | None = None) -> Fault:
        return fault_of(
            "broken_rule",
            self.cause,
            place=_name(timeline, self.operation, ", "),
            pointer=pointer,
            rule=self.rule,
            job=timeline.shop.jobs[timeline.shop.operations[self.operation].job].id,
            operation=timeline.shop.operations[self.operation].id,
            machine=_machine(timeline, self.operation),
            resource=self.resource,
            item=self.item,
        )


def violations(timeline: Timeline, capacities: Capacities) -> list[Violation]:
    """In the order of the problem's operations."""
    found = [*_placements(timeline), *_routes(timeline), *_machines(timeline), *_loads(timeline)]
    found += [*_cold_starts(timeline), *_stock(timeline)]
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
            replaced = () if moved else set(fixed.given_crew).difference(timeline.crew.get(index, ()))
            for skill, who in sorted(replaced):
                cause = f"was reassigned: the problem has {shop.resources[who].id} for the skill {skill}"
                yield Violation(index, "actual" if fixed.actual else "pinned", cause, shop.resources[who].id)
            if fixed.actual:
                if moved or end != fixed.end:
                    span = f"from {when(fixed.start, start)} to {when(fixed.end, end)}"
                    cause = f"was moved: it ran on {place} {span}"
                    yield Violation(index, "actual", cause)
                continue
            if moved:
                option = operation.options[fixed.option].id
                place += f", option {option}," if option else ""
                yield Violation(
                    index, "pinned", f"was moved: it is pinned to {place} at {when(fixed.start, start)}"
                )
        release = shop.jobs[operation.job].release
        if start < release and (release or not shop.now):
            limit = f"the job's release at {when(release, start)}" if release else shop.clock.zero_text()
            yield Violation(index, "release", f"starts at {when(start, release)}, before {limit}")
        elif start < operation.release and operation.release:
            yield Violation(
                index, "release", _starts_before(shop, start, "its own release at", operation.release)
            )
        if timeline.options[index].skills and end != start:
            yield from _skills(timeline, index)
        if start < shop.now and shop.now:
            yield Violation(index, "now", _starts_before(shop, start, "now, which is", shop.now))
        if (
            end - start != timeline.options[index].duration
            or index in timeline.pieces
            or index in timeline.loads
        ):
            yield from _working_time(timeline, index)


def _starts_before(shop: Shop, start: int, what: str, limit: int) -> str:
    when = shop.clock.moment_text
    return f"starts at {when(start, limit)}, before {what} {when(limit, start)}"


def _skills(timeline: Timeline, index: int) -> Iterator[Violation]:
    crew, resources = dict(timeline.crew.get(index, ())), timeline.shop.resources
    for skill, _ in timeline.options[index].skills:
        if skill not in crew:
            yield Violation(
                index, "skill", f"has nobody for the skill {skill}; name a resource in `assigned`"
            )
        elif skill not in resources[crew[skill]].skills:
            who = resources[crew[skill]].id
            yield Violation(index, "skill", f"is assigned resource {who}, which lacks the skill {skill}", who)


def _working_time(timeline: Timeline, index: int) -> Iterator[Violation]:
    shop, clock = timeline.shop, timeline.shop.clock
    pauses = shop.pauses(shop.operations[index], timeline.options[index].machine)
    start, end, work = timeline.start[index], timeline.end[index], timeline.work(index)
    duration = max(timeline.options[member].duration for member in timeline.members(index))
    duration *= timeline.options[index].duration > 0
    closed = gaps(work, max(start, 0), end)
    if pauses and duration:
        closed = [span for span in closed if span[0] == start or span[1] == end]
        given = length(work) + max(0, min(end, 0) - start)
    else:
        given = end - start
    if given != duration:
        kind = " of open time" if pauses and duration else ""
        text = clock.duration_text
        cause = f"is given {text(given, duration)}{kind}, but takes {text(duration, given)}"
        cause += ", like the longest in its load," if len(timeline.members(index)) > 1 else ""
        yield Violation(index, "duration", f"{cause} on machine {_machine(timeline, index)}")
    if closed:
        moment = closed[0][1] - 1 if pauses and closed[0][0] != start else closed[0][0]
        resource = _absent_resource(timeline, index, moment)
        owner = f"resource {resource}" if resource else f"machine {_machine(timeline, index)}"
        if pauses and closed[0][0] != start:
            cause = f"ends at {clock.moment_text(end, closed[0][0])}, while {owner} is closed"
        elif moment == start:
            cause = f"starts at {clock.moment_text(start, closed[0][1])}, while {owner} is closed"
        else:
            kind = "runs in a load, which cannot pause" if index in timeline.loads else "is not resumable"
            cause = f"{kind}, but {owner} closes at {clock.moment_text(moment, end)}, before it ends"
        yield Violation(index, "closed", cause, resource)


def _absent_resource(timeline: Timeline, index: int, moment: int) -> str | None:
    """The resource that is closed at a moment when the operation's machine is not."""
    if timeline.machines[timeline.options[index].machine].open.length(moment, moment + 1):
        for resource, _ in timeline.needs[index]:
            if not timeline.resource_hours[resource].length(moment, moment + 1):
                return timeline.shop.resources[resource].id
    return None


def _routes(timeline: Timeline) -> Iterator[Violation]:
    shop = timeline.shop
    placed = timeline.placed if isinstance(timeline.placed, range) else set(timeline.placed)
    for index in timeline.placed:
        if timeline.is_actual[index]:
            continue
        job, start = shop.jobs[shop.operations[index].job], timeline.start[index]
        if index > job.operations.start:
            if index - 1 in placed and start < timeline.delivery(index):
                yield from _too_early(timeline, index)
            is_binding = index - 1 in placed and not timeline.is_actual[index - 1]
            if is_binding and (cause := long_wait(shop, start - timeline.end[index - 1], index - 1, index)):
                yield Violation(index, "max_wait", cause)
            continue
        for other in job.after:
            if (last := shop.jobs[other].operations[-1]) not in placed:
                continue
            if start < (ready := timeline.completion(other)):
                earlier = f"job {shop.jobs[other].id}, which it comes after, is ready at"
                yield Violation(index, "after", _starts_before(shop, start, earlier, ready))
            elif not timeline.is_actual[last] and (
                cause := long_wait(shop, start - timeline.end[last], last, index)
            ):
                yield Violation(index, "max_wait", cause)


def _too_early(timeline: Timeline, index: int) -> Iterator[Violation]:
    """For a step that starts before all of its job is there."""
    when, earlier = timeline.shop.clock.moment_text, f"operation {timeline.shop.operations[index - 1].id}"
    start, ready, first = timeline.start[index], timeline.delivery(index), timeline.first_delivery(index)
    if first is None:
        what = "ends" if ready == timeline.end[index - 1] else "has ended, waited and been moved"
        yield Violation(index, "route", _starts_before(timeline.shop, start, f"{earlier} {what} at", ready))
    elif start < first:
        what = f"the first units of {earlier} arrive at"
        yield Violation(index, "route", _starts_before(timeline.shop, start, what, first))
    elif (begins := timeline.last_units_start(index)) < ready:
        yield Violation(
            index,
            "route",
            f"begins its last units at {when(begins, ready)}, "
            f"before they arrive from {earlier} at {when(ready, begins)}",
        )


def ties(shop: Shop) -> Iterator[tuple[int, int, int]]:
    """Each operation with one that must start within some time of its end, and that time."""
    for job in shop.jobs:
        if job.max_wait is not None:
            yield from ((shop.jobs[n].operations[-1], job.operations.start, job.max_wait) for n in job.after)
        for index in job.operations:
            if (most := shop.operations[index].max_wait) is not None:
                yield index, index + 1, most


def long_wait(shop: Shop, wait: int, before: int, index: int) -> str | None:
    """In words, if a step starts too long after the one `before` it, in its job or in one it comes after."""
    earlier, job, text = shop.operations[before], shop.operations[index].job, shop.clock.duration_text
    most = earlier.max_wait if earlier.job == job else shop.jobs[job].max_wait
    if most is None or wait <= most:
        return None
    waited, allowed = text(wait, most), text(most, wait)
    if earlier.job == job:
        return f"starts {waited} after operation {earlier.id} ends, whose `max_wait` is {allowed}"
    part = shop.jobs[earlier.job].id
    return f"starts {waited} after job {part} ends, and its job's `max_wait` is {allowed}"


def _loads(timeline: Timeline) -> Iterator[Violation]:
    operations = timeline.shop.operations
    for index, members in timeline.loads.items():
        if timeline.is_actual[index]:
            continue
        spec, first = timeline.shop.machines[timeline.options[index].machine], operations[members[0]]
        size = sum(operations[member].batch_size for member in members) if index == members[-1] else 0
        if size > (spec.batch_capacity or 0) + 1e-9:
            load, room = figures_text(size, spec.batch_capacity or 0)
            cause = f"is in a load of size {load}, and machine {spec.id} takes {room}"
            yield Violation(index, "load", cause)
        if operations[index].family != first.family:
            family = "no family" if first.family is None else f"the family {first.family}"
            yield Violation(
                index, "load", f"shares a load with {_name(timeline, members[0])}, which has {family}"
            )


def _machines(timeline: Timeline) -> Iterator[Violation]:
    clock, starts, ends = timeline.shop.clock, timeline.start, timeline.end
    for spec, machine in zip(timeline.shop.machines, timeline.machines, strict=True):
        # The operations that end last so far. Facts may overlap each other, but not planned work.
        latest = latest_planned = -1
        for index in machine.queue:
            is_actual = timeline.is_actual[index]
            other = latest_planned if is_actual else latest
            taken_at = starts[index]
            if is_actual and other == latest and index in machine.changeovers:
                taken_at = machine.changeovers[index].spans[0][0]
            if other >= 0 and taken_at < ends[other]:
                culprit, victim = (other, index) if is_actual else (index, other)
                begins = taken_at if is_actual else starts[victim]
                when, own = clock.moment_text, (starts[culprit], ends[culprit])
                span = f"from {when(begins, *own)} to {when(ends[victim], *own)}"
                cause = f"overlaps {_name(timeline, victim)}, which has machine {spec.id} {span}"
                yield Violation(culprit, "overlap", cause)
            if latest < 0 or ends[index] > ends[latest]:
                latest = index
            if not is_actual and (latest_planned < 0 or ends[index] > ends[latest_planned]):
                latest_planned = index
        for index, changeover in machine.changeovers.items():
            if (room := length(changeover.spans)) < changeover.duration:
                family = timeline.shop.operations[index].family
                source = f" from family {changeover.from_family}" if changeover.from_family else ""
                cause = (
                    f"needs a setup of {clock.duration_text(changeover.duration, room)}"
                    f"{f'{source} to family {family}' if family else ''}{_remount(timeline, index)}, "
                    f"but machine {spec.id} has only {clock.duration_text(room, changeover.duration)} "
                    "of free open time"
                    f"{' with its setters' if spec.setup_needs else ''} before it"
                )
                yield Violation(index, "setup", cause)


def _remount(timeline: Timeline, index: int) -> str:
    for member in timeline.members(index):
        if member in timeline.moved_tools:
            tool, source = timeline.moved_tools[member]
            shop = timeline.shop
            return f", with tool {shop.resources[tool].id} coming from machine {shop.machines[source].id}"
    return ""


def _cold_starts(timeline: Timeline) -> Iterator[Violation]:
    when = timeline.shop.clock.moment_text
    for spec, machine in zip(timeline.shop.machines, timeline.machines, strict=True):
        ready = spec.warm_up.ready if spec.warm_up else 0
        for index in machine.queue if ready else ():
            if not timeline.is_actual[index] and (begins := timeline.taken_at(index)) < ready:
                what = "starts" if begins == timeline.start[index] else "needs its setup to start"
                cause = (
                    f"{what} at {when(begins, ready)}, "
                    f"but machine {spec.id} is not hot until {when(ready, begins)}"
                )
                yield Violation(index, "closed", cause)


def _stock(timeline: Timeline) -> Iterator[Violation]:
    shop, when = timeline.shop, timeline.shop.clock.moment_text
    for number, ledger in enumerate(timeline.stock):
        item = ledger.item
        for index, level in ledger.short:
            amount = dict(shop.operations[index].consumes)[number]
            cause = (
                f"takes {amount_text(amount)} of item {item.id} at {when(timeline.start[index])}, "
                f"which leaves the stock {amount_text(-level)} short"
            )
            if item.lead_time is not None:
                cause += f"; none can be bought before {when(ledger.bought_from, timeline.start[index])}"
            yield Violation(index, "release", cause, item=item.id)
        for index, level in ledger.overfull:
            step = shop.operations[index]
            cause = (
                f"adds {amount_text(dict(step.produces)[number])} of item {item.id} at "
                f"{when(timeline.end[index] + step.wait_after)}, which fills the stock to "
                f"{amount_text(level)}, above its capacity of {amount_text(item.capacity or 0)}"
            )
            yield Violation(index, "capacity", cause, item=item.id)


def _overloads(timeline: Timeline, resource: int | None, capacity: Capacity) -> Iterator[Violation]:
    """Every planned operation that works while too much is in use. Facts alone may exceed a capacity."""
    demand, usage, shop = capacity.demand, capacity.usage, timeline.shop
    over = np.flatnonzero(usage.levels > capacity.there + CAPACITY_TOLERANCE)
    if not len(over):
        return
    reported = set()
    for index, start, end in zip(demand.operations, demand.starts, demand.ends, strict=True):
        is_setup = end <= timeline.start[index]
        start = max(start, shop.now) if is_setup else start  # a pin's setup may lie in the past
        position = int(np.searchsorted(over, np.searchsorted(usage.moments, start, side="right") - 1))
        if timeline.is_actual[index] or index in reported or position == len(over):
            continue
        moment = max(start, int(usage.moments[over[position]]))
        level, there = usage.levels[over[position]], capacity.there[over[position]]
        if moment >= end:
            continue
        reported.add(index)
        running = f"is {'being set up' if is_setup else 'running'} at {shop.clock.moment_text(moment)}, when"
        needed, limit = figures_text(level, there)
        if resource is None:
            cause = f"{running} {needed} kW are drawn, above the `processing_limit_kw` of {limit}"
            yield Violation(index, "power_limit", cause)
        elif shop.resources[resource].is_tool:
            name = shop.resources[resource].id
            cause = f"holds tool {name} at {shop.clock.moment_text(moment)}, when "
            yield Violation(index, "capacity", cause + _other_holder(timeline, demand, index, moment), name)
        else:
            name = shop.resources[resource].id
            yield Violation(
                index,
                "capacity",
                f"{running} {needed} of resource {name} are needed, and it has {limit}",
                name,
            )


def _other_holder(timeline: Timeline, demand: Demand, index: int, moment: int) -> str:
    for other, start, end in zip(demand.operations, demand.starts, demand.ends, strict=True):
        if start <= moment < end and other != index:
            return f"{_name(timeline, other)} has it on machine {_machine(timeline, other)}"
    return "it is assigned to two needs at once"
