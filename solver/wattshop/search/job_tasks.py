"""Short searches by `WholeMoves`, for what annealing cannot reach by moving one machine's work at a time."""

import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, OVERRUN
from wattshop.run.fronts import Candidate
from wattshop.search.aimed_tasks import with_tie_breaks
from wattshop.search.context import Context, Task
from wattshop.search.scales import DECODING_EFFORT
from wattshop.search.workspace import Outcome

_EFFORT_OF_A_TRY = 100e-6  # beside its two decodings
_MOST_EFFORT = 0.02  # of a task, whose tries are all kept until it ends


class JobMoves:
    def __init__(self, context: Context) -> None:
        self._context, self._success, self._effort = context, 0.0, 0.0

    def is_due(self, effort_so_far: float) -> bool:
        """The fewer the jobs, the more of all plans these moves reach. Their share grows while they gain."""
        share, jobs = self._context.parameters.job_moves, len(self._context.run.shop.jobs)
        return self._effort < share * (0.03 + 2 / (1 + jobs) + 0.3 * self._success**2) * effort_so_far

    def task(self, effort: float) -> Task:
        """Half of them start from the plan that would be chosen."""
        context, pool, aim = self._context, self._context.pool, self._context.run.aim
        if context.chance(0.5):
            start, target = pool.archive[aim.favourite(pool.values)], aim.target(pool.values)
            weights, limits = with_tie_breaks(context, target.weights)[0], target.limits
        else:
            weights, limits = context.random_weights(), np.full(OBJECTIVE_COUNT, np.inf)
            start = pool.best_for(weights)

        def rank(plan: Candidate) -> tuple[float, ...]:
            excess = np.maximum(plan.values - limits, 0) / context.scales.typical
            return plan.values[OVERRUN], excess.sum(), float(plan.values @ weights)

        per_try = _EFFORT_OF_A_TRY + 2 * DECODING_EFFORT * context.scales.size
        tries = 1 + int(min(effort, _MOST_EFFORT) / per_try)
        self._effort += tries * per_try
        draws = np.random.default_rng(context.draws.integers(2**63))

        def learn(_: Outcome, taken: int) -> None:
            self._success += 0.1 * ((taken > 0) - self._success)

        return Task(lambda workspace: workspace.move_jobs(start, rank, tries, draws), tries * per_try, learn)
