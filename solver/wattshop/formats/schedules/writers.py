"""The formats that a schedule can be written in, by file ending."""

from typing import NamedTuple, Protocol

from wattshop.formats.schedules.csv_file import schedule_csv
from wattshop.formats.schedules.gantt import gantt_svg
from wattshop.formats.schedules.workbook import schedule_workbook
from wattshop.model.problem import Problem
from wattshop.model.result import ResultSummary, Solution

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Write(Protocol):
    def __call__(self, problem: Problem, solution: Solution, result: ResultSummary | None = None) -> bytes:
        """`result` is that of the run, for a format that has room for its saving and bounds."""


class Writer(NamedTuple):
    media_type: str
    write: Write


WRITERS = {
    "csv": Writer("text/csv", lambda problem, solution, result=None: schedule_csv(problem, solution)),
    "xlsx": Writer(XLSX, schedule_workbook),
    "svg": Writer("image/svg+xml", lambda problem, solution, result=None: gantt_svg(problem, solution)),
}
