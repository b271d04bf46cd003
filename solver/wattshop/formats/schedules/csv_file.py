"""The schedule, and the lists that come with it, as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Literal

from wattshop.formats.schedules.lines import Line, clock_of, lines_of, stock_lines
from wattshop.model.problem import Problem
from wattshop.model.result import Purchase, Solution, ToolChange

ListName = Literal["purchases", "tool_changes", "stock"]

# Also after a semicolon, where a spreadsheet set to another country starts a new cell.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=\s*[=+\-@]|[\t\r])")


def schedule_csv(problem: Problem, solution: Solution) -> bytes:
    """The columns are the same for every problem, but for two at the end where jobs are in orders."""
    lines = lines_of(problem, solution)
    width = None if any(line.order for line in lines) else Line._fields.index("order")
    return csv_bytes(Line._fields[:width], (line[:width] for line in lines))


def list_csv(problem: Problem, solution: Solution, name: ListName) -> bytes:
    """Just the header, if the problem has nothing of that kind."""
    if name == "stock":
        clock = clock_of(problem)
        rows = (
            (item, time, clock.timestamp(clock.ms(time)) if clock.zero else None, level, capacity)
            for item, time, level, capacity in stock_lines(solution)
        )
        return csv_bytes(("item", "time", "time_at", "level", "capacity"), rows)
    header = [field.name for field in fields(Purchase if name == "purchases" else ToolChange)]
    return csv_bytes(header, ([getattr(row, key) for key in header] for row in getattr(solution, name) or ()))


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[str | float | None]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    content = text.getvalue()
    # Excel needs the mark to read anything but ASCII; other programs are better off without it.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return _FORMULA.sub("'", value)
    return "" if value is None else repr(float(value)).removesuffix(".0")
