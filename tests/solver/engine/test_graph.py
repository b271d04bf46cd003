"""The graph of a plain shop: what each move proposes, and that its sums stay the decoder's."""

import numpy as np
import pytest

from tests.support.builders import job, shop, step
from tests.support.engine import COLD, GO_ON, HOT, Plan
from tests.support.random_problems import random_problem
from tests.support.solving import plain_shop, without_rules
from wattshop.algorithms.first_schedules import decoded
from wattshop.engine.archive import new_archive
from wattshop.engine.arrays import ENERGY, MAKESPAN, OBJECTIVE_COUNT, TARDINESS
from wattshop.engine.graph.loading import load, save
from wattshop.engine.graph.nodes import new_graph
from wattshop.engine.graph.slack import Prices
from wattshop.engine.graph.window import open_window
from wattshop.engine.graph_search.annealing import MOVES, GraphGoal, anneal_graph, new_scratch
from wattshop.engine.graph_search.tabu import TabuGoal, tabu_search
from wattshop.engine.graph_search.tabu_memory import new_memory
from wattshop.engine.randomness import seeded
from wattshop.engine.records import HOUR

ZEROS = np.zeros(OBJECTIVE_COUNT)


class Walk(Plan):
    def __init__(self, problem, move=None, objectives=("makespan", "tardiness", "energy_kwh"), seed=0):
        super().__init__(problem, list(objectives))
        self.shares = np.array([1 / len(MOVES) if move is None else name == move for name in MOVES], float)
        self.weights = np.isin(range(OBJECTIVE_COUNT), self.columns) / np.array([HOUR, HOUR, *[1] * 7])
        self.prices = Prices(*self.weights[[MAKESPAN, TARDINESS, ENERGY]], HOUR / 2)
        self.random, self.scratch, self.graph = seeded(seed), new_scratch(), new_graph(self.shop)
        self.archive = new_archive(self.columns, 0, 2, len(self.genes))
        self.archive.fill(np.zeros((0, OBJECTIVE_COUNT)))
        self.graph.state["is_metered"] = ENERGY in self.columns
        load(self.shop, self.graph, self.genes)
        self.open(0, len(self.genes))

    def open(self, low, high):
        open_window(self.shop, self.graph, low, high, self.prices, self.scratch.values)

    def anneal(self, steps, temperature):
        """Returns how many moves were timed."""
        goal = GraphGoal(
            self.weights, ZEROS, ZEROS, self.prices, self.shares, 1e9, 0.0, steps, temperature, temperature
        )
        timed = anneal_graph(self.shop, self.graph, self.scratch, goal, self.random, self.archive, GO_ON)
        save(self.shop, self.graph, self.genes)
        return timed


def either(on_a, on_b):
    return {"options": [{"machine": "A", "duration": on_a}, {"machine": "B", "duration": on_b}]}


@pytest.mark.parametrize(
    ("move", "jobs", "places"),
    [
        ("resequence", [job("J", step("A", 5)), job("K", release=1, due=3)], {"J": "A3", "K": "A1"}),
        ("expedite", [job("J", step("A", 5)), job("K", release=1, due=3)], {"J": "A3", "K": "A1"}),
        ("reassign", [job("J", either(2, 3), due=3), job("K", release=1, due=3)], {"J": "B0", "K": "A1"}),
        # Neither gains by moving alone.
        ("exchange", [job("J", either(3, 4), due=4), job("K", either(2, 4), due=2)], {"J": "B0", "K": "A0"}),
        (
            "jump",
            [job("J", step("A", 5), step("B", 5)), job("K", step("A", 1), step("B", 1), release=1, due=3)],
            {"J": "A2 B7", "K": "A1 B2"},
        ),
    ],
)
def test_each_move_mends_its_own_kind_of_late_job(move, jobs, places):
    walk = Walk(shop(*jobs), move, ["tardiness"])
    assert walk.places() != places
    walk.anneal(200, COLD)
    assert walk.places() == places


@pytest.mark.parametrize("move", MOVES)
def test_each_move_and_its_undo_give_the_decoders_figures(move):
    kept = undone = 0
    for seed in range(2000, 2060):
        walk = Walk(without_rules(random_problem(seed, extended=False)), move, seed=seed)
        for number in range(30):
            before = walk.graph.ends.copy()
            timed = walk.anneal(1, HOT if number % 2 else 1.0)
            is_same = (before == walk.graph.ends).all()
            kept, undone = kept + (not is_same), undone + (timed and is_same)
            walk.anneal(0, 1.0)
            expected = decoded(walk.shop, walk.decoder, walk.genes.copy()).values
            assert walk.scratch.values[walk.columns] == pytest.approx(expected[walk.columns], abs=1e-6), seed
    assert min(kept, undone) > 10


def test_tabu_search_passes_worse_schedules_to_reach_the_best():
    # By Johnson's rule the order is K, L, J, which leaves A no gap and ends an hour after it.
    routes = {"J": (5, 1), "K": (1, 4), "L": (3, 4)}
    problem = shop(*(job(name, step("A", a), step("B", b)) for name, (a, b) in routes.items()))
    walk = Walk(problem, objectives=["makespan"])
    goal = TabuGoal(100, 100, 0, 0.0, ZEROS)
    tabu_search(walk.shop, walk.graph, new_memory(walk.shop), goal, walk.random, walk.archive, GO_ON)
    walk.anneal(0, 1.0)
    assert walk.places() == {"K": "A0 B1", "L": "A1 B5", "J": "A4 B9"}


@pytest.mark.parametrize("seed", range(4))
def test_a_window_keeps_its_moves_to_itself(seed):
    walk = Walk(plain_shop(seed, 20, 4, 6), seed=seed)
    graph = walk.graph
    for low in range(0, 51, 10):
        walk.open(low, low + 30)
        outside = np.delete(graph.order, range(low, low + 30))
        order, ends, options = graph.order.copy(), graph.ends[outside], graph.nodes["option"][outside]
        assert walk.anneal(2000, 3.0) > 100
        assert (graph.order != order).any()
        assert (np.delete(graph.order, range(low, low + 30)) == outside).all()
        assert (graph.ends[outside] == ends).all() and (graph.nodes["option"][outside] == options).all()
        window = graph.order[low : low + 30].copy()
        ends = graph.ends[window]
        walk.open(low, low + 30)
        assert (graph.ends[window] == ends).all()
