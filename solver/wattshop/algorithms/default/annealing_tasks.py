"""Annealing on the schedule, which knows every rule."""

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.goals import goal_for
from wattshop.algorithms.default.trades import Cooling, Trade
from wattshop.algorithms.default.workspace import Outcome
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.moves.choices import Choices, adapt, blank


def annealing_task(
    context: Context, trade: Trade, plan: Candidate, cooling: Cooling, effort: float, choices: Choices
) -> Task:
    """`choices` learn from the task."""
    own, (goal, peak) = context.parameters, goal_for(context, trade, plan, cooling, effort)
    start, tried = context.start(plan.genes), blank(choices)

    def learn(_: Outcome, __: int) -> None:
        adapt(choices, tried, own.memory, own.least_share, own.sharpness)

    return Task(lambda workspace: workspace.anneal(start, goal, peak, tried), effort, learn)
