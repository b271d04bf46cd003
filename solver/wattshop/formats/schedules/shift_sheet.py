"""Shift lists as tables: the text that is printed, a sheet, and CSV."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import accumulate

from wattshop.formats.schedules.columns import Columns, TimeColumns, add_sheet
from wattshop.formats.schedules.csv_file import csv_bytes
from wattshop.formats.schedules.figures import figure
from wattshop.formats.tables.sheet_writer import Book
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.shifts import Grouping, ShiftEntry, ShiftList, ShiftLists
from wattshop.review.shifts.lists import PlanInShifts

_DAYS_IN_A_PLANS_WORKBOOK = 31
_MOST_PAGE_BREAKS = 1023  # that Excel takes
_LIST_FIELDS = ("date", "shift", "name")
_ENTRY_FIELDS = (
    "kind", "machine", "start", "end", "start_at", "end_at", "order", "job", "operation", "option", "part",
    "quantity", "load", "due", "cause", "note",
)  # fmt: skip


def printed_columns(own: ShiftList, by: Grouping) -> dict[str, list[str]]:
    """Those that say something. The last is the note, if any line has one."""
    entries = own.entries
    columns: Columns = {
        "From": [entry.start_text for entry in entries],
        "To": [entry.end_text for entry in entries],
        "Machine": [None if by == "machine" else entry.machine for entry in entries],
        **_work_columns(entries),
        "Due": [entry.due_text for entry in entries],
        "Note": [entry.note for entry in entries],
    }
    return {
        label: [
            "" if cell is None else figure(cell) if isinstance(cell, float | int) else str(cell)
            for cell in cells
        ]
        for label, cells in columns.items()
        if any(cell is not None for cell in cells)
    }


def _work_columns(entries: Sequence[ShiftEntry]) -> Columns:
    return {
        "Task": [entry.task for entry in entries],
        # A lot's name says which order it is of.
        "Order": [None if (e.job or "").startswith(f"{e.order}/") else e.order for e in entries],
        "Job": [entry.job for entry in entries],
        "Step": [f"{e.operation} ({e.option})" if e.option else e.operation for e in entries],
        "Part": [entry.part for entry in entries],
        "Quantity": [entry.quantity for entry in entries],
        "Tool": [_tools(entry) for entry in entries],
        "Load": [entry.load for entry in entries],
        "People": [_people(entry) for entry in entries],
    }


def _tools(entry: ShiftEntry) -> str | None:
    return ", ".join(entry.tools or ()) or None


def _people(entry: ShiftEntry) -> str | None:
    people = (entry.people or {}).items()
    return ", ".join(name if amount == 1 else f"{name} ({figure(amount)})" for name, amount in people) or None


def shift_csv(lists: ShiftLists) -> bytes:
    """The columns are the same for every problem."""
    rows = (
        [
            *(getattr(own, name) for name in _LIST_FIELDS),
            *(getattr(entry, name) for name in _ENTRY_FIELDS),
            *(_tools(entry), _people(entry)),
        ]
        for own in lists.lists
        for entry in own.entries
    )
    return csv_bytes((*_LIST_FIELDS, *_ENTRY_FIELDS, "tools", "people"), rows)


def shift_workbook(problem: Problem, lists: ShiftLists) -> bytes:
    book = Book()
    _add_lists(book, problem, lists.lists, lists.by, " ".join(["Shift lists.", *lists.notes]))
    return book.close()


def add_shift_sheet(book: Book, problem: Problem, solution: Solution) -> None:
    """By machine, for the shifts to come."""
    plan = PlanInShifts(problem, solution)
    first = plan.first_day_to_come
    last = min(plan.last_day, first + timedelta(days=_DAYS_IN_A_PLANS_WORKBOOK - 1))
    lists = plan.lists(plan.shifts.between(first, last), "machine")
    cut = f" for the first {_DAYS_IN_A_PLANS_WORKBOOK} days" * (last < plan.last_day)
    wanted = (own for own in lists if any(e.kind != "closed" and e.cause != "no_work" for e in own.entries))
    _add_lists(book, problem, wanted, "machine", " ".join([f"Shift lists{cut}.", *plan.notes()]))


def _add_lists(book: Book, problem: Problem, lists: Iterable[ShiftList], by: Grouping, title: str) -> None:
    """One table, to be filtered, in which each list begins a page."""
    lists = list(lists)
    owners = [own for own in lists for _ in own.entries]
    entries = [entry for own in lists for entry in own.entries]
    times = TimeColumns(problem)
    columns: Columns = {
        "Date": [date.fromisoformat(own.date) if problem.start else f"day {own.date}" for own in owners],
        "Shift": [own.heading.partition(", ")[2] for own in owners],
        by.replace("_", " ").capitalize(): [own.name for own in owners],
        "Machine": [entry.machine for entry in entries],
        "From": [entry.start_text for entry in entries],
        "To": [entry.end_text for entry in entries],
        **_work_columns(entries),
        **times.due_dates("Due", [entry.due for entry in entries]),
        "Note": [entry.note for entry in entries],
    }
    sheet = add_sheet(book, "Shift lists", columns, title)
    breaks = accumulate((len(own.entries) for own in lists[:-1]), initial=3)  # under the title and the header
    sheet.set_h_pagebreaks(list(breaks)[1 : 1 + _MOST_PAGE_BREAKS])
