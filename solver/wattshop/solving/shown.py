"""The plan that a preview or a promise shows, and what a replan may not take back of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wattshop.choice.policy import Policy, at_most, figures_of
from wattshop.model.result import Solution
from wattshop.replan.events.wording import some_of
from wattshop.shop.types import Plan, Shop


class Shown(NamedTuple):
    plan: Plan
    solution: Solution
    is_old_plan: bool = False  # there is no news, so it stays
    promised: frozenset[str] = frozenset()  # the new jobs, if a promise made it

    def keeps_dates(self, other: Solution) -> bool:
        """Those that were promised. Not even other jobs' deadlines are worth one."""
        return not any(
            new.overrun and not old.overrun
            for old, new in zip(self.solution.jobs, other.jobs, strict=True)
            if old.job in self.promised
        )

    def made_late(self, shop: Shop, other: Solution) -> list[str]:
        """The orders that are on time here, and late there."""
        were_late, are_late = (
            {
                job.shipment: None
                for job, end in zip(shop.jobs, each.jobs, strict=True)
                if job.weight * end.lateness
            }
            for each in (self.solution, other)
        )
        return [name for name in are_late if name not in were_late]

    def rivals(self, shop: Shop, solutions: Sequence[Solution], policy: Policy) -> list[int]:
        """Those that may be chosen in its place. They all miss their deadlines by the same, and no more."""
        figures = figures_of([*solutions, self.solution])
        is_within = np.isin(np.arange(len(solutions) + 1), policy.within_bounds(figures))
        if not is_within[-1] or (solutions[0].values.overrun or 0) < (self.solution.values.overrun or 0):
            return list(range(len(solutions)))
        tardiness, bill = figures["tardiness"], figures.get("cost", figures["energy_kwh"])
        is_less_tardy = tardiness < tardiness[-1] * (1 - 1e-9)
        keeps_bill = at_most(bill, bill[-1]) | (not self.promised)
        is_by_dates = "tardiness" in policy.banded
        return [
            row
            for row, each in enumerate(solutions)
            if is_less_tardy[row] or (keeps_bill[row] and not (is_by_dates and self.made_late(shop, each)))
        ]

    def warnings(self, shop: Shop, chosen: Solution) -> Iterator[str]:
        if names := self.made_late(shop, chosen):
            new, old = chosen.values, self.solution.values
            gain = (
                "misses its deadlines by less"
                if (new.overrun or 0) < (old.overrun or 0)
                else "has less lateness in all"
                if new.tardiness < old.tardiness
                else "suits your settings better"
            )
            yield (
                f"the chosen plan {gain} than the preview, but makes these late, which were on time there: "
                f"{some_of(names)}"
            )
