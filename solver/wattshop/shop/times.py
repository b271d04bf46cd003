"""Reads a problem's times, calendars and series, and notes what is wrong with them."""

from datetime import UTC, tzinfo
from functools import cache
from typing import get_args
from zoneinfo import ZoneInfo, available_timezones

from wattshop.model.faults import Fault
from wattshop.model.fields import parse_timestamp, shown
from wattshop.model.places import Path, fault_at
from wattshop.model.problem import Day, Machine, Problem, Resource, Series
from wattshop.model.suggestions import Suggestions
from wattshop.shop.calendar import WHOLE_WEEK, Calendar, Tariff, fold_into_week, merge
from wattshop.shop.clock import MINUTES_A_DAY, UNIT_MS, YEAR, Clock, is_date_only, minute_of_day

# Sums of millions of times within the first limit fit 64 bits, and a float holds each to the
# millisecond. Shifts and daily series are laid out day by day, so they have a nearer limit.
REACH_YEARS = 1000
RECURRING_REACH_YEARS = 20
# No plan ends later, so that each of its moments can be written as a timestamp.
LAST_END = 4 * REACH_YEARS * YEAR
START_YEARS = range(1900, 3000)

_DAYS: tuple[str, ...] = get_args(Day)


@cache
def _zone_names() -> frozenset[str]:
    # "localtime" is the host's own zone, which must never matter.
    return frozenset(available_timezones() - {"localtime"})


def reach_years(problem: Problem) -> int:
    """How far from time 0 this problem's moments may lie."""
    has_shifts = any(m.shifts for m in problem.machines) or any(r.shifts for r in problem.resources)
    has_daily = any(series and series.daily for series in (problem.energy.price, problem.energy.carbon))
    return RECURRING_REACH_YEARS if has_shifts or has_daily else REACH_YEARS


class Times:
    """Turns a document's times into milliseconds. What it cannot read is None, and a fault in `faults`."""

    def __init__(self, document: object, clock: Clock, years: int, faults: list[Fault]) -> None:
        self.document, self.clock, self.years, self.faults = document, clock, years, faults
        self.reach = years * YEAR
        # With a faulty `start` or zone, its own fault says all that there is to say about timestamps.
        self.start_is_faulty = False

    @classmethod
    def of(cls, problem: Problem, faults: list[Fault]) -> "Times":
        times = cls(problem, Clock(UNIT_MS[problem.time_unit]), reach_years(problem), faults)
        before = len(faults)
        zone = times._zone(problem.timezone)
        if problem.start is not None:
            start = parse_timestamp(problem.start)
            zone = zone or start.tzinfo
            if start.year not in START_YEARS:
                times.report(("start",), f" must lie in the years {START_YEARS[0]} to {START_YEARS[-1]}")
            elif zone is None and problem.timezone is None:
                times.report(("start",), " needs an offset, such as Z or +01:00, or the problem a `timezone`")
            if zone is not None and len(faults) == before:
                zero = start.replace(tzinfo=start.tzinfo or zone).astimezone(UTC)
                times.clock = Clock(times.clock.unit_ms, zero, zone)
            times.start_is_faulty = times.clock.zero is None
        return times

    def report(self, path: Path, cause: str, **ids: str) -> None:
        self.faults.append(fault_at(self.document, path, cause, **ids))

    def _zone(self, name: str | None) -> tzinfo | None:
        if name is None:
            return None
        if name in _zone_names():
            return ZoneInfo(name)
        hint = Suggestions().suggest(name, sorted(_zone_names()), "zones")
        self.report(("timezone",), f" {shown(name)} is not an IANA time zone{hint}")
        return None

    def _has_start(self, path: Path, what: str) -> bool:
        if self.clock.zero is None and not self.start_is_faulty:
            self.report(path, f" {what}, so the problem needs a `start`")
        return self.clock.zero is not None

    def duration(self, value: float, path: Path, *rest: str | int) -> int:
        ms = round(value * self.clock.unit_ms)
        if ms > self.reach:
            self.report(path + rest, f" {shown(value)} is too large: it must be at most {self.years} years")
            return 0
        return ms

    def moment(self, value: float | str, path: Path, *, is_due: bool = False) -> int | None:
        if isinstance(value, str) and not self._has_start(path, "is a timestamp"):
            return None
        try:
            ms = self.clock.due_ms(value) if is_due else self.clock.ms(value)
        except OverflowError:  # the end of 9999-12-31
            ms = self.reach + 1
        if abs(ms) > self.reach:
            hint = "; leave it out for a job that is never late" if is_due and ms > 0 else ""
            self.report(
                path, f" {shown(value)} is too far off: it must be within {self.years} years of time 0{hint}"
            )
            return None
        return ms

    def period(self, start: float | str, end: float | str, path: Path) -> tuple[int, int] | None:
        begins, ends = self.moment(start, (*path, "start")), self.moment(end, (*path, "end"))
        if begins is None or ends is None:
            return None
        if ends < begins:
            self.report(
                (*path, "end"), f" {shown(end)} is before its start, {shown(start)}{self._skipped(start)}"
            )
            return None
        return begins, ends

    def _skipped(self, value: float | str) -> str:
        """An explanation, if this is a local time that a clock change skips."""
        if isinstance(value, str) and (written := parse_timestamp(value)).tzinfo is None:
            ms = self.clock.ms(value)
            if self.clock.local(ms).replace(tzinfo=None) != written:
                return f"; the clocks skip {shown(value)}, so it is read as {self.clock.timestamp(ms)}"
        return ""

    def calendar(self, owner: Machine | Resource, path: Path) -> Calendar:
        closed = []
        for index, window in enumerate(owner.unavailable):
            if period := self.period(window.start, window.end, (*path, "unavailable", index)):
                closed.append((max(0, period[0]), period[1]))
                if period[0] == period[1] and is_date_only(window.end):
                    cause = " leaves the window empty: a date alone means 00:00, so give the day after"
                    self.report((*path, "unavailable", index, "end"), cause)
        week = WHOLE_WEEK
        if owner.shifts and self._has_start((*path, "shifts"), "are clock times"):
            minutes = []
            for shift in owner.shifts:
                start, end = minute_of_day(shift.start), minute_of_day(shift.end)
                end += MINUTES_A_DAY if end <= start else 0
                midnights = {_DAYS.index(day) * MINUTES_A_DAY for day in shift.days or _DAYS}
                minutes += [(midnight + start, midnight + end) for midnight in midnights]
            week = fold_into_week(minutes)
        return Calendar(self.clock, week, tuple(merge(closed)))

    def tariff(self, series: Series | None, path: Path) -> Tariff | None:
        if series is None:
            return None
        starts: list[int | None]
        if series.daily:
            path = (*path, "daily")
            self._has_start(path, "has clock times")
            starts = [minute_of_day(step.start) % MINUTES_A_DAY for step in series.daily]
            values = [step.value for step in series.daily]
        else:
            path, steps = (*path, "steps"), series.steps or []
            starts = [self.moment(step.start, (*path, index, "start")) for index, step in enumerate(steps)]
            values = [step.value for step in steps]
        first_at: dict[int, int] = {}
        for index, start in enumerate(starts):
            if start is not None and values[first_at.setdefault(start, index)] != values[index]:
                cause = (
                    f" is the same moment as that of {path[-1]}[{first_at[start]}], which has another value"
                )
                if not series.daily:
                    cause += self._skipped(steps[index].start) or self._skipped(steps[first_at[start]].start)
                self.report((*path, index, "start"), cause)
        points = [(start, values[index]) for start, index in sorted(first_at.items())]
        if series.daily:
            return Tariff(self.clock, tuple(points), daily=True)
        if None not in starts and points[0][0] > 0:
            late = self.clock.moment_text(points[0][0])
            cause = f" starts late: the first step is at {late}, but one must be at or before time 0"
            self.report(path[:-1], cause)
        return Tariff(self.clock, tuple({max(0, start): value for start, value in points}.items()))
