"""Where and when an operation runs if nothing is reported, with new open hours and quantities taken in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from wattshop.model.orders import Operation, Option
from wattshop.model.parts import is_part_of, steps_of
from wattshop.model.problem import Problem, routes_of
from wattshop.replan.events.calendars import Calendars
from wattshop.replan.events.scrap import Scrap
from wattshop.shop.calendar import Spans, end_of_work, length, merge, open_time
from wattshop.shop.clock import YEAR
from wattshop.shop.operations import centres_of, on_machines
from wattshop.shop.times import LAST_END, RECURRING_REACH_YEARS
from wattshop.shop.types import Crew, Needs, Plan, Shop, ShopOption
from wattshop.shop.workplaces import Workplaces


class Execution(NamedTuple):
    """Where and when an operation ran, or is running."""

    machine: int
    option: int | None  # None on a machine that is not among its options
    start: int
    end: int
    crew: Crew


class NewQuantity(NamedTuple):
    quantity: float
    at: int


def units_left(quantity: float, done: float) -> float:
    """Never quite 0, so that a remainder's time for each unit can always be worked back."""
    return max(quantity - done, 1e-9 * quantity)


class Executions:
    def __init__(
        self,
        problem: Problem,
        old: Shop,
        plan: Plan,
        calendars: Calendars,
        quantities: Mapping[int, NewQuantity],
        scrap: Scrap,
        now: int,
    ) -> None:
        self.shop, self.plan, self.now, self.scrap = calendars.shop, plan, now, scrap
        self._routes, self._centres = routes_of(problem), centres_of(problem)
        self._old_quantities = [job.quantity for job in problem.jobs]
        self._new_quantities = quantities
        self.quantities = [
            quantities[number].quantity if number in quantities else old
            for number, old in enumerate(self._old_quantities)
        ]
        self.lengthened: list[int] = []  # by more units
        self.workplaces = Workplaces(self.shop.machines, self.shop.resources)
        self._ends: dict[int, int] = {}
        old_workplaces = Workplaces(old.machines, old.resources)
        for index, step in enumerate(old.operations if calendars.opened or quantities or scrap.paths else ()):
            if plan.start[index] < now and plan.end[index] > old.now:
                planned = self.planned(index)
                left = length(self.work(index, planned, old_workplaces, since=old.now))
                if calendars.opened and step.resumable and left:
                    self._ends[index] = self._after_open_time(
                        index, planned, max(planned.start, old.now), left
                    )
                if (
                    end := self.with_later_units(index, old_run := self.planned(index), -LAST_END)
                ) != old_run.end:
                    self._ends[index] = end
                    self.lengthened += [index] * (end > old_run.end)

    def _unit_changes(self, index: int) -> list[tuple[int, float]]:
        """In turn, from when on a step has how many more units, by a new quantity or by scrap."""
        job, changes = self.shop.operations[index].job, defaultdict[int, float](float)
        if new := self._new_quantities.get(job):
            changes[new.at] += new.quantity - self._old_quantities[job]
        for at, lost in self.scrap.changes_before(index):
            changes[at] -= lost
        return sorted(changes.items())

    def resized_at(self, index: int) -> int:
        """Work that had ended by then keeps its units."""
        new = self._new_quantities.get(self.shop.operations[index].job)
        return new.at if new else max((at for at, _ in self.scrap.changes_before(index)), default=self.now)

    def with_later_units(self, index: int, run: Execution, after: int) -> int:
        """When it ends, with the changes to its units that came after a moment."""
        for at, added in () if self.shop.machines[run.machine].batch_capacity else self._unit_changes(index):
            more = round(max(added, -self.old_units(index)) * self.pace(index, self.choice_of(index, run)))
            if more and after < at < run.end:
                since = max(at, run.start)
                left = length(self.work(index, run, since=since)) + more
                run = run._replace(end=self.after_work(index, run, since, max(left, 0)))
        return run.end

    def planned(self, index: int) -> Execution:
        plan, choice = self.plan, self.plan.option[index]
        machine, end = (
            self.shop.operations[index].options[choice].machine,
            self._ends.get(index, plan.end[index]),
        )
        return Execution(machine, choice, plan.start[index], end, plan.crew.get(index, ()))

    def option_of(self, index: int, execution: Execution) -> ShopOption:
        """On a machine that is not among its options, the planned one."""
        return self.shop.operations[index].options[self.choice_of(index, execution)]

    def choice_of(self, index: int, execution: Execution) -> int:
        return self.plan.option[index] if execution.option is None else execution.option

    def needs_of(self, index: int, execution: Execution) -> Needs:
        return self.option_of(index, execution).needs_with(execution.crew)

    def work(
        self, index: int, execution: Execution, workplaces: Workplaces | None = None, since: int = -LAST_END
    ) -> Spans:
        start, end = max(execution.start, since), execution.end
        if not self.shop.operations[index].resumable:
            return merge([(start, end)])
        calendar = (
            (workplaces or self.workplaces).of(execution.machine, self.needs_of(index, execution)).calendar
        )
        return merge([(start, min(end, 0)), *open_time(calendar, end).within(start, end)])

    def after_work(self, index: int, place: Execution, start: int, duration: int) -> int:
        if self.shop.pauses(self.shop.operations[index], place.machine):
            return self._after_open_time(index, place, start, duration)
        return start + duration

    def _after_open_time(self, index: int, place: Execution, start: int, duration: int) -> int:
        calendar = self.workplaces.of(place.machine, self.needs_of(index, place)).calendar
        end = end_of_work(calendar, start, duration, start + duration + RECURRING_REACH_YEARS * YEAR)
        return start + duration if end is None else end

    def given(self, index: int) -> tuple[Operation, Sequence[Operation]]:
        """As the problem has it, and the steps before it."""
        job = self.shop.operations[index].job
        position = index - self.shop.jobs[job].operations.start
        return self._routes[job][position], self._routes[job][:position]

    def with_parts(self, index: int) -> list[int]:
        """The parts that earlier replans have cut off it, and last itself."""
        operation, earlier = self.given(index)
        return [index - len(earlier) + position for position in steps_of([*earlier, operation])[-1]]

    def options(self, index: int) -> list[Option]:
        """One for each of the shop's, but for the one that work on another machine adds."""
        options = self.given(index)[0].options
        return [
            options[source].model_copy(update={"machine": machine, "work_centre": None})
            for source, machine in on_machines(options, self._centres)
        ]

    def sources(self, index: int) -> list[int]:
        """For each of those, its place among the problem's. The machines of a work centre share one."""
        return [source for source, _ in on_machines(self.given(index)[0].options, self._centres)]

    @cached_property
    def loads(self) -> list[list[int]]:
        """The members of each planned load."""
        loads: dict[tuple[int, int, int], list[int]] = {}
        for index in range(len(self.shop.operations) * any(m.batch_capacity for m in self.shop.machines)):
            machine, _, start, end, _ = self.planned(index)
            if self.shop.machines[machine].batch_capacity and end > start:
                loads.setdefault((machine, start, end), []).append(index)
        return list(loads.values())

    def units(self, index: int) -> float:
        """That reach a step: its job's new quantity, less the scrap of the steps before it."""
        return units_left(self.quantities[self.shop.operations[index].job], self.scrap.before(index))

    def old_units(self, index: int) -> float:
        quantity = self._old_quantities[self.shop.operations[index].job]
        return units_left(quantity, self.scrap.before(index, is_new=False))

    def is_resized(self, index: int) -> bool:
        job = self.shop.operations[index].job
        return (self.quantities[job], self.units(index)) != (self._old_quantities[job], self.old_units(index))

    def gets_no_units(self, index: int) -> bool:
        return self.scrap.before(index) >= (1 - 1e-9) * self.quantities[self.shop.operations[index].job]

    def units_done(self, index: int) -> float:
        """By the parts that earlier replans have cut off it."""
        operation, earlier = self.given(index)
        if operation.quantity_before_cut is not None:
            return operation.quantity_before_cut
        # Problems that were stored without that field have only the parts' durations to go by.
        parts = [each for each in earlier if is_part_of(each, operation)]
        done = sum(self.shop.clock.ms(part.options[0].duration or 0) for part in parts)
        step = self.shop.operations[index]
        return (
            self._old_quantities[step.job]
            * done
            / max(done + step.options[self.plan.option[index]].duration, 1)
        )

    def units_left(self, index: int) -> float:
        """Of its job's new quantity."""
        return units_left(self.units(index), self.units_done(index))

    def pace(self, index: int, choice: int) -> float:
        """The milliseconds that a unit takes. A remainder's own figure has shrunk with its units."""
        options, quantity = self.options(index), self._old_quantities[self.shop.operations[index].job]
        per_unit = options[choice].duration_per_unit * self.shop.clock.unit_ms if choice < len(options) else 0
        return per_unit * quantity / units_left(self.old_units(index), self.units_done(index))

    def added_work(self, index: int, choice: int) -> int:
        """For the change in its units."""
        if self.units(index) == self.old_units(index):
            return 0
        added = self.units_left(index) - units_left(self.old_units(index), self.units_done(index))
        return round(added * self.pace(index, choice))

    def duration(self, index: int, choice: int) -> int:
        return max(0, self.shop.operations[index].options[choice].duration + self.added_work(index, choice))
