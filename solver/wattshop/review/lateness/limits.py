"""Groups the ends of a job's chains by what was short, and ranks those limits."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from wattshop.evaluator.waits import Reason
from wattshop.review.lateness.tracing import Wait

# A night or a weekend passes at whichever machine a delayed job has reached, so it says little.
_OFF_SHIFT_WEIGHT = 0.25
# While a machine works it may hold the very person or power that it lacks when it stands.
_SHARED_WEIGHT = 2
_OF_THE_MACHINE = ("machine_busy", "machine_closed", "setup", "load", "max_wait")


class Limit(NamedTuple):
    subject: Reason  # with only the fields that tell it from other limits
    waits: list[Wait]  # the weightiest first

    @property
    def time(self) -> float:
        return sum(wait.time for wait in self.waits)


def weight(wait: Wait) -> float:
    if wait.reason.is_off_shift:
        return wait.time * wait.stake * _OFF_SHIFT_WEIGHT
    return (
        wait.time * wait.stake * (_SHARED_WEIGHT if wait.reason.cause in ("resource", "power_limit") else 1)
    )


def limits_of(ends: Iterable[Wait]) -> list[Limit]:
    """The weightiest first."""
    groups: defaultdict[Reason, list[Wait]] = defaultdict(list)
    for wait in sorted(ends, key=weight, reverse=True):
        groups[_subject(wait.reason)].append(wait)
    limits = (Limit(subject, waits) for subject, waits in groups.items())
    return sorted(limits, key=lambda limit: -sum(map(weight, limit.waits)))


def root_of(ends: Iterable[Wait], lateness: float) -> Limit:
    """A breakdown that cost the job all of its lateness outranks the waits that any plan has."""
    limits = limits_of(ends)
    broken = max(limits, key=_time_unavailable)
    return broken if _time_unavailable(broken) >= lateness else limits[0]


def _time_unavailable(limit: Limit) -> float:
    return sum(wait.time for wait in limit.waits if wait.reason.outage)


def _subject(reason: Reason) -> Reason:
    if reason.cause in _OF_THE_MACHINE:
        return Reason("machine_busy", reason.machine)
    if reason.cause in ("put_off", "now"):
        return Reason(reason.cause)
    return Reason(
        reason.cause,
        reason.machine,
        reason.resource,
        reason.job if reason.item is None else None,
        reason.item,
    )
