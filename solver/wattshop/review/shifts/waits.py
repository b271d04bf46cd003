"""Why a machine stands idle: what keeps its next operation from starting, with all other work where it is."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from wattshop.evaluator.energy import Meter
from wattshop.evaluator.stock_waits import StockWaits
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import ties
from wattshop.model.shifts import IdleCause
from wattshop.review.shifts.gains import Draws, Gains
from wattshop.shop.calendar import FOREVER, OpenTime, Spans, length, merge
from wattshop.shop.clock import duration_words
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.types import Needs

When = Callable[[int], str]


class Wait(NamedTuple):
    start: int
    end: int
    cause: IdleCause
    note: str


class _Obstacle(NamedTuple):
    until: int  # it holds for each start of the work before this
    cause: IdleCause
    note: str
    subject: object = None  # waits in a row with the same cause and subject are told as one


def needs_of(timeline: Timeline, index: int) -> Needs:
    """A load takes the largest of its members' needs for each resource."""
    return tuple(
        dict(sorted(need for each in timeline.members(index) for need in timeline.needs[each])).items()
    )


class Waits:
    def __init__(self, timeline: Timeline, meter: Meter) -> None:
        self.timeline, self.shop, self._meter = timeline, timeline.shop, meter
        self.stock, self._in_use = StockWaits(timeline), capacities(timeline)
        self.followers = defaultdict[int, list[tuple[int, int]]](list)
        for index, following, most in ties(self.shop):
            self.followers[index].append((following, most))
        self.draws = defaultdict[int, list[tuple[int, int, float]]](list)
        for machine in timeline.machines:
            for index, span, kw in zip(machine.work_of, machine.work, machine.work_kw, strict=True):
                self.draws[index].append((*span, kw))
        self._shortages = cache(self._shortages_of)

    @cached_property
    def gains(self) -> Gains | None:
        """None if no hour is better than another."""
        return Gains(self.timeline, self._meter) if self.shop.has_cost or self.shop.carbon else None

    def before(self, index: int, start: int, end: int, when: When, *, saves_idling: bool) -> list[Wait]:
        """Shares out idle time before an operation. `saves_idling`: an earlier start would add some."""
        return _Next(self, index, when, saves_idling=saves_idling).waits(start, end)

    def short_until(self, key: int | None, amount: float, start: int, end: int) -> int | None:
        """The end of a period's last shortage, of a resource or, under None, of power."""
        starts, ends = self._shortages(key, amount)
        place = bisect_left(starts, end) - 1
        return ends[place] if start < end and place >= 0 and ends[place] > start else None

    def holder(self, tool: int, moment: int) -> int | None:
        """The operation that has a tool until then."""
        demand = self._in_use[tool].demand
        return demand.operations[demand.ends.index(moment)] if moment in demand.ends else None

    def _shortages_of(self, key: int | None, amount: float) -> tuple[list[int], list[int]]:
        usage, there = self._in_use[key].usage, self._in_use[key].there
        is_short = (there - usage.levels + CAPACITY_TOLERANCE < amount) & (amount > 0)
        edges = np.append(usage.moments, FOREVER)[
            np.flatnonzero(np.diff(is_short, prepend=False, append=False))
        ]
        return edges[::2].tolist(), edges[1::2].tolist()


class _Next:
    """An operation or load, tried at earlier starts. Its setup comes right before each of them."""

    def __init__(self, waits: Waits, index: int, when: When, *, saves_idling: bool) -> None:
        timeline = self._timeline = waits.timeline
        self._all, self._shop, self._index, self._when = waits, waits.shop, index, when
        self._machine, self._start = timeline.options[index].machine, timeline.start[index]
        self._spec, self._members = self._shop.machines[self._machine], timeline.members(index)
        self._needs, self._saves_idling = needs_of(timeline, index), saves_idling
        self._hours = timeline.hours(self._machine, self._needs)
        self._setup_hours = timeline.hours(self._machine, self._spec.setup_needs)
        changeover = timeline.machines[self._machine].changeovers.get(index)
        self._setup = length(changeover.spans) if changeover else 0
        self._duration = length(timeline.work(index))
        self._name = self._job(index) if len(self._members) == 1 else f"the load with {self._job(index)}"

    def waits(self, begin: int, end: int) -> list[Wait]:
        self._setup *= begin < self._timeline.taken_at(self._index)  # or it is set up already
        waits: list[Wait] = []
        start, last = self._after_setup(begin), None
        while begin < end:
            obstacle = self._obstacle(start) if start < self._start else None
            if obstacle is None and (obstacle := self._absent_setter(begin)):
                until = obstacle.until
            else:
                obstacle = obstacle or self._choice(start)
                start = obstacle.until
                until = self._begin(start) if start < self._start else end
            if (until := min(until, end)) > begin:
                if last == (obstacle.cause, obstacle.subject):
                    waits[-1] = waits[-1]._replace(end=until)
                else:
                    waits.append(Wait(begin, until, obstacle.cause, obstacle.note))
                begin, last = until, (obstacle.cause, obstacle.subject)
        return waits

    def _after_setup(self, begin: int) -> int:
        return (self._setup_hours.forward(begin, self._setup) or self._start) if self._setup else begin

    def _begin(self, start: int) -> int:
        return (self._setup_hours.backward(start, self._setup) or 0) if self._setup else start

    def _job(self, index: int) -> str:
        return f"job {self._shop.jobs[self._shop.operations[index].job].id}"

    def _obstacle(self, start: int) -> _Obstacle | None:
        """What rules out a start for longest. But work that has not arrived comes first."""
        if fixed := next(filter(None, (self._shop.operations[each].fixed for each in self._members)), None):
            verb = "is reported to start" if fixed.actual else "is pinned to start"
            return _Obstacle(
                self._start, "pinned", f"Next is {self._name}, which {verb} at {self._when(self._start)}"
            )
        arrivals = [max(self._arrivals(member, start), key=_until) for member in self._members]
        if (last := max(arrivals, key=_until)).until > start:
            if min(map(_until, arrivals)) <= start:
                note = f"Waits for the rest of its load: {last.note}"
                return _Obstacle(last.until, "load", note, last.subject)
            note = f"Waits for {last.note}" if len(arrivals) == 1 else f"Waits for its next load: {last.note}"
            return last._replace(note=note)
        if not self._duration:  # a plan made elsewhere may put it into closed time
            return None
        found = [*self._closing(start)] or [*self._shortages(start), *self._followers(start)]
        return max((each for each in found if each.until > start), key=_until, default=None)

    def _arrivals(self, index: int, start: int) -> Iterator[_Obstacle]:
        """Each note reads on from "Waits for"."""
        timeline, step, when, name = (
            self._timeline,
            self._shop.operations[index],
            self._when,
            self._job(index),
        )
        job = self._shop.jobs[step.job]
        yield _Obstacle(job.release, "release", f"{name}, which is released at {when(job.release)}", index)
        if step.release > start:
            yield _Obstacle(
                step.release, "material", f"the material of {name}, at {when(step.release)}", index
            )
        if index > job.operations.start and (arrival := timeline.arrival(index)) > start:
            earlier = self._shop.operations[index - 1].id
            source = self._shop.machines[timeline.options[index - 1].machine].id
            note = f"{name}, which is ready from step {earlier} on {source} at {when(arrival)}"
            yield _Obstacle(arrival, "earlier_step", note, index)
        for other in job.after if index == job.operations.start else ():
            if (done := timeline.completion(other)) > start:
                note = f"job {self._shop.jobs[other].id}, which {name} comes after, at {when(done)}"
                yield _Obstacle(done, "earlier_step", note, index)
        if (step.consumes or step.produces) and (wait := self._all.stock.of(index, start)):
            yield _Obstacle(wait.until, "material", f"{wait.awaited}, for {name}", (index, wait.item))

    def _absent_setter(self, begin: int) -> _Obstacle | None:
        """Its `until` is when the setup could begin."""
        if not self._setup or (absent := self._absent(self._spec.setup_needs, begin)) is None:
            return None
        note = f"Waits for {absent} to set it up for {self._name}: {absent} is not there"
        return _Obstacle(_next_opening(self._setup_hours, begin) or FOREVER, "people", note, (absent, "away"))

    def _absent(self, needs: Needs, moment: int) -> str | None:
        hours = self._timeline.resource_hours
        return next(
            (self._shop.resources[n].id for n, _ in needs if not hours[n].length(moment, moment + 1)), None
        )

    def _closing(self, start: int) -> Iterator[_Obstacle]:
        """The machine is cold, or it or the people are not there for long enough."""
        if self._spec.warm_up and self._begin(start) < (hot := self._spec.warm_up.ready):
            yield _Obstacle(self._after_setup(hot), "cold", f"It cannot be hot before {self._when(hot)}")
            return
        unbroken = (
            1 if self._shop.pauses(self._shop.operations[self._index], self._machine) else self._duration
        )
        spans = self._hours.within(start, start + unbroken)
        if spans == [(start, start + unbroken)]:
            return
        closes = spans[0][1] if spans and spans[0][0] == start else start
        until = _next_opening(self._hours, closes) or self._start
        takes = f"{self._name} takes {duration_words(self._duration)}"
        is_open = self._timeline.machines[self._machine].open.length(closes, closes + 1)
        if not is_open or (absent := self._absent(self._needs, closes)) is None:
            takes = (
                takes if closes > start else f"the setup for {self._name} takes {duration_words(self._setup)}"
            )
            yield _Obstacle(until, "closing", f"Too little time before it closes: {takes}")
            return
        is_tool = any(each.is_tool and each.id == absent for each in self._shop.resources)
        away = f"is not there from {self._when(closes)}, and {takes}" if closes > start else "is not there"
        note = f"Waits for {absent} for {self._name}: {absent} {away}"
        yield _Obstacle(until, "tool" if is_tool else "people", note, absent)

    def _draws(self, start: int) -> Draws:
        """What it would draw from that start on."""
        draws = []
        for begins, ends, kw in self._all.draws[self._index]:
            end = self._hours.forward(start, ends - begins) or start + ends - begins
            draws += [(*span, kw) for span in self._hours.within(start, end)]
            start = end
        return draws

    def _shortages(self, start: int) -> Iterator[_Obstacle]:
        """Only up to its own planned use, which would pass for a shortage."""
        waits, draws, taken_at = self._all, self._draws(start), self._timeline.taken_at(self._index)
        work: Spans = merge((a, min(b, self._start)) for a, b, _ in draws)
        for number, amount in self._needs:
            resource = self._shop.resources[number]
            if resource.is_tool:
                if until := waits.short_until(
                    number, amount, self._begin(start), min(draws[-1][1], taken_at)
                ):
                    yield self._tool(number, min(until, taken_at))
                continue
            is_setter = number in dict(self._spec.setup_needs)
            for begins, ends in work:
                if until := waits.short_until(
                    number, amount, begins, min(ends, taken_at) if is_setter else ends
                ):
                    note = f"Waits for {resource.id}: not enough free to run {self._name}"
                    yield _Obstacle(until, "people", note, resource.id)
        for number, amount in self._spec.setup_needs if self._setup else ():
            for begins, ends in self._setup_hours.within(self._begin(start), min(start, taken_at)):
                if until := waits.short_until(number, amount, begins, ends):
                    name = self._shop.resources[number].id
                    note = f"Waits for {name}: not enough free to set it up for {self._name}"
                    yield _Obstacle(self._after_setup(min(until, taken_at)), "people", note, name)
        for begins, ends, kw in draws if self._shop.processing_limit_kw else ():
            if until := waits.short_until(None, kw, begins, min(ends, self._start)):
                note = f"Waits for room under the power limit: {self._name} draws {kw:,g} kW"
                before = self._hours.length(start, begins)  # the working time until it draws that much
                until = (self._hours.backward(min(until, self._start), before) or 0) if before else until
                yield _Obstacle(until, "power_limit", note)

    def _tool(self, tool: int, until: int) -> _Obstacle:
        note, holder = f"Waits for tool {self._shop.resources[tool].id}", self._all.holder(tool, until)
        if holder is not None:
            machine = self._shop.machines[self._timeline.options[holder].machine].id
            note += f", which {self._job(holder)} has on {machine} until {self._when(until)}"
        return _Obstacle(self._after_setup(until), "tool", note, (tool, until))

    def _followers(self, start: int) -> Iterator[_Obstacle]:
        for member in self._members:
            for following, most in self._all.followers.get(member, ()):
                follows = self._timeline.start[following]
                if (until := self._hours.backward(follows - most, self._duration)) and until > start:
                    note = (
                        f"Holds {self._job(member)} back, since it may wait only {duration_words(most)} "
                        f"for its next step, at {self._when(follows)}"
                    )
                    yield _Obstacle(until, "max_wait", note)

    def _choice(self, start: int) -> _Obstacle:
        """For a start that breaks no rule. What it says holds until the next price or rate."""
        gains, planned, until = self._all.gains, self._when(self._start), self._start
        if gains and self._duration and start < self._start:
            place = bisect_right(gains.changes, start)
            until = gains.changes[place] if place < len(gains.changes) else until
            if gain := gains.of(self._machine, self._needs, self._all.draws[self._index], self._draws(start)):
                note = (
                    f"{self._name} {gain.earlier} from {self._when(start)}, and {gain.planned} from {planned}"
                )
                return _Obstacle(until, gain.cause, f"Waits for {gain.awaited}: {note}", gain.awaited)
        if self._saves_idling:
            note = f"Starts {self._name} at {planned}, so as not to idle between that and its later work"
            return _Obstacle(until, "less_idling", note)
        return _Obstacle(until, "planned", f"Next is {self._name}, at {planned}")


def _until(obstacle: _Obstacle) -> int:
    return obstacle.until


def _next_opening(hours: OpenTime, moment: int) -> int | None:
    after = hours.forward(moment, 1)
    return None if after is None else after - 1
