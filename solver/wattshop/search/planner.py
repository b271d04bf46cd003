"""Decides which kind of task comes next."""

from collections import deque

from wattshop.search.annealing_tasks import chain_tasks, polish_task, settling_task
from wattshop.search.breeding_tasks import Breeding, suits_breeding
from wattshop.search.context import Context, Task
from wattshop.search.dispatch_tasks import DispatchRules
from wattshop.search.epochs import Epoch
from wattshop.search.tabu_tasks import relaxed_tasks, sweep_tasks, tabu_has_work, tabu_task, tabu_window


class Planner:
    def __init__(self, context: Context, budget: float, width: int) -> None:
        """It plans `budget` of effort so that `width` threads can be busy."""
        self._context, self._budget, self._width = context, budget, width
        self._rules = DispatchRules(context)
        self._breeding: Breeding | None = None
        self._epoch: Epoch | None = None
        self._planned: deque[Task] = deque()
        self.effort = self._tabu_effort = 0.0

    def next_task(self, share: float) -> Task | None:
        """`share` of the budget is used. None: wait for a task that is under way."""
        if not self._planned:
            self._planned += self._choose(share)
        task = self._planned.popleft() if self._planned else None
        self.effort += task.effort if task else 0
        return task

    def _choose(self, share: float) -> list[Task]:
        context, parameters = self._context, self._context.parameters
        if self._rules.is_due(share):
            return [self._rules.task()]
        if suits_breeding(context, self._budget):
            self._breeding = self._breeding or Breeding(context, self._budget)
            return [self._breeding.task()]
        if self._epoch is None or self._epoch.end <= share < 1:
            self._epoch = Epoch(
                context, share, self._budget, self._width, None if self._epoch else self._rules
            )
        epoch = self._epoch
        progress = epoch.progress(share)
        if len(context.run.columns) == 1:
            epoch.drop_worse_chains(progress / epoch.cooling)
        epoch.branch(context, progress / epoch.cooling)
        chain = min((chain for chain in epoch.chains if not chain.busy), key=lambda c: c.turns, default=None)

        # With other objectives beside the makespan, tabu search gets the time that annealing can spare.
        alone = len(context.run.columns) == 1
        least = parameters.least_simple_tabu if context.scales.is_quick else parameters.least_tabu
        tabu_share = parameters.tabu * (
            1 if alone else min(parameters.most_tabu, max(least, 0.012 * epoch.breadth))
        )
        if tabu_has_work(context) and self._tabu_effort <= tabu_share * self.effort and tabu_share > 0:
            if alone and tabu_window(context) < context.scales.size:
                tasks = sweep_tasks(context, chain, epoch.task_effort) if chain else []
            else:
                tasks = [tabu_task(context, max(epoch.task_effort, 0.05 * self.effort * alone))]
            self._tabu_effort += sum(task.effort for task in tasks)
            return tasks

        if progress < epoch.cooling:
            if chain is None:
                return []
            if (
                chain.turns == 0
                and context.starts_relaxed
                and (epoch.is_first or chain is not epoch.chains[0])
            ):
                return relaxed_tasks(context, chain, parameters.relaxed * epoch.effort / len(epoch.chains))
            return chain_tasks(context, chain, progress / epoch.cooling, epoch.heat, epoch.task_effort)
        while epoch.chains:
            context.pool.add_to_population(epoch.chains.pop().state)
        if context.run.incumbents and context.chance(0.8 if progress > 0.9 else 0.3):
            return [settling_task(context, epoch.task_effort)]
        return [polish_task(context, epoch.heat, epoch.task_effort)]
