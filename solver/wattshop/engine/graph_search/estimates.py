"""Quick guesses at what a move gains and costs. They decide which moves are worth timing."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.editing import work_kwh
from wattshop.engine.graph.nodes import Graph, route_arrival, route_deadline, route_tail
from wattshop.engine.graph.slack import Prices
from wattshop.engine.jit import inlined, routine
from wattshop.engine.randomness import Random, uniform
from wattshop.engine.records import NONE
from wattshop.engine.rules.metering import HOURS_PER_MS
from wattshop.engine.rules.pairs import changeover, transport

_HOPE = 0.4  # the share of its duration that taking an urgent operation off a machine may gain
_IDLE_HOPE = 0.15  # likewise for the machine's idling
_PLACES = 8  # tried on a machine


class Outlook(NamedTuple):
    """What a move is judged by before it is tried."""

    prices: Prices
    caution: float  # an estimated delay counts this many times
    foresight: float  # how far the urgency of what a move would delay is believed
    makespan: int
    temperature: float
    allowed: float  # how much worse it may be


@inlined
def urgency_of(graph: Graph, outlook: Outlook, node: int) -> float:
    """What it may gain, per unit of time, to have a node end sooner."""
    entry, prices = graph.nodes[node], outlook.prices
    is_critical, is_late = entry.start + entry.tail >= outlook.makespan, entry.start >= entry.latest
    return max(entry.urgency, is_critical * prices.per_makespan + is_late * prices.per_tardiness)


@inlined
def overrun(graph: Graph, outlook: Outlook, node: int, end: int, after: int, lead: int) -> float:
    """The score of what `node` would push back by ending at `end`, and `lead` before `after` can start."""
    on_machine = graph.nodes[after]
    longer = end + max(route_tail(graph, graph.nodes[node]), on_machine.tail + lead) - outlook.makespan
    later = end - min(route_deadline(graph, node), on_machine.latest - lead)
    certain = outlook.prices.per_makespan * max(0, longer) + outlook.prices.per_tardiness * max(0, later)
    likely = on_machine.urgency * max(0, end + lead - on_machine.start)
    likely += graph.nodes[node].route_urgency * max(0, end - graph.ends[node])
    return float(max(certain, outlook.foresight * likely))


@inlined
def setup_after(shop: ShopArrays, graph: Graph, before: int, node: int, option: int) -> int:
    """The changeover of a node on this option, were it to follow `before`."""
    if node >= graph.void or not shop.machines[shop.options[option].machine].has_setups:
        return 0
    return changeover(shop, graph.nodes[before].family, node, option)


@inlined
def change_in_score(shop: ShopArrays, graph: Graph, outlook: Outlook, node: int, option: int) -> float:
    """Of work and transfers, were the node to take another option."""
    entry, step, machine = graph.nodes[node], shop.operations[node], shop.options[option].machine
    kwh = work_kwh(shop, option) - work_kwh(shop, entry.option)
    if step.previous != NONE:
        kwh += transport(shop, graph.nodes[step.previous].machine, machine)[1] - entry.transfer_kwh
    if step.following != NONE:
        later = graph.nodes[step.following]
        kwh += transport(shop, machine, later.machine)[1] - later.transfer_kwh
    return outlook.prices.per_kwh * kwh


@inlined
def hoped_gain(shop: ShopArrays, graph: Graph, outlook: Outlook, node: int) -> float:
    """A generous guess at what taking a node off its machine saves."""
    entry = graph.nodes[node]
    freed = entry.duration + entry.setup + graph.nodes[entry.after].setup
    gain = _HOPE * urgency_of(graph, outlook, node) * freed
    per_idle = outlook.prices.per_kwh * shop.machines[entry.machine].idle_kw * HOURS_PER_MS
    if entry.after > graph.void:
        gain += per_idle * (graph.ends[node] - graph.ends[entry.before])
    elif entry.before > graph.void:
        gain += per_idle * (graph.nodes[entry.after].start - entry.start)
    return float(gain + per_idle * (_IDLE_HOPE * entry.duration + freed - entry.duration))


@inlined
def last_ended_by(graph: Graph, machine: int, moment: int) -> int:
    """The machine's last node that ends by `moment`, of those that a node of the window can follow."""
    edge = graph.edges[machine]
    before, after = edge.entry, graph.nodes[edge.entry].after
    while after != edge.exit and graph.ends[after] <= moment:
        before, after = after, graph.nodes[after].after
    return before


@routine
def best_place(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, option: int
) -> tuple[int, float]:
    """The node to follow on the option's machine, and the overrun there. The present place is left out."""
    nodes, entry, choice = graph.nodes, graph.nodes[node], shop.options[option]
    if choice.duration == 0:
        return node, 0.0
    ready, edge = route_arrival(graph, entry), graph.edges[choice.machine]
    # After a long wait there are too many places to try from the first.
    skipped = entry.start - ready - _PLACES * choice.duration // 2
    skipped = int(skipped * np.sqrt(np.sqrt(uniform(random)))) if skipped > 0 else 0
    before = last_ended_by(graph, choice.machine, ready + skipped)
    unit = shop.machines[choice.machine]
    per_idle = outlook.prices.per_kwh * unit.idle_kw * HOURS_PER_MS
    per_setup = outlook.prices.per_kwh * unit.setup_kw * HOURS_PER_MS
    best, best_overrun, least = node, np.inf, np.inf
    for _ in range(_PLACES):
        after = nodes[before].after
        if node != before and node != after:
            setup, lead = setup_after(shop, graph, before, node, option), 0
            if unit.has_setups:
                lead = setup_after(shop, graph, node, after, nodes[after].option)
            end = max(ready, graph.ends[before] + setup) + choice.duration
            delay = overrun(graph, outlook, node, end, after, lead)
            if after > graph.void and before < graph.void:
                delay += per_idle * (end - graph.ends[before])
            added = (setup + lead - nodes[after].setup) * (per_setup + nodes[after].urgency)
            blurred = delay + added + outlook.temperature * uniform(random)
            if blurred < least:
                best, best_overrun, least = before, delay, blurred
            if overrun(graph, outlook, node, end, graph.void, 0) > least:
                break
        if after == edge.exit or after == entry.route_after:
            break
        before = after
    return best, best_overrun
