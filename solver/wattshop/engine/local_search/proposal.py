"""A move as a list of placings, which can be tried and then kept or undone."""

from dataclasses import dataclass

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.editing import begin_trial, drag, mark, position_to_pass, relink, restore_order
from wattshop.engine.graph.nodes import KEPT, TRIAL, Graph
from wattshop.engine.graph.timing import undo_times
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE, Index, Table
from wattshop.engine.rules.flow import joins_loads

MOST_PLACINGS = 256  # a proposal has a spare row beyond them


@dataclass
class Placing:
    node: Index
    option: Index
    before: Index  # the node to follow on the option's machine; itself, to stay where it is
    hold: int
    position: int  # in the order, to go past; or NONE
    load: int  # NONE: a new one if it changes its place, and else the one that it has
    start: int  # where the move expects a new load to be, so that later placings can join it


Proposal = Table[Placing]


@inlined
def propose(proposal: Proposal, count: int, node: int, option: int, before: int, hold: int) -> int:
    """Adds a placing to the `count` that there are, and returns their new number."""
    placing = proposal[count]
    placing.node, placing.option, placing.before = node, option, before
    placing.hold, placing.position, placing.load, placing.start = hold, NONE, NONE, NONE
    return count + 1


@inlined
def new_load(graph: Graph) -> int:
    graph.state[0].new_load += 1
    return graph.state[0].new_load


@routine
def _change_load(shop: ShopArrays, graph: Graph, placing: Placing, place: tuple[int, int]) -> None:
    """Marks the leaders of the loads that may gain or lose a member when it goes to an (option, before)."""
    (option, before), entry, extra = place, graph.nodes[placing.node], graph.extras[placing.node]
    if joins_loads(shop, entry.option):
        mark(graph, extra.leader)
        mark(graph, graph.extras[entry.before].leader)
    if joins_loads(shop, option):
        mark(graph, graph.extras[before].leader)
    stays = before == entry.before and shop.options[option].machine == entry.machine
    load = placing.load if placing.load != NONE else extra.load if stays else new_load(graph)
    placing.load, extra.load = extra.load, load


@inlined
def _put(shop: ShopArrays, graph: Graph, placing: Placing) -> None:
    """Leaves the reverse of the placing in its stead."""
    node, option, before = placing.node, placing.option, placing.before
    entry = graph.nodes[node]
    placing.option, placing.before = entry.option, entry.before
    placing.hold, entry.hold = entry.hold, placing.hold
    if before == node:
        before = entry.before
    if shop.rules.has_loads:
        _change_load(shop, graph, placing, (option, before))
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
        node, choice, target = placing.node, shop.options[placing.option], placing.position
        before = graph.nodes[node].before if placing.before == node else placing.before
        if choice.duration > 0 and not _can_follow(graph, before, choice.machine):
            return index, False
        _put(shop, graph, placing)
        position = position_to_pass(graph, node)
        if position != NONE and not drag(graph, node, position):
            return index + 1, False
        if target != NONE:
            drag(graph, node, target)
    return count, True


@routine
def undo(shop: ShopArrays, graph: Graph, proposal: Proposal, made: int) -> None:
    undo_times(graph)
    restore_order(graph)
    for index in range(made - 1, -1, -1):
        _put(shop, graph, proposal[index])
    graph.totals[TRIAL] = graph.totals[KEPT]
