"""Divides the plant's days into shifts, and puts times into the words of a printed list."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from wattshop.model.codes import Code
from wattshop.model.faults import InputError, fault_of
from wattshop.model.fields import shown
from wattshop.model.plant import Machine, Resource
from wattshop.model.problem import Problem
from wattshop.shop.clock import MINUTES_A_DAY, UNIT_MS, Clock, date_text, duration_words, minute_of_day
from wattshop.shop.due_dates import day_ending_at

# In minutes. An inspector who comes at 08:00 does not start another shift two hours after the early one.
_SHORTEST_SHIFT = 6 * 60
_MOST_SHIFTS = 24
# Without a `start`, days are counted from this one.
_DAY_ONE = datetime(2001, 1, 1, tzinfo=UTC)
_CLOCK_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)|24:00", re.ASCII)


class Period(NamedTuple):
    """One shift of one day."""

    day: date
    number: int  # from 1
    start: int
    end: int


def starts_in_calendars(problem: Problem) -> list[int]:
    """The minutes of the day at which most machines and people begin or end a shift."""
    uses = Counter[int]()
    owners: list[Machine | Resource] = [*problem.machines, *(r for r in problem.resources if not r.tool)]
    for owner in owners:
        times = {at for shift in owner.shifts for at in (shift.start, shift.end)}
        uses.update({minute_of_day(at) % MINUTES_A_DAY for at in times})
    starts: list[int] = []
    for minute in sorted(uses, key=lambda minute: (-uses[minute], minute)):
        if all(_SHORTEST_SHIFT <= abs(minute - other) <= MINUTES_A_DAY - _SHORTEST_SHIFT for other in starts):
            starts.append(minute)
    return sorted(starts)


def given_starts(text: str) -> list[int]:
    minutes = [_minute(each) for each in re.split(r"[,;\s]+", text.strip(",; "))]
    starts = sorted({minute for minute in minutes if minute is not None})
    if None in minutes or len(starts) > _MOST_SHIFTS:
        cause = f"must be up to {_MOST_SHIFTS} clock times, such as 06:00,14:00,22:00"
        raise refusal(f"the shift starts {shown(text)} {cause}", code="wrong_type")
    return starts


def refusal(cause: str, *, code: Code) -> InputError:
    return InputError([fault_of(code, cause)])


def _minute(text: str) -> int | None:
    return minute_of_day(text.zfill(5)) % MINUTES_A_DAY if _CLOCK_TIME.fullmatch(text) else None


def _clock_time(minute: int) -> str:
    return "{:02}:{:02}".format(*divmod(minute, 60))


class Shifts:
    """Each lasts until the next begins, so no work falls between two of them."""

    def __init__(self, clock: Clock, starts: Sequence[int]) -> None:
        self.has_dates = clock.zero is not None
        self._clock = clock if self.has_dates else Clock(clock.unit_ms, _DAY_ONE)
        self._starts = starts or [0]
        self.start_times = list(map(_clock_time, self._starts))

    def of(self, day: date) -> list[Period]:
        edges = [self._clock.wall(day, minute) for minute in (*self._starts, self._starts[0] + MINUTES_A_DAY)]
        return [Period(day, n, edges[n - 1], edges[n]) for n in range(1, len(edges))]

    def day_at(self, moment: int) -> date:
        """The day on which the shift of that moment began."""
        day = self._clock.local(moment).date()
        return day if moment >= self._clock.wall(day, self._starts[0]) else day - timedelta(days=1)

    def between(self, first: date, last: date) -> Iterator[Period]:
        for number in range((last - first).days + 1):
            yield from self.of(first + timedelta(days=number))

    def read_day(self, text: str) -> date:
        try:
            if self.has_dates:
                return date.fromisoformat(text.strip())
            return _DAY_ONE.date() + timedelta(days=int(text) - 1)
        except (ValueError, OverflowError):
            wanted = "a date such as 2027-03-01"
            wanted = wanted if self.has_dates else "a day's number, from 1, since the problem has no `start`"
            raise refusal(f"the date {shown(text)} must be {wanted}", code="wrong_type") from None

    def read_number(self, text: str) -> int:
        by_name = {str(number): number for number in range(1, len(self._starts) + 1)}
        if (minute := _minute(text.strip())) in self._starts:
            return self._starts.index(minute) + 1
        if text.strip() not in by_name:
            known = ", ".join(f"{name} from {at}" for name, at in zip(by_name, self.start_times, strict=True))
            raise refusal(
                f"there is no shift {shown(text)}, only {known}; give the shift starts to change that",
                code="undefined",
            )
        return by_name[text.strip()]

    def day_id(self, day: date) -> str:
        return day.isoformat() if self.has_dates else str((day - _DAY_ONE.date()).days + 1)

    def day_text(self, day: date) -> str:
        return date_text(day, with_year=False) if self.has_dates else f"day {self.day_id(day)}"

    def hours_text(self, period: Period) -> str:
        ends = [*self._starts[1:], self._starts[0] or MINUTES_A_DAY]
        return f"{self.start_times[period.number - 1]} to {_clock_time(ends[period.number - 1])}"

    def heading(self, period: Period) -> str:
        day = (
            f"{self.day_text(period.day)} {period.day.year}" if self.has_dates else self.day_text(period.day)
        )
        first, last = (self._clock.local(moment).utcoffset() for moment in (period.start - 1, period.end))
        change = f" ({duration_words(period.end - period.start)}, since the clocks change)" * (first != last)
        return f"{day[0].upper()}{day[1:]}, {self.hours_text(period)}{change}"

    def time_text(self, moment: int, period: Period, *, is_end: bool = False) -> str:
        """With the day, unless the moment is in the shift or on its day."""
        local = self._clock.local(moment)
        day, text = (
            local.date(),
            f"{local:%H:%M:%S}" if self._clock.unit_ms == UNIT_MS["second"] else f"{local:%H:%M}",
        )
        if is_end and (ended := day_ending_at(self._clock, moment)):
            day, text = ended, "24:00"
        if local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset():  # the hour that repeats
            text += f" {local:%Z}"
        # In a shift of a whole day, a clock time alone could be its start or its end.
        is_plain = day == period.day or (period.start <= moment <= period.end and len(self._starts) > 1)
        return text if is_plain else f"{self.day_text(day)} {text}"

    def due_text(self, moment: int) -> str:
        if day := day_ending_at(self._clock, moment):
            return self.day_text(day)
        local = self._clock.local(moment)
        return f"{self.day_text(local.date())} {local:%H:%M}"
