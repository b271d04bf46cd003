"""Calls the kernels that need no decoder. A second process runs this during the first compile."""

import numpy as np

from wattshop.algorithms.default.graph_space import GraphSpace, Windows
from wattshop.engine.archive import new_archive
from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene
from wattshop.engine.graph.slack import NO_PRICES
from wattshop.engine.graph_search.annealing import GraphGoal
from wattshop.engine.graph_search.tabu import TabuGoal
from wattshop.engine.job_order.annealing import OrderGoal, in_best_order
from wattshop.engine.randomness import seeded
from wattshop.engine.records import empty_table
from wattshop.model.problem import Problem
from wattshop.network.flattening import FlatShop
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop


def tiny_shop() -> Shop:
    """Every problem has the same array types, so a tiny one brings in the code for all."""
    options = [{"machine": "a", "duration": 2}, {"machine": "b", "duration": 3}]
    route = [{"id": step, "options": options} for step in "12"]
    jobs = [{"id": job, "due": 1, "operations": route} for job in "xyz"]
    machines = [{"id": name, "idle_kw": 1} for name in "ab"]
    return resolve(Problem.model_validate({"machines": machines, "jobs": jobs}))


def use_relaxations() -> None:
    shop, zeros, halt = (
        FlatShop(tiny_shop(), ["makespan"], 1).arrays,
        np.zeros(OBJECTIVE_COUNT),
        np.ones(1, np.int64),
    )
    genes, steps = empty_table(Gene, len(shop.operations)), shop.operations
    genes["operation"][:], genes["option"][:], genes["job"][:] = (
        np.arange(len(genes)),
        steps["first_option"],
        steps["job"],
    )
    space, windows = (
        GraphSpace(shop, new_archive([0], 1, 2, len(genes)), halt, is_metered=False),
        Windows(len(genes), 0),
    )
    space.anneal(
        genes, windows, GraphGoal(zeros, zeros, zeros, NO_PRICES, zeros, 0.0, 0.0, 0, 1.0, 1.0), seeded(0)
    )
    space.tabu(genes, windows, TabuGoal(0, 0, 0, 0.0, zeros), np.zeros(1, np.int64), seeded(0))
    space.last()
    in_best_order(shop, genes, OrderGoal(zeros, 0.0, 1, 1.0, 1.0, 1.0), seeded(0), halt)


if __name__ == "__main__":
    use_relaxations()
