"""Writes a job's history into its route."""

from collections.abc import Sequence
from itertools import count

from wattshop.model.orders import Actual, Job, Operation, Option, SetupBegun
from wattshop.replan.executions import part_prefix
from wattshop.replan.history import History
from wattshop.replan.setups import PastSetups


class Routes:
    def __init__(self, history: History) -> None:
        self._history, self._shop, self._known = history, history.shop, history.events.executions
        self._setups = PastSetups(history)

    def with_history(self, job: Job, route: Sequence[Operation], indices: range) -> list[Operation]:
        """What is done comes first, also where several overlapping steps were stopped."""
        history, done, to_come = self._history, list[Operation](), list[Operation]()
        for operation, index in zip(route, indices, strict=True):
            if index not in history.executions:
                to_come.append(self._not_begun(operation, index, job))
            elif index in history.cuts:
                done.append(self._done_part(operation, index, job, {step.id for step in (*route, *done)}))
                to_come.append(
                    self._remainder(operation, index, is_first=not to_come and index > indices.start)
                )
            else:
                done.append(self._begun(operation, index, job))
        return done + to_come

    def _not_begun(self, operation: Operation, index: int, job: Job) -> Operation:
        """The same object if nothing changes, so that its job can keep its product."""
        shop, changes = self._shop, dict[str, object]()
        if operation.actual:
            changes["actual"] = None
        if (begun := self._setups.begun.get(index)) != shop.operations[index].setup_begun:
            changes["setup_begun"] = begun and SetupBegun(
                machine=shop.machines[begun.machine].id, start=shop.clock.moment(begun.start)
            )
        if self._quantity(index) != job.quantity and self._known.done_before(index):
            options = enumerate(self._known.options(index))
            changes["options"] = [
                self._timed(option, index, max(1, self._known.duration(index, n))) for n, option in options
            ]
        return operation.model_copy(update=changes) if changes else operation

    def _quantity(self, index: int) -> float:
        return self._known.quantities[self._shop.operations[index].job]

    def _begun(self, operation: Operation, index: int, job: Job) -> Operation:
        shop, changes = self._shop, dict[str, object]()
        execution, fixed = self._history.executions[index], shop.operations[index].fixed
        if not (fixed and fixed.actual) or execution[1:] != (
            fixed.option,
            fixed.start,
            fixed.end,
            fixed.crew,
        ):
            changes |= {"actual": self._actual(index), "pinned": None, "setup_begun": None}
        if index in self._history.events.reports.waits:
            changes["wait_after"] = self._history.events.reports.waits[index] / shop.clock.unit_ms
        # The load that it ran in stays as it was, whatever the job's quantity becomes.
        if self._quantity(index) != job.quantity and shop.machines[execution.machine].batch_capacity:
            changes["batch_size"] = shop.operations[index].batch_size
        return operation.model_copy(update=changes) if changes else operation

    def _actual(self, index: int) -> Actual:
        shop, execution = self._shop, self._history.executions[index]
        setup_start = self._setups.starts.get(index)
        return Actual(
            machine=shop.machines[execution.machine].id,
            start=shop.clock.moment(execution.start),
            end=shop.clock.moment(execution.end),
            option=None if execution.option is None else shop.operations[index].options[execution.option].id,
            assigned={skill: shop.resources[who].id for skill, who in execution.crew} or None,
            setup_start=None if setup_start is None else shop.clock.moment(setup_start),
        )

    def _done_part(self, operation: Operation, index: int, job: Job, taken: set[str]) -> Operation:
        begun, choice = self._begun(operation, index, job), self._history.executions[index].option
        options, (done, left), unit = (
            self._known.options(index),
            self._history.cuts[index],
            self._shop.clock.unit_ms,
        )
        option = Option(
            machine=self._shop.machines[self._history.executions[index].machine].id, duration=done / unit
        )
        if choice is not None and choice < len(options):
            duration = _share(self._known.duration(index, choice), done, done + left)
            option = options[choice].model_copy(update={"duration": duration / unit, "duration_per_unit": 0})
        names = (f"{part_prefix(operation)}{number})" for number in count(1))
        changes = {"id": next(name for name in names if name not in taken), "options": [option]}
        return begun.model_copy(
            update=changes | {"wait_after": 0.0, "max_wait": None, "transfer_quantity": None}
        )

    def _remainder(self, operation: Operation, index: int, *, is_first: bool) -> Operation:
        """It keeps the id, by which the shop floor reports on it. Other options shrink by the share done.

        `is_first`: it is the first of its job's work to come, and there is a step before it.
        """
        history, shop, step, known = self._history, self._shop, self._shop.operations[index], self._known
        (done, left), execution = history.cuts[index], history.executions[index]
        workplace = known.workplaces.of(execution.machine, known.needs_of(index, execution))
        # Reported work may have been expected to run through closed hours, which planned work cannot.
        longest = (
            workplace.longest_work if shop.pauses(step, execution.machine) else workplace.longest_stretch
        )
        options = []
        for number, option in enumerate(known.options(index)):
            is_own = number == execution.option and left <= longest
            duration = left if is_own else _share(known.duration(index, number), left, done + left)
            options.append(self._timed(option, index, duration))
        changes: dict[str, object] = {"options": options, "actual": None, "pinned": None, "setup_begun": None}
        if is_first:  # the done part now stands between it and a step that it overlapped
            earlier = history.executions[index - 1]
            arrival = earlier.end + shop.lag(shop.operations[index - 1], earlier.machine, execution.machine)
            if history.overlaps(index) and arrival > max(execution.end, step.release):
                changes["release"] = shop.clock.moment(arrival)
        return operation.model_copy(update=changes)

    def _timed(self, option: Option, index: int, duration: int) -> Option:
        """The time for each unit changes with the duration, rounded down, so that steps may still overlap."""
        unit, quantity = self._shop.clock.unit_ms, self._quantity(index)
        whole = ((option.duration or 0) + quantity * option.duration_per_unit) * unit
        per_unit = option.duration_per_unit * unit * duration // max(whole, 1)
        fixed = max(0, duration - quantity * per_unit)
        return option.model_copy(update={"duration": fixed / unit, "duration_per_unit": per_unit / unit})


def _share(duration: int, part: int, whole: int) -> int:
    """Rounded up, since work of no duration would take no machine."""
    return -(-duration * part // max(whole, 1))
