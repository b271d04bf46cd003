"""One thread's scratch space, and the searches in it. Each depends on its arguments alone."""

from typing import NamedTuple

import numpy as np

from wattshop.algorithms.first_schedules import decoded, dispatched
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.archive import new_archive
from wattshop.engine.arrays import Genes
from wattshop.engine.decoder.decoding import new_decoder
from wattshop.engine.decoder.dispatching import Rule
from wattshop.engine.moves.annealing import anneal, open_search
from wattshop.engine.moves.choices import Choices
from wattshop.engine.moves.mover import Goal, new_mover
from wattshop.engine.moves.peak import PeakAim, aim_at_peak
from wattshop.engine.randomness import Random
from wattshop.engine.records import Floats

_ARCHIVED_GENES = 20_000


class Outcome(NamedTuple):
    found: list[Candidate]
    last: Candidate | None  # where the search ended
    evaluations: int


class Start(NamedTuple):
    genes: Genes
    known: Floats  # the values of the archive so far
    random: Random


class Workspace:
    def __init__(self, run: SearchRun, most_known: int) -> None:
        shop = self._shop = run.shop
        self._halt, size = run.halt, shop.rules.free_count
        self._decoder, self._mover = new_decoder(shop), new_mover(shop)
        self._archive = new_archive(
            run.front_columns, most_known, int(np.clip(_ARCHIVED_GENES // size, 2, 24)), size
        )

    def by_rule(self, rule: Rule) -> Outcome:
        return Outcome([dispatched(self._shop, self._decoder, rule, self._halt)[0]], None, 1)

    def anneal(self, start: Start, goal: Goal, peak: PeakAim, choices: Choices) -> Outcome:
        shop, decoder, plan = self._shop, self._decoder, self._decoded(start.genes)
        if not plan.valid:
            return Outcome([], None, 1)
        open_search(shop, decoder.schedule, goal.target)
        aim_at_peak(shop, decoder.schedule, peak, goal.weights)
        self._archive.fill(start.known)
        decoder.paths.random[:] = start.random
        tried = anneal(shop, decoder, self._mover, goal, choices, plan.genes, self._archive, self._halt)
        found = [self._decoded(each) for each in (plan.genes, *self._archive.finds())]
        return Outcome(found, found[0], tried)

    def _decoded(self, genes: Genes) -> Candidate:
        return decoded(self._shop, self._decoder, by_start(genes))
