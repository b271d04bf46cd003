"""Which move annealing tries next, and on which node."""

from typing import NamedTuple

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph
from wattshop.engine.graph.site_draw import bin_at
from wattshop.engine.jit import as_index, as_signed, either, inlined
from wattshop.engine.local_search.estimates import Outlook, Screening
from wattshop.engine.local_search.load_moves import move_in_loads
from wattshop.engine.local_search.proposal import Proposal
from wattshop.engine.local_search.route_moves import expedite, fill_gap, jump
from wattshop.engine.local_search.sequence_moves import (
    change_priority,
    exchange,
    is_movable,
    reassign,
    resequence,
)
from wattshop.engine.local_search.timing_moves import change_hold, restore
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NEVER
from wattshop.engine.rules.flow import joins_loads

_RESTORE, _LOAD, _HOLD, _FILL_GAP, _PRIORITY, _JUMP, _EXPEDITE, _RESEQUENCE, _EXCHANGE, _REASSIGN = range(10)
_NEAR_PEAK = 8  # work there counts as taking this many times its energy


class Shares(NamedTuple):
    """Of the moves, each of what those before it leave; the rest reassign."""

    restores: float
    loads: float
    holds: float
    gap_fills: float
    priorities: float
    jumps: float
    expedites: float
    resequences: float
    exchanges: float


class Moves(NamedTuple):
    shares: Shares
    on_urgent: float  # the share of moves that take the most urgent of a few nodes
    on_heavy: float  # likewise, the one that takes most energy
    on_loads: float  # of the moves of work on a batch machine, those that know of loads
    load_heat: float  # multiplies their temperature, since they move far more energy than the others
    movable: float  # the part of a window that moves start in; the rest shows what they do
    accepted_a_slack: float  # slack only steers, so it may be this many moves old
    late_start_kwh: float  # what switching a machine on later may win back
    screening: Screening


class Kind(NamedTuple):
    move: int
    rivals: int  # how many nodes compete for it
    by_energy: bool


@inlined
def draw_kind(moves: Moves, random: Random, is_simple: bool) -> Kind:
    move = _HOLD + 1 if is_simple else _RESTORE
    while move < _REASSIGN and uniform(random) >= moves.shares[move]:
        move += 1
    focus, saves_energy = uniform(random), move in (_HOLD, _FILL_GAP)
    if move == _LOAD:
        return Kind(move, 12, True)
    is_focused = saves_energy or (move != _RESTORE and focus < moves.on_heavy + moves.on_urgent)
    return Kind(move, 2 + below(random, 5) if is_focused else 1, saves_energy or focus < moves.on_heavy)


@inlined
def heat_of(moves: Moves, kind: Kind) -> float:
    return moves.load_heat if kind.move == _LOAD else 1.0


@inlined
def _is_near_peak(shop: ShopArrays, graph: Graph, node: int) -> bool:
    number = min(bin_at(shop, (graph.nodes[node].start + graph.ends[node]) // 2), len(shop.bins) - 1)
    return graph.bins[number].kw - shop.bins[number].surplus_kw > graph.state[0].cap_kw


@inlined
def draw_node(shop: ShopArrays, graph: Graph, moves: Moves, random: Random, kind: Kind) -> int:
    """The most urgent of a few, or the one that takes most energy."""
    state, best, most = graph.state[0], 0, -1.0
    count = state.high - state.low
    if state.high < len(graph.order):
        count = 1 + int(moves.movable * (count - 1))
    for _ in range(kind.rivals):
        node = graph.order[as_index(state.low + below(random, count))]
        entry = graph.nodes[node]
        merit = shop.options[entry.option].kw * entry.duration if kind.by_energy else entry.urgency
        is_at_peak = shop.bill.interval > 0 and kind.by_energy and _is_near_peak(shop, graph, node)
        if kind.move == _LOAD and joins_loads(shop, entry.option) and (is_at_peak or uniform(random) < 0.3):
            return as_signed(node)
        merit *= _NEAR_PEAK if is_at_peak else 1
        best, most = either(merit > most, node, best), max(merit, most)
    return best


@inlined
def draw_move(
    shop: ShopArrays,
    graph: Graph,
    moves: Moves,
    drawn: tuple[int, int],
    outlook: Outlook,
    random: Random,
    proposal: Proposal,
) -> int:
    """Returns the number of placings of a (move, node). A node that cannot make it makes the nearest."""
    move, node = drawn
    entry = graph.nodes[node]
    if entry.option_count == 0:
        return 0
    if move == _RESTORE:
        return restore(shop, graph, random, node, proposal)
    if joins_loads(shop, entry.option):
        leader = as_signed(graph.extras[node].leader)
        if move == _HOLD and is_movable(graph, leader) and uniform(random) < 0.6:
            node = leader
        elif move <= _HOLD or uniform(random) < moves.on_loads:
            return move_in_loads(shop, graph, outlook, random, node, proposal)
    if move == _HOLD:
        return change_hold(shop, graph, outlook, random, node, proposal)
    if move == _FILL_GAP:
        return fill_gap(shop, graph, outlook, random, node, proposal)
    if move == _PRIORITY and not graph.state[0].is_simple and graph.details[node].ready < NEVER:
        return change_priority(shop, graph, random, node, proposal)
    if move == _JUMP:
        return jump(shop, graph, outlook, random, node, proposal)
    if move == _EXPEDITE:
        return expedite(shop, graph, random, node, proposal)
    if move == _RESEQUENCE or (entry.option_count == 1 and not shop.machines[entry.machine].has_setups):
        return resequence(shop, graph, outlook, random, node, proposal)
    if move == _EXCHANGE and entry.option_count > 1:
        return exchange(shop, graph, outlook, random, node, proposal)
    return reassign(shop, graph, outlook, random, node, proposal)
