"""What a plan adds to the site's bill and emissions, and each job's part of that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wattshop.evaluator.energy import NOBODY, Meter
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import Capacities, Usage, values_at
from wattshop.shop.calendar import Spans, length, merge
from wattshop.shop.clock import DAY, HOUR
from wattshop.shop.series import StepSeries
from wattshop.shop.types import Demand, Shop

Floats = NDArray[np.float64]
Moments = NDArray[np.int64]
_LEAST_BILLING_PERIOD = 7 * DAY


class Amounts(NamedTuple):
    """Of energy, money or carbon."""

    owners: Moments  # as in `Meter`
    values: Floats

    @property
    def total(self) -> float:
        return float(self.values.sum(dtype=np.longdouble))

    def joined(self, *others: "Amounts") -> "Amounts":
        return Amounts(*(np.concatenate(column) for column in zip(self, *others, strict=True)))


def _area(starts: Moments, values: Floats, begins: ArrayLike, ends: ArrayLike) -> Floats:
    """Under a step function, over each span, in value-hours."""
    exact = values.astype(np.longdouble)
    before = np.concatenate([[0], np.cumsum(exact[:-1] * np.diff(starts))])

    def up_to(moments: Moments) -> NDArray[np.longdouble]:
        step = np.searchsorted(starts, moments, side="right") - 1
        return np.asarray(before[step] + exact[step] * (moments - starts[step]))

    return ((up_to(np.asarray(ends, np.int64)) - up_to(np.asarray(begins, np.int64))) / HOUR).astype(
        np.float64
    )


def _aligned(
    series: list[StepSeries | None], until: int, more: ArrayLike = ()
) -> tuple[Moments, list[Floats]]:
    """Every moment at which one of the series changes, with `more`; and the values of each from there on."""
    steps = [each.steps(until) if each else [(0, 0.0)] for each in series]
    starts = np.union1d([start for own in steps for start, _ in own], np.asarray(more, np.int64))
    return starts, [values_at(own, starts) for own in steps]


def billed_intervals(demand: Demand, until: int) -> Spans:
    """The time of the metering intervals that begin in a peak window. It reaches at least to `until`."""

    def next_interval(moment: int) -> int:
        return moment and moment + (demand.first_interval - moment) % demand.interval

    windows = demand.windows.spans(until) if demand.windows else [(0, until)]
    return merge((next_interval(opens), next_interval(closes)) for opens, closes in windows)


def _peak(shop: Shop, demand: Demand, draw: Usage | None, until: int) -> float:
    """The highest mean of the billed intervals that begin before `until`."""
    edges = np.array(billed_intervals(demand, until), np.int64).ravel()
    starts, means = interval_means(shop, demand, draw, until, edges)
    return float(means[np.searchsorted(edges, starts, side="right") % 2 == 1].max(initial=0))


def paid_kw(shop: Shop, demand: Demand, makespan: int) -> float:
    """The peak that the site is charged for without the plan."""
    return max(demand.already_kw, _peak(shop, demand, None, max(makespan, _LEAST_BILLING_PERIOD)))


def interval_means(
    shop: Shop, demand: Demand, draw: Usage | None, until: int, cuts: ArrayLike = ()
) -> tuple[Moments, Floats]:
    """The site's mean draw from the grid in the intervals that begin before `until`, with the plan's `draw`.

    It gives the start of each interval that may differ from the one before, and of those at the `cuts`.
    """
    count = -((demand.first_interval - until) // demand.interval)
    end = demand.first_interval + count * demand.interval
    starts, (base, own) = _aligned([shop.base_load_kw, shop.generation_kw], end, draw.moments if draw else ())
    grid_kw = np.maximum(base - own + (draw.at(starts) if draw else 0), 0)
    touched = (np.append(starts, np.asarray(cuts, np.int64)) - demand.first_interval) // demand.interval
    numbers = np.union1d(touched, touched + 1)
    begins = demand.first_interval + numbers[numbers < count] * demand.interval
    kwh = _area(starts, grid_kw, begins.clip(0), begins + demand.interval)
    return begins.clip(0), kwh * HOUR / demand.interval


class Bill:
    def __init__(self, timeline: Timeline, meter: Meter, in_use: Capacities) -> None:
        shop = timeline.shop
        self._timeline, self._meter, self.draw = timeline, meter, meter.usage()
        self.kwh = Amounts(
            meter.owners, np.append(meter.kw * (meter.ends - meter.starts) / HOUR, meter.lump_kwh)
        )
        self.carbon = self._added(shop.carbon, None) if shop.carbon else None
        self.demand_kw: float | None = None
        self.generation_gain: float | None = None
        self.paid_kw = 0.0  # the peak that the site is charged for anyway
        parts = {
            "energy": self._added(shop.price, shop.feed_in) if shop.price else None,
            "operating": self._operating(in_use),
        }
        if shop.price and shop.generation_kw and parts["energy"]:
            self.generation_gain = (
                self._added(shop.price, None, all_bought=True).total - parts["energy"].total
            )
        if shop.demand:
            self.demand_kw = _peak(shop, shop.demand, self.draw, meter.makespan)
            self.paid_kw = paid_kw(shop, shop.demand, meter.makespan)
            charge = shop.demand.per_kw * max(0, self.demand_kw - self.paid_kw)
            parts["demand"] = Amounts(np.array([NOBODY]), np.array([charge]))
        self.cost_parts = {name: part for name, part in parts.items() if part is not None}
        self.cost = Amounts.joined(*self.cost_parts.values()) if self.cost_parts else None

    def _added(self, buying: StepSeries, selling: StepSeries | None, *, all_bought: bool = False) -> Amounts:
        """All that is drawn at one moment shares the spare generation, and the feed-in that is lost."""
        shop, meter = self._timeline.shop, self._meter
        if shop.generation_kw is None or all_bought:
            starts, (buy,) = _aligned([buying], meter.makespan)
            rate = buy
        else:
            series = [buying, selling, shop.base_load_kw, shop.generation_kw]
            starts, (buy, sell, base, own) = _aligned(series, meter.makespan, self.draw.moments)
            rate = buy - (buy - sell) * np.clip((own - base) / np.maximum(self.draw.at(starts), 1e-9), 0, 1)
        lumps = meter.lump_kwh * buy[np.searchsorted(starts, meter.lump_moments, side="right") - 1]
        return Amounts(
            meter.owners, np.append(meter.kw * _area(starts, rate, meter.starts, meter.ends), lumps)
        )

    def _operating(self, in_use: Capacities) -> Amounts | None:
        timeline, parts = self._timeline, []

        def charge(
            rate: StepSeries, owners: list[int], begins: ArrayLike, ends: ArrayLike, amounts: ArrayLike
        ) -> None:
            starts, (values,) = _aligned([rate], timeline.makespan)
            parts.append(
                Amounts(np.array(owners, np.int64), _area(starts, values, begins, ends) * np.asarray(amounts))
            )

        for spec, machine in zip(timeline.shop.machines, timeline.machines, strict=True):
            if spec.cost_per_hour:
                begins, ends = np.array(machine.work + machine.setups, np.int64).reshape(-1, 2).T
                charge(spec.cost_per_hour, machine.work_of + machine.setups_of, begins, ends, 1)
        for number, resource in enumerate(timeline.shop.resources):
            if resource.cost_per_hour:
                charge(resource.cost_per_hour, *in_use[number].demand)
        return Amounts.joined(*parts) if parts else None

    def by_job(self) -> list[list[float] | None]:
        """The energy, the cost and the carbon. A load's are shared by size, and nobody's by working time."""
        timeline = self._timeline
        operations = self._timeline.shop.operations
        count = len(self._timeline.shop.jobs)
        jobs = np.array([operation.job for operation in operations])
        leaders, shares = np.arange(len(operations)), np.ones(len(operations))
        for index, members in timeline.loads.items():
            if index == members[0]:
                sizes = np.array([operations[member].batch_size for member in members])
                leaders[members] = index
                shares[members] = sizes / sizes.sum() if sizes.any() else 1 / len(members)
        worked = (np.array(timeline.end) - np.array(timeline.start)).clip(0)
        for index, spans in timeline.pieces.items():
            worked[index] = length(spans)
        of_rest = (
            np.bincount(jobs, worked, count) / worked.sum() if worked.any() else np.full(count, 1 / count)
        )

        def shared(amounts: Amounts) -> list[float]:
            by_owner = np.bincount(amounts.owners - NOBODY, amounts.values, 1 + len(jobs) + count)
            rest, of_operations, of_jobs = np.split(by_owner, [1, 1 + len(jobs)])
            parts = np.bincount(jobs, of_operations[leaders] * shares, count) + of_jobs + rest * of_rest
            return [round(part, 9) + 0.0 for part in parts.tolist()]

        return [
            None if amounts is None else shared(amounts) for amounts in (self.kwh, self.cost, self.carbon)
        ]


class SiteTotals(NamedTuple):
    """Each is None where a plan's value is."""

    cost: float | None
    carbon_kg: float | None


def site_without_plan(shop: Shop, until: int) -> SiteTotals:
    """From time 0 to `until`. With the values of a plan that ends by then added, it is the whole site's."""
    series = [shop.price, shop.feed_in, shop.carbon, shop.base_load_kw, shop.generation_kw]
    starts, (buy, sell, carbon, base, own) = _aligned(series, until)
    bought, sold = (base - own).clip(0), (own - base).clip(0)
    cost = float(_area(starts, buy * bought - sell * sold, [0], [until])[0]) if shop.price else 0.0
    if shop.demand:
        cost += shop.demand.per_kw * paid_kw(shop, shop.demand, until)
    carbon_kg = float(_area(starts, carbon * bought, [0], [until])[0]) if shop.carbon else None
    return SiteTotals(cost if shop.has_cost else None, carbon_kg)
