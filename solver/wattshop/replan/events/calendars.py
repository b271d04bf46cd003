"""Breakdowns, repairs and overtime, written into the machines and resources."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from wattshop.model.fields import figure_text
from wattshop.model.places import Path
from wattshop.model.plant import Absence, Machine, Overtime, Resource, ResourceOvertime, Window
from wattshop.model.problem import Problem
from wattshop.replan.events.model import Breakdown, CalendarEvent, Events, ExtraShift, RepairReport
from wattshop.replan.events.notes import Notes
from wattshop.shop.calendar import Spans, gaps, length, merge
from wattshop.shop.names import Names
from wattshop.shop.series import Headcount
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, ShopMachine, ShopResource


class Owner(NamedTuple):
    is_resource: bool
    number: int


def added_time(
    old: ShopMachine | ShopResource, new: ShopMachine | ShopResource, span: tuple[int, int], shift: int = 0
) -> int:
    """Within `span`: how long it is newly open, or has more people. Old times are `shift` less."""
    start, end = span
    was_open = [(a + shift, b + shift) for a, b in old.calendar.open_spans(end - shift)]
    closed = gaps(new.calendar.open_spans(end), start, end)
    added = gaps(merge([*was_open, *closed]), start, end)
    if isinstance(old, ShopResource) and isinstance(new, ShopResource):
        more = _more_people(old.headcount, new.headcount, end, shift)
        added += gaps(merge([*gaps(more, start, end), *closed]), start, end)
    return length(merge(added))


def _more_people(old: Headcount, new: Headcount, end: int, shift: int) -> Spans:
    before = {max(0, start + shift): amount for start, amount in old.steps(end - shift)}
    after, levels, spans = dict(new.steps(end)), (0.0, 0.0), []
    moments = sorted({*before, *after, end})
    for moment, following in pairwise(moments):
        levels = before.get(moment, levels[0]), after.get(moment, levels[1])
        spans += [(moment, following)] if levels[1] > levels[0] else []
    return merge(spans)


class Calendars:
    """`shop` has the repairs and the overtime. Breakdowns are apart, since work is cut off by them."""

    def __init__(
        self, problem: Problem, shop: Shop, events: Events, times: Times, now: int, notes: Notes
    ) -> None:
        self._names, self._times, self._now, self._notes = Names(shop), times, now, notes
        self.shop, self.machines, self.resources = shop, list(problem.machines), list(problem.resources)
        self.outages: defaultdict[Owner, Spans] = defaultdict(list)
        self.absences: defaultdict[int, list[tuple[int, int, float]]] = defaultdict(list)  # of a part of each
        self.opened: set[Owner] = set()
        breakdowns = [self._read(each, ("breakdowns", n)) for n, each in enumerate(events.breakdowns)]
        for number, repair in enumerate(events.repairs):
            breakdowns = self._repair(repair, ("repairs", number), breakdowns)
        for number, shift in enumerate(events.overtime):
            self._add_overtime(shift, ("overtime", number))
        for number, (event, found) in enumerate(zip(events.breakdowns, breakdowns, strict=True)):
            if found and not times.faults:
                amount = self._headcount(found[0], event.amount, ("breakdowns", number, "amount"))
                self._check_absence(found[0], amount, ("breakdowns", number, "amount"))
                self._close(*found, amount, ("breakdowns", number))

    def _headcount(self, owner: Owner, given: float | None, path: Path) -> float | None:
        """A tool is there whole or not at all."""
        if given is None or not self.shop.resources[owner.number].is_tool:
            return given
        if given != 1:
            cause = f" must be 1 or left out, since {self._given(owner).id} is a tool"
            self._times.report(path, cause, code="out_of_range")
        return None

    def _check_absence(self, owner: Owner, amount: float | None, path: Path) -> None:
        if amount is not None and amount > (most := self.shop.resources[owner.number].headcount.most):
            name = self._given(owner).id
            cause = f" must be at most {figure_text(most, amount)}, the headcount of {name}"
            self._times.report(path, cause, code="out_of_range", resource=name)

    def _owner(self, event: CalendarEvent, path: Path) -> Owner | None:
        if event.machine in self._names.machines:
            return Owner(False, self._names.machines[event.machine])
        if event.resource in self._names.resources:
            return Owner(True, self._names.resources[event.resource])
        kind, name = ("machine", event.machine) if event.machine else ("resource", event.resource or "")
        self._times.report((*path, kind), self._names.unknown(kind, name), code="undefined", **{kind: name})  # type: ignore[arg-type]
        return None

    def _read(self, event: Breakdown | ExtraShift, path: Path) -> tuple[Owner, int, int] | None:
        times = self._times
        start = self._now if event.start is None else times.moment(event.start, (*path, "start"))
        end = times.moment(event.end, (*path, "end"))
        if start is not None and end is not None and end <= start:
            what = "breakdown" if isinstance(event, Breakdown) else "overtime"
            what = "absence" if what == "breakdown" and event.resource else what
            cause = f" must be after the {what}'s start at {times.clock.moment_text(start, end)}"
            times.report((*path, "end"), cause, code="wrong_order")
        owner = self._owner(event, path)
        return None if owner is None or start is None or end is None or end <= start else (owner, start, end)

    def _given(self, owner: Owner) -> Machine | Resource:
        return self.resources[owner.number] if owner.is_resource else self.machines[owner.number]

    def _resolved(self, owner: Owner) -> ShopMachine | ShopResource:
        return self.shop.resources[owner.number] if owner.is_resource else self.shop.machines[owner.number]

    def _write(self, owner: Owner, **fields: object) -> None:
        if owner.is_resource:
            self.resources[owner.number] = self.resources[owner.number].model_copy(update=fields)
        else:
            self.machines[owner.number] = self.machines[owner.number].model_copy(update=fields)

    def _open(self, owner: Owner, span: tuple[int, int], **fields: object) -> bool:
        """Whether that gives it more time, or more people."""
        old, (is_resource, number) = self._resolved(owner), owner
        self._write(owner, **fields)
        machines, resources = list(self.shop.machines), list(self.shop.resources)
        if is_resource:
            headcount, calendar = self._times.attendance(self.resources[number], ())
            resources[number] = replace(resources[number], headcount=headcount, calendar=calendar)
        else:
            machines[number] = replace(
                machines[number], calendar=self._times.calendar(self.machines[number], ())
            )
        self.shop = replace(self.shop, machines=tuple(machines), resources=tuple(resources))
        self.opened.add(owner)
        added = added_time(old, self._resolved(owner), (max(span[0], 0), max(span[1], 0)))
        self._notes.freed_ms += added
        return added > 0

    def _repair(
        self, event: RepairReport, path: Path, breakdowns: list[tuple[Owner, int, int] | None]
    ) -> list[tuple[Owner, int, int] | None]:
        """Returns the breakdowns of the same request, which it may shorten too."""
        clock, owner = self._times.clock, self._owner(event, path)
        at = self._now if event.at is None else self._times.moment(event.at, (*path, "at"))
        if owner is None or at is None:
            return breakdowns
        windows, until = list[Window](), at
        for window in self._given(owner).unavailable:
            start, end = clock.ms(window.start), clock.ms(window.end)
            if not start <= at < end:
                windows.append(window)
                continue
            windows += [window.model_copy(update={"end": clock.moment(at)})] if start < at else []
            until = max(until, end)
        shortened = [
            (owner, each[1], at) if each and each[0] == owner and each[1] < at < each[2] else each
            for each in breakdowns
        ]
        if until > at:
            self._open(owner, (at, until), unavailable=windows)
        elif shortened == breakdowns:
            self._notes.no_effect(
                path, f"{self._given(owner).id} is not unavailable at {clock.moment_text(at)}"
            )
        return shortened

    def _add_overtime(self, event: ExtraShift, path: Path) -> None:
        if (found := self._read(event, path)) is None:
            return
        (owner, start, end), moment = found, self._times.clock.moment
        window = Overtime(start=moment(start), end=moment(end))
        if owner.is_resource:
            capacity = self._headcount(owner, event.capacity, (*path, "capacity"))
            window = ResourceOvertime(start=window.start, end=window.end, capacity=capacity)
        before = self._given(owner).available
        if not self._open(owner, (start, end), available=[*before, window]):
            self._write(owner, available=before)
            self._notes.no_effect(path, f"{self._given(owner).id} is open then anyway, or else unavailable")

    def _close(self, owner: Owner, start: int, end: int, amount: float | None, path: Path) -> None:
        given, calendar, moment = self._given(owner), self._resolved(owner).calendar, self._times.clock.moment
        window = Window(start=moment(start), end=moment(end))
        if owner.is_resource:
            window = Absence(start=window.start, end=window.end, amount=amount)
        if amount is None:
            self.outages[owner].append((start, end))
        else:
            self.absences[owner.number].append((start, end, amount))
        if not any(b > start for _, b in calendar.open_spans(end)):
            self._notes.no_effect(path, f"{given.id} is closed for all of that time")
        if amount is not None or gaps(calendar.closed, max(start, 0), end):
            self._write(owner, unavailable=[*given.unavailable, window])
