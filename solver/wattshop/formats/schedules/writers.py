"""The formats that a schedule can be written in, by file ending."""

from collections.abc import Callable
from typing import NamedTuple

from wattshop.formats.schedules.csv_file import schedule_csv
from wattshop.formats.schedules.gantt import gantt_svg
from wattshop.formats.schedules.workbook import schedule_workbook
from wattshop.model.problem import Problem
from wattshop.model.result import Solution

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Writer(NamedTuple):
    media_type: str
    write: Callable[[Problem, Solution], bytes]


WRITERS = {
    "csv": Writer("text/csv", schedule_csv),
    "xlsx": Writer(XLSX, schedule_workbook),
    "svg": Writer("image/svg+xml", gantt_svg),
}
