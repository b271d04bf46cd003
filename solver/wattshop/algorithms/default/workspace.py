"""One thread's scratch space, and the searches in it. Each depends on its arguments alone.

Whatever a search finds passes the decoder, which obeys all rules.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wattshop.algorithms.default.graph_space import GraphSpace, Windows
from wattshop.algorithms.first_schedules import decoded, dispatched, genes_by_glr
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.algorithms.published.population import GLR_SHARES
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.archive import new_archive
from wattshop.engine.arrays import ENERGY, MAKESPAN, TARDINESS, Genes
from wattshop.engine.decoder.decoding import new_decoder
from wattshop.engine.decoder.dispatching import Rule
from wattshop.engine.graph_search.annealing import GraphGoal
from wattshop.engine.graph_search.tabu import TabuGoal
from wattshop.engine.job_order.annealing import OrderGoal, in_best_order
from wattshop.engine.moves.annealing import anneal, open_search
from wattshop.engine.moves.choices import Choices
from wattshop.engine.moves.mover import Goal, new_mover
from wattshop.engine.moves.peak import PeakAim, aim_at_peak
from wattshop.engine.randomness import Random
from wattshop.engine.records import Floats, Integers

_ARCHIVED_GENES = 20_000
_TIMES = [MAKESPAN, TARDINESS]


class Outcome(NamedTuple):
    found: list[Candidate]
    last: Candidate | None  # where the search ended
    evaluations: int
    own: Integers | None = None  # the operations of its part, if it had only a part
    is_misled: bool = False  # by a graph whose times were well short of the true ones


class Start(NamedTuple):
    genes: Genes | None  # None stands for a new chromosome by GLR
    is_decoded: bool
    known: Floats  # the values of the archive so far
    random: Random


class Workspace:
    def __init__(self, run: SearchRun, most_known: int, typical: Floats) -> None:
        shop, size = run.shop, run.shop.rules.free_count
        self._shop, self._run, self._halt, self._typical = shop, run, run.halt, typical
        self._decoder, self._mover = new_decoder(shop), new_mover(shop)
        self._archive = new_archive(
            run.front_columns, most_known, int(np.clip(_ARCHIVED_GENES // size, 2, 64)), size
        )

    @cached_property
    def _graph(self) -> GraphSpace:
        return GraphSpace(self._shop, self._archive, self._halt, is_metered=ENERGY in self._run.columns)

    def by_rule(self, rule: Rule) -> Outcome:
        return Outcome([dispatched(self._shop, self._decoder, rule, self._halt)[0]], None, 1)

    def anneal(self, start: Start, goal: Goal, peak: PeakAim, choices: Choices) -> Outcome:
        shop, decoder, plan = self._shop, self._decoder, self._decoded(self._genes_of(start))
        if not plan.valid:
            return Outcome([], None, 1)
        open_search(shop, decoder.schedule, goal.target)
        aim_at_peak(shop, decoder.schedule, peak, goal.weights)
        decoder.paths.random[:] = start.random
        tried = anneal(shop, decoder, self._mover, goal, choices, plan.genes, self._archive, self._halt)
        found = [self._decoded(each) for each in (plan.genes, *self._archive.finds())]
        return Outcome(found, found[0], tried)

    def anneal_around(
        self, start: Start, seeds: NDArray[np.bool_], goal: Goal, peak: PeakAim, choices: Choices
    ) -> Candidate:
        """Each move begins with one of the genes that `seeds` marks. Returns the last schedule."""
        shop, decoder, genes = self._shop, self._decoder, self._genes_of(start)
        if not (plan := self._decoded(genes)).valid:
            return plan
        open_search(shop, decoder.schedule, goal.target)
        aim_at_peak(shop, decoder.schedule, peak, goal.weights)
        decoder.paths.random[:] = start.random
        # A search without work only reads the schedule into its genes.
        for part, work in ((genes[seeds], goal.work), (plan.genes, 0)):
            anneal(
                shop, decoder, self._mover, goal._replace(work=work), choices, part, self._archive, self._halt
            )
        return self._decoded(plan.genes)

    def mend(self, start: Start, first: int, window: int, goal: Goal, choices: Choices) -> Outcome:
        """Anneals each window that has left the old plan, without the work behind it. See `mending`."""
        shop, decoder, genes, tried = self._shop, self._decoder, self._genes_of(start), 0
        decoder.paths.random[:] = start.random
        while not self._halt[0] and (plan := decoded(shop, decoder, genes.copy())).valid:
            steps = shop.operations[genes["operation"]]
            is_changed = (plan.genes["start"] - steps["old_start"] > shop.rules.longest_shift)[first:]
            if not is_changed.any():
                break
            first += int(is_changed.argmax())
            ahead = by_start(decoded(shop, decoder, genes[: first + window].copy()).genes)
            open_search(shop, decoder.schedule, goal.target)
            seeds = ahead[max(0, first - window // 4) : first + window * 2 // 3].copy()
            tried += anneal(shop, decoder, self._mover, goal, choices, seeds, self._archive, self._halt)
            anneal(
                shop, decoder, self._mover, goal._replace(work=0), choices, ahead, self._archive, self._halt
            )
            genes = np.concatenate([by_start(ahead), genes[len(ahead) :]])
            first, goal = first + window // 2, goal._replace(work=int(0.8 * goal.work) + 300 * window)
        plan = decoded(shop, decoder, genes.copy())
        return Outcome([plan], plan, tried)

    def anneal_graph(self, start: Start, windows: Windows, goal: GraphGoal) -> Outcome:
        return self._from_graph(
            self._graph.anneal(by_start(self._genes_of(start)), windows, goal, start.random)
        )

    def tabu(self, start: Start, windows: Windows, goal: TabuGoal, margins: Integers) -> Outcome:
        return self._from_graph(
            self._graph.tabu(by_start(self._genes_of(start)), windows, goal, margins, start.random)
        )

    def order_jobs(self, start: Start, goal: OrderGoal) -> Outcome:
        genes, tried = in_best_order(self._shop, self._genes_of(start), goal, start.random, self._halt)
        plan = self._decoded(genes)
        return Outcome([plan], plan, tried)

    def _genes_of(self, start: Start) -> Genes:
        self._archive.fill(start.known)
        if start.is_decoded and start.genes is not None:
            return start.genes
        genes = self._by_glr(start.random) if start.genes is None else start.genes.copy()
        child = decoded(self._shop, self._decoder, genes, in_order=0)
        return child.genes if child.valid else self._run.baseline.genes

    def _from_graph(self, evaluations: int) -> Outcome:
        genes, values = self._graph.last()
        found = [decoded(self._shop, self._decoder, each) for each in (genes, *self._archive.finds())]
        is_misled = (found[0].values - 1.002 * values > 0.1 * self._typical)[
            np.intersect1d(_TIMES, self._run.columns).astype(int)
        ].any()
        return Outcome(found, found[0], evaluations, self._graph.own, bool(is_misled))

    def _decoded(self, genes: Genes) -> Candidate:
        return decoded(self._shop, self._decoder, by_start(genes))

    def _by_glr(self, random: Random) -> Genes:
        return next(genes_by_glr(self._shop, random, GLR_SHARES, 1))
