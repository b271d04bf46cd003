"""Finds the table of operations, and whether it has a row per option or a column per machine."""

from collections.abc import Collection, Sequence

from wattshop.formats.source import Place, Reading, either
from wattshop.formats.tables.cells import is_duration, is_spreadsheet_error
from wattshop.formats.tables.headers import (
    IGNORE,
    ROWS_ABOVE_A_HEADER,
    Column,
    Header,
    find_header,
    settle_rivals,
)
from wattshop.formats.tables.sheets import HELP_SHEET, OPERATIONS, SIDE_SHEETS, SIGNS_OF_FORMAT_2, Field
from wattshop.formats.tables.table import Table, has_no_value, key_of, text_of, words_of
from wattshop.formats.tables.units import SECONDS, split_unit
from wattshop.model.fields import shown

# The field of a machine's column is named by this and the machine's id.
ON_MACHINE = "on "

# Words of the numeric columns that ERP exports have beside their machines.
_NEVER_MACHINES = {
    "qty", "quantity", "menge", "anzahl", "pieces", "pcs", "priority", "prio", "customer", "kunde", "part",
    "item", "article", "artikel", "material", "product", "description", "comment", "comments", "note",
    "remark", "remarks", "total", "sum", "summe", "cost", "price", "setup", "rustzeit", "index", "status",
    "date", "datum", "id", "no", "nr", "time", "number", "order", "lot", "batch", "size", "notes",
}  # fmt: skip
_LONG_ONLY = ("machine", "duration", "option", "idle_kw", "setup_kw")
STANDING_IN = {"machine": "any_machine_of", "duration": "duration_per_unit"}


def format_of(tables: Sequence[Table], reading: Reading) -> int:
    """Whose columns the file has."""
    signs = set(map(key_of, SIGNS_OF_FORMAT_2))
    titles = (
        text_of(cell) for table in tables for row in table.rows[:ROWS_ABOVE_A_HEADER] for cell in row.cells
    )
    is_named = any(field.since > 1 for field in _given_columns(Place(tables[0].place.file), reading).values())
    return (
        2 if is_named or any({key_of(title), key_of(split_unit(title)[0])} & signs for title in titles) else 1
    )


def _roles(header: Header) -> set[str]:
    """Its fields, with those that others stand in for."""
    return header.fields | {name for name, other in STANDING_IN.items() if other in header.fields}


def find_operations(tables: Sequence[Table], reading: Reading, number: int) -> Header:
    """`number` is that of the format."""
    file, wanted = Place(tables[0].place.file), reading.options.sheet
    names = [table.place.sheet or "" for table in tables]
    given = _given_columns(file, reading)
    if wanted and tables[0].place.sheet:
        chosen = [t for t, name in zip(tables, names, strict=True) if name.casefold() == wanted.casefold()]
        if not chosen:
            raise file.error(f"has no sheet {shown(wanted)}", "sheet", names)
    else:
        visible = [
            table for table in tables if table.rows and not table.hidden and table.place.sheet != HELP_SHEET
        ]
        chosen = [table for table in visible if OPERATIONS.is_called(table.place.sheet or "")] or visible
    if not any(table.rows for table in chosen):
        raise file.error("is empty")
    headers = [
        header for table in chosen if (header := find_header(table, OPERATIONS.in_format(number), given))
    ]
    # The likeliest sheets: those with a whole long header, then those with steps, then the others.
    headers = (
        [header for header in headers if {"job", "machine", "duration"} <= _roles(header)]
        or [
            header
            for header in headers
            if "job" in header.fields and {"operation", "sequence"} & header.fields
        ]
        or [header for header in headers if not _is_side_sheet(header.table, number)]
        or headers
    )
    if len(headers) > 1:
        sheets = [header.table.place.sheet or "" for header in headers]
        raise file.error("has several sheets that could list the operations", "sheet", sheets)
    if not headers:
        cause = "has no header row with columns such as job, operation, machine and duration; to name others"
        raise (chosen[0].place if len(chosen) == 1 else file).error(cause + " as HEADER=FIELD", "columns")
    if unused := set(given.values()) - {
        column.field for column in headers[0].columns if column.certainty == 2
    }:
        fields = either(sorted(field.name for field in unused), "and")
        titles = either([column.label for column in headers[0].columns], "and")
        cause = f"has no column by the name given for {fields}, only {titles}"
        raise headers[0].place.error(cause, "columns")
    return headers[0]


def _is_side_sheet(table: Table, number: int) -> bool:
    return any(sheet.is_called(table.place.sheet or "") for sheet in SIDE_SHEETS if sheet.since <= number)


def _given_columns(file: Place, reading: Reading) -> dict[str, Field]:
    given = {}
    fields = OPERATIONS.by_name | {IGNORE.name: IGNORE}
    for entry in reading.options.columns:
        title, _, name = (part.strip() for part in entry.rpartition("="))
        if not title or name.lower() not in fields:
            cause = f"{shown(entry)} is not HEADER=FIELD with one of the fields {', '.join(fields)}"
            raise file.error(cause, "columns")
        given[key_of(title) or title] = fields[name.lower()]
    return given


def settle_layout(header: Header, machines: Collection[str], reading: Reading) -> bool:
    """Gives the columns their final fields, and says whether the layout is wide."""
    layout = reading.options.layout
    is_wide = layout == "wide" or (layout is None and not {"machine", "duration"} & _roles(header))
    if is_wide:
        _mark_machines(header, machines, reading)
    settle_rivals(header, reading, "columns")
    spare = [column.label for column in header.unread() if column.field is None or not column.certainty]
    missing = [
        name
        for name in (["job"] if is_wide else ["job", "machine", "duration"])
        if name not in _roles(header)
    ]
    # Without it each row is a step of its own, which is only safe to assume when no column is left over.
    if not {"operation", "sequence"} & header.fields and spare:
        missing.append("operation")
    if missing:
        for name in missing:
            choices = [f"{label}={name}" for label in spare]
            reading.faults.append(
                header.place.fault(f"has no {name} column", "columns" if spare else None, choices)
            )
        reading.raise_faults()
    return is_wide


def _mark_machines(header: Header, machines: Collection[str], reading: Reading) -> None:
    defined = {machine.casefold() for machine in machines}
    found: dict[str, str] = {}
    for column in header.columns:
        if column.field and column.field.name in _LONG_ONLY and column.certainty < 2:
            is_power = column.field.kind == "power"
            column = header.columns[column.position] = column._replace(field=IGNORE if is_power else None)
        name, unit = _machine_and_unit(column, defined)
        if column.field is None and name and (name.casefold() in defined or _holds_durations(header, column)):
            if name.casefold() in found:
                reading.report(header.place, f"has two columns for the machine {shown(name)}")
            found[name.casefold()] = name
            header.columns[column.position] = column._replace(
                field=Field(ON_MACHINE + name, "duration", ""), unit=unit
            )
    has_text_left = any(column.field is None and column.title for column in header.unread())
    if not found or (len(found) == 1 and has_text_left and reading.options.layout is None):
        cause = "has neither a machine and a duration column nor a column of durations for each machine"
        raise header.place.error(cause + "; to name columns as HEADER=FIELD", "columns")
    reading.note(
        header.table.place, f"these columns are read as machines: {either(list(found.values()), 'and')}"
    )


def _machine_and_unit(column: Column, defined: Collection[str]) -> tuple[str, str]:
    """In a title only a unit in brackets counts, since "Line H" can be a machine."""
    title = column.title
    name, unit = split_unit(title)
    if unit in SECONDS and title.endswith((")", "]")) and title.casefold() not in defined:
        return name, unit
    return title, "" if column.unit == unit else column.unit  # from a row of units


def _holds_durations(header: Header, column: Column) -> bool:
    words = words_of(split_unit(column.title)[0])
    if not words or words[0] == "unnamed" or _NEVER_MACHINES.issuperset(words):
        return False
    written = [cell for cell in header.cells(column) if cell != ""]
    filled = [cell for cell in written if not has_no_value(cell) and not is_spreadsheet_error(cell)]
    # Half is enough, so that a slip of the finger is reported and does not cost the shop a machine.
    return bool(written) and 2 * sum(map(is_duration, filled)) >= len(filled)
