"""The one path from a table's cells to values by field."""

from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from wattshop.formats.source import Place, either
from wattshop.formats.tables import units
from wattshop.formats.tables.cells import CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.fields import NUMERIC_KINDS, UNIT_FIELDS, Field
from wattshop.formats.tables.headers import Column, Header, overflowing
from wattshop.formats.tables.numerals import is_number, number_in
from wattshop.formats.tables.table import Cell, Row, has_no_value, names_nothing, says_total, text_of

_UNITS = {
    "duration": (units.SECONDS, ["s", "min", "h", "days"]),
    "power": (units.KILOWATTS, ["W", "kW", "MW"]),
    "energy": (units.KILOWATT_HOURS, ["Wh", "kWh", "MWh"]),
}
_UNITS |= dict.fromkeys(("moment", "step_start"), _UNITS["duration"])
_REMARKS = {"optional", "required", "date", "datum", "local", "localtime", "utc", "iso", "iso8601"}
_BLANK = object()


class Record(NamedTuple):
    place: Place
    # A blank cell is left out. One that could not be read is None.
    values: dict[str, Any]
    row: Row
    # The values of each group of columns that is not blank in this row.
    groups: Mapping[int, dict[str, Any]] = MappingProxyType({})


def is_blank(field: Field, cell: Cell) -> bool:
    return has_no_value(cell) if field.kind in (*NUMERIC_KINDS, "flag") else names_nothing(cell)


def check_unit(header: Header, column: Column, place: Place, context: ProblemContext) -> None:
    """A unit that is passed over would put every figure of the column wrong."""
    kind, unit = column.field.kind if column.field else "", column.unit
    is_date_form = kind in ("moment", "step_start") and (unit[:4] in units.DATE_ORDERS or "yyyy" in unit)
    if not unit or unit in _REMARKS or is_date_form:
        return
    if column.name == "lead_time" and unit in units.LEAD_DAYS:
        return
    if kind in _UNITS and unit not in _UNITS[kind][0]:
        cause = f"the unit of the column {column.label!r} is not {either(_UNITS[kind][1])}"
        if header.sheet.role == "problem" or column.group is not None:
            context.reading.report(place, cause, code="not_a_choice")
        else:
            choices = [header.entry(column, f"{column.name} ({each})") for each in _UNITS[kind][1]]
            context.reading.ask(
                place, cause + "; convert it, or to read it as one of those,", "columns", choices
            )
    elif column.name == "weight":
        cause = f"{column.label!r} looks like a mass, but `weight` multiplies a job's tardiness"
        context.reading.ask(place, cause, "columns", [header.entry(column, "ignore")])


def unit_column(header: Header, column: Column) -> Column | None:
    """The column that gives this one's unit row by row."""
    if column.name not in UNIT_FIELDS:
        return None
    own = header.having(UNIT_FIELDS[column.name])
    return next(iter(own or ([] if column.unit in units.SECONDS else header.having("time_unit"))), None)


class _ColumnReader:
    def __init__(self, header: Header, column: Column, reader: CellReader) -> None:
        self.column, self.name, self._reader = column, column.name, reader
        self.unit = unit_column(header, column)
        # A table repeats its names, dates and durations many times over.
        self.known: dict[object, str | float] = {}

    def read(self, cell: Cell, row: Row, place: Place) -> Any:
        column, key = self.column, cell if self.unit is None else (cell, row.cell(self.unit.position))
        if column.field is None or is_blank(column.field, cell):
            return _BLANK
        if key in self.known and not isinstance(cell, bool):
            return self.known[key]
        if self.unit:
            unit = row.cell(self.unit.position)
            column = column._replace(unit=units.time_unit_in(text_of(unit)) or column.unit)
            if not column.unit and names_nothing(unit) and number_in(cell):
                self._reader.context.reading.report(
                    place, f"{column.label} has no unit under {self.unit.label!r}", code="missing"
                )
                return None
        if isinstance(value := self._reader.read(column, cell, place), str | float):
            self.known[key] = value
        return value


def read_records(
    header: Header, context: ProblemContext, rows: Iterable[Row] | None = None
) -> Iterator[Record]:
    reader, reading = CellReader(header, context), context.reading
    for column in header.having(*header.fields):
        check_unit(header, column, header.place, context)
    for column in header.unread():
        reading.ignore(header.place, column.label)
    columns = [
        (column.position, column.group, _ColumnReader(header, column, reader))
        for column in header.having(*header.fields)
        if any(cell != "" for cell in header.cells(column))
    ]
    for row in header.body if rows is None else rows:
        place, cells = header.table.place.at(row.number), row.cells
        if cause := overflowing(header.table, header.row, row):
            reading.report(place, cause, code="unreadable")
        values: dict[str, Any] = {}
        groups: dict[int, dict[str, Any]] = {}
        for position, group, each in columns:
            if position < len(cells) and (cell := cells[position]) != "":
                value = each.known.get(cell) if cell is not True and cell is not False else None
                if value is not None or (value := each.read(cell, row, place)) is not _BLANK:
                    (values if group is None else groups.setdefault(group, {}))[each.name] = value
        yield Record(place, values, row, groups)


def read_sheet(
    header: Header, context: ProblemContext, required: Iterable[str] | None = None
) -> list[Record]:
    """The rows of a side sheet that have all that they must."""
    reading = context.reading
    required = list(required or (field.name for field in header.sheet.fields if field.required))
    if missing := [name for name in required if name not in header.fields]:
        cause = f"has no column {either(missing, 'and')}; add it, or if the table is not meant to be read,"
        reading.ask(header.place, cause, "tables", [f"{header.table.name}=ignore"], code="missing")
        return []
    records, rows = [], header.body
    if len(rows) > 1 and not context.exact and _is_total(rows[-1]):
        reading.note(header.table.place.at(rows[-1].number), "skipped as a row of totals")
        rows = rows[:-1]
    for record in read_records(header, context, rows):
        if record.values and (blank := [name for name in required if name not in record.values]):
            reading.report(record.place, f"has no {' and no '.join(blank)}", code="missing")
        elif record.values:
            records.append(record)
    return records


def _is_total(row: Row) -> bool:
    first, *others = row.filled
    return says_total(first) and all(map(is_number, others))


def nested(values: Mapping[str, Any], fields: Iterable[Field]) -> dict[str, Any]:
    """The values of `fields`, each where the model has it."""
    data: dict[str, Any] = {}
    for field in fields:
        if (value := values.get(field.name)) is not None:
            holder, keys = data, field.keys
            for key in keys[:-1]:
                holder = holder.setdefault(key, {})
            holder[keys[-1]] = value
    return data
