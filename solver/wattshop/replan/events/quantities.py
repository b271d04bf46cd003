"""Warns of a quantity that changes nothing, since all of the job's times and amounts are fixed."""

from collections.abc import Sequence

from wattshop.model.fields import figure_text
from wattshop.model.lots import is_split
from wattshop.model.orders import Job, Operation
from wattshop.model.problem import Problem
from wattshop.replan.events.notes import Notes
from wattshop.shop.operations import centres_of, on_machines


class FixedTimes:
    def __init__(self, problem: Problem, notes: Notes) -> None:
        self._notes, self._centres = notes, centres_of(problem)
        self._batch_machines = {machine.id for machine in problem.machines if machine.batch_capacity}
        self._products = {product.id: product.operations for product in problem.products}

    def check(self, job: str, quantity: float, route: Sequence[Operation]) -> None:
        if route and not any(map(self._counts_units, route)):
            self._notes.warn(
                f"job {job}: a quantity of {figure_text(quantity)} takes as long as any other, "
                "since all its times are fixed and none is for each unit"
            )

    def check_new(self, job: Job) -> None:
        if job.quantity != 1 and not is_split(job):
            self.check(job.id, job.quantity, job.operations or self._products.get(job.product or "", []))

    def _counts_units(self, step: Operation) -> bool:
        machines = (machine for _, machine in on_machines(step.options, self._centres))
        takes_room = step.batch_size is None and step.batch_size_per_unit != 0
        return (
            any(option.duration_per_unit for option in step.options)
            or any((*step.consumes.values(), *step.produces.values()))
            or (takes_room and not self._batch_machines.isdisjoint(machines))
        )
