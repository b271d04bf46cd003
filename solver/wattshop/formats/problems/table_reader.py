"""Puts a problem together from a table of operations and whatever side sheets come with it."""

from collections.abc import Sequence
from typing import Any

from wattshop.formats.problems.draft import Draft
from wattshop.formats.problems.layout import find_operations, format_of, settle_layout
from wattshop.formats.problems.owners import Owners
from wattshop.formats.problems.problem_sheet import read_problem_sheet
from wattshop.formats.problems.routing import Routing
from wattshop.formats.problems.series_sheet import add_other_series
from wattshop.formats.source import Place, Reading, either
from wattshop.formats.tables import sheets
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.headers import Header, find_header, settle_rivals
from wattshop.formats.tables.records import nested, read_sheet
from wattshop.formats.tables.sheets import Field, Sheet
from wattshop.formats.tables.table import Table
from wattshop.formats.tables.units import SECONDS
from wattshop.formats.tariffs.reader import read_series_sheet
from wattshop.model.fields import shown

_UNIT_NAMES = {1.0: "second", 60.0: "minute"}


def read_tables(tables: Sequence[Table], context: ProblemContext) -> dict[str, Any]:
    reading, context.format = context.reading, format_of(tables, context.reading)
    header = find_operations(tables, reading, context.format)
    side = _side_sheets([table for table in tables if table is not header.table], context)
    product_header = _product_header(side.get(sheets.PRODUCTS.name), reading)
    if not header.body and product_header is None:
        raise header.place.error("has no operations under its header")
    data = read_problem_sheet(side.get(sheets.PROBLEM.name), context)
    is_wide = settle_layout(header, _first_cells(side.get(sheets.MACHINES.name)), reading)
    _settle_time_unit(header, context)
    machines, resources, jobs = (
        _drafts(side.get(sheet.name), sheet, context)
        for sheet in (sheets.MACHINES, sheets.RESOURCES, sheets.JOBS)
    )
    are_listed, owners = bool(machines), Owners(machines, resources, reading)
    routing = Routing(header, context, jobs, machines, machines_are_listed=are_listed)
    routing.read(is_wide)
    if product_header:
        products = Routing(product_header, context, {}, machines, machines_are_listed=are_listed)
        products.read(is_wide=False)
        data["products"] = _with_routes(products, "/products", sheets.PRODUCT_FIELDS)
    for sheet in sheets.OWNED_SHEETS:
        details = [field for field in sheet.fields if field.name not in ("machine", "resource")]
        for record in read_sheet(side.get(sheet.name), sheet, context):
            for owner in owners.of(record):
                owner.add(sheet.name.lower(), record.place, nested(record.values, details))
    legs = read_sheet(side.get(sheets.TRANSPORT.name), sheets.TRANSPORT, context)
    reading.places.update((f"/transport/{index}", leg.place) for index, leg in enumerate(legs))
    for name, sheet in sheets.SERIES.items():
        with reading.collecting():
            if (table := side.get(sheet.name)) and (series := read_series_sheet(table, name, context)):
                data.setdefault("energy", {})[name] = series
    data |= {
        "time_unit": context.time_unit,
        "machines": _finished(machines, "/machines", sheets.MACHINES, reading),
        "resources": _finished(resources, "/resources", sheets.RESOURCES, reading),
        "transport": [nested(leg.values, sheets.TRANSPORT.fields) for leg in legs],
        "jobs": _with_routes(routing, "/jobs", sheets.JOBS.fields),
    }
    add_other_series(data, side.get(sheets.OTHER_SERIES.name), owners, context)
    _note_missing_quantities(data, reading)
    return data


def _note_missing_quantities(data: dict[str, Any], reading: Reading) -> None:
    """A blank cell would otherwise turn a whole order into one piece without a word."""
    products = {product["id"]: product["operations"] for product in data.get("products", ())}
    for number, job in enumerate(data["jobs"]):
        route = job["operations"] or products.get(job.get("product"), ())
        options = (option for step in route for option in step.get("options", ()))
        if "quantity" not in job and any(option.get("duration_per_unit") for option in options):
            note = f"job {job['id']} has times per unit but no quantity, so it is taken to make 1"
            reading.note(reading.places[f"/jobs/{number}"], note)


def _product_header(table: Table | None, reading: Reading) -> Header | None:
    header = find_header(table, sheets.PRODUCTS) if table else None
    if table and (header is None or "product" not in header.fields):
        raise table.place.error(
            "has no column product; add it, or rename a sheet that is not meant to be read"
        )
    if header is None or not header.body:
        return None
    settle_rivals(header, reading)
    return header


def _side_sheets(tables: Sequence[Table], context: ProblemContext) -> dict[str, Table]:
    found: dict[str, Table] = {}
    reading, unread = context.reading, []
    for table in tables:
        title = table.place.sheet or ""
        sheet = next(
            (
                sheet
                for sheet in sheets.SIDE_SHEETS
                if sheet.is_called(title) and sheet.since <= context.format
            ),
            None,
        )
        if sheet is None:
            unread += [title] if table.rows and title != sheets.HELP_SHEET else []
        elif table.rows and (first := found.setdefault(sheet.name, table)) is not table:
            cause = f"lists {sheet.name.lower()}, as {first.place.sheet!r} does; merge them or rename one"
            reading.report(table.place, cause)
    if unread:
        reading.note(Place(tables[0].place.file), f"ignored sheets: {either(unread, 'and')}")
    return found


def _first_cells(table: Table | None) -> list[str]:
    return [str(row.cells[0]) for row in table.rows[1:]] if table else []


def _settle_time_unit(header: Header, context: ProblemContext) -> None:
    if context.unit_is_stated:
        return
    durations = [
        c
        for c in header.columns
        if c.field and c.field.kind == "duration" and c.field.name not in ("wait_after", "max_wait", "setup")
    ]
    sizes = [SECONDS[column.unit] for column in durations if column.unit in SECONDS]
    if not sizes:
        note = "numbers without a unit are taken as minutes; otherwise set `time_unit`"
        context.reading.note(header.table.place, note)
    elif len(sizes) < len(durations) and len(set(sizes)) > 1:
        cause = "has columns in several time units, and some with none"
        context.reading.ask(header.place, cause, "time_unit", ["second", "minute", "hour"])
    else:
        context.time_unit = _UNIT_NAMES.get(min(sizes), "hour")


def _drafts(table: Table | None, sheet: Sheet, context: ProblemContext) -> dict[str, Draft]:
    kind, drafts = sheet.fields[0].name, dict[str, Draft]()
    for record in read_sheet(table, sheet, context):
        if (name := record.values[kind]) in drafts:
            context.reading.report(
                record.place, f"{kind} {shown(name)} is already in row {drafts[name].place.row}"
            )
        elif name is not None:
            context.define(kind, name)
            drafts[name] = Draft(kind, name, record.place)
            drafts[name].absorb(record, sheet.fields[1:], context.reading)
    return drafts


def _finished(drafts: dict[str, Draft], pointer: str, sheet: Sheet, reading: Reading) -> list[dict[str, Any]]:
    return [draft.finish(f"{pointer}/{n}", sheet.fields, reading) for n, draft in enumerate(drafts.values())]


def _with_routes(routing: Routing, pointer: str, fields: Sequence[Field]) -> list[dict[str, Any]]:
    """The jobs, or the products."""
    reading, finished = routing.reading, []
    for number, owner in enumerate(routing.jobs.values()):
        steps = routing.routes[owner.id].in_order(reading) if owner.id in routing.routes else []
        if not (steps or "product" in owner.values or owner.place in reading.spoilt):
            reading.report(owner.place, f"{owner.kind} {owner.id} has no operations")
        for step in steps:
            if not step.lists and step.place not in reading.spoilt:
                reading.report(step.place, f"{step.kind} {step.id}: no machine can run it")
        operations = [
            step.finish(f"{pointer}/{number}/operations/{index}", sheets.STEP_FIELDS, reading)
            for index, step in enumerate(steps)
        ]
        finished.append(owner.finish(f"{pointer}/{number}", fields, reading) | {"operations": operations})
    return finished
