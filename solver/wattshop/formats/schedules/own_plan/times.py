"""Reads the starts and ends of a user's own plan, with date and time in one column or in two."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from wattshop.formats.source import Place, Reading, either
from wattshop.formats.tables import dates, units
from wattshop.formats.tables.cells import is_spreadsheet_error
from wattshop.formats.tables.headers import Certainty, Column, Header
from wattshop.formats.tables.numerals import Numerals, is_number, number_in
from wattshop.formats.tables.table import Cell, Row, Unreadable, has_no_value, key_of, text_of
from wattshop.model.fields import shown
from wattshop.shop.clock import DAY, MINUTE, YEAR, Clock

_FIELDS = ("start", "end", "setup_start")
_SAMPLE = 300
_PACKED_CLOCK = re.compile(r"(?:pt)?(\d\d?)[h.]?(\d\d)(?:m?(\d\d)s?)?", re.ASCII)  # 063000, 6.30, PT06H30M00S
_NO_DATE = re.compile(r"0+([./-]0+)*")  # as SAP leaves a date empty


class Written(NamedTuple):
    """A moment, and how exactly it was given: to the day, the minute or the second, or with 0 exactly."""

    ms: int
    precision: int = 0
    again: int | None = None  # when clocks that are put back show the same time once more

    @property
    def readings(self) -> list["Written"]:
        return [self] if self.again is None else [self, Written(self.again, self.precision)]

    def can_mean(self, moment: int) -> bool:
        return any(abs(moment - each.ms) <= self.precision for each in self.readings)


class _Source(NamedTuple):
    main: Column  # numbers, dates or timestamps
    clock: Column | None = None


class PlanTimes:
    def __init__(self, header: Header, clock: Clock, reach: int, reading: Reading) -> None:
        self._header, self._clock, self._reach, self._reading = header, clock, reach, reading
        self._columns = [each for each in header.having(*_FIELDS, "date") if header.is_filled(each)]
        year = clock.local(0).year if clock.zero else None
        self._dates = dates.Dates(reading.options.date_order, year, self._cells)
        self._numerals = Numerals(reading.options.decimal, header.table.delimiter, self._cells)
        self._kinds = {column: self._kind(column) for column in self._columns}
        self._timed = set(filter(self._has_times, self._columns))
        self._sources: dict[str, _Source] = {}
        # Columns of numbers that say the same as a column of timestamps, as in wattshop's own CSV.
        self._twins: dict[str, Column] = {}
        for field in _FIELDS:
            if source := self._source(field):
                self._sources[field] = source
        if not self._sources.keys() & {"start", "setup_start"}:
            self._sources["start"] = _Source(self._best("date")[0])

    @property
    def used(self) -> list[Column]:
        return [
            *(column for source in self._sources.values() for column in source if column),
            *self._twins.values(),
        ]

    @property
    def may_include_setups(self) -> bool:
        """Whether nothing says that the starts are those of the work itself."""
        source = self._sources.get("start")
        return bool(source and source.main.certainty < Certainty.GIVEN and "setup_start" not in self._sources)

    def of(self, row: Row, place: Place) -> dict[str, Written]:
        """By field. A cell that cannot be read is reported."""
        found: dict[str, Written] = {}
        for field, source in self._sources.items():
            if (moment := self._moment(source, row, place)) is None:
                continue
            start = found.get("start")
            if (
                field == "end"
                and start
                and moment.ms < start.ms
                and source.main == self._sources["start"].main
            ):
                moment = self._moment(source, row, place, days_later=1) or moment  # past midnight
            found[field] = moment
        return found

    def disagrees(self, row: Row, found: dict[str, Written]) -> bool:
        """Whether somebody has changed a number and not its timestamp, or the other way round."""
        return any(
            field in found
            and (number := number_in(row.cell(column.position))) is not None
            and abs(number * self._unit_ms(column) - found[field].ms) > MINUTE
            for field, column in self._twins.items()
        )

    def _cells(self) -> Iterator[Cell]:
        return (cell for column in self._columns for cell in self._header.cells(column))

    def _kind(self, column: Column) -> str:
        cells = self._header.values(column)[:_SAMPLE]
        kinds = [self._kind_of(cell, column) for cell in cells]
        kind = max(("date", "clock", "number"), key=kinds.count)
        return kind if kind in kinds else "text"

    def _kind_of(self, cell: Cell, column: Column) -> str:
        if dates.parse_clock(cell) is not None:
            return "clock"
        if (number := number_in(cell)) is None:
            return "date" if dates.is_date(cell) else "text"
        if column.unit in units.SECONDS or self._clock.zero is None:
            return "number"
        day = dates.from_serial(number) if dates.could_be_serial(number) else None
        is_near = day and abs(self._clock.ms(day.isoformat())) < YEAR
        return "date" if is_near or dates.is_date(text_of(cell)) else "number"

    def _best(self, field: str) -> list[Column]:
        columns = [column for column in self._columns if column.name == field]
        return sorted(columns, key=lambda column: (-column.certainty, column.rank))

    def _source(self, field: str) -> _Source | None:
        columns = self._best(field)
        if any(self._kinds[column] != "text" for column in columns) or field != "start":
            columns = [c for c in columns if self._kinds[c] != "text" or c.certainty == Certainty.GIVEN]
        if not columns:
            return None
        top = [c for c in columns if (c.certainty, c.rank) == (columns[0].certainty, columns[0].rank)]
        days = [c for c in top if self._kinds[c] == "date"]
        clocks = [c for c in top if self._holds_clocks(c)] or [
            c for c in columns if self._kinds[c] == "clock"
        ]
        if not days and clocks and self._clock.zero:
            days = [c for c in (*columns, *self._best("date")) if self._kinds[c] == "date"][:1]
            days = days or [each.main for each in self._sources.values() if each.clock][:1]
        mains = days or top
        timed = [column for column in mains if column in self._timed]
        if len(timed or mains) > 1:
            cause = f"the columns {either([each.label for each in mains], 'and')} can each be the {field}"
            choices = [self._header.entry(each, field).removeprefix("plan:") for each in mains]
            raise self._header.place.error(cause, "columns", choices, code="ambiguous")
        if timed:
            if numbers := [column for column in top if self._kinds[column] == "number"]:
                self._twins[field] = numbers[0]
            return _Source(timed[0])
        return _Source(mains[0], clocks[0] if days and clocks else None)

    def _has_times(self, column: Column) -> bool:
        """Exports that give the time apart may still write a date as its midnight."""
        cells = self._header.values(column)[:_SAMPLE] if self._kinds[column] == "date" else []
        return any(
            (isinstance(cell, datetime) and cell.time() != time())
            or (isinstance(cell, str) and (each := dates.parse_date(cell)) and each.since_midnight)
            or (number_in(cell) or 0) % 1
            for cell in cells
        )

    def _holds_clocks(self, column: Column) -> bool:
        says_time = (
            re.search("(time|tme|zeit|heure|z)$", key_of(column.title)) and self._kinds[column] != "date"
        )
        cells = self._header.values(column)[:_SAMPLE]
        return self._kinds[column] == "clock" or bool(says_time and None not in map(_since_midnight, cells))

    def _unit_ms(self, column: Column) -> float:
        seconds = units.SECONDS.get(column.unit or self._reading.options.time_unit or "")
        return 1000 * seconds if seconds else self._clock.unit_ms

    def _moment(self, source: _Source, row: Row, place: Place, days_later: int = 0) -> Written | None:
        column, cell = source.main, row.cell(source.main.position)
        clock = row.cell(source.clock.position) if source.clock else ""
        is_date = self._kinds[column] == "date"
        if has_no_value(cell) or (is_date and _NO_DATE.fullmatch(text_of(cell))):
            return None
        if source.clock and has_no_value(clock) and source.clock.name != "start":
            return None
        try:
            if is_spreadsheet_error(cell):
                raise Unreadable("is a formula that failed or was never calculated; mend it and save again")
            if is_number(cell) and not is_date:
                return self._near(Written(round(self._numerals.read(cell) * self._unit_ms(column))))
            moment = self._date(column, cell)
            if source.clock and not has_no_value(clock):
                column, cell = source.clock, clock
                if (since_midnight := _since_midnight(clock)) is None:
                    raise Unreadable("is not a time of day such as 06:30")
                moment = datetime.combine(moment, time()) + since_midnight + timedelta(days_later)
            elif not isinstance(moment, datetime) and column in self._timed and not isinstance(cell, str):
                # A spreadsheet stores a date, and 00:00 on that date, as the same number.
                moment = datetime.combine(moment, time())
            return self._near(self._written(moment, is_utc="utc" in (column.unit, source.main.unit)))
        except OverflowError:
            why = Unreadable("is too far off", code="out_of_range")
        except Unreadable as error:
            why = error
        cause = f"{column.label} {shown(text_of(cell))} {why.cause}"
        if why.option:
            self._reading.ask(place, cause, why.option, why.choices)
        else:
            self._reading.report(place, cause, code=why.code)
        return None

    def _date(self, column: Column, cell: Cell) -> date:
        if dates.parse_clock(cell) is not None:
            raise Unreadable("is a time of day without its date")
        if self._clock.zero is None and dates.is_date(cell):
            cause = "is a date, but the problem has no `start`; give it one, or give the plan in numbers"
            raise self._header.place.error(f"{column.label} {shown(text_of(cell))} {cause}", code="missing")
        if isinstance(cell, datetime):  # to the millisecond, as wattshop's own workbook has it
            return cell
        if is_number(cell) and dates.could_be_serial(number := self._numerals.read(cell)):
            return dates.from_serial(number)
        return self._dates.read(
            text_of(cell) if is_number(cell) else cell, units.DATE_ORDERS.get(column.unit[:4])
        )

    def _written(self, moment: date, *, is_utc: bool) -> Written:
        if not isinstance(moment, datetime):
            return Written(self._clock.wall(moment, 0), DAY)
        if is_utc and moment.tzinfo is None:
            moment = moment.replace(tzinfo=UTC)
        precision = 0 if moment.microsecond else 1000 if moment.second else MINUTE
        first, again = (
            self._clock.ms(moment.replace(tzinfo=moment.tzinfo or self._clock.zone, fold=fold).isoformat())
            for fold in (0, 1)
        )
        return Written(first, precision, again if again > first else None)

    def _near(self, moment: Written) -> Written:
        if abs(moment.ms) > self._reach:
            span = f"{self._reach // YEAR} years of {self._clock.zero_text()}"
            raise Unreadable(f"is too far off: it must be within {span}", code="out_of_range")
        return moment


def _since_midnight(cell: Cell) -> timedelta | None:
    if isinstance(cell, datetime):
        cell = cell.time()
    if isinstance(cell, float) and 0 <= cell < 1:  # a spreadsheet's share of a day
        return timedelta(seconds=round(cell * 86_400))
    if (clock := dates.parse_clock(cell)) is not None:
        return clock
    # A spreadsheet drops the zeros before 063000.
    text = text_of(cell).zfill(6) if isinstance(cell, float) and cell > 2400 else text_of(cell).lower()
    match = _PACKED_CLOCK.fullmatch(text)
    return dates.parse_clock(":".join(filter(None, match.groups()))) if match else None
