"""One thread's graph, and the searches on it. A large shop is searched window by window."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wattshop.engine.archive import Archive
from wattshop.engine.arrays import Gene, Genes, ShopArrays
from wattshop.engine.graph.loading import load, save
from wattshop.engine.graph.nodes import new_graph
from wattshop.engine.graph.slack import NO_PRICES, Prices
from wattshop.engine.graph.window import open_window
from wattshop.engine.graph_search.annealing import GraphGoal, anneal_graph, new_scratch
from wattshop.engine.graph_search.tabu import TabuGoal, tabu_search
from wattshop.engine.graph_search.tabu_memory import new_memory
from wattshop.engine.randomness import Random
from wattshop.engine.records import Floats, Integers, empty_table

_BELIEF = 0.5  # in the urgency of the work behind a window


class Windows(NamedTuple):
    size: int
    offset: float  # moves their edges, so that they lie elsewhere each time
    part: tuple[int, int] = (0, 1)  # which of how many parts of the order they cover


class GraphSpace:
    def __init__(self, shop: ShopArrays, archive: Archive, halt: Integers, *, is_metered: bool) -> None:
        self._shop, self._archive, self._halt = shop, archive, halt
        self._graph, self._scratch, self._memory = new_graph(shop), new_scratch(), new_memory(shop)
        self._graph.state["is_metered"][0] = is_metered
        self.own: Integers | None = None  # the operations of the last search's part, if it had only a part

    def anneal(self, genes: Genes, windows: Windows, goal: GraphGoal, random: Random) -> int:
        """The steps are shared among the windows, and each cools through the whole range."""
        shop, graph, count = self._shop, self._graph, 0
        for share in self._open_each(genes, windows, goal.prices):
            own = goal._replace(steps=1 + int(goal.steps * share))
            count += anneal_graph(shop, graph, self._scratch, own, random, self._archive, self._halt)
        return count

    def tabu(self, genes: Genes, windows: Windows, goal: TabuGoal, margins: Integers, random: Random) -> int:
        """Each job is to end its margin before the makespan."""
        shop, graph, count = self._shop, self._graph, 0
        graph.nodes["margin"][shop.jobs["last"]] = margins
        for share in self._open_each(genes, windows, NO_PRICES):
            own = goal._replace(
                iterations=1 + int(goal.iterations * share), patience=1 + int(goal.patience * share)
            )
            count += tabu_search(shop, graph, self._memory, own, random, self._archive, self._halt)
        graph.nodes["margin"][shop.jobs["last"]] = 0
        return count

    def last(self) -> tuple[Genes, Floats]:
        """The schedule that the last search ended with, and its times as the graph has them."""
        genes, values = empty_table(Gene, len(self._graph.order)), self._scratch.values
        open_window(self._shop, self._graph, 0, len(genes), NO_PRICES, values)
        save(self._shop, self._graph, genes)
        return genes, values

    def _open_each(self, genes: Genes, windows: Windows, prices: Prices) -> Iterator[float]:
        """Each lies half a window on from the last. Yields its share of the work."""
        shop, graph, size, (number, count) = self._shop, self._graph, len(genes), windows.part
        load(shop, graph, genes)
        open_window(shop, graph, 0, size, prices, self._scratch.values)
        self.own = None
        if windows.size >= size:
            yield 1.0
            return
        graph.nodes["route_urgency"][:] *= _BELIEF
        graph.nodes["machine_urgency"][:] *= _BELIEF
        cuts = [
            0,
            *(int(size * (cut + 0.5 * (windows.offset - 0.5)) / count) for cut in range(1, count)),
            size,
        ]
        first, end, stride = cuts[number], cuts[number + 1], (windows.size + 1) // 2
        self.own = np.array(graph.order[first:end]) if count > 1 else None
        edges = range(first + int(windows.offset * stride) - stride, end - stride // 2, stride)
        spans = [(max(first, low), min(end, low + windows.size)) for low in edges]
        total = sum(high - low for low, high in spans)
        for low, high in spans:
            if not self._halt[0]:
                open_window(shop, graph, low, high, prices, self._scratch.values)
                yield (high - low) / total
