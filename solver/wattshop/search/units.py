"""The natural sizes of a problem, which keep the search the same whatever its units and scale."""

import numpy as np

from wattshop.engine.arrays import MAKESPAN, OBJECTIVE_COUNT
from wattshop.engine.records import HOUR, Floats
from wattshop.model.objectives import OBJECTIVES, AverageOperation
from wattshop.run.search_run import SearchRun

# Effort is counted, not timed, so that a seed repeats. One unit is about a second of one core.
DECODING_EFFORT = 300e-9  # for each operation
SHORTEST_TASK = 0.004


class Units:
    """`typical` is about what one operation adds to each objective."""

    def __init__(self, run: SearchRun) -> None:
        shop, self._columns, self._now = run.shop, run.columns, run.shop.rules.now
        self.size = shop.rules.free_count
        self.on_graph = shop.rules.plain and not run.incumbents
        self.step_effort = 100e-9 + 1.1e-9 * self.size if self.on_graph else DECODING_EFFORT * self.size

        options = shop.options[: int(shop.operations["option_count"][: self.size].sum())]
        self.durations = np.minimum.reduceat(
            options["duration"], shop.operations["first_option"][: self.size]
        )
        duration = max(float(self.durations.mean() + options["default_setup"].mean()), 1)
        kw = (
            options["kw"].mean()
            + shop.machines["idle_kw"].mean()
            + shop.rules.facility_kw / len(shop.machines)
        )
        kwh = kw * duration / HOUR + shop.rules.transfer_kwh or 1
        rates = shop.rates[shop.rates["start"] <= max(shop.rules.horizon, 0)]
        price, carbon = (float(np.abs(rates[series]).mean() or 1) for series in ("price", "carbon"))
        average = AverageOperation(duration, float(shop.jobs["weight"].mean() or 1), kwh, price, carbon)
        self.typical = np.array([spec.typical_size(average) for spec in OBJECTIVES.values()])

    def extents(self, values: Floats) -> Floats:
        """Of a front. A tenth of the worst value is added, so that a narrow range is not blown up."""
        worst = np.abs(values).max(axis=0)
        worst[MAKESPAN] = abs(worst[MAKESPAN] - self._now)
        extents: Floats = np.maximum(np.ptp(values, axis=0) + 0.1 * worst, self.typical)
        return extents

    def weights(self, shares: Floats, front: Floats) -> Floats:
        """Each objective gets its share of the front's extent, and none is quite ignored."""
        weights = np.zeros(OBJECTIVE_COUNT)
        weights[self._columns] = (shares + 0.03) / self.extents(front)[self._columns]
        return weights

    def grain(self, weights: Floats) -> tuple[float, float]:
        """The score of a fine and of a coarse move, which temperatures are measured in."""
        stakes = weights * self.typical
        fine = float(stakes[self._columns].min())
        # Few moves touch the makespan, so it says little about how rough the landscape is.
        total = max(fine, float(stakes.sum() - 0.95 * stakes[MAKESPAN]))
        return fine, (fine * total) ** 0.5
