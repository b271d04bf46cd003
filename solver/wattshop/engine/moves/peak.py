"""Sets what a search takes the peak demand to be worth. See `NEAR_PEAK` in `schedule.totals`."""

from typing import NamedTuple

from wattshop.engine.arrays import MAKESPAN, ShopArrays
from wattshop.engine.records import Floats
from wattshop.engine.rules.power_curve import LEAST_BILLING_PERIOD
from wattshop.engine.schedule.state import NEAR_PEAK, Schedule


class PeakAim(NamedTuple):
    per_kw: float
    shave: float  # the share of the peak that counts as near it
    counts_every_kw: bool  # and not only those that are charged for


def aim_at_peak(shop: ShopArrays, schedule: Schedule, aim: PeakAim, weights: Floats) -> None:
    """To lower all bins that are near the peak by a kW counts as much as a kW of the peak."""
    bill, state, anyway = shop.bill, schedule.state, -shop.bins["surplus_kw"]
    if not bill.interval:
        return

    def bins_before(moment: int) -> int:
        return max(0, (moment - bill.first_interval) // bill.bin_length)

    makespan = int(schedule.totals[MAKESPAN])
    grid_kw = (schedule.bins["kw"][:-1] + anyway)[: bins_before(makespan - 1) + 1]
    paid = max(bill.already_kw, anyway[: bins_before(max(makespan, LEAST_BILLING_PERIOD))].max(initial=0))
    sunk = max(grid_kw[: bins_before(shop.rules.now)].max(initial=0), anyway[: len(grid_kw)].max(initial=0))
    floor, peak = sunk if aim.counts_every_kw else max(sunk, paid), grid_kw.max(initial=0)
    width = aim.shave * max(peak, floor) + 1e-9
    cap = max(floor, peak - width)
    state["paid_kw"][0], state["cap_kw"][0] = paid, cap
    weights[NEAR_PEAK] = aim.per_kw / max(2 * (grid_kw - cap).clip(0).sum(), 4 * width)
