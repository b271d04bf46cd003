"""A run is a few epochs, each several times as long as the last, so that an early stop finds a finished one.

In an epoch a few chains, aimed at different parts of the front, cool side by side: one long
annealing finds far more than many short ones.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from wattshop.engine.arrays import MAKESPAN, OVERRUN
from wattshop.engine.records import Floats
from wattshop.run.fronts import Candidate
from wattshop.search.context import Context, Task
from wattshop.search.dispatch_tasks import DispatchRules
from wattshop.search.scales import SHORTEST_TASK
from wattshop.search.workspace import Outcome, Start

_MOST_CHAINS = 32
_TASKS_AN_EPOCH = 300
_LONGEST_TASK = 0.25
_WINDOWS_A_PART = 3


def _most_parts(context: Context, window: int) -> int:
    return max(1, context.scales.size // (_WINDOWS_A_PART * window))


@dataclass
class Chain:
    weights: Floats
    state: Candidate
    parts: int = 1
    late_push: float = 1  # tardiness counts this many times by the end
    effort: float = 1  # its tasks are this many times as long
    begins_at: float = 0  # the share of the epoch's cooling that it has missed
    busy: bool = False
    turns: int = 0

    def turn(self, context: Context, start: Start, task_for: Callable[[Start], Task]) -> list[Task]:
        """A task for each part of the order. When the last has ended, their work is joined."""
        parts = min(self.parts, _most_parts(context, start.window))
        self.busy, self.turns = True, self.turns + 1
        outcomes: dict[int, Outcome] = {}

        def carry_on(number: int, outcome: Outcome, _: int) -> None:
            outcomes[number] = outcome
            if len(outcomes) == parts:
                self.busy, state = False, context.joined([outcomes[part] for part in range(parts)])
                if state and state.valid:
                    self.state = state
                    context.pool.add([state] if parts > 1 else [])

        return [
            task_for(start._replace(part=(part, parts), random=context.new_random()))._replace(
                learn=partial(carry_on, part)
            )
            for part in range(parts)
        ]


class Epoch:
    """`start` and `end` are shares of the run's whole `budget` of effort, which `width` threads share.

    Only the first epoch has the `rules`, and starts from what they found.
    """

    def __init__(
        self, context: Context, start: float, budget: float, width: int, rules: DispatchRules | None
    ) -> None:
        scales, pool = context.scales, context.pool
        parameters, growth = context.parameters, context.parameters.epoch_growth
        least_task = max(SHORTEST_TASK, parameters.least_moves * scales.size * scales.step_effort)
        shortest = 5 * least_task / budget
        self._start, self.end = start, 1.0
        while self.end / growth > max(1.5 * start, shortest):
            self.end /= growth
        self.is_first = rules is not None
        effort = self.effort = max(self.end - start, 1e-9) * budget
        self.task_effort = max(least_task, min(effort / _TASKS_AN_EPOCH, _LONGEST_TASK))

        # More time buys both more chains and longer ones.
        is_quick = scales.is_quick and len(context.run.columns) > 1
        self.cooling = min(parameters.cooling, parameters.quick_cooling if is_quick else 1)
        steps = self.cooling * effort / scales.step_effort
        breadth = parameters.breadth if len(context.run.columns) > 1 else parameters.single_breadth
        self.breadth = min(_MOST_CHAINS, round(breadth * steps**0.5 / scales.size))
        # Threads share a chain by its parts where there are enough windows, and else get one each.
        most_parts = _most_parts(context, scales.window)
        wanted = len(parameters.trades) if len(context.run.columns) > 1 else 1
        count = max(self.breadth, min(width, wanted), -(-width // most_parts))
        moves = steps / count / scales.size  # of a chain, for each operation
        self.heat = max(1e-6, moves / parameters.moves_to_cool)
        if scales.has_windows:
            in_a_pass = min(moves / parameters.passes, parameters.most_moves)
            self.task_effort = max(least_task, in_a_pass * scales.size * scales.step_effort)
        # A few chains cannot cover the front, so they aim where planners choose.
        is_aimed = parameters.plans_loads or (self.breadth <= len(parameters.trades) and not scales.is_simple)
        targets = context.trade_weights()[:count] if is_aimed else []
        if count > len(targets):
            spread = _spread(context.draws, len(context.run.columns), count - len(targets))
            targets += [scales.weights(shares, pool.values) for shares in spread]
        if self.end < 1 and scales.has_calendars and not scales.has_windows:
            targets[0][MAKESPAN] *= parameters.scouting_makespan
        self._halvings = parameters.halvings
        self._least_chains = -(-width // most_parts)
        self._first_count = count
        start_for = rules.best_for if rules and is_aimed else pool.best_for
        self.chains = [Chain(weights, start_for(weights), -(-width // count)) for weights in targets]
        self.chains[0].late_push = parameters.late_push
        self._may_branch = len(context.run.columns) > 1 and bool(parameters.end_trades)

    def branch(self, context: Context, cooled: float) -> None:
        """The second chain has helped the first to good loads. Now it gives way to the ends of the front."""
        parameters = context.parameters
        if self._may_branch and parameters.branching <= cooled < 1:
            self._may_branch, first = False, self.chains[0]
            ends = [context.scales.weights_for(trade, context.pool.values) for trade in parameters.end_trades]
            self.chains[1:2] = [
                Chain(each, context.pool.best_for(each), begins_at=cooled, turns=first.turns) for each in ends
            ]
            first.effort = len(ends)

    def drop_worse_chains(self, cooled: float) -> None:
        """For one objective. The first drop comes when a third of the cooling is done."""
        halvings = int(np.clip((cooled - 1 / 3) * 2 * self._halvings + 1, 0, self._halvings))
        count = max(self._least_chains, self._first_count >> halvings)
        if count < len(self.chains):
            self.chains.sort(
                key=lambda chain: (chain.state.values[OVERRUN], chain.state.values @ chain.weights)
            )
            del self.chains[count:]

    def progress(self, share: float) -> float:
        return (share - self._start) / max(self.end - self._start, 1e-9)


def _spread(draws: Generator, objectives: int, count: int) -> Floats:
    """Shares of the objectives that cover all trade-offs evenly: k-means centres of random ones."""
    points = draws.dirichlet(np.full(objectives, 0.7), 40 * count)
    centres = points[:count].copy()
    for _ in range(8):
        nearest = ((points[:, np.newaxis] - centres) ** 2).sum(axis=2).argmin(axis=1)
        for centre in np.unique(nearest):
            centres[centre] = points[nearest == centre].mean(axis=0)
    return centres
