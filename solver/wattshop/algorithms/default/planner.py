"""Decides which kind of task comes next."""

from wattshop.algorithms.default.annealing_tasks import polish_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.dispatch_tasks import DispatchRules
from wattshop.algorithms.default.epochs import Epoch


class Planner:
    def __init__(self, context: Context, budget: float, width: int) -> None:
        """It plans `budget` of effort so that `width` threads can be busy."""
        self._context, self._width, self._budget = context, width, budget
        self._rules = DispatchRules(context)
        self._epoch: Epoch | None = None
        self.effort = 0.0

    def next_task(self, share: float) -> Task | None:
        """`share` of the budget is used. None: wait for a task that is under way."""
        task = self._next(share)
        self.effort += task.effort if task else 0
        return task

    def _next(self, share: float) -> Task | None:
        context = self._context
        if self._epoch is None and self._rules.is_due(share):
            return self._rules.task()
        if self._epoch is None or self._epoch.end <= share < 1:
            self._epoch = Epoch(context, share, self._budget, self._width)
        epoch = self._epoch
        progress = epoch.progress(share) / context.parameters.cooling
        if progress < 1:
            chain = min(
                (chain for chain in epoch.chains if not chain.is_busy), key=lambda c: c.turns, default=None
            )
            return chain and chain.task(context, progress, epoch.heat, epoch.task_effort)
        while epoch.chains:
            context.choices[:] = epoch.chains.pop().choices
        return polish_task(context, epoch.heat, epoch.task_effort)
