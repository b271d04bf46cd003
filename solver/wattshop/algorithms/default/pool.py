"""What the search knows: the Pareto archive, and a small population kept for its variety.

The archive has only plans with the least overrun that was found.
"""

from itertools import compress

import numpy as np

from wattshop.algorithms.fronts import Candidate, are_dominated, non_dominated, thin, tie_order
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import MAKESPAN, OVERRUN
from wattshop.engine.genetic.ranking import crowding_distances, front_ranks
from wattshop.engine.records import Floats

_ARCHIVE_GENES = 2_500_000  # 120 MB
_USUAL_ARCHIVE = 400
_TWIN_DISTANCE = 0.1  # at first; it shrinks to nothing by the end of the run


class Pool:
    values: Floats
    points: Floats  # the columns of `values` that make the front

    def __init__(self, run: SearchRun, population_size: int) -> None:
        self._run, self.population_size = run, population_size
        wanted = run.settings.max_solutions
        room = min(max(_USUAL_ARCHIVE, 2 * wanted), _ARCHIVE_GENES // run.shop.rules.free_count)
        self.capacity = max(wanted + 8, room)
        self.archive: list[Candidate] = []
        self.population: list[Candidate] = []
        self.add([*run.incumbents, *run.resumed, run.baseline])

    def best_for(self, weights: Floats) -> Candidate:
        return self.archive[int((self.values @ weights).argmin())]

    def add(self, found: list[Candidate]) -> int:
        """Returns how many of them the archive took."""
        run, found = self._run, [candidate for candidate in found if candidate.valid]
        least = min(candidate.values[OVERRUN] for candidate in (*found, *self.archive[:1]))
        found = [candidate for candidate in found if candidate.values[OVERRUN] == least]
        if self.archive and self.archive[0].values[OVERRUN] > least:
            self.archive = []
        if found and self.archive:  # most are beaten, and cost no sorting
            points = np.array([candidate.values for candidate in found])[:, run.front_columns]
            found = list(compress(found, ~are_dominated(points, self.points)))
        found = [each._replace(sum_of_starts=float(each.genes["start"].sum(dtype=float))) for each in found]
        if not found:
            return 0
        # Of equal solutions the first is kept.
        candidates = sorted(self.archive + found, key=tie_order)
        values = np.array([candidate.values for candidate in candidates])
        kept = non_dominated(values[:, run.front_columns])
        if len(kept) > self.capacity:
            points = values[kept][:, run.front_columns]
            fewer = max(run.settings.max_solutions + 7, self.capacity * 4 // 5)
            kept = kept[thin(points, fewer, run.must_keep(values[kept]))]
        self.archive, self.values = [candidates[index] for index in kept], values[kept]
        self.points = self.values[:, run.front_columns]
        run.offer(self.values, self.archive.copy)
        return len(set(map(id, found)) & set(map(id, self.archive)))

    def add_to_population(self, newcomer: Candidate) -> None:
        """A near twin competes with its twin alone; anything else by front and crowding, as in NSGA-II."""
        if not newcomer.valid:
            return
        columns = self._run.columns + [OVERRUN] * self._run.shop.rules.has_deadlines
        population = self.population
        newcomer = Candidate(newcomer.values, newcomer.genes[np.argsort(newcomer.genes["operation"])])
        distances = _distances(newcomer, population)
        if distances.min(initial=1) < _TWIN_DISTANCE * (1 - self._run.share_used):
            twin = int(np.argmin(distances))
            lead = population[twin].values[columns] - newcomer.values[columns]
            if lead.max() > 0 or lead.min() == 0:
                population[twin] = newcomer
            return
        population.insert(0, newcomer)
        if len(population) > self.population_size:
            points = np.array([member.values[columns] for member in population])
            ranks = front_ranks(points)
            del population[np.lexsort((-crowding_distances(points, ranks), ranks))[-1]]


def _distances(one: Candidate, others: list[Candidate]) -> Floats:
    """The share of operations on another option or at a clearly other time. Genes are in operation order."""
    starts, options = (
        np.array([other.genes[column] for other in others]).reshape(len(others), len(one.genes))
        for column in ("start", "option")
    )
    apart = np.abs(starts - one.genes["start"]) / (0.1 * abs(one.values[MAKESPAN]) + 1)
    return np.asarray(np.maximum(np.minimum(apart, 1), options != one.genes["option"]).mean(axis=1))
