"""With one objective in a small shop: a population whose children are each annealed briefly.

Which jobs go first matters more than any one operation's place, and a chain seldom changes that once it is
cool. A child keeps what its parents agree on, so it needs only a third of a chain's heat.
"""

import numpy as np

from wattshop.search.annealing_tasks import annealing_task
from wattshop.search.context import Context, Task
from wattshop.search.crossover import crossed, mate, with_jobs_moved
from wattshop.search.scales import SHORTEST_TASK
from wattshop.search.workspace import Outcome

_FEWEST_CHILDREN = 60  # with time for fewer, chains do better
_USUAL_CHILDREN = 400


class Breeding:
    def __init__(self, context: Context, budget: float) -> None:
        self._context, scales, parameters = context, context.scales, context.parameters
        effort = parameters.child_moves * scales.size * scales.step_effort
        self.is_suited = (
            len(context.run.columns) == 1
            and scales.window == scales.size
            and not context.run.incumbents
            and parameters.crossover > 0
            and budget / effort >= _FEWEST_CHILDREN
            and (parameters.breed_all or context.annealing is parameters.for_tardiness)
        )
        # More time buys a larger population, and longer searches for its children.
        self._effort = max(SHORTEST_TASK, effort * max(1, budget / effort / _USUAL_CHILDREN) ** (1 / 3))
        self._founders = 0
        if self.is_suited and not context.run.settings.population:
            context.pool.population_size = int(
                np.clip(parameters.breeding_breadth * (budget / self._effort) ** 0.5, 4, 50)
            )

    def task(self) -> Task:
        context, pool, parameters = self._context, self._context.pool, self._context.parameters
        weights = context.random_weights()
        hot, cold = context.temperatures(weights, 1.0)
        if len(pool.population) < max(2, pool.population_size) and (
            self._founders < pool.population_size or len(pool.population) < 2
        ):
            self._founders += 1
            start, effort = (
                context.start(self._first if self._founders > 1 else self._set_first()),
                2 * self._effort,
            )
        else:
            if context.chance(parameters.job_mutations):
                genes = with_jobs_moved(context, mate(context))
            else:
                one, other = context.draws.choice(len(pool.population), 2, replace=False)
                genes = crossed(context, pool.population[one].genes, pool.population[other].genes)
            start, effort, hot = (
                context.start(genes, is_decoded=False),
                self._effort,
                hot * parameters.child_heat,
            )

        def keep_best(outcome: Outcome, _: int) -> None:
            if outcome.found:
                pool.add_to_population(min(outcome.found, key=lambda found: found.values @ weights))

        # With nothing known, the search reports its own best, even where the archive has a better.
        start = start._replace(known=start.known[:0])
        return annealing_task(
            context,
            start,
            weights,
            (hot, cold),
            effort,
            None if start.is_simple else context.retiming(weights),
        )._replace(learn=keep_best)

    def _set_first(self):
        self._first = self._context.pool.archive[0].genes
        return self._first
