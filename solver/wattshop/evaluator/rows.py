"""Reads the rows of a schedule, which name things by id, into a Plan."""

from collections.abc import Sequence
from typing import NamedTuple

from wattshop.model.faults import Fault, InputError, RuleKind, fault_of
from wattshop.model.result import ScheduledOperation
from wattshop.model.schedule import ScheduleRow
from wattshop.shop.calendar import end_of_work
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import Crew, Plan, Shop, ShopOperation, ShopOption, options_on
from wattshop.shop.workplaces import Workplaces


class ReadRows(NamedTuple):
    plan: Plan
    placed: list[int]  # the operations for which `plan` means something
    row_of: dict[int, int]  # by operation
    faults: list[Fault]  # about the rows that could not be placed; pointers start at the list of rows


def fixed_plan(shop: Shop) -> tuple[Plan, list[int]]:
    """The plan with only the pinned and actual operations in it, and which those are."""
    size = len(shop.operations)
    plan, placed = Plan([0] * size, [0] * size, [0] * size, {}), []
    for index, operation in enumerate(shop.operations):
        if fixed := operation.fixed:
            plan.option[index], plan.start[index], plan.end[index] = fixed.option, fixed.start, fixed.end
            plan.crew[index] = fixed.crew
            placed.append(index)
    return plan, placed


def plan_of(shop: Shop, rows: Sequence[ScheduledOperation]) -> Plan:
    """The plan of a solution. Raises InputError if it is not a solution of this shop."""
    names, ms = Names(shop), shop.clock.ms
    plan, placed = fixed_plan(shop)
    left = set(range(len(shop.operations))).difference(placed)
    for row in rows:
        index = names.operations.get((row.job, row.operation))
        if index is not None and (matching := _matching(names, shop.operations[index], row)):
            plan.option[index], plan.start[index], plan.end[index] = matching[0], ms(row.start), ms(row.end)
            plan.crew[index] = _crew(names, shop.operations[index].options[matching[0]], row)
            left.discard(index)
    if left:
        raise InputError(_missing(shop, index) for index in sorted(left))
    return plan


def crews_of(shop: Shop, rows: Sequence[ScheduledOperation]) -> dict[int, Crew]:
    """Who did what in a plan, as far as this shop has those operations and people."""
    staffed = [row for row in rows if row.assigned]
    if not staffed:
        return {}
    names = Names(shop)
    return {
        index: tuple(
            sorted(
                (skill, names.resources[who])
                for skill, who in (row.assigned or {}).items()
                if who in names.resources
            )
        )
        for row in staffed
        if (index := names.operations.get((row.job, row.operation))) is not None
    }


def read_rows(shop: Shop, rows: Sequence[ScheduleRow], years: int) -> ReadRows:
    """Pinned and actual operations need no row. Raises InputError for times that cannot be read."""
    reader = _Reader(shop, rows, years)
    for number, row in enumerate(rows):
        reader.read(number, row)
    if reader.times.faults:
        raise InputError(reader.times.faults)
    reader.end_loads_together()
    absent = [n for n, step in enumerate(shop.operations) if n not in reader.row_of and not step.fixed]
    faults = reader.faults + [_missing(shop, index) for index in absent]
    return ReadRows(reader.plan, sorted(reader.placed), reader.row_of, faults)


def _matching(names: Names, operation: ShopOperation, row: ScheduleRow | ScheduledOperation) -> list[int]:
    return options_on(operation.options, names.machines.get(row.machine), row.option)


def _crew(names: Names, option: ShopOption, row: ScheduleRow | ScheduledOperation) -> Crew:
    given = row.assigned or {}
    return tuple(
        (skill, names.resources[given[skill]])
        for skill, _ in option.skills
        if given.get(skill) in names.resources
    )


def _missing(shop: Shop, index: int) -> Fault:
    job, operation = shop.jobs[shop.operations[index].job].id, shop.operations[index].id
    cause, place = "is missing from the schedule", f"job {job}, operation {operation}"
    return fault_of(
        "broken_rule", cause, place=place, pointer="", rule="missing", job=job, operation=operation
    )


class _Reader:
    def __init__(self, shop: Shop, rows: Sequence[ScheduleRow], years: int) -> None:
        self.shop, self.rows, self.names = shop, rows, Names(shop)
        self.times = Times(rows, shop.clock, years, [])
        self.workplaces = Workplaces(shop.machines, shop.resources)
        self.plan, placed = fixed_plan(shop)
        self.placed = set(placed)
        self.row_of: dict[int, int] = {}
        self.faults: list[Fault] = []
        self.lots: dict[str, list[str]] = {}
        for job in shop.jobs:
            if job.lot_quantity is not None:
                self.lots.setdefault(job.id.rpartition("/")[0], []).append(job.id)

    def report(self, number: int, field: str, rule: RuleKind, cause: str) -> None:
        row = self.rows[number]
        self.faults.append(
            fault_of(
                "broken_rule",
                cause,
                place=f"job {row.job}, operation {row.operation}",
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
            if field == "job" and (lots := self.lots.get(row.job)):
                cause = f"the job is split into lots; give a row for each, from {lots[0]} to {lots[-1]}"
            self.report(number, field, "unknown", cause)
        elif self.row_of.setdefault(index, number) != number:
            cause = f"is listed twice, in rows {self.row_of[index] + 1} and {number + 1}"
            self.report(number, "operation", "duplicate", cause)
        elif start is not None:
            self.place(number, index, start, end)

    def place(self, number: int, index: int, start: int, end: int | None) -> None:
        row, operation = self.rows[number], self.shop.operations[index]
        matching, fixed = _matching(self.names, operation, row), operation.fixed
        if row.option is None:  # the problem or the row's end may tell which it is
            machine = self.names.machines.get(row.machine)
            there = [n for n, option in enumerate(operation.options) if option.machine == machine]
            if fixed and fixed.option in there:
                matching = [fixed.option]
            elif len(there) > 1 and end is not None:
                fitting = [n for n in there if self.end_of(operation, n, row, start) == end]
                matching = [n for n in fitting if n in matching] or fitting or matching
        for who in set((row.assigned or {}).values()).difference(self.names.resources):
            self.report(number, "assigned", "unknown", self.names.unknown("resource", who))
        if len(matching) != 1:
            self.report_option(number, operation)
            return
        if end is None:
            end = self.end_of(operation, matching[0], row, start)
        self.plan.option[index], self.plan.start[index], self.plan.end[index] = matching[0], start, end
        self.plan.crew[index] = self.crew_of(operation, matching[0], row)
        self.placed.add(index)

    def crew_of(self, operation: ShopOperation, choice: int, row: ScheduleRow) -> Crew:
        """What the problem says holds for what the row leaves out."""
        fixed, given = operation.fixed, _crew(self.names, operation.options[choice], row)
        return (
            tuple(sorted(dict((*fixed.crew, *given)).items())) if fixed and fixed.option == choice else given
        )

    def end_loads_together(self) -> None:
        """Work with no end of its own ends with the last that starts with it on a batch machine."""
        plan, loads = self.plan, dict[tuple[int, int], list[int]]()
        for index in self.placed:
            operation = self.shop.operations[index]
            option = operation.options[plan.option[index]]
            is_batched = self.shop.machines[option.machine].batch_capacity and option.duration
            if is_batched and not operation.is_actual:
                loads.setdefault((option.machine, plan.start[index]), []).append(index)
        for members in loads.values():
            end = max(plan.end[index] for index in members)
            for index in members:
                if index not in self.row_of or self.rows[self.row_of[index]].end is None:
                    plan.end[index] = end

    def end_of(self, operation: ShopOperation, choice: int, row: ScheduleRow, start: int) -> int:
        option, fixed = operation.options[choice], operation.fixed
        if fixed and fixed.actual:
            return start + fixed.end - fixed.start
        end = None
        if self.shop.pauses(operation, option.machine):
            calendar = self.workplaces.of(
                option.machine, option.needs_with(self.crew_of(operation, choice, row))
            ).calendar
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
