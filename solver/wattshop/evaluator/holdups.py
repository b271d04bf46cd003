"""What a late job itself waited for. `review/lateness/` follows those waits on to their root."""

from collections import defaultdict
from functools import cache
from operator import itemgetter

from wattshop.evaluator.machine_time import Period
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities
from wattshop.evaluator.waits import Lead, Reason, Waits
from wattshop.model.result import Cause, Holdup, Span
from wattshop.shop.calendar import FOREVER
from wattshop.shop.types import Shop

MOST_CAUSES = 4

Ids = tuple[str | None, str | None, str | None, str | None]

_WORDS: dict[Cause, str] = {
    "release": "was released {time} too late to be on time",
    "route": "would be {time} late even if it had run from the very start without waiting",
    "now": "had already waited {time} when this plan was made",
    "predecessor": "waited {time} for job {job}",
    "machine_busy": "waited {time} while {owner} was busy",
    "machine_closed": "waited {time} for {owner} to be open long enough",
    "setup": "waited {time} for setups on {owner}",
    "resource": "waited {time} for {owner}",
    "power_limit": "waited {time} for room under the processing limit",
    "pinned": "waited {time} for its pinned start on {owner}",
    "actual": "lost {time} before or during its reported work on {owner}",
    "put_off": "was put off by {time} though {owner} was free",
    "material": "waited {time} for its material",
    "load": "waited {time} for the rest of its load on {owner}",
    "max_wait": "was held back {time} on {owner}, so that {follower} could follow in time",
}
_ROUTE, _RELEASE = Reason("route"), Reason("release")


def owner_words(shop: Shop, machine: int | None, resource: int | None) -> str:
    if resource is not None:
        return f"{'tool' if shop.resources[resource].is_tool else 'resource'} {shop.resources[resource].id}"
    return "" if machine is None else f"machine {shop.machines[machine].id}"


def wait_words(shop: Shop, reason: Reason, time: str) -> str:
    """Reads on from the name of the job."""
    if reason.awaited:
        return f"waited {time} for {reason.awaited}"
    job = None if reason.job is None else shop.jobs[reason.job].id
    if reason.cause == "release" and job:
        return f"waited {time} for the release of job {job}"
    owner, follower = (
        owner_words(shop, reason.machine, reason.resource),
        f"job {job}" if job else "its next step",
    )
    return _WORDS[reason.cause].format(time=time, owner=owner, job=job, follower=follower)


def ids_of(shop: Shop, reason: Reason) -> Ids:
    """Of the machine, the resource, the job and the item that it names."""
    return (
        None if reason.machine is None else shop.machines[reason.machine].id,
        None if reason.resource is None else shop.resources[reason.resource].id,
        None if reason.job is None else shop.jobs[reason.job].id,
        None if reason.item is None else shop.items[reason.item].id,
    )


class Holdups:
    def __init__(self, timeline: Timeline, capacities: Capacities) -> None:
        self.timeline, self.shop, self._waits = timeline, timeline.shop, Waits(timeline, capacities)
        self._duration_text = cache(self.shop.clock.duration_text)
        # Many jobs have the same reasons.
        self._whole, self._told = cache(Reason), cache(self._words_and_ids)

    def of(self, number: int, date: int) -> list[Holdup]:
        """The largest causes, largest first. Together they make up at least what it passes `date` by."""
        lost, outages = self._lost(number, date), dict[Reason, Period]()
        # Closed hours and breakdowns are one cause, which names the longest of the breakdowns.
        for part in sorted((each for each in lost if each.outage or each.is_off_shift), key=lost.__getitem__):
            reason = self._whole(part.cause, part.machine, part.resource)
            lost[reason] += lost.pop(part)
            if part.outage:
                outages[reason] = part.outage
        largest = sorted(lost.items(), key=itemgetter(1), reverse=True)[:MOST_CAUSES]
        return [self._holdup(reason, time, outages.get(reason)) for reason, time in largest if time > 0]

    def _lost(self, number: int, date: int) -> defaultdict[Reason, int]:
        timeline, waits, job = self.timeline, self._waits, self.shop.jobs[number]
        lost: defaultdict[Reason, int] = defaultdict(int)

        def note(reason: Reason, time: int, _step: int, _period: Period, _lead: Lead | None) -> None:
            lost[reason] += time

        ready, own_time = waits.for_parts(number, -FOREVER, FOREVER, note), 0
        for index in job.operations:
            start, end, option = timeline.start[index], timeline.end[index], timeline.options[index]
            if index > job.operations.start:
                ready = timeline.arrival(index)
                own_time += ready - timeline.end[index - 1]
            own_time += option.duration
            if timeline.is_actual[index]:
                lost[Reason("actual", option.machine)] += end - ready - option.duration
                continue
            if ready < start:
                waits.before(index, ready, start, note)
            if end - start > option.duration:
                waits.during(index, start, end, note)
        too_long = own_time + self.shop.operations[job.operations[-1]].wait_after - date
        lost[_ROUTE], lost[_RELEASE] = too_long, min(job.release, job.release + too_long)
        return lost

    def _words_and_ids(self, reason: Reason) -> tuple[str, str, Ids]:
        """The time lost stands between the two texts."""
        verb, _, rest = wait_words(self.shop, reason, "#").partition("#")
        return verb, rest, ids_of(self.shop, reason)

    def _holdup(self, reason: Reason, time: int, outage: Period | None) -> Holdup:
        shop, unit = self.shop, self.shop.clock.unit_ms
        verb, rest, ids = self._told(reason)
        holdup = Holdup(reason.cause, time / unit, verb + self._duration_text(time) + rest, *ids)
        if outage:
            holdup.message += f" (unavailable {shop.clock.period_text(*outage)})"
            holdup.unavailable = Span(outage[0] / unit, outage[1] / unit)
        return holdup
