"""The stretch of the order that a search may change, and what it is worth.

What lies ahead of the window is final. What lies behind it is not timed again: each arc that leaves the
window carries its successor's slack and urgency instead. So a move times no more than a window.
A window that holds the whole order has no such arcs, and its values are exact.
"""

from wattshop.engine.arrays import (
    BETWEEN_OPERATIONS,
    CARBON,
    CHANGES,
    COST,
    DEMAND,
    ENERGY,
    LATE_JOBS,
    MAKESPAN,
    OVERRUN,
    TARDINESS,
    WHOLE_SCHEDULE,
    ShopArrays,
)
from wattshop.engine.graph.editing import begin_trial, sort_by_start
from wattshop.engine.graph.nodes import TRIAL, Graph, head_of
from wattshop.engine.graph.site_draw import settle_bins
from wattshop.engine.graph.slack import Prices, find_slack, lateness_score
from wattshop.engine.graph.timing import keep_trial, no_limit, time_trial
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.records import NEVER, Floats
from wattshop.engine.rules.metering import HOURS_PER_MS, add, closing_use, draw, gap_use


@inlined
def is_whole(graph: Graph) -> bool:
    return graph.state[0].low == 0 and graph.state[0].high == len(graph.order)


@inlined
def _find_edges(shop: ShopArrays, graph: Graph, from_heads: bool) -> None:
    nodes, state = graph.nodes, graph.state[0]
    for machine in range(len(shop.machines)):
        edge = graph.edges[machine]
        if from_heads:
            edge.entry = head_of(graph, machine)
        while nodes[nodes[edge.entry].after].position < state.low:
            edge.entry = nodes[edge.entry].after
        edge.exit = nodes[edge.entry].after
        while nodes[edge.exit].position < state.high:
            edge.exit = nodes[edge.exit].after
        entry = nodes[edge.exit]
        edge.exit_has_gap = entry.start - entry.setup > graph.ends[entry.before]


@inlined
def _list_exits(shop: ShopArrays, graph: Graph) -> None:
    nodes, state, count = graph.nodes, graph.state[0], 0
    for position in range(state.low, state.high):
        node = graph.order[position]
        entry = nodes[node]
        job = shop.jobs[entry.job]
        if job.last == node:
            out = graph.exits[count]
            out.node, out.is_arc, out.tail, out.urgency = node, False, entry.margin, 0.0
            out.due, out.latest_end, out.weight = job.due, job.latest_end, job.weight
            count += 1
        urgency = entry.route_urgency
        for index in range(entry.first_user - 1, entry.links_end):
            number = entry.route_after if index < entry.first_user else graph.links[index]
            user = nodes[number]
            if user.position >= state.high:
                out = graph.exits[count]
                out.node, out.is_arc, out.tail, out.urgency = node, True, user.tail, urgency
                out.start, out.due, out.weight = user.start, user.latest, shop.jobs[user.job].weight
                out.latest_end = graph.extras[number].last_start if shop.rules.has_deadlines else NEVER
                count, urgency = count + 1, 0.0
    state.exit_count = count


@routine
def time_window(shop: ShopArrays, graph: Graph) -> None:
    """Every node of it, whatever has changed."""
    state = graph.state[0]
    begin_trial(graph)
    state.first, state.last = state.low, state.high - 1
    for position in range(state.low, state.high):
        graph.nodes[graph.order[position]].stamp = state.stamp
    time_trial(shop, graph, no_limit())
    keep_trial(shop, graph)
    sort_by_start(graph, state.low, state.high)


@kernel
def open_window(shop: ShopArrays, graph: Graph, low: int, high: int, prices: Prices, values: Floats) -> None:
    """The first window after loading is the whole order. Later ones move forward, or begin again at 0."""
    state, size = graph.state[0], high - low
    from_heads = low <= state.low
    state.low, state.high = low, high
    state.floor = graph.nodes[graph.order[low - size]].start if low > size else 0
    ahead = high + size
    state.ceiling = graph.ends[graph.order[ahead]] if ahead < len(graph.order) else 2 * NEVER
    _find_edges(shop, graph, from_heads)
    time_window(shop, graph)
    _list_exits(shop, graph)
    measure_window(shop, graph, prices, values)
    find_slack(shop, graph, prices, int(values[MAKESPAN]))


@inlined
def _idling_kwh(shop: ShopArrays, graph: Graph, makespan: int) -> float:
    """Of simple timing, with every machine that has work on from time 0: see `late_start_saving`."""
    total = shop.rules.facility_kw * makespan
    for machine in range(len(shop.machines)):
        edge = graph.edges[machine]
        last = graph.nodes[edge.exit].before
        on_until = graph.ends[last] if last < graph.void < edge.exit else 0
        total += shop.machines[machine].idle_kw * (
            makespan if shop.rules.idle == WHOLE_SCHEDULE else on_until
        )
    return total * HOURS_PER_MS


@inlined
def _measure_energy(shop: ShopArrays, graph: Graph, makespan: int, values: Floats) -> None:
    totals = graph.totals[TRIAL]
    if shop.bill.has_curve:
        settle_bins(shop, graph, makespan)
    use = add((totals.kwh, totals.cost, totals.carbon), draw(shop, shop.rules.facility_kw, 0, makespan))
    for machine in range(len(shop.machines)):
        edge = graph.edges[machine]
        entry = graph.nodes[edge.exit]
        last = graph.details[entry.before]
        if edge.exit > graph.void:
            use = add(use, closing_use(shop, machine, last.idle_from, last.busy_until, makespan))
        elif edge.exit_has_gap:
            use = add(use, gap_use(shop, machine, last.idle_from, entry.start - entry.setup))
    values[ENERGY], values[COST], values[CARBON] = use


@inlined
def _handed_on(shop: ShopArrays, graph: Graph, node: int) -> int:
    """When its machine is ready for the first node behind the window."""
    entry = graph.nodes[node]
    if shop.rules.has_loads and graph.extras[entry.before].members > 0:
        return graph.details[entry.before].start
    return int(graph.ends[entry.before] + entry.setup)


@routine
def _measure_dates(shop: ShopArrays, graph: Graph, prices: Prices, values: Floats) -> float:
    """The late jobs and the overrun. Returns the score of how late those jobs are."""
    state, steering = graph.state[0], 0.0
    late_jobs, overrun = state.past_late_jobs, state.past_overrun + graph.totals[TRIAL].missed
    for index in range(state.exit_count):
        out = graph.exits[index]
        moment = graph.ends[out.node] + graph.nodes[out.node].lag_after * out.is_arc
        late_jobs, overrun = late_jobs + (moment > out.due), overrun + max(0, moment - out.latest_end)
        if prices.per_late_job > 0 and moment > out.due:
            steering += lateness_score(prices, moment - out.due)
    for edge in graph.edges:
        if edge.exit < graph.void:
            moment = _handed_on(shop, graph, edge.exit)
            late_jobs += moment > graph.nodes[edge.exit].latest
            overrun += max(0, moment - graph.extras[edge.exit].last_start) if shop.rules.has_deadlines else 0
    values[LATE_JOBS], values[OVERRUN] = late_jobs, overrun
    return steering


@routine
def measure_window(shop: ShopArrays, graph: Graph, prices: Prices, values: Floats) -> float:
    """Fills `values`, and returns the score of when the window hands its machines and jobs on.

    That score has all else too that only steers. The peak demand and its charge are left out of `values`.
    """
    nodes, state = graph.nodes, graph.state[0]
    makespan = state.past_makespan
    tardiness = state.past_tardiness
    handover = prices.per_moment * graph.totals[TRIAL].moment
    for index in range(state.exit_count):
        out = graph.exits[index]
        moment = graph.ends[out.node]
        if out.is_arc:
            moment += nodes[out.node].lag_after
            handover += out.urgency * (moment - state.floor) + prices.per_push * max(0, moment - out.start)
            if not state.is_simple:
                handover += prices.per_kwh * nodes[nodes[out.node].route_after].transfer_kwh
        makespan = max(makespan, moment + out.tail)
        tardiness += out.weight * max(0, moment - out.due)
    if prices.per_finish > 0 or state.high < len(graph.order):
        for edge in graph.edges:
            entry = nodes[edge.exit]
            moment = _handed_on(shop, graph, edge.exit)
            handover += (entry.machine_urgency + prices.per_finish) * max(0, moment - state.floor)
            if edge.exit < graph.void:
                handover += prices.per_push * max(0, moment - entry.start)
                makespan = max(makespan, moment + entry.tail)
                tardiness += shop.jobs[entry.job].weight * max(0, moment - entry.latest)
    values[MAKESPAN], values[TARDINESS] = makespan, tardiness
    if state.is_metered and state.is_simple:
        values[ENERGY] = graph.totals[TRIAL].assigned_kwh + _idling_kwh(shop, graph, makespan)
    elif state.is_metered:
        _measure_energy(shop, graph, makespan, values)
    values[LATE_JOBS] = values[DEMAND] = values[OVERRUN] = 0.0
    values[CHANGES] = graph.totals[TRIAL].departures * shop.rules.has_old_plan / shop.rules.shifts_a_change
    if shop.rules.has_deadlines or shop.rules.counts_late_jobs:
        handover += _measure_dates(shop, graph, prices, values)
    if shop.rules.is_extended:
        totals = graph.totals[TRIAL]
        handover += prices.per_peak_kw * totals.excess_kw + prices.per_half_empty_kwh * totals.half_empty_kwh
        handover += prices.per_arrival * totals.arrivals
    return handover


@routine
def late_start_saving(shop: ShopArrays, graph: Graph) -> float:
    """The kWh saved by switching each machine on as late as its last end, due dates and the horizon allow.

    For simple timing of the whole order. Each node's last start is left in `Graph.late_starts`.
    """
    nodes, late = graph.nodes, graph.late_starts
    if shop.rules.idle != BETWEEN_OPERATIONS:
        return 0.0
    late[graph.void] = NEVER
    for edge in graph.edges:
        late[edge.exit] = graph.ends[nodes[edge.exit].before]
    for node in graph.order[::-1]:
        entry, end = nodes[node], graph.ends[node]
        user = late[entry.route_after]
        if entry.has_links:
            for index in range(entry.first_user, entry.links_end):
                user = min(user, late[graph.links[index]])
        deadline = min(user - entry.lag_after, late[entry.after] - nodes[entry.after].setup)
        last_end = max(end, min(entry.due, shop.rules.horizon)) if entry.duration > 0 else end
        late[node] = min(deadline, last_end) - entry.duration
    saving = 0.0
    for machine in range(len(shop.machines)):
        first = nodes[head_of(graph, machine)].after
        if first < graph.void:
            saving += shop.machines[machine].idle_kw * (late[first] - nodes[first].setup)
    return saving * HOURS_PER_MS
