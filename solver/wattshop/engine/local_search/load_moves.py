"""Moves on batch machines: work joins, leaves or changes loads, and whole loads merge or go elsewhere."""

from wattshop.engine.arrays import FULL_CAPACITY, ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.jit import as_index, as_signed, inlined, routine
from wattshop.engine.local_search.carrying import Destination, carry_route, last_member, load_between
from wattshop.engine.local_search.estimates import (
    Outlook,
    cheapest_start,
    last_ended_by,
    tariff_score,
    urgency_of,
)
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Proposal, new_load, propose
from wattshop.engine.local_search.sequence_moves import is_movable
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE
from wattshop.engine.rules.calendars import first_fit
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.rules.metering import HOURS_PER_MS

# Where each kind of move ends among the draws from 0 to 1. In the first three one member moves, and in the
# others its whole load. The rest disperse the load.
_EXCHANGING, _JOINING, _SPLITTING, _SHIFTING, _MERGING = 0.15, 0.5, 0.58, 0.8, 0.88
_OF_THE_STEP_BEFORE = 0.7
_UNSCREENED = 0.1


@inlined
def _option_on(shop: ShopArrays, graph: Graph, node: int, machine: int) -> int:
    entry = graph.nodes[node]
    if entry.machine == machine:
        return as_signed(entry.option)
    for option in range(entry.first_option, entry.first_option + entry.option_count):
        if shop.options[option].machine == machine and joins_loads(shop, option):
            return option
    return NONE


@routine
def _load_score(
    shop: ShopArrays, graph: Graph, outlook: Outlook, node: int, option: int, start: int
) -> float:
    """Of running the node's load on an option."""
    duration = graph.extras[node].duration
    if shop.rules.has_tariff:
        return tariff_score(shop, graph, outlook, (option, duration, graph.nodes[node].start), start)
    return outlook.prices.per_kwh * shop.options[option].kw * duration * HOURS_PER_MS


@inlined
def _own_load(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, reach: int, is_whole: bool
) -> Destination:
    """A new load within `reach` of the present one."""
    entry, leader = graph.nodes[node], graph.extras[node].leader
    option = entry.first_option + below(random, entry.option_count)
    choice, tick = shop.options[option], shop.rules.tick
    moment = entry.start + int(reach * (2 * uniform(random) - 1)) // tick * tick * (uniform(random) < 0.85)
    arrival = route_arrival(graph, entry)
    if is_whole:
        arrival = max(arrival, route_arrival(graph, graph.nodes[graph.extras[node].awaited]))
    moment = max(moment, arrival if uniform(random) < 0.7 else entry.earliest)
    before = as_signed(last_ended_by(graph, choice.machine, moment + choice.duration // 2))
    if is_whole and graph.extras[before].leader == leader:
        before = as_signed(graph.nodes[leader].before)
    first = max(min(arrival, moment), graph.ends[before])
    start = first
    if uniform(random) < (0.6 if shop.rules.has_tariff else 0.15):
        start = max(first, moment)
        if shop.rules.has_tariff and uniform(random) < 0.5:
            span = (max(first, start - choice.duration), start + choice.duration)
            start = cheapest_start(
                shop, graph, outlook, (option, choice.duration, entry.start), span, entry.urgency
            )
    hold = start * (start > first)
    return Destination(
        node, option, before, hold, new_load(graph), first_fit(shop, choice.calendar, start, 1), False
    )


@inlined
def _member_to_leave(shop: ShopArrays, graph: Graph, random: Random, leader: int, wanted: int) -> int:
    """A random member that has at least the `wanted` share, or NONE."""
    best, count, member = NONE, 0, leader
    for _ in range(graph.extras[leader].members + 1):
        if is_movable(graph, member) and shop.terms[graph.nodes[member].option].share >= wanted:
            count += 1
            best = member if below(random, count) == 0 else best
        member = as_signed(graph.nodes[member].after)
    return best


@inlined
def _keep_hold(graph: Graph, node: int, proposal: Proposal, count: int) -> int:
    """A load's hold stays with it when the member that has it leaves."""
    entry, extra = graph.nodes[node], graph.extras[node]
    heir = entry.after if extra.members > 0 else as_index(extra.leader)
    if entry.hold == 0 or heir == node or not is_movable(graph, heir):
        return count
    return propose(proposal, count, heir, graph.nodes[heir].option, heir, entry.hold)


@routine
def _send(
    shop: ShopArrays,
    graph: Graph,
    random: Random,
    to: Destination,
    movers: int,
    proposal: Proposal,
    count: int,
) -> tuple[int, float]:
    """With the next members, if there are more `movers`. Returns the placings and the added tardiness."""
    node, option, before, hold, tardiness = to.node, to.option, to.before, to.hold, 0.0
    for mover in range(movers):
        if mover > 0:
            before, node, hold = node, as_signed(graph.nodes[node].after), 0
            option = _option_on(shop, graph, node, shop.options[to.option].machine)
        if option == NONE or not is_movable(graph, node) or count >= MOST_PLACINGS:
            return 0, 0.0
        own = Destination(node, option, before, hold, to.load, to.start, to.is_exchange)
        count, late = carry_route(shop, graph, random, own, proposal, count)
        if count == 0:
            return 0, 0.0
        tardiness += shop.jobs[graph.nodes[node].job].weight * late
    return count, tardiness


@routine
def _joining(
    shop: ShopArrays, graph: Graph, random: Random, node: int, reach: int, size: float
) -> Destination:
    """Into another load within `reach` with room for `size` times the node. If none has, to no option."""
    entry, arrival = graph.nodes[node], route_arrival(graph, graph.nodes[node])
    first = entry.start - reach
    if uniform(random) < 0.6:
        first = max(first, arrival - int(entry.duration * uniform(random)))
    target, option = load_between(shop, graph, random, node, (first, entry.start + reach), size)
    if target == NONE:
        return Destination(node, NONE, node, 0, NONE, 0, False)
    # Either the load waits for the job, or the job's earlier steps come forward.
    start = max(graph.nodes[target].start, arrival * (uniform(random) < 0.5))
    return Destination(node, option, last_member(graph, target), 0, graph.extras[target].load, start, False)


@routine
def _delay_target(
    shop: ShopArrays, graph: Graph, random: Random, to: Destination, proposal: Proposal, count: int
) -> int:
    """A load that has to wait for a new member carries the routes of its own members along."""
    member = as_signed(graph.extras[to.before].leader)
    if 4 * (to.start - graph.nodes[member].start) < graph.nodes[member].duration:
        return count
    for _ in range(graph.extras[member].members + 1):
        entry = graph.nodes[member]
        if is_movable(graph, member) and count < MOST_PLACINGS:
            own = Destination(member, as_signed(entry.option), member, entry.hold, to.load, to.start, False)
            count = max(count, carry_route(shop, graph, random, own, proposal, count)[0])
        member = as_signed(entry.after)
    return count


@inlined
def _disperse(
    shop: ShopArrays, graph: Graph, random: Random, leader: int, reach: int, proposal: Proposal
) -> tuple[int, float]:
    """Each member of a load joins another. Returns the placings and the added tardiness."""
    member, count, tardiness = leader, 0, 0.0
    for _ in range(graph.extras[leader].members + 1):
        to = _joining(shop, graph, random, member, reach, 1.0)
        count, more = _send(shop, graph, random, to, 1, proposal, count)
        if count == 0:
            break
        member, tardiness = as_signed(graph.nodes[member].after), tardiness + more
    return count, tardiness


@inlined
def _exchange(
    shop: ShopArrays, graph: Graph, random: Random, node: int, reach: int, proposal: Proposal
) -> tuple[int, float]:
    """With a member of another load that makes room for it."""
    entry, to = graph.nodes[node], _joining(shop, graph, random, node, reach, 0.0)
    if to.option == NONE:
        return 0, 0.0
    target = as_signed(graph.extras[to.before].leader)
    rival = _member_to_leave(
        shop, graph, random, target, graph.extras[target].filled + shop.terms[to.option].share - FULL_CAPACITY
    )
    if rival == NONE or rival == entry.before:
        return 0, 0.0
    other = graph.nodes[rival]
    count, tardiness = _send(
        shop,
        graph,
        random,
        Destination(node, to.option, rival, other.hold, to.load, to.start, True),
        1,
        proposal,
        0,
    )
    if count == 0:
        return 0, 0.0
    option = _option_on(shop, graph, rival, entry.machine)
    start = max(entry.start, route_arrival(graph, other) * (uniform(random) < 0.5))
    back = Destination(
        rival, option, as_signed(entry.before), entry.hold, graph.extras[node].load, start, True
    )
    count, more = _send(shop, graph, random, back, 1, proposal, count)
    return count, tardiness + more


@routine
def move_in_loads(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    nodes, extras, previous = graph.nodes, graph.extras, shop.operations[node].previous
    is_tied = previous != NONE and shop.operations[previous].max_wait != NONE and is_movable(graph, previous)
    if is_tied and joins_loads(shop, nodes[previous].option) and uniform(random) < _OF_THE_STEP_BEFORE:
        node = previous  # which carries this one along
    leader, kind = as_signed(extras[node].leader), uniform(random)
    is_whole = kind >= _EXCHANGING and (extras[leader].members == 0 or kind >= _SPLITTING)
    node, movers = (leader, extras[leader].members + 1) if is_whole else (node, 1)
    entry, extra = nodes[node], extras[node]
    if not (in_window(graph, leader) and is_movable(graph, node)):
        return 0
    reach = int(extra.duration * 16 ** uniform(random))
    change = -_load_score(shop, graph, outlook, node, entry.option, entry.start) * (1.0 if is_whole else 0.2)
    if kind < _EXCHANGING:
        count, tardiness = _exchange(shop, graph, random, node, reach, proposal)
    elif kind >= _MERGING:
        count, tardiness = _disperse(shop, graph, random, leader, reach, proposal)
    else:
        count = _keep_hold(graph, node, proposal, 0) if movers == 1 else 0
        if _JOINING <= kind < _SHIFTING:
            to = _own_load(shop, graph, outlook, random, node, reach // 2, is_whole)
            change += _load_score(shop, graph, outlook, node, to.option, to.start)
        else:
            size = extra.filled / max(1, shop.terms[entry.option].share) if is_whole else 1.0
            to = _joining(shop, graph, random, node, reach, size)
            if to.option == NONE:
                return 0
            count = _delay_target(shop, graph, random, to, proposal, count)
        change -= urgency_of(graph, outlook, node) * max(0, entry.start - to.start)
        count, tardiness = _send(shop, graph, random, to, movers, proposal, count)
    change += outlook.prices.per_tardiness * tardiness
    return count if change <= outlook.allowed or uniform(random) < _UNSCREENED else 0
