"""Decides which kind of task comes next."""

from wattshop.search.annealing_tasks import chain_task, polish_task, settling_task
from wattshop.search.context import Context, Task
from wattshop.search.epochs import Epoch
from wattshop.search.rules import RuleBook
from wattshop.search.tabu_tasks import tabu_has_work, tabu_task


class Planner:
    def __init__(self, context: Context, budget: float, least_chains: int) -> None:
        self._context, self._budget, self._least_chains = context, budget, least_chains
        self._rules = RuleBook(context)
        self._epoch: Epoch | None = None
        self.effort = self._tabu_effort = 0.0

    def next_task(self, share: float) -> Task | None:
        """`share` of the budget is used. None: wait for a task that is under way."""
        task = self._choose(share)
        self.effort += task.effort if task else 0
        return task

    def _choose(self, share: float) -> Task | None:
        context, tactics = self._context, self._context.tactics
        if tactics.dispatch_rules and self._rules.is_due(self.effort):
            return self._rules.task()
        if self._epoch is None or self._epoch.end <= share < 1:
            self._epoch = Epoch(context, share, self._budget, self._least_chains)
        epoch = self._epoch

        # With other objectives beside the makespan, tabu search gets the time that annealing can spare.
        alone = len(context.run.columns) == 1
        tabu_share = tactics.tabu * (1 if alone else min(0.3, max(0.04, 0.012 * epoch.breadth)))
        if tabu_has_work(context) and self._tabu_effort < tabu_share * self.effort + 1e-12 * tactics.tabu:
            task = tabu_task(context, max(epoch.task_effort, 0.05 * self.effort * alone))
            self._tabu_effort += task.effort
            return task

        progress = epoch.progress(share)
        if progress < tactics.cooling:
            free = [chain for chain in epoch.chains if not chain.busy]
            if not free:
                return None
            chain = min(free, key=lambda chain: chain.turns)
            return chain_task(context, chain, progress / tactics.cooling, epoch.chill, epoch.task_effort)
        while epoch.chains:
            context.pool.breed_in(epoch.chains.pop().state)
        if context.run.incumbents and context.chance(0.8 if progress > 0.9 else 0.3):
            return settling_task(context, epoch.task_effort)
        return polish_task(context, epoch.chill, epoch.task_effort)
