"""Turns a plan into the solution that users see, and says which rules it breaks."""

from collections.abc import Callable, Mapping
from functools import cache

from wattshop.evaluator import energy
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.holdups import Holdups
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacity, capacities
from wattshop.evaluator.violations import violations
from wattshop.model.faults import Fault
from wattshop.model.gc_pause import collector_paused
from wattshop.model.objectives import OBJECTIVES
from wattshop.model.result import (
    EnergyBreakdown,
    JobOutcome,
    MachineOutcome,
    ScheduledOperation,
    Solution,
    Span,
    Values,
)
from wattshop.shop.types import Plan, Shop

Stamp = Callable[[int], str] | None


@collector_paused()
def report(shop: Shop, plan: Plan) -> tuple[Solution, list[Fault]]:
    timeline = Timeline(shop, plan)
    in_use = capacities(timeline)
    return solution_of(timeline, in_use), [found.fault(timeline) for found in violations(timeline, in_use)]


def plan_warnings(shop: Shop, makespan_ms: int) -> list[str]:
    """What a planner should know before trusting the figures of a plan that ends at `makespan_ms`."""
    warnings, when = [], shop.clock.moment_text
    for name, tariff in (("price", shop.price), ("carbon", shop.carbon)):
        # One step is a flat rate. Otherwise the last is taken to be as long as the one before it.
        if tariff and not tariff.daily and len(tariff.points) > 1:
            (before, _), (last, value) = tariff.points[-2:]
            if makespan_ms > last + (last - before):
                warnings.append(
                    f"the plan runs until {when(makespan_ms)}, past the last {name} step at {when(last)}; "
                    f"its value, {value:g}, is used from there on"
                )
    return warnings


def solution_of(timeline: Timeline, in_use: Mapping[int | None, Capacity]) -> Solution:
    shop, meter = timeline.shop, Meter(timeline)
    stamp = None if shop.clock.zero is None else cache(shop.clock.timestamp)
    lateness = [
        0 if j.due is None else max(0, timeline.completion(n) - j.due) for n, j in enumerate(shop.jobs)
    ]
    tardiness = sum(job.weight * late for job, late in zip(shop.jobs, lateness, strict=True))
    machines = _machines(timeline, meter)
    busiest = max(machines, key=lambda m: (m.utilisation, m.processing_time + m.setup_time))
    parts = dict(zip(EnergyBreakdown.model_fields, map(_tidy, meter.part_kwh), strict=True))
    by_series = {
        str(name): _tidy(meter.worth(tariff))
        for name, spec in OBJECTIVES.items()
        if spec.series and (tariff := getattr(shop, spec.series))
    }
    return Solution.model_construct(
        values=Values(
            makespan=timeline.makespan / shop.clock.unit_ms,
            tardiness=_tidy(tardiness / shop.clock.unit_ms),
            energy_kwh=_tidy(sum(meter.part_kwh)),
            **by_series,
        ),
        energy_breakdown_kwh=EnergyBreakdown(**parts),
        late_jobs=len(lateness) - lateness.count(0),
        peak_kw=meter.usage().peak,
        bottleneck=busiest.machine if busiest.processing_time else None,
        operations=_rows(timeline, stamp),
        jobs=_jobs(timeline, lateness, Holdups(timeline, in_use) if any(lateness) else None, stamp),
        machines=machines,
    )


def _tidy(value: float) -> float:
    """Without the noise of floating-point sums, and without a negative zero."""
    return round(value, 9) + 0.0


def _rows(timeline: Timeline, stamp: Stamp) -> list[ScheduledOperation]:
    shop, unit = timeline.shop, timeline.shop.clock.unit_ms
    jobs, machines = [job.id for job in shop.jobs], [machine.id for machine in shop.machines]
    rows = []
    for step, option, start, end in zip(
        shop.operations, timeline.options, timeline.start, timeline.end, strict=True
    ):
        row = ScheduledOperation(
            jobs[step.job], step.id, machines[option.machine], start / unit, end / unit, option.id
        )
        if stamp:
            row.start_at, row.end_at = stamp(start), stamp(end)
        if step.fixed:
            row.fixed = "actual" if step.fixed.actual else "pinned"
        rows.append(row)
    for machine in timeline.machines:
        for index, changeover in machine.changeovers.items():
            if changeover.spans:
                rows[index].setup_start = changeover.spans[0][0] / unit
    return rows


def _jobs(timeline: Timeline, lateness: list[int], holdups: Holdups | None, stamp: Stamp) -> list[JobOutcome]:
    unit, outcomes = timeline.shop.clock.unit_ms, []
    for number, (job, late) in enumerate(zip(timeline.shop.jobs, lateness, strict=True)):
        completion = timeline.completion(number)
        outcomes.append(
            JobOutcome(
                job=job.id,
                completion=completion / unit,
                due=None if job.due is None else job.due / unit,
                lateness=late / unit,
                completion_at=stamp(completion) if stamp else None,
                held_up_by=holdups.of(number) if late and holdups else None,
            )
        )
    return outcomes


def _machines(timeline: Timeline, meter: Meter) -> list[MachineOutcome]:
    unit, outcomes = timeline.shop.clock.unit_ms, []
    for number, spec in enumerate(timeline.shop.machines):
        processing, setup = meter.time[number, [energy.PROCESSING, energy.SETUP]].tolist()
        # Reported work can lie in closed time, and so exceed the open time.
        available = max(timeline.machines[number].open.length(0, timeline.makespan), processing + setup)
        outcomes.append(
            MachineOutcome(
                machine=spec.id,
                processing_time=processing / unit,
                setup_time=setup / unit,
                utilisation=_tidy((processing + setup) / available) if available else 0.0,
                energy_kwh=_tidy(meter.machine_kwh[number]),
                switched_off=[Span(start / unit, end / unit) for start, end in meter.pauses[number].off],
            )
        )
    return outcomes
