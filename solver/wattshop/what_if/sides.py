"""One variant of a what-if: its searches, and the plans that the evaluator accepts under its rules."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wattshop.algorithms.aim import Aim
from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import Candidate, least_overrun, without_holds
from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.staffing import staffed
from wattshop.engine.decoder.decoding import new_decoder
from wattshop.evaluator.bill import site_without_plan
from wattshop.evaluator.rows import plan_of
from wattshop.model.faults import InputError
from wattshop.model.problem import Problem
from wattshop.model.result import ScheduledOperation, Solution
from wattshop.model.settings import Settings
from wattshop.replan.repair import Repair
from wattshop.replan.warm_start import repairs_of
from wattshop.shop.types import Plan
from wattshop.solving.earliest import without_needless_delays
from wattshop.solving.opening import narrowed_to, policy_for
from wattshop.solving.peak_limit import with_peak_limit
from wattshop.solving.references import References
from wattshop.solving.results import Reporter
from wattshop.solving.solve import OnProgress, ShouldStop
from wattshop.validation.checks import checked_shop, objectives_for
from wattshop.what_if.ranking import Figures

Rows = Sequence[ScheduledOperation]

_DECIMALS = 6  # beyond these, sums differ by the order in which they were added


class Judged(NamedTuple):
    """A valid plan of one variant."""

    plan: Plan
    figures: Figures


class Side:
    """Its `run` has threads, so close that."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        old_plan: Rows,
        until: int,
        on_progress: OnProgress,
        should_stop: ShouldStop,
    ) -> None:
        self.shop, self.warnings = checked_shop(problem, settings, old_plan=old_plan)
        self.policy = policy_for(self.shop, settings, objectives_for(problem, settings), is_rescheduled=False)
        self._site, self.old_plan = site_without_plan(self.shop, until), old_plan
        self.run = SearchRun(
            staffed(self.shop, old_plan), settings, self.policy.searched, on_progress, should_stop
        )
        self.finds: list[Candidate] = []  # the best plan of each search so far
        self.run.aim = Aim(self.policy, self.shop.clock.unit_ms)
        self.reporter = Reporter(self.shop, None)

    def prepare(self, horizon: int) -> References:
        """Both variants may put work off equally far, though their default horizons differ."""
        run = self.run
        if run.shop.rules.horizon != horizon:
            run.take_shop(replace(run.flat.shop, horizon=horizon))
        references = References(self.shop, run)
        if "peak_kw" in self.policy.bounds:
            narrowed_to(run, with_peak_limit(run.flat.shop, self.policy.bounds["peak_kw"]))
        run.incumbents = self.repairs(self.old_plan, thoroughly=True)
        return references

    def repairs(self, rows: Rows, *, thoroughly: bool = False) -> list[Candidate]:
        """Plans of this variant that keep the order of those rows, with their delays and without."""
        run, flat = self.run, copy(self.run.flat)
        # A repair marks the old places in the arrays, and the search must not be drawn to those.
        flat.arrays = flat.arrays._replace(operations=flat.arrays.operations.copy())
        repair = Repair(flat, run.baseline, rows)
        found = [each for part in repairs_of(repair) for each in part] if thoroughly else [repair.bare()]
        held = [repair.held(each) for each in found if each.valid]
        decoder = new_decoder(run.shop)
        plans = (decoded(run.shop, decoder, genes) for genes in (*held, *map(without_holds, held[:1])))
        return [each for each in plans if each.valid]

    def favourite(self, found: Sequence[Candidate]) -> Candidate:
        """By the engine's figures, which spares the evaluator all the others."""
        values = np.array([each.values for each in found])
        rows = least_overrun(values)
        return found[int(rows[self.run.aim.favourite(values[rows])])]

    def tidied(self, candidate: Candidate) -> Candidate:
        return without_needless_delays(self.run, [candidate])[0]

    def own(self, candidate: Candidate) -> tuple[Judged, Rows] | None:
        """None only if the search has a fault."""
        for plan, solution in self.reporter.checker.valid([self.run.flat.plan(candidate.genes)]):
            return Judged(plan, self._figures(solution)), solution.operations
        return None

    def judged(self, rows: Rows) -> Judged | None:
        """A plan made elsewhere, under this variant's rules and prices. None if it is no plan here."""
        with suppress(InputError):
            plan = plan_of(self.shop, rows)
            solution, fault = self.reporter.checker.scored(plan)
            return None if fault else Judged(plan, self._figures(solution))
        return None

    def rows(self, judged: Judged) -> Rows:
        return self.reporter.checker.scored(judged.plan)[0].operations

    def _figures(self, solution: Solution) -> Figures:
        values = solution.values
        figures = values.model_dump(exclude_none=True) | {"peak_kw": solution.peak_kw}
        figures["idle_kwh"] = solution.energy_breakdown_kwh.idle
        if values.cost is not None:
            figures["bill"] = values.cost + (self._site.cost or 0)
        if values.carbon_kg is not None:
            figures["site_carbon_kg"] = values.carbon_kg + (self._site.carbon_kg or 0)
        return {name: round(value, _DECIMALS) + 0.0 for name, value in figures.items()}
