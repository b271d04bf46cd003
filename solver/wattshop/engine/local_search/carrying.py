"""Takes an operation to a distant place, and carries along as much of its route as that needs."""

from typing import NamedTuple

from wattshop.engine.arrays import FULL_CAPACITY, ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.local_search.estimates import last_ended_by
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Proposal, new_load, propose
from wattshop.engine.local_search.sequence_moves import is_movable
from wattshop.engine.randomness import Random, below
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import advance, first_fit, retreat
from wattshop.engine.rules.flow import joins_loads


class Destination(NamedTuple):
    node: int
    option: int
    before: int
    hold: int
    load: int
    start: int  # as far as can be told
    is_exchange: bool  # another job leaves the loads that this one joins, so their room is not checked


@routine
def load_between(
    shop: ShopArrays, graph: Graph, random: Random, node: int, span: tuple[int, int], size: float
) -> tuple[int, int]:
    """The leader of a random other load that starts within `span`, and the node's option for it; or NONE.

    The load has the node's family, and room for `size` times the node.
    """
    nodes, entry, family = graph.nodes, graph.nodes[node], shop.operations[node].family
    best, best_option, count = NONE, NONE, 0
    for option in range(entry.first_option, entry.first_option + entry.option_count):
        edge = graph.edges[shop.options[option].machine]
        room = FULL_CAPACITY - size * shop.terms[option].share
        other = nodes[edge.entry].after
        while joins_loads(shop, option) and other != edge.exit and nodes[other].start <= span[1]:
            extra = graph.extras[other]
            is_other_load = extra.leader == other and other != graph.extras[node].leader
            if (
                is_other_load
                and nodes[other].start >= span[0]
                and extra.filled <= room
                and shop.operations[other].family == family
            ):
                count += 1
                if below(random, count) == 0:
                    best, best_option = as_signed(other), option
            other = nodes[other].after
    return best, best_option


@inlined
def last_member(graph: Graph, leader: int) -> int:
    """Of those in the window."""
    while graph.extras[leader].members > 0 and in_window(graph, graph.nodes[leader].after):
        leader = as_signed(graph.nodes[leader].after)
    return leader


@routine
def into_a_load(
    shop: ShopArrays,
    graph: Graph,
    random: Random,
    task: tuple[int, int, int, bool],
    proposal: Proposal,
    count: int,
) -> int:
    """Places a (node, first start, last start, is_exchange), and returns its start.

    It joins a load that this proposal fills already, or another one, or else begins its own.
    """
    node, first, last, is_exchange = task
    entry = graph.nodes[node]
    last = min(last, first + 2 * entry.duration)
    for index in range(count - 1, -1, -1):
        mate = proposal[index]
        if first <= mate.start <= last and shop.operations[mate.node].family == shop.operations[node].family:
            for option in range(entry.first_option, entry.first_option + entry.option_count):
                if (
                    shop.options[option].machine == shop.options[mate.option].machine
                    and graph.nodes[mate.node].job != entry.job
                ):
                    propose(proposal, count, node, option, mate.node, 0)
                    proposal[count].load, proposal[count].start = mate.load, mate.start
                    return mate.start
    leader, option = load_between(shop, graph, random, node, (first, last), 0.0 if is_exchange else 1.0)
    if leader != NONE:
        before, load, start = last_member(graph, leader), graph.extras[leader].load, graph.nodes[leader].start
    else:
        before, load, start = NONE, new_load(graph), NEVER
        for each in range(entry.first_option, entry.first_option + entry.option_count):
            ahead = last_ended_by(graph, shop.options[each].machine, first + entry.duration // 2)
            if graph.extras[ahead].leader == graph.extras[node].leader:
                ahead = as_signed(graph.nodes[graph.extras[node].leader].before)
            # The wait for the machine, and what it would push back there.
            begins, following = max(first, graph.ends[ahead]), graph.nodes[ahead].after
            clashes = following < graph.void and graph.extras[following].leader != graph.extras[node].leader
            pushed = max(0, begins + entry.duration - graph.nodes[following].start) * clashes
            if joins_loads(shop, each) and begins + pushed - (each == entry.option) < start:
                option, before, start = each, ahead, begins + pushed - (each == entry.option)
        start = max(first, graph.ends[before])
    propose(proposal, count, node, option, before, 0)
    proposal[count].load, proposal[count].start = load, start
    return start


@routine
def _carry_followers(
    shop: ShopArrays, graph: Graph, random: Random, to: Destination, proposal: Proposal, count: int
) -> tuple[int, int]:
    """Adds the successors that it overtakes, or that would wait too long.

    Returns the placings, and how much later than due the last of them would end.
    """
    nodes, node, choice = graph.nodes, to.node, shop.options[to.option]
    end = advance(shop, choice.calendar, to.start, choice.duration)
    while count < MOST_PLACINGS and is_movable(graph, nodes[node].route_after):
        most = shop.operations[node].max_wait
        arrival, last = end + nodes[node].lag_after, NEVER if most == NONE else end + most
        node = as_signed(nodes[node].route_after)
        entry = nodes[node]
        if arrival <= entry.start <= last:
            return count, 0
        calendar, before, arrival = shop.options[entry.option].calendar, node, max(arrival, 0)
        if joins_loads(shop, entry.option):
            end = (
                into_a_load(shop, graph, random, (node, arrival, last, to.is_exchange), proposal, count)
                + entry.duration
            )
            count += 1
            continue
        if entry.duration > 0:
            arrival = first_fit(shop, calendar, arrival, 1)
            before = last_ended_by(graph, entry.machine, arrival + entry.duration // 2)
        count = propose(proposal, count, node, entry.option, before, 0)
        end = advance(shop, calendar, max(arrival, graph.ends[before]), entry.duration)
    return count, max(0, end - max(nodes[node].due, graph.ends[node]))


@inlined
def _carry_earlier(
    shop: ShopArrays, graph: Graph, node: int, start: int, proposal: Proposal, count: int
) -> int:
    """Adds the predecessors that would end after `start`. Returns 0 if they cannot all come forward."""
    nodes = graph.nodes
    while route_arrival(graph, nodes[node]) > start:
        entry, node = nodes[node], as_signed(nodes[node].route_before)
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
def _reverse(proposal: Proposal, first: int, end: int) -> None:
    spare = len(proposal) - 1
    for index in range((end - first) // 2):
        proposal[spare] = proposal[first + index]
        proposal[first + index] = proposal[end - 1 - index]
        proposal[end - 1 - index] = proposal[spare]


@routine
def carry_route(
    shop: ShopArrays, graph: Graph, random: Random, to: Destination, proposal: Proposal, first: int
) -> tuple[int, int]:
    """Adds to the `first` placings. Returns their new number or 0, and how much later the job gets."""
    entry, late = graph.nodes[to.node], 0
    count = propose(proposal, first, to.node, to.option, to.before, to.hold)
    proposal[first].load = to.load
    # The operation at the front of the movement goes first, so that the route is never out of order.
    is_early = to.start < route_arrival(graph, entry)
    draws_followers = to.start < entry.start and shop.operations[to.node].max_wait != NONE
    if is_early:
        count = _carry_earlier(shop, graph, to.node, to.start, proposal, count)
        _reverse(proposal, first, count)
    if count > 0 and (draws_followers or not is_early):
        count, late = _carry_followers(shop, graph, random, to, proposal, count)
        if not draws_followers:
            _reverse(proposal, first, count)
    return count, late
