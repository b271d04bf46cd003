"""Puts each stretch in which an operation waited or paused down to one reason."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from wattshop.evaluator.machine_time import MachineTime, Outages, Period
from wattshop.evaluator.stock_waits import StockWaits
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities
from wattshop.evaluator.violations import ties
from wattshop.model.result import Cause
from wattshop.shop.calendar import gaps, intersect, length
from wattshop.shop.clock import MINUTE
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.types import Needs

# A wait over more of its machine's idle stretches than this is judged by a sample of them, or
# explaining a long queue would take quadratic time.
_MOST_STRETCHES = 16


class Reason(NamedTuple):
    cause: Cause
    machine: int | None = None
    resource: int | None = None
    job: int | None = None
    item: int | None = None
    awaited: str | None = None  # reads on from "waited 2 h for", in place of the cause's usual words
    outage: Period | None = None  # the `unavailable` window of the machine or resource
    is_off_shift: bool = False


class Lead(NamedTuple):
    """Another operation, and the period in which to look for what kept that one."""

    step: int
    since: int
    until: int


# Takes a reason, the time lost to it, the operation that lost it, the period that it lies in, and any lead.
Note = Callable[[Reason, int, int, Period, Lead | None], None]


class Waits:
    """With `looks_back`, waits before `now` get their reasons too, as far as the reported work shows them."""

    def __init__(self, timeline: Timeline, capacities: Capacities, *, looks_back: bool = False) -> None:
        shop, end = timeline.shop, timeline.makespan
        self.timeline, self.shop, self._looks_back = timeline, shop, looks_back
        self.machines = [
            MachineTime(machine, spec.calendar, end)
            for machine, spec in zip(timeline.machines, shop.machines, strict=True)
        ]
        self._resource_outages = [Outages(resource.calendar, end) for resource in shop.resources]
        self._spare = {
            key: (capacity.usage.moments.tolist(), (capacity.there - capacity.usage.levels).tolist())
            for key, capacity in capacities.items()
        }
        self._hot_and_now = max([shop.now, *(each.warm_up.ready for each in shop.machines if each.warm_up)])
        # Made once, since most waits have one of these.
        numbers = range(len(shop.machines))
        self._busy = [Reason("machine_busy", number) for number in numbers]
        self._closed = [Reason("machine_closed", number, is_off_shift=True) for number in numbers]
        self._setup = [Reason("setup", number) for number in numbers]
        self._put_off = [Reason("put_off", number) for number in numbers]
        # The operations in one queue ask about the same stretches.
        self._shortages: dict[tuple[Needs, float, int, int], Reason | None] = {}
        self._stock_waits = StockWaits(timeline)
        self.followers: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._tied_to: defaultdict[int, list[int]] = defaultdict(list)
        for index, following, most in ties(shop):
            self.followers[index].append((following, most))
            self._tied_to[following].append(index)

    def for_parts(self, number: int, since: int, until: int, note: Note) -> int:
        """Notes the wait for the jobs that a job comes after, and returns when its first step was ready."""
        timeline, job = self.timeline, self.shop.jobs[number]
        if not job.after:
            return job.release
        first, awaited = job.operations.start, max(job.after, key=timeline.completion)
        ready = max(job.release, min(timeline.completion(awaited), timeline.start[first]))
        if (since := max(since, job.release)) < (until := min(until, ready)):
            lead = Lead(self.shop.jobs[awaited].operations[-1], since, until)
            note(Reason("predecessor", job=awaited), until - since, first, (since, until), lead)
        return ready

    def before(self, index: int, since: int, until: int, note: Note, *, is_tightest: bool = False) -> None:
        """Why an operation did not start in a period, if the steps before it allowed that."""
        step = self.shop.operations[index]
        is_plain = since >= self._hot_and_now and not (step.fixed or step.consumes or step.produces)
        is_plain = is_plain and since >= step.release and since >= self.shop.jobs[step.job].release
        for end, reason, lead in () if is_plain else self._obstacles(index, since, until):
            if (end := min(end, until)) > since:
                if lead:
                    self._for_other_job(index, reason, lead, (since, end), note)
                else:
                    note(reason, end - since, index, (since, end), None)
                since = end
            if since >= until:
                return
        if index in self.followers and not is_tightest and (tie := self._tighter_tie(index, since, until)):
            self.before(*tie, note, is_tightest=True)
            since += tie.until - tie.since
        if since >= until:
            return
        if self.timeline.options[index].duration:
            self._at_machine(index, since, until, note)
        else:
            reason, lead = self._why_put_off(index, since, until)
            note(reason, until - since, index, (since, until), lead)

    def during(self, index: int, since: int, until: int, note: Note) -> None:
        """Why it took longer than its working time, within a period between its start and its end."""
        timeline, option = self.timeline, self.timeline.options[index]
        period, machine = (since, until), option.machine
        paused = 0
        if index in timeline.pieces and (since := max(since, 0)) < until:
            paused = until - since - length(intersect(timeline.pieces[index], [(since, until)]))
        if paused:
            closed = until - since - timeline.machines[machine].open.length(since, until)
            self._note_closed(index, min(paused, closed), since, until, note)
            if paused > closed:
                hours, needed = timeline.resource_hours, (resource for resource, _ in timeline.needs[index])
                rarest = min(needed, key=lambda resource: hours[resource].length(since, until))
                note(self._away(rarest, since, until), paused - closed, index, period, None)
        if index in timeline.loads or timeline.is_actual[index]:
            worked = length(timeline.work(index)) + max(0, -timeline.start[index])
            if (longer := min(worked - option.duration, until - period[0] - paused)) > 0:
                note(
                    Reason("actual" if timeline.is_actual[index] else "load", machine),
                    longer,
                    index,
                    period,
                    None,
                )

    def _obstacles(self, index: int, since: int, until: int) -> Iterator[tuple[int, Reason, Lead | None]]:
        """What ruled out any start, and until when. Each gets the time that those before it leave."""
        shop, step, option = self.shop, self.shop.operations[index], self.timeline.options[index]
        if (release := shop.jobs[step.job].release) > since:
            yield release, Reason("release", job=step.job), None
        if step.release > since:
            yield step.release, Reason("material"), None
        if shop.now > since and not self._looks_back:
            yield shop.now, Reason("now"), None
        if step.is_pinned:
            yield until, Reason("pinned", option.machine), None
        if step.is_actual:
            return
        since, spec = max(since, release, step.release, shop.now), shop.machines[option.machine]
        hot = spec.warm_up.ready if spec.warm_up and option.duration else 0
        # Of the stock and a cold machine, the one that lasted longer counts.
        if (step.consumes or step.produces) and (wait := self._stock_waits.of(index, max(since, hot))):
            job = None if wait.other is None else shop.operations[wait.other].job
            lead = None
            if wait.other is not None and since < until:
                lead = Lead(wait.other, since + wait.lead, min(until, wait.until) + wait.lead)
            yield wait.until, Reason("material", job=job, item=wait.item, awaited=wait.awaited), lead
        elif hot > since:
            yield hot, Reason("machine_closed", option.machine, awaited=f"machine {spec.id} to warm up"), None

    def _for_other_job(self, index: int, reason: Reason, lead: Lead, period: Period, note: Note) -> None:
        """While its own machine is unavailable, the plan has no cause to supply it. So that comes first."""
        option, shift = self.timeline.options[index], lead.until - period[1]
        windows = self.shop.machines[option.machine].calendar.closed if option.duration else ()
        for since, until in intersect(windows, [period]):
            self._note_closed(index, until - since, since, until, note)
        for since, until in gaps(windows, *period):
            note(reason, until - since, index, (since, until), Lead(lead.step, since + shift, until + shift))

    def _tighter_tie(self, index: int, since: int, until: int) -> Lead | None:
        """Steps that maximum waits tie together wait as one, and the machine with least room is to blame."""
        timeline, start = self.timeline, self.timeline.start[index]
        least, found = self._free_time(index, since, until), None
        # With each step: until when it could not have started, had that step been left where it is.
        tied, seen = [(index, start)], {index}
        for earlier, bound in tied:
            for step, most in self.followers.get(earlier, ()):
                held_until = bound - most + timeline.start[step] - timeline.end[earlier]
                if step in seen or held_until <= since:
                    continue
                seen.add(step)
                tied.append((step, held_until))
                ahead = timeline.start[step] - start
                if (free := self._free_time(step, since + ahead, until + ahead)) < least:
                    least, found = free, Lead(step, since + ahead, min(until, held_until) + ahead)
        return found

    def _free_time(self, index: int, since: int, until: int) -> int:
        option = self.timeline.options[index]
        return self.machines[option.machine].idle.length(since, until) if option.duration else until - since

    def _at_machine(self, index: int, since: int, until: int, note: Note) -> None:
        number, period, busy = self.timeline.options[index].machine, (since, until), until - since
        machine = self.machines[number]
        if machine.closes:
            busy = self.timeline.machines[number].open.length(since, until)
            self._note_closed(index, until - since - busy, since, until, note)
        if machine.setups and (setups := machine.setups.length(since, until)):
            note(self._setup[number], setups, index, period, None)
            busy -= setups
        first, last, idle = machine.idle.overlap(since, until)
        if idle:
            starts, ends = machine.idle.starts, machine.idle.ends
            positions = range(first, last, 1 + (last - first - 1) // _MOST_STRETCHES)
            self._unused(index, [(max(since, starts[n]), ends[n]) for n in positions], until, idle, note)
        if busy != idle:
            note(self._busy[number], busy - idle, index, period, None)

    def _note_closed(self, index: int, closed: int, since: int, until: int, note: Note) -> None:
        number = self.timeline.options[index].machine
        outages = self.machines[number].outages
        for window, time in outages.within(since, until) if closed and outages.by_start else ():
            note(Reason("machine_closed", number, outage=window), time, index, (since, until), None)
            closed -= time
        if closed > 0:
            note(self._closed[number], closed, index, (since, until), None)

    def _unused(self, index: int, stretches: list[Period], until: int, idle: int, note: Note) -> None:
        """Shares out the `idle` time in which the operation's machine was open and free, yet it waited."""
        timeline, option, operation = self.timeline, self.timeline.options[index], self.shop.operations[index]
        number, machine = option.machine, self.machines[option.machine]
        changeover = timeline.machines[number].changeovers.get(timeline.members(index)[0])
        taken_at, kw, pauses = timeline.taken_at(index), option.most_kw, self.shop.pauses(operation, number)
        needed = option.duration + (changeover.duration if changeover else 0)
        needs = timeline.needs[index] + (self.shop.machines[number].setup_needs if changeover else ())
        sampled = length(stretches) - max(0, stretches[-1][1] - until)
        grain, seen, shared = min(MINUTE, self.shop.clock.unit_ms), 0, 0
        for start, free_until in stretches:
            end = free_until if free_until < until else until
            key, reason, lead = (needs, kw, start, end), None, None
            if self._spare:
                if key not in self._shortages:
                    self._shortages[key] = self._shortage(*key)
                reason = self._shortages[key]
            if reason is None:
                closes = free_until in machine.closings
                if free_until >= taken_at or free_until - start >= needed or (closes and pauses):
                    reason, lead = self._why_put_off(index, start, end)
                elif not closes:
                    reason = self._busy[number]
                    lead = self._next_in_queue(number, start, end) if self._looks_back else None
                elif window := machine.outages.by_start.get(free_until):
                    reason = Reason("machine_closed", number, outage=window)
                else:
                    reason = self._closed[number]
            total = seen = seen + end - start
            if sampled != idle:  # an estimate, which should not look exact to the millisecond
                total = idle if seen == sampled else seen * idle // sampled // grain * grain
            note(reason, total - shared, index, (start, end), lead)
            shared = total

    def _next_in_queue(self, machine: int, since: int, until: int) -> Lead | None:
        queue = self.timeline.machines[machine].queue
        position = bisect_left(queue, until, key=self.timeline.start.__getitem__)
        return Lead(queue[position], since, until) if position < len(queue) else None

    def _why_put_off(self, index: int, since: int, until: int) -> tuple[Reason, Lead | None]:
        """For an operation that could have started in the period, had it been on its own."""
        timeline, operations, machine = (
            self.timeline,
            self.shop.operations,
            self.timeline.options[index].machine,
        )
        members = timeline.members(index)
        for member in members if len(members) > 1 else ():
            if member != index and (self._arrival(member) > since or self._stock_waits.of(member, since)):
                return Reason("load", machine), Lead(member, since, until)
        # A step that is tied to it and had yet to end may have had no room to run sooner.
        for earlier in (each for member in members for each in self._tied_to.get(member, ())):
            back = timeline.start[index] - timeline.start[earlier]
            if timeline.end[earlier] <= since:
                continue
            if operations[earlier].job != operations[index].job and self._arrival(earlier) > since - back:
                lead = Lead(earlier, since - back, until - back)
                return Reason("predecessor", job=operations[earlier].job), lead
            if 2 * self._free_time(earlier, since - back, until - back) < until - since:
                other = timeline.options[earlier].machine
                is_open = 2 * timeline.machines[other].open.length(since - back, until - back) > until - since
                return (self._busy if is_open else self._closed)[other], None
        for member in members if self.followers else ():
            for following, most in self.followers.get(member, ()):
                shift = timeline.start[following] - timeline.start[index]
                if timeline.start[following] - timeline.end[member] + timeline.start[index] - since > most:
                    job = operations[following].job
                    reason = Reason("max_wait", machine, job=None if job == operations[member].job else job)
                    return reason, Lead(following, since + shift, until + shift)
        if since < self.shop.now:
            return (Reason("actual", machine) if timeline.is_actual[index] else Reason("now")), None
        return self._put_off[machine], None

    def _arrival(self, index: int) -> int:
        """Steps that are tied to it wait for it, and so count as if they had started on arrival."""
        timeline, operations, first = self.timeline, self.shop.operations, index
        job = self.shop.jobs[operations[index].job]
        while first > job.operations.start and first in self._tied_to and not timeline.is_actual[first - 1]:
            first -= 1
        arrival = timeline.delivery(first) if first > job.operations.start else job.release
        arrival = max(arrival, operations[first].release, *map(timeline.completion, job.after))
        for step in range(first + 1, index + 1):
            waited = max(0, timeline.start[step - 1] - arrival)
            arrival = max(timeline.delivery(step) - waited, operations[step].release)
        return arrival

    def _shortage(self, needs: Needs, kw: float, start: int, end: int) -> Reason | None:
        for resource, amount in needs:
            if self.timeline.resource_hours[resource].length(start, end) < end - start:
                return self._away(resource, start, end)
            if self._is_full(resource, amount, start, end):
                absences = self.shop.resources[resource].headcount.absences
                window = next((each[:2] for each in absences if each[0] < end and each[1] > start), None)
                return Reason("resource", resource=resource, outage=window)
        if None in self._spare and self._is_full(None, kw, start, end):
            return Reason("power_limit")
        return None

    def _away(self, resource: int, start: int, end: int) -> Reason:
        found = self._resource_outages[resource].within(start, end)
        window, _ = max(found, key=lambda each: each[1], default=(None, 0))
        return Reason("resource", resource=resource, outage=window, is_off_shift=window is None)

    def _is_full(self, key: int | None, amount: float, start: int, end: int) -> bool:
        moments, levels = self._spare[key]
        during = levels[max(0, bisect_right(moments, start) - 1) : bisect_left(moments, end)]
        return bool(amount and amount > min(during, default=amount) + CAPACITY_TOLERANCE)
