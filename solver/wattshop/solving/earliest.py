"""Takes back the delays that gain nothing or only a trifle, so that work is put off only where that pays."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import Candidate, at_least_as_good, by_start
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import BY_KWH, OBJECTIVE_COUNT, OVERRUN, Genes
from wattshop.engine.decoder.decoding import new_decoder
from wattshop.engine.moves.advancing import advance_all, write_own_uses
from wattshop.engine.moves.annealing import open_search
from wattshop.engine.moves.peak import PeakAim, aim_at_peak
from wattshop.engine.records import NEVER, Floats, Integers
from wattshop.shop.clock import DAY

# Each try decodes a whole plan. The work is counted in operations, not timed, so that a seed repeats.
TRIFLE = 0.01  # work is not put off to save less than this share of its own cost, or of an average one's
_MOST_WORK = 200_000
_WORK_OF_A_CALL = 100


def without_needless_delays(run: SearchRun, front: list[Candidate]) -> list[Candidate]:
    """No operation starts later. No objective gets worse by 1% of what the advanced work adds to it, or of
    what an average operation does if that is more.

    Half of the work is shared among all plans, and the rest goes to the one that would be chosen.
    """
    advancer, earliest = _Advancer(run), []
    tries = _MOST_WORK / 2 / (len(front[0].genes) + _WORK_OF_A_CALL)
    for candidate in front:
        advancer.tries_left += tries / len(front)
        earliest.append(advancer.advanced(advancer.opened(candidate)))
    advancer.tries_left += tries
    for _ in front:  # what one plan gives up may make another the favourite
        row = run.aim.favourite(np.array([each.plan.values for each in earliest]))
        if earliest[row].is_done or advancer.tries_left < 1:
            break
        earliest[row] = advancer.advanced(earliest[row])
    return [each.plan for each in earliest]


class _Advance(NamedTuple):
    """A plan on its way forward."""

    plan: Candidate
    ceiling: Floats  # that its values stay under
    own: Floats  # by gene: what its work may lose by coming forward; 0 once it has
    least: Floats  # by gene: the same for an average operation
    is_done: bool = False


class _Advancer:
    def __init__(self, run: SearchRun) -> None:
        self._run, self._decoder = run, new_decoder(run.shop)
        self._best, self._columns = run.baseline, [*run.front_columns, OVERRUN]
        self._ceiling = self._own = self._least = np.zeros(0)
        self.tries_left = 1.0

    def opened(self, candidate: Candidate) -> _Advance:
        """With the delays taken back that a few decodings can find, which a large plan can afford too."""
        self._best = candidate._replace(genes=by_start(candidate.genes))
        if self._holds().any():
            self._set_tolerances()
            self._try(self._holds() > 0, int(self._holds().max()), gives_trifles=True)
            self._undo_single_trifles()
        return _Advance(self._best, self._ceiling, self._own, self._least, not self._holds().any())

    def advanced(self, state: _Advance) -> _Advance:
        (self._best, self._ceiling, self._own, self._least, is_done), before = state, None
        while not is_done and self._best is not before and self.tries_left >= 1:
            before = self._best
            for position in np.argsort(self._holds(), kind="stable")[np.count_nonzero(self._holds() == 0) :]:
                if self.tries_left < 1:
                    break
                self._advance_groups_of(int(position))
        return state._replace(plan=self._best, is_done=is_done or self.tries_left >= 1)

    def _set_tolerances(self) -> None:
        """A plan stays within the bounds, and no worse than the baseline, if it is so."""
        run, shop, genes, values = self._run, self._run.shop, self._best.genes, self._best.values
        ceiling = np.where(values <= run.aim.bounds, run.aim.bounds, values)
        if at_least_as_good(values[np.newaxis, run.columns], run.baseline.values[run.columns])[0]:
            ceiling[run.columns] = np.minimum(ceiling, np.maximum(values, run.baseline.values))[run.columns]
        uses = np.zeros((len(genes), 3))
        write_own_uses(shop, genes, uses)
        self._ceiling, self._own = ceiling, 0.999 * TRIFLE * np.abs(uses)
        self._least = np.tile(0.999 * TRIFLE * np.abs(values[BY_KWH]) / len(shop.operations), (len(genes), 1))

    def _undo_single_trifles(self) -> None:
        """In one sweep."""
        run, schedule, room = self._run, self._decoder.schedule, np.full(OBJECTIVE_COUNT, -1.0)
        if self._holds().any() and (start := decoded(run.shop, self._decoder, self._best.genes.copy())).valid:
            room[self._columns] = (self._ceiling - start.values).clip(0)[self._columns]
            open_search(run.shop, schedule, NEVER)
            aim_at_peak(
                run.shop, schedule, PeakAim(0, 0, counts_every_kw=True), np.zeros(len(schedule.totals))
            )
            advance_all(run.shop, self._decoder, start.genes, 0.9 * np.maximum(self._own, self._least), room)
            self._takes(start.genes, gives_trifles=True, is_one_delay=False)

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
                if self.tries_left < 1 or self._try(group, shift, gives_trifles=True):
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

    def _try(self, group: Integers, shift: int, *, gives_trifles: bool = False) -> bool:
        """With the work that follows the group and, failing that, without."""
        old, genes = self._best, self._best.genes.copy()
        genes["hold"][group] = np.maximum(genes["hold"][group] - shift, 0)
        if (genes["hold"] == old.genes["hold"]).all():
            return False
        if self._takes(genes, gives_trifles=gives_trifles):
            return True
        followers = (genes["start"] != old.genes["start"]) & ~group
        genes["hold"][followers] = old.genes["start"][followers]
        return bool(followers.any()) and self._takes(genes, gives_trifles=gives_trifles)

    def _takes(self, genes: Genes, *, gives_trifles: bool, is_one_delay: bool = True) -> bool:
        """Each operation gives its trifle away only once, or many small steps would lose a real saving."""
        run, old, columns = self._run, self._best, self._columns
        self.tries_left -= 1
        new = decoded(run.shop, self._decoder, genes)
        gain = old.genes["start"] - genes["start"]
        own, least, trifle = self._own[gain > 0], self._least[gain > 0], np.zeros(OBJECTIVE_COUNT)
        if gives_trifles and is_one_delay:
            trifle[BY_KWH] = np.maximum(own.sum(axis=0), least.max(axis=0, initial=0))
        elif gives_trifles:
            trifle[BY_KWH] = np.maximum(own, least).sum(axis=0)
        most = np.maximum(np.minimum(old.values + trifle, self._ceiling), old.values)[columns]
        # Far stricter than between solutions, or each of many tries could give away a little.
        is_no_worse = (genes["operation"] == old.genes["operation"]).all() and (
            new.values[columns] <= most + 1e-12 + 1e-13 * np.abs(most)
        ).all()
        if not is_no_worse or gain.min() < 0 or gain[old.genes["start"] == self._old_starts()].any():
            return False
        if (new.values[BY_KWH] > old.values[BY_KWH]).any():
            self._own[gain > 0] = self._least[gain > 0] = 0
        self._best = old._replace(values=new.values, genes=genes)
        return True
