"""Decides which running work stops when a part of a resource is away."""

from collections.abc import Iterator
from typing import NamedTuple

from wattshop.replan.events.reading import ReadEvents
from wattshop.shop.calendar import Spans
from wattshop.shop.series import CAPACITY_TOLERANCE, Headcount


class _User(NamedTuple):
    """An operation, or a load."""

    rank: tuple[bool, int, int]  # what was reported goes on first, and then what began first
    members: list[int]
    amount: float
    work: Spans


def stops_for_absences(events: ReadEvents) -> dict[int, int]:
    """The moment at which each such operation stops."""
    stops: dict[int, int] = {}
    for resource, absences in events.calendars.absences.items():
        old = events.shop.resources[resource].headcount
        steps = Headcount(old.rosters, (*old.absences, *absences)).steps(max(end for _, end, _ in absences))
        users = sorted(_users(events, resource))
        moments = {start for start, _ in steps} | {start for user in users for start, _ in user.work}
        for moment in sorted(each for each in moments if any(a <= each < b for a, b, _ in absences)):
            left = next(amount for start, amount in reversed(steps) if start <= max(moment, 0))
            for user in users:
                if user.members[0] not in stops and any(start <= moment < end for start, end in user.work):
                    if user.amount <= left + CAPACITY_TOLERANCE:
                        left -= user.amount
                    else:
                        stops |= dict.fromkeys(user.members, moment)
    return stops


def _users(events: ReadEvents, resource: int) -> Iterator[_User]:
    shop, known, reports = events.shop, events.executions, events.reports.executions
    loads: dict[object, _User] = {}
    for index in range(len(shop.operations)):
        run = reports.get(index, known.planned(index))
        if run is None or (run.start >= events.now and index not in reports) or run.end <= shop.now:
            continue
        if index not in reports and events.jobs.drops(index):
            continue
        if amount := dict(known.needs_of(index, run)).get(resource):
            key = (run.machine, run.start, run.end) if shop.machines[run.machine].batch_capacity else index
            until = events.reports.paused.get(index, run.end)
            work = known.work(index, run._replace(end=until))
            user = loads.setdefault(key, _User((index not in reports, run.start, index), [], amount, work))
            loads[key] = user._replace(members=[*user.members, index], amount=max(amount, user.amount))
    yield from loads.values()
