"""Writes a job's history into its route."""

from collections.abc import Iterator
from itertools import count

from wattshop.model.fields import MAX_ID_LENGTH
from wattshop.model.problem import Actual, Job, Operation, Option
from wattshop.replan.history import History


def route_with_history(job: Job, indices: range, history: History) -> Iterator[Operation]:
    for operation, index in zip(job.operations, indices, strict=True):
        if index not in history.executions:
            yield operation.model_copy(update={"actual": None}) if operation.actual else operation
        elif index in history.cuts:
            yield _done_part(job, operation, index, history)
            yield _remainder(operation, index, history)
        else:
            yield operation.model_copy(update={"actual": _actual(index, history), "pinned": None})


def _actual(index: int, history: History) -> Actual:
    shop, execution = history.shop, history.executions[index]
    return Actual(
        machine=shop.machines[execution.machine].id,
        start=shop.clock.moment(execution.start),
        end=shop.clock.moment(execution.end),
        option=None if execution.option is None else shop.operations[index].options[execution.option].id,
    )


def _done_part(job: Job, operation: Operation, index: int, history: History) -> Operation:
    actual, choice = _actual(index, history), history.executions[index].option
    (done, left), clock = history.cuts[index], history.shop.clock
    ran = operation.options[choice] if choice is not None and choice < len(operation.options) else None
    option = Option(
        id=actual.option,
        machine=actual.machine,
        duration=(_share(clock.ms(ran.duration), done, done + left) if ran else done) / clock.unit_ms,
        kw=ran.kw if ran else None,
    )
    taken = {step.id for step in job.operations}
    names = (f"{operation.id[: MAX_ID_LENGTH - 20]} (part {number})" for number in count(1))
    name = next(name for name in names if name not in taken)
    changes = {"id": name, "options": [option], "actual": actual, "pinned": None, "wait_after": 0.0}
    return operation.model_copy(update=changes)


def _remainder(operation: Operation, index: int, history: History) -> Operation:
    """It keeps the id, by which the shop floor reports on it. Other options shrink by the share done."""
    (done, left), clock, execution = history.cuts[index], history.shop.clock, history.executions[index]
    workplace = history.events.workplaces.of(execution.machine, history.shop.operations[index].needs)
    # Reported work may have been expected to run through closed hours, which planned work cannot.
    fits = operation.resumable or left <= workplace.longest_stretch
    options = []
    for number, option in enumerate(operation.options):
        duration = _share(clock.ms(option.duration), left, done + left)
        if number == execution.option and fits:
            duration = left
        options.append(option.model_copy(update={"duration": duration / clock.unit_ms}))
    return operation.model_copy(update={"options": options, "actual": None, "pinned": None})


def _share(duration: int, part: int, whole: int) -> int:
    """Rounded up, since work of no duration would take no machine."""
    return -(-duration * part // whole)
