"""One thread's graph and scratch space, and the searches on it. Each depends on its arguments alone."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wattshop.engine.arrays import FREE, MAKESPAN, Gene, Genes, ShopArrays
from wattshop.engine.decoder.dispatching import Rule
from wattshop.engine.decoder.retiming import Leeway, retime
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.genetic import chromosomes
from wattshop.engine.graph.loading import lift_overdue_holds, load, save
from wattshop.engine.graph.nodes import new_graph
from wattshop.engine.graph.old_times import take_old_times
from wattshop.engine.graph.slack import NO_PRICES, Prices
from wattshop.engine.graph.window import open_window
from wattshop.engine.local_search.annealing import anneal, new_scratch
from wattshop.engine.local_search.archive import new_archive
from wattshop.engine.local_search.drawing import Moves
from wattshop.engine.local_search.scoring import Cooling, Scoring
from wattshop.engine.local_search.tabu import Goal, tabu_search
from wattshop.engine.local_search.tabu_memory import new_memory
from wattshop.engine.randomness import Random
from wattshop.engine.records import NONE, Floats, Integers, empty_table
from wattshop.published.population import GLR_SHARES
from wattshop.run.first_schedules import decoded, dispatched
from wattshop.run.fronts import Candidate, by_start
from wattshop.run.search_run import SearchRun
from wattshop.run.whole_moves import WholeMoves
from wattshop.search.peak import PeakAim, aim_at_peak
from wattshop.search.scarcity import peak_uses

_ARCHIVED_GENES = 100_000

AnnealingGoal = tuple[Scoring, Prices, Moves, Cooling]


class Outcome(NamedTuple):
    found: list[Candidate]
    last: Candidate | None  # where the search ended
    evaluations: int
    own: Integers | None = None  # the operations of its part, if it had only a part
    peak_uses: Floats | None = None  # of the resources, if one that it did not track may have run short


class Retiming(NamedTuple):
    weights: Floats
    leeway: Leeway


class Edges(NamedTuple):
    """How far the urgency and the slack of the work behind a window are believed: see `Parameters`."""

    pull: float
    slack_share: float
    slack_reserve: float


class Start(NamedTuple):
    """Where a local search begins, and how it goes through the schedule."""

    shop: ShopArrays  # with only the resources that it is to track
    genes: Genes | None  # None stands for a new chromosome by GLR
    is_decoded: bool
    is_simple: bool
    window: int
    offset: float  # moves the windows' edges, so that they lie elsewhere each time
    known: Floats  # the values of the archive so far
    random: Random
    edges: Edges
    peak_aim: PeakAim | None
    part: tuple[int, int] = (0, 1)  # which of how many parts of the order it changes
    mends: bool = False  # what lies behind a window is taken to be where the old plan had it


class Workspace:
    def __init__(self, run: SearchRun, most_known: int, saves_energy: bool) -> None:
        shop = self._whole = self._shop = run.shop
        self._halt, self._saves_energy, size = run.halt, saves_energy, shop.rules.free_count
        self._table, self._graph = new_timetable(shop), new_graph(shop)
        self._scratch, self._memory = new_scratch(), new_memory(shop)
        self._own: Integers | None = None
        self._baseline = run.baseline.genes
        rows = int(np.clip(_ARCHIVED_GENES // size, 2, 100 if shop.rules.is_unrestricted else 16))
        self._archive = new_archive(run.front_columns, most_known, rows, size)

    def by_rule(self, rule: Rule) -> Outcome:
        genes = dispatched(self._whole, self._table, rule, self._halt)
        found = [] if genes is None else [self._decoded(by_start(genes))]
        return Outcome(found, None, len(found))

    def move_jobs(
        self, start: Candidate, rank: Callable[[Candidate], tuple[float, ...]], tries: int, draws: Generator
    ) -> Outcome:
        """Takes each move that ranks no worse."""
        moves, found = WholeMoves(self._whole, self._table, draws), list[Candidate]()
        while len(found) < tries and not self._halt[0]:
            found.append(moves.neighbour(start))
            start = min(found[-1], start, key=rank)
        return Outcome(found, None, len(found))

    def anneal(self, start: Start, goal: AnnealingGoal, retiming: Retiming | None) -> Outcome:
        """The steps are shared among the windows, and each cools through the whole range."""
        scoring, prices, moves, cooling = goal
        shop, graph, count = start.shop, self._graph, 0
        self._load(start, prices, is_metered=self._saves_energy)
        for share in self._windows(start, prices):
            goal = (scoring, prices, moves, cooling._replace(steps=1 + int(cooling.steps * share)))
            count += anneal(shop, graph, self._scratch, goal, start.random, self._archive, self._halt)
        outcome = self._outcome(prices, count)
        return outcome._replace(found=outcome.found + self._retimed(outcome.found[:3], retiming))

    def tabu(self, start: Start, goal: Goal, margins: Integers) -> Outcome:
        """Each job is to end its margin before the makespan."""
        shop, graph, count, prices = start.shop, self._graph, 0, NO_PRICES
        graph.nodes["margin"][shop.jobs["last"]] = margins
        self._load(start, prices, is_metered=self._saves_energy and start.is_simple)
        for share in self._windows(start, prices):
            own = goal._replace(
                iterations=1 + int(goal.iterations * share), patience=1 + int(goal.patience * share)
            )
            count += tabu_search(shop, graph, self._memory, own, start.random, self._archive, self._halt)
        graph.nodes["margin"][shop.jobs["last"]] = 0
        return self._outcome(prices, count)

    def _load(self, start: Start, prices: Prices, *, is_metered: bool) -> None:
        self._shop = start.shop
        genes = self._by_glr(start.random) if start.genes is None else start.genes
        if not start.is_decoded:
            child = decoded(self._shop, self._table, genes.copy())
            genes = child.genes if child.valid else self._baseline
        state = self._graph.state
        state["is_simple"][0], state["is_metered"][0] = start.is_simple, is_metered
        load(self._shop, self._graph, by_start(genes))
        self._open_whole(prices)
        if start.peak_aim and is_metered:
            aim_at_peak(self._shop, self._graph, start.peak_aim, int(self._scratch.values[MAKESPAN]))
        self._archive.fill(start.known)
        self._own = None

    def _open_whole(self, prices: Prices) -> None:
        shop, graph = self._shop, self._graph
        open_window(shop, graph, 0, len(graph.order), prices, self._scratch.values)
        while graph.totals["violation"][0] and lift_overdue_holds(graph):
            open_window(shop, graph, 0, len(graph.order), prices, self._scratch.values)

    def _part(self, start: Start) -> tuple[int, int]:
        """The positions that it may change. The cuts move with the offset too."""
        size, (number, count) = len(self._graph.order), start.part
        cuts = [
            0,
            *(int(size * (cut + 0.5 * (start.offset - 0.5)) / count) for cut in range(1, count)),
            size,
        ]
        return cuts[number], cuts[number + 1]

    def _windows(self, start: Start, prices: Prices) -> Iterator[float]:
        """Opens each in turn, half a window on from the last, and yields its share of the work."""
        if start.window >= self._shop.rules.free_count:
            yield 1.0
            return
        if start.mends:
            take_old_times(self._shop, self._graph, prices._replace(per_change=0.0))
        self._price_the_edges(start.edges)
        (first, end), stride = self._part(start), (start.window + 1) // 2
        self._own = self._graph.order[first:end].copy() if start.part[1] > 1 else None
        edges = range(first + int(start.offset * stride) - stride, end - stride // 2, stride)
        spans = [(max(first, low), min(end, low + start.window)) for low in edges]
        total = sum(high - low for low, high in spans)
        for low, high in spans:
            if self._halt[0]:
                break
            open_window(self._shop, self._graph, low, high, prices, self._scratch.values)
            if not start.mends or self._differs_from_old_plan(self._graph.order[low:high]):
                yield (high - low) / total

    def _differs_from_old_plan(self, nodes: Integers) -> bool:
        is_changed = self._graph.details["departure"][nodes] >= self._shop.rules.shifts_a_change
        steps = self._shop.operations[nodes]
        return bool((is_changed | ((steps["old_start"] == NONE) & (steps["fixed"] == FREE))).any())

    def _price_the_edges(self, edges: Edges) -> None:
        nodes, order = self._graph.nodes, self._graph.order
        nodes["route_urgency"][:] *= edges.pull
        nodes["machine_urgency"][:] *= edges.pull
        if len(self._shop.needs):

            def believed(slack: Integers) -> Integers:
                return np.asarray(edges.slack_share * np.maximum(slack - edges.slack_reserve, 0), np.int64)

            starts, makespan = nodes["start"][order], int(self._scratch.values[MAKESPAN])
            nodes["latest"][order] = starts + believed(nodes["latest"][order] - starts)
            if self._shop.rules.has_deadlines:
                last_starts = self._graph.extras["last_start"]
                last_starts[order] = starts + believed(last_starts[order] - starts)
            nodes["tail"][order] = makespan - starts - believed(makespan - nodes["tail"][order] - starts)

    def _outcome(self, prices: Prices, evaluations: int) -> Outcome:
        """It has found the schedule that the search ended with, and then what it met on the way."""
        self._open_whole(prices)
        genes = empty_table(Gene, self._shop.rules.free_count)
        save(self._shop, self._graph, genes)
        found, peaks = [], None
        tracks_all = self._shop is self._whole
        for each in (genes, *self._archive.finds()):
            each = by_start(each) if self._shop.rules.has_loads else each
            found.append(self._decoded(each if tracks_all else each.copy()))
            if not tracks_all and peaks is None and (found[-1].genes["start"] > each["start"]).any():
                peaks = peak_uses(self._whole, each)
        return Outcome(found, found[0], evaluations, self._own, peaks)

    def _decoded(self, genes: Genes) -> Candidate:
        """Every schedule passes the decoder, which obeys all rules whatever the graph made of them."""
        return decoded(self._whole, self._table, genes, keep_order=True)

    def _by_glr(self, random: Random) -> Genes:
        scratch = chromosomes.new_scratch(self._shop)
        rows = np.empty((1, 2 * self._shop.rules.free_count), chromosomes.CHROMOSOME_TYPE)
        chromosomes.initialise(self._shop, scratch, random, GLR_SHARES, rows)
        chromosomes.express(self._shop, scratch, rows[0])
        return scratch.genes

    def _retimed(self, found: list[Candidate], retiming: Retiming | None) -> list[Candidate]:
        retimed = []
        for candidate in (each for each in found if each.valid):
            if retiming is None or self._halt[0]:
                break
            start = self._decoded(by_start(candidate.genes))
            genes, goal = by_start(start.genes), (retiming.weights, retiming.leeway)
            if start.valid and retime(
                self._whole, self._table, goal, int(start.values[MAKESPAN]), genes, self._halt
            ):
                retimed.append(decoded(self._whole, self._table, by_start(genes), drop_holds=True))
        return retimed
