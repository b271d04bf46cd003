"""Moves that put work off, or bring it back to its place in the old plan."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window, route_arrival
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.local_search.estimates import Outlook, last_ended_by, tariff_score
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Proposal, propose
from wattshop.engine.local_search.sequence_moves import is_movable
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE
from wattshop.engine.rules.calendars import retreat
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.rules.metering import HOURS_PER_MS, rate_at


@inlined
def _block_start(graph: Graph, node: int) -> int:
    """The first of the nodes that run back to back up to this one."""
    entry = graph.nodes[node]
    while is_movable(graph, entry.before) and graph.ends[entry.before] + entry.setup >= entry.start:
        node = entry.before
        entry = graph.nodes[node]
    return node


@inlined
def _shift_estimate(shop: ShopArrays, graph: Graph, outlook: Outlook, node: int, shift: int) -> float:
    """A hopeful score of shifting the node and the work that follows it without a gap."""
    entry, prices = graph.nodes[node], outlook.prices
    unit, length, last = shop.machines[entry.machine], entry.duration, entry
    while is_movable(graph, last.after):
        following = graph.nodes[last.after]
        if following.start > last.start + last.duration + following.setup:
            break
        length = length + (following.setup + following.duration) * (following.start > last.start)
        last = following
    work = (as_signed(entry.option), length, entry.start)
    change = tariff_score(shop, graph, outlook, work, max(0, entry.start + shift))
    change -= tariff_score(shop, graph, outlook, work, entry.start)
    idling = unit.idle_kw * abs(shift) * HOURS_PER_MS
    gap_before = entry.start - entry.setup - graph.ends[entry.before]
    gap_after = graph.nodes[last.after].start - last.start - last.duration if last.after < graph.void else 0
    gap = gap_after if shift > 0 else gap_before
    if unit.can_switch_off and unit.idle_kw * (gap - abs(shift)) * HOURS_PER_MS > unit.restart_kwh:
        idling = 0.0  # the gap that shrinks is still switched off
    elif unit.can_switch_off:
        idling = min(idling, unit.restart_kwh)
    late = entry.start + shift
    delay = prices.per_makespan * max(0, late + entry.tail - outlook.makespan)
    delay += prices.per_tardiness * max(0, late - entry.latest)
    delay = outlook.screening.caution * delay if shift > 0 else entry.urgency * shift
    return change + delay - prices.per_kwh * idling * (gap > 0)


@routine
def change_hold(
    shop: ShopArrays, graph: Graph, outlook: Outlook, random: Random, node: int, proposal: Proposal
) -> int:
    """Puts work off by more or by less, up to the next work, or to where the price changes; or lets it go."""
    nodes, state, tick, rules = graph.nodes, graph.state[0], shop.rules.tick, shop.rules
    end, after = graph.ends[node], nodes[nodes[node].after]
    has_follower = nodes[node].after < graph.void
    if uniform(random) < 0.6:
        node = _block_start(graph, node)
    entry, kind = nodes[node], uniform(random)
    if entry.hold > 0 and kind < 0.2:
        return propose(proposal, 0, node, entry.option, node, 0)
    # A time between a fraction of the operation and the whole window; short ones are likelier.
    short = 1 + entry.duration / 4
    extent = graph.ends[graph.order[state.high - 1]] - nodes[graph.order[state.low]].start
    step = 1 + int(short * (2 + abs(extent) / short) ** (uniform(random) ** 1.5)) // tick * (kind < 0.95)
    moment = entry.start + step * tick * (-1 if entry.hold > 0 and uniform(random) < 0.5 else 1)
    if kind < 0.4 and has_follower and after.start - after.setup > end:
        moment = entry.start + after.start - after.setup - end
    elif rules.has_tariff and kind < 0.8:
        if uniform(random) < 0.05:
            moment = rules.now + below(random, max(1, rules.horizon - rules.now))
        rate = shop.rates[rate_at(shop, max(moment, 0))]
        moment = rate.start if uniform(random) < 0.5 or rate.end > rules.horizon else rate.end
        if uniform(random) < 0.4:
            moment = retreat(shop, shop.options[entry.option].calendar, moment, end - entry.start)
    if (
        moment == entry.start
        or moment + entry.duration > rules.horizon
        or (moment < entry.start and entry.hold == 0)
    ):
        return 0
    moment = max(moment, route_arrival(graph, entry), graph.ends[entry.before])
    if (
        rules.has_tariff
        and _shift_estimate(shop, graph, outlook, node, moment - entry.start) > outlook.allowed
    ):
        return 0
    return propose(proposal, 0, node, entry.option, node, moment)


@inlined
def lift_hold(shop: ShopArrays, graph: Graph, node: int, proposal: Proposal) -> int:
    entry = graph.nodes[node]
    if entry.hold == 0 or entry.hold == shop.operations[node].old_start:
        return 0
    return propose(proposal, 0, node, entry.option, node, 0)


@inlined
def _is_displaced(shop: ShopArrays, graph: Graph, node: int) -> bool:
    return (
        is_movable(graph, node)
        and shop.operations[node].old_option != NONE
        and graph.details[node].departure > 0
    )


@inlined
def _back_to_old_place(shop: ShopArrays, graph: Graph, node: int, proposal: Proposal, count: int) -> int:
    step = shop.operations[node]
    choice = shop.options[step.old_option]
    before = last_ended_by(graph, choice.machine, step.old_start + choice.duration // 2)
    companion = graph.nodes[before].after
    if (
        joins_loads(shop, step.old_option)
        and in_window(graph, companion)
        and graph.nodes[companion].start == step.old_start
    ):
        propose(proposal, count, node, step.old_option, companion, step.old_start)
        proposal[count].load = graph.extras[companion].load
        return count + 1
    for index in range(count):  # those that have just gone back count by their old places
        other = proposal[index].node
        if (
            shop.options[proposal[index].option].machine == choice.machine
            and graph.nodes[before].start <= proposal[index].hold <= step.old_start
        ):
            before = other
    propose(proposal, count, node, step.old_option, before, step.old_start)
    if joins_loads(shop, step.old_option):  # a number that those which ran with it get too
        proposal[count].load = -2 - step.old_start
    return count + 1


@routine
def restore(shop: ShopArrays, graph: Graph, random: Random, node: int, proposal: Proposal) -> int:
    """Back to its place in the old plan: alone, or with its job, its machine, or the work around it."""
    nodes, entry, state = graph.nodes, graph.nodes[node], graph.state[0]
    if not _is_displaced(shop, graph, node):
        return 0
    scope, reach, count = below(random, 8), 1 + below(random, 24), 0
    old_machine = shop.options[shop.operations[node].old_option].machine
    for position in range(state.low, state.high):
        current = graph.order[position]
        other = nodes[current]
        is_in_scope = (
            current == node
            or (scope < 2 and other.job == entry.job)
            or (scope == 2 and other.machine in (entry.machine, old_machine))
            or (scope == 3 and abs(position - entry.position) <= reach)
        )
        if is_in_scope and count < MOST_PLACINGS and _is_displaced(shop, graph, current):
            count = _back_to_old_place(shop, graph, current, proposal, count)
    return count
