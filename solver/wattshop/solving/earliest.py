"""Takes back the delays that gain nothing, so that of plans that tie, the earliest is returned."""

from collections.abc import Iterator

import numpy as np

from wattshop.engine.arrays import OVERRUN, Genes
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.records import Integers
from wattshop.run.first_schedules import decoded
from wattshop.run.fronts import Candidate, by_start
from wattshop.run.search_run import SearchRun
from wattshop.shop.clock import DAY

# Each try decodes a whole plan. The work is counted in operations, not timed, so that a seed repeats.
_MOST_WORK = 200_000
_WORK_OF_A_CALL = 100


def without_needless_delays(run: SearchRun, front: list[Candidate]) -> list[Candidate]:
    """No objective gets worse, and no operation starts later."""
    advancer, earliest = _Advancer(run), []
    for candidate in front:
        advancer.tries_left += _MOST_WORK / len(front) / (len(candidate.genes) + _WORK_OF_A_CALL)
        earliest.append(advancer.advanced(candidate))
    return earliest


class _Advancer:
    def __init__(self, run: SearchRun) -> None:
        self._run, self._table = run, new_timetable(run.shop)
        self._best = run.baseline
        self.tries_left = 1.0

    def advanced(self, candidate: Candidate) -> Candidate:
        self._best, before = candidate._replace(genes=by_start(candidate.genes)), None
        holds = self._holds()
        if holds.any():
            self._try(holds > 0, int(holds.max()))
        while self._best is not before and self.tries_left >= 1:
            before = self._best
            for position in np.argsort(self._holds(), kind="stable")[np.count_nonzero(self._holds() == 0) :]:
                if self.tries_left < 1:
                    break
                self._advance_groups_of(int(position))
        return self._best

    def _holds(self) -> Integers:
        """Without those that keep an operation where the old plan had it."""
        genes = self._best.genes
        return np.where(genes["hold"] == self._old_starts(), 0, genes["hold"])

    def _old_starts(self) -> Integers:
        return self._run.shop.operations[self._best.genes["operation"]]["old_start"]

    def _advance_groups_of(self, position: int) -> None:
        """Work that is put off together must come forward together, or its machine would idle in between."""
        holds, machines = self._holds(), self._best.genes["machine"]
        if not holds[position]:
            return
        later, beside = holds >= holds[position], machines == machines[position]
        groups = (later & beside & (holds == holds[position]), later & beside, later, holds > 0)
        for group in {group.tobytes(): group for group in groups}.values():
            for shift in self._jumps(position):
                if self.tries_left < 1 or self._try(group, shift):
                    break
            self._bisect(group, int(self._best.genes["hold"][position]))

    def _jumps(self, position: int) -> Iterator[int]:
        """All the way, then to each earlier change of price and each earlier day; the largest first."""
        shop, gene = self._run.shop, self._best.genes[position]
        hold, duration = int(gene["hold"]), int(gene["duration"])  # type: ignore[index]
        yield hold
        if shop.rules.has_tariff:
            to_changes = hold - shop.rates["start"]
            shifts = np.unique(np.concatenate([to_changes, to_changes + duration, np.arange(0, hold, DAY)]))
            yield from shifts[(shifts > 0) & (shifts < hold)][::-1].tolist()

    def _bisect(self, group: Integers, most: int) -> None:
        """As far as it goes, on the coarsest grid that the plan's moments lie on."""
        shop, starts = self._run.shop, self._best.genes["start"]
        moments = (starts, shop.machines["min_off"], shop.operations["wait_after"], shop.rates["start"])
        grid = int(np.gcd.reduce(np.concatenate([*moments, shop.spans["start"][:-1], [shop.rules.tick]])))
        if most < grid or not self._try(group, grid):
            return
        for bit in reversed(range((most // grid).bit_length())):
            if self.tries_left >= 1:
                self._try(group, grid << bit)

    def _try(self, group: Integers, shift: int) -> bool:
        """With the work that follows the group and, failing that, without."""
        old, genes = self._best, self._best.genes.copy()
        genes["hold"][group] = np.maximum(genes["hold"][group] - shift, 0)
        if (genes["hold"] == old.genes["hold"]).all():
            return False
        if self._takes(genes):
            return True
        followers = (genes["start"] != old.genes["start"]) & ~group
        genes["hold"][followers] = old.genes["start"][followers]
        return bool(followers.any()) and self._takes(genes)

    def _takes(self, genes: Genes) -> bool:
        run, old, columns = self._run, self._best, [*self._run.columns, OVERRUN]
        self.tries_left -= 1
        new = decoded(run.shop, self._table, genes, keep_order=True)
        gain, old_values = old.genes["start"] - genes["start"], old.values[columns]
        # Far stricter than between solutions, or each of many tries could give away a little.
        is_no_worse = (genes["operation"] == old.genes["operation"]).all() and (
            new.values[columns] <= old_values + 1e-12 + 1e-13 * np.abs(old_values)
        ).all()
        if not is_no_worse or gain.min() < 0 or gain[old.genes["start"] == self._old_starts()].any():
            return False
        self._best = old._replace(values=new.values, genes=genes)
        return True
