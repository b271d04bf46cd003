"""The comparison in words."""

from collections.abc import Iterator, Sequence

from wattshop.model.actuals import ActualTotals, MeterComparison
from wattshop.model.fields import counted
from wattshop.review.actuals.significance import LEAST_RUNS
from wattshop.review.actuals.standards import Standards
from wattshop.shop.clock import HOUR, MINUTE, Clock


def summary(
    totals: ActualTotals, meters: Sequence[MeterComparison], standards: Standards, clock: Clock
) -> Iterator[str]:
    def time(length: float) -> str:
        ms = length * clock.unit_ms
        size, unit = (HOUR, "h") if ms >= 2 * HOUR else (MINUTE, "min") if ms >= MINUTE else (1000, "s")
        return f"{_amount(ms / size)} {unit}"

    if begun := totals.reported + totals.assumed + totals.unknown:
        unknown = f", {totals.unknown:,} unknown" if totals.unknown else ""
        yield (
            f"Work that has begun: {counted(begun, 'operation')}, {totals.reported:,} reported, "
            f"{totals.assumed:,} only assumed{unknown}."
        )
    else:
        yield "No work has begun in this plan. Replan with progress reports to compare it with what happened."
    if (delay := totals.median_start_delay) is not None:
        usual = f"{time(abs(delay))} {'late' if delay > 0 else 'early'}" if delay else "as planned"
        yield (
            f"Starts: {totals.starts_as_planned:,} of {totals.starts:,} reported were within 15 minutes of "
            f"the plan. The median was {usual}."
        )
    if totals.durations:
        change = _change(totals.duration, totals.standard_duration)
        yield (
            f"Durations: {counted(totals.durations, 'reported run')} took {time(totals.duration)}, against a "
            f"standard of {time(totals.standard_duration)}{change}."
        )
    if totals.deliveries or totals.assumed_deliveries:
        yield "Deliveries: " + " ".join(_deliveries(totals))
    if totals.metered:
        yield f"Energy: {counted(totals.metered, 'metered run')} used {_kwh(totals.kwh, totals.planned_kwh)}."
    if machines := [each for each in meters if each.machine is not None]:
        both = sum(each.kwh for each in machines), sum(each.planned_kwh for each in machines)
        yield f"Meters: {counted(len(machines), 'machine')} used {_kwh(*both)}."
    for site in (each for each in meters if each.machine is None):
        yield f"Site meter: {_kwh(site.kwh, site.planned_kwh)}."
    if standards.findings:
        yield f"Standards: {len(standards.findings):,} consistently off."
    elif standards.was_tested:
        yield "Standards: none is consistently off."
    elif begun:
        yield f"Standards: too few reports. A step needs {LEAST_RUNS} runs with both times, or with kWh."


def _deliveries(totals: ActualTotals) -> Iterator[str]:
    if totals.deliveries:
        first = "" if totals.planned_on_time is None else f"; the first plan had {totals.planned_on_time:,}"
        orders = counted(totals.deliveries, "order")
        yield f"{totals.on_time:,} on time, of {orders} reported done or overdue{first}."
    if totals.assumed_deliveries:
        yield f"{counted(totals.assumed_deliveries, 'order')} only assumed done, and not counted."


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}" if abs(value) >= 0.01 else "0"


def _kwh(metered: float, planned: float) -> str:
    return f"{_amount(metered)} kWh, against {_amount(planned)} planned{_change(metered, planned)}"


def _change(actual: float, planned: float) -> str:
    return f" ({round(actual / planned - 1, 3) + 0.0:+.1%})" if planned > 0 and actual >= 0 else ""
