"""Turns files of any supported format into a problem. The format is told by content, not by name."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from wattshop.formats.options import ReadOptions
from wattshop.formats.problems.fjsplib import looks_like_fjsplib, read_fjsplib
from wattshop.formats.problems.json_reader import read_json
from wattshop.formats.problems.table_reader import read_tables
from wattshop.formats.source import File, Place, Reading, TooLarge
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.delimited import read_delimited
from wattshop.formats.tables.sheets import SERIES
from wattshop.formats.tables.spreadsheet import is_spreadsheet, read_spreadsheet
from wattshop.formats.tariffs.reader import read_series
from wattshop.formats.text import decode
from wattshop.model.faults import Fault, InputError
from wattshop.model.fields import parse_timestamp, printable
from wattshop.model.parse import parse, parse_problem, under
from wattshop.model.problem import Problem
from wattshop.model.settings import Settings
from wattshop.shop.clock import DAY
from wattshop.shop.times import Times

# Also behind a comment, which is then reported as what it is.
_JSON_START = re.compile(r"\s*((//|/\*|```).*\n\s*)?(\{|\[\s*[{\]])")


@dataclass(frozen=True, slots=True)
class Imported:
    problem: Problem
    # Present when the file is the body of a request for a run.
    settings: Settings | None = None


def read_problem(path: str | Path, **options: object) -> Problem:
    """The problem in a file. `options` are those of `ReadOptions`."""
    file = File(str(path), Path(path).read_bytes())
    return import_problem(file, Reading(parse(ReadOptions, options))).problem


def import_problem(
    file: File,
    reading: Reading,
    prices: File | None = None,
    carbon: File | None = None,
    *,
    check_size: Callable[[object], None] | None = None,
) -> Imported:
    """Raises InputError with every fault found. `reading` is left with the notes and the places.

    `check_size` sees the problem's data before the costly checks do, and may refuse it.
    """
    options = reading.options
    reading.places[""] = Place(file.name)
    context = ProblemContext(
        reading, options.time_unit or "minute", bool(options.time_unit), options.start, options.timezone
    )
    _check_start(reading)
    data, settings = _read(file, context)
    if isinstance(data, dict):
        _apply_options(data, context)
        for kind, tariff in (("price", prices), ("carbon", carbon)):
            with reading.collecting():
                if tariff:
                    _add_series(data, kind, tariff, context)
    if check_size:
        with reading.locating():
            check_size(data)
    settings = None if settings is None else _parse_settings(settings, reading)
    try:
        problem = parse_problem(data)
    except InputError as error:
        located = reading.locate(error.faults)
        fresh = [fault for fault in located if not _is_echo(fault, reading)]
        raise InputError(_in_file_order(reading.faults + fresh) or located) from None
    _check_clock(problem, reading)
    if reading.faults:
        raise InputError(_in_file_order(reading.faults))
    return Imported(problem, settings)


def _is_echo(fault: Fault, reading: Reading) -> bool:
    """Whether validation only misses what a reader has already refused."""
    if fault.row is None:
        return fault.pointer in ("/jobs", "/machines") and any(place.row for place in reading.spoilt)
    return Place(fault.file or "", fault.sheet, fault.row) in reading.spoilt


def _in_file_order(faults: list[Fault]) -> list[Fault]:
    sheets = {key: rank for rank, key in enumerate(dict.fromkeys((f.file, f.sheet) for f in faults))}
    return sorted(faults, key=lambda fault: (sheets[fault.file, fault.sheet], fault.row or 0))


def _parse_settings(data: object, reading: Reading) -> Settings | None:
    try:
        return parse(Settings, data)
    except InputError as error:
        for fault in under("/settings", error.faults):
            worded = fault.model_copy(update={"message": f"settings: {fault.message}"})
            reading.faults.append(reading.places[""].mark(worded))
        return None


def _check_start(reading: Reading) -> None:
    try:
        if reading.options.start is not None:
            parse_timestamp(reading.options.start)
    except ValueError as error:
        raise reading.places[""].error(f"the start {error}", "start") from None


def _check_clock(problem: Problem, reading: Reading) -> None:
    """Notes a series of the wrong period, and reports a faulty start or zone with its option."""
    faults: list[Fault] = []
    times = Times.of(problem, faults)
    for kind in SERIES:
        steps = getattr(getattr(problem.energy, kind), "steps", None) or []
        last = steps[-1].start if len(steps) > 1 and times.clock.zero else None
        if isinstance(last, str) and times.clock.ms(last) < -DAY:
            place = reading.places.get(f"/energy/{kind}", reading.places[""])._replace(row=None)
            reading.note(
                place, f"the {kind} ends at {last}, before the plan begins, so that value holds throughout"
            )
    for fault in reading.locate(faults):
        option = "timezone" if "timezone" in fault.message or fault.pointer == "/timezone" else "start"
        reading.faults.append(fault.model_copy(update={"settled_by": option}))


def _check_size(file: File, reading: Reading) -> None:
    if len(file.content) > reading.limits.file_bytes:
        raise TooLarge([Place(file.name).fault(f"is larger than {reading.limits.file_bytes:,} bytes")])


def _text(file: File, reading: Reading) -> str:
    text = decode(file, reading)
    if not text.strip():
        raise Place(file.name).error("is empty")
    if text.lstrip().startswith("<"):
        raise Place(file.name).error("is XML or HTML; save it as CSV or xlsx")
    return text


def _is_json(text: str, file: File) -> bool:
    return bool(_JSON_START.match(text)) or file.name.lower().endswith(".json")


def _read(file: File, context: ProblemContext) -> tuple[Any, Any]:
    reading, place = context.reading, Place(file.name)
    _check_size(file, reading)
    name = {"name": printable(PurePath(file.name).stem)[:200]}
    if is_spreadsheet(file):
        tables = read_spreadsheet(file, reading.limits)
        if not tables:
            raise place.error("is empty")
        data = read_tables(tables, context)
        return (data if context.exact else name | data), None
    text = _text(file, reading)
    if looks_like_fjsplib(text):
        return name | read_fjsplib(text, place, reading), None
    if not _is_json(text, file):
        return name | read_tables([read_delimited(text, place, reading)], context), None
    document = read_json(text, place, reading)
    if isinstance(document, dict) and "problem" in document:
        for key in document.keys() - {"problem", "settings"}:
            reading.note(place, f"{key!r} is not used")
        return document["problem"], document.get("settings")
    return document, None


def _apply_options(data: dict[str, Any], context: ProblemContext) -> None:
    reading, place = context.reading, context.reading.places[""]
    if data.get("time_unit") in ("second", "minute", "hour"):
        context.state_time_unit(data["time_unit"], place)
    data.setdefault("time_unit", context.time_unit)
    for key in ("start", "timezone"):
        if (value := getattr(reading.options, key)) is not None:
            if data.get(key) not in (None, value):
                reading.note(place, f"its {key} is replaced by {value}")
            data[key] = value
            reading.places.pop(f"/{key}", None)
        if isinstance(data.get(key), str):
            setattr(context, key, data[key])
    context.exact = False


def _add_series(data: dict[str, Any], kind: str, file: File, context: ProblemContext) -> None:
    reading, place = context.reading, Place(file.name)
    _check_size(file, reading)
    series: Any
    if is_spreadsheet(file):
        tables = [
            table for table in read_spreadsheet(file, reading.limits) if table.rows and not table.hidden
        ]
        tables = [table for table in tables if SERIES[kind].is_called(table.place.sheet or "")] or tables
        if len(tables) != 1:
            raise place.error(f"must have just one sheet, or one called {SERIES[kind].name!r}")
        series = read_series(tables[0], kind, context)
    elif _is_json(text := _text(file, reading), file):
        series, reading.places[f"/energy/{kind}"] = read_json(text, place, reading), place
    else:
        series = read_series(read_delimited(text, place, reading), kind, context)
    if series is not None and isinstance(energy := data.setdefault("energy", {}), dict):
        if energy.get(kind):
            reading.note(place, f"replaces the problem's own {kind}")
        energy[kind] = series
