"""The site in slots of time, within which no price, series or calendar changes."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from wattshop.bounds.indices import Floats, Indices
from wattshop.bounds.windows import options_of
from wattshop.bounds.work import Pool
from wattshop.evaluator.bill import billed_intervals
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities, capacities, usage_of, values_at
from wattshop.shop.calendar import Spans, gaps, intersect, merge
from wattshop.shop.clock import HOUR
from wattshop.shop.series import CAPACITY_TOLERANCE, StepSeries
from wattshop.shop.types import Shop


class Past(NamedTuple):
    """What the reported work makes certain."""

    timeline: Timeline
    draws: list[tuple[int, int, float]]  # (start, end, kW)
    in_use: Capacities


def past_of(shop: Shop) -> Past:
    actual = [index for index, step in enumerate(shop.operations) if step.is_actual]
    timeline, draws = Timeline(shop, fixed_plan(shop)[0], actual), []
    # No plan can put work into the gaps between reported steps, unless some of those lie ahead.
    has_final_gaps = all(timeline.start[index] <= shop.now for index in actual)
    for spec, machine, pauses in zip(shop.machines, timeline.machines, Meter(timeline).pauses, strict=True):
        draws += [(*span, kw) for span, kw in zip(machine.work, machine.work_kw, strict=True)]
        draws += [(*span, spec.setup_kw) for span in machine.setups]
        if has_final_gaps:
            draws += [(*span, spec.idle_kw) for span in pauses.idle if span[1] <= machine.last_end]
            draws += [(*span, spec.warm_up.kw) for span in pauses.warm_ups] if spec.warm_up else []
    return Past(timeline, draws, capacities(timeline))


class Site:
    """Each array has a value for each slot. The slots reach from time 0 to just past `until`."""

    def __init__(self, shop: Shop, least_makespan: int, until: int, moments: Indices) -> None:
        """A slot also begins at each of `moments`."""
        self.shop, self.past, self._end = shop, past_of(shop), until + 1
        self.values = cache(self._values_of)
        free_time = [self._free_time(number) for number in range(len(shop.machines))]
        on_duty = [resource.calendar.open_spans(self._end) for resource in shop.resources]
        billed = billed_intervals(shop.demand, self._end) if shop.demand else []
        draws = usage_of(*zip((0, least_makespan, shop.facility_kw), *self.past.draws, strict=True))
        series = {shop.price, shop.feed_in, shop.carbon, shop.base_load_kw, shop.generation_kw}
        series |= {shop.processing_limit_kw, *(each.cost_per_hour for each in shop.machines)}
        series |= {each.cost_per_hour for each in shop.resources}
        headcounts = [resource.headcount.steps(until) for resource in shop.resources]
        steps = [*(each.steps(until) for each in series if each), *headcounts]
        edges = [np.array(spans, np.int64).ravel() for spans in (*free_time, *on_duty, billed)]
        edges += [np.array([start for start, _ in each]) for each in steps]
        self.edges = np.unique(
            np.concatenate([*edges, draws.moments, moments, [self._end]]).clip(0, self._end)
        )
        self.starts, self.lengths = self.edges[:-1], np.diff(self.edges)
        self.hours = self.lengths / HOUR

        self.certain_kw = draws.at(self.starts)
        self.net_kw = self.values(shop.base_load_kw) - self.values(shop.generation_kw)
        self.is_certainly_running = self.starts < least_makespan
        self.is_billed = self._is_within(billed)
        self.is_free = np.array([self._is_within(spans) for spans in free_time])
        self._headcounts = [
            values_at(count, self.starts) * self._is_within(spans)
            for count, spans in zip(headcounts, on_duty, strict=True)
        ]

    def _free_time(self, number: int) -> Spans:
        """When a machine is open, hot and not taken by reported work."""
        spec, taken = self.shop.machines[number], merge(self.past.timeline.machines[number].work)
        since = max(self.shop.now, spec.warm_up.ready if spec.warm_up else 0)
        return intersect(spec.calendar.open_spans(self._end), gaps(taken, since, self._end))

    def _is_within(self, spans: Spans) -> Indices:
        return np.searchsorted(np.array(spans, np.int64).ravel(), self.starts, side="right") % 2

    def _values_of(self, series: StepSeries | None) -> Floats:
        return values_at(series.steps(self._end), self.starts) if series else np.zeros(len(self.starts))

    def slot(self, moments: Indices) -> Indices:
        return np.searchsorted(self.edges, moments, side="right") - 1

    def headcount(self, pool: Pool) -> Floats:
        return np.asarray(sum(self._headcounts[number] + CAPACITY_TOLERANCE for number in pool))

    def least_wage(self, pool: Pool) -> Floats:
        return np.asarray(np.min([self.values(self.shop.resources[n].cost_per_hour) for n in pool], axis=0))

    @property
    def metered_hours(self) -> Floats:
        """The length of the metering intervals that each slot touches."""
        assert self.shop.demand
        length, since = self.shop.demand.interval, self.edges - self.shop.demand.first_interval
        return np.asarray((-(-since[1:] // length) - since[:-1] // length) * length / HOUR)

    @cached_property
    def most_other_kw(self) -> float:
        """What a plan can draw beyond its pieces of work: for idling, setups, heat and half-empty loads."""
        shop = self.shop
        most = [max(m.idle_kw, m.setup_kw, m.warm_up.kw if m.warm_up else 0) for m in shop.machines]
        for step in shop.operations if any(machine.batch_capacity for machine in shop.machines) else ():
            for option in options_of(shop, step):
                if shop.machines[option.machine].batch_capacity:
                    drawn = max([option.kw, *(kw for _, kw in option.kw_profile)])
                    most[option.machine] = max(most[option.machine], drawn)
        return shop.facility_kw + sum(most)
