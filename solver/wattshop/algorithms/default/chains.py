"""One long annealing, carried out as many short tasks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from wattshop.algorithms.default.annealing_tasks import annealing_task
from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.graph_tasks import graph_annealing_task, tabu_task
from wattshop.algorithms.default.openings import Opening
from wattshop.algorithms.default.trades import Cooling, Trade, best_for, scores_of, time_alone
from wattshop.algorithms.default.walks import walk_from
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import MAKESPAN, Genes
from wattshop.engine.moves.choices import Choices


@dataclass
class Chain:
    trade: Trade
    state: Candidate
    choices: Choices
    time_choices: Choices
    opening: Opening | None = None
    hurries_until: float = 0
    walks_from: float = 1
    walk: Callable[[float], Trade] | None = None
    is_choice: bool = False
    parts: int = 1  # of the graph's order, which as many threads search at once
    progress: float = 0
    is_busy: bool = False
    turns: int = 0
    opened_at: float = np.inf  # its score after the opening
    least: float = np.inf  # its best score so far

    def tasks(self, context: Context, progress: float, heat: float, effort: float) -> list[Task]:
        if not context.fits_graph:
            return self._turn(context, [self._on_schedule(context, progress, heat, effort)])
        cooling, self.progress = Cooling(self.progress, progress, heat), progress
        is_tabu, tasks = context.run.columns == [MAKESPAN], []
        windows = context.windows(for_tabu=is_tabu)
        parts = min(self.parts, context.scales.most_parts(windows.size))
        if windows.size < context.scales.size:  # each window cools a good way
            cooling = cooling._replace(first=progress, last=min(1, progress + 0.5))
        for part in range(parts):
            start, own = context.start(self.state.genes), windows._replace(part=(part, parts))
            if is_tabu:
                tasks.append(
                    tabu_task(context, start, max(effort, context.scales.sweep_effort(own.size)) / parts, own)
                )
            else:
                tasks.append(
                    graph_annealing_task(
                        context, self.trade, start, self.state.values, cooling, effort / parts, own
                    )
                )
        return self._turn(context, tasks)

    def _on_schedule(self, context: Context, progress: float, heat: float, effort: float) -> Task:
        """It meets its dates first, then lowers the bill, and at last walks along the front."""
        last, self.progress, trade, own = self.progress, progress, self.trade, context.parameters
        if progress < self.hurries_until:
            cooling = Cooling(last / self.hurries_until, progress / self.hurries_until, heat)
            return annealing_task(
                context, time_alone(context, trade), self.state, cooling, effort, self.time_choices
            )
        if last < self.hurries_until:
            self.state = best_for(context, time_alone(context, trade), 1)
            limits = trade.limits.copy()
            if not np.isfinite(limits).any():
                limits[MAKESPAN] = self.state.values[MAKESPAN] + own.g * context.scales.typical[MAKESPAN]
            trade = self.trade = Trade(trade.weights, limits, own.met_strictness)
            last = self.hurries_until
        if progress < self.walks_from:
            if self.is_choice and last < own.follows * self.walks_from <= progress:
                self.state = best_for(context, trade, 0.7)
            first, last = (
                (each - self.hurries_until) / (self.walks_from - self.hurries_until)
                for each in (last, progress)
            )
            return annealing_task(
                context, trade, self.state, Cooling(first, last, heat), effort, self.choices
            )
        if last < self.walks_from or self.walk is None:
            self.state = best_for(context, trade, 1)
            self.walk = walk_from(context, trade, self.state)
        walked = (progress - self.walks_from) / (1 - self.walks_from)
        cooling = Cooling(1 - own.walk_heat, 1, heat)
        return annealing_task(context, self.walk(walked), self.state, cooling, effort, self.choices)

    def opening_tasks(self, context: Context, opening: Opening, effort: float) -> list[Task]:
        return self._turn(context, [opening(context, self.trade, self.state, effort)])

    def _turn(self, context: Context, tasks: list[Task]) -> list[Task]:
        """When the last has ended, their work is joined."""
        self.is_busy, self.turns = True, self.turns + 1
        outcomes: dict[int, Outcome] = {}

        def carry_on(number: int, outcome: Outcome, taken: int) -> None:
            outcomes[number] = outcome
            if not context.fits_graph:
                tasks[number].learn(outcome, taken)
            if len(outcomes) == len(tasks):
                self.is_busy, state = False, _joined(context, [outcomes[part] for part in range(len(tasks))])
                if state and state.valid:
                    values = np.array([each.values for each in (state, *outcome.found)])
                    self.state, self.least = (
                        state,
                        min(self.least, scores_of(context, self.trade, values, 1).min()),
                    )
                    self.opened_at = self.least if self.turns == 1 else self.opened_at
                    if context.parameters.c:
                        print(
                            id(self) % 997,
                            round(self.progress, 2),
                            (self.state.values / [6e4, 6e4, 1, 1, 1, 1, 1, 6e4, 1]).round(1).tolist(),
                            outcome.evaluations,
                        )

        return [task._replace(learn=partial(carry_on, number)) for number, task in enumerate(tasks)]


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
