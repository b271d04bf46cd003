"""Moves that take an operation far, and carry along as much of its route as that needs."""

from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.graph_search.estimates import last_ended_by
from wattshop.engine.graph_search.proposal import MOST_PLACINGS, Proposal, propose
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.randomness import Random, uniform

_URGENT_JUMPS = 0.8  # the share that are made only if urgent work gains


@inlined
def _carry_followers(graph: Graph, node: int, end: int, proposal: Proposal) -> int:
    """Adds the successors that it overtakes."""
    nodes, count = graph.nodes, 1
    while count < MOST_PLACINGS and in_window(graph, nodes[node].route_after):
        arrival, node = end + nodes[node].lag_after, as_signed(nodes[node].route_after)
        entry, before = nodes[node], node
        if arrival <= entry.start:
            break
        if entry.duration > 0:
            before = last_ended_by(graph, entry.machine, arrival + entry.duration // 2)
        count = propose(proposal, count, node, entry.option, before)
        end = max(arrival, graph.ends[before]) + entry.duration
    return count


@inlined
def _carry_earlier(graph: Graph, node: int, start: int, proposal: Proposal) -> int:
    """Adds the predecessors that would end after `start`. Returns 0 if they cannot all come forward."""
    nodes, count = graph.nodes, 1
    while route_arrival(graph, nodes[node]) > start:
        entry, node = nodes[node], as_signed(nodes[node].route_before)
        if (
            max(entry.earliest, entry.lag_before) > start
            or count == MOST_PLACINGS
            or not in_window(graph, node)
        ):
            return 0
        earlier, before = nodes[node], node
        start -= entry.lag_before + earlier.duration
        if earlier.duration > 0:
            before = last_ended_by(graph, earlier.machine, start)
        count = propose(proposal, count, node, earlier.option, before)
    return count


@routine
def jump(graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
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
    before, gainer = (passed, nodes[entry.after]) if later else (nodes[passed].before, entry)
    if passed == node or (gainer.machine_urgency == 0 and uniform(random) < _URGENT_JUMPS):
        return 0
    start = max(graph.ends[before] - entry.duration * later, entry.earliest, 0)
    propose(proposal, 0, node, entry.option, before)
    if start < route_arrival(graph, entry):
        count = _carry_earlier(graph, node, start, proposal)
    else:
        count = _carry_followers(graph, node, start + entry.duration, proposal)
    # The operation at the front of the movement goes first, so that the route is never out of order.
    for index in range(count // 2):
        proposal[MOST_PLACINGS] = proposal[index]
        proposal[index] = proposal[count - 1 - index]
        proposal[count - 1 - index] = proposal[MOST_PLACINGS]
    return count


@routine
def expedite(graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
    """From this node on, the job goes ahead of the work that it would wait for."""
    nodes, count, arrival = graph.nodes, 0, route_arrival(graph, graph.nodes[node])
    patience = 2 * uniform(random) ** 2  # in its own durations
    while count < MOST_PLACINGS and in_window(graph, node):
        entry, end = nodes[node], graph.ends[node]
        if entry.duration > 0 and arrival < entry.start:
            arrival = max(arrival, entry.earliest)
            before = last_ended_by(
                graph, entry.machine, min(entry.start, arrival + int(patience * entry.duration))
            )
            for index in range(count):  # an earlier step that has just gone there stays ahead
                if proposal[index].before == before:
                    before = proposal[index].node
            if before != entry.before:
                count = propose(proposal, count, node, entry.option, before)
            end = min(end, max(arrival, graph.ends[before]) + entry.duration)
        arrival, node = end + entry.lag_after, entry.route_after
    return count
