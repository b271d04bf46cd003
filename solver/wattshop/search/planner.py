"""Decides which kind of task comes next."""

from collections import deque

from wattshop.engine.arrays import CHANGES
from wattshop.search.aimed_tasks import aimed_task
from wattshop.search.annealing_tasks import chain_tasks, polish_task
from wattshop.search.breeding_tasks import Breeding, suits_breeding
from wattshop.search.context import Context, Task
from wattshop.search.dispatch_tasks import DispatchRules
from wattshop.search.epochs import Epoch
from wattshop.search.job_tasks import JobMoves
from wattshop.search.mending_tasks import mending_task
from wattshop.search.tabu_tasks import relaxed_tasks, sweep_tasks, tabu_has_work, tabu_task, tabu_window


def _whole_front_span(context: Context) -> tuple[float, float]:
    """The part of a run that searches the whole front, as two shares. The rest aims at the choice."""
    run, own, policy = context.run, context.parameters.aiming, context.run.aim.policy
    if not run.has_old_plan:
        return 0, own.whole_front_with_bounds if policy.bounds.keys() - {"peak_kw"} else 1
    is_steady = policy.is_steady and not run.seeks_new_plan
    opening = own.opening if is_steady else own.opening / 2
    return opening, opening + (own.whole_front_when_steady if is_steady else own.whole_front)


class Planner:
    def __init__(self, context: Context, budget: float, width: int) -> None:
        """It plans `budget` of effort so that `width` threads can be busy."""
        self._context, self._width, self._whole_budget = context, width, budget
        self._search_whole_front(*_whole_front_span(context))
        self._may_start_over = context.run.has_old_plan
        self._planned: deque[Task] = deque()
        self._job_moves = JobMoves(context)
        self.effort = self._tabu_effort = self._aimed = self._mending = 0.0

    def _search_whole_front(self, opens_at: float, closes_at: float) -> None:
        self._opens_at, self._closes_at = opens_at, closes_at
        self._budget = self._whole_budget * (closes_at - opens_at)
        self._rules = DispatchRules(self._context)
        self._breeding: Breeding | None = None
        self._epoch: Epoch | None = None

    def _has_given_up_old_plan(self) -> bool:
        pool, run = self._context.pool, self._context.run
        changes = pool.values[run.aim.favourite(pool.values), CHANGES]
        return bool(changes > self._context.parameters.aiming.given_up * run.shop.rules.free_count)

    def next_task(self, share: float) -> Task | None:
        """`share` of the budget is used. None: wait for a task that is under way."""
        own = self._context.parameters.aiming
        if self._may_start_over and not self._planned and share >= self._closes_at + own.last_look:
            self._may_start_over = False
            if share < own.starting_over - own.last_look and self._has_given_up_old_plan():
                self._search_whole_front(share, own.starting_over)
        if not self._planned:
            if share < self._opens_at or self._closes_at <= min(share, 1 - 1e-9):
                self._planned.append(self._for_the_choice(share))
            else:
                self._planned += self._for_whole_front(
                    (share - self._opens_at) / (self._closes_at - self._opens_at)
                )
        task = self._planned.popleft() if self._planned else None
        self.effort += task.effort if task else 0
        return task

    def _for_the_choice(self, share: float) -> Task:
        """A large shop opens with mending alone. After that, mending has its share of the aimed effort."""
        context, own = self._context, self._context.parameters.mending
        share *= self.effort > 0  # the first task is planned as such, though the repairs took a while
        if share < self._opens_at and context.scales.has_windows:
            return mending_task(context, self._whole_budget, share)
        mends = (
            context.run.has_old_plan and share < own.last_start and self._mending <= own.tasks * self._aimed
        )
        task = (mending_task if mends else aimed_task)(context, self._whole_budget, share)
        self._aimed, self._mending = self._aimed + task.effort, self._mending + task.effort * mends
        return task

    def _next_epoch(self, share: float) -> Epoch:
        context, run = self._context, self._context.run
        if self._epoch or not run.resumed or run.has_old_plan:
            return Epoch(context, share, self._budget, self._width, None if self._epoch else self._rules)
        # The saved plans go on cooling from where the interrupted epoch was, and are not heated again.
        epoch = Epoch(context, 0, self._budget, self._width, None)
        while epoch.end <= share < 1:
            epoch = Epoch(context, epoch.end, self._budget, self._width, None)
        return epoch

    def _for_whole_front(self, share: float) -> list[Task]:
        context, parameters = self._context, self._context.parameters
        if self._rules.is_due(share):
            return [self._rules.task()]
        if suits_breeding(context, self._budget):
            self._breeding = self._breeding or Breeding(context, self._budget)
            return [self._breeding.task()]
        if self._epoch is None or self._epoch.end <= share < 1:
            self._epoch = self._next_epoch(share)
        epoch = self._epoch
        progress = epoch.progress(share)
        if len(context.run.columns) == 1:
            epoch.drop_worse_chains(progress / epoch.cooling)
        epoch.branch(context, progress / epoch.cooling)
        if self._job_moves.is_due(self.effort):
            return [self._job_moves.task(epoch.task_effort)]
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
        return [polish_task(context, epoch.heat, epoch.task_effort)]
