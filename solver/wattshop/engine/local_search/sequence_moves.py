"""Moves that change machines and sequences. Each returns its number of placings: 0 if it looks hopeless."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival, route_deadline, waits_for_resource
from wattshop.engine.jit import inlined, routine
from wattshop.engine.local_search.estimates import (
    Outlook,
    best_place,
    change_in_score,
    cheapest_start,
    hoped_gain,
    hoped_saving,
    last_ended_by,
    overrun,
    setup_after,
    urgency_of,
)
from wattshop.engine.local_search.proposal import Proposal, propose
from wattshop.engine.randomness import Random, below, other_than, uniform
from wattshop.engine.records import NEVER
from wattshop.engine.rules.metering import HOURS_PER_MS


@inlined
def is_movable(graph: Graph, node: int) -> bool:
    return graph.nodes[node].option_count > 0 and in_window(graph, node)


@inlined
def _other_option(graph: Graph, random: Random, node: int) -> int:
    entry = graph.nodes[node]
    return entry.first_option + other_than(random, entry.option_count, entry.option - entry.first_option)


@inlined
def _own_hold(shop: ShopArrays, graph: Graph, node: int) -> int:
    """A hold for cheap hours belongs to a place on a machine, so it stays when the node leaves."""
    hold = graph.nodes[node].hold
    return hold if hold > 0 and in_window(graph, node) and hold != shop.operations[node].old_start else 0


@routine
def relocate(
    shop: ShopArrays,
    graph: Graph,
    outlook: Outlook,
    random: Random,
    proposal: Proposal,
    place: tuple[int, int, int],
) -> int:
    """The node takes over the hold of the work that it goes ahead of, and leaves its own to the next."""
    node, option, before = place
    nodes, entry = graph.nodes, graph.nodes[node]
    if graph.state[0].is_simple or before == node:
        return propose(proposal, 0, node, option, before, entry.hold)
    overtaken, left = nodes[before].after, _own_hold(shop, graph, node)
    taken = _own_hold(shop, graph, overtaken)
    if graph.ends[before] + entry.duration < taken and entry.start + entry.duration < taken:
        taken = 0  # it can be done before then, as it is now
    own, choice = taken, shop.options[option]
    if shop.rules.has_tariff and uniform(random) < outlook.screening.cheap_starts:
        first = max(route_arrival(graph, entry), graph.ends[before])
        last = (
            min(
                nodes[overtaken].start if overtaken < graph.void else NEVER,
                route_deadline(graph, node),
                shop.rules.horizon,
            )
            - choice.duration
        )
        if last > first:
            own = cheapest_start(
                shop,
                graph,
                outlook,
                (option, choice.duration, entry.start),
                (first, last),
                entry.route_urgency,
            )
            own, taken = own * (own > first), 0
    count = propose(proposal, 0, node, option, before, own)
    if taken > 0:
        count = propose(proposal, count, overtaken, nodes[overtaken].option, overtaken, 0)
    if left > nodes[entry.after].hold and is_movable(graph, entry.after):
        count = propose(proposal, count, entry.after, nodes[entry.after].option, entry.after, left)
    return count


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
    if shop.rules.is_extended:
        allowed += hoped_saving(shop, graph, outlook, node)
    if allowed < 0:
        return 0
    before, delay = node, 0.0
    if shop.options[option].machine != entry.machine or option == entry.option or entry.duration == 0:
        before, delay = best_place(shop, graph, outlook, random, node, option)
    return (
        0
        if delay * outlook.screening.caution > allowed
        else relocate(shop, graph, outlook, random, proposal, (node, option, before))
    )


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
    machine, state, caution = shop.options[option].machine, graph.state[0], outlook.screening.caution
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
    count = propose(proposal, 0, node, option, before, _own_hold(shop, graph, rival) * nearby)
    rival_before = entry.before if rival_before == node else rival_before
    return propose(proposal, count, rival, way_out, rival_before, _own_hold(shop, graph, node) * swaps)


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
    if outlook.screening.caution * delay > outlook.allowed + gain:
        return 0
    return relocate(shop, graph, outlook, random, proposal, (node, entry.option, before))


@routine
def change_priority(shop: ShopArrays, graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
    """A node that waits for a resource gets it ahead of others; one that does not lets others go first."""
    entry, state = graph.nodes[node], graph.state[0]
    ready, position = graph.details[node].ready, int(entry.position)
    if waits_for_resource(shop, graph, node):
        moment = entry.start - int((entry.start - ready + entry.duration) * uniform(random))
        first = max(
            state.low, graph.nodes[entry.before].position + 1, graph.nodes[entry.route_before].position + 1
        )
        while position > first and graph.nodes[graph.order[position]].start >= moment:
            position -= 1
    else:
        moment = entry.start + int(entry.duration * uniform(random))
        while position + 1 < state.high and graph.nodes[graph.order[position]].start <= moment:
            position += 1
    if position == entry.position:
        return 0
    propose(proposal, 0, node, entry.option, node, entry.hold)
    proposal[0].position = position
    return 1
