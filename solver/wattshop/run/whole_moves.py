"""Moves that take much work along at once: a whole job, or all work from some moment on.

They change the list of genes and leave the timing to the decoder, so they keep every rule that it knows.
"""

import numpy as np
from numpy.random import Generator

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.records import NONE
from wattshop.run.first_schedules import decoded
from wattshop.run.fronts import Candidate, by_start

_SHIFTS = 0.3  # of the moves, if there is a tariff
_OTHER_OPTION = 0.3  # for each step of a job


class WholeMoves:
    def __init__(self, shop: ShopArrays, table: Timetable, draws: Generator) -> None:
        self._shop, self._table, self._draws = shop, table, draws

    def neighbour(self, plan: Candidate) -> Candidate:
        """It may be invalid."""
        shop, genes = self._shop, by_start(plan.genes)
        if shop.rules.has_tariff and self._draws.random() < _SHIFTS:
            return decoded(shop, self._table, self.shifted(genes), drop_holds=True)
        genes = self.with_job_moved(genes, int(genes["job"][self._draws.integers(len(genes))]))
        in_gaps = decoded(shop, self._table, genes)
        return decoded(shop, self._table, by_start(genes), keep_order=True) if in_gaps.valid else in_gaps

    def shifted(self, genes: Genes) -> Genes:
        """All work from some start on keeps its distances, and one operation meets a change of price."""
        draws, starts = self._draws, genes["start"]
        first = int(np.searchsorted(starts, starts[draws.integers(len(genes)) * (draws.random() < 0.5)]))
        anchor = int(draws.integers(first, len(genes)))
        shift = self._price_change_near(genes, anchor) - starts[anchor]
        genes["hold"][first:] = (starts[first:] + shift).clip(0)
        return genes

    def with_job_moved(self, genes: Genes, job: int) -> Genes:
        """Its steps stand together in the list: behind its parts, and ahead of the jobs that wait for it."""
        shop, draws, is_own = self._shop, self._draws, genes["job"] == job
        own, others = genes[is_own], genes[~is_own]
        own = own[np.argsort(own["operation"])]
        steps = shop.operations[own["operation"]]
        drawn = steps["first_option"] + draws.integers(steps["option_count"])
        own["option"][:] = np.where(draws.random(len(own)) < _OTHER_OPTION, drawn, own["option"])
        for column in ("machine", "duration"):
            own[column][:] = shop.options[column][own["option"]]
        own["hold"][:], own["load"][:] = 0, NONE
        position = int(draws.integers(len(others) + 1))
        if shop.rules.has_tariff and draws.random() < 0.5:
            own["hold"][0] = max(0, self._price_change_near(own, 0))
            position = int(np.searchsorted(others["start"], own["hold"][0]))
        if shop.rules.has_assembly:
            first_part, first_user, end = (
                shop.jobs[name][job] for name in ("first_part", "first_user", "links_end")
            )
            parts = np.flatnonzero(np.isin(others["job"], shop.links[first_part:first_user]))
            users = np.flatnonzero(np.isin(others["job"], shop.links[first_user:end]))
            position = int(np.clip(position, parts.max(initial=-1) + 1, users.min(initial=len(others))))
        moved: Genes = np.concatenate([others[:position], own, others[position:]])
        return moved

    def _price_change_near(self, genes: Genes, position: int) -> int:
        """A start at which a gene begins or ends with a change of price. Near ones are likelier."""
        rules, rates, draws = self._shop.rules, self._shop.rates, self._draws
        start, duration = int(genes["start"][position]), int(genes["duration"][position])
        least, most = max(duration, 1), max(rules.horizon - rules.now, duration, 1)
        moment = start + least * (most / least) ** draws.random() * (1 if draws.random() < 0.7 else -1)
        changes = rates["start"][: np.searchsorted(rates["start"], max(rules.horizon, 0), side="right")]
        after = np.searchsorted(changes, moment, side="right")
        change = int(changes[np.clip(after - draws.integers(2), 0, len(changes) - 1)])
        return change - duration * (draws.random() < 0.3)
