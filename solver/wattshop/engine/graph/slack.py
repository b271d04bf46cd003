"""What the schedule can absorb, and where time is worth most. Both only steer the search."""

from typing import NamedTuple

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.graph.nodes import Graph, last_to_arrive, route_arrival, route_deadline, route_tail
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import retreat

_BLOCKER_SEARCH = 64  # positions


class Prices(NamedTuple):
    """The score of one more unit of each objective, for judging a move before it is tried."""

    per_makespan: float
    per_tardiness: float
    per_kwh: float
    per_finish: float  # of each machine's work, which gives a slope across the plateaus of the makespan
    per_moment: float  # of `Totals.moment`, so that resources are used early and none is left idle
    blur: float  # paths that differ by less time than this share their urgency


NO_PRICES = Prices(0.0, 0.0, 0.0, 0.0, 0.0, 1.0)


@inlined
def _start_for(shop: ShopArrays, graph: Graph, node: int, end: int) -> int:
    """The last start that lets a node end by `end`, were it resumable."""
    entry, detail = graph.nodes[node], graph.details[node]
    start = end - entry.duration
    if end >= NEVER // 2 or start < 0 or (detail.open_from <= start and end <= detail.open_until):
        return start
    return retreat(shop, shop.options[entry.option].calendar, end, entry.duration)


@routine
def find_tails(shop: ShopArrays, graph: Graph, makespan: int) -> None:
    state = graph.state[0]
    for position in range(state.high - 1, state.low - 1, -1):
        node = graph.order[position]
        entry = graph.nodes[node]
        after = graph.nodes[entry.after]
        rest = max(route_tail(graph, entry), after.tail + after.setup)
        entry.tail = rest + entry.duration
        if not state.is_simple:
            entry.tail = makespan - _start_for(shop, graph, node, makespan - rest)


@inlined
def _blocker(graph: Graph, node: int) -> int:
    """The node whose end let this one have its resources, or NONE."""
    entry = graph.nodes[node]
    for position in range(entry.position - 1, max(entry.position - _BLOCKER_SEARCH, 0) - 1, -1):
        other = graph.order[position]
        if graph.ends[other] == entry.start and graph.details[other].ready < NEVER:
            return int(other)
    return NONE


@inlined
def _nearness(prices: Prices, shortfall: int) -> float:
    return max(0.0, 1.0 - shortfall / prices.blur)


@inlined
def _pass_urgency_back(graph: Graph, prices: Prices, node: int) -> None:
    """To whatever decides the node's start, or nearly does."""
    nodes, entry, state = graph.nodes, graph.nodes[node], graph.state[0]
    part, blocker = last_to_arrive(graph, entry), NONE
    if not state.is_simple and graph.details[node].ready < entry.start:
        blocker = _blocker(graph, node)
    by_machine, by_route = graph.ends[entry.before] + entry.setup, route_arrival(graph, entry)
    by_date = max(entry.earliest, entry.hold)
    decisive = max(by_machine, by_route, by_date) if blocker == NONE else entry.start
    to_machine = _nearness(prices, decisive - by_machine)
    to_route = _nearness(prices, decisive - by_route) * (by_route > entry.earliest)
    share = entry.urgency / (
        to_machine + to_route + _nearness(prices, decisive - by_date) + (blocker != NONE)
    )
    entry.machine_urgency += share * to_machine
    if nodes[entry.before].position >= state.low:
        nodes[entry.before].urgency += share * to_machine
    if nodes[part].position >= state.low:
        nodes[part].urgency += share * to_route
        nodes[part].route_urgency += share * to_route
    if blocker != NONE and nodes[blocker].position >= state.low:
        nodes[blocker].urgency += share


@routine
def find_slack(shop: ShopArrays, graph: Graph, prices: Prices, makespan: int) -> None:
    """Sets `tail`, `latest` and the urgencies of the window's nodes."""
    nodes, state = graph.nodes, graph.state[0]
    for position in range(state.low, state.high):
        entry = nodes[graph.order[position]]
        entry.urgency = entry.route_urgency = entry.machine_urgency = 0.0
    critical = 1e-9
    for index in range(state.exit_count):
        out = graph.exits[index]
        critical += _nearness(prices, makespan - graph.ends[out.node] - out.tail) * (not out.is_arc)
    for index in range(state.exit_count):
        out = graph.exits[index]
        entry, end = nodes[out.node], graph.ends[out.node]
        if out.is_arc:
            entry.urgency += out.urgency
            entry.route_urgency += out.urgency
        else:
            entry.urgency += prices.per_makespan * _nearness(prices, makespan - end - out.tail) / critical
            entry.urgency += prices.per_tardiness * out.weight * min(1.0, _nearness(prices, out.due - end))
    for edge in graph.edges:
        last = nodes[edge.exit].before
        if nodes[last].position >= state.low:
            nodes[last].urgency += nodes[edge.exit].machine_urgency + prices.per_finish
    find_tails(shop, graph, makespan)
    for position in range(state.high - 1, state.low - 1, -1):
        node = graph.order[position]
        entry = nodes[node]
        after = nodes[entry.after]
        deadline = min(route_deadline(graph, node), after.latest - after.setup)
        entry.latest = deadline - entry.duration
        if not state.is_simple:
            is_free = shop.operations[node].fixed == FREE
            entry.latest = _start_for(shop, graph, node, deadline) if is_free else entry.start
        if entry.urgency > 0 and entry.option_count > 0:
            _pass_urgency_back(graph, prices, node)
