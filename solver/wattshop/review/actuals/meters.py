"""Compares a meter's intervals with what the plan draws in them."""

from datetime import timedelta

import numpy as np

from wattshop.evaluator.bill import Floats, Moments
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.usage import Usage, usage_of, values_at
from wattshop.model.actuals import MeterComparison, MeteredDay
from wattshop.review.actuals.runs import Energy, Run, Runs
from wattshop.shop.calendar import length
from wattshop.shop.clock import DAY, HOUR, Clock
from wattshop.shop.metered import Metered

# Of a run's working time. Less would say more about one stretch of its work than about the step.
_LEAST_METERED_SHARE = 0.5


class Meters:
    """Only whole intervals count, from time 0 to `end`."""

    def __init__(self, runs: Runs) -> None:
        self._runs, self._shop, self._plan = runs, runs.shop, Meter(runs.timeline)
        self._numbers = {machine.id: number for number, machine in enumerate(runs.shop.machines)}
        self._runs_on: dict[int, list[Run]] = {}
        for run in runs.all:
            self._runs_on.setdefault(run.options[0].machine, []).append(run)
        self.end = max(runs.timeline.makespan, runs.shop.now)

    def compare(self, metered: Metered) -> MeterComparison | None:
        """None if it has no interval in the plan's time. Runs that it meters get their energy."""
        metered = metered.within(0, self.end)
        if not len(metered.kwh):
            return None
        if metered.machine is None:
            planned = self._site_kwh(metered)
        else:
            number = self._numbers[metered.machine]
            planned = self._machine_kwh(number, metered)
            for run in self._runs_on.get(number, ()):
                run.energy = run.energy or _energy_of(run, metered, planned)
        days = _days(metered, planned, self._shop.clock)
        return MeterComparison(_rounded(metered.kwh), _rounded(planned), days, metered.machine)

    def _machine_kwh(self, number: int, metered: Metered) -> Floats:
        spec, pauses = self._shop.machines[number], self._plan.pauses[number]
        machine = self._runs.timeline.machines[number]
        kw = machine.work_kw + [spec.setup_kw] * len(machine.setups) + [spec.idle_kw] * len(pauses.idle)
        kw += [spec.warm_up.kw] * len(pauses.warm_ups) if spec.warm_up else []
        spans = machine.work + machine.setups + pauses.idle + pauses.warm_ups
        starts, ends = np.array(spans, np.int64).reshape(-1, 2).T
        restarts = np.array(pauses.restarts, np.int64)
        lumps = _lumps_in(metered, restarts, np.full(len(restarts), spec.restart_kwh or 0.0))
        return _kwh_in(metered, usage_of(starts, ends, kw)) + lumps

    def _site_kwh(self, metered: Metered) -> Floats:
        """A meter that never runs backwards is taken to count only what comes from the grid."""
        draw, series = self._plan.usage(), (self._shop.base_load_kw, self._shop.generation_kw)
        base, own = (each.steps(self.end) if each else [(0, 0.0)] for each in series)
        moments = np.union1d(draw.moments, [start for start, _ in base + own]).astype(np.int64)
        net = draw.at(moments) + values_at(base, moments) - values_at(own, moments)
        site = Usage(moments, net if (metered.kwh < 0).any() else net.clip(0))
        return _kwh_in(metered, site) + _lumps_in(metered, self._plan.lump_moments, self._plan.lump_kwh)


def _kwh_in(metered: Metered, draw: Usage) -> Floats:
    edges = np.union1d(draw.moments, np.append(metered.starts, metered.ends))
    so_far = np.append(0, np.cumsum(draw.at(edges[:-1]).astype(np.longdouble) * np.diff(edges)))
    first, last = np.searchsorted(edges, metered.starts), np.searchsorted(edges, metered.ends)
    return np.asarray((so_far[last] - so_far[first]) / HOUR, np.float64)


def _lumps_in(metered: Metered, moments: Moments, kwh: Floats) -> Floats:
    """Each belongs to the interval that ends at or after it, since it marks the end of a gap or of work."""
    places = np.searchsorted(metered.ends, moments).clip(max=len(metered.ends) - 1)
    inside = (metered.starts[places] < moments) & (moments <= metered.ends[places])
    return np.bincount(places[inside], kwh[inside], len(metered.ends)).astype(np.float64)


def _energy_of(run: Run, metered: Metered, planned: Floats) -> Energy | None:
    """From the intervals in which the machine did nothing else. It takes reported times to know those."""
    if not run.is_timed:
        return None
    kwh = expected = 0.0
    time = done = 0
    for start, end in run.work:
        own, first = metered.within(start, end), int(np.searchsorted(metered.starts, start))
        for place, (begins, ends) in enumerate(zip(own.starts.tolist(), own.ends.tolist(), strict=True)):
            alone = run.kwh([(begins, ends)], done + begins - start)
            if abs(planned[first + place] - alone) <= 1e-6 * (1 + alone):
                kwh, expected, time = kwh + float(own.kwh[place]), expected + alone, time + ends - begins
        done += end - start
    if not time or (share := time / length(run.work)) < _LEAST_METERED_SHARE:
        return None
    is_whole = share == 1 and not run.is_cut
    as_planned = run.kwh([(0, run.standard)]) if is_whole and run.standard is not None else expected
    return Energy(kwh, as_planned, expected, "meter", share)


def _days(metered: Metered, planned: Floats, clock: Clock) -> list[MeteredDay]:
    days, first = [], 0
    while first < len(planned):
        start = int(metered.starts[first])
        last = int(np.searchsorted(metered.starts, _next_midnight(start, clock)))
        times = start / clock.unit_ms, int(metered.ends[last - 1]) / clock.unit_ms
        days.append(MeteredDay(*times, _rounded(metered.kwh[first:last]), _rounded(planned[first:last])))
        first = last
    return days


def _next_midnight(moment: int, clock: Clock) -> int:
    if clock.zero is None:
        return moment - moment % DAY + DAY
    return max(moment + 1, clock.wall(clock.local(moment).date() + timedelta(days=1), 0))


def _rounded(kwh: Floats) -> float:
    return round(float(np.sum(kwh)), 6) + 0.0
