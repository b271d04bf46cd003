"""Finds the time, the values and their unit in a price or carbon table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from wattshop.formats.source import Reading
from wattshop.formats.tables.dates import is_date, parse_clock
from wattshop.formats.tables.headers import Column, Header
from wattshop.formats.tables.numerals import is_number
from wattshop.formats.tables.sheets import Field
from wattshop.formats.tables.table import (
    Cell,
    Row,
    Table,
    has_no_value,
    key_of,
    says_total,
    text_of,
    words_of,
)
from wattshop.formats.tables.units import SECONDS, split_unit
from wattshop.model.fields import shown

TIME, VALUE = Field("start", "moment", ""), Field("value", "number", "")

# How many of each unit make the problem's: money per kWh, kg per kWh.
UNITS = {
    "price": {"per_kwh": 1, "per_mwh": 1000, "cents_per_kwh": 100},
    "carbon": {"kg_per_kwh": 1, "g_per_kwh": 1000, "kg_per_mwh": 1000, "t_per_mwh": 1},
}
_UNIT_PATTERNS = {
    "price": {
        "per_mwh": r"mwh\b",
        "cents_per_kwh": r"\b(c|cts?|(euro)?cents?|p|pence|[oø]re|rp|gr)( eur| usd)?( per| pro)? kwh\b",
        "per_kwh": r"kwh\b",
    },
    "carbon": {
        "g_per_kwh": r"\b(g|grams?) ?(co2\w*)?( eq?)?( per| pro)? kwh\b",
        "kg_per_kwh": r"\bkg ?(co2\w*)?( eq?)?( per| pro)? kwh\b",
        "kg_per_mwh": r"\bkg ?(co2\w*)?( eq?)?( per| pro)? mwh\b",
        "t_per_mwh": r"\b(t|tonnes?) ?(co2\w*)?( eq?)?( per| pro)? mwh\b",
    },
}
_SUBJECTS = {"price": "price|preis|prix|tarif|cost", "carbon": "carbon|co2|emission|intensit"}
_TIME_WORDS = {
    "time",
    "start",
    "from",
    "date",
    "datetime",
    "timestamp",
    "hour",
    "minute",
    "mtu",
    "datum",
    "zeit",
}
_TIME_WORDS |= {"von", "uhrzeit", "stunde", "anfang", "beginn"}
_END_WORDS = {"end", "to", "until", "bis", "ende"}
_GROUP_KEYS = {"area", "zone", "biddingzone", "pricearea", "region", "country", "mapcode", "sequence"}
# SMARD names its zones in words, and "DE/LU" alone would match the mean of Germany's neighbours.
_ZONE_CODES = {
    "de": "deutschland germany", "delu": "deutschland germany", "at": "osterreich austria",
    "be": "belgien belgium", "ch": "schweiz switzerland", "cz": "tschechien czech", "fr": "frankreich france",
    "dk1": "danemark1 denmark1", "dk2": "danemark2 denmark2", "nl": "niederlande netherlands",
    "no2": "norwegen2 norway2", "pl": "polen poland", "se4": "schweden4 sweden4", "hu": "ungarn hungary",
    "si": "slowenien slovenia",
}  # fmt: skip
_CURRENCY = re.compile(r"^[€$£] ?| ?([€$£]|EUR|USD|GBP|CHF)$")
_SAMPLE_ROWS = 200


class SeriesOption(NamedTuple):
    label: str
    column: Column
    rows: list[Row]


@dataclass(frozen=True, slots=True)
class TariffColumns:
    header: Header
    start: Column
    clock: Column | None  # where the date and the time of day have a column each
    end: Column | None
    value: Column
    rows: list[Row]


def split_interval(cell: Cell) -> tuple[Cell, Cell]:
    """ENTSO-E gives "start - end" in one cell."""
    if isinstance(cell, str) and len(parts := re.split(r" [-\u2013] |(?<=^\d\d:\d\d)[-\u2013]", cell)) == 2:
        return parts[0].strip(), parts[1].strip()
    return cell, ""


def without_currency(cell: Cell) -> Cell:
    return _CURRENCY.sub("", cell) if isinstance(cell, str) else cell


def unit_in(title: str, kind: str) -> str | None:
    words = " ".join(words_of(re.sub("(?i)(?<=[a-z])(per)?(?=[km]wh)", " ", title.replace("¢", " c "))))
    return next((unit for unit, pattern in _UNIT_PATTERNS[kind].items() if re.search(pattern, words)), None)


def _is_time(cell: Cell) -> bool:
    start = split_interval(cell)[0]
    return is_date(start) or parse_clock(start) is not None


def _is_value(cell: Cell) -> bool:
    return is_number(without_currency(cell))


def _gives_units(row: Row) -> bool:
    return row.cells[0] == "" or any(re.fullmatch(r"\S+ ?/ ?[kKmM]Wh.?", str(cell)) for cell in row.cells)


def _header(table: Table) -> Header:
    def has_time(row: Row) -> bool:
        return any(map(_is_time, row.cells)) and any(
            _is_value(c) or (has_no_value(c) and c != "") for c in row.cells
        )

    def has_numbers(row: Row) -> bool:
        return sum(map(_is_value, row.cells)) >= 2

    first = next(
        (n for n, row in enumerate(table.rows[:_SAMPLE_ROWS]) if has_time(row) or has_numbers(row)), None
    )
    if first is None:
        raise table.place.error("has no rows with a time and a value")
    while first and any(map(_is_time, table.rows[first - 1].cells[:1])):  # rows with a time but no value
        first -= 1
    above = table.rows[first - 1] if first else None
    if above and first > 1 and _gives_units(above):
        names = table.rows[first - 2]
        if sum(cell != "" for cell in names.cells) >= 2:
            pairs = zip_longest(names.cells, above.cells, fillvalue="")
            above = Row(names.number, [f"{name} {unit}" for name, unit in pairs])
    if above is None or sum(cell != "" for cell in above.cells) < 2:
        above = Row(table.rows[first].number, [""] * len(table.rows[first].cells))
    titles = [" ".join(text_of(cell).split()) for cell in above.cells]
    columns = [Column(position, title, None, split_unit(title)[1]) for position, title in enumerate(titles)]
    return Header(
        table,
        above,
        [row for row in table.rows[first:] if row.cells != above.cells and not says_total(row.cells[0])],
        columns,
    )


def find_tariff_columns(table: Table, kind: str, reading: Reading) -> TariffColumns:
    header = _header(table)

    def sample(column: Column) -> list[Cell]:
        return [
            cell for row in header.body[:_SAMPLE_ROWS] if not has_no_value(cell := row.cell(column.position))
        ]

    def is_about_time(column: Column) -> bool:
        cells = sample(column)
        is_named = bool((_TIME_WORDS | _END_WORDS) & set(words_of(column.title))) and "wh" not in key_of(
            column.title
        )
        is_named = is_named and not re.search(_SUBJECTS[kind], key_of(column.title))
        return bool(cells) and (
            2 * sum(map(_is_time, cells)) > len(cells) or (is_named and is_number(cells[0]))
        )

    times = [column for column in header.columns if is_about_time(column)]
    times = times or [column for column in header.columns if sample(column)][:1]
    ends = [column for column in times if _END_WORDS & set(words_of(column.title))]
    starts = [column for column in times if column not in ends]
    if not starts:
        raise header.place.error("has no column with the time at which each value begins")
    start, *later = starts
    is_day_alone = is_date(sample(start)[0]) and not any(":" in str(cell) for cell in sample(start))
    clock = next((c for c in later if not is_date(sample(c)[0])), None) if is_day_alone else None
    value, rows = _choose(header, [column for column in header.columns if column not in times], kind, reading)
    if start.unit not in SECONDS and key_of(start.title) in SECONDS:
        start = start._replace(unit=key_of(start.title))
    start, value = start._replace(field=TIME), value._replace(field=VALUE)
    for column in (start, value, *(c._replace(field=TIME) for c in (clock, *ends[:1]) if c)):
        header.columns[column.position] = column
    return TariffColumns(header, start, clock, ends[0] if ends else None, value, rows)


def _choose(header: Header, columns: list[Column], kind: str, reading: Reading) -> tuple[Column, list[Row]]:
    option = f"{kind}_column"
    wanted: str | None = getattr(reading.options, option)
    choices = _choices(header, columns)
    if not choices:
        raise header.place.error("has no column of numbers beside the time")
    if wanted:
        fitting = _matching(wanted, choices)
        # ENTSO-E names its one zone in a header of its own.
        zones = [key_of(c.title[3:]) for c in header.columns if c.title.startswith("BZN|")]
        if not fitting and len(choices) == 1 and key_of(wanted).removeprefix("bzn") in zones:
            fitting = choices
    else:
        other = _SUBJECTS["carbon" if kind == "price" else "price"]
        fitting = [
            choice for choice in choices if not re.search(other, key_of(choice.column.title))
        ] or choices
        fitting = [choice for choice in fitting if unit_in(choice.column.title, kind)] or fitting
        named = [choice for choice in fitting if re.search(_SUBJECTS[kind], key_of(choice.column.title))]
        fitting = named or fitting
    if len(fitting) != 1:
        cause = (
            f"has no values for {shown(wanted)}" if wanted and not fitting else "has several series of values"
        )
        raise header.place.error(cause, option, [choice.label for choice in fitting or choices])
    if len(choices) > 1:
        reading.note(header.table.place, f"the {kind} is that of {fitting[0].label!r}")
    return fitting[0].column, fitting[0].rows


def _choices(header: Header, columns: Sequence[Column]) -> list[SeriesOption]:
    """A series for each column of numbers, and for each zone if the rows are of several."""
    keys = [c for c in columns if key_of(c.title) in _GROUP_KEYS and len(set(header.cells(c)) - {""}) > 1]
    groups: dict[str, list[Row]] = {}
    for row in header.body:
        groups.setdefault(" ".join(text_of(row.cell(key.position)) for key in keys), []).append(row)
    numeric = [
        c for c in columns if key_of(c.title) not in _GROUP_KEYS and any(map(_is_value, header.cells(c)))
    ]
    names = [re.sub(r" ?\[.*", "", column.label) or column.label for column in numeric]
    if len(set(names)) < len(names):
        names = [column.label for column in numeric]
    return [
        SeriesOption(group if group and len(numeric) == 1 else f"{name} {group}".strip(), column, rows)
        for column, name in zip(numeric, names, strict=True)
        for group, rows in groups.items()
    ]


def _matching(wanted: str, choices: list[SeriesOption]) -> list[SeriesOption]:
    key, phrase = key_of(wanted), " ".join(words_of(wanted))
    names = tuple(_ZONE_CODES.get(key, "").split())
    return (
        [choice for choice in choices if key in (key_of(choice.label), key_of(choice.column.title))]
        or [choice for choice in choices if key_of(choice.label).startswith(names)]
        or [choice for choice in choices if f" {phrase}" in " " + " ".join(words_of(choice.label))]
    )
