"""A what-if's verdict as a sheet, and its table as the command prints it too."""

from collections.abc import Iterator

from wattshop.formats.schedules.figures import figure
from wattshop.formats.tables.sheet_writer import Book, Value
from wattshop.model.problem import TimeUnit
from wattshop.model.what_if import FIGURES, Difference, Finding, WhatIf
from wattshop.shop.clock import UNIT_SYMBOLS

FINDINGS: dict[Finding, str] = {
    "lower": "lower",
    "higher": "higher",
    "same": "the same",
    "unclear": "too small to tell",
}
_UNITS = {"bill": "", "late_jobs": "", "carbon_kg": " (kg)", "energy_kwh": " (kWh)", "demand_kw": " (kW)"}
_HEADER = ("Figure", "Without", "With", "Difference", "Range from", "Range to", "Finding")


def signed(value: float) -> str:
    return "+" * (value > 0) + figure(value)


def labelled(what_if: WhatIf, unit: TimeUnit) -> Iterator[tuple[str, Difference]]:
    for name, label in FIGURES.items():
        if found := getattr(what_if, name):
            yield label + _UNITS.get(name, f" ({UNIT_SYMBOLS[unit]})"), found


def add_what_if_sheet(book: Book, what_if: WhatIf, unit: TimeUnit) -> None:
    rows: list[list[Value]] = [
        [
            label,
            *(round(value, 2) for value in (each.without_changes, each.with_changes, each.difference)),
            *(round(value, 2) for value in (each.least, each.most)),
            FINDINGS[each.finding],
        ]
        for label, each in labelled(what_if, unit)
    ]
    title = "What if? This is a trial, and not a plan to work to"
    sheet = book.table("What if", _HEADER, rows, title=title, filtered=False)
    lines = [
        *what_if.summary.replace(". ", ".\n").splitlines(),
        "",
        *(f"Change: {line}" for line in what_if.changes),
        "",
        *what_if.notes,
        f"The figures are of the plan that the run chose. Ranges are of {what_if.pairs} pairs of searches.",
    ]
    # Below the table, where long text runs on over empty cells and widens no column.
    for row, line in enumerate(lines, len(rows) + 4):
        sheet.write_string(row, 0, line)
