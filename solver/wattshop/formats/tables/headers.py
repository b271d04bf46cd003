"""Finds a table's header, and which field each column holds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wattshop.formats.source import Place, Reading, either
from wattshop.formats.tables.sheets import NAME_KINDS, Field, Sheet
from wattshop.formats.tables.table import Cell, Row, Table, column_letters, key_of, text_of
from wattshop.formats.tables.units import SECONDS, is_unit, split_unit
from wattshop.model.fields import shown

IGNORE = Field("ignore", "text", "")
ROWS_ABOVE_A_HEADER = 50


class Column(NamedTuple):
    position: int
    title: str
    field: Field | None
    unit: str = ""
    # 2: the user said so. 1: the header is the field's own name. 0: it is a synonym.
    certainty: int = 0

    @property
    def label(self) -> str:
        return self.title or f"column {column_letters(self.position)}"


@dataclass(slots=True)
class Header:
    table: Table
    row: Row
    body: list[Row]
    columns: list[Column]

    @property
    def place(self) -> Place:
        return self.table.place.at(self.row.number)

    @property
    def fields(self) -> set[str]:
        return {column.field.name for column in self.columns if column.field and column.field is not IGNORE}

    def cells(self, column: Column) -> Iterator[Cell]:
        return (row.cells[column.position] for row in self.body if column.position < len(row.cells))

    def unread(self) -> list[Column]:
        return [
            column
            for column in self.columns
            if column.field in (None, IGNORE) and (column.title or any(c != "" for c in self.cells(column)))
        ]


def column_for(position: int, title: str, sheet: Sheet, given: Mapping[str, Field]) -> Column:
    name, unit = split_unit(title)
    key = key_of(title)
    if field := given.get(key or title) or given.get(key_of(f"column {column_letters(position)}")):
        return Column(position, title, field, unit or (key if key in SECONDS else ""), 2)
    if field := sheet.by_key.get(key):
        return Column(position, title, field, key if key in SECONDS else "", int(key == key_of(field.name)))
    field = sheet.by_key.get(key_of(name))
    return Column(position, title, field, unit, int(field is not None and key_of(name) == key_of(field.name)))


def find_header(table: Table, sheet: Sheet, given: Mapping[str, Field] | None = None) -> Header | None:
    """The first of the top rows that names the most fields; those above it are a title."""

    def header_at(index: int) -> Header:
        row = table.rows[index]
        titles = [" ".join(text_of(cell).split()) for cell in row.cells]
        return Header(
            table, row, [], [column_for(n, title, sheet, given or {}) for n, title in enumerate(titles)]
        )

    def rank(header: Header) -> tuple[int, int]:
        return len(header.fields), sum(bool(column.title) for column in header.columns)

    headers = [header_at(index) for index in range(min(len(table.rows), ROWS_ABOVE_A_HEADER))]
    header = max(headers, key=rank, default=None)
    if header is None or not header.fields:
        return None
    below = next((row for row in table.rows if row.number > header.row.number), None)
    if below and _gives_units(below, header):
        for column in header.columns:
            if unit := key_of(text_of(below.cell(column.position))):
                header.columns[column.position] = column._replace(unit=unit)
    else:
        below = None
    # Reports repeat the header on each page.
    header.body = [
        r for r in table.rows if r.number > (below or header.row).number and r.cells != header.row.cells
    ]
    return header


def _gives_units(row: Row, header: Header) -> bool:
    """Names must be blank in it, since a job can be called H and a machine M."""
    named = (c for c in header.columns if c.field and c.field.kind in NAME_KINDS)
    has_name = any(row.cell(column.position) != "" for column in named)
    return not has_name and all(cell == "" or is_unit(text_of(cell)) for cell in row.cells)


def settle_rivals(header: Header, reading: Reading, option: str | None = None) -> None:
    """Leaves each field one column: the most certain, if there is just one such."""
    for name in sorted(header.fields):
        rivals = [column for column in header.columns if column.field and column.field.name == name]
        best = [column for column in rivals if column.certainty == max(c.certainty for c in rivals)]
        if len(best) > 1:
            cause = f"the columns {either([c.title for c in best], 'and')} can each be the {name}"
            distinct = len({key_of(column.title) for column in best}) == len(best)
            labels = [c.title if distinct else f"column {column_letters(c.position)}" for c in best]
            choices = [f"{label}={name}" for label in labels] if option else []
            reading.faults.append(header.place.fault(cause, option, choices))
        for column in rivals:
            if column is not best[0]:
                header.columns[column.position] = column._replace(field=IGNORE)


def overflowing(table: Table, header_row: Row, row: Row) -> str | None:
    """What is wrong with a CSV row that is longer than the header. Its cells have probably slipped."""
    extra = [cell for cell in row.cells[len(header_row.cells) :] if cell != ""]
    if table.delimiter is None or not extra:
        return None
    hint = f"put quotes around a value that has {table.delimiter!r} in it"
    return f"has more cells than the header, such as {shown(text_of(extra[0]))}; {hint}"
