"""Writes a job's history into its route."""

from collections.abc import Mapping, Sequence
from itertools import count

from wattshop.model.fields import MAX_ID_LENGTH
from wattshop.model.orders import Actual, Job, Operation, Option
from wattshop.replan.history import History
from wattshop.shop.operations import on_machines


class Routes:
    def __init__(self, history: History, centres: Mapping[str, Sequence[str]]) -> None:
        self._history, self._shop, self._centres = history, history.shop, centres

    def with_history(self, job: Job, route: Sequence[Operation], indices: range) -> list[Operation]:
        """What is done comes first, also where several overlapping steps were stopped."""
        history, done, to_come = self._history, list[Operation](), list[Operation]()
        for operation, index in zip(route, indices, strict=True):
            if index not in history.executions:
                to_come.append(
                    operation.model_copy(update={"actual": None}) if operation.actual else operation
                )
            elif index in history.cuts:
                done.append(self._done_part(operation, index, {step.id for step in (*route, *done)}))
                to_come.append(
                    self._remainder(
                        operation, index, job.quantity, is_first=not to_come and index > indices.start
                    )
                )
            else:
                done.append(operation.model_copy(update={"actual": self._actual(index), "pinned": None}))
        return done + to_come

    def _actual(self, index: int) -> Actual:
        shop, execution = self._shop, self._history.executions[index]
        return Actual(
            machine=shop.machines[execution.machine].id,
            start=shop.clock.moment(execution.start),
            end=shop.clock.moment(execution.end),
            option=None if execution.option is None else shop.operations[index].options[execution.option].id,
            assigned={skill: shop.resources[who].id for skill, who in execution.crew} or None,
        )

    def _options(self, operation: Operation) -> list[Option]:
        """One for each of the shop's, but for the one that work on another machine adds."""
        return [
            operation.options[source].model_copy(update={"machine": machine, "work_centre": None})
            for source, machine in on_machines(operation.options, self._centres)
        ]

    def _done_part(self, operation: Operation, index: int, taken: set[str]) -> Operation:
        actual = self._actual(index)
        choice = self._history.executions[index].option
        options = self._options(operation)
        (done, left), unit = self._history.cuts[index], self._shop.clock.unit_ms
        option = Option(machine=actual.machine, duration=done / unit)
        if choice is not None and choice < len(options):
            duration = _share(self._shop.operations[index].options[choice].duration, done, done + left)
            option = options[choice].model_copy(update={"duration": duration / unit, "duration_per_unit": 0})
        names = (f"{operation.id[: MAX_ID_LENGTH - 20]} (part {number})" for number in count(1))
        changes = {
            "id": next(name for name in names if name not in taken),
            "options": [option],
            "actual": actual,
        }
        return operation.model_copy(
            update=changes | {"pinned": None, "wait_after": 0.0, "max_wait": None, "transfer_quantity": None}
        )

    def _remainder(self, operation: Operation, index: int, quantity: float, *, is_first: bool) -> Operation:
        """It keeps the id, by which the shop floor reports on it. Other options shrink by the share done.

        `is_first`: it is the first of its job's work to come, and there is a step before it.
        """
        history, shop, step = self._history, self._shop, self._shop.operations[index]
        (done, left), unit, execution = history.cuts[index], shop.clock.unit_ms, history.executions[index]
        workplace = history.events.workplaces.of(execution.machine, history.events.needs_of(index, execution))
        # Reported work may have been expected to run through closed hours, which planned work cannot.
        fits = left <= (
            workplace.longest_work if shop.pauses(step, execution.machine) else workplace.longest_stretch
        )
        options = []
        for number, (option, resolved) in enumerate(
            zip(self._options(operation), step.options, strict=False)
        ):
            duration = (
                left if number == execution.option and fits else _share(resolved.duration, left, done + left)
            )
            # The time for each unit shrinks too, rounded down, so that the next step may still overlap it.
            per_unit = option.duration_per_unit * unit * duration // max(resolved.duration, 1)
            fixed = max(0, duration - quantity * per_unit)
            options.append(
                option.model_copy(update={"duration": fixed / unit, "duration_per_unit": per_unit / unit})
            )
        changes: dict[str, object] = {"options": options, "actual": None, "pinned": None}
        if is_first:  # the done part now stands between it and a step that it overlapped
            earlier = history.executions[index - 1]
            arrival = earlier.end + shop.lag(shop.operations[index - 1], earlier.machine, execution.machine)
            if history.overlaps(index) and arrival > max(execution.end, step.release):
                changes["release"] = shop.clock.moment(arrival)
        return operation.model_copy(update=changes)


def _share(duration: int, part: int, whole: int) -> int:
    """Rounded up, since work of no duration would take no machine."""
    return -(-duration * part // max(whole, 1))
