"""For one objective on the graph: a population whose children each get a short search.

Which jobs go first matters more than any one operation's place, and a chain seldom changes that once it is
cool. A child keeps what its parents agree on, so it needs only a part of a chain's heat.
"""

import numpy as np

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.crossover import crossed, mate, with_jobs_moved
from wattshop.algorithms.default.graph_tasks import graph_annealing_task, tabu_task
from wattshop.algorithms.default.scales import SHORTEST_TASK
from wattshop.algorithms.default.trades import Cooling, Trade
from wattshop.algorithms.default.workspace import Outcome
from wattshop.engine.arrays import MAKESPAN, TARDINESS, Genes

_LEAST_POPULATION, _MOST_POPULATION = 4, 50
_JOB_MUTATIONS = 0.4  # the share of children that have one parent
_FEWEST_CHILDREN = (
    400  # annealed ones. With fewer a population has not settled by the end, and chains do better
)


def _children(context: Context, budget: float) -> float:
    """How many of the shortest annealed ones there is time for."""
    size = context.scales.size
    return budget / (context.parameters.child_moves * size * context.scales.graph_move_effort(size))


def suits_breeding(context: Context, budget: float) -> bool:
    scales, columns = context.scales, context.run.columns
    if not context.fits_graph or not context.parameters.crossover:
        return False
    if columns == [MAKESPAN]:
        return scales.tabu_window == scales.size
    return (
        columns == [TARDINESS]
        and scales.window == scales.size
        and _children(context, budget) >= _FEWEST_CHILDREN
    )


class Breeding:
    def __init__(self, context: Context, budget: float) -> None:
        """More time buys both a larger population and longer searches."""
        self._context, self._origin, self._founders, self._spent = context, context.pool.archive[0], 0, 0.0
        if context.run.columns == [TARDINESS]:
            children = _children(context, budget)
            self._effort = max(SHORTEST_TASK, (children / _FEWEST_CHILDREN) ** (1 / 3) * budget / children)
            size = np.clip(0.75 * (budget / self._effort) ** 0.5, _LEAST_POPULATION, _MOST_POPULATION)
            context.pool.population_size = context.run.settings.population or int(size)

    def task(self) -> Task:
        return self._tabu_task() if self._context.run.columns == [MAKESPAN] else self._annealing_task()

    def _tabu_task(self) -> Task:
        context, pool, size = self._context, self._context.pool, self._context.scales.size
        effort = context.scales.tabu_move_effort(size) * max(10_000, context.parameters.tabu_length * size**2)
        effort = min(effort, max(5 * SHORTEST_TASK, 0.05 * self._spent))
        self._spent, start = self._spent + effort, context.start(pool.archive[0].genes)
        if len(pool.population) < pool.population_size:
            start = start if context.chance(0.3) else context.start(None)
        elif context.chance(0.9):
            start = context.start(crossed(context, mate(context), mate(context)), is_decoded=False)
        return tabu_task(context, start, effort, context.windows(for_tabu=True))

    def _annealing_task(self) -> Task:
        context, pool, cooling, effort = self._context, self._context.pool, Cooling(0.45, 1, 1), self._effort
        if self._founders < pool.population_size or len(pool.population) < 2:
            self._founders += 1
            start, cooling, effort = context.start(self._origin.genes), Cooling(0, 1, 1), 2 * effort
        else:
            start = context.start(self._child(), is_decoded=False)

        def keep_best(outcome: Outcome, _: int) -> None:
            if outcome.found:
                pool.add_to_population(min(outcome.found, key=lambda found: found.values[TARDINESS]))

        # With nothing known, a search reports its own best, even where the archive has a better.
        start, trade = start._replace(known=start.known[:0]), Trade(context.random_weights())
        task = graph_annealing_task(
            context, trade, start, self._origin.values, cooling, effort, context.windows()
        )
        return task._replace(learn=keep_best)

    def _child(self) -> Genes:
        context, population = self._context, self._context.pool.population
        if context.chance(_JOB_MUTATIONS):
            return with_jobs_moved(context, mate(context))
        one, other = context.draws.choice(len(population), 2, replace=False)
        return crossed(context, population[one].genes, population[other].genes)
