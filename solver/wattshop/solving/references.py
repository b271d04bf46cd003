"""What a run's plans are measured against: two baselines above them, and bounds below."""

import warnings
from collections.abc import Sequence
from concurrent.futures import Future
from functools import partial
from typing import get_args

from wattshop.algorithms.default.loop import generation_effort
from wattshop.algorithms.fair_baseline import fair_baseline
from wattshop.algorithms.search_run import SearchRun
from wattshop.bounds.bill_bounds import Budget, bill_bounds
from wattshop.bounds.tariffs import Measure
from wattshop.engine.arrays import ENERGY, LATE_JOBS, MAKESPAN, TARDINESS
from wattshop.model.result import Solution
from wattshop.model.saving import LowerBounds
from wattshop.shop.types import Shop

_SHARE_OF_THE_TIME = 0.1
# With no prices there is little for a programme to find, and a larger shop needs the time for its search.
_MOST_OPERATIONS_FOR_KWH = 2000


class References:
    """Make it before the run's shop is narrowed."""

    def __init__(self, shop: Shop, run: SearchRun) -> None:
        """`shop` is the problem as it was given."""
        self._unit, self._least = shop.clock.unit_ms, run.bounds
        self._has_every_option = not shop.leaves_out_options
        self.first_come = run.flat.plan(run.baseline.genes)
        self.fair = run.flat.plan(fair_baseline(run.shop, run.baseline).genes)
        self.horizon = max(run.shop.rules.horizon, int(run.baseline.values[MAKESPAN]))
        generations, seconds = run.settings.generations, run.time_limit_s
        if generations is not None:
            seconds = min(seconds, generations * generation_effort(run.shop.rules.free_count))
        budget = Budget(
            _SHARE_OF_THE_TIME * seconds,
            is_counted=generations is not None,
            is_stopped=lambda: run.ended_by == "stop",
        )
        measures = [name for name in get_args(Measure) if name in run.objectives]
        if len(shop.operations) > _MOST_OPERATIONS_FOR_KWH and "energy_kwh" in measures:
            measures.remove("energy_kwh")
        makespans = int(self._least[MAKESPAN]), self.horizon
        self._bill_bounds = partial(bill_bounds, shop, measures, makespans, budget)
        self._started: Future[dict[str, float | None]] | None = None

    def start(self, run: SearchRun) -> None:
        """Works out the bounds on one of the run's threads. Call `wait` before the run is closed."""
        self._started = run.start(self._bill_bounds)

    def wait(self) -> dict[str, float | None]:
        return self._started.result() if self._started else self._bill_bounds()

    def lower_bounds(self, solutions: Sequence[Solution]) -> LowerBounds:
        """They hold for these plans too, though one may end after the horizon."""
        bounds = dict.fromkeys(LowerBounds.model_fields) | self.wait()
        if bounds["energy_kwh"] is None and self._has_every_option:
            bounds["energy_kwh"] = max(0, round(self._least[ENERGY] - 1e-6, 6))
        for name, bound in bounds.items():
            is_on_time = name == "cost_on_time"
            for values in (each.values for each in solutions if not (is_on_time and each.values.tardiness)):
                value = getattr(values, "cost" if is_on_time else name)
                if bound is not None and value < bound:
                    if round(values.makespan * self._unit) <= self.horizon:  # The tests make this an error.
                        warnings.warn("wattshop found a plan below its bound", RuntimeWarning, stacklevel=1)
                    bounds[name] = bound = value
        bounds["makespan"], bounds["late_jobs"] = self._least[MAKESPAN] / self._unit, self._least[LATE_JOBS]
        bounds["tardiness"] = round(self._least[TARDINESS] / self._unit, 9)
        return LowerBounds.model_validate(bounds)
