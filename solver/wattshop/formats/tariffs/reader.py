"""Price and carbon series: plain tables, and the exports of SMARD and the ENTSO-E Transparency Platform."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from wattshop.formats.source import Place
from wattshop.formats.tables import dates
from wattshop.formats.tables.cells import CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.headers import overflowing
from wattshop.formats.tables.numerals import scaled
from wattshop.formats.tables.records import Record, read_sheet
from wattshop.formats.tables.sheets import SERIES
from wattshop.formats.tables.table import (
    Table,
    Unreadable,
    has_no_value,
    text_of,
)
from wattshop.formats.tariffs.columns import (
    UNITS,
    TariffColumns,
    find_tariff_columns,
    split_interval,
    unit_in,
    without_currency,
)
from wattshop.formats.tariffs.start_times import StartReader, TariffRow, as_instants, zone_of

# Past these, values without a unit are more likely cents, per MWh or grams.
_MOST_PER_KWH = {"price": 3, "carbon": 2}


def read_series_sheet(table: Table, kind: str, context: ProblemContext) -> dict[str, Any] | None:
    """A workbook's Prices or Carbon sheet, which may be empty or hold a pasted export."""
    titles = [text_of(cell) for cell in table.rows[0].cells if cell != ""]
    if titles not in (["start", "value"], ["start", "value", "days"]) or not (
        context.exact or "days" in titles
    ):
        return read_series(table, kind, context) if len(table.rows) > 1 else None
    context.format = max(context.format, 1 + ("days" in titles))
    steps = [(record.place, *step_of(record, context)) for record in read_sheet(table, SERIES[kind], context)]
    for place, form, _ in steps:
        if form != steps[0][1] and place not in context.reading.spoilt:
            raise place.error(f"gives its time in another way than row {steps[0][0].row} does")
    rows = [(place, step) for place, _, step in steps]
    return _series(kind, steps[0][1], rows, table.place, context) if steps else None


def step_of(record: Record, context: ProblemContext) -> tuple[str, dict[str, Any]]:
    """The form of the series that a row belongs to, and its step."""
    step: dict[str, Any] = {
        name: record.values[name] for name in ("start", "value", "days") if name in record.values
    }
    is_daily = isinstance(step["start"], str) and len(step["start"]) == len("06:00")
    if "days" in step and not is_daily:
        context.reading.report(record.place, "has days, so its start must be a clock time such as 06:00")
        del step["days"]
    return "daily" if is_daily else "steps", step


def read_series(table: Table, kind: str, context: ProblemContext) -> dict[str, Any] | None:
    """`kind` is "price" or "carbon". None if there are faults."""
    reading, faults_before = context.reading, len(context.reading.faults)
    columns = find_tariff_columns(table, kind, reading)
    if len(unread := columns.header.unread()) < 6:  # else the note on which series was read says it all
        for column in unread:
            reading.ignore(table.place, column.label)
    steps = _read_steps(columns, context)
    per = _unit_size(columns, steps, kind, context)
    if len(reading.faults) > faults_before:
        return None
    if not steps:
        raise table.place.error(f"has no {kind} values")
    if odd := next((step for step in steps if type(step.start) is not type(steps[0].start)), None):
        raise odd.place.error(f"gives its time in another way than row {steps[0].place.row} does")
    if not isinstance(steps[0].start, float):
        context.require_start(steps[0].place, f"the {kind} goes by the clock")
    if isinstance(steps[0].start, datetime):
        if (zone := zone_of(columns, context)) is None:
            return None
        steps = as_instants(steps, zone, context)
    if not any(step.value is not None for step in steps):
        raise table.place.error(f"has no {kind} values")
    steps = _without_gaps(sorted(steps, key=lambda step: step.start), context)
    rows = [(s.place, {"start": _start_text(s), "value": scaled(s.value or 0.0, 1, per)}) for s in steps]
    return _series(
        kind, "daily" if isinstance(steps[0].start, timedelta) else "steps", rows, table.place, context
    )


def _series(
    kind: str, form: str, steps: Sequence[tuple[Place, dict[str, Any]]], place: Place, context: ProblemContext
) -> dict[str, Any]:
    places = context.reading.places
    places[f"/energy/{kind}"] = steps[0][0] if steps else place
    places.update((f"/energy/{kind}/{form}/{index}", source) for index, (source, _) in enumerate(steps))
    return {form: [step for _, step in steps]}


def _start_text(step: TariffRow) -> float | str:
    if isinstance(step.start, timedelta):
        try:
            return dates.clock_text(step.start)
        except Unreadable as why:
            raise step.place.error(f"{step.start} {why.cause}") from None
    return step.start.isoformat() if isinstance(step.start, datetime) else step.start


def _read_steps(columns: TariffColumns, context: ProblemContext) -> list[TariffRow]:
    header, start, value = columns.header, columns.start, columns.value
    ends = {}
    # Dates and numbers are learnt from the whole table, so the reader must see them bare.
    for row in header.body:
        row.cells.extend([""] * (len(header.columns) - len(row.cells)))
        row.cells[start.position], end = split_interval(row.cells[start.position])
        row.cells[value.position] = without_currency(row.cells[value.position])
        ends[row.number] = dates.parse_clock(row.cell(columns.end.position) if columns.end else end)
    reader = CellReader(header, context)
    starts, steps = StartReader(columns, reader), []
    for row in columns.rows:
        place, cell = header.table.place.at(row.number), row.cell(value.position)
        if cause := overflowing(header.table, header.row, row):
            context.reading.report(place, cause)
        try:
            moment = starts.read(row, place)
        except Unreadable as why:
            if why.option or not has_no_value(cell):
                reader.refuse(start, row.cell(start.position), place, why)
            else:
                context.reading.note(place, "skipped, as it has neither a time nor a value")
        else:
            number = None if has_no_value(cell) else reader.read(value, cell, place)
            steps.append(TariffRow(place, moment, number, ends[row.number]))
    return steps


def _unit_size(columns: TariffColumns, steps: list[TariffRow], kind: str, context: ProblemContext) -> float:
    option, sizes = f"{kind}_unit", UNITS[kind]
    unit = getattr(context.reading.options, option) or unit_in(columns.value.title, kind)
    if unit is None:
        unit = next(iter(sizes))
        large = next((step for step in steps if abs(step.value or 0) > _MOST_PER_KWH[kind]), None)
        if large:
            cause = f"the {kind} {large.value:g} has no unit in its header"
            context.reading.ask(large.place, cause, option, list(sizes))
        else:
            note = f"the header has no unit, so values are taken as {unit}; otherwise set `{option}`"
            context.reading.note(columns.header.table.place, note)
    return sizes[unit]


def _without_gaps(steps: list[TariffRow], context: ProblemContext) -> list[TariffRow]:
    """Drops repeats and steps without a value, and says where the value before has to hold."""
    reading, valued = context.reading, [step for step in steps if step.value is not None]
    for before, step in pairwise(valued):
        if before.start == step.start and before.value != step.value:
            cause = f"has the same time as row {before.place.row}, but another value"
            if isinstance(step.start, datetime) and context.timezone is None:
                reading.ask(step.place, cause + "; if clocks change there, the zone is needed", "timezone")
            else:
                reading.report(step.place, cause)
    if blank := [step for step in steps if step.value is None]:
        count = f"this row and {len(blank) - 1} more have" if len(blank) > 1 else "this row has"
        reading.note(blank[0].place, f"{count} no value, so the value before holds")
    _note_missing_rows(steps, context)
    _check_daily_ends(valued, context)
    return list({step.start: step for step in valued}.values())


def _note_missing_rows(steps: list[TariffRow], context: ProblemContext) -> None:
    instants = [(step.place, step.start) for step in steps if isinstance(step.start, datetime)]
    lengths = [(place, start - before) for (_, before), (place, start) in pairwise(instants)]
    if len(lengths) > 2:
        usual = sorted(length for _, length in lengths)[len(lengths) // 2]
        long = [place for place, length in lengths if length > usual]
        if long and len(long) < len(lengths) / 5:
            context.reading.note(
                long[0], "rows seem to be missing before this one, so the value before holds"
            )


def _check_daily_ends(steps: list[TariffRow], context: ProblemContext) -> None:
    """A daily tariff that says when each value ends must cover the day. 21:59 counts as up to 22:00."""
    for step, following in zip(steps, steps[1:] + steps[:1], strict=True):
        if step.daily_end is not None and isinstance(following.start, timedelta):
            gap = (following.start - step.daily_end) % timedelta(days=1)
            if gap > timedelta(minutes=1):
                context.reading.report(step.place, "ends at a time at which no other row begins")
