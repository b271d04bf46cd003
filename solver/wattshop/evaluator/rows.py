"""Reads the rows of a schedule, which name things by id, into a Plan."""

from collections.abc import Sequence
from typing import NamedTuple

from wattshop.model.faults import Fault, InputError, RuleKind
from wattshop.model.result import ScheduledOperation
from wattshop.model.schedule import ScheduleRow
from wattshop.shop.calendar import end_of_work
from wattshop.shop.names import Names
from wattshop.shop.operations import Workplaces
from wattshop.shop.times import Times
from wattshop.shop.types import Plan, Shop, ShopOperation


class ReadRows(NamedTuple):
    plan: Plan
    placed: list[int]  # the operations for which `plan` means something
    row_of: dict[int, int]  # by operation
    faults: list[Fault]  # about the rows that could not be placed; pointers start at the list of rows


def fixed_plan(shop: Shop) -> tuple[Plan, list[int]]:
    """The plan with only the pinned and actual operations in it, and which those are."""
    size = len(shop.operations)
    plan, placed = Plan([0] * size, [0] * size, [0] * size), []
    for index, operation in enumerate(shop.operations):
        if operation.fixed:
            plan.option[index], plan.start[index], plan.end[index], _ = operation.fixed
            placed.append(index)
    return plan, placed


def plan_of(shop: Shop, rows: Sequence[ScheduledOperation]) -> Plan:
    """The plan of a solution. Raises InputError if it is not a solution of this shop."""
    names, ms = Names(shop), shop.clock.ms
    plan, placed = fixed_plan(shop)
    left = set(range(len(shop.operations))).difference(placed)
    for row in rows:
        index = names.operations.get((row.job, row.operation))
        if index is not None and (matching := _matching(shop, shop.operations[index], row)):
            plan.option[index], plan.start[index], plan.end[index] = matching[0], ms(row.start), ms(row.end)
            left.discard(index)
    if left:
        raise InputError(_missing(shop, index) for index in sorted(left))
    return plan


def read_rows(shop: Shop, rows: Sequence[ScheduleRow], years: int) -> ReadRows:
    """Pinned and actual operations need no row. Raises InputError for times that cannot be read."""
    reader = _Reader(shop, rows, years)
    for number, row in enumerate(rows):
        reader.read(number, row)
    if reader.times.faults:
        raise InputError(reader.times.faults)
    absent = [n for n, step in enumerate(shop.operations) if n not in reader.row_of and not step.fixed]
    faults = reader.faults + [_missing(shop, index) for index in absent]
    return ReadRows(reader.plan, sorted(reader.placed), reader.row_of, faults)


def _matching(shop: Shop, operation: ShopOperation, row: ScheduleRow | ScheduledOperation) -> list[int]:
    return [
        number
        for number, option in enumerate(operation.options)
        if shop.machines[option.machine].id == row.machine and row.option in (None, option.id)
    ]


def _missing(shop: Shop, index: int) -> Fault:
    job, operation = shop.jobs[shop.operations[index].job].id, shop.operations[index].id
    message = f"job {job}, operation {operation}: is missing from the schedule"
    return Fault(message=message, pointer="", rule="missing", job=job, operation=operation)


class _Reader:
    def __init__(self, shop: Shop, rows: Sequence[ScheduleRow], years: int) -> None:
        self.shop, self.rows, self.names = shop, rows, Names(shop)
        self.times = Times(rows, shop.clock, years, [])
        self.workplaces = Workplaces(shop.machines, shop.resources)
        self.plan, placed = fixed_plan(shop)
        self.placed = set(placed)
        self.row_of: dict[int, int] = {}
        self.faults: list[Fault] = []

    def report(self, number: int, field: str, rule: RuleKind, cause: str) -> None:
        row = self.rows[number]
        self.faults.append(
            Fault(
                message=f"job {row.job}, operation {row.operation}: {cause}",
                pointer=f"/{number}/{field}",
                rule=rule,
                job=row.job,
                operation=row.operation,
                machine=row.machine,
            )
        )

    def read(self, number: int, row: ScheduleRow) -> None:
        start = self.times.moment(row.start, (number, "start"))
        end = None if row.end is None else self.times.moment(row.end, (number, "end"))
        index = self.names.operations.get((row.job, row.operation))
        if index is None:
            field, cause = self.names.unknown_operation(row.job, row.operation)
            self.report(number, field, "unknown", cause)
        elif self.row_of.setdefault(index, number) != number:
            cause = f"is listed twice, in rows {self.row_of[index] + 1} and {number + 1}"
            self.report(number, "operation", "duplicate", cause)
        elif start is not None:
            self.place(number, index, start, end)

    def place(self, number: int, index: int, start: int, end: int | None) -> None:
        row, operation = self.rows[number], self.shop.operations[index]
        matching, fixed = _matching(self.shop, operation, row), operation.fixed
        if fixed and fixed.option in matching:
            matching = [fixed.option]
        if len(matching) > 1 and end is not None:
            matching = [n for n in matching if self.end_of(operation, n, start) == end] or matching
        if len(matching) != 1:
            self.report_option(number, operation)
            return
        if end is None:
            end = self.end_of(operation, matching[0], start)
        self.plan.option[index], self.plan.start[index], self.plan.end[index] = matching[0], start, end
        self.placed.add(index)

    def end_of(self, operation: ShopOperation, choice: int, start: int) -> int:
        option, fixed = operation.options[choice], operation.fixed
        if fixed and fixed.actual:
            return start + fixed.end - fixed.start
        end = None
        if operation.resumable:
            calendar = self.workplaces.of(option.machine, operation.needs).calendar
            end = end_of_work(calendar, start, option.duration, self.times.reach)
        return start + option.duration if end is None else end

    def report_option(self, number: int, operation: ShopOperation) -> None:
        row, machines = self.rows[number], self.shop.machines
        offered = [option.id for option in operation.options if machines[option.machine].id == row.machine]
        named = ", ".join(repr(name) for name in offered[:10] if name)
        if row.machine not in self.names.machines:
            self.report(number, "machine", "unknown", self.names.unknown("machine", row.machine))
        elif not offered:
            able = list(dict.fromkeys(machines[option.machine].id for option in operation.options))
            cause = f"cannot run on machine {row.machine}, only on {', '.join(able[:10])}"
            self.report(number, "machine", "option", cause + (", ..." if len(able) > 10 else ""))
        elif row.option is None:
            cause = f"has several options on machine {row.machine}; set `option` to one of {named}"
            self.report(number, "machine", "option", cause)
        else:
            cause = f"has no option {row.option!r} on machine {row.machine}"
            self.report(number, "option", "option", cause + (f", only {named}" if named else ""))
