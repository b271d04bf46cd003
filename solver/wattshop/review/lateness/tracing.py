"""Follows each wait of a job to the operation that it waited for, and on, until something itself was short.

At every moment a waiting job waits for one thing. So the ends of all chains add up to its own waiting time.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple

from wattshop.evaluator.machine_time import Period
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.waits import Lead, Note, Reason, Waits
from wattshop.review.lateness.queues import Queues
from wattshop.shop.calendar import FOREVER, intersect, length

# For each job, the largest first. A wait that is not followed counts as an end.
_MOST_LEADS = 48
_LEAST_SHARE = 0.004  # of the job's waiting, for a wait to be followed
_STAKE_PASSED_ON = 0.5  # not all, since a job that came sooner might have got stock that others took
_NOISE = 0.001


class Hop(NamedTuple):
    """An operation that waited, and the one that it waited for."""

    step: int
    reason: Reason
    awaited: int


class Wait(NamedTuple):
    reason: Reason
    time: float
    step: int
    period: Period
    hops: tuple[Hop, ...] = ()  # that lead to it from the late job
    stake: float = 1  # how much its time counts in the choice of the root


_Found = list[tuple[Wait, Lead | None]]


class Tracer:
    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.shop = timeline, timeline.shop
        in_use = capacities(timeline)
        self.waits = Waits(timeline, in_use, looks_back=True)
        self._queues = Queues(self.waits, in_use)

    def ends(self, number: int, date: int) -> list[Wait]:
        """With what the job's route and release alone take it past `date`."""
        job = self.shop.jobs[number]
        own = self._behind(Lead(job.operations[-1], -FOREVER, FOREVER), None)
        waited = round(sum(wait.time for wait, _ in own))
        too_long = self.timeline.completion(number) - date - waited - job.release
        first, ends = job.operations.start, self._followed(own, waited * _LEAST_SHARE)
        ends.append(Wait(Reason("route", job=number), too_long, first, (0, 0)))
        released = min(job.release, job.release + too_long)
        ends.append(Wait(Reason("release", job=number), released, first, (0, job.release)))
        return list(self._with_queues_split([wait for wait in ends if wait.time > _NOISE]))

    def _followed(self, found: _Found, least: float) -> list[Wait]:
        ends: list[Wait] = []
        pending: list[tuple[float, Lead, int, Wait]] = []
        for turn in range(_MOST_LEADS):
            for place, (wait, lead) in enumerate(found):
                if lead and wait.time >= least and all(hop.step != lead.step for hop in wait.hops):
                    heappush(pending, (-wait.time, lead, turn << 32 | place, wait))
                else:
                    ends.append(wait)
            if not pending:
                return ends
            _, lead, _, wait = heappop(pending)
            found = self._behind(lead, wait)
            found.append((wait._replace(time=wait.time - sum(each.time for each, _ in found)), None))
        return ends + [wait for wait, _ in found] + [wait for *_, wait in pending]

    def _behind(self, lead: Lead, outer: Wait | None) -> _Found:
        """What the lead's job did during an `outer` wait. Without one, it is the late job itself."""
        found: _Found = []
        hops = (*outer.hops, Hop(outer.step, outer.reason, lead.step)) if outer else ()
        scale = outer.time / max(1, lead.until - lead.since) if outer else 1

        def note(
            asked: int, reason: Reason, time: int, step: int, period: Period, further: Lead | None
        ) -> None:
            way = hops
            if step != asked:  # a step that is tied to it had less room
                way += (Hop(asked, Reason("max_wait", self.timeline.options[asked].machine), step),)
            if reason.cause == "put_off":
                further = further or self._next_step(step, period)
            found.append(
                (Wait(reason, time * scale, step, period, way, outer.stake if outer else 1), further)
            )

        if outer and outer.reason.cause in ("max_wait", "put_off"):
            self.waits.before(*lead, partial(note, lead.step))
        else:
            for index, ready, period in self._steps_within(lead):
                self._at_step(index, ready, period, partial(note, index), is_own=outer is None)
        return _with_stakes(found)

    def _next_step(self, index: int, period: Period) -> Lead | None:
        """Putting work off costs no time if its next step could not have started any sooner."""
        if index + 1 not in self.shop.jobs[self.shop.operations[index].job].operations:
            return None
        ahead = self.timeline.arrival(index + 1) - self.timeline.start[index]
        return Lead(index + 1, period[0] + ahead, period[1] + ahead)

    def _steps_within(self, lead: Lead) -> Iterator[tuple[int, int, Period]]:
        """Backwards along the route: each step, when it was ready, and the part of the period that is its."""
        job, until = self.shop.jobs[self.shop.operations[lead.step].job], lead.until
        for index in reversed(range(job.operations.start, lead.step + 1)):
            ready = self.timeline.arrival(index) if index > job.operations.start else -FOREVER
            if max(ready, lead.since) < until:
                yield index, ready, (max(ready, lead.since), until)
            if (until := min(until, ready)) <= lead.since:
                return

    def _at_step(self, index: int, ready: int, period: Period, note: Note, *, is_own: bool) -> None:
        """The late job's own work and release are no waits, but those of another job are."""
        timeline, number, (since, until) = self.timeline, self.shop.operations[index].job, period
        job, start, end = self.shop.jobs[number], timeline.start[index], timeline.end[index]
        if index == job.operations.start:
            ready = self.waits.for_parts(number, since, until, note)
            if not is_own and (early := min(job.release, start, until) - since) > 0:
                note(Reason("release", job=number), early, index, (since, job.release), None)
        if max(ready, since) < min(start, until):
            self.waits.before(index, max(ready, since), min(start, until), note)
        if (since := max(since, start)) < min(end, until):
            self.waits.during(index, since, min(end, until), note)
        if not is_own:
            option = timeline.options[index]
            worked = min(option.duration, length(intersect(timeline.work(index), [period])))
            note(Reason("machine_busy", option.machine), worked, index, period, None)
            if (resting := until - max(since, end)) > 0:
                note(Reason("route", job=number), resting, index, period, None)

    def _with_queues_split(self, ends: list[Wait]) -> Iterator[Wait]:
        blamed: defaultdict[Reason, float] = defaultdict(float)  # so that no breakdown counts twice
        for wait in ends:
            left, (since, until) = wait.time, wait.period
            is_queue = (
                wait.reason.cause in ("machine_busy", "setup") and since < self.timeline.start[wait.step]
            )
            if is_queue and wait.reason.machine == self.timeline.options[wait.step].machine:
                if shortage := self._queues.shortage(wait.step, wait.period):
                    opened = self.timeline.machines[wait.reason.machine].open.length(since, until)
                    left *= max(0, 1 - shortage[1] / max(1, opened))
                    yield wait._replace(reason=shortage[0], time=wait.time - left)
                for reason, delay in self._queues.breakdowns(wait.step, wait.period):
                    if (time := min(left, delay - blamed[reason])) > 0:
                        yield wait._replace(reason=reason, time=time)
                        left, blamed[reason] = left - time, blamed[reason] + time
            if left > 0:
                yield wait._replace(time=left)


def _with_stakes(found: _Found) -> _Found:
    """Had a job been quicker before its material came, it would only have waited longer for that."""
    held = [place for place, (wait, _) in enumerate(found) if wait.reason.cause in ("material", "pinned")]
    if not held:
        return found
    last = max(held, key=lambda place: found[place][0].period[1])
    obstacle, supplier = found[last]
    earlier = [place for place, (wait, _) in enumerate(found) if wait.period[1] <= obstacle.period[0]]
    if supplier:  # but for a breakdown, the plan would have had that job come sooner too
        earlier = [place for place in earlier if not found[place][0].reason.outage]
    moved = _STAKE_PASSED_ON * sum(found[place][0].time for place in earlier)
    factors = dict.fromkeys(earlier, 1 - _STAKE_PASSED_ON) | {last: 1 + moved / max(obstacle.time, _NOISE)}
    return [
        (wait._replace(stake=wait.stake * factors.get(n, 1)), lead) for n, (wait, lead) in enumerate(found)
    ]
