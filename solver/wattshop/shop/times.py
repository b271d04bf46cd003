"""Reads a problem's times, calendars and series, and notes what is wrong with them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, tzinfo
from functools import cache
from typing import TypeVar, get_args
from zoneinfo import ZoneInfo, available_timezones

from wattshop.model.codes import Code
from wattshop.model.faults import Fault
from wattshop.model.fields import parse_timestamp, shown
from wattshop.model.places import FaultWriter, Path
from wattshop.model.plant import Machine, Overtime, Resource, Shift, Window, for_a_resource
from wattshop.model.problem import PeakWindow, Problem, series_in
from wattshop.model.series import DailyStep, Day, Series, Step
from wattshop.model.suggestions import Suggestions
from wattshop.shop.calendar import MINUTES_A_WEEK, WHOLE_WEEK, Calendar, Week, fold_into_week, merge
from wattshop.shop.clock import MINUTES_A_DAY, UNIT_MS, YEAR, Clock, is_date_only, minute_of_day
from wattshop.shop.series import Daily, Headcount, StepSeries, Windows

# Sums of millions of times within the first limit fit 64 bits, and a float holds each to the
# millisecond. Shifts and daily series are laid out day by day, so they have a nearer limit.
REACH_YEARS = 1000
RECURRING_REACH_YEARS = 20
# No plan ends later, so that each of its moments can be written as a timestamp.
LAST_END = 4 * REACH_YEARS * YEAR
START_YEARS = range(1900, 3000)

_DAYS: tuple[str, ...] = get_args(Day)
_MONTHS = range(1, 13)
Period = TypeVar("Period", bound=Window | Overtime)


@cache
def _zone_names() -> frozenset[str]:
    # "localtime" is the host's own zone, which must never matter.
    return frozenset(available_timezones() - {"localtime"})


def reach_years(problem: Problem) -> int:
    """How far from time 0 this problem's moments may lie."""
    has_shifts = any(m.shifts for m in problem.machines) or any(r.shifts for r in problem.resources)
    has_daily = any(series.daily for series in series_in(problem))
    has_daily |= bool(problem.energy.demand_charge and problem.energy.demand_charge.windows)
    return RECURRING_REACH_YEARS if has_shifts or has_daily else REACH_YEARS


class Times:
    """Turns a document's times into milliseconds. What it cannot read is None, and a fault in `faults`."""

    def __init__(self, document: object, clock: Clock, years: int, faults: list[Fault]) -> None:
        self.document, self.clock, self.years, self.faults = document, clock, years, faults
        self.reach = years * YEAR
        self._fault_at = FaultWriter(document)
        self._told: set[Path] = set()
        self.split_jobs: set[Path] = set()
        # With a faulty `start` or zone, its own fault says all that there is to say about timestamps.
        self.start_is_faulty = False

    @classmethod
    def of(cls, problem: Problem, faults: list[Fault]) -> "Times":
        times = cls(problem, Clock(UNIT_MS[problem.time_unit]), reach_years(problem), faults)
        before = len(faults)
        zone = times._zone(problem.timezone, ())
        if problem.start is not None:
            start = parse_timestamp(problem.start)
            zone = zone or start.tzinfo
            if start.year not in START_YEARS:
                times.report(
                    ("start",),
                    f" must lie in the years {START_YEARS[0]} to {START_YEARS[-1]}",
                    code="out_of_range",
                )
            elif zone is None and problem.timezone is None:
                times.report(
                    ("start",),
                    " needs an offset, such as Z or +01:00, or the problem a `timezone`",
                    code="ambiguous",
                )
            if zone is not None and len(faults) == before:
                zero = start.replace(tzinfo=start.tzinfo or zone).astimezone(UTC)
                times.clock = Clock(times.clock.unit_ms, zero, zone)
            times.start_is_faulty = times.clock.zero is None
        return times

    def report(
        self, path: Path, cause: str, *, code: Code | None = None, advice: str = "", **ids: str
    ) -> None:
        # A route is resolved for each job and lot that takes it, but each fault in it is told once.
        if path[:1] == ("products",) or path[:2] in self.split_jobs:
            self.report_once(path, cause, code=code, advice=advice, **ids)
        elif path not in self._told:
            self.faults.append(self._fault_at(path, cause, code=code, advice=advice, **ids))

    def report_once(
        self, path: Path, cause: str, *, code: Code | None = None, advice: str = "", **ids: str
    ) -> None:
        """Later faults at this place are left out."""
        if path not in self._told:
            self._told.add(path)
            self.faults.append(self._fault_at(path, cause, code=code, advice=advice, **ids))

    def _zone(self, name: str | None, path: Path) -> tzinfo | None:
        if name is None:
            return None
        if name in _zone_names():
            return ZoneInfo(name)
        hint = Suggestions().suggest(name, sorted(_zone_names()), "zones")
        self.report(
            (*path, "timezone"),
            f" {shown(name)} is not a time zone such as Europe/Berlin{hint}",
            code="not_a_choice",
        )
        return None

    def _has_start(self, path: Path, what: str) -> bool:
        if self.clock.zero is None and not self.start_is_faulty:
            self.report(path, f" {what}, so the problem needs a `start`", code="missing")
        return self.clock.zero is not None

    def duration(self, value: float, path: Path, *rest: str | int) -> int:
        ms = round(value * self.clock.unit_ms)
        if ms > self.reach:
            self.report(
                path + rest,
                f" {shown(value)} is too large: it must be at most {self.years} years",
                code="out_of_range",
            )
            return 0
        return ms

    def moment(self, value: float | str, path: Path, *, is_due: bool = False) -> int | None:
        if isinstance(value, str) and not self._has_start(path, "is a date"):
            return None
        try:
            ms = self.clock.due_ms(value) if is_due else self.clock.ms(value)
        except OverflowError:  # the end of 9999-12-31
            ms = self.reach + 1
        if abs(ms) > self.reach:
            hint = "; leave it out for a job that is never late" if is_due and ms > 0 else ""
            number = "" if isinstance(value, str) or self.clock.zero else f" {shown(value)}"
            cause = (
                f"{number} is too far off: it must be within {self.years} years of {self.clock.zero_text()}"
            )
            self.report(path, cause + hint, code="out_of_range")
            return None
        return ms

    def period(self, start: float | str, end: float | str, path: Path) -> tuple[int, int] | None:
        begins, ends = self.moment(start, (*path, "start")), self.moment(end, (*path, "end"))
        if begins is None or ends is None:
            return None
        if ends < begins:
            when = self.clock.moment_text
            cause = f" {when(ends, begins)} is before its start, {when(begins, ends)}{self._skipped(start)}"
            self.report((*path, "end"), cause, code="wrong_order")
            return None
        return begins, ends

    def _skipped(self, value: float | str) -> str:
        """An explanation, if this is a local time that a clock change skips."""
        if isinstance(value, str) and (written := parse_timestamp(value)).tzinfo is None:
            ms = self.clock.ms(value)
            if self.clock.local(ms).replace(tzinfo=None) != written:
                return f"; the clocks skip {written:%H:%M}, so it is read as {self.clock.moment_text(ms)}"
        return ""

    def _windows(self, windows: Sequence[Period], path: Path) -> Iterator[tuple[int, int, Period]]:
        for index, window in enumerate(windows):
            if period := self.period(window.start, window.end, (*path, index)):
                if period[0] == period[1] and is_date_only(window.end):
                    cause = " leaves the window empty: a date alone means 00:00, so give the day after"
                    self.report((*path, index, "end"), cause, code="wrong_order")
                yield max(0, period[0]), max(0, period[1]), window

    def _week(self, owner: Machine | Resource, path: Path) -> Week:
        has_shifts = owner.shifts and self._has_start((*path, "shifts"), "are clock times")
        return _week_of(owner.shifts) if has_shifts else WHOLE_WEEK

    def _calendar(
        self, week: Week, closed: Iterable[tuple[int, int]], overtime: Iterable[tuple[int, int]]
    ) -> Calendar:
        return Calendar(
            self.clock, week, tuple(merge(closed)), () if week == WHOLE_WEEK else tuple(merge(overtime))
        )

    def calendar(self, machine: Machine, path: Path) -> Calendar:
        closed = [window[:2] for window in self._windows(machine.unavailable, (*path, "unavailable"))]
        overtime = [window[:2] for window in self._windows(machine.available, (*path, "available"))]
        return self._calendar(self._week(machine, path), closed, overtime)

    def attendance(self, resource: Resource, path: Path) -> tuple[Headcount, Calendar]:
        """How much of it is there, and when it is open."""

        def amount(given: float | None) -> float:
            return resource.capacity if given is None else given

        away = list(self._windows(for_a_resource(resource.unavailable), (*path, "unavailable")))
        overtime = [
            (start, end, amount(window.capacity))
            for start, end, window in self._windows(resource.available, (*path, "available"))
        ]
        week = self._week(resource, path)
        shifts = for_a_resource(resource.shifts) if self.clock.zero else []
        levels = {amount(shift.capacity) for shift in shifts} or {resource.capacity}
        rosters = []
        for level in sorted(
            levels | {level for *_, level in overtime if shifts or level > resource.capacity}
        ):
            own = _week_of(shift for shift in shifts if amount(shift.capacity) >= level)
            own = week if level <= min(levels) else own
            rosters.append((level, self._calendar(own, (), ((a, b) for a, b, n in overtime if n >= level))))
        absences = tuple(
            (start, end, each.amount) for start, end, each in away if each.amount and start < end
        )
        closed = ((start, end) for start, end, each in away if each.amount is None)
        return Headcount(tuple(rosters), absences), self._calendar(
            week, closed, (each[:2] for each in overtime)
        )

    def amounts(self, given: Series | float | None, path: Path) -> StepSeries | None:
        """A number or a series, which is never negative."""
        if not isinstance(given, Series):
            return None if given is None else StepSeries(self.clock, ((0, given),))
        values = [step.value for step in given.daily or ()] + [step.value for step in given.steps or ()]
        for index, value in enumerate(values):
            if value < 0:
                form = "daily" if given.daily else "steps"
                self.report(
                    (*path, form, index, "value"),
                    f" must be at least 0, not {shown(value)}",
                    code="out_of_range",
                )
        return self.series(given, path)

    def series(self, series: Series | None, path: Path) -> StepSeries | None:
        if series is None:
            return None
        zone = self._zone(series.timezone, path)
        if series.steps:
            if zone:
                self.report(
                    (*path, "timezone"),
                    " applies only to `daily`; give timestamps their own offset",
                    code="conflict",
                )
            return self._stepped(series.steps, (*path, "steps"))
        if not self._has_start((*path, "daily"), "has clock times"):
            return None
        if zone or any(step.months for step in series.daily or ()):
            return self._seasonal(series.daily or (), replace(self.clock, zone=zone or self.clock.zone), path)
        values: dict[int, float] = {}
        # 24:00 is the next day's 00:00, and gives way to a step that is written so.
        for step in sorted(series.daily or (), key=lambda step: step.start != "24:00"):
            for midnight in _midnights(step.days):
                values[(midnight + minute_of_day(step.start)) % MINUTES_A_WEEK] = step.value
        return StepSeries(self.clock, tuple(sorted(values.items())), weekly=True)

    def _seasonal(self, daily: Sequence[DailyStep], clock: Clock, path: Path) -> StepSeries | None:
        steps = sorted(daily, key=lambda step: step.start)
        seasons = tuple(map(_daily, steps))
        if bare := [str(month) for month in _MONTHS if not any(month in each.months for each in seasons)]:
            cause = f" has no step for {'months' if bare[1:] else 'month'} {', '.join(bare)}; each needs one"
            self.report((*path, "daily"), cause, code="not_covered")
            return None
        return StepSeries(clock, tuple((0, step.value) for step in steps), weekly=True, seasons=seasons)

    def peak_windows(self, windows: Sequence[PeakWindow], path: Path) -> Windows | None:
        if not windows or not self._has_start(path, "are clock times"):
            return None
        ends = (minute_of_day(each.end) + MINUTES_A_DAY * (each.end <= each.start) for each in windows)
        return Windows(self.clock, tuple(zip(map(_daily, windows), ends, strict=True)))

    def _stepped(self, steps: Sequence[Step], path: Path) -> StepSeries | None:
        starts = [self.moment(step.start, (*path, index, "start")) for index, step in enumerate(steps)]
        first_at: dict[int, int] = {}
        for index, start in enumerate(starts):
            if (
                start is not None
                and steps[first := first_at.setdefault(start, index)].value != steps[index].value
            ):
                cause = f" is the same moment as that of `steps[{first}]`, which has another value"
                cause += self._skipped(steps[index].start) or self._skipped(steps[first].start)
                self.report((*path, index, "start"), cause, code="conflict")
        if None in starts:
            return None
        points = [(start, steps[index].value) for start, index in sorted(first_at.items())]
        if points[0][0] > 0:
            late, zero = self.clock.moment_text(points[0][0], 0), self.clock.zero_text()
            cause = f" starts late: the first step is at {late}, but one must be at or before {zero}"
            self.report(path[:-1], cause, code="not_covered")
        return StepSeries(self.clock, tuple({max(0, start): value for start, value in points}.items()))


def _daily(row: DailyStep | PeakWindow) -> Daily:
    weekdays = frozenset(map(_DAYS.index, row.days or _DAYS))
    return Daily(weekdays, frozenset(row.months or _MONTHS), minute_of_day(row.start))


def _midnights(days: Sequence[str] | None) -> set[int]:
    """In minutes from Monday 00:00."""
    return {_DAYS.index(day) * MINUTES_A_DAY for day in days or _DAYS}


def _week_of(shifts: Iterable[Shift]) -> Week:
    minutes = []
    for shift in shifts:
        start, end = minute_of_day(shift.start), minute_of_day(shift.end)
        end += MINUTES_A_DAY if end <= start else 0
        minutes += [(midnight + start, midnight + end) for midnight in _midnights(shift.days)]
    return fold_into_week(minutes)
