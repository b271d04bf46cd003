"""Sets what a local search takes the peak demand to be worth. `engine/graph/site_draw.py` has the score."""

from typing import NamedTuple

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph
from wattshop.engine.rules.power_curve import LEAST_BILLING_PERIOD

_BINS_OF_A_NEW_PEAK = 2  # a peak that only this many bins have is charged in full


class PeakAim(NamedTuple):
    shave: float  # the share of the peak that is to go, if that much can
    rise: float  # the share by which it may grow instead
    push: float  # multiplies what shaving is worth
    counts_every_kw: bool  # and not only those that are charged for


def aim_at_peak(shop: ShopArrays, graph: Graph, aim: PeakAim, makespan: int) -> None:
    """Lowering all bins above the cap by a kW counts as one kW of peak, like raising a few over the wall."""
    bill, state, anyway = shop.bill, graph.state, -shop.bins["surplus_kw"]

    def bins_before(moment: int) -> int:
        return max(0, (moment - bill.first_interval) // bill.bin_length)

    grid_kw = (graph.bins["kw"][:-1] + anyway)[: bins_before(makespan - 1) + 1]
    paid = max(bill.already_kw, anyway[: bins_before(max(makespan, LEAST_BILLING_PERIOD))].max(initial=0))
    sunk = max(grid_kw[: bins_before(shop.rules.now)].max(initial=0), anyway[: len(grid_kw)].max(initial=0))
    floor, peak = sunk if aim.counts_every_kw else max(sunk, paid), grid_kw.max(initial=0)
    wall = max(floor, peak * (1 + aim.rise))
    cap = wall if aim.rise else max(floor, peak * (1 - aim.shave))
    state["paid_kw"][0], state["cap_kw"][0], state["wall_kw"][0] = paid, cap, wall
    state["per_cap"][0] = aim.push / max(_BINS_OF_A_NEW_PEAK, int((grid_kw > cap).sum()))
    state["per_wall"][0] = 1 / _BINS_OF_A_NEW_PEAK
