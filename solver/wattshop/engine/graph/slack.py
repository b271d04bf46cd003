"""What the schedule can absorb, and where time is worth most. Both only steer the search."""

from typing import NamedTuple

from wattshop.engine.graph.nodes import Graph, last_to_arrive, route_arrival, route_deadline, route_tail
from wattshop.engine.jit import inlined, routine


class Prices(NamedTuple):
    """The score of one more unit of each objective, for judging a move before it is tried."""

    per_makespan: float
    per_tardiness: float
    per_kwh: float
    blur: float  # paths that differ by less time than this share their urgency


NO_PRICES = Prices(0.0, 0.0, 0.0, 1.0)


@routine
def find_tails(graph: Graph) -> None:
    state = graph.state[0]
    for position in range(state.high - 1, state.low - 1, -1):
        entry = graph.nodes[graph.order[position]]
        after = graph.nodes[entry.after]
        entry.tail = max(route_tail(graph, entry), after.tail + after.setup) + entry.duration


@inlined
def _nearness(prices: Prices, shortfall: int) -> float:
    return max(0.0, 1.0 - shortfall / prices.blur)


@inlined
def _pass_urgency_back(graph: Graph, prices: Prices, node: int) -> None:
    """To whatever decides the node's start, or nearly does."""
    nodes, entry, state = graph.nodes, graph.nodes[node], graph.state[0]
    part = last_to_arrive(graph, entry)
    by_machine, by_route = graph.ends[entry.before] + entry.setup, route_arrival(graph, entry)
    decisive = max(by_machine, by_route)
    to_machine = _nearness(prices, decisive - by_machine)
    to_route = _nearness(prices, decisive - by_route) * (by_route > entry.earliest)
    share = entry.urgency / (to_machine + to_route + _nearness(prices, decisive - entry.earliest))
    entry.machine_urgency += share * to_machine
    if nodes[entry.before].position >= state.low:
        nodes[entry.before].urgency += share * to_machine
    if nodes[part].position >= state.low:
        nodes[part].urgency += share * to_route
        nodes[part].route_urgency += share * to_route


@routine
def find_slack(graph: Graph, prices: Prices, makespan: int) -> None:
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
            nodes[last].urgency += nodes[edge.exit].machine_urgency
    find_tails(graph)
    for position in range(state.high - 1, state.low - 1, -1):
        node = graph.order[position]
        entry = nodes[node]
        after = nodes[entry.after]
        entry.latest = min(route_deadline(graph, node), after.latest - after.setup) - entry.duration
        if entry.urgency > 0:
            _pass_urgency_back(graph, prices, node)
