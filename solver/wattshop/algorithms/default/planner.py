"""Decides which kind of task comes next."""

from collections import deque

from wattshop.algorithms.default.breeding import Breeding, suits_breeding
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.dispatch_tasks import DispatchRules
from wattshop.algorithms.default.epochs import Epoch
from wattshop.algorithms.default.graph_tasks import tabu_task
from wattshop.algorithms.default.mending import Mending
from wattshop.algorithms.default.polishing import polish_task, tightening_task
from wattshop.algorithms.default.scales import SHORTEST_TASK
from wattshop.algorithms.default.workspace import Outcome
from wattshop.engine.arrays import MAKESPAN, TARDINESS


class Planner:
    def __init__(self, context: Context, budget: float, width: int) -> None:
        """It plans `budget` of effort so that `width` threads can be busy."""
        self._context, self._width, self._budget = context, width, budget
        self._rules, self._planned = DispatchRules(context), deque[Task]()
        self._epoch: Epoch | None = None
        self._mending = Mending(context)
        self._breeding: Breeding | None = None
        self._is_fit_known = context.run.shop.rules.is_unrestricted or not context.fits_graph
        if not self._is_fit_known:
            self._planned.append(self._trial_of_graph())
        self.effort = self._on_tabu = self._on_schedule = self._schedule_success = 0.0

    def next_task(self, share: float) -> Task | None:
        """`share` of the budget is used. None: wait for a task that is under way."""
        if not self._planned:
            self._planned += self._next(share)
        task = self._planned.popleft() if self._planned else None
        self.effort += task.effort if task else 0
        return task

    def _next(self, share: float) -> list[Task]:
        context = self._context
        if share < self._mending.share:
            return [self._mending.task(self._budget)]
        if self._epoch is None and not context.is_steady and self._rules.is_due(share):
            return [self._rules.task()]
        if not self._is_fit_known:
            return []
        if context.fits_graph and (task := self._beside_graph_annealing()):
            return [task]
        if suits_breeding(context, self._budget):
            self._breeding = self._breeding or Breeding(context, self._budget)
            return [self._breeding.task()]
        if self._epoch is None or self._epoch.is_over(share):
            self._epoch = Epoch(context, share, self._budget, self._width, self._epoch)
        epoch = self._epoch
        if epoch.is_cooling(share):
            return epoch.tasks(share)
        return [polish_task(context, epoch.heat, epoch.task_effort, is_on_graph=context.fits_graph)]

    def _trial_of_graph(self) -> Task:
        """A short search, which shows whether the rules that the graph ignores matter."""
        context = self._context

        def learn(_: Outcome, __: int) -> None:
            self._is_fit_known = True

        start = context.start(context.run.baseline.genes)
        return tabu_task(context, start, SHORTEST_TASK, context.windows(for_tabu=True))._replace(learn=learn)

    def _beside_graph_annealing(self) -> Task | None:
        """Tabu search has a fixed share. That of the schedule's moves grows while they gain."""
        context, run, own = self._context, self._context.run, self._context.parameters
        effort = self._epoch.task_effort if self._epoch else SHORTEST_TASK
        can_tighten = (
            TARDINESS in run.columns or context.pool.values[:, MAKESPAN].min() > run.bounds[MAKESPAN]
        )
        if (
            MAKESPAN in run.columns
            and len(run.columns) > 1
            and can_tighten
            and self._on_tabu < own.tabu * self.effort
        ):
            task = tightening_task(context, effort)
            self._on_tabu += task.effort
            return task
        # The fewer the operations, the more of all plans those moves reach.
        share = own.schedule_moves * (0.03 + 8 / (8 + context.scales.size) + 0.3 * self._schedule_success**2)
        if self._on_schedule + effort >= share * self.effort:
            return None
        task = polish_task(context, 1, effort, is_on_graph=False)
        self._on_schedule += task.effort

        def learn(outcome: Outcome, taken: int) -> None:
            task.learn(outcome, taken)
            self._schedule_success += 0.1 * ((taken > 0) - self._schedule_success)

        return task._replace(learn=learn)
