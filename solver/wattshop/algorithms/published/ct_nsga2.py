"""CT-NSGA-II as published (DOI 10.3233/JIFS-233337), and the NSGA-II that it extends."""

import numpy as np

from wattshop.algorithms.fronts import Candidate
from wattshop.algorithms.published.population import AT_RANDOM, Breeder, Population
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.genetic.ranking import sparsities

POPULATION = 200
MUTATION_RATE = 0.15
# The paper leaves these two open.
SPARSE_SHARE = 0.05
NEIGHBOURS_EACH = 5


def ct_nsga2(run: SearchRun) -> list[Candidate]:
    breeder, size = Breeder(run, MUTATION_RATE), run.settings.population or POPULATION
    # Two populations are merged without duplicates, and filled at random if too few are left.
    distinct = np.array(list({row.tobytes(): row for row in breeder.first_rows(2 * size)}.values()))
    rows = np.concatenate([distinct, breeder.new_rows(max(0, size - len(distinct)), AT_RANDOM)])
    return _evolve(breeder, breeder.evaluated(rows), size, run.settings.neighbourhood_search)


def nsga2(run: SearchRun) -> list[Candidate]:
    """Deb et al. (2002): a random start, and no search around sparse solutions."""
    breeder, size = Breeder(run, MUTATION_RATE), run.settings.population or POPULATION
    return _evolve(breeder, breeder.evaluated(breeder.random_rows(size)), size, search_sparse=False)


def _evolve(breeder: Breeder, pool: Population, size: int, search_sparse: bool) -> list[Candidate]:
    run = breeder.run
    while True:
        parents, ranks, crowding = breeder.survivors(pool, size)
        breeder.offer(parents)
        if not run.goes_on():
            return breeder.front(parents)
        offspring = breeder.evaluated_children(parents.pick(breeder.tournament(ranks, crowding)))
        if search_sparse:
            sparsity = sparsities(breeder.points(parents), float(run.settings.sparsity_radius))
            sparse = np.argsort(sparsity, kind="stable")[: max(1, round(SPARSE_SHARE * size))]
            neighbours = breeder.neighbours_of(parents.rows[sparse], NEIGHBOURS_EACH)
            offspring = offspring.joined(breeder.evaluated(neighbours))
        pool = parents.joined(offspring)
        run.generation += 1
