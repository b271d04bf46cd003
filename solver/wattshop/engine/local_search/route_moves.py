"""Moves that take an operation far, and carry along as much of its route as that needs."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.jit import as_index, inlined, routine
from wattshop.engine.local_search.estimates import Outlook, cheapest_start, last_ended_by, tariff_score
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Proposal, propose
from wattshop.engine.local_search.sequence_moves import is_movable
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.rules.calendars import advance, first_fit, retreat
from wattshop.engine.rules.metering import HOURS_PER_MS


@inlined
def _carry_later(shop: ShopArrays, graph: Graph, node: int, end: int, proposal: Proposal) -> tuple[int, int]:
    """Adds the successors that `end` overtakes. Returns the placings, and when the last of them would end."""
    nodes, count = graph.nodes, 1
    while count < MOST_PLACINGS and is_movable(graph, nodes[node].route_after):
        arrival, node = end + nodes[node].lag_after, nodes[node].route_after
        entry = nodes[node]
        if entry.start >= arrival:
            return count, 0
        calendar, before = shop.options[entry.option].calendar, node
        if entry.duration > 0:
            arrival = first_fit(shop, calendar, arrival, 1)
            before = last_ended_by(graph, entry.machine, arrival + entry.duration // 2)
        count = propose(proposal, count, node, entry.option, before, 0)
        end = advance(shop, calendar, max(arrival, graph.ends[before]), entry.duration)
    return count, max(0, end - max(nodes[node].due, graph.ends[node]))


@inlined
def _carry_earlier(shop: ShopArrays, graph: Graph, node: int, start: int, proposal: Proposal) -> int:
    """Adds the predecessors that would end after `start`. Returns 0 if they cannot all come forward."""
    nodes, count = graph.nodes, 1
    while route_arrival(graph, nodes[node]) > start:
        entry, node = nodes[node], nodes[node].route_before
        if entry.earliest > start or count == MOST_PLACINGS or not is_movable(graph, node):
            return 0
        earlier, before = nodes[node], node
        if start < entry.lag_before:
            return 0
        start = retreat(
            shop, shop.options[earlier.option].calendar, start - entry.lag_before, earlier.duration
        )
        if earlier.duration > 0:
            before = last_ended_by(graph, earlier.machine, start)
        count = propose(proposal, count, node, earlier.option, before, 0)
    return count


@inlined
def _carry_route(
    shop: ShopArrays, graph: Graph, place: tuple[int, int, int], start: int, hold: int, proposal: Proposal
) -> tuple[int, int]:
    """The placings of a move to a (node, option, before), and how much later than due that makes the job."""
    node, option, before = place
    choice, late = shop.options[option], 0
    propose(proposal, 0, node, option, before, hold)
    if start < route_arrival(graph, graph.nodes[node]):
        count = _carry_earlier(shop, graph, node, start, proposal)
    else:
        count, late = _carry_later(
            shop, graph, node, advance(shop, choice.calendar, start, choice.duration), proposal
        )
    # The operation at the front of the movement goes first, so that the route is never out of order.
    for index in range(count // 2):
        one, other = proposal[index], proposal[count - 1 - index]
        one.node, other.node, one.option, other.option = other.node, one.node, other.option, one.option
        one.before, other.before, one.hold, other.hold = other.before, one.before, other.hold, one.hold
    return count, late


@routine
def fill_gap(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """Into a gap on any of its machines, at the cheapest time in it."""
    nodes, entry = graph.nodes, graph.nodes[node]
    option = entry.first_option + below(random, entry.option_count)
    choice = shop.options[option]
    if choice.duration == 0:
        return 0
    edge, last_end = graph.edges[choice.machine], graph.ends[graph.order[graph.state[0].high - 1]]
    before, place, total, first, last = edge.entry, as_index(node), 0, 0, 0
    while True:
        after = nodes[before].after
        begins = max(graph.ends[before], entry.earliest)
        ends = nodes[after].start if after < graph.void else last_end
        if 2 * (ends - begins) > choice.duration and node != before and node != after:
            total += ends - begins
            if below(random, total) < ends - begins:
                place, first, last = before, begins, max(begins, ends - choice.duration)
        if after == edge.exit:
            break
        before = after
    if place == node:
        return 0
    start = first + int((last - first) * uniform(random) ** 2) // shop.rules.tick * shop.rules.tick
    start = first_fit(shop, choice.calendar, first if uniform(random) < 0.5 else start, 1)
    old = shop.options[entry.option]
    change = outlook.prices.per_kwh * (choice.kw * choice.duration - old.kw * old.duration) * HOURS_PER_MS
    if shop.rules.has_tariff:
        if uniform(random) < 0.5:
            start = cheapest_start(shop, outlook, (choice.kw, choice.duration), start, max(start, last), 0.0)
        change = tariff_score(shop, outlook, choice.kw, start, choice.duration)
        change -= tariff_score(shop, outlook, old.kw, entry.start, old.duration)
    hold = start * (start > first and not graph.state[0].is_simple)
    count, late = _carry_route(shop, graph, (node, option, place), start, hold, proposal)
    change += outlook.prices.per_tardiness * shop.jobs[entry.job].weight * late
    change -= outlook.screening.hope * entry.urgency * entry.duration
    return count if change <= outlook.allowed else 0


@routine
def jump(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """Some places earlier or later on its machine."""
    nodes, entry = graph.nodes, graph.nodes[node]
    later, passed = uniform(random) < 0.5, node
    while True:
        further = nodes[passed].after if later else nodes[passed].before
        if not in_window(graph, further):
            break
        passed = further
        if uniform(random) < 0.4:
            break
    if passed == node:
        return 0
    before, gainer = (passed, nodes[entry.after]) if later else (nodes[passed].before, entry)
    if gainer.machine_urgency == 0 and uniform(random) < outlook.screening.urgent_jumps:
        return 0
    start = max(graph.ends[before] - entry.duration * later, entry.earliest, 0)
    return _carry_route(shop, graph, (node, entry.option, before), start, 0, proposal)[0]


@routine
def expedite(shop: ShopArrays, graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
    """From this node on, the job goes ahead of the work that it would wait for."""
    nodes, count, arrival = graph.nodes, 0, route_arrival(graph, graph.nodes[node])
    patience = 2 * uniform(random) ** 2  # in its own durations
    while count < MOST_PLACINGS and is_movable(graph, node):
        entry, end = nodes[node], graph.ends[node]
        calendar = shop.options[entry.option].calendar
        if entry.duration > 0 and arrival < entry.start:
            arrival = first_fit(shop, calendar, max(arrival, entry.earliest), 1)
            before = last_ended_by(
                graph, entry.machine, min(entry.start, arrival + int(patience * entry.duration))
            )
            for index in range(count):  # an earlier step that has just gone there stays ahead
                if proposal[index].before == before:
                    before = proposal[index].node
            if before != entry.before or entry.hold > 0:
                count = propose(proposal, count, node, entry.option, before, 0)
            end = min(end, advance(shop, calendar, max(arrival, graph.ends[before]), entry.duration))
        arrival, node = end + entry.lag_after, entry.route_after
    return count
