"""Sheets that are put together column by column."""

from collections.abc import Sequence
from typing import Any

from wattshop.formats.schedules.lines import clock_of, due_date, wall_time
from wattshop.formats.tables.sheet_writer import Book, Value
from wattshop.model.problem import Problem
from wattshop.shop.clock import UNIT_SYMBOLS

Columns = dict[str, list[Value]]


def add_sheet(book: Book, name: str, columns: Columns, title: str | None = None) -> Any:
    """Without the columns that have nothing to say."""
    used = {
        label: cells for label, cells in columns.items() if not cells or any(c is not None for c in cells)
    }
    return book.table(name, list(used), zip(*used.values(), strict=True), title=title)


class TimeColumns:
    """Moments are the shop's clock times or, in a problem without a `start`, numbers."""

    def __init__(self, problem: Problem) -> None:
        self.clock, self.unit = clock_of(problem), f" ({UNIT_SYMBOLS[problem.time_unit]})"

    def moments(self, label: str, moments: Sequence[float | None]) -> Columns:
        if self.clock.zero is None:
            return {label + self.unit: list(moments)}
        return {label: [None if moment is None else wall_time(self.clock, moment) for moment in moments]}

    def due_dates(self, label: str, moments: Sequence[float | None]) -> Columns:
        if self.clock.zero is None:
            return self.moments(label, moments)
        return {label: [None if moment is None else due_date(self.clock, moment) for moment in moments]}
