"""Calendars and series, written out as the tables that kernels read."""

from itertools import pairwise

import numpy as np

from wattshop.engine import arrays
from wattshop.engine.records import HOUR, NEVER, Floats, Integers, Table, table_of
from wattshop.shop.calendar import Calendar, intersect
from wattshop.shop.series import Steps

_BUCKETS_PER_ENTRY = 4


def bucket_index(ends: Integers, extent: int) -> tuple[int, Integers]:
    """A shift, and for each `moment >> shift` up to `extent` the first entry that may hold the moment."""
    shift = (extent // (_BUCKETS_PER_ENTRY * len(ends))).bit_length()
    return shift, np.searchsorted(ends, np.arange((extent >> shift) + 1) << shift, side="right")


def _offsets(rates: Table[arrays.Rate], column: str, starts: Integers, ends: Integers) -> Floats:
    """For each open stretch, the integral of a rate over all closed time before it, negated."""

    def integral(moments: Integers) -> Floats:
        steps = rates[np.searchsorted(rates["start"], moments, side="right") - 1]
        return np.asarray(steps[f"{column}_hours"] + steps[column] * (moments - steps["start"]) / HOUR)

    return np.cumsum(integral(np.append(0, ends[:-1])) - integral(starts))


class CalendarTable:
    """Numbers each combination of calendars that must all be open. From `until` on, everything is."""

    def __init__(self, until: int) -> None:
        self._until = until
        self._numbers: dict[frozenset[Calendar], int] = {frozenset(): arrays.ALWAYS_OPEN}

    def number(self, *calendars: Calendar) -> int:
        closing = frozenset(calendar for calendar in calendars if not calendar.always_open)
        return self._numbers.setdefault(closing, len(self._numbers))

    def build(
        self, rates: Table[arrays.Rate]
    ) -> tuple[Table[arrays.Calendar], Table[arrays.OpenSpan], Integers]:
        calendars: list[arrays.Calendar] = []
        spans: list[arrays.OpenSpan] = []
        buckets: list[int] = []
        for combination in self._numbers:
            stretches = self._open_stretches(combination)
            shift, index = bucket_index(np.array([end for _, end in stretches]), stretches[-1][0])
            calendars.append(arrays.Calendar(len(buckets), len(buckets) + len(index) - 1, shift))
            buckets += (index + len(spans)).tolist()
            starts, ends = np.array(stretches).T
            open_before = np.append(0, np.cumsum((ends - starts)[:-1]))
            offsets = (_offsets(rates, column, starts, ends) for column in ("price", "carbon"))
            spans += map(arrays.OpenSpan, starts, ends, open_before, *offsets)
        return (
            table_of(arrays.Calendar, calendars),
            table_of(arrays.OpenSpan, spans),
            np.array(buckets, np.int64),
        )

    def _open_stretches(self, combination: frozenset[Calendar]) -> list[tuple[int, int]]:
        stretches = [(0, self._until)]
        for calendar in combination:
            stretches = intersect(stretches, calendar.open_spans(self._until))
        if stretches and stretches[-1][1] == self._until:
            return [*stretches[:-1], (stretches[-1][0], 2 * NEVER)]
        return [*stretches, (self._until, 2 * NEVER)]


class StepTable:
    """Collects the runs of steps of capacities and hourly costs."""

    def __init__(self) -> None:
        self._rows: list[arrays.Step] = []

    def add(self, steps: Steps) -> tuple[int, int]:
        """Where they begin and end."""
        first, hours = len(self._rows), 0.0
        for (start, value), (end, _) in pairwise([*steps, (2 * NEVER, 0.0)]):
            self._rows.append(arrays.Step(start, value, hours))
            hours += value * (end - start) / HOUR
        self._rows.append(arrays.Step(2 * NEVER, 0.0, 0.0))
        return first, len(self._rows) - 1

    def build(self) -> Table[arrays.Step]:
        return table_of(arrays.Step, self._rows)
