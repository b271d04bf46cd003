"""The stretch of the order that a search may change, and what it is worth.

What lies ahead of the window is final. What lies behind it is not timed again: each arc that leaves the
window carries its successor's slack and urgency instead. So a move times no more than a window.
A window that holds the whole order has no such arcs, and its values are exact.
"""

from wattshop.engine.arrays import BETWEEN_OPERATIONS, ENERGY, MAKESPAN, TARDINESS, WHOLE_SCHEDULE, ShopArrays
from wattshop.engine.graph.editing import begin_trial, sort_by_start
from wattshop.engine.graph.nodes import Graph, head_of
from wattshop.engine.graph.slack import Prices, find_slack
from wattshop.engine.graph.timing import keep_trial, time_trial
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.records import NEVER, Floats
from wattshop.engine.rules.metering import HOURS_PER_MS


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
            out.due, out.weight = job.due, job.weight
            count += 1
        urgency = entry.route_urgency
        for index in range(entry.first_user - 1, entry.links_end):
            number = entry.route_after if index < entry.first_user else graph.links[index]
            user = nodes[number]
            if user.position >= state.high:
                out = graph.exits[count]
                out.node, out.is_arc, out.tail, out.urgency = node, True, user.tail, urgency
                out.due, out.weight = user.latest, shop.jobs[user.job].weight
                count, urgency = count + 1, 0.0
    state.exit_count = count


@routine
def time_window(graph: Graph) -> None:
    """Every node of it, whatever has changed."""
    state = graph.state[0]
    begin_trial(graph)
    state.first, state.last = state.low, state.high - 1
    time_trial(graph)
    keep_trial(graph)
    sort_by_start(graph, state.low, state.high)


@kernel
def open_window(shop: ShopArrays, graph: Graph, low: int, high: int, prices: Prices, values: Floats) -> None:
    """The first window after loading is the whole order. Later ones move forward, or begin again at 0."""
    state = graph.state[0]
    from_heads, state.low, state.high = low <= state.low, low, high
    _find_edges(shop, graph, from_heads)
    time_window(graph)
    _list_exits(shop, graph)
    measure_window(shop, graph, values)
    find_slack(graph, prices, int(values[MAKESPAN]))


@inlined
def _idling_kwh(shop: ShopArrays, graph: Graph, makespan: int) -> float:
    """With every machine that has work on from time 0: see `late_start_saving`."""
    total = shop.rules.facility_kw * makespan
    for machine in range(len(shop.machines)):
        edge = graph.edges[machine]
        last = graph.nodes[edge.exit].before
        on_until = graph.ends[last] if last < graph.void < edge.exit else 0
        total += shop.machines[machine].idle_kw * (
            makespan if shop.rules.idle == WHOLE_SCHEDULE else on_until
        )
    return total * HOURS_PER_MS


@routine
def measure_window(shop: ShopArrays, graph: Graph, values: Floats) -> float:
    """Fills `values`, and returns the score of when the window hands its machines and jobs on."""
    nodes, state = graph.nodes, graph.state[0]
    makespan, tardiness, handover = state.past_makespan, state.past_tardiness, 0.0
    for index in range(state.exit_count):
        out = graph.exits[index]
        moment = graph.ends[out.node]
        if out.is_arc:
            moment += nodes[out.node].lag_after
            handover += out.urgency * moment
        makespan = max(makespan, moment + out.tail)
        tardiness += out.weight * max(0, moment - out.due)
    for edge in graph.edges[: len(graph.edges) * (state.high < len(graph.order))]:
        if edge.exit < graph.void:
            entry = nodes[edge.exit]
            moment = graph.ends[entry.before] + entry.setup
            handover, makespan = handover + entry.machine_urgency * moment, max(makespan, moment + entry.tail)
            tardiness += shop.jobs[entry.job].weight * max(0, moment - entry.latest)
    values[MAKESPAN], values[TARDINESS] = makespan, tardiness
    if state.is_metered:
        values[ENERGY] = state.assigned_kwh + _idling_kwh(shop, graph, makespan)
    return handover


@routine
def late_start_saving(shop: ShopArrays, graph: Graph) -> float:
    """The kWh saved by switching each machine on as late as its last end, due dates and the horizon allow.

    For the whole order. Each node's last start is left in `Graph.late_starts`.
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
