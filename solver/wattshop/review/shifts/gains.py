"""What an operation gains by its planned hours over earlier ones, with all other work where it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wattshop.evaluator.bill import billed_intervals, interval_means, paid_kw
from wattshop.evaluator.energy import Meter
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import values_at
from wattshop.model.shifts import IdleCause
from wattshop.shop.clock import DAY, HOUR
from wattshop.shop.series import StepSeries
from wattshop.shop.types import Needs

Draws = Sequence[tuple[int, int, float]]  # from, to, kW
Floats = NDArray[np.float64]
_LEAST_GAIN = 0.01  # as a share. The search puts no work off for less.


class Gain(NamedTuple):
    cause: IdleCause
    awaited: str  # reads on from "Waits for"
    earlier: str  # each reads on from the job's name
    planned: str


class _Totals(NamedTuple):
    kwh: float
    at_list_price: float
    energy: float  # with own generation
    hourly: float
    carbon: float


class Gains:
    def __init__(self, timeline: Timeline, meter: Meter) -> None:
        shop = self._shop = timeline.shop
        until, draw = timeline.makespan + DAY, meter.usage()
        rates = {each.cost_per_hour for each in shop.machines} | {
            each.cost_per_hour for each in shop.resources
        }
        series = {shop.price, shop.feed_in, shop.carbon, shop.base_load_kw, shop.generation_kw, *rates}
        steps = {each: each.steps(until) for each in series if each}
        self.changes = sorted({start for own in steps.values() for start, _ in own})
        self._moments = np.union1d(np.array([0, *self.changes, until], np.int64), draw.moments)
        self._values: dict[StepSeries | None, Floats] = {None: np.zeros(len(self._moments))}
        self._values |= {each: values_at(own, self._moments) for each, own in steps.items()}
        self._buy, self._sell, self._carbon, base, own = (
            self._values[each]
            for each in (
                shop.price,
                shop.price and shop.feed_in,
                shop.carbon,
                shop.base_load_kw,
                shop.generation_kw,
            )
        )
        self._from_grid = base - own + draw.at(self._moments)  # below 0 while there is a surplus
        self._machine_rates = [self._values[each.cost_per_hour] for each in shop.machines]
        self._resource_rates = [self._values[each.cost_per_hour] for each in shop.resources]
        self._peak = 0.0
        if shop.demand:
            self._billed = np.array(billed_intervals(shop.demand, until), np.int64).ravel()
            starts, means = interval_means(shop, shop.demand, draw, timeline.makespan, self._billed)
            peak = float(means[self._is_billed(starts)].max(initial=0))
            self._peak = max(peak, paid_kw(shop, shop.demand, timeline.makespan))

    def of(self, machine: int, needs: Needs, planned: Draws, earlier: Draws) -> Gain | None:
        then, instead = (self._totals(machine, needs, draws, planned) for draws in (planned, earlier))
        saving = instead.energy + instead.hourly - then.energy - then.hourly
        if saving > _LEAST_GAIN * abs(then.energy + then.hourly) + 1e-9:
            if instead.hourly - then.hourly > instead.energy - then.energy:
                costs = f"would cost {instead.hourly:,.2f}", f"costs {then.hourly:,.2f}"
                return Gain("cheaper_hours", "lower hourly rates", *costs)
            is_price = instead.at_list_price - then.at_list_price > (instead.energy - then.energy) / 2
            prices = (
                f"would pay {instead.energy / instead.kwh:.3f} per kWh",
                f"pays {then.energy / then.kwh:.3f}",
            )
            return Gain("cheaper_hours", "cheaper hours" if is_price else "own generation", *prices)
        if (peak := self._peak_with(machine, earlier, planned)) > self._peak + 0.5:
            peaks = f"would raise it to {peak:,.0f} kW", f"leaves it at {self._peak:,.0f} kW"
            return Gain("demand_peak", "room under the billed peak", *peaks)
        if instead.carbon - then.carbon > _LEAST_GAIN * abs(then.carbon) + 1e-9:
            grams = [f"{1000 * each.carbon / each.kwh:,.0f} g" for each in (instead, then)]
            return Gain(
                "cleaner_hours", "cleaner hours", f"would emit {grams[0]} per kWh", f"emits {grams[1]}"
            )
        return None

    def _cells(
        self, edges: Sequence[int], planned: Draws
    ) -> tuple[NDArray[np.int64], NDArray[np.intp], Floats]:
        """Cuts a period where anything changes. Gives the cuts, their places, and the others' grid draw."""
        first, last = np.searchsorted(self._moments, [min(edges), max(edges)])
        cuts = np.union1d(self._moments[first:last], np.asarray(edges, np.int64))
        places = np.searchsorted(self._moments, cuts[:-1], side="right") - 1
        return cuts, places, self._from_grid[places] - _power(planned, cuts[:-1])

    def _totals(self, machine: int, needs: Needs, draws: Draws, planned: Draws) -> _Totals:
        cuts, places, others = self._cells([edge for each in draws for edge in each[:2]], planned)
        hours, kw = np.diff(cuts) / HOUR, _power(draws, cuts[:-1])
        own = np.minimum(kw, np.maximum(-others, 0))
        rate = self._machine_rates[machine][places]
        for resource, amount in needs:
            rate = rate + amount * self._resource_rates[resource][places]
        is_working = _power([(start, end, 1) for start, end, _ in draws], cuts[:-1])
        buy = self._buy[places]
        parts = kw, buy * kw, buy * (kw - own) + self._sell[places] * own, rate * is_working
        return _Totals(*(float(part @ hours) for part in (*parts, self._carbon[places] * (kw - own))))

    def _peak_with(self, machine: int, draws: Draws, planned: Draws) -> float:
        """The highest billed mean while it would run. It is no more than the true one."""
        if not (demand := self._shop.demand) or not demand.per_kw:
            return 0
        first = draws[0][0] - (draws[0][0] - demand.first_interval) % demand.interval
        begins = np.arange(first, draws[-1][1] + demand.interval, demand.interval).clip(0)
        cuts, _, others = self._cells(
            [*begins.tolist(), *(edge for each in draws for edge in each[:2])], planned
        )
        spec = self._shop.machines[machine]
        # The work would take the place of whatever the machine draws then.
        replaced = max(spec.idle_kw, spec.setup_kw, spec.warm_up.kw if spec.warm_up else 0)
        kw = np.maximum(others + _power(draws, cuts[:-1]) - replaced, 0)
        intervals = np.searchsorted(begins, cuts[:-1], side="right") - 1
        means = np.bincount(intervals, kw * np.diff(cuts), len(begins)) / demand.interval
        return float(means[self._is_billed(begins)].max(initial=0))

    def _is_billed(self, starts: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.asarray(np.searchsorted(self._billed, starts, side="right") % 2 == 1)


def _power(draws: Draws, moments: NDArray[np.int64]) -> Floats:
    starts, ends, kw = np.array(draws, np.float64).T
    places = np.searchsorted(starts, moments, side="right") - 1
    return np.where((places >= 0) & (moments < ends[places]), kw[places], 0.0)
