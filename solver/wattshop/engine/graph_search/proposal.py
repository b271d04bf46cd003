"""A move as a list of placings, which can be tried and then kept or undone."""

from dataclasses import dataclass

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.editing import begin_trial, drag, mark, position_to_pass, relink, restore_order
from wattshop.engine.graph.nodes import Graph
from wattshop.engine.graph.timing import undo_times
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE, Index, Table

MOST_PLACINGS = 256  # a proposal has a spare row beyond them


@dataclass
class Placing:
    node: Index
    option: Index
    before: Index  # the node to follow on the option's machine; itself, to stay where it is


Proposal = Table[Placing]


@inlined
def propose(proposal: Proposal, count: int, node: int, option: int, before: int) -> int:
    """Adds a placing to the `count` that there are, and returns their new number."""
    placing = proposal[count]
    placing.node, placing.option, placing.before = node, option, before
    return count + 1


@inlined
def _put(shop: ShopArrays, graph: Graph, placing: Placing) -> None:
    """Leaves the reverse of the placing in its stead."""
    node, option, before = placing.node, placing.option, placing.before
    entry = graph.nodes[node]
    placing.option, placing.before = entry.option, entry.before
    if before == node:
        before = entry.before
    if option != entry.option or before != entry.before:
        relink(shop, graph, node, option, before)
    mark(graph, node)


@inlined
def _can_follow(graph: Graph, before: int, machine: int) -> bool:
    """A place beyond the window would change a part of the order that cannot be put back."""
    ahead, state = graph.nodes[before], graph.state[0]
    is_in_reach = ahead.position < state.high and graph.nodes[ahead.after].position >= state.low
    return ahead.machine == machine and ahead.after != graph.void and is_in_reach


@routine
def apply(shop: ShopArrays, graph: Graph, proposal: Proposal, count: int) -> tuple[int, bool]:
    """How many placings were made, and whether they all were, without closing a cycle."""
    begin_trial(graph)
    for index in range(count):
        placing = proposal[index]
        node, choice = placing.node, shop.options[placing.option]
        before = graph.nodes[node].before if placing.before == node else placing.before
        if choice.duration > 0 and not _can_follow(graph, before, choice.machine):
            return index, False
        _put(shop, graph, placing)
        position = position_to_pass(graph, node)
        if position != NONE and not drag(graph, node, position):
            return index + 1, False
    return count, True


@routine
def undo(shop: ShopArrays, graph: Graph, proposal: Proposal, made: int) -> None:
    undo_times(graph)
    restore_order(graph)
    for index in range(made - 1, -1, -1):
        _put(shop, graph, proposal[index])
    graph.state[0].assigned_kwh = graph.state[0].kept_kwh
