"""Chooses one series from a table that has several: in columns, or in rows of several zones or nodes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wattshop.formats.source import Reading
from wattshop.formats.tables.headers import Column, Header
from wattshop.formats.tables.table import Row, key_of, text_of, words_of
from wattshop.formats.tariffs.columns import SUBJECTS, TimeColumns, is_value
from wattshop.formats.tariffs.publishers import Publisher
from wattshop.formats.tariffs.value_units import unit_in
from wattshop.model.fields import shown

_MOST_CHOICES = 2000
_GROUP_KEYS = {"area", "zone", "biddingzone", "pricearea", "region", "country", "mapcode", "sequence"}
_COMPONENT = re.compile("congest|loss|component|systemenergy|^(mcc|mlc|mcl|mce|mec|mghg)$")
_NO_VALUE = re.compile("(^|node|location|geo|region|pt|zone)id$|^(version|frequency|exr$)")
# SMARD and OMIE name their zones in words, and "DE/LU" alone would match the mean of Germany's neighbours.
_ZONE_CODES = {
    "de": "deutschland germany", "delu": "deutschland germany", "at": "osterreich austria",
    "be": "belgien belgium", "ch": "schweiz switzerland", "cz": "tschechien czech", "fr": "frankreich france",
    "dk1": "danemark1 denmark1", "dk2": "danemark2 denmark2", "nl": "niederlande netherlands",
    "no2": "norwegen2 norway2", "pl": "polen poland", "se4": "schweden4 sweden4", "hu": "ungarn hungary",
    "si": "slowenien slovenia", "pt": "portugal preciomarginalenelsistemaportug",
    "es": "spain espana preciomarginalenelsistemaespanol",
}  # fmt: skip
_ZONE_CODES |= {"spain": _ZONE_CODES["es"], "portugal": _ZONE_CODES["pt"]}


class Series(NamedTuple):
    label: str
    column: Column
    rows: list[Row]


def choose_series(
    header: Header, times: TimeColumns, publisher: Publisher, kind: str, reading: Reading
) -> Series:
    option = f"{kind}_column"
    wanted: str | None = getattr(reading.options, option)
    numeric = [
        column
        for column in times.others
        if key_of(column.title) not in _GROUP_KEYS
        and not _NO_VALUE.search(key_of(column.title))
        and any(map(is_value, header.cells(column)))
    ]
    if not numeric:
        raise header.place.error("has no column of numbers beside the time", code="missing")
    groups = _groups(header, times, [column for column in times.others if column not in numeric])
    reading.count_cells(header.table.place, len(numeric) * len(groups))
    every, likely = _series(numeric, groups), _likely(numeric, publisher, kind)
    whole = [column for column in likely if not _is_component(column)] or likely
    fitting = _series(whole if len(groups) > 1 else likely, groups)
    if wanted:
        # A zone or node is also named in its rows, or by ENTSO-E in a header of its own.
        zones = [column.title for column in header.columns if column.title.startswith("BZN|")]
        named = [each for each in fitting if _is_among(wanted, [*zones, *map(text_of, each.rows[0].cells)])]
        fitting = _matching(wanted, every, fitting) or named
        fitting = [each for each in fitting if each.column in whole] or fitting
    if len(fitting) > 1 and _are_equal(fitting):
        fitting = fitting[:1]
    if len(fitting) != 1:
        cause = (
            f"has no values for {shown(wanted)}" if wanted and not fitting else "has several series of values"
        )
        choices = sorted(fitting or every, key=lambda each: _is_component(each.column))
        raise header.place.error(
            cause, option, [each.label for each in choices[:_MOST_CHOICES]], code="ambiguous"
        )
    if len(every) > 1:
        reading.note(header.table.place, f"the {kind} is that of {fitting[0].label!r}")
    return fitting[0]


def _is_component(column: Column) -> bool:
    return bool(_COMPONENT.search(key_of(column.title)))


def _is_among(wanted: str, names: list[str]) -> bool:
    return key_of(wanted).removeprefix("bzn") in {key_of(name).removeprefix("bzn") for name in names}


def _are_equal(choices: Sequence[Series]) -> bool:
    """As the prices of Spain and Portugal mostly are. A single row is too little to go by."""
    first, *others = ([row.cell(each.column.position) for row in each.rows] for each in choices)
    return len(first) > 20 and all(each == first for each in others)


def _likely(columns: list[Column], publisher: Publisher, kind: str) -> list[Column]:
    other = SUBJECTS["carbon" if kind == "price" else "price"]
    for fits in (
        lambda title: publisher.value and key_of(title) == key_of(publisher.value),
        lambda title: not re.search(other, key_of(title)),
        lambda title: unit_in(title, kind),
        lambda title: re.search(SUBJECTS[kind], key_of(title)),
    ):
        columns = [column for column in columns if fits(column.title)] or columns
    return columns


def _groups(header: Header, times: TimeColumns, texts: list[Column]) -> dict[str, list[Row]]:
    """The rows by zone, and by any other text that tells apart the rows of one time."""
    rows, stamp = header.body, [c.position for c in (times.main, times.of_day, times.of_hour) if c]
    for column in texts:  # some markets give a price's parts rows of their own
        kinds = {key_of(text_of(cell)) for cell in header.values(column)}
        if "lmp" in kinds and all(_COMPONENT.search(each) for each in kinds - {"lmp"}):
            rows = [row for row in rows if key_of(text_of(row.cell(column.position))) == "lmp"]

    def split(keys: list[Column]) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in rows:
            groups.setdefault(" ".join(text_of(row.cell(key.position)) for key in keys), []).append(row)
        return groups

    def repeats(groups: dict[str, list[Row]]) -> int:
        return sum(len(each) - len({tuple(map(row.cell, stamp)) for row in each}) for each in groups.values())

    varied = [column for column in texts if len({row.cell(column.position) for row in rows} - {""}) > 1]
    keys = [column for column in varied if key_of(column.title) in _GROUP_KEYS and len(varied) < 3]
    left = repeats(groups := split(keys))
    for column in sorted(
        varied, key=lambda column: is_value(rows[0].cell(column.position))
    ):  # names before ids
        # The hour that a clock change repeats is flagged, or has another offset, but is of the same series.
        if (
            left
            and column not in keys
            and not re.search("dst|flag|repeat|offset|timezone", key_of(column.title))
        ):
            fewer = repeats(finer := split([*keys, column]))
            if 2 * (left - fewer) >= min(map(len, finer.values())) and fewer < left:
                keys, groups, left = [*keys, column], finer, fewer
    return groups


def _series(columns: Sequence[Column], groups: dict[str, list[Row]]) -> list[Series]:
    def short(column: Column) -> str:
        return re.sub(r" ?\[.*", "", column.label) or column.label

    are_distinct = len(set(map(short, columns))) == len(columns)
    return [
        Series(group if group and len(columns) == 1 else f"{name} {group}".strip(), column, rows)
        for column in columns
        for name in [short(column) if are_distinct else column.label]
        for group, rows in groups.items()
    ]


def _matching(wanted: str, every: list[Series], likely: list[Series]) -> list[Series]:
    key, phrase = key_of(wanted), " ".join(words_of(wanted))
    names = tuple(_ZONE_CODES.get(key, "").split())
    return (
        [each for each in likely if key == key_of(each.label)]
        or [each for each in every if key in (key_of(each.label), key_of(each.column.title))]
        or [each for each in likely + every if key_of(each.label).startswith(names)][:1]
        or [each for each in every if f" {phrase} " in f" {' '.join(words_of(each.label))} "]
        or [each for each in every if f" {phrase}" in f" {' '.join(words_of(each.label))}"]
    )
