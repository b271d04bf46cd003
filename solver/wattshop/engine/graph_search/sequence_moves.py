"""Moves that change machines and sequences. Each returns its number of placings: 0 if it looks hopeless."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.graph_search.estimates import (
    Outlook,
    best_place,
    change_in_score,
    hoped_gain,
    last_ended_by,
    overrun,
    setup_after,
    urgency_of,
)
from wattshop.engine.graph_search.proposal import Proposal, propose
from wattshop.engine.jit import inlined, routine
from wattshop.engine.randomness import Random, below, other_than, uniform
from wattshop.engine.rules.metering import HOURS_PER_MS


@inlined
def _other_option(graph: Graph, random: Random, node: int) -> int:
    entry = graph.nodes[node]
    return entry.first_option + other_than(random, entry.option_count, entry.option - entry.first_option)


@routine
def reassign(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """Another option, or another place on its machine, where it fits best."""
    entry = graph.nodes[node]
    option = int(entry.option)
    if entry.option_count > 1 and not (shop.machines[entry.machine].has_setups and uniform(random) < 0.3):
        option = _other_option(graph, random, node)
    allowed = outlook.allowed + hoped_gain(shop, graph, outlook, node)
    allowed -= change_in_score(shop, graph, outlook, node, option)
    if allowed < 0:
        return 0
    before, delay = node, 0.0
    if shop.options[option].machine != entry.machine or option == entry.option or entry.duration == 0:
        before, delay = best_place(shop, graph, outlook, random, node, option)
    return 0 if delay * outlook.caution > allowed else propose(proposal, 0, node, option, before)


@inlined
def _overrun_in_place_of(
    shop: ShopArrays, graph: Graph, outlook: Outlook, node: int, option: int, rival: int
) -> float:
    before, after = graph.nodes[rival].before, graph.nodes[rival].after
    set_up = graph.ends[before] + setup_after(shop, graph, before, node, option)
    end = max(route_arrival(graph, graph.nodes[node]), set_up) + shop.options[option].duration
    return overrun(graph, outlook, node, end, after, 0)


@routine
def exchange(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """Another machine, where an operation makes room by leaving in turn."""
    nodes, entry, option = graph.nodes, graph.nodes[node], _other_option(graph, random, node)
    machine, state, caution = shop.options[option].machine, graph.state[0], outlook.caution
    if machine == entry.machine or entry.duration == 0:
        return 0
    nearby = uniform(random) < 0.6
    moment = entry.start + int((3 * uniform(random) - 1) * entry.duration)
    if not nearby:
        moment = nodes[graph.order[state.low + below(random, state.high - state.low)]].start
    rival = last_ended_by(graph, machine, moment)
    if nodes[rival].after != graph.edges[machine].exit:
        rival = nodes[rival].after
    other = nodes[rival]
    if other.option_count < 2 or not in_window(graph, rival):
        return 0
    way_out = _other_option(graph, random, rival)
    if uniform(random) < 0.6:
        for each in range(other.first_option, other.first_option + other.option_count):
            if shop.options[each].machine == entry.machine:
                way_out = each
    allowed = outlook.allowed - change_in_score(shop, graph, outlook, node, option)
    allowed -= change_in_score(shop, graph, outlook, rival, way_out)
    allowed += hoped_gain(shop, graph, outlook, node) + hoped_gain(shop, graph, outlook, rival)
    if allowed < 0 or shop.options[way_out].machine == machine:
        return 0
    swaps = shop.options[way_out].machine == entry.machine
    before, rival_before, delay = rival, node, 0.0
    if nearby:
        allowed -= caution * _overrun_in_place_of(shop, graph, outlook, node, option, rival)
        if allowed < 0:
            return 0
        if swaps:
            delay = _overrun_in_place_of(shop, graph, outlook, rival, way_out, node)
    else:
        before, _ = best_place(shop, graph, outlook, random, node, option)
    if not (nearby and swaps):
        rival_before, delay = best_place(shop, graph, outlook, random, rival, way_out)
        delay = 0.0 if swaps else delay
    if caution * delay > allowed:
        return 0
    count = propose(proposal, 0, node, option, before)
    rival_before = entry.before if rival_before == node else rival_before
    return propose(proposal, count, rival, way_out, rival_before)


@routine
def resequence(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """A few places earlier or later on its machine."""
    nodes, entry = graph.nodes, graph.nodes[node]
    ready, later, passed = route_arrival(graph, entry), uniform(random) < 0.5, node
    while True:
        further = nodes[passed].after if later else nodes[passed].before
        if not in_window(graph, further) or nodes[further].job == entry.job:
            break
        passed = further
        if uniform(random) < 0.6:
            break
    if passed == node:
        return 0
    other, setups = nodes[passed], entry.setup + nodes[entry.after].setup
    before = passed if later else other.before
    after = other.after if later else passed
    own_setup = setup_after(shop, graph, before, node, entry.option)
    lead = setup_after(shop, graph, node, after, nodes[after].option)
    closing = setup_after(shop, graph, entry.before, entry.after, nodes[entry.after].option)
    saved = setups + nodes[after].setup - own_setup - lead - closing
    freed = entry.duration + setups - closing
    if later:
        passed_end = max(graph.ends[passed] - freed, route_arrival(graph, other) + other.duration)
        end = max(ready, passed_end + own_setup) + entry.duration
        delay = overrun(graph, outlook, node, end, after, lead)
        gain = urgency_of(graph, outlook, entry.after) * freed
    else:
        end = max(ready, graph.ends[before] + own_setup) + entry.duration
        passed_end = max(end + lead, route_arrival(graph, other)) + other.duration
        delay = max(
            overrun(graph, outlook, node, end, passed, lead - freed),
            overrun(graph, outlook, passed, passed_end, graph.void, 0),
        )
        gain = urgency_of(graph, outlook, node) * (graph.ends[node] - end)
    gain += saved * outlook.prices.per_kwh * shop.machines[entry.machine].setup_kw * HOURS_PER_MS
    if outlook.caution * delay > outlook.allowed + gain:
        return 0
    return propose(proposal, 0, node, entry.option, before)
