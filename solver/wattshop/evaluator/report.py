"""Turns a plan into the solution that users see, and says which rules it breaks."""

from functools import cache

from wattshop.evaluator import energy, logistics
from wattshop.evaluator.bill import Bill
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.holdups import Holdups
from wattshop.evaluator.logistics import Stamp
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities, capacities
from wattshop.evaluator.violations import violations
from wattshop.model.faults import Fault
from wattshop.model.gc_pause import collector_paused
from wattshop.model.result import (
    CostBreakdown,
    EnergyBreakdown,
    JobOutcome,
    MachineOutcome,
    ScheduledOperation,
    Solution,
    Span,
    Values,
)
from wattshop.shop.calendar import Spans
from wattshop.shop.types import Plan, Shop


@collector_paused()
def report(shop: Shop, plan: Plan) -> tuple[Solution, list[Fault]]:
    timeline = Timeline(shop, plan)
    in_use = capacities(timeline)
    return solution_of(timeline, in_use), [found.fault(timeline) for found in violations(timeline, in_use)]


def solution_of(timeline: Timeline, in_use: Capacities) -> Solution:
    shop, meter, unit = timeline.shop, Meter(timeline), timeline.shop.clock.unit_ms
    bill = Bill(timeline, meter, in_use)
    stamp = None if shop.clock.zero is None else cache(shop.clock.timestamp)
    lateness = [
        0 if j.due is None else max(0, timeline.completion(n) - j.due) for n, j in enumerate(shop.jobs)
    ]
    overruns = {
        n: max(0, timeline.completion(n) - j.latest_end)
        for n, j in enumerate(shop.jobs)
        if j.latest_end is not None
    }
    late_shipments: dict[str, float] = {}
    for job, late in zip(shop.jobs, lateness, strict=True):
        if late:
            late_shipments[job.shipment] = max(job.weight * late, late_shipments.get(job.shipment, 0))
    tardiness, late_jobs = sum(late_shipments.values()), len(late_shipments)
    machines = _machines(timeline, meter)
    busiest = max(machines, key=lambda m: (m.utilisation, m.processing_time + m.setup_time))
    parts = dict(zip(EnergyBreakdown.model_fields, map(_tidy, meter.part_kwh), strict=True))
    costs = dict.fromkeys(CostBreakdown.model_fields, 0.0) | {
        name: _tidy(part.total) for name, part in bill.cost_parts.items()
    }
    jobs = _jobs(timeline, lateness, bill, stamp)
    holdups = Holdups(timeline, in_use) if late_jobs or any(overruns.values()) else None
    for number, (job, outcome) in enumerate(zip(shop.jobs, jobs, strict=True)):
        if number in overruns:
            outcome.overrun = overruns[number] / unit
        if holdups and (outcome.lateness or outcome.overrun):
            outcome.held_up_by = holdups.of(number, (job.due if outcome.lateness else job.latest_end) or 0)
    return Solution.model_construct(
        values=Values(
            makespan=timeline.makespan / unit,
            tardiness=_tidy(tardiness / unit),
            energy_kwh=_tidy(sum(meter.part_kwh)),
            cost=None if bill.cost is None else _tidy(bill.cost.total),
            carbon_kg=None if bill.carbon is None else _tidy(bill.carbon.total),
            late_jobs=late_jobs,
            demand_kw=None if bill.demand_kw is None else _tidy(bill.demand_kw),
            overrun=sum(overruns.values()) / unit if overruns else None,
        ),
        energy_breakdown_kwh=EnergyBreakdown(**parts),
        cost_breakdown=CostBreakdown(**costs) if bill.cost_parts else None,
        generation_gain=None if bill.generation_gain is None else _tidy(bill.generation_gain),
        late_jobs=late_jobs,
        peak_kw=bill.draw.peak,
        bottleneck=busiest.machine if busiest.processing_time else None,
        operations=_rows(timeline, stamp),
        jobs=jobs,
        machines=machines,
        purchases=logistics.purchases(timeline, stamp) if shop.items else None,
        stock=logistics.stock(timeline) if shop.items else None,
        tool_changes=logistics.tool_changes(timeline, stamp) if timeline.tool_users else None,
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
            row.assumed = step.fixed.record.assumed
        rows.append(row)
    for machine in timeline.machines:
        for index, changeover in machine.changeovers.items():
            for member in timeline.members(index) if changeover.spans else ():
                rows[member].setup_start = changeover.spans[0][0] / unit
        for number, index in enumerate(machine.queue if timeline.loads else (), 1):
            for member in timeline.loads.get(index, ()):
                rows[member].load = number
    for index, crew in timeline.crew.items():
        rows[index].assigned = {skill: shop.resources[who].id for skill, who in crew} or None
    return rows


def _jobs(timeline: Timeline, lateness: list[int], bill: Bill, stamp: Stamp) -> list[JobOutcome]:
    unit, outcomes = timeline.shop.clock.unit_ms, []
    kwh, cost, carbon = bill.by_job()
    for number, (job, late) in enumerate(zip(timeline.shop.jobs, lateness, strict=True)):
        completion = timeline.completion(number)
        outcomes.append(
            JobOutcome(
                job=job.id,
                completion=completion / unit,
                due=None if job.due is None else job.due / unit,
                lateness=late / unit,
                completion_at=stamp(completion) if stamp else None,
                energy_kwh=kwh[number] if kwh else None,
                cost=cost[number] if cost else None,
                carbon_kg=carbon[number] if carbon else None,
                order=job.order,
                quantity=job.lot_quantity,
                lot_of=job.lot_of,
            )
        )
    return outcomes


def _machines(timeline: Timeline, meter: Meter) -> list[MachineOutcome]:
    unit, outcomes = timeline.shop.clock.unit_ms, []

    def periods(spans: Spans) -> list[Span]:
        return [Span(start / unit, end / unit) for start, end in spans]

    for number, (spec, pauses) in enumerate(zip(timeline.shop.machines, meter.pauses, strict=True)):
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
                switched_off=periods(pauses.off),
                warm_ups=periods(pauses.warm_ups) if spec.warm_up else None,
                held_hot=periods(pauses.idle) if spec.warm_up else None,
            )
        )
        if spec.batch_capacity:
            loads = [timeline.loads[index] for index in timeline.machines[number].queue]
            size = sum(timeline.shop.operations[member].batch_size for members in loads for member in members)
            outcomes[-1].loads = len(loads)
            outcomes[-1].fill = _tidy(size / spec.batch_capacity / len(loads)) if loads else None
    return outcomes
