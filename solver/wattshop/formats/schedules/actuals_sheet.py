"""Plan against actual as sheets: one for a plan's workbook, and a workbook of their own."""

from wattshop.formats.schedules.columns import Columns, TimeColumns, add_sheet
from wattshop.formats.tables.sheet_writer import Book
from wattshop.model.actuals import Actuals, Finding, Suggestion
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.review.actuals.compare import compare

_REPORTED = {
    None: "start and end",
    "end": "start",
    "start": "end",
    "times": "no times",
    "all": "nothing: assumed",
    "unknown": "unknown",
}


def add_actuals_sheets(book: Book, problem: Problem, solution: Solution) -> None:
    """Only for a plan with past work."""
    if any(row.fixed == "actual" for row in solution.operations):
        actuals = compare(problem, solution)
        tables = _Tables(problem, actuals)
        add_sheet(book, "Plan and actual", tables.operations(), actuals.summary[0])
        if actuals.findings:
            add_sheet(book, "Standards", tables.findings())


def actuals_workbook(problem: Problem, actuals: Actuals) -> bytes:
    book, tables = Book(), _Tables(problem, actuals)
    lines = [*actuals.summary, *(f"Warning: {each}" for each in actuals.warnings), *actuals.notes]
    book.table("Summary", ["Plan and actual"], ([line] for line in lines), title=problem.name, filtered=False)
    add_sheet(book, "Standards", tables.findings())
    add_sheet(book, "Operations", tables.operations())
    add_sheet(book, "Deliveries", tables.deliveries())
    if actuals.meters:
        add_sheet(book, "Meters", tables.meters())
    return book.close()


def _percent(actual: float | None, planned: float | None) -> float | None:
    return round(100 * (actual / planned - 1), 1) if actual is not None and planned and planned > 0 else None


class _Tables(TimeColumns):
    def __init__(self, problem: Problem, actuals: Actuals) -> None:
        super().__init__(problem)
        self._actuals = actuals

    def operations(self) -> Columns:
        rows = self._actuals.operations
        return {
            "Job": [row.job for row in rows],
            "Operation": [row.operation for row in rows],
            "Reported": [_REPORTED[row.assumed] for row in rows],
            "Machine": [row.machine for row in rows],
            "Planned on": [
                row.planned_machine if row.planned_machine != row.machine else None for row in rows
            ],
            **self.moments("Planned start", [row.planned_start for row in rows]),
            **self.moments("Start", [row.start for row in rows]),
            **self.moments("End", [row.end for row in rows]),
            "Start delay" + self.unit: [row.start_delay for row in rows],
            "Standard time" + self.unit: [row.standard_duration for row in rows],
            "Time taken" + self.unit: [row.duration for row in rows],
            "Time off by (%)": [_percent(row.duration, row.standard_duration) for row in rows],
            "Planned (kWh)": [row.planned_kwh for row in rows],
            "Metered (kWh)": [row.kwh for row in rows],
            "Energy off by (%)": [_percent(row.kwh, row.planned_kwh) for row in rows],
            "Metered by": [row.kwh_from for row in rows],
            "Time metered (%)": [row.metered_share and round(100 * row.metered_share, 1) for row in rows],
        }

    def findings(self) -> Columns:
        """A row for each value that is suggested."""
        pairs: list[tuple[Finding, Suggestion | None]] = []
        for row in self._actuals.findings:
            pairs += [(row, each) for each in row.suggestions] or [(row, None)]
        rows = [row for row, _ in pairs]
        return {
            "Product": [row.product for row in rows],
            "Family": [row.family for row in rows],
            "Operation": [row.operation for row in rows],
            "Machine": [row.machine for row in rows],
            "Option": [row.option for row in rows],
            "Measure": [row.measure for row in rows],
            "Off by (%)": [_percent(row.ratio, 1) for row in rows],
            "Runs": [row.runs for row in rows],
            "Field": [each.field if each else None for _, each in pairs],
            "Standard": [each.standard if each else None for _, each in pairs],
            "Suggested": [each.suggested if each else None for _, each in pairs],
            "In words": [row.message for row in rows],
        }

    def deliveries(self) -> Columns:
        rows = self._actuals.deliveries
        return {
            "Order": [row.order for row in rows],
            "Status": [row.status for row in rows],
            **self.moments("Due", [row.due for row in rows]),
            **self.moments("First planned", [row.first_completion for row in rows]),
            **self.moments("Completion", [row.completion for row in rows]),
            "Late by" + self.unit: [row.lateness or None for row in rows],
        }

    def meters(self) -> Columns:
        days = [day for meter in self._actuals.meters for day in meter.days]
        return {
            "Meter": [meter.machine or "Whole site" for meter in self._actuals.meters for _ in meter.days],
            **self.moments("From", [day.start for day in days]),
            **self.moments("To", [day.end for day in days]),
            "Planned (kWh)": [day.planned_kwh for day in days],
            "Metered (kWh)": [day.kwh for day in days],
            "Off by (%)": [_percent(day.kwh, day.planned_kwh) for day in days],
        }
