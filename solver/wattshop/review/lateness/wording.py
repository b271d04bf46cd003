"""A root, its chain and its breakdowns in words."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from operator import itemgetter
from typing import TypeVar

from wattshop.evaluator.holdups import ids_of, owner_words, wait_words
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.waits import Reason
from wattshop.model.lateness import ChainLink, Outage, Root
from wattshop.model.result import Cause
from wattshop.review.lateness.limits import Limit, weight
from wattshop.review.lateness.tracing import Hop, Wait
from wattshop.shop.clock import MINUTE, duration_words
from wattshop.shop.types import Shop

Key = TypeVar("Key", bound=Hashable)

_MOST_BREAKDOWNS = _MOST_JOBS_AHEAD = 3
_NAMES: dict[Cause, str] = {
    "route": "the route of job {job}",
    "predecessor": "job {job}",
    "release": "the release of job {job}",
    "material": "late material",
    "power_limit": "the processing limit",
    "pinned": "pinned work on {owner}",
    "actual": "reported work on {owner}",
    "put_off": "the plan's own timing",
    "now": "time lost before this plan",
}
_PARTS: dict[Cause, str] = {
    "machine_busy": "busy",
    "setup": "in setups",
    "load": "waiting on loads",
    "max_wait": "holding work for its next step",
    "resource": "in use",
    "machine_closed": "warming up",
}


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _sums(
    waits: Iterable[Wait], key: Callable[[Wait], Key], value: Callable[[Wait], float]
) -> dict[Key, float]:
    """The largest first."""
    sums: defaultdict[Key, float] = defaultdict(float)
    for wait in waits:
        sums[key(wait)] += value(wait)
    return dict(sorted(sums.items(), key=itemgetter(1), reverse=True))


def _time(wait: Wait) -> float:
    return wait.time


def name_of(shop: Shop, subject: Reason) -> str:
    if subject.item is not None:
        return f"item {shop.items[subject.item].id}"
    owner, job = owner_words(shop, subject.machine, subject.resource), ids_of(shop, subject)[2]
    return _NAMES.get(subject.cause, "{owner}").format(owner=owner, job=job)


class Wording:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._shop, self._unit = timeline, timeline.shop, timeline.shop.clock.unit_ms

    def root(self, number: int, limit: Limit) -> Root:
        shop, subject, name = self._shop, limit.subject, name_of(self._shop, limit.subject)
        time, first = self._words(limit.time), limit.waits[0]
        message = f"{name[0].upper()}{name[1:]} accounts for {time} of waiting"
        if subject.cause == "route" and subject.job == number:
            message = (
                f"Its route is {time} too long for its date, even from the very start and without waiting"
            )
        elif subject.cause == "release":
            released = shop.clock.moment_text(shop.jobs[shop.operations[first.step].job].release)
            message = f"The release of job {self._job(first.step)}, at {released}, costs {time}"
        elif subject.cause == "put_off":
            message = (
                f"The plan puts work off by {time} though its machine is free, for energy or another job"
            )
        elif subject.cause in _PARTS:
            parts = _sums(limit.waits, self._part, _time)
            shown = [
                f"{self._words(each)} {part}" for part, each in parts.items() if each >= limit.time / 100
            ]
            message += f": {listed(shown)}" if len(shown) > 1 else f", all of it {next(iter(parts))}"
        machine, resource, job, item = ids_of(shop, subject)
        return Root(
            name=name,
            cause=next(iter(_sums(limit.waits, lambda wait: wait.reason.cause, weight))),
            duration=self._duration(limit.time),
            message=f"{message}.",
            machine=machine,
            resource=resource,
            job=job,
            item=item,
        )

    def chain(self, number: int, limit: Limit, ends: Sequence[Wait]) -> list[ChainLink]:
        """The one that leads the most time to the limit."""
        subject = limit.subject
        if subject.cause in ("route", "release") and subject.job == number:
            return []
        hops, step = next(iter(_sums(limit.waits, lambda wait: (wait.hops, wait.step), weight)))
        links = []
        for depth, hop in enumerate(hops, 1):
            time = sum(wait.time for wait in ends if wait.hops[:depth] == hops[:depth])
            links.append(self._link(hop.step, time, self._hop(hop, self._words(time))))
        last = [wait for wait in limit.waits if (wait.hops, wait.step) == (hops, step)]
        time = sum(map(_time, last))
        return [*links, self._link(step, time, self._end(subject, last, self._words(time)))]

    def breakdowns(self, ends: Sequence[Wait]) -> list[Outage]:
        sums = _sums((wait for wait in ends if wait.reason.outage), lambda wait: wait.reason, _time)
        outages = []
        for reason, time in list(sums.items())[:_MOST_BREAKDOWNS]:
            start, end = reason.outage or (0, 0)
            owner, (machine, resource, _, _) = self._owner(reason), ids_of(self._shop, reason)
            outages.append(
                Outage(
                    start=start / self._unit,
                    end=end / self._unit,
                    duration=self._duration(time),
                    message=f"{owner[0].upper()}{owner[1:]} is unavailable "
                    f"{self._shop.clock.period_text(start, end)}, which costs {self._words(time)}.",
                    machine=machine,
                    resource=resource,
                )
            )
        return outages

    def _part(self, wait: Wait) -> str:
        if wait.reason.outage:
            return f"unavailable {self._shop.clock.period_text(*wait.reason.outage)}"
        return "off shift" if wait.reason.is_off_shift else _PARTS[wait.reason.cause]

    def _hop(self, hop: Hop, time: str) -> str:
        operations, owner = self._shop.operations, self._owner(hop.reason)
        other = f"operation {operations[hop.awaited].id}"
        if operations[hop.awaited].job != operations[hop.step].job:
            other = f"job {self._job(hop.awaited)}"
        if hop.reason.cause == "max_wait":
            return f"was held back {time} on {owner}, so that {other} could follow in time"
        if hop.reason.cause == "put_off":
            return f"was put off by {time} on {owner}, ahead of {other}"
        if hop.reason.cause == "load":
            return f"waited {time} for {other}, which shares its load on {owner}"
        if hop.reason.cause == "machine_busy":
            return f"waited {time} while {owner} stood ready for {other}, which is ahead of it"
        return wait_words(self._shop, hop.reason, time)

    def _end(self, subject: Reason, waits: Sequence[Wait], time: str) -> str:
        timeline, first = self._timeline, waits[0]
        machine = timeline.options[first.step].machine
        if subject.cause == "route":
            return f"was followed by {time} of waiting or transport that its route prescribes"
        if subject.cause != "machine_busy":
            return wait_words(self._shop, first.reason, time)
        own = owner_words(self._shop, machine, None)
        since, until = min(wait.period[0] for wait in waits), max(wait.period[1] for wait in waits)
        if subject.machine != machine:
            is_tied = all(
                option.machine != subject.machine for option in self._shop.operations[first.step].options
            )
            other = self._owner(subject)
            return f"waited {time} for " + (other if is_tied else f"{own}, as {other} was unavailable")
        if since >= timeline.start[first.step]:
            return f"took {time} on {own}"
        words = f"waited {time} for" if until <= timeline.start[first.step] else f"spent {time} at"
        return f"{words} {own}{self._ahead(first.step, since, until)}"

    def _ahead(self, index: int, since: int, until: int) -> str:
        timeline = self._timeline
        queue = timeline.machines[timeline.options[index].machine].queue
        first = bisect_right(queue, since, key=timeline.end.__getitem__)
        last = bisect_left(queue, min(until, timeline.start[index]), key=timeline.start.__getitem__)
        jobs = dict.fromkeys(
            self._job(member) for each in queue[first:last] for member in timeline.members(each)
        )
        jobs.pop(self._job(index), None)
        names, more = list(jobs)[:_MOST_JOBS_AHEAD], len(jobs) - _MOST_JOBS_AHEAD
        names += [f"{more:,} more"] if more > 0 else []
        return f", behind job{'s' * (len(jobs) > 1)} {listed(names)}" if jobs else ""

    def _link(self, index: int, time: float, words: str) -> ChainLink:
        job, step = self._job(index), self._shop.operations[index].id
        message = f"Operation {step} of job {job} {words}."
        return ChainLink(job=job, operation=step, duration=self._duration(time), message=message)

    def _job(self, index: int) -> str:
        return self._shop.jobs[self._shop.operations[index].job].id

    def _owner(self, reason: Reason) -> str:
        return owner_words(self._shop, reason.machine, reason.resource)

    def _duration(self, time: float) -> float:
        return round(time) / self._unit

    def _words(self, time: float) -> str:
        """Parts of a wait are estimates, which should not look exact to the second."""
        return duration_words(round(time / MINUTE) * MINUTE if time > 10 * MINUTE else round(time))
