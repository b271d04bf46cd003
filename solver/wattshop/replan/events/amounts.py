"""Fits what a job's steps take, make and hold to the units that each of them really has.

A job has one quantity, and its steps' figures are for each unit of that. So a step with fewer units gets
smaller figures, and one that has begun keeps its totals when the quantity changes.
"""

from collections.abc import Mapping, Sequence

from wattshop.model.orders import Job, Operation
from wattshop.model.parts import steps_of
from wattshop.replan.events.history import History
from wattshop.replan.events.lots import TRIFLE, as_step_of, lot_number
from wattshop.shop.calendar import length
from wattshop.shop.operations import centres_of, on_machines


class Amounts:
    def __init__(self, history: History) -> None:
        read = history.events
        self._history, self._read, self._known = history, read, read.executions
        self._centres = centres_of(read.problem)
        self._batch_machines = {machine.id for machine in read.problem.machines if machine.batch_capacity}

    def fitted(self, number: int, route: Sequence[Operation], whole: Sequence[Operation]) -> list[Operation]:
        """`route` has its history, and still the old figures."""
        read, known, new = self._read, self._known, list(route)
        job, originals = read.problem.jobs[number], {step.id: step for step in whole}
        for members in steps_of(route):
            *parts, last = members
            index = read.names.operations[job.id, route[last].id]
            new[last] = self._resized(job, index, route[last], has_parts=bool(parts))
            if index in read.scrap.paths:
                remade = (route[last].remade_so_far or 0) + read.scrap.remakes.get(index, 0)
                told = {"scrap_so_far": read.scrap.new[index] or None, "remade_so_far": remade or None}
                new[last] = new[last].model_copy(update=told)
            original = originals[route[last].id]
            if not (original.consumes or original.produces):
                continue
            taken, worked = self._units(job, index, original, [route[position] for position in members])
            shares = [taken, *[0.0] * (len(parts) - 1), worked - taken] if parts else [worked]
            good = max(0, worked - read.scrap.new.get(index, 0))
            for position, share in zip(members, shares, strict=True):
                amounts = {
                    "consumes": _times(original.consumes, share / known.quantities[number]),
                    "produces": _times(
                        original.produces, good * (position == last) / known.quantities[number]
                    ),
                }
                if amounts != {"consumes": new[position].consumes, "produces": new[position].produces}:
                    new[position] = new[position].model_copy(update=amounts)
        return new

    def for_share(self, step: Operation, share: float) -> Operation:
        """A new step, which only this share of its job's units reach."""
        if share == 1:
            return step
        amounts = {"consumes": _times(step.consumes, share), "produces": _times(step.produces, share)}
        return step.model_copy(update=amounts | _paces(step, share) | self._sizes(step, share, share))

    def _resized(self, job: Job, index: int, step: Operation, *, has_parts: bool) -> Operation:
        """The rest of a step that was cut off has its times already, and a load that ran keeps its sizes."""
        known, quantity = self._known, self._known.quantities[self._read.shop.operations[index].job]
        share = known.units(index) / quantity / (known.old_units(index) / job.quantity)
        is_lot = lot_number(job) is not None and quantity != job.quantity
        has_run = step.actual and not self._history.began_resized(index)
        update = {} if has_run else self._sizes(step, share, share * (quantity / job.quantity) ** is_lot)
        if share != 1 and not has_parts and step.quantity_before_cut is None:
            update |= _paces(step, share)
        step = step.model_copy(update=update) if update else step
        return as_step_of(job, step) if is_lot and not has_run else step

    def _sizes(self, step: Operation, share: float, share_of_fixed: float) -> dict[str, object]:
        if step.batch_size is not None:
            return {} if share_of_fixed == 1 else {"batch_size": step.batch_size * share_of_fixed}
        machines = (machine for _, machine in on_machines(step.options, self._centres))
        if share == 1 or self._batch_machines.isdisjoint(machines):
            return {}
        return {
            "batch_size_per_unit": share
            * (1 if step.batch_size_per_unit is None else step.batch_size_per_unit)
        }

    def _units(
        self, job: Job, index: int, original: Operation, members: Sequence[Operation]
    ) -> tuple[float, float]:
        """Those for which a step has had its material, and those that it works on in all."""
        read, known, history = self._read, self._known, self._history
        if len(members) == 1 and not members[0].actual:
            return 0, known.units(index)
        own, earlier = known.given(index)
        parts = [step for step in earlier if step.id in {each.id for each in members}]
        if not parts and history.began_resized(index):
            return known.units(index), known.units(index)
        taken = sum(_units_in(step.consumes, original.consumes) for step in parts) * job.quantity
        worked = taken + _units_in(own.consumes, original.consumes) * job.quantity
        if not any(original.consumes.values()):
            worked = _units_in(own.produces, original.produces) * job.quantity + read.scrap.old.get(index, 0)
        taken = worked if index in history.executions else taken
        worked = max(0, worked + read.scrap.before(index, is_new=False) - read.scrap.before(index))
        if (spare := self._units_not_made(index)) is not None:
            made = min(worked, known.old_units(index) - spare) if spare else worked
            worked = max(known.units(index), made)
        return (worked if members[-1].actual else min(taken, worked)), worked

    def _units_not_made(self, index: int) -> float | None:
        """That a smaller quantity saves. None if a new quantity comes too late for the step."""
        read, known, run = self._read, self._known, self._history.executions.get(index)
        choice, at = read.plan.option[index], known.resized_at(index)
        if run is None:
            left = read.shop.operations[index].options[choice].duration
        else:
            end = run.end if index in read.reports.executions else read.plan.end[index]
            is_running = end > at and not read.shop.machines[run.machine].batch_capacity
            if not (is_running or index in self._history.cuts or self._history.began_resized(index)):
                return None
            as_planned = known.planned(index)._replace(end=read.plan.end[index])
            left = length(known.work(index, as_planned, since=min(run.end, at)))
        pace = known.pace(index, choice)
        return min(left / pace, known.old_units(index)) if pace else 0


def _units_in(amounts: Mapping[str, float], per_unit: Mapping[str, float]) -> float:
    """As a share of the job's quantity."""
    return next((amounts.get(item, 0) / amount for item, amount in per_unit.items() if amount), 0)


def _times(per_unit: Mapping[str, float], share: float) -> dict[str, float]:
    if abs(share - 1) <= 1e-14:
        return dict(per_unit)
    return {item: amount * share for item, amount in per_unit.items()} if share > 2 * TRIFLE else {}


def _paces(step: Operation, share: float) -> dict[str, object]:
    """As many real units as before are passed on at a time."""
    options = [
        each.model_copy(update={"duration_per_unit": each.duration_per_unit * share}) for each in step.options
    ]
    passed = step.transfer_quantity
    return {"options": options, "transfer_quantity": passed and min(passed / share, 1e9)}
