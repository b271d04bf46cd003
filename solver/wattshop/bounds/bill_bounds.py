"""Bounds on the cost, the carbon, the energy and the peak."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from wattshop.bounds.relaxation import Relaxation, traits_of
from wattshop.bounds.site import Site
from wattshop.bounds.tariffs import Measure, least_beside_work, tariff_of
from wattshop.bounds.tasks import finest_tasks
from wattshop.bounds.windows import Windows
from wattshop.bounds.work import Work
from wattshop.shop.types import Shop

# About what one core does in a second.
_OPERATIONS_A_SECOND, _VARIABLES_A_SECOND = 12_000, 30_000
_LEAST_S = 0.1
# A larger programme gains little. It would also keep a stop waiting, since it cannot be interrupted.
_MOST_VARIABLES = 45_000
_FALLBACK_SHARE = 1 / 6  # of the size, for a second programme where the first was cut short
_PATIENCE = 2  # A programme may take this many times as long as expected.


class Budget(NamedTuple):
    seconds: float
    is_counted: bool = False  # The clock has no say, so that a run by generations repeats.
    is_stopped: Callable[[], bool] = bool


def bill_bounds(
    shop: Shop, measures: Sequence[Measure], makespans: tuple[int, int], budget: Budget
) -> dict[str, float | None]:
    """For the plans whose makespan lies in this range. `cost` comes with `cost_on_time`.

    A bound is None where there is no such plan, or the plant is too large for the budget.
    """
    names: list[str] = [*measures, *["cost_on_time"] * ("cost" in measures)]
    seconds, has_dates = max(budget.seconds, _LEAST_S), any(j.due is not None and j.weight for j in shop.jobs)
    if not measures or len(shop.operations) > seconds * _OPERATIONS_A_SECOND:
        return dict.fromkeys(names)
    is_on_time_apart = "cost" in measures and has_dates
    plant = _Plant(shop, makespans, budget._replace(seconds=seconds / (len(measures) + is_on_time_apart)))
    on_time = plant.least("cost", on_time=True) if is_on_time_apart else -math.inf
    bounds: dict[str, float] = {measure: plant.least(measure, on_time=False) for measure in measures}
    bounds["cost_on_time"] = max(on_time, bounds.get("cost", on_time))
    return {name: _rounded_down(bounds[name]) for name in names}


class _Plant:
    """`budget` is for each bound."""

    def __init__(self, shop: Shop, makespans: tuple[int, int], budget: Budget) -> None:
        windows, self._work, self._budget = Windows(shop), Work(shop), budget
        self._starts, self._ends = np.array(windows.start), np.array(windows.end)
        self._latest = {
            each: np.array(windows.latest_ends(makespans[1], on_time=each)) for each in (False, True)
        }
        moments = [each[self._work.operations] for each in (self._starts, *self._latest.values())]
        self._site = Site(shop, *makespans, np.concatenate([*moments, [shop.now]]))

    def least(self, measure: Measure, *, on_time: bool) -> float:
        site, work, latest, budget = self._site, self._work, self._latest[on_time], self._budget
        if (latest < self._ends).any():
            return math.inf
        tariff, least = tariff_of(site, measure), -math.inf
        windows, traits = (self._starts[work.operations], latest[work.operations]), traits_of(site, tariff)
        most = min(budget.seconds * _VARIABLES_A_SECOND, _MOST_VARIABLES)
        for size in (most, _FALLBACK_SHARE * most)[budget.is_stopped() :]:
            tasks = finest_tasks(site, work, windows, traits, size)
            effort = _PATIENCE * max(most, tasks.size + len(work.operations))
            seconds = math.inf if budget.is_counted else effort / _VARIABLES_A_SECOND
            bound = Relaxation(site, work, tasks, tariff).programme.least(seconds, int(effort))
            least = max(least, bound.value)
            if bound.is_final or tasks.size > size:
                break
        return least + least_beside_work(site, tariff, self._ends, latest)


def _rounded_down(value: float) -> float | None:
    """By more than the rounding of the sums can have added."""
    return math.floor((value - 1e-9 * abs(value)) * 1e6) / 1e6 + 0.0 if math.isfinite(value) else None
