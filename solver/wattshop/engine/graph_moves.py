"""The annealer's moves in a plain shop. Each writes a proposal, unless it looks hopeless."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph import Graph, as_node, last_node, ring, route_after, route_before, start_of
from wattshop.engine.graph_values import change_in_kwh
from wattshop.engine.jit import inlined
from wattshop.engine.metering import HOURS_PER_MS
from wattshop.engine.randomness import Random, below, other_than, uniform
from wattshop.engine.records import Index, Table

_MOST_PLACES_TRIED = 8
# The estimates that screen moves are rough. These factors trade missed moves against wasted trials.
_HOPE, _IDLE_HOPE, _CAUTION = 0.6, 0.2, 1.5


@dataclass
class Placing:
    node: Index
    option: Index
    before: Index


class Stakes(NamedTuple):
    """What a move is judged by before it is tried: the score of one more unit of each objective."""

    makespan: int
    per_makespan: float
    per_tardiness: float
    per_kwh: float
    temperature: float


@inlined
def _propose(proposal: Table[Placing], count: int, node: int, option: int, before: int) -> int:
    proposal[count].node, proposal[count].option, proposal[count].before = node, option, before
    return count + 1


@inlined
def _urgency(graph: Graph, stakes: Stakes, node: int) -> float:
    """What it may gain, per unit of time, to have a node out of the way."""
    entry, start = graph.nodes[node], start_of(graph, node)
    return (start + entry.tail >= stakes.makespan) * stakes.per_makespan + (
        start >= entry.latest
    ) * stakes.per_tardiness


@inlined
def _overrun(graph: Graph, stakes: Stakes, node: int, end: int, after: int, relief: int) -> float:
    """The score of what `node` would push back by ending at `end`, ahead of `after` less `relief`."""
    in_route, on_machine = graph.nodes[route_after(node)], graph.nodes[after]
    longer = end + max(in_route.tail, on_machine.tail - relief) - stakes.makespan
    later = end - min(in_route.latest, on_machine.latest + relief)
    return stakes.per_makespan * max(0, longer) + stakes.per_tardiness * max(0, later)


@inlined
def _best_place(
    shop: ShopArrays, graph: Graph, stakes: Stakes, random: Random, node: int, option: int
) -> tuple[int, float]:
    """The node to follow on the option's machine, which is not the present one, and the overrun there."""
    nodes, choice = graph.nodes, shop.options[option]
    ready, marker = graph.ends[route_before(node)], ring(graph, choice.machine)
    before, after = marker, nodes[marker].after
    while after != marker and graph.ends[after] <= ready:
        before, after = after, nodes[after].after
    per_idle = stakes.per_kwh * shop.machines[choice.machine].idle_kw * HOURS_PER_MS
    best, best_overrun, least = before, 0.0, np.inf
    for _ in range(_MOST_PLACES_TRIED):
        end = max(ready, graph.ends[before]) + choice.duration
        overrun = _overrun(graph, stakes, node, end, after, 0)
        if after == marker and before != marker:
            overrun += per_idle * (end - graph.ends[before])
        blurred = overrun + stakes.temperature * uniform(random)
        if blurred < least:
            best, best_overrun, least = before, overrun, blurred
        if (
            after == marker
            or after == route_after(node)
            or _overrun(graph, stakes, node, end, marker, 0) > least
        ):
            break
        before, after = after, nodes[after].after
    return best, best_overrun


@inlined
def _other_option(graph: Graph, random: Random, node: int) -> int:
    entry = graph.nodes[node]
    return entry.first_option + other_than(random, entry.option_count, entry.option - entry.first_option)


@inlined
def _hoped_gain(shop: ShopArrays, graph: Graph, stakes: Stakes, node: int) -> float:
    """A generous guess at what taking a node off its machine saves."""
    entry = graph.nodes[node]
    gain = _HOPE * _urgency(graph, stakes, node) * entry.duration
    per_idle = stakes.per_kwh * shop.machines[entry.machine].idle_kw * HOURS_PER_MS
    if entry.after >= graph.first_ring:
        gain += per_idle * (graph.ends[node] - graph.ends[entry.before])
    elif entry.before >= graph.first_ring:
        gain += per_idle * (start_of(graph, entry.after) - start_of(graph, node))
    return float(gain + _IDLE_HOPE * per_idle * entry.duration)


@inlined
def reassign(
    shop: ShopArrays,
    graph: Graph,
    stakes: Stakes,
    random: Random,
    node: int,
    allowed: float,
    proposal: Table[Placing],
) -> int:
    """Another option, at the place where it fits best."""
    entry, option = graph.nodes[node], _other_option(graph, random, node)
    allowed += _hoped_gain(shop, graph, stakes, node) - stakes.per_kwh * change_in_kwh(
        shop, graph, node, option
    )
    if allowed < 0:
        return 0
    if shop.options[option].machine == entry.machine:
        return _propose(proposal, 0, node, option, entry.before)
    before, overrun = _best_place(shop, graph, stakes, random, node, option)
    return 0 if overrun * _CAUTION > allowed else _propose(proposal, 0, node, option, before)


@inlined
def exchange(
    shop: ShopArrays,
    graph: Graph,
    stakes: Stakes,
    random: Random,
    node: int,
    allowed: float,
    proposal: Table[Placing],
) -> int:
    """Another machine, where an operation makes room by leaving in turn."""
    nodes, entry, option = graph.nodes, graph.nodes[node], _other_option(graph, random, node)
    machine = shop.options[option].machine
    if machine == entry.machine:
        return 0
    nearby = uniform(random) < 0.6
    moment = start_of(graph, node) + int((3 * uniform(random) - 1) * entry.duration)
    if not nearby:
        moment = below(random, stakes.makespan)
    marker = ring(graph, machine)
    rival = nodes[marker].after
    while nodes[rival].after != marker and graph.ends[rival] <= moment:
        rival = nodes[rival].after
    if nodes[rival].option_count < 2:
        return 0
    way_out = _other_option(graph, random, rival)
    if uniform(random) < 0.6:
        for other in range(nodes[rival].first_option, nodes[rival].first_option + nodes[rival].option_count):
            if shop.options[other].machine == entry.machine:
                way_out = other
    kwh = change_in_kwh(shop, graph, node, option) + change_in_kwh(shop, graph, rival, way_out)
    hope = _hoped_gain(shop, graph, stakes, node) + _hoped_gain(shop, graph, stakes, rival)
    allowed += hope - stakes.per_kwh * kwh
    if allowed < 0 or shop.options[way_out].machine == machine:
        return 0
    before, rival_before = rival, node
    if nearby:
        end = (
            max(graph.ends[route_before(node)], graph.ends[nodes[rival].before])
            + shop.options[option].duration
        )
        allowed -= _CAUTION * _overrun(graph, stakes, node, end, nodes[rival].after, 0)
        if allowed < 0:
            return 0
    else:
        before, _ = _best_place(shop, graph, stakes, random, node, option)
    if nearby and shop.options[way_out].machine == entry.machine:
        end = max(graph.ends[route_before(rival)], graph.ends[entry.before]) + shop.options[way_out].duration
        overrun = _overrun(graph, stakes, rival, end, entry.after, 0)
    else:
        rival_before, overrun = _best_place(shop, graph, stakes, random, rival, way_out)
        if shop.options[way_out].machine == entry.machine:
            overrun = 0.0
    if _CAUTION * overrun > allowed:
        return 0
    if rival_before == node:
        rival_before = entry.before
    return _propose(proposal, _propose(proposal, 0, node, option, before), rival, way_out, rival_before)


@inlined
def resequence(
    graph: Graph, stakes: Stakes, random: Random, node: int, allowed: float, proposal: Table[Placing]
) -> int:
    """A few places earlier or later on its machine."""
    nodes, entry = graph.nodes, graph.nodes[node]
    ready, later = graph.ends[route_before(node)], uniform(random) < 0.5
    passed, urgency = node, _urgency(graph, stakes, node)
    while True:
        further = nodes[passed].after if later else nodes[passed].before
        if further >= graph.first_ring or nodes[further].job == entry.job:
            break
        passed = further
        if uniform(random) < 0.6:
            break
    if passed == node:
        return 0
    if later:
        before, urgency = passed, _urgency(graph, stakes, entry.after)
        passed_end = max(
            graph.ends[passed] - entry.duration, graph.ends[route_before(passed)] + nodes[passed].duration
        )
        overrun = _overrun(
            graph, stakes, node, max(ready, passed_end) + entry.duration, nodes[passed].after, 0
        )
        advance = entry.duration
    else:
        before = nodes[passed].before
        end = max(ready, graph.ends[before]) + entry.duration
        passed_end = max(end, graph.ends[route_before(passed)]) + nodes[passed].duration
        overrun = max(
            _overrun(graph, stakes, node, end, passed, entry.duration),
            _overrun(graph, stakes, passed, passed_end, ring(graph, entry.machine), 0),
        )
        advance = graph.ends[node] - end
    if _CAUTION * overrun > allowed + urgency * advance:
        return 0
    return _propose(proposal, 0, node, entry.option, before)


@inlined
def _place_after_shift(graph: Graph, node: int, shift: int) -> int:
    """The node to follow once past other jobs' work within `shift`, or itself if there is none."""
    nodes, entry, passed = graph.nodes, graph.nodes[node], node
    middle = 2 * (graph.ends[node] + shift) - entry.duration
    further = entry.after if shift > 0 else entry.before
    while further < graph.first_ring and (2 * graph.ends[further] - nodes[further].duration > middle) != (
        shift > 0
    ):
        if nodes[further].job != entry.job:
            passed = further
        further = nodes[further].after if shift > 0 else nodes[further].before
    return passed if shift > 0 or passed == node else nodes[passed].before


@inlined
def shift_job(shop: ShopArrays, graph: Graph, random: Random, node: int, proposal: Table[Placing]) -> int:
    """A job, or its part before or after a node, earlier or later on every machine at once."""
    nodes, entry = graph.nodes, graph.nodes[node]
    last = last_node(shop, entry.job)
    first = last - shop.jobs[entry.job].free_count + 1
    shift = int(entry.duration * (1 + 6 * uniform(random) ** 2)) * (1 if uniform(random) < 0.5 else -1)
    if uniform(random) < 0.3:
        first, last = (node, last) if shift > 0 else (first, node)
    count = 0
    # The operation at the front of the movement goes first, so that the route is never out of order.
    for offset in range(last - first + 1):
        current = as_node(last - offset if shift > 0 else first + offset)
        before = _place_after_shift(graph, current, shift)
        if before == current:
            continue
        for earlier in range(current - 1, first - 1 if shift < 0 else current, -1):
            if nodes[earlier].machine == nodes[current].machine:  # it has just moved, and must stay ahead
                if graph.ends[before] <= graph.ends[earlier] + shift:
                    before = as_node(earlier)
                break
        count = _propose(proposal, count, current, nodes[current].option, before)
    return count
