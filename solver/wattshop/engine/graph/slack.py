"""What the schedule can absorb, and where time is worth most. Both only steer the search."""

from typing import NamedTuple

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.graph.extended_timing import exact_arrival
from wattshop.engine.graph.nodes import (
    Graph,
    last_to_arrive,
    route_arrival,
    route_deadline,
    route_tail,
    waits_for_resource,
)
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import retreat
from wattshop.engine.rules.flow import overlaps

_BLOCKER_SEARCH = 64  # positions


class Prices(NamedTuple):
    """The score of one more unit of each objective, for judging a move before it is tried."""

    per_makespan: float
    per_tardiness: float
    per_kwh: float
    per_finish: float  # of each machine's work, which gives a slope across the plateaus of the makespan
    per_moment: float  # of `Totals.moment`, so that resources are used early and none is left idle
    blur: float  # paths that differ by less time than this share their urgency
    per_late_job: float
    per_overrun: float
    per_peak_kw: float
    per_half_empty_kwh: float  # draws work from the emptier loads to the fuller, until one can go
    per_arrival: float  # of work at a batch machine: the sooner it is there, the more loads it can join
    per_change: float
    per_push: float  # of work behind the window, which it is likely to take from its old place


NO_PRICES = Prices(0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
_NEARLY_ON_TIME = 6  # blurs


@inlined
def lateness_score(prices: Prices, late: int) -> float:
    """Gives the count of late jobs a slope, which is steepest for a job that is nearly on time."""
    return 0.5 * prices.per_late_job * late / (late + _NEARLY_ON_TIME * prices.blur)


@inlined
def _start_for(shop: ShopArrays, graph: Graph, node: int, end: int) -> int:
    """The last start that lets a node end by `end`, were it resumable."""
    entry, detail = graph.nodes[node], graph.details[node]
    duration = graph.extras[node].duration if shop.rules.is_extended else entry.duration
    start = end - duration
    if end >= NEVER // 2 or start < 0 or (detail.open_from <= start and end <= detail.open_until):
        return start
    return retreat(shop, shop.options[entry.option].calendar, end, duration)


@inlined
def _lead(shop: ShopArrays, graph: Graph, node: int) -> int:
    """From a node's end to the first start of the next on its machine. That is negative within a load."""
    if shop.rules.has_loads and graph.extras[node].members > 0:
        return -graph.extras[node].duration
    return graph.nodes[graph.nodes[node].after].setup


@routine
def find_tails(shop: ShopArrays, graph: Graph, makespan: int) -> None:
    state = graph.state[0]
    for position in range(state.high - 1, state.low - 1, -1):
        node = graph.order[position]
        entry = graph.nodes[node]
        after = graph.nodes[entry.after]
        rest = max(route_tail(graph, entry), after.tail + _lead(shop, graph, node))
        entry.tail = rest + entry.duration
        if not state.is_simple:
            entry.tail = makespan - _start_for(shop, graph, node, makespan - rest)
        if shop.rules.has_loads and graph.extras[node].leader == node:
            _share_in_load(graph, node)


@inlined
def _share_in_load(graph: Graph, leader: int) -> None:
    """To delay one member is to delay them all."""
    first, member = graph.nodes[leader], as_signed(graph.nodes[leader].after)
    while member < graph.void and graph.extras[member].leader == leader:
        entry = graph.nodes[member]
        entry.tail, entry.latest = first.tail, first.latest
        graph.extras[member].last_start, member = graph.extras[leader].last_start, as_signed(entry.after)


@inlined
def _find_last_start(shop: ShopArrays, graph: Graph, node: int) -> None:
    entry, extras = graph.nodes[node], graph.extras
    latest = extras[entry.route_after].last_start
    for link in range(entry.first_user, entry.links_end):
        latest = min(latest, extras[graph.links[link]].last_start)
    deadline = min(latest - entry.lag_after, extras[entry.after].last_start - _lead(shop, graph, node))
    if shop.jobs[entry.job].last == node:
        deadline = min(deadline, max(shop.jobs[entry.job].latest_end, graph.ends[node]))
    extras[node].last_start = max(entry.start, _start_for(shop, graph, node, deadline))


@inlined
def _measure_overlap(shop: ShopArrays, graph: Graph, node: int) -> None:
    """Makes the lag from an overlapping step what the calendars make it at present."""
    entry, previous = graph.nodes[node], shop.operations[node].previous
    if (
        entry.option_count > 0
        and previous != NONE
        and overlaps(shop, graph.nodes[previous].option, entry.option)
    ):
        arrival = exact_arrival(shop, graph, node)
        if arrival > entry.earliest:
            entry.lag_before = graph.nodes[previous].lag_after = arrival - graph.ends[previous]


@inlined
def _blocker(shop: ShopArrays, graph: Graph, node: int) -> int:
    """The node whose end let this one have its resources, or NONE."""
    entry = graph.nodes[node]
    taken_from = graph.extras[node].books_from if shop.rules.is_extended else entry.start
    for position in range(entry.position - 1, max(entry.position - _BLOCKER_SEARCH, 0) - 1, -1):
        other = graph.order[position]
        frees_setter = taken_from < entry.start and graph.nodes[other].start == taken_from
        if (graph.ends[other] == taken_from or frees_setter) and graph.details[other].ready < NEVER:
            return int(other)
    return NONE


@inlined
def _nearness(prices: Prices, shortfall: int) -> float:
    return max(0.0, 1.0 - shortfall / prices.blur)


@inlined
def _urge_to_return(shop: ShopArrays, graph: Graph, prices: Prices, node: int) -> float:
    """Of work that has been pushed from its old start."""
    entry, step = graph.nodes[node], shop.operations[node]
    excess = entry.start - step.old_start - shop.rules.longest_shift
    return (
        prices.per_change / (excess + prices.blur)
        if excess > 0 and entry.machine == step.old_machine
        else 0.0
    )


@inlined
def _pass_urgency_back(shop: ShopArrays, graph: Graph, prices: Prices, node: int) -> None:
    """To whatever decides the node's start, or nearly does."""
    nodes, entry, state = graph.nodes, graph.nodes[node], graph.state[0]
    awaited = nodes[graph.extras[node].awaited] if shop.rules.has_loads else entry
    part, blocker = last_to_arrive(graph, awaited), NONE
    if not state.is_simple and waits_for_resource(shop, graph, node):
        blocker = _blocker(shop, graph, node)
    by_machine, by_route = graph.ends[entry.before] + entry.setup, route_arrival(graph, awaited)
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
        if prices.per_change > 0:
            entry.urgency = _urge_to_return(shop, graph, prices, graph.order[position])
        if shop.rules.has_overlap:
            _measure_overlap(shop, graph, graph.order[position])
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
            entry.urgency += prices.per_overrun * (end > out.latest_end)
            if prices.per_late_job > 0 and end > out.due:
                entry.urgency += (lateness_score(prices, end - out.due) + prices.per_late_job) / (
                    end - out.due + prices.blur
                )
    for edge in graph.edges:
        last = nodes[edge.exit].before
        if nodes[last].position >= state.low:
            nodes[last].urgency += nodes[edge.exit].machine_urgency + prices.per_finish
    find_tails(shop, graph, makespan)
    for position in range(state.high - 1, state.low - 1, -1):
        node = graph.order[position]
        entry = nodes[node]
        after = nodes[entry.after]
        deadline = min(route_deadline(graph, node), after.latest - _lead(shop, graph, node))
        entry.latest = deadline - entry.duration
        if not state.is_simple:
            is_free = shop.operations[node].fixed == FREE
            entry.latest = _start_for(shop, graph, node, deadline) if is_free else entry.start
        if shop.rules.has_deadlines:
            _find_last_start(shop, graph, node)
        if shop.rules.has_loads and graph.extras[node].leader == node:
            _share_in_load(graph, node)
        if entry.urgency > 0 and entry.option_count > 0:
            _pass_urgency_back(shop, graph, prices, node)
