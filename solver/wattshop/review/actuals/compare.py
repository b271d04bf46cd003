"""Puts the comparison of plan and actual together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.model.actuals import Actuals, ActualTotals, Delivery, MeterComparison, PastOperation
from wattshop.model.changes import LONGEST_SHIFT
from wattshop.model.fields import counted
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.review.actuals.deliveries import deliveries
from wattshop.review.actuals.meters import Meters
from wattshop.review.actuals.runs import Runs
from wattshop.review.actuals.standards import Standards
from wattshop.review.actuals.summary import summary
from wattshop.shop.calendar import length
from wattshop.shop.metered import Metered
from wattshop.shop.resolve import resolve


def compare(problem: Problem, solution: Solution, metered: Sequence[Metered] = ()) -> Actuals:
    shop = resolve(problem)
    runs = Runs(problem, Timeline(shop, plan_of(shop, solution.operations)))
    meters, warnings = _meters(runs, metered) if metered else ([], [])
    standards, delivered = Standards(runs, problem.time_unit), deliveries(problem, runs)
    totals = _totals(runs, delivered)
    return Actuals.model_construct(
        time_unit=problem.time_unit,
        now=shop.now / shop.clock.unit_ms,
        summary=list(summary(totals, meters, standards, shop.clock)),
        totals=totals,
        findings=standards.findings,
        operations=sorted((_operation(runs, index) for index in runs.records), key=lambda each: each.start),
        deliveries=delivered,
        meters=meters,
        notes=list(_notes(runs, totals, metered)),
        warnings=warnings,
    )


def _meters(runs: Runs, metered: Sequence[Metered]) -> tuple[list[MeterComparison], list[str]]:
    meters, compared, warnings, when = Meters(runs), [], [], runs.shop.clock.moment_text
    for each in metered:
        if comparison := meters.compare(each):
            compared.append(comparison)
        else:
            warnings.append(
                f"the meter of {each.machine or 'the site'} has no whole interval between {when(0)} and "
                f"{when(meters.end)}, which is the time of the plan"
            )
    return compared, warnings


def _operation(runs: Runs, index: int) -> PastOperation:
    shop, timeline, record, run = runs.shop, runs.timeline, runs.records[index], runs.of[index]
    step, unit, start = shop.operations[index], shop.clock.unit_ms, timeline.start[index]
    machine = shop.machines[timeline.options[index].machine].id
    row = PastOperation(shop.jobs[step.job].id, step.id, machine, start / unit, timeline.end[index] / unit)
    row.assumed, row.planned_machine = record.assumed, record.planned_machine
    if record.planned_start is not None:
        row.planned_start = record.planned_start / unit
        row.start_delay = (start - record.planned_start) / unit if record.has_start else None
    row.standard_duration = None if run.standard is None else run.standard / unit
    row.duration = length(run.work) / unit if run.is_timed else None
    if (energy := run.energy) and index == run.members[0]:
        row.kwh, row.planned_kwh = round(energy.kwh, 6), round(energy.planned_kwh, 6)
        row.kwh_from, row.metered_share = energy.source, round(energy.share, 4) if energy.share < 1 else None
    return row


def _totals(runs: Runs, delivered: Sequence[Delivery]) -> ActualTotals:
    unit, kinds = runs.shop.clock.unit_ms, Counter(record.assumed for record in runs.records.values())
    delays = [
        runs.timeline.start[index] - record.planned_start
        for index, record in runs.records.items()
        if record.has_start and record.planned_start is not None
    ]
    timed = [
        (length(run.work), run.standard) for run in runs.all if run.is_timed and run.standard is not None
    ]
    energies = [run.energy for run in runs.all if run.energy]
    dated = [(each, each.due) for each in delivered if each.due is not None]
    known = [(each, due) for each, due in dated if each.status != "assumed"]
    foreseen = [each.first_completion <= due for each, due in known if each.first_completion is not None]
    return ActualTotals(
        reported=len(runs.records) - kinds["all"] - kinds["unknown"],
        assumed=kinds["all"],
        unknown=kinds["unknown"],
        starts=len(delays),
        starts_as_planned=sum(abs(delay) <= LONGEST_SHIFT for delay in delays),
        median_start_delay=median(delays) / unit if delays else None,
        durations=len(timed),
        duration=sum(duration for duration, _ in timed) / unit,
        standard_duration=sum(standard for _, standard in timed) / unit,
        metered=len(energies),
        kwh=round(sum(each.kwh for each in energies), 6),
        planned_kwh=round(sum(each.planned_kwh for each in energies), 6),
        deliveries=len(known),
        on_time=sum(not each.lateness for each, _ in known),
        planned_on_time=sum(foreseen) if known and len(foreseen) == len(known) else None,
        assumed_deliveries=len(dated) - len(known),
    )


def _notes(runs: Runs, totals: ActualTotals, metered: Sequence[Metered]) -> Iterator[str]:
    if totals.unknown:
        yield (
            f"An earlier release replanned {counted(totals.unknown, 'operation')} without noting what was "
            "reported or planned, so that work is not compared. A new report on it counts."
        )
    records = runs.records.values()
    if unplanned := sum(each.has_start and each.planned_start is None for each in records):
        yield (
            f"No planned start is known for {counted(unplanned, 'operation')} that the problem gave as "
            "actual. Such work counts as reported, even in a file from an earlier release's replan."
        )
    if untimed := sum(each.assumed in ("times", "start", "end") for each in records):
        yield (
            f"A duration needs a reported start, and a reported end that has passed; "
            f"that is missing for {counted(untimed, 'reported operation')}."
        )
    if runs.uncompared:
        yield (
            f"The kWh of {counted(runs.uncompared, 'operation')} are not compared, since it is not known "
            f"when work paused before {runs.shop.clock.zero_text()}."
        )
    on_meters = {each.machine for each in metered}
    if coarse := sum(
        run.is_timed and not run.energy and runs.shop.machines[run.options[0].machine].id in on_meters
        for run in runs.all
    ):
        yield (
            f"The meter file gives no kWh for {counted(coarse, 'reported run')}, since its whole intervals "
            "cover under half of each."
        )
