"""One thread's scratch space, and the local searches that run on it. Each depends on its arguments alone."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.aims import Aim
from wattshop.engine.archive import new_archive
from wattshop.engine.arrays import OBJECTIVE_COUNT, Genes
from wattshop.engine.chromosomes import CHROMOSOME_TYPE, express, initialise, new_scratch
from wattshop.engine.dispatching import Rule
from wattshop.engine.gene_annealing import GeneMix, anneal_genes, new_drafts
from wattshop.engine.graph import new_graph
from wattshop.engine.graph_annealing import GraphMix, anneal_graph, new_trial
from wattshop.engine.randomness import Random
from wattshop.engine.records import Floats
from wattshop.engine.retiming import Leeway, retime
from wattshop.engine.tabu import Goal, new_memory, tabu_search
from wattshop.engine.timetable import new_timetable
from wattshop.published.population import GLR_SHARES
from wattshop.run.first_schedules import decoded, dispatched
from wattshop.run.fronts import Candidate, by_start
from wattshop.run.search_run import SearchRun

_SHELVED_GENES = 100_000


class Outcome(NamedTuple):
    found: list[Candidate]
    last: Candidate | None  # where the search ended
    evaluations: int


class Timing(NamedTuple):
    weights: Floats
    leeway: Leeway


class Workbench:
    def __init__(self, run: SearchRun, most_known: int) -> None:
        shop = self._shop = run.shop
        self._halt = run.halt
        self._table, self._drafts = new_timetable(shop), new_drafts(shop)
        shelves = int(np.clip(_SHELVED_GENES // shop.rules.free_count, 4, 100 if shop.rules.plain else 16))
        self._archive = new_archive(run.columns, most_known, shelves, shop.rules.free_count)
        if shop.rules.plain:
            self._graph, self._memory = new_graph(shop), new_memory(shop)
            self._trial = new_trial(self._graph)

    def by_rule(self, rule: Rule, timing: Timing | None) -> Outcome:
        genes = dispatched(self._shop, self._table, rule, self._halt)
        found = [] if genes is None else [self._decoded(by_start(genes))]
        return Outcome(self._with_retimed(found, timing), None, len(found))

    def tabu(self, start: Genes | None, goal: Goal, known: Floats, random: Random) -> Outcome:
        """Without a start, from a new chromosome by GLR."""
        genes = self._in_time_order(self._by_glr(random) if start is None else start)
        self._archive.fill(known)
        count = tabu_search(
            self._shop, self._graph, self._memory, goal, random, self._archive, genes, self._halt
        )
        best = self._decoded(genes)
        return Outcome([best, *map(self._decoded, self._archive.finds())], best, count)

    def anneal_plain(self, start: Genes, aim: Aim, mix: GraphMix, known: Floats, random: Random) -> Outcome:
        genes, archive = self._in_time_order(start), self._archive
        archive.fill(known)
        count = anneal_graph(
            self._shop, self._graph, self._trial, aim, mix, random, archive, genes, self._halt
        )
        last = self._decoded(genes)
        return Outcome([last, *map(self._decoded, archive.finds())], last, count)

    def anneal(
        self, start: Genes, aim: Aim, mix: GeneMix, timing: Timing | None, known: Floats, random: Random
    ) -> Outcome:
        genes, archive = self._in_time_order(start), self._archive
        archive.fill(known)
        count = anneal_genes(
            self._shop, self._table, self._drafts, aim, mix, random, archive, genes, self._halt
        )
        if count == 0:
            return Outcome([], None, 0)
        last = self._decoded(genes)
        return Outcome(self._with_retimed([last, *map(self._decoded, archive.finds())], timing), last, count)

    def _decoded(self, genes: Genes) -> Candidate:
        return decoded(self._shop, self._table, genes)

    def _in_time_order(self, genes: Genes) -> Genes:
        return by_start(self._decoded(genes.copy()).genes)

    def _by_glr(self, random: Random) -> Genes:
        scratch, rows = (
            new_scratch(self._shop),
            np.empty((1, 2 * self._shop.rules.free_count), CHROMOSOME_TYPE),
        )
        initialise(self._shop, scratch, random, GLR_SHARES, rows)
        express(self._shop, scratch, rows[0])
        return scratch.genes

    def _with_retimed(self, found: list[Candidate], timing: Timing | None) -> list[Candidate]:
        retimed = []
        for candidate in found:
            if timing is None or self._halt[0]:
                break
            genes, values = by_start(candidate.genes), np.empty(OBJECTIVE_COUNT)
            if retime(self._shop, self._table, *timing, genes, self._drafts.spare, values, self._halt):
                retimed.append(Candidate(values, genes))
        return found + retimed
