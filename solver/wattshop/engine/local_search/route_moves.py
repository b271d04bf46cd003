"""Moves that take an operation far, and carry along as much of its route as that needs."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.jit import as_index, as_signed, routine
from wattshop.engine.local_search.carrying import Destination, carry_route, last_member, load_between
from wattshop.engine.local_search.estimates import Outlook, cheapest_start, last_ended_by, tariff_score
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Proposal, propose
from wattshop.engine.local_search.sequence_moves import is_movable
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE
from wattshop.engine.rules.calendars import advance, first_fit
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.rules.metering import HOURS_PER_MS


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
        work = (option, choice.duration, entry.start)
        if uniform(random) < 0.5:
            start = cheapest_start(shop, graph, outlook, work, (start, last), 0.0)
        change = tariff_score(shop, graph, outlook, work, start)
        change -= tariff_score(
            shop, graph, outlook, (as_signed(entry.option), old.duration, entry.start), entry.start
        )
    hold = start * (start > first and not graph.state[0].is_simple)
    to = Destination(node, option, as_signed(place), hold, NONE, start, False)
    count, late = carry_route(shop, graph, random, to, proposal, 0)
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
    to = Destination(node, as_signed(entry.option), as_signed(before), 0, NONE, start, False)
    return carry_route(shop, graph, random, to, proposal, 0)[0]


@routine
def expedite(shop: ShopArrays, graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
    """From this node on, the job goes ahead of the work that it would wait for."""
    nodes, count, arrival = graph.nodes, 0, route_arrival(graph, graph.nodes[node])
    patience = 2 * uniform(random) ** 2  # in its own durations
    while count < MOST_PLACINGS and is_movable(graph, node):
        entry, end = nodes[node], graph.ends[node]
        calendar = shop.options[entry.option].calendar
        if joins_loads(shop, entry.option):
            leader, option = load_between(shop, graph, random, node, (arrival, entry.start - 1), 1.0)
            if leader != NONE:
                count = propose(proposal, count, node, option, last_member(graph, leader), 0)
                proposal[count - 1].load, end = graph.extras[leader].load, graph.ends[leader]
        elif entry.duration > 0 and arrival < entry.start:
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
