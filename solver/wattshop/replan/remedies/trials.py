"""Tries events on a plan as a replan would begin with them, but without its search."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from wattshop.algorithms.first_schedules import flatten_with_baseline
from wattshop.algorithms.staffing import staffed
from wattshop.model.faults import InputError
from wattshop.model.objectives import default_objectives
from wattshop.model.parse import parse
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.replan.checking import Checker
from wattshop.replan.events.apply import Replan
from wattshop.replan.events.model import Events
from wattshop.replan.late_jobs import Advance
from wattshop.replan.repair import Repair
from wattshop.replan.replanning import replanned
from wattshop.shop.types import Plan, Shop

# Counted in operations, not timed, so that an answer repeats.
_MOST_WORK, _WORK_OF_A_TRIAL = 12_000, 300
_LEAST_TRIALS = 4


class Trial(NamedTuple):
    replan: Replan
    repair: Repair
    advance: Advance
    lateness: dict[str, int]  # of the jobs that it is for

    @property
    def total(self) -> int:
        return sum(self.lateness.values())

    def checked(self) -> tuple[Plan, Solution] | None:
        """As a replan's search would be given it, and as the evaluator has it."""
        if not (start := self.repair.for_search(self.advance.settled())).valid:
            return None
        plan = self.repair.flat.plan(start.genes)
        return next(Checker(self.replan.shop, None).valid([plan]), None)


class Trials:
    """Raises `InputError` if the plan cannot be replanned at `now`."""

    def __init__(self, problem: Problem, shop: Shop, solution: Solution, now: float | str) -> None:
        self._problem, self._shop, self._solution, self.now = problem, shop, solution, now
        self.present = self._replan({})
        self.left = max(_LEAST_TRIALS, _MOST_WORK // (len(shop.operations) + _WORK_OF_A_TRIAL))

    def of(self, events: dict[str, Any], jobs: Sequence[str]) -> Trial | None:
        """None if the events leave no plan. Without events it is the trial to compare the others with."""
        self.left -= bool(events)
        try:
            replan = self._replan(events) if events else self.present
            shop = staffed(replan.shop, replan.previous.operations)
            flat, baseline = flatten_with_baseline(shop, default_objectives(replan.problem))
        except InputError:
            return None
        repair = Repair(flat, baseline, replan.previous.operations)
        if not (bare := repair.bare()).valid or not (advance := Advance(repair, bare)).plan.valid:
            return None
        numbers = {job.id: number for number, job in enumerate(shop.jobs)}
        advance.bring_forward([numbers[name] for name in jobs])
        return Trial(replan, repair, advance, {name: int(advance.lateness[numbers[name]]) for name in jobs})

    def _replan(self, events: dict[str, Any]) -> Replan:
        return replanned(
            self._problem, self._solution, parse(Events, {"now": self.now} | events), shop=self._shop
        )
