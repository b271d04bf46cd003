"""MOEA/D (Zhang and Li 2007) on the same decoder and operators, set as in the paper's comparison."""

from itertools import combinations_with_replacement, count
from math import comb

import numpy as np

from wattshop.algorithms.fronts import Candidate, spread_out
from wattshop.algorithms.published.population import Breeder
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.decoder.decoding import INVALID
from wattshop.engine.genetic.decomposition import replace_neighbours
from wattshop.engine.records import Floats

POPULATION = 62
MUTATION_RATE = 1.0
NEIGHBOURHOOD = 20


def moead(run: SearchRun) -> list[Candidate]:
    breeder, size = Breeder(run, MUTATION_RATE), run.settings.population or POPULATION
    weights = _weight_vectors(len(run.columns), size)
    neighbours = np.array(
        [np.argsort(np.linalg.norm(weights - own, axis=1), kind="stable")[:NEIGHBOURHOOD] for own in weights]
    )
    draws = np.random.default_rng(run.seed)
    members = breeder.evaluated(breeder.random_rows(size))
    ideal = breeder.points(members).min(axis=0)
    while run.goes_on():
        mates = np.take_along_axis(neighbours, draws.integers(neighbours.shape[1], size=(size, 2)), axis=1)
        children = breeder.children_of(members.rows[mates.ravel()])[::2].copy()
        pool = members.joined(breeder.evaluated(children))
        points = breeder.points(pool)
        ideal = np.minimum(ideal, points.min(axis=0))
        # Objectives are scaled to the members' range, or the one with the largest numbers would decide.
        extent = points[:size].max(axis=0, where=points[:size] < INVALID, initial=-np.inf) - ideal
        distances = np.ascontiguousarray((points - ideal) / np.where(extent > 0, extent, 1))
        holders = np.arange(size)
        replace_neighbours(breeder.random, weights, neighbours, distances, holders)
        members = pool.pick(holders)
        run.generation += 1
        breeder.offer(members)
    return breeder.front(members)


def _weight_vectors(objectives: int, size: int) -> Floats:
    """`size` well-spread points of the coarsest simplex lattice that has as many."""
    if objectives == 1:
        return np.ones((size, 1))
    steps = next(steps for steps in count(1) if comb(steps + objectives - 1, steps) >= size)
    cuts = np.array(list(combinations_with_replacement(range(steps + 1), objectives - 1)))
    lattice = np.diff(cuts, axis=1, prepend=0, append=steps) / steps
    # A zero weight would let a subproblem keep a dominated solution.
    return np.maximum(lattice[spread_out(lattice, [0], size)], 1e-4)
