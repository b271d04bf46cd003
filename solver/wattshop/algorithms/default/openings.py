"""A chain may open with a quick search that ignores some rules. A race shows which one pays, if any."""

from collections.abc import Callable

from wattshop.algorithms.default.context import Context, Task
from wattshop.algorithms.default.graph_tasks import tabu_task
from wattshop.algorithms.default.scales import CLASHES_AN_EFFORT
from wattshop.algorithms.default.trades import Trade, penalties_of
from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import MAKESPAN, OVERRUN
from wattshop.engine.job_order.annealing import OrderGoal
from wattshop.engine.job_order.shapes import can_be_shaped

Opening = Callable[[Context, Trade, Candidate, float], Task]


def by_tabu(context: Context, _: Trade, plan: Candidate, effort: float) -> Task:
    windows = context.windows(for_tabu=True)
    return tabu_task(
        context, context.start(plan.genes if windows.size < context.scales.size else None), effort, windows
    )


def by_job_order(context: Context, trade: Trade, plan: Candidate, effort: float) -> Task:
    weights, start = trade.weights + penalties_of(context, trade, 0.5), context.start(plan.genes)
    step = float(weights[:OVERRUN] @ context.scales.typical[:OVERRUN])
    goal = OrderGoal(
        weights,
        context.parameters.order_lead,
        1 + int(effort * CLASHES_AN_EFFORT),
        step / 2,
        *context.parameters.order_rates,
    )
    return Task(lambda workspace: workspace.order_jobs(start, goal), effort, context.keep_last)


def openings_for(context: Context) -> list[Opening | None]:
    """Both know only of time."""
    run, openings = context.run, list[Opening | None]()
    if context.parameters.opening and not (
        context.scales.saves_energy or context.fits_graph or run.has_old_plan
    ):
        openings += [by_tabu] * (MAKESPAN in run.columns)
        openings += [by_job_order] * (
            run.shop.rules.has_max_waits and can_be_shaped(run.shop, run.baseline.genes)
        )
    return [*openings, None]
