"""What a planner should know before trusting a plan that breaks no rule."""

from collections.abc import Iterator

from wattshop.evaluator.stock import ledgers
from wattshop.evaluator.violations import long_wait, ties
from wattshop.model.fields import amount_text, number_text
from wattshop.model.result import Solution
from wattshop.shop.calendar import FOREVER
from wattshop.shop.due_dates import due_text
from wattshop.shop.series import StepSeries
from wattshop.shop.types import Plan, Shop


def known_until(series: StepSeries | None) -> int:
    """One step is a flat rate. Otherwise the last is taken to be as long as the one before it."""
    if series is None or series.weekly or len(series.points) < 2:
        return FOREVER
    (before, _), (last, _) = series.points[-2:]
    return last + (last - before)


def series_warnings(shop: Shop, makespan_ms: int) -> Iterator[str]:
    """For a plan that ends at `makespan_ms`."""
    when = shop.clock.moment_text
    for name, series in (
        ("price", shop.price),
        ("carbon", shop.carbon),
        ("generation_kw", shop.generation_kw),
    ):
        if series and makespan_ms > known_until(series):
            last, value = series.points[-1]
            if value or series is not shop.generation_kw:
                yield (
                    f"the plan runs until {when(makespan_ms, last)}, past the last step of `{name}` at "
                    f"{when(last, makespan_ms)}; its value, {number_text(value)}, is used from there on"
                )


def plan_warnings(shop: Shop, plan: Plan, solution: Solution) -> Iterator[str]:
    """The deadlines that it misses, the maximum waits after reported work, and the silos that run over."""
    clock = shop.clock
    for job, outcome in zip(shop.jobs, solution.jobs, strict=True):
        if outcome.overrun and job.latest_end is not None:
            causes = " and ".join(holdup.message for holdup in outcome.held_up_by or ())
            yield (
                f"job {job.id}: is done {clock.duration_text(clock.ms(outcome.overrun))} after its "
                f"`latest_end` of {due_text(clock, job.latest_end)}" + (f"; it {causes}" if causes else "")
            )
    for before, index, _ in ties(shop):
        step = shop.operations[index]
        is_reported = shop.operations[before].is_actual and not step.is_actual
        if is_reported and (cause := long_wait(shop, plan.start[index] - plan.end[before], before, index)):
            yield f"job {shop.jobs[step.job].id}, operation {step.id}: {cause}; check the parts"
    for ledger in ledgers(shop, plan.start, plan.end, range(len(shop.operations))):
        if ledger.overflows:
            moment, level = ledger.overflows[0]
            yield (
                f"item {ledger.item.id}: a delivery or reported work fills the stock to "
                f"{amount_text(level)} at {clock.moment_text(moment)}, above its capacity of "
                f"{amount_text(ledger.item.capacity or 0)}"
            )
