"""Changes to the machine sequences and the order. They mark what must be timed again."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, in_window
from wattshop.engine.jit import as_index, inlined, routine
from wattshop.engine.records import NONE
from wattshop.engine.rules.flow import overlaps
from wattshop.engine.rules.metering import HOURS_PER_MS
from wattshop.engine.rules.pairs import changeover, transport


@inlined
def begin_trial(graph: Graph) -> None:
    state = graph.state[0]
    state.stamp += 1
    state.first, state.last, state.stop = state.high, state.low - 1, state.low
    state.kept_kwh = state.assigned_kwh


@inlined
def mark(graph: Graph, node: int) -> None:
    if in_window(graph, node):
        state, entry = graph.state[0], graph.nodes[node]
        state.first, state.last = min(state.first, entry.position), max(state.last, entry.position)


@inlined
def work_kwh(shop: ShopArrays, option: int) -> float:
    """What an option draws on top of its machine's idling, which counts whenever the machine is on."""
    choice = shop.options[option]
    return (choice.kw - shop.machines[choice.machine].idle_kw) * choice.duration * HOURS_PER_MS


@inlined
def _set_transport(shop: ShopArrays, graph: Graph, node: int) -> None:
    """Of the way to `node` from the step before it."""
    previous = shop.operations[node].previous
    if previous != NONE:
        entry, earlier = graph.nodes[node], graph.nodes[previous]
        travel, kwh = transport(shop, earlier.machine, entry.machine)
        graph.state[0].assigned_kwh += kwh - entry.transfer_kwh
        entry.transfer_kwh = kwh
        if overlaps(shop, earlier.option, entry.option):
            rest = earlier.duration - shop.terms[earlier.option].first_units
            travel -= min(rest, shop.terms[entry.option].last_units)
        entry.lag_before = earlier.lag_after = shop.operations[previous].wait_after + travel


@routine
def set_option(shop: ShopArrays, graph: Graph, node: int, option: int) -> None:
    """For a free node that is in no list."""
    entry, choice = graph.nodes[node], shop.options[option]
    graph.state[0].assigned_kwh += work_kwh(shop, option) - work_kwh(shop, entry.option)
    entry.option, entry.machine, entry.duration = option, choice.machine, choice.duration
    _set_transport(shop, graph, node)
    if shop.operations[node].following != NONE:
        _set_transport(shop, graph, entry.route_after)
        mark(graph, entry.route_after)


@inlined
def _set_setup(shop: ShopArrays, graph: Graph, node: int, setup: int) -> None:
    entry = graph.nodes[node]
    unit = shop.machines[entry.machine]
    graph.state[0].assigned_kwh += (unit.setup_kw - unit.idle_kw) * (setup - entry.setup) * HOURS_PER_MS
    entry.setup = setup


@routine
def _update_setups(shop: ShopArrays, graph: Graph, node: int, count: int) -> None:
    """Of `count` nodes, and on through those without a family, which pass the machine's on."""
    while node < graph.void:
        entry, step = graph.nodes[node], shop.operations[node]
        family = graph.nodes[entry.before].family
        _set_setup(shop, graph, node, changeover(shop, family, node, entry.option))
        mark(graph, node)
        count -= 1
        if count <= 0 and (step.family != NONE or entry.family == family):
            return
        entry.family = family if step.family == NONE else step.family
        node = entry.after


@inlined
def unlink(shop: ShopArrays, graph: Graph, node: int) -> None:
    entry = graph.nodes[node]
    before, after = entry.before, entry.after
    if before != graph.void:
        graph.nodes[before].after, graph.nodes[after].before = after, before
        entry.before = entry.after = graph.void
        mark(graph, after)
        if shop.machines[entry.machine].has_setups:
            _set_setup(shop, graph, node, 0)
            _update_setups(shop, graph, after, 1)


@inlined
def link(shop: ShopArrays, graph: Graph, node: int, before: int) -> None:
    entry = graph.nodes[node]
    mark(graph, node)
    if entry.duration > 0:
        after = graph.nodes[before].after
        entry.before, entry.after = before, after
        graph.nodes[before].after = graph.nodes[after].before = node
        mark(graph, after)
        if shop.machines[entry.machine].has_setups:
            _update_setups(shop, graph, node, 2)


@routine
def relink(shop: ShopArrays, graph: Graph, node: int, option: int, before: int) -> None:
    unlink(shop, graph, node)
    if option != graph.nodes[node].option:
        set_option(shop, graph, node, option)
    link(shop, graph, node, before)


@routine
def drag(graph: Graph, node: int, target: int) -> bool:
    """Takes `node`, and all that must stay on its far side, past the position `target`.

    False if the node at `target` is among those.
    """
    nodes, state, free, count = graph.nodes, graph.state[0], int(graph.nodes[node].position), 0
    step, past = 1 if target > free else -1, graph.order[target]
    state.first, state.last = min(state.first, free, target), max(state.last, free, target)
    for position in range(free, target + step, step):
        current = graph.order[as_index(position)]
        entry = nodes[current]
        on_machine = entry.before if step > 0 else entry.after
        in_route = entry.route_before if step > 0 else entry.route_after
        dragged = (current == node) | nodes[in_route].dragged | nodes[on_machine].dragged
        if entry.has_links:
            for index in range(
                entry.first_part, entry.links_end
            ):  # those on the other side are not reached yet
                dragged |= nodes[graph.links[index]].dragged
        # Both places are written and one is kept, as a branch here could not be predicted.
        entry.dragged, entry.position = dragged, free
        graph.spare[as_index(count)] = graph.order[as_index(free)] = current
        count += dragged
        free += step * (not dragged)
    is_past = not nodes[past].dragged
    for index in range(count):
        current = graph.spare[index]
        nodes[current].dragged, nodes[current].position = False, free
        graph.order[as_index(free)] = current
        free += step
    return is_past


@inlined
def position_to_pass(graph: Graph, node: int) -> int:
    """Where a relinked node must be dragged for its machine's arcs to point forward, or NONE."""
    entry = graph.nodes[node]
    if graph.nodes[entry.before].position > entry.position:
        return int(graph.nodes[entry.before].position)
    if 0 <= graph.nodes[entry.after].position < entry.position:
        return int(graph.nodes[entry.after].position)
    return NONE


@inlined
def restore_order(graph: Graph) -> None:
    for position in range(graph.state[0].first, graph.state[0].last + 1):
        node = graph.order[position] = graph.kept_order[position]
        graph.nodes[node].position = position


@routine
def sort_by_start(graph: Graph, first: int, end: int) -> int:
    """Only `order[first:end]` of the window may be out of place. Returns the first position changed."""
    nodes, order, state, lowest = graph.nodes, graph.order, graph.state[0], first
    for position in range(first, state.high):
        node, at = order[position], position
        while at > state.low and nodes[order[at - 1]].start > nodes[node].start:
            order[at] = graph.kept_order[at] = order[at - 1]
            nodes[order[at]].position = at
            at -= 1
        if at == position and position >= end:
            break
        order[at] = graph.kept_order[at] = node
        nodes[node].position, lowest = at, min(lowest, at)
    return lowest
