"""How a machine's time passes in a plan, in a form that answers for any period by bisection."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from wattshop.evaluator.timeline import MachineTimeline
from wattshop.shop.calendar import Calendar, OpenTime, Spans, gaps, intersect, merge, open_time

Period = tuple[int, int]


class Tally:
    """Sorted, disjoint spans, and how much of them lies in any period."""

    def __init__(self, spans: Spans) -> None:
        self.starts, self.ends = [start for start, _ in spans], [end for _, end in spans]
        self._before = list(accumulate((end - start for start, end in spans), initial=0))

    def overlap(self, start: int, end: int) -> tuple[int, int, int]:
        """The range of spans that reach into the period, and their time within it."""
        first, last = bisect_right(self.ends, start), bisect_left(self.starts, end)
        if first >= last:
            return first, first, 0
        time = self._before[last] - self._before[first]
        if self.starts[first] < start:
            time -= start - self.starts[first]
        if self.ends[last - 1] > end:
            time -= self.ends[last - 1] - end
        return first, last, time

    def length(self, start: int, end: int) -> int:
        return self.overlap(start, end)[2]


class Outages:
    """The `unavailable` windows of a machine or resource, as against the hours that its shifts leave out."""

    def __init__(self, calendar: Calendar, makespan: int) -> None:
        self._calendar, self._makespan, self._windows = calendar, makespan, Tally(list(calendar.closed))
        self.by_start = {window[0]: window for window in calendar.closed}

    @cached_property
    def usual_hours(self) -> OpenTime:
        return open_time(replace(self._calendar, closed=()), self._makespan)

    def within(self, start: int, end: int) -> Iterator[tuple[Period, int]]:
        """Each window that takes open time out of the period, and how much."""
        first, last, _ = self._windows.overlap(start, end)
        for window in self._calendar.closed[first:last]:
            if time := self.usual_hours.length(max(start, window[0]), min(end, window[1])):
                yield window, time


class MachineTime:
    def __init__(self, machine: MachineTimeline, calendar: Calendar, makespan: int) -> None:
        open_spans = machine.open.within(0, makespan)
        self.closes = open_spans != [(0, makespan)]
        self.closings = {end for _, end in open_spans}
        self.outages = Outages(calendar, makespan)
        self.setups = Tally(merge(machine.setups)) if machine.setups else None
        idle = gaps(sorted(machine.work + machine.setups), 0, makespan)
        self.idle = Tally(intersect(idle, open_spans) if self.closes else idle)
