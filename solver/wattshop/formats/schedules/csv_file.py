"""The schedule as CSV."""

import csv
import io
import re

from wattshop.formats.schedules.lines import Line, lines_of
from wattshop.model.problem import Problem
from wattshop.model.result import Solution

# Also after a semicolon, where a spreadsheet set to another country starts a new cell.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=\s*[=+\-@]|[\t\r])")


def schedule_csv(problem: Problem, solution: Solution) -> bytes:
    """The columns are the same for every problem."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Line._fields)
    writer.writerows(map(_cell, line) for line in lines_of(problem, solution))
    content = text.getvalue()
    # Excel needs the mark to read anything but ASCII; other programs are better off without it.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return _FORMULA.sub("'", value)
    return "" if value is None else repr(float(value)).removesuffix(".0")
