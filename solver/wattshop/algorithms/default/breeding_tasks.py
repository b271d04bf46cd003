"""For tardiness alone in a small shop: a population whose children are each annealed briefly.

Which jobs go first matters more than any one operation's place, and a chain seldom changes that once it is
cool. A child keeps what its parents agree on, so it needs only a part of a chain's heat.
"""

import numpy as np

from wattshop.algorithms.default.annealing_tasks import annealing_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.crossover import crossed, mate, with_jobs_moved
from wattshop.algorithms.default.scales import SHORTEST_TASK
from wattshop.algorithms.default.workspace import Outcome
from wattshop.engine.arrays import TARDINESS, Genes

_LEAST_POPULATION, _MOST_POPULATION = 4, 50


def _children(context: Context, budget: float) -> float:
    """How many of the shortest kind there is time for."""
    return budget / (context.parameters.child_moves * context.scales.size * context.scales.step_effort)


def suits_breeding(context: Context, budget: float) -> bool:
    return (
        context.run.columns == [TARDINESS]
        and not (
            context.scales.has_windows or context.run.has_old_plan or context.run.shop.rules.has_deadlines
        )
        and context.parameters.crossover > 0
        and _children(context, budget) >= context.parameters.fewest_children
    )


class Breeding:
    """More time buys both a larger population and longer searches. All founders set out from one schedule."""

    def __init__(self, context: Context, budget: float) -> None:
        self._context, parameters, children = context, context.parameters, _children(context, budget)
        stretch = max(1, children / parameters.fewest_children) ** (1 / 3)
        self._effort = max(SHORTEST_TASK, stretch * budget / children)
        size = parameters.breeding_breadth * (budget / self._effort) ** 0.5
        context.pool.population_size = context.run.settings.population or int(
            np.clip(size, _LEAST_POPULATION, _MOST_POPULATION)
        )
        self._origin, self._founders = context.pool.archive[0].genes, 0

    def task(self) -> Task:
        context, pool, weights = self._context, self._context.pool, self._context.random_weights()
        hot, cold = context.temperatures(weights, 1.0)
        if self._founders < pool.population_size or len(pool.population) < 2:
            self._founders += 1
            start, effort = context.start(self._origin), 2 * self._effort
        else:
            start, effort = context.start(self._child(), is_decoded=False), self._effort
            hot *= context.parameters.child_heat

        def keep_best(outcome: Outcome, _: int) -> None:
            if outcome.found:
                pool.add_to_population(min(outcome.found, key=lambda found: found.values[TARDINESS]))

        # With nothing known, a search reports its own best, even where the archive has a better.
        start = start._replace(known=start.known[:0])
        return annealing_task(context, start, weights, (hot, cold), effort, None)._replace(learn=keep_best)

    def _child(self) -> Genes:
        context, population = self._context, self._context.pool.population
        if context.chance(context.parameters.job_mutations):
            return with_jobs_moved(context, mate(context))
        one, other = context.draws.choice(len(population), 2, replace=False)
        return crossed(context, population[one].genes, population[other].genes)
