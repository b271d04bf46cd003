"""Lets no plan out that the evaluator has not accepted. One that it refuses is a bug in the search."""

import warnings
from collections.abc import Iterable, Iterator, Sequence

from wattshop.evaluator.report import report
from wattshop.evaluator.rows import plan_of
from wattshop.model.faults import InputError
from wattshop.model.result import ScheduledOperation, Solution
from wattshop.replan.events.previous import Previous
from wattshop.shop.names import Names
from wattshop.shop.times import LAST_END
from wattshop.shop.types import Plan, Shop


class BrokenScheduleError(RuntimeError):
    """The evaluator refused every plan that there was."""


class Checker:
    """`shop` is the problem as it was given, whatever the search has added to it."""

    def __init__(self, shop: Shop, previous: Previous | None) -> None:
        self.shop, self._previous = shop, previous
        self.dropped: list[str] = []  # for each plan, a rule that it broke

    def scored(self, plan: Plan) -> tuple[Solution, str | None]:
        """With a rule that it breaks, if there is one."""
        solution, faults = report(self.shop, plan)
        if self._previous:
            self._previous.compare(solution, self.shop.clock.unit_ms)
        return solution, faults[0].message if faults else None

    def valid(self, plans: Iterable[Plan]) -> Iterator[tuple[Plan, Solution]]:
        """Drops the others."""
        for plan in plans:
            solution, fault = self.scored(plan)
            if fault is None:
                yield plan, solution
            else:
                self.drop(fault)

    def as_it_is(
        self, rows: Sequence[ScheduledOperation], narrowed: Shop | None = None, until: int = LAST_END
    ) -> tuple[Plan, Solution] | None:
        """A plan that the engine did not make. None unless it is valid, and keeps what `narrowed` fixes."""
        steps, names = (narrowed or self.shop).operations, Names(self.shop).operations
        past = {name for name, index in names.items() if steps[index].is_actual}
        try:
            plan = plan_of(self.shop, [row for row in rows if (row.job, row.operation) not in past])
        except InputError:
            return None
        if max(plan.end) > until or any(
            step.fixed and (step.fixed.option, step.fixed.start) != (plan.option[index], plan.start[index])
            for index, step in enumerate(steps)
        ):
            return None
        solution, fault = self.scored(plan)
        return None if fault else (plan, solution)

    def drop(self, fault: str) -> None:
        self.dropped.append(fault)
        # The tests turn this into an error. Users' text stays out of it, since it goes to standard error.
        warnings.warn("wattshop dropped a plan that breaks a rule", RuntimeWarning, stacklevel=1)

    def first_valid(self, plans: Iterable[Plan]) -> tuple[Plan, Solution]:
        if (found := next(self.valid(plans), None)) is None:
            raise BrokenScheduleError(f"the search made only schedules that break a rule: {self.dropped[0]}")
        return found

    @property
    def warnings(self) -> list[str]:
        if not self.dropped:
            return []
        count = (
            "a plan that broke a rule was"
            if len(self.dropped) == 1
            else f"{len(self.dropped)} plans that broke a rule were"
        )
        return [
            f"{count} dropped ({self.dropped[0]}). The plans shown keep every rule. "
            "This is a fault in wattshop, so please report it with the problem and the seed"
        ]
