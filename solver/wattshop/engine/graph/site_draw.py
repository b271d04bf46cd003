"""The plant's draw in bins of equal length, so that a move's effect on the whole bill is quick to find.

Within a bin the draw is taken to be even. That is near enough to steer by, and the decoder has the last word.
The peak is a maximum, and would tell no move from another until the last high bin was lowered. So the score
has `Totals.excess_kw` instead, a sum over all the bins that are near the peak.
"""

from wattshop.engine.arrays import WHOLE_SCHEDULE, ShopArrays
from wattshop.engine.graph.nodes import TRIAL, Detail, Extra, Graph, State
from wattshop.engine.jit import as_index, inlined, routine
from wattshop.engine.records import NONE
from wattshop.engine.rules.metering import HOURS_PER_MS, on_until
from wattshop.engine.rules.power_curve import add_draw, add_idling, add_operation


@inlined
def bin_at(shop: ShopArrays, moment: int) -> int:
    """The one past the last, for any later moment."""
    return min(int((max(moment, 0) - shop.bill.first_interval) / shop.bill.bin_length), len(shop.bins))


@inlined
def excess_of(state: State, grid_kw: float) -> float:
    return state.per_cap * max(0.0, grid_kw - state.cap_kw) + state.per_wall * max(
        0.0, grid_kw - state.wall_kw
    )


@routine
def _bin_curve(shop: ShopArrays, graph: Graph, sign: float) -> None:
    """Empties the curve into the pending changes."""
    state, curve, bill = graph.state[0], graph.curve, shop.bill
    for index in range(curve.used[0]):
        change = curve.changes[index]
        number = bin_at(shop, change.moment)
        passed = (change.moment - bill.first_interval) / bill.bin_length - number
        entry = graph.bins[as_index(number)]
        entry.rise_kw = entry.rise_kw + sign * change.kw
        entry.added_kw = entry.added_kw - sign * change.kw * passed
        state.first_pending = min(state.first_pending, number)
        state.pending_end = max(state.pending_end, number + 1)
    curve.used[0] = 0


@inlined
def add_node(shop: ShopArrays, graph: Graph, detail: Detail, extra: Extra, sign: float) -> None:
    if extra.carrier != NONE:
        add_operation(
            shop, graph.curve, extra.carrier, (detail.start, detail.end), extra.setup, extra.idle_before
        )
        _bin_curve(shop, graph, sign)


@inlined
def add_past(
    shop: ShopArrays, graph: Graph, option: int, span: tuple[int, int], setup: int, idle_from: int
) -> None:
    add_operation(shop, graph.curve, option, span, setup, idle_from)
    _bin_curve(shop, graph, 1.0)


@inlined
def _change_closings(shop: ShopArrays, graph: Graph, makespan: int) -> None:
    """The idling after each machine's last work, which its tail marker keeps."""
    state = graph.state[0]
    for machine in range(len(shop.machines)):
        tail = graph.void + 2 + 2 * machine
        detail, last = graph.details[tail], graph.details[graph.nodes[tail].before]
        start, end = max(last.idle_from, 0), on_until(shop, machine, last.busy_until, makespan)
        if end > 0 and (start != detail.idle_from or end != detail.busy_until):
            if state.logged < len(graph.log):  # it is full only outside a trial
                graph.log[state.logged], graph.extra_log[state.logged] = detail, graph.extras[tail]
                state.logged += 1
            add_idling(shop, graph.curve, machine, detail.idle_from, detail.busy_until)
            _bin_curve(shop, graph, -1.0)
            add_idling(shop, graph.curve, machine, start, end)
            _bin_curve(shop, graph, 1.0)
            detail.idle_from, detail.busy_until = start, end


@routine
def settle_bins(shop: ShopArrays, graph: Graph, makespan: int) -> None:
    """Adds the pending changes to the bins, and what they are worth to the totals."""
    state, totals = graph.state[0], graph.totals[TRIAL]
    if shop.rules.idle == WHOLE_SCHEDULE:
        _change_closings(shop, graph, makespan)
    if makespan != totals.lit_until and shop.rules.facility_kw > 0:
        add_draw(graph.curve, shop.rules.facility_kw, totals.lit_until, makespan)
        _bin_curve(shop, graph, 1.0)
        totals.lit_until = makespan
    state.first_changed, state.changed_end = state.first_pending, min(state.pending_end, len(shop.bins))
    level = saving = carbon = excess = 0.0
    for number in range(state.first_changed, state.changed_end):
        entry, rates = graph.bins[as_index(number)], shop.bins[as_index(number)]
        level += entry.rise_kw
        old, new = entry.kw, entry.kw + level + entry.added_kw
        entry.old_kw, entry.kw, entry.rise_kw, entry.added_kw = old, new, 0.0, 0.0
        own = min(new, rates.spare_kw) - min(old, rates.spare_kw)
        saving, carbon = saving + own * rates.saving, carbon + own * rates.carbon
        excess += excess_of(state, new - rates.surplus_kw) - excess_of(state, old - rates.surplus_kw)
    hours = shop.bill.bin_length * HOURS_PER_MS
    totals.cost, totals.carbon = totals.cost - saving * hours, totals.carbon - carbon * hours
    totals.excess_kw += excess
    state.first_pending, state.pending_end = len(shop.bins), 0


@inlined
def undo_bins(graph: Graph) -> None:
    for number in range(graph.state[0].first_changed, graph.state[0].changed_end):
        entry = graph.bins[as_index(number)]
        entry.kw = entry.old_kw


@inlined
def peak_kw(shop: ShopArrays, graph: Graph, makespan: int) -> float:
    peak = 0.0
    for number in range(min(bin_at(shop, makespan - 1) + 1, len(shop.bins))):
        peak = max(peak, graph.bins[number].kw - shop.bins[number].surplus_kw)
    return peak


@routine
def site_effect(
    shop: ShopArrays, graph: Graph, kw: float, span: tuple[int, int], own_span: tuple[int, int]
) -> tuple[float, float, float]:
    """What a draw over `span` adds to the cost beside its price, to the carbon and to the excess.

    The bins have it over `own_span` at present.
    """
    state, saving, carbon, excess = graph.state[0], 0.0, 0.0, 0.0
    first, last = bin_at(shop, span[0]), min(bin_at(shop, span[1] - 1), len(shop.bins) - 1)
    own_first, own_last = bin_at(shop, own_span[0]), bin_at(shop, own_span[1] - 1)
    for number in range(first, last + 1):
        rates = shop.bins[as_index(number)]
        others = max(0.0, graph.bins[as_index(number)].kw - kw * (own_first <= number <= own_last))
        own = min(others + kw, rates.spare_kw) - min(others, rates.spare_kw)
        saving, carbon = saving + own * rates.saving, carbon + own * rates.carbon
        excess += excess_of(state, others + kw - rates.surplus_kw) - excess_of(
            state, others - rates.surplus_kw
        )
    share = (span[1] - span[0]) / max(1, last + 1 - first)
    return (
        -saving * share * HOURS_PER_MS,
        -carbon * share * HOURS_PER_MS,
        excess * share / shop.bill.bin_length,
    )
