"""Turns the rows under a header into values by field."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

from wattshop.formats.source import Place, either
from wattshop.formats.tables import units
from wattshop.formats.tables.cells import NUMERIC_KINDS, CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.headers import (
    IGNORE,
    Column,
    Header,
    find_header,
    overflowing,
    settle_rivals,
)
from wattshop.formats.tables.sheets import Field, Sheet
from wattshop.formats.tables.table import Cell, Row, Table, has_no_value, names_nothing

_UNITS = {
    "duration": units.SECONDS,
    "moment": units.SECONDS,
    "step_start": units.SECONDS,
    "power": units.KILOWATTS,
    "energy": units.KILOWATT_HOURS,
}
_REMARKS = {"optional", "required", "date", "local", "localtime", "utc", "iso", "iso8601"}


class Record(NamedTuple):
    place: Place
    # A blank cell is left out. One that could not be read is None.
    values: dict[str, Any]
    row: Row


def is_blank(field: Field, cell: Cell) -> bool:
    return has_no_value(cell) if field.kind in (*NUMERIC_KINDS, "flag") else names_nothing(cell)


def check_unit(column: Column, place: Place, context: ProblemContext) -> None:
    """A unit that is passed over would put every figure of the column wrong."""
    kind, unit = column.field.kind if column.field else "", column.unit
    is_remark = unit in _REMARKS or (
        kind in ("moment", "step_start") and (unit[:4] in units.DATE_ORDERS or "yyyy" in unit)
    )
    if kind in _UNITS and unit and unit not in _UNITS[kind] and not is_remark:
        known = {"power": ["W", "kW", "MW"], "energy": ["Wh", "kWh", "MWh"]}.get(
            kind, ["s", "min", "h", "days"]
        )
        context.reading.report(place, f"the unit of the column {column.label!r} is not {either(known)}")
    elif column.field and column.field.name == "weight" and unit and not is_remark:
        cause = f"{column.label!r} looks like a mass, but `weight` multiplies a job's tardiness"
        context.reading.ask(place, cause, "columns", [f"{column.title}=ignore"])


def read_records(
    header: Header, context: ProblemContext, rows: Iterable[Row] | None = None
) -> Iterator[Record]:
    reader, reading = CellReader(header, context), context.reading
    columns = [
        (column, column.field) for column in header.columns if column.field and column.field is not IGNORE
    ]
    for column, _ in columns:
        check_unit(column, header.place, context)
    for column in header.unread():
        reading.ignore(header.place, column.label)
    for row in header.body if rows is None else rows:
        place = header.table.place.at(row.number)
        if cause := overflowing(header.table, header.row, row):
            reading.report(place, cause)
        values = {
            field.name: reader.read(column, cell, place)
            for column, field in columns
            if (cell := row.cell(column.position)) != "" and not is_blank(field, cell)
        }
        yield Record(place, values, row)


def read_sheet(table: Table | None, sheet: Sheet, context: ProblemContext) -> list[Record]:
    """The rows of a side sheet that have all that they must."""
    if table is None or not table.rows:
        return []
    reading, required = context.reading, [field.name for field in sheet.fields if field.required]
    header = find_header(table, sheet.in_format(context.format))
    missing = [name for name in required if header is None or name not in header.fields]
    if header is None or missing:
        cause = (
            f"has no column {either(missing, 'and')}; add it, or rename a sheet that is not meant to be read"
        )
        reading.report(header.place if header else table.place, cause)
        return []
    settle_rivals(header, reading)
    records = []
    for record in read_records(header, context):
        if record.values and (blank := [name for name in required if name not in record.values]):
            reading.report(record.place, f"has no {' and no '.join(blank)}")
        elif record.values:
            records.append(record)
    return records


def nested(values: dict[str, Any], fields: Iterable[Field]) -> dict[str, Any]:
    """The values of `fields`, each where the model has it."""
    data: dict[str, Any] = {}
    for field in fields:
        if (value := values.get(field.name)) is not None:
            *outer, last = field.keys
            reduce(lambda holder, key: holder.setdefault(key, {}), outer, data)[last] = value
    return data
