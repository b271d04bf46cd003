"""The formats that shift lists can be written in, by file ending."""

from collections.abc import Callable
from typing import NamedTuple

from wattshop.formats.schedules.shift_html import shift_html
from wattshop.formats.schedules.shift_sheet import shift_csv, shift_workbook
from wattshop.formats.schedules.writers import XLSX
from wattshop.model.problem import Problem
from wattshop.model.shifts import ShiftLists


class ShiftWriter(NamedTuple):
    media_type: str
    write: Callable[[Problem, ShiftLists], bytes]


SHIFT_WRITERS = {
    "json": ShiftWriter(
        "application/json", lambda _, lists: lists.model_dump_json(exclude_defaults=True).encode()
    ),
    "html": ShiftWriter("text/html", lambda problem, lists: shift_html(lists, problem.name)),
    "csv": ShiftWriter("text/csv", lambda _, lists: shift_csv(lists)),
    "xlsx": ShiftWriter(XLSX, shift_workbook),
}
