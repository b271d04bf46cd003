"""When each row of a price or carbon table takes effect."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from wattshop.formats.source import Place
from wattshop.formats.tables import dates
from wattshop.formats.tables.cells import CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.numerals import is_number, readings, scaled
from wattshop.formats.tables.table import Cell, Row, Unreadable, key_of, text_of, words_of
from wattshop.formats.tables.units import SECONDS
from wattshop.formats.tariffs.columns import TariffColumns, split_interval
from wattshop.model.fields import parse_timestamp, shown

_HEADER_ZONES = {
    "cet": "Europe/Berlin", "cest": "Europe/Berlin", "mez": "Europe/Berlin", "eet": "Europe/Helsinki",
    "wet": "Europe/Lisbon",
}  # fmt: skip
_LAST_UNIX_TIME = 2e11

Start = float | timedelta | datetime  # time units, a time of every day, or an instant


class TariffRow(NamedTuple):
    place: Place
    start: Start
    value: float | None
    daily_end: timedelta | None = None


class StartReader:
    def __init__(self, columns: TariffColumns, reader: CellReader) -> None:
        self._columns, self._reader, self._context = columns, reader, reader.context
        start = columns.start
        # The exports write the day first, whatever `date_order` has to say about the orders.
        self._order = "dmy" if key_of(start.title).startswith(("mtu", "datum")) else None
        numbers = [n for cell in columns.header.cells(start) for n in readings(text_of(cell)).values()]
        # Steps in time units begin at or before 0, so numbers that are all large are something else.
        self._counts_from_zero = start.unit in SECONDS or min(numbers, default=0) < 1000
        is_called_hour = key_of(start.title) in ("hour", "stunde")
        self._is_hour_of_day = is_called_hour and self._context.start and 0 < max(numbers, default=0) < 24

    def read(self, row: Row, place: Place) -> Start:
        cell = row.cell(self._columns.start.position)
        if (clock := dates.parse_clock(cell)) is not None:
            return clock
        if is_number(cell) and not dates.is_date(text_of(cell)):
            return self._from_number(row, self._reader.numerals.read(cell), place)
        return self._on_day(
            row, self._reader.dates.read(text_of(cell) if is_number(cell) else cell, self._order)
        )

    def _from_number(self, row: Row, number: float, place: Place) -> Start:
        context = self._context
        if self._is_hour_of_day:
            context.reading.note(place._replace(row=None), "the hours are taken as those of every day")
            return _time_of_day(number)
        if self._counts_from_zero:
            unit = SECONDS[context.time_unit]
            return scaled(number, SECONDS.get(self._columns.start.unit, unit), unit)
        if dates.could_be_serial(number):
            return self._on_day(row, dates.from_serial(number))
        if 1e9 < number < 1000 * _LAST_UNIX_TIME:  # Unix time, in seconds or milliseconds
            return datetime.fromtimestamp(number if number < _LAST_UNIX_TIME else number / 1000, UTC)
        raise Unreadable("is not a date, and steps in time units begin at 0")

    def _on_day(self, row: Row, day: date) -> datetime:
        if day.year > 9000 or day.year < 1000:
            raise Unreadable("is too far off")
        if isinstance(day, datetime):
            return day
        clock = self._columns.clock
        return datetime.combine(day, time()) + (
            _time_of_day(row.cell(clock.position)) if clock else timedelta()
        )


def _time_of_day(cell: Cell) -> timedelta:
    text = text_of(cell)
    if text == "24":
        raise Unreadable("has an hour 24; give the hour at which each value begins, from 0 to 23")
    clock = dates.parse_clock(f"{text}:00" if text.isdigit() else split_interval(cell)[0])
    if clock is None:
        raise Unreadable(f"goes with {shown(text)}, which is not a time of day")
    return clock


def zone_of(columns: TariffColumns, context: ProblemContext) -> tzinfo | None:
    """The zone of times without an offset: the export's own, else the shop's."""
    title = f"{columns.start.title} {columns.clock.title if columns.clock else ''}"
    words = words_of(title)
    if name := next((_HEADER_ZONES[word] for word in words if word in _HEADER_ZONES), None):
        return ZoneInfo(name)
    if match := re.search(r"(?i)(?:utc|gmt) ?([+-])([01]?\d)(?::?([0-5]\d))?\b", title):
        return timezone(int(match[1] + "1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))
    if {"utc", "gmt"} & set(words) or columns.start.title.endswith("UTC"):
        return UTC
    if re.search(r"(?i)/MWh\] .*(aufl.sungen|resolutions)", columns.value.title):
        return ZoneInfo("Europe/Berlin")  # SMARD
    # A start or zone that is missing or faulty is reported as such.
    with suppress(ValueError, KeyError, OSError):
        return ZoneInfo(context.timezone) if context.timezone else parse_timestamp(context.start or "").tzinfo
    return None


def as_instants(steps: list[TariffRow], zone: tzinfo, context: ProblemContext) -> list[TariffRow]:
    """The hour that a clock change repeats is told apart by the order of the rows."""
    local = [(step, step.start) for step in steps if isinstance(step.start, datetime)]
    if local[0][1].replace(tzinfo=None) > local[-1][1].replace(tzinfo=None):
        local.reverse()
    seen: set[datetime] = set()
    instants = []
    for step, start in local:
        if start.tzinfo is None:
            first, second = (
                start.replace(tzinfo=zone, fold=fold).utcoffset() or timedelta() for fold in (0, 1)
            )
            if first < second:
                if step.value is not None:
                    context.reading.report(step.place, f"clocks in {zone} skip {start:%Y-%m-%d %H:%M}")
                continue
            offset = second if start in seen else first
            seen.add(start)
            start = start.replace(tzinfo=timezone(offset))
        instants.append(step._replace(start=start))
    return instants
