"""The schedule as a workbook, with a dispatch list to print for each machine."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from wattshop.evaluator.power import ResourceUse, power_profile
from wattshop.formats.schedules.actuals_sheet import add_actuals_sheets
from wattshop.formats.schedules.columns import Columns, TimeColumns, add_sheet
from wattshop.formats.schedules.figures import value_labels
from wattshop.formats.schedules.lateness_sheet import root_columns
from wattshop.formats.schedules.lines import Line, clock_of, lines_of, stock_lines
from wattshop.formats.schedules.saving_sheet import add_saving
from wattshop.formats.schedules.shift_sheet import add_shift_sheet
from wattshop.formats.schedules.what_if_sheet import add_what_if_sheet
from wattshop.formats.tables.sheet_writer import MAX_TEXT, Book, Value
from wattshop.model.problem import Problem
from wattshop.model.result import Purchase, ResultSummary, Solution, Span, ToolChange


def schedule_workbook(problem: Problem, solution: Solution, result: ResultSummary | None = None) -> bytes:
    book, tables, lines = Book(), _Tables(problem), lines_of(problem, solution)
    if result and result.what_if:
        add_what_if_sheet(book, result.what_if, problem.time_unit)
    book.table(
        "Summary", ["Figure", "Value"], _summary(problem, solution), title=problem.name, filtered=False
    )
    if result:
        add_saving(book, result, solution)
    where: Columns = {"Machine": [line.machine for line in lines]}
    add_sheet(book, "Schedule", where | tables.operations(lines))
    add_sheet(book, "Jobs", tables.jobs(solution) | root_columns(problem, solution))
    add_sheet(book, "Machines", tables.machines(solution))
    if problem.resources:
        add_sheet(
            book, "Resources", tables.resources(solution, power_profile(problem, solution).resources or [])
        )
    if solution.purchases is not None:
        add_sheet(book, "Purchases", tables.purchases(solution.purchases))
    if solution.stock is not None:
        add_sheet(book, "Stock", tables.stock(solution))
    if solution.tool_changes is not None:
        add_sheet(book, "Tool changes", tables.tool_changes(solution.tool_changes))
    add_actuals_sheets(book, problem, solution)
    by_machine: defaultdict[str, list[Line]] = defaultdict(list)
    for line in lines:
        by_machine[line.machine].append(line)
    # An empty list keeps its columns, though not those of a rule that the problem lacks.
    absent = () if any(line.order for line in lines) else ("Order", "Lot quantity")
    for machine in problem.machines:
        own = by_machine[machine.id]
        columns: Columns = {"No.": list(range(1, len(own) + 1))}
        columns |= {label: cells for label, cells in tables.operations(own).items() if label not in absent}
        add_sheet(book, machine.id, columns, f"Dispatch list: {machine.id}")
    if not (result and result.what_if):  # Nobody is to work by it.
        add_shift_sheet(book, problem, solution)
    return book.close()


def _summary(problem: Problem, solution: Solution) -> Iterator[Sequence[Value]]:
    for name, label in value_labels(solution.values, problem.time_unit).items():
        yield label, getattr(solution.values, name)
    yield "Late jobs", solution.late_jobs
    yield "Peak power (kW)", solution.peak_kw
    yield "Bottleneck", solution.bottleneck
    for part, kwh in solution.energy_breakdown_kwh:
        yield f"{part.capitalize()} energy (kWh)", kwh
    for part, cost in solution.cost_breakdown or ():
        yield f"{part.capitalize()} cost", cost
    if problem.start:
        yield "Times are those of", str(clock_of(problem).zone)


def _length(spans: Sequence[Span] | None) -> float | None:
    return None if spans is None else sum(span.end - span.start for span in spans)


class _Tables(TimeColumns):
    def operations(self, lines: Sequence[Line]) -> Columns:
        return {
            "Job": [line.job for line in lines],
            "Order": [line.order for line in lines],
            "Lot quantity": [line.lot_quantity for line in lines],
            "Operation": [line.operation for line in lines],
            "Option": [line.option for line in lines],
            "Family": [line.family for line in lines],
            "Load": [line.load for line in lines],
            "Assigned": [line.assigned for line in lines],
            **self.moments("Setup from", [line.setup_start for line in lines]),
            **self.moments("Start", [line.start for line in lines]),
            **self.moments("End", [line.end for line in lines]),
            **self.due_dates("Job due", [line.job_due for line in lines]),
            "Job late by" + self.unit: [
                line.job_lateness if line.job_lateness > 0 else None for line in lines
            ],
            "Fixed": [line.fixed for line in lines],
        }

    def jobs(self, solution: Solution) -> Columns:
        jobs = solution.jobs
        causes = ("; ".join(holdup.message for holdup in job.held_up_by or ()) for job in jobs)
        return {
            "Job": [job.job for job in jobs],
            "Order": [job.order for job in jobs],
            "Lot quantity": [job.quantity for job in jobs],
            **self.moments("Completion", [job.completion for job in jobs]),
            **self.due_dates("Due", [job.due for job in jobs]),
            "Late by" + self.unit: [job.lateness if job.lateness > 0 else None for job in jobs],
            "Past deadline by" + self.unit: [job.overrun or None for job in jobs],
            "Energy (kWh)": [job.energy_kwh for job in jobs],
            "Cost": [job.cost for job in jobs],
            "Carbon (kg)": [job.carbon_kg for job in jobs],
            "Held up by": [cause[:MAX_TEXT] or None for cause in causes],
        }

    def machines(self, solution: Solution) -> Columns:
        machines = solution.machines
        return {
            "Machine": [machine.machine for machine in machines],
            "Working" + self.unit: [machine.processing_time for machine in machines],
            "Setups" + self.unit: [machine.setup_time for machine in machines],
            "Utilisation (%)": [round(100 * machine.utilisation, 1) for machine in machines],
            "Energy (kWh)": [machine.energy_kwh for machine in machines],
            "Switch-offs": [len(machine.switched_off) for machine in machines],
            "Warming up" + self.unit: [_length(machine.warm_ups) for machine in machines],
            "Held hot" + self.unit: [_length(machine.held_hot) for machine in machines],
            "Loads": [machine.loads for machine in machines],
            "Fill (%)": [
                None if machine.fill is None else round(100 * machine.fill, 1) for machine in machines
            ],
        }

    def resources(self, solution: Solution, uses: Sequence[ResourceUse]) -> Columns:
        """Who does what, one resource after another."""
        work = [each for use in uses for each in use.work]
        rows = [solution.operations[each.row] for each in work]
        return {
            "Resource": [use.resource for use in uses for _ in use.work],
            **self.moments("From", [each.start for each in work]),
            **self.moments("To", [each.end for each in work]),
            "Task": ["setup" if each.is_setup else "work" for each in work],
            "Amount": [each.amount for each in work],
            "Machine": [row.machine for row in rows],
            "Job": [row.job for row in rows],
            "Operation": [row.operation for row in rows],
            "Load": [row.load for row in rows],
        }

    def purchases(self, rows: Sequence[Purchase]) -> Columns:
        return {
            "Item": [row.item for row in rows],
            "Quantity": [row.quantity for row in rows],
            **self.moments("Order by", [row.order_by for row in rows]),
            **self.moments("Needed", [row.needed_at for row in rows]),
            "For job": [row.job for row in rows],
        }

    def stock(self, solution: Solution) -> Columns:
        rows = list(stock_lines(solution))
        return {
            "Item": [item for item, _, _, _ in rows],
            **self.moments("From", [time for _, time, _, _ in rows]),
            "Stock": [level for _, _, level, _ in rows],
            "Capacity": [capacity for _, _, _, capacity in rows],
        }

    def tool_changes(self, rows: Sequence[ToolChange]) -> Columns:
        return {
            "Tool": [row.tool for row in rows],
            "Machine": [row.machine for row in rows],
            "Taken from": [row.from_machine for row in rows],
            **self.moments("From", [row.start for row in rows]),
            **self.moments("To", [row.end for row in rows]),
            "Job": [row.job for row in rows],
            "Operation": [row.operation for row in rows],
        }
