"""What could be done about a limit, as events of any size."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

from wattshop.evaluator.holdups import owner_words
from wattshop.evaluator.machine_time import Period
from wattshop.evaluator.time_words import duration_words, moment_words, period_words
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.waits import Reason
from wattshop.model.fields import amount_text
from wattshop.model.problem import routes_of
from wattshop.replan.events.apply import Replan
from wattshop.review.lateness.limits import Limit
from wattshop.review.lateness.roots import Roots
from wattshop.review.lateness.tracing import Wait
from wattshop.review.lateness.wording import listed
from wattshop.shop.calendar import Calendar, Spans, gaps, intersect, length, merge
from wattshop.shop.clock import HOUR, MINUTE

_HOURS = (
    0.25,
    0.5,
    1,
    1.5,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
    10,
    12,
    14,
    16,
    20,
    24,
    28,
    32,
    40,
    48,
    60,
    72,
    96,
    120,
    168,
)
_MOST_PERIODS = 3  # that are listed one by one
_QUARTER = HOUR // 4
_MOST_EXTRA_HOURS = 48 * HOUR  # more than that is a new shift, and a question for a what-if


class Change(NamedTuple):
    words: str
    events: dict[str, list[dict[str, Any]]]


class Offer(NamedTuple):
    most: int  # milliseconds
    of_size: Callable[[int], Change]
    # For extra hours: without those that a plan made with that size leaves unused.
    as_used: Callable[[int, Timeline], Change | None] = lambda *_: None

    @property
    def sizes(self) -> list[int]:
        """Round amounts, the least first."""
        return [*(size for hours in _HOURS if (size := round(hours * HOUR)) < self.most), self.most]


def _first(spans: Spans, size: int) -> Spans:
    """So much of their time, taken in their order."""
    taken = []
    for start, end in spans:
        taken.append((start, min(end, start + size)))
        size = max(0, size - (end - start))
    return merge(taken)


def _used(spans: Spans, work: Spans) -> Spans:
    """Each from its first work to its last, in quarters of an hour."""
    used = []
    for start, end in spans:
        if within := intersect(work, [(start, end)]):
            first, last = within[0][0], within[-1][1]
            used.append((first - (first - start) % _QUARTER, min(end, last + (start - last) % _QUARTER)))
    return used


def _off_shift(calendar: Calendar, since: int, until: int) -> Spans:
    """The closed time that overtime can open, which is not that of a breakdown."""
    return gaps(merge([*calendar.open_spans(until), *calendar.closed]), since, until)


class Offers:
    """`present` is the problem at `now` with no other news. The waits are those of the plan in `roots`."""

    def __init__(self, roots: Roots, present: Replan) -> None:
        self._timeline, self._shop, self._present = roots.timeline, roots.shop, present
        self._followers, self._now, self._clock = (
            roots.tracer.waits.followers,
            present.shop.now,
            roots.shop.clock,
        )

    def against(self, limit: Limit, lateness: int) -> Iterator[Offer]:
        """The likeliest first."""
        subject, waits = limit.subject, [wait for wait in limit.waits if wait.period[1] > self._now]
        found: list[Offer | None] = []
        if outage := next((wait.reason for wait in limit.waits if self._is_ahead(wait.reason.outage)), None):
            found.append(self._repair(outage))
        if waits and subject.cause in ("machine_busy", "resource"):
            found.append(self._overtime(subject, waits, lateness))
        if taken := [
            wait for wait in waits if wait.reason.cause == "resource" and not wait.reason.is_off_shift
        ]:
            found.insert(0 if waits[0] is taken[0] else len(found), self._more_people(subject, taken))
        if waits and subject.cause == "release" and subject.job is not None:
            found.append(self._release(subject.job))
        if waits and subject.cause == "material":
            item = subject.item
            found.append(self._material(waits[0].step) if item is None else self._delivery(item, waits[0]))
        if waits and subject.cause == "pinned":
            found.append(self._unpin(waits[0].step))
        return (offer for offer in found if offer and offer.most > 0)

    def _is_ahead(self, window: Period | None) -> bool:
        return window is not None and window[1] > self._now

    def _owner(self, machine: int | None, resource: int | None) -> dict[str, str]:
        if resource is not None:
            return {"resource": self._shop.resources[resource].id}
        return {"machine": self._shop.machines[machine or 0].id}

    def _window(self, start: int, end: int) -> dict[str, float | str]:
        return {"start": self._clock.moment(start), "end": self._clock.moment(end)}

    def _periods(self, spans: Spans) -> str:
        if len(spans) > _MOST_PERIODS:
            return f"in {len(spans)} stretches {period_words(self._clock, spans[0][0], spans[-1][1])}"
        return listed([period_words(self._clock, *span) for span in spans])

    def _sooner(self, moment: int, size: int) -> str:
        return f"{duration_words(size)} sooner, at {moment_words(self._clock, moment - size)}"

    def _repair(self, reason: Reason) -> Offer:
        (start, end), owner = reason.outage or (0, 0), self._owner(reason.machine, reason.resource)
        name = owner_words(self._shop, reason.machine, reason.resource)
        # Windows that touch count as one, but a repair ends only those that are in force at its moment.
        given = self._present.problem.resources if reason.machine is None else self._present.problem.machines
        windows = given[reason.machine if reason.machine is not None else reason.resource or 0].unavailable
        starts = sorted({self._clock.ms(window.start) for window in windows})

        def of_size(size: int) -> Change:
            moments = [end - size, *(at for at in starts if end - size < at < end)]
            words = f"{name} back {self._sooner(end, size)}"
            if end - size == start:
                words = f"{name} kept available {period_words(self._clock, start, end)}"
            return Change(words, {"repairs": [owner | {"at": self._clock.moment(at)} for at in moments]})

        return Offer(end - max(start, self._now), of_size)

    def _overtime(self, subject: Reason, waits: list[Wait], lateness: int) -> Offer:
        shop, steps = self._shop, {wait.step for wait in waits}
        (since, until), own = self._period(waits), (subject.machine, subject.resource)
        # Hours shortly before the work should have ended help most surely, since its queue is there by then.
        aim = (
            min(self._timeline.end[wait.step] for wait in waits if 4 * wait.time >= waits[0].time) - lateness
        )
        closed = _off_shift(self._calendar(*own), since, until)
        closed.sort(key=lambda span: (span[0] >= aim, abs(span[0] - aim)))
        staff = {own: 0.0} | self._needed_for(steps, subject.machine, since, until)

        def of_hours(spans: Spans) -> Change:
            rows, others = list[dict[str, Any]](), []
            for (machine, resource), amount in staff.items():
                extra = intersect(spans, _off_shift(self._calendar(machine, resource), since, until))
                people = {"capacity": ceil(amount)} if resource is not None and amount else {}
                rows += [self._owner(machine, resource) | self._window(*span) | people for span in extra]
                if extra and (machine, resource) != own:
                    others.append(owner_words(shop, machine, resource))
            time, periods = duration_words(length(spans)), self._periods(spans)
            words = f"{time} of overtime for {owner_words(shop, *own)} {periods}"
            return Change(words + (f", with {listed(others)}" if others else ""), {"overtime": rows})

        return self._extra_hours(subject, closed, of_hours)

    def _period(self, waits: list[Wait]) -> Period:
        """From the first wait to the end of the last step that waited. By the clock, in whole hours."""
        since, until = (
            min(wait.period[0] for wait in waits),
            max(self._timeline.end[wait.step] for wait in waits),
        )
        if self._clock.zero is not None:
            past_the_hour = self._clock.local(0).minute * MINUTE
            since, until = since - (since + past_the_hour) % HOUR, until + -(until + past_the_hour) % HOUR
        return max(self._now, since), until

    def _extra_hours(self, subject: Reason, hours: Spans, of_hours: Callable[[Spans], Change]) -> Offer:
        """`hours` are in the order in which they are taken."""

        def as_used(size: int, timeline: Timeline) -> Change | None:
            if subject.machine is None:
                demand = capacities(timeline)[subject.resource].demand
                work = merge(zip(demand.starts, demand.ends, strict=True))
            else:
                work = merge(
                    timeline.machines[subject.machine].work + timeline.machines[subject.machine].setups
                )
            used = _used(_first(hours, size), work)
            return of_hours(used) if 0 < length(used) < size else None

        return Offer(
            min(length(hours), _MOST_EXTRA_HOURS), lambda size: of_hours(_first(hours, size)), as_used
        )

    def _calendar(self, machine: int | None, resource: int | None) -> Calendar:
        shop = self._shop
        return shop.machines[machine or 0].calendar if resource is None else shop.resources[resource].calendar

    def _needed_for(
        self, steps: set[int], machine: int | None, since: int, until: int
    ) -> dict[tuple[int | None, int | None], float]:
        """The machines and people that these steps need, with those tied to them and the machine's queue."""
        timeline, work = self._timeline, sorted(steps)
        for step in work:
            tied = [following for following, _ in self._followers.get(step, ())]
            tied += [step - 1] if any(each == step for each, _ in self._followers.get(step - 1, ())) else []
            work += [each for each in tied if each not in work]
        queue = () if machine is None else timeline.machines[machine].queue
        work += [step for step in queue if timeline.end[step] > since and timeline.start[step] < until]
        needed: dict[tuple[int | None, int | None], float] = {}
        for step in work:
            number = timeline.options[step].machine
            needed[number, None] = 0
            for resource, amount in (*timeline.needs[step], *self._shop.machines[number].setup_needs):
                needed[None, resource] = max(amount, needed.get((None, resource), 0))
        return needed

    def _more_people(self, subject: Reason, waits: list[Wait]) -> Offer | None:
        resource = self._shop.resources[subject.resource or 0]
        if resource.is_tool:
            return None
        since, until = self._period(waits)
        hours = intersect(resource.calendar.open_spans(until), [(since, until)])
        levels = [*replace(resource.headcount, absences=()).steps(until), (until, 0)]
        more = max(1, ceil(dict(self._timeline.needs[waits[0].step]).get(subject.resource or 0, 1)))

        def of_hours(spans: Spans) -> Change:
            rows: list[dict[str, Any]] = [
                {"resource": resource.id, **self._window(*span), "capacity": level + more}
                for (start, level), (end, _) in pairwise(levels)
                for span in intersect(spans, [(start, end)])
            ]
            words = f"{'one' if more == 1 else more} more of resource {resource.id} {self._periods(spans)}"
            return Change(words, {"overtime": rows})

        return self._extra_hours(subject, hours, of_hours)

    def _release(self, number: int) -> Offer:
        job = self._shop.jobs[number]

        def of_size(size: int) -> Change:
            change = {"job": job.id, "release": self._clock.moment(job.release - size)}
            return Change(
                f"job {job.id} released {self._sooner(job.release, size)}", {"job_changes": [change]}
            )

        return Offer(job.release - self._now, of_size)

    def _material(self, index: int) -> Offer:
        step, problem = self._shop.operations[index], self._present.problem
        name = self._shop.jobs[step.job].id
        routes = dict(zip((job.id for job in problem.jobs), routes_of(problem), strict=True))
        to_come = [each for each in routes.get(name, ()) if each.actual is None]

        def of_size(size: int) -> Change:
            release = {"release": self._clock.moment(step.release - size)}
            steps = [
                each.model_dump(mode="json", exclude_defaults=True) | (release if each.id == step.id else {})
                for each in to_come
            ]
            words = (
                f"the material for operation {step.id} of job {name} there {self._sooner(step.release, size)}"
            )
            return Change(words, {"job_changes": [{"job": name, "operations": steps}]})

        return Offer(step.release - self._now if to_come else 0, of_size)

    def _delivery(self, number: int, wait: Wait) -> Offer | None:
        """The receipt that ended the wait comes sooner, or else what the plan buys for it does."""
        item, start = self._present.shop.items[number], self._timeline.start[wait.step]
        receipts = list(item.receipts)
        awaited = next((each for each in receipts if wait.period[1] <= each[0] <= start), None)
        if awaited:
            receipts.remove(awaited)
        elif bought := sum(each[1] for each in self._timeline.stock[number].purchases if each[0] == start):
            awaited = wait.period[1], bought
        else:
            return None
        at, quantity = awaited

        def of_size(size: int) -> Change:
            rows = sorted([*receipts, (at - size, quantity)])
            report = {
                "item": item.id,
                "receipts": [{"at": self._clock.moment(when), "quantity": amount} for when, amount in rows],
            }
            words = f"{amount_text(quantity)} of item {item.id} delivered {self._sooner(at, size)}"
            return Change(words, {"stock": [report]})

        return Offer(at - max(self._now, wait.period[0]), of_size)

    def _unpin(self, index: int) -> Offer:
        step = self._shop.operations[index]
        job = self._shop.jobs[step.job].id
        words = f"operation {step.id} of job {job} unpinned"
        return Offer(1, lambda _: Change(words, {"unpins": [{"job": job, "operation": step.id}]}))
