"""Compiles the graph's kernels into the cache. A second process runs this during the first compile."""

from typing import Any

import numba
import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene
from wattshop.engine.graph.loading import load
from wattshop.engine.graph.nodes import new_graph
from wattshop.engine.graph.old_times import take_old_times
from wattshop.engine.graph.slack import NO_PRICES
from wattshop.engine.graph.window import open_window
from wattshop.engine.local_search.annealing import anneal, new_scratch
from wattshop.engine.local_search.archive import new_archive
from wattshop.engine.local_search.drawing import Moves, Shares
from wattshop.engine.local_search.estimates import Screening
from wattshop.engine.local_search.scoring import Cooling, Scoring
from wattshop.engine.local_search.tabu import Goal, tabu_search
from wattshop.engine.local_search.tabu_memory import new_memory
from wattshop.engine.randomness import seeded
from wattshop.engine.records import empty_table
from wattshop.model.problem import Problem
from wattshop.shop.flattening import FlatShop
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop


def tiny_shop() -> Shop:
    """Every problem has the same array types, so a tiny one brings in the code for all."""
    options = [{"machine": "a", "duration": 2}, {"machine": "b", "duration": 3}]
    route = [{"id": step, "options": options} for step in "12"]
    jobs = [{"id": job, "due": 1, "operations": route} for job in "xyz"]
    machines = [{"id": name, "idle_kw": 1} for name in "ab"]
    return resolve(Problem.model_validate({"machines": machines, "jobs": jobs}))


def graph_kernels() -> list[tuple[Any, tuple[Any, ...]]]:
    """Each with its argument types. Arguments to call them with would need the decoder compiled first."""

    def floats(kind: Any) -> Any:
        return kind(*[0.0] * len(kind._fields))

    shop, values = FlatShop(tiny_shop(), ["makespan"], 1).arrays, np.zeros(OBJECTIVE_COUNT)
    graph, search = new_graph(shop), (seeded(0), new_archive([0], 1, 2, 2), np.zeros(1, np.int64))
    moves = floats(Moves)._replace(shares=floats(Shares), screening=floats(Screening))
    goal = (Scoring(values, values, values, 0.0, 0.0), NO_PRICES, moves, Cooling(0, 0.0, 0.0))
    calls = [
        (load, (empty_table(Gene, 2),)),
        (open_window, (0, 0, NO_PRICES, values)),
        (take_old_times, (NO_PRICES,)),
        (anneal, (new_scratch(), goal, *search)),
        (tabu_search, (new_memory(shop), Goal(0, 0, 0, 0.0, values), *search)),
    ]
    return [(kernel, tuple(map(numba.typeof, (shop, graph, *rest)))) for kernel, rest in calls]


if __name__ == "__main__":
    for kernel, types in graph_kernels():
        kernel.compile(types)
