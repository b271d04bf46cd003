"""Each value that can be bounded, as a tariff. Carbon, for one, is a price that own generation is free of."""

from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from wattshop.bounds.indices import Floats, Indices
from wattshop.bounds.site import Site
from wattshop.bounds.windows import options_of
from wattshop.evaluator.bill import paid_kw
from wattshop.shop.series import StepSeries

Measure = Literal["cost", "carbon_kg", "energy_kwh", "demand_kw"]


class Tariff(NamedTuple):
    """The arrays are by slot."""

    buy: Floats
    sell: Floats
    net_kw: Floats  # what the site draws without the plan, less what it generates
    per_kw: float = 0
    paid_kw: float = 0
    has_wages: bool = False


def tariff_of(site: Site, measure: Measure) -> Tariff:
    shop, nothing = site.shop, site.values(None)
    if measure == "energy_kwh":
        return Tariff(nothing + 1, nothing, nothing)
    if measure == "carbon_kg":
        return Tariff(site.values(shop.carbon), nothing, site.net_kw)
    if measure == "demand_kw":  # The site's own load counts only for as long as the plan runs.
        net_kw = np.where(site.is_certainly_running, site.net_kw, site.net_kw.clip(max=0))
        return Tariff(nothing, nothing, net_kw, per_kw=1)
    per_kw, paid = (
        (shop.demand.per_kw, paid_kw(shop, shop.demand, int(site.edges[-1]))) if shop.demand else (0, 0)
    )
    sell = site.values(shop.price and shop.feed_in)
    return Tariff(site.values(shop.price), sell, site.net_kw, per_kw, paid, has_wages=True)


def least_beside_work(site: Site, tariff: Tariff, earliest_ends: Indices, latest_ends: Indices) -> float:
    """Of all that the programme does not decide: the past, the building, transfers and restarts."""
    own_kw = np.minimum(site.certain_kw, (-tariff.net_kw).clip(0))
    certain = site.hours @ (tariff.sell * own_kw + tariff.buy * (site.certain_kw - own_kw))
    wages = sum(_past_wages(site)) if tariff.has_wages else 0
    return float(
        certain + wages + _transfers(site, tariff, earliest_ends, latest_ends) + _restarts(site, tariff)
    )


def _past_wages(site: Site) -> Iterator[float]:
    def paid(rate: StepSeries, starts: list[int], ends: list[int]) -> Floats:
        so_far = np.append(0, np.cumsum(site.values(rate) * site.hours))
        return np.asarray(np.interp(ends, site.edges, so_far) - np.interp(starts, site.edges, so_far))

    for spec, machine in zip(site.shop.machines, site.past.timeline.machines, strict=True):
        if spec.cost_per_hour and (spans := machine.work + machine.setups):
            yield paid(spec.cost_per_hour, *map(list, zip(*spans, strict=True))).sum()
    for number, resource in enumerate(site.shop.resources):
        if resource.cost_per_hour:
            _, starts, ends, amounts = site.past.in_use[number].demand
            yield float(paid(resource.cost_per_hour, starts, ends) @ amounts)


def _transfers(site: Site, tariff: Tariff, earliest_ends: Indices, latest_ends: Indices) -> float:
    """Each at the lowest price at which its step can end."""
    shop = site.shop
    if not (shop.transfer_kwh or shop.legs):
        return 0

    @cache
    def kwh_range(sources: frozenset[int], targets: frozenset[int]) -> tuple[float, float]:
        kwh = [
            0 if one == other else leg.kwh if (leg := shop.legs.get((one, other))) else shop.transfer_kwh
            for one in sources
            for other in targets
        ]
        return min(kwh), max(kwh)

    machines = [frozenset(option.machine for option in options_of(shop, step)) for step in shop.operations]
    leaving = [index for job in shop.jobs for index in job.operations[:-1] if earliest_ends[index] >= 0]
    if not leaving:
        return 0
    kwh = np.array([kwh_range(machines[index], machines[index + 1]) for index in leaving])
    # A step in a pinned load may end later than its own work does.
    is_open = np.array([shop.operations[index].is_pinned for index in leaving])
    lasts = np.where(is_open, len(site.starts), site.slot(latest_ends[leaving]) + 1)
    spans = np.column_stack([site.slot(earliest_ends[leaving]), lasts])
    spans, places = np.unique(spans, axis=0, return_inverse=True)
    prices = np.array([tariff.buy[first:last].min() for first, last in spans])[places.ravel()]
    return float((kwh * prices[:, np.newaxis]).min(axis=1).sum())


def _restarts(site: Site, tariff: Tariff) -> float:
    """They gain only where the price is negative. Each but a stretch's first takes less than idling there."""
    machines = [machine for machine in site.shop.machines if machine.restart_kwh is not None]
    gain, begins = tariff.buy.clip(max=0), np.diff(tariff.buy, prepend=np.nan) != 0
    kwh = begins * sum(m.restart_kwh or 0 for m in machines) + site.hours * sum(m.idle_kw for m in machines)
    return float(gain @ kwh)
