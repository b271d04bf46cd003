"""Finds the series of a meter table: a column for each, or a column of ids beside one of values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from wattshop.formats.meters.owners import UNITS, Owners
from wattshop.formats.tables.cells import CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.headers import Column, Header, overflowing
from wattshop.formats.tables.numerals import is_number
from wattshop.formats.tables.table import (
    Cell,
    Row,
    Table,
    Unreadable,
    has_no_value,
    key_of,
    text_of,
    words_of,
)
from wattshop.formats.tariffs import zones
from wattshop.formats.tariffs.columns import (
    TimeColumns,
    find_time_columns,
    names_a_time,
    split_interval,
    tariff_header,
)
from wattshop.formats.tariffs.publishers import Publisher
from wattshop.formats.tariffs.shapes import in_rows
from wattshop.formats.tariffs.start_times import StartReader
from wattshop.formats.tariffs.table_rows import check_same_form
from wattshop.formats.tariffs.zones import Start, TariffRow

KIND = "meter"
_ID_TITLE = re.compile(
    "(machine|maschinen?|meter|zahler|anlage|equipment|device|asset|channel|workcent(re|er))(id|no|nr|number|name)?"
    "|id|name"
)
_UNIT_TITLES = ("unit", "units", "einheit", "uom")
_WITH_UNIT = re.compile(r"(?i)(.*\d) ?([km]?wh?)")
_TOP = 50


class Log(NamedTuple):
    """One meter's cells of one column."""

    name: str  # the column's title, or the meter's id
    column: Column
    rows: list[Row]
    unit: str | None
    has_id: bool


class MeterTable:
    def __init__(self, table: Table, owners: Owners, context: ProblemContext) -> None:
        self._context, self._cell_units = context, _strip_units(table)
        self.header = header = tariff_header(in_rows(_with_titles(table, owners))[0])
        for row in header.body:
            row.cells.extend([""] * (len(header.columns) - len(row.cells)))
            if cause := overflowing(header.table, header.row, row):
                context.reading.report(table.place.at(row.number), cause, code="unreadable")
        self.times = _time_columns(header, owners)
        self.logs = list(self._logs(owners))
        for log in self.logs:
            header.assign(log.column, "value")
        self._intervals: dict[int, Cell] = {}  # by the identity of a row: the end that its time's cell had
        for row in header.body:
            at = self.times.main.position
            row.cells[at], self._intervals[id(row)] = split_interval(row.cells[at])
        self._reader = CellReader(header, context)
        self._written: dict[int, tuple[StartReader, list[TariffRow]]] = {}
        self._starts: dict[tuple[int, bool], list[TariffRow]] = {}

    def values(self, log: Log) -> list[float | None]:
        """One for each of its rows."""
        column, known = self.header.columns[log.column.position], dict[Cell, float | None]()

        def value(row: Row) -> float | None:
            if (cell := row.cells[column.position]) not in known:
                place = self.header.table.place.at(row.number)
                known[cell] = None if has_no_value(cell) else self._reader.read(column, cell, place)
            return known[cell]

        return list(map(value, log.rows))

    def by_time(self, log: Log) -> list[int]:
        """The places among its rows, in the order of their times. Of a repeated time, only the first."""
        reader, steps = self._as_written(log)
        places: dict[tuple[Start, int], int] = {}
        for number, step in enumerate(steps):
            clock = step.start.replace(tzinfo=None) if isinstance(step.start, datetime) else step.start
            if step.value is not None:  # numbered periods have only their day so far
                places.setdefault((clock, number * reader.is_numbered), int(step.value))
        return [place for _, place in sorted(places.items())]

    def starts(self, log: Log, *, are_instants: bool) -> list[TariffRow]:
        """Each has its place among the log's rows as its value. An instant is not moved to a start."""
        key = id(log.rows), are_instants
        if key not in self._starts:
            self._starts[key] = self._in_zone(*self._as_written(log), are_instants=are_instants)
        return self._starts[key]

    def _as_written(self, log: Log) -> tuple[StartReader, list[TariffRow]]:
        """Logs side by side share their rows, whose times are read once."""
        if id(log.rows) in self._written:
            return self._written[id(log.rows)]
        main, values = self.times.main, {each.column.position for each in self.logs}
        reader = StartReader(replace(self.header, body=log.rows), self.times, Publisher(), KIND, self._reader)
        steps: list[TariffRow] = []
        for number, row in enumerate(log.rows):
            place = self.header.table.place.at(row.number)
            is_filled = not all(has_no_value(row.cells[position]) for position in values)
            try:
                start = reader.read(row)
            except Unreadable as why:
                if why.option or is_filled:
                    self._reader.refuse(main, row.cell(main.position), place, why)
            else:
                end = reader.end(row, self._intervals[id(row)])
                steps.append(TariffRow(place, start, number if is_filled else None, end))
        self._context.reading.raise_faults()
        check_same_form(steps)
        return self._written.setdefault(id(log.rows), (reader, steps))

    def _in_zone(self, reader: StartReader, steps: list[TariffRow], *, are_instants: bool) -> list[TariffRow]:
        context, place = self._context, self.header.table.place
        if not steps or isinstance(steps[0].start, float):
            return steps if are_instants or not steps else reader.starts(steps, None)
        if not isinstance(steps[0].start, datetime):
            raise steps[0].place.error("has a time of day without its date", code="wrong_type")
        if context.start is None:
            raise steps[0].place.error(
                "has dates, but the problem has no `start`; give numbers from time 0", code="missing"
            )
        if are_instants and reader.is_numbered:
            raise place.error(
                "has readings that count up, so each needs a time, and not a period's number",
                code="wrong_type",
            )
        stated = zones.stated_zone(self.times.titles, "", place, KIND, context)
        zone = stated or zones.shop_zone(context)
        assert zone is not None
        if not (stated or steps[0].start.tzinfo):
            context.reading.note(
                place, f"the times are taken as those of {zone}; otherwise set `meter_timezone`"
            )
        steps = steps if are_instants else reader.starts(steps, zone)
        context.reading.raise_faults()
        return zones.as_instants(steps, zone, KIND, context)

    def _logs(self, owners: Owners) -> Iterator[Log]:
        header = self.header
        others = [column for column in self.times.others if header.is_filled(column)]
        units = next((column for column in others if key_of(column.title) in _UNIT_TITLES), None)
        ids = _id_column(header, [column for column in others if column != units], owners)
        groups: dict[str, list[Row]] = {"": header.body} if ids is None else {}
        name = ""
        if ids is not None:
            for row in header.body:
                name = text_of(row.cell(ids.position)) or name  # a report names each meter once
                groups.setdefault(name, []).append(row)
        for column in self.times.others:
            if column in (units, ids):
                continue
            if not (column in others and _holds_values(header, column, owners)):
                if column.title or column in others:
                    self._context.reading.ignore(header.table.place, column.label)
                continue
            for name, rows in groups.items():
                unit = self._unit(column, rows, units)
                yield Log(name or column.title, column, rows, unit, has_id=bool(name))

    def _unit(self, column: Column, rows: Sequence[Row], units: Column | None) -> str | None:
        """From the cells, from a column of units, or from the title."""
        found = {key_of(text_of(row.cell(units.position))) for row in rows} - {""} if units else set()
        found |= self._cell_units.get(column.position, set())
        if len(found) > 1:
            raise self.header.place.error(
                f"has several units for {column.label!r}; keep the rows of one", code="conflict"
            )
        in_title = (word for word in reversed(words_of(column.title[:300])) if word in UNITS)
        return next(iter(found & UNITS), column.unit if column.unit in UNITS else next(in_title, None))


def _strip_units(table: Table) -> dict[int, set[str]]:
    """Leaves a bare number of each cell such as "4 kW", and gives those units by column."""
    found: dict[int, set[str]] = {}
    for row in table.rows:
        for position, cell in enumerate(row.cells):
            match = _WITH_UNIT.fullmatch(cell[:80]) if isinstance(cell, str) and cell[-1:].isalpha() else None
            if match and is_number(match[1]):
                row.cells[position] = match[1]
                found.setdefault(position, set()).add(match[2].lower())
    return found


def _with_titles(table: Table, owners: Owners) -> Table:
    """A header of machines that have numbers for ids would be taken for a row of values."""
    for index, row in enumerate(table.rows[:_TOP]):
        names = [text_of(cell) for cell in row.cells if is_number(cell)]
        if names_a_time(text_of(row.cell(0))) and any(owners.named(name) for name in names):
            titles = [f"machine {text_of(cell)}" if is_number(cell) else cell for cell in row.cells]
            return replace(table, rows=[Row(row.number, titles), *table.rows[index + 1 :]])
    return table


def _time_columns(header: Header, owners: Owners) -> TimeColumns:
    """A machine such as "end mill" must not be taken for the end of an interval."""
    titled = [column for column in header.columns[1:] if owners.named(column.title) is not None]
    for column in titled:
        header.assign(column, "", title="")
    times = find_time_columns(header, KIND)
    for column in titled:
        header.assign(column, header.columns[column.position].name, title=column.title)
    return replace(times, others=[header.columns[column.position] for column in times.others])


def _id_column(header: Header, columns: Sequence[Column], owners: Owners) -> Column | None:
    """Preferably one that names machines. A title such as "Meter" may stand over readings too."""

    def is_of_ids(column: Column) -> bool:
        names = [text_of(cell) for cell in header.values(column)]
        is_titled = bool(_ID_TITLE.fullmatch(key_of(column.title)))
        return (is_titled or not any(map(is_number, names))) and 2 * len(names) <= max(2, len(header.body))

    def is_named(column: Column) -> bool:
        return any(owners.named(text_of(cell)) is not None for cell in header.values(column)[:1000])

    found = [column for column in columns if is_of_ids(column)] if len(columns) > 1 else []
    titled = (column for column in found if _ID_TITLE.fullmatch(key_of(column.title)))
    return next(filter(is_named, found), next(titled, None))


def _holds_values(header: Header, column: Column, owners: Owners) -> bool:
    """If its title says so, then a cell that is no number is a fault."""
    cells = header.values(column)[:_TOP]
    if column.unit in UNITS or owners.named(column.title):
        return True
    return any(map(is_number, cells))
