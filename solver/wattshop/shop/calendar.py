"""When machines and resources are open."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache

from wattshop.shop.clock import DAY, MINUTE, MINUTES_A_DAY, Clock

Spans = list[tuple[int, int]]
Week = tuple[tuple[int, int], ...]

MINUTES_A_WEEK = 7 * MINUTES_A_DAY
WHOLE_WEEK: Week = ((0, MINUTES_A_WEEK),)
FOREVER = 2**62


def merge(spans: Iterable[tuple[int, int]]) -> Spans:
    """The same time as sorted spans that neither touch nor are empty."""
    merged: Spans = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            if end > merged[-1][1]:
                merged[-1] = (merged[-1][0], end)
        elif start < end:
            merged.append((start, end))
    return merged


def length(spans: Iterable[tuple[int, int]]) -> int:
    return sum(end - start for start, end in spans)


def intersect(first: Sequence[tuple[int, int]], second: Sequence[tuple[int, int]]) -> Spans:
    """The time that two lists of sorted, disjoint spans have in common."""
    common: Spans = []
    i = k = 0
    while i < len(first) and k < len(second):
        start, end = max(first[i][0], second[k][0]), min(first[i][1], second[k][1])
        if start < end:
            common.append((start, end))
        if first[i][1] == end:
            i += 1
        else:
            k += 1
    return common


def gaps(spans: Iterable[tuple[int, int]], start: int, end: int) -> Spans:
    """The time from `start` to `end` outside the spans, which are sorted by start and not empty."""
    left: Spans = []
    for begins, ends in spans:
        if begins >= end:
            break
        if begins > start:
            left.append((start, begins))
        if ends > start:
            start = ends
    if start < end:
        left.append((start, end))
    return left


def fold_into_week(spans: Iterable[tuple[int, int]]) -> Week:
    """Spans in minutes from Monday 00:00, with what runs past Sunday brought round to Monday."""
    twice = [(start - shift, end - shift) for start, end in spans for shift in (0, MINUTES_A_WEEK)]
    return tuple(intersect(merge(twice), WHOLE_WEEK))


@dataclass(frozen=True, slots=True)
class Calendar:
    clock: Clock
    week: Week = WHOLE_WEEK  # open minutes by the wall clock, from Monday 00:00; merged
    closed: tuple[tuple[int, int], ...] = ()  # merged, and not before time 0
    overtime: tuple[tuple[int, int], ...] = ()  # likewise; open beside `week`

    @property
    def always_open(self) -> bool:
        return not self.closed and not self.has_shifts

    @property
    def has_shifts(self) -> bool:
        return self.week != WHOLE_WEEK

    @property
    def open_share(self) -> float:
        return sum(end - start for start, end in self.week) / MINUTES_A_WEEK

    @property
    def longest_stretch(self) -> int:
        """The longest open stretch of a week with no closed window, overtime or clock change."""
        if not self.has_shifts:
            return FOREVER
        fortnight = merge([*self.week, *((a + MINUTES_A_WEEK, b + MINUTES_A_WEEK) for a, b in self.week)])
        return max((end - start for start, end in fortnight), default=0) * MINUTE

    def __and__(self, other: "Calendar") -> "Calendar":
        """Open when both are."""
        week = tuple(intersect(self.week, other.week))
        if overtime := merge(self.overtime + other.overtime):
            until = overtime[-1][1]
            overtime = intersect(overtime, intersect(self.open_spans(until), other.open_spans(until)))
        return Calendar(self.clock, week, tuple(merge(self.closed + other.closed)), tuple(overtime))

    def open_spans(self, until: int) -> Spans:
        """Sorted, merged and within [0, until)."""
        outside_windows = gaps(self.closed, 0, until)
        if not self.has_shifts:
            return outside_windows
        # A power of two, so that growing horizons share a few cached expansions.
        weeks = 1 << (max(until, 0) // (7 * DAY) + 2).bit_length()
        shifts = _shift_spans(self.clock, self.week, weeks) if self.week else []
        return intersect(merge([*shifts, *self.overtime]) if self.overtime else shifts, outside_windows)


@lru_cache(maxsize=128)
def _shift_spans(clock: Clock, week: Week, weeks: int) -> Spans:
    today = clock.local(0).date()
    monday = today - timedelta(days=today.weekday())
    mondays = (monday + timedelta(weeks=number) for number in range(weeks))
    return merge((clock.wall(day, start), clock.wall(day, end)) for day in mondays for start, end in week)


class OpenTime:
    """Answers questions about a calendar's open time from 0 to `until`, each by bisection."""

    def __init__(self, calendar: Calendar, until: int) -> None:
        self.until = until
        self._spans = calendar.open_spans(until)
        self._starts = [start for start, _ in self._spans]
        self._ends = [end for _, end in self._spans]
        self._open_before = [0]
        for start, end in self._spans:
            self._open_before.append(self._open_before[-1] + end - start)

    def within(self, start: int, end: int) -> Spans:
        if start >= end:
            return []
        spans = self._spans[bisect_right(self._ends, start) : bisect_left(self._starts, end)]
        if spans:
            spans[0] = (max(start, spans[0][0]), spans[0][1])
            spans[-1] = (spans[-1][0], min(end, spans[-1][1]))
        return spans

    def length(self, start: int, end: int) -> int:
        return self._up_to(end) - self._up_to(start) if start < end else 0

    def forward(self, start: int, duration: int) -> int | None:
        """When a positive `duration` of open time has passed since `start`; None if not by `until`."""
        target = self._up_to(start) + duration
        index = bisect_left(self._open_before, target) - 1
        return self._starts[index] + target - self._open_before[index] if index < len(self._spans) else None

    def backward(self, end: int, duration: int) -> int | None:
        """The last moment with a positive `duration` of open time left before `end`; None if before 0."""
        target = self._up_to(end) - duration
        index = bisect_right(self._open_before, target) - 1
        return self._starts[index] + target - self._open_before[index] if target >= 0 else None

    def _up_to(self, moment: int) -> int:
        index = bisect_right(self._starts, moment) - 1
        if index < 0:
            return 0
        return self._open_before[index] + min(moment, self._ends[index]) - self._starts[index]


def end_of_work(calendar: Calendar, start: int, duration: int, latest: int) -> int | None:
    """When work that pauses while the calendar is closed is done; None if not by `latest`."""
    if duration == 0 or calendar.always_open:
        return start + duration
    # Powers of two again: many operations share a calendar.
    for bits in range(max(start + duration, DAY).bit_length(), latest.bit_length() + 1):
        end = _open_time(calendar, 1 << bits).forward(start, duration)
        if end is not None:
            return end if end <= latest else None
    return None


def open_time(calendar: Calendar, until: int) -> OpenTime:
    """Reaches at least to `until`, and is shared by the plans of a run."""
    return _open_time(calendar, 1 << max(until, DAY).bit_length())


_open_time = lru_cache(maxsize=256)(OpenTime)
