"""Ranks the moves on a critical path.

Moves to other machines follow Mastrolilli and Gambardella (2000), moves within a critical block Balas and
Vazacopoulos (1998). Both are ranked by the longest path through what they move, changeovers and transport
included.
"""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.nodes import Graph, route_arrival, route_tail
from wattshop.engine.graph_search.estimates import setup_after
from wattshop.engine.graph_search.tabu_memory import LONGEST_JUMP, Memory, Pick, arc_slot
from wattshop.engine.jit import inlined, routine
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NEVER, NONE, Integers
from wattshop.engine.rules.pairs import transport

_INNER_JUMP = 3
_SETUP_SHARE = 100  # a changeover under this part of its operation is not worth moves of its own


class Turn(NamedTuple):
    number: int
    best_makespan: int
    per_duration: float


@inlined
def _consider(pick: Pick, random: Random, rank: float, node: int, option: int, before: int) -> None:
    if rank <= pick.rank:
        pick.ties = pick.ties + 1 if rank == pick.rank else 1
        if pick.ties == 1 or below(random, pick.ties) == 0:
            pick.rank, pick.node, pick.option, pick.before = rank, node, option, before


@inlined
def _forbidden_rank(random: Random) -> float:
    return NEVER * (1 + uniform(random))


@inlined
def _may_follow(graph: Graph, node: int, other: int) -> bool:
    """No path leads from the node's route successor to `other`, so the move closes no cycle through it."""
    later = graph.nodes[node].route_after
    entry, rival = graph.nodes[later], graph.nodes[other]
    return later == graph.void or (
        other != later and (rival.start < graph.ends[later] or rival.tail > entry.tail - entry.duration)
    )


@inlined
def _may_precede(graph: Graph, node: int, other: int) -> bool:
    earlier = graph.nodes[node].route_before
    entry, rival = graph.nodes[earlier], graph.nodes[other]
    return earlier == graph.void or (
        other != earlier and (graph.ends[other] > entry.start or rival.tail - rival.duration < entry.tail)
    )


@inlined
def _route_times(shop: ShopArrays, graph: Graph, node: int, machine: int) -> tuple[int, int]:
    """The node's arrival and the rest of its route, were it on this machine."""
    entry, step = graph.nodes[node], shop.operations[node]
    ready, rest = route_arrival(graph, entry), route_tail(graph, entry)
    if step.previous != NONE:
        travel = transport(shop, graph.nodes[step.previous].machine, machine)[0]
        ready = max(
            entry.earliest, graph.ends[step.previous] + shop.operations[step.previous].wait_after + travel
        )
    if step.following != NONE:
        later = graph.nodes[step.following]
        rest = later.tail + step.wait_after + transport(shop, machine, later.machine)[0]
    return ready, rest


@inlined
def _best_insertion(
    shop: ShopArrays, graph: Graph, node: int, option: int, ready: int, rest: int
) -> tuple[int, int]:
    """The node to follow on another machine, and the longest path through the node less its duration."""
    nodes, machine = graph.nodes, shop.options[option].machine
    edge, has_setups = graph.edges[machine], shop.machines[machine].has_setups
    before = edge.cursor
    while before != edge.entry and graph.ends[before] > ready:
        before = nodes[before].before
    after = nodes[before].after
    while after != edge.exit and graph.ends[after] <= ready:
        before, after = after, nodes[after].after
    edge.cursor = before
    best, least = before, NEVER
    while True:
        head, tail = graph.ends[before], nodes[after].tail
        if has_setups:
            head += setup_after(shop, graph, before, node, option)
            tail += setup_after(shop, graph, node, after, nodes[after].option)
        length = max(ready, head) + max(rest, tail)
        if length < least:
            best, least = before, length
        if after == edge.exit or nodes[after].tail <= rest:
            return best, least
        before, after = after, nodes[after].after


@inlined
def _try_other_options(
    shop: ShopArrays, graph: Graph, memory: Memory, random: Random, turn: Turn, node: int
) -> None:
    entry, pick = graph.nodes[node], memory.picks[0]
    ready, rest = route_arrival(graph, entry), route_tail(graph, entry)
    for option in range(entry.first_option, entry.first_option + entry.option_count):
        choice = shop.options[option]
        if shop.rules.has_legs:
            ready, rest = _route_times(shop, graph, node, choice.machine)
        extra_work = turn.per_duration * (choice.duration - entry.duration)
        if option == entry.option or ready + choice.duration + rest + extra_work > pick.rank:
            continue
        if choice.duration == 0:
            best, least = node, ready + rest
        elif choice.machine == entry.machine and entry.duration > 0:
            best, least = node, entry.start + entry.tail - entry.duration
        else:
            best, least = _best_insertion(shop, graph, node, option, ready, rest)
        least += choice.duration
        forbidden = memory.option_until[option] > turn.number and least >= turn.best_makespan
        _consider(
            pick, random, _forbidden_rank(random) if forbidden else least + extra_work, node, option, best
        )


@inlined
def _after_jump(path: Integers, earliest: int, count: int, later: bool, place: int) -> int:
    """The node that would be at `place` in the stretch that a jump rearranges."""
    if later:
        return path[earliest if place == count else earliest - place - 1]  # type: ignore[no-any-return]
    return path[earliest - count if place == 0 else earliest - place + 1]  # type: ignore[no-any-return]


@inlined
def _try_jump(
    shop: ShopArrays, graph: Graph, memory: Memory, random: Random, turn: Turn, jump: tuple[int, int]
) -> None:
    """Within a block, the node at one index of the path jumps over those up to another."""
    nodes, path, (origin, target) = graph.nodes, memory.path, jump
    node, passed, later, count = path[origin], path[target], target < origin, abs(target - origin)
    if count > LONGEST_JUMP or not (
        _may_follow(graph, node, passed) if later else _may_precede(graph, node, passed)
    ):
        return
    earliest, has_setups = max(origin, target), shop.machines[nodes[node].machine].has_setups
    previous, beyond = nodes[path[earliest]].before, nodes[path[earliest - count]].after
    end, forbidden, setup = graph.ends[previous], False, 0
    for place in range(count + 1):
        current = _after_jump(path, earliest, count, later, place)
        if has_setups:
            setup = setup_after(shop, graph, previous, current, nodes[current].option)
        start = max(end + setup, route_arrival(graph, nodes[current]))
        memory.starts[place], memory.setups[place] = start, setup
        end, previous = start + nodes[current].duration, current
        forbidden |= (
            memory.arc_until[arc_slot(current, node) if later else arc_slot(node, current)] > turn.number
        )
    tail, length = nodes[beyond].tail, 0
    if has_setups:
        tail += setup_after(shop, graph, previous, beyond, nodes[beyond].option)
    for place in range(count, -1, -1):
        entry = nodes[_after_jump(path, earliest, count, later, place)]
        tail = max(tail, route_tail(graph, entry)) + entry.duration
        length = max(length, memory.starts[place] + tail)
        tail += memory.setups[place]
    rank = _forbidden_rank(random) if forbidden and length >= turn.best_makespan else float(length)
    _consider(
        memory.picks[0], random, rank, node, nodes[node].option, passed if later else nodes[passed].before
    )


@routine
def pick_move(
    shop: ShopArrays, graph: Graph, memory: Memory, random: Random, turn: Turn, length: int
) -> None:
    nodes, path = graph.nodes, memory.path
    memory.picks[0].rank = np.inf
    first = length - 1
    while first >= 0:
        last, saves_setups = first, nodes[path[first]].setup * _SETUP_SHARE > nodes[path[first]].duration
        while last > 0 and nodes[path[last - 1]].before == path[last]:
            last -= 1
            saves_setups |= nodes[path[last]].setup * _SETUP_SHARE > nodes[path[last]].duration
        # A new first node gains nothing in a block at time 0, nor a new last one in the final block.
        opens = saves_setups or nodes[path[first]].start > 0
        closes = saves_setups or nodes[path[last]].tail > nodes[path[last]].duration
        for inner in range(last, first + 1):
            # With changeovers, a new order inside the block can shorten it too.
            for kind in range(4 + 2 * _INNER_JUMP * saves_setups):
                edge = first if kind < 2 else last if kind < 4 else inner + 1 + (kind - 4) // 2
                origin, target = (inner, edge) if kind % 2 == 0 else (edge, inner)
                # Neighbours swap in one way only, and the two ends are paired once.
                twice = (kind % 2 == 1 and abs(inner - edge) == 1) or (kind >= 2 and inner == first and opens)
                is_open = opens if kind < 2 else closes if kind < 4 else last < inner and edge < first
                if inner != edge and not twice and is_open:
                    _try_jump(shop, graph, memory, random, turn, (origin, target))
        first = last - 1
    for edge_of_machine in graph.edges:
        edge_of_machine.cursor = edge_of_machine.entry
    for index in range(length - 1, -1, -1):
        if nodes[path[index]].option_count > 1:
            _try_other_options(shop, graph, memory, random, turn, path[index])
