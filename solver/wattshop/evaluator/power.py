"""What a chart of a solution needs besides its rows: the power curve, the tariffs and the closed hours."""

from dataclasses import dataclass

import numpy as np

from wattshop.evaluator.energy import Meter
from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.model.fields import OutputModel
from wattshop.model.problem import Problem, TimeUnit
from wattshop.model.result import Solution, Span
from wattshop.shop.calendar import Tariff, gaps
from wattshop.shop.resolve import resolve


@dataclass(slots=True)
class PowerStep:
    """The plant's draw until the next step, and how much of it is processing."""

    start: float
    kw: float
    processing_kw: float


@dataclass(slots=True)
class RateStep:
    """A price or carbon value per kWh, until the next step."""

    start: float
    value: float


@dataclass(slots=True)
class ClosedHours:
    machine: str
    spans: list[Span]


class PowerProfile(OutputModel):
    """A solution from time 0 to its makespan. Times are numbers of `time_unit`."""

    time_unit: TimeUnit
    start: str | None
    """Time 0 as a timestamp, if the problem has one."""
    timezone: str | None
    now: float
    end: float
    """The makespan."""
    power: list[PowerStep]
    """The last step is 0 kW. Transfers and restarts take energy but no time, so they are not in the curve."""
    price: list[RateStep] | None
    carbon: list[RateStep] | None
    processing_limit_kw: float | None
    closed: list[ClosedHours]
    """Only the machines that are closed at some time."""


def power_profile(problem: Problem, solution: Solution) -> PowerProfile:
    shop = resolve(problem)
    timeline = Timeline(shop, plan_of(shop, solution.operations))
    unit, end = shop.clock.unit_ms, max(timeline.makespan, 0)

    def rates(tariff: Tariff | None) -> list[RateStep] | None:
        return [RateStep(start / unit, value) for start, value in tariff.steps(end - 1)] if tariff else None

    closed = {machine.id: gaps(machine.calendar.open_spans(end), 0, end) for machine in shop.machines}
    return PowerProfile(
        time_unit=problem.time_unit,
        start=None if shop.clock.zero is None else shop.clock.timestamp(0),
        timezone=problem.timezone,
        now=shop.now / unit,
        end=end / unit,
        power=_curve(Meter(timeline), unit),
        price=rates(shop.price),
        carbon=rates(shop.carbon),
        processing_limit_kw=shop.processing_limit_kw,
        closed=[
            ClosedHours(machine, [Span(begins / unit, ends / unit) for begins, ends in spans])
            for machine, spans in closed.items()
            if spans
        ],
    )


def _curve(meter: Meter, unit: int) -> list[PowerStep]:
    total, processing = meter.usage(), meter.usage(processing_only=True)
    in_force = np.searchsorted(processing.moments, total.moments, side="right")
    processing_kw = np.concatenate([[0], processing.levels])[in_force]
    # Adding 0 turns a negative zero into a plain one.
    levels = (np.stack([total.levels, processing_kw], axis=1).round(6) + 0.0).tolist()
    steps: list[PowerStep] = []
    for moment, level in zip(total.moments.tolist(), levels, strict=True):
        if not steps or level != [steps[-1].kw, steps[-1].processing_kw]:
            steps.append(PowerStep(moment / unit, *level))
    return steps
