"""One long annealing, carried out as many short tasks."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

import numpy as np

from wattshop.algorithms.default.annealing_tasks import annealing_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.graph_tasks import graph_annealing_task, tabu_task
from wattshop.algorithms.default.openings import Opening
from wattshop.algorithms.default.trades import Cooling, Trade, best_for, in_a_hurry, scores_of
from wattshop.algorithms.default.walks import walk_from
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate
from wattshop.choice.policy import BAND
from wattshop.engine.arrays import MAKESPAN, OVERRUN, TARDINESS, Genes

_STRICTER, _MOST_SEVERE = 1.4, 30


class Chain(ABC):
    def __init__(self, context: Context, trade: Trade, heat: float) -> None:
        self._context, self.trade, self._heat = context, trade, heat
        self.state = best_for(context, trade, 0.5)
        self.opening: Opening | None = None
        self.is_busy, self.turns, self._progress = False, 0, 0.0
        self.first_score = self.least_score = np.inf  # after its first turn, and so far

    def tasks(self, progress: float, effort: float, opening_effort: float) -> list[Task]:
        """Its next turn, which takes it to this share of its cooling."""
        if self.opening and self.turns == 0:
            tasks = [self.opening(self._context, self.trade, self.state, opening_effort)]
        else:
            tasks = self._tasks(Cooling(self._progress, progress, self._heat), effort)
        self.is_busy, self.turns, self._progress = True, self.turns + 1, progress
        outcomes: dict[int, Outcome] = {}

        def carry_on(number: int, outcome: Outcome, taken: int) -> None:
            tasks[number].learn(outcome, taken)
            outcomes[number] = outcome
            if len(outcomes) == len(tasks):
                self._go_on_from([outcomes[part] for part in range(len(tasks))])

        return [task._replace(learn=partial(carry_on, number)) for number, task in enumerate(tasks)]

    @abstractmethod
    def _tasks(self, cooling: Cooling, effort: float) -> list[Task]: ...

    def _go_on_from(self, outcomes: list[Outcome]) -> None:
        self.is_busy, state = False, _joined(self._context, outcomes)
        if state and state.valid:
            values = np.array([each.values for each in (state, *outcomes[0].found)])
            self.state, score = (
                state,
                scores_of(self._context, self.trade._replace(severity=1), values, 1).min(),
            )
            self.least_score = min(self.least_score, score)
            self.first_score = score if self.turns == 1 else self.first_score


class ScheduleChain(Chain):
    """It may first meet its dates, then lowers the bill, and may at last walk along the front."""

    def __init__(self, context: Context, trade: Trade, heat: float) -> None:
        super().__init__(context, trade, heat)
        self.choices, self._hurried_choices = context.choices_for_chain(heat), context.hurried_choices.copy()
        self.hurries_until, self.hurried_heat, self.walks_from = 0.0, 1.0, 1.0
        self._least_severity = 1.0
        self._walk: Callable[[float], Trade] | None = None

    def _tasks(self, cooling: Cooling, effort: float) -> list[Task]:
        context, trade, choices = self._context, self.trade, self.choices
        if cooling.last < self.hurries_until:
            trade, choices = in_a_hurry(context, trade), self._hurried_choices
            cooling = cooling.within(0, self.hurries_until)._replace(heat=self.hurried_heat)
        elif cooling.last < self.walks_from:
            if cooling.first < self.hurries_until:
                self.trade = self._keeping_its_dates()
            trade = self.trade = self._adapted()
            cooling = cooling.within(self.hurries_until, self.walks_from)
        else:
            if self._walk is None:
                self.state = best_for(context, trade, 1)
                self._walk = walk_from(context, trade, self.state)
            trade = self._walk(cooling.within(self.walks_from, 1).last)
            cooling = Cooling(1 - context.parameters.walk_heat, 1, cooling.heat)
        return [annealing_task(context, trade, self.state, cooling, effort, choices)]

    def _adapted(self) -> Trade:
        """Its penalties grow for as long as another plan keeps its limits better, and then fall again."""
        trade, limits = self.trade, self.trade.limits.copy()
        limits[OVERRUN] = 0
        least, own = (
            (each - limits).clip(0) for each in (self._context.pool.values.min(axis=0), self.state.values)
        )
        factor = _STRICTER if (own > (1 + BAND) * least).any() else _STRICTER**-0.5
        return trade._replace(
            severity=float(np.clip(trade.severity * factor, self._least_severity, _MOST_SEVERE))
        )

    def _keeping_its_dates(self) -> Trade:
        """A chain without limits was after a quick plan. It keeps its makespan, and is on time if any is."""
        context, limits = self._context, self.trade.limits.copy()
        self.state = best_for(context, in_a_hurry(context, self.trade), 1)
        if np.isfinite(limits).any():
            # Dates that were only just met, or nearly, would not be met again once they were given up.
            excess = ((self.state.values - limits).clip(0) / context.scales.typical).sum()
            self._least_severity = max(1, _MOST_SEVERE / (1 + excess))
        else:
            limits[MAKESPAN] = context.scales.rounded_up(
                self.state.values[MAKESPAN] + context.scales.typical[MAKESPAN] / 2
            )
            if TARDINESS in context.run.columns and context.pool.values[:, TARDINESS].min() == 0:
                limits[TARDINESS] = 0
        return Trade(self.trade.weights, limits, firmness=0.5)


class GraphChain(Chain):
    """Several threads may each search a part of its order."""

    def __init__(self, context: Context, trade: Trade, heat: float, threads: int) -> None:
        super().__init__(context, trade, heat)
        self._threads = threads

    def _tasks(self, cooling: Cooling, effort: float) -> list[Task]:
        context, scales, is_tabu = (
            self._context,
            self._context.scales,
            self._context.run.columns == [MAKESPAN],
        )
        windows, tasks = context.windows(for_tabu=is_tabu), []
        parts = min(self._threads, scales.most_parts(windows.size))
        if windows.size < scales.size:  # each window cools a good way
            cooling = cooling._replace(first=cooling.last, last=min(1, cooling.last + 0.5))
        effort = max(effort, scales.sweep_effort(windows.size) * is_tabu) / parts
        for part in range(parts):
            start, own = context.start(self.state.genes), windows._replace(part=(part, parts))
            if is_tabu:
                task = tabu_task(context, start, effort, own)
            else:
                task = graph_annealing_task(
                    context, self.trade, start, self.state.values, cooling, effort, own
                )
            tasks.append(task._replace(learn=lambda *_: None))  # a hot schedule is no parent
        return tasks


def _joined(context: Context, outcomes: list[Outcome]) -> Candidate | None:
    """One schedule from searches that each changed their own part of it, given in the parts' order."""
    pieces = []
    for outcome in outcomes:
        if outcome.last is None or outcome.own is None:
            return outcome.last
        pieces.append(outcome.last.genes[np.isin(outcome.last.genes["operation"], outcome.own)])
    genes: Genes = np.concatenate(pieces)  # type: ignore[arg-type]
    context.pool.add([plan := context.decoded(genes)])
    return plan
