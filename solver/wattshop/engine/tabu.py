"""Tabu search for the makespan of a plain shop, on one critical path at a time.

Moves to other machines follow Mastrolilli and Gambardella (2000), moves to the ends of a critical
block Balas and Vazacopoulos (1998). Both are ranked by the longest path through what they move.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import OBJECTIVE_COUNT, Genes, ShopArrays
from wattshop.engine.graph import (
    Graph,
    find_ends,
    last_node,
    load,
    move,
    ring,
    route_after,
    route_before,
    save,
    sort_by_start,
    start_of,
)
from wattshop.engine.graph_values import assigned_kwh, change_in_kwh, measure_graph
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NEVER, NONE, Floats, Index, Integers, Table, empty_table

_ITERATIONS_A_ROUND = 64
_ARC_BITS = 14
_LONGEST_JUMP = 24  # within a block; estimating a jump costs its length


@dataclass
class Pick:
    """The best move seen in this iteration. A forbidden one ranks behind all others."""

    node: Index
    option: Index
    before: Index
    rank: float
    ties: int


class Memory(NamedTuple):
    option_until: Integers  # the iteration until which an option may not be taken again
    arc_until: Integers  # likewise for one node preceding another, by a hash of the two
    path: Integers
    cursors: Integers  # where the last look at each machine began; the next one is near
    starts: Integers
    picks: Table[Pick]
    values: Floats


class Turn(NamedTuple):
    number: int
    best_makespan: int
    per_duration: float


def new_memory(shop: ShopArrays) -> Memory:
    return Memory(
        np.zeros(len(shop.options), np.int64),
        np.zeros(1 << _ARC_BITS, np.int64),
        np.zeros(len(shop.operations), np.uint32),
        np.zeros(len(shop.machines), np.uint32),
        np.zeros(_LONGEST_JUMP + 1, np.int64),
        empty_table(Pick, 1),
        np.zeros(OBJECTIVE_COUNT),
    )


@inlined
def _arc(first: int, second: int) -> int:
    return (int(first) * 40503 + int(second)) & ((1 << _ARC_BITS) - 1)


@inlined
def _find_tails(graph: Graph) -> None:
    nodes = graph.nodes
    for node in graph.order[::-1]:
        entry = nodes[node]
        entry.tail = max(nodes[route_after(node)].tail, nodes[entry.after].tail) + entry.duration


@inlined
def _trace_path(shop: ShopArrays, graph: Graph, random: Random, path: Integers) -> tuple[int, int]:
    """Writes a random critical path, last node first. Returns its length in nodes and in time."""
    makespan, node, ties = -1, graph.order[0], 0
    for job in range(len(shop.jobs)):
        last = last_node(shop, job)
        end = graph.ends[last] + graph.nodes[route_after(last)].tail
        if end > makespan:
            makespan, node, ties = end, last, 1
        elif end == makespan:
            ties += 1
            node = last if below(random, ties) == 0 else node
    length = 0
    while graph.nodes[node].option_count > 0:
        path[length] = node
        length += 1
        in_route, on_machine = route_before(node), graph.nodes[node].before
        lead = graph.ends[in_route] - graph.ends[on_machine]
        node = in_route if lead > 0 or (lead == 0 and uniform(random) < 0.5) else on_machine
    return length, makespan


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
    """Sure to close no cycle: no path leads from the node's route successor to `other`."""
    later = route_after(node)
    entry = graph.nodes[later]
    return entry.option_count == 0 or (
        other != later
        and (
            start_of(graph, other) < graph.ends[later]
            or graph.nodes[other].tail > entry.tail - entry.duration
        )
    )


@inlined
def _may_precede(graph: Graph, node: int, other: int) -> bool:
    earlier = route_before(node)
    entry, rival = graph.nodes[earlier], graph.nodes[other]
    return entry.option_count == 0 or (
        other != earlier
        and (graph.ends[other] > start_of(graph, earlier) or rival.tail - rival.duration < entry.tail)
    )


@inlined
def _try_other_options(
    shop: ShopArrays, graph: Graph, memory: Memory, random: Random, turn: Turn, node: int
) -> None:
    nodes, entry, pick = graph.nodes, graph.nodes[node], memory.picks[0]
    ready, rest = graph.ends[route_before(node)], nodes[route_after(node)].tail
    for option in range(entry.first_option, entry.first_option + entry.option_count):
        choice = shop.options[option]
        extra_work = turn.per_duration * (choice.duration - entry.duration)
        if option == entry.option or ready + choice.duration + rest + extra_work > pick.rank:
            continue
        if choice.machine == entry.machine:
            best, least = entry.before, graph.ends[node] + entry.tail - 2 * entry.duration
        else:
            marker, before = ring(graph, choice.machine), memory.cursors[choice.machine]
            while graph.ends[before] > ready:
                before = nodes[before].before
            after = nodes[before].after
            while after != marker and graph.ends[after] <= ready:
                before, after = after, nodes[after].after
            memory.cursors[choice.machine] = before
            best, least = before, max(ready, graph.ends[before]) + max(rest, nodes[after].tail)
            while nodes[after].tail > rest:
                before, after = after, nodes[after].after
                length = graph.ends[before] + max(rest, nodes[after].tail)
                if length < least:
                    best, least = before, length
        least += choice.duration
        forbidden = memory.option_until[option] > turn.number and least >= turn.best_makespan
        _consider(
            pick, random, _forbidden_rank(random) if forbidden else least + extra_work, node, option, best
        )


@inlined
def _try_jump(graph: Graph, memory: Memory, random: Random, turn: Turn, origin: int, target: int) -> None:
    """Within a block, the node at one index of the path jumps over those up to another."""
    nodes, path, starts = graph.nodes, memory.path, memory.starts
    node, passed, later, count = path[origin], path[target], target < origin, abs(target - origin)
    if count > _LONGEST_JUMP or not (
        _may_follow(graph, node, passed) if later else _may_precede(graph, node, passed)
    ):
        return
    earliest = max(origin, target)
    end, forbidden = graph.ends[nodes[path[earliest]].before], False
    for place in range(count + 1):
        current = _after_jump(path, earliest, count, later, place)
        starts[place] = max(end, graph.ends[route_before(current)])
        end = starts[place] + nodes[current].duration
        forbidden |= memory.arc_until[_arc(current, node) if later else _arc(node, current)] > turn.number
    tail, length = nodes[nodes[path[earliest - count]].after].tail, 0
    for place in range(count, -1, -1):
        current = _after_jump(path, earliest, count, later, place)
        tail = max(tail, nodes[route_after(current)].tail) + nodes[current].duration
        length = max(length, starts[place] + tail)
    rank = _forbidden_rank(random) if forbidden and length >= turn.best_makespan else float(length)
    _consider(
        memory.picks[0], random, rank, node, nodes[node].option, passed if later else nodes[passed].before
    )


@inlined
def _after_jump(path: Integers, earliest: int, count: int, later: bool, place: int) -> int:
    """The node that would be at `place` in the stretch that a jump rearranges."""
    if later:
        return path[earliest if place == count else earliest - place - 1]  # type: ignore[no-any-return]
    return path[earliest - count if place == 0 else earliest - place + 1]  # type: ignore[no-any-return]


@inlined
def _pick_move(
    shop: ShopArrays, graph: Graph, memory: Memory, random: Random, turn: Turn, length: int
) -> None:
    path = memory.path
    memory.picks[0].rank = np.inf
    first = length - 1
    while first >= 0:
        last = first
        while last > 0 and graph.nodes[path[last - 1]].before == path[last]:
            last -= 1
        # A new first node gains nothing in a block at time 0, nor a new last one in the final block.
        opens, closes = (
            start_of(graph, path[first]) > 0,
            last > 0 or graph.nodes[route_after(path[0])].tail > 0,
        )
        for inner in range(last, first + 1):
            for kind in range(4):
                edge = first if kind < 2 else last
                origin, target = (inner, edge) if kind % 2 == 0 else (edge, inner)
                # Neighbours swap in one way only, and the two ends are paired once.
                twice = (kind % 2 == 1 and abs(inner - edge) == 1) or (kind >= 2 and inner == first and opens)
                if inner != edge and not twice and (opens if kind < 2 else closes):
                    _try_jump(graph, memory, random, turn, origin, target)
        first = last - 1
    for machine in range(len(shop.machines)):
        memory.cursors[machine] = ring(graph, machine)
    for index in range(length - 1, -1, -1):
        _try_other_options(shop, graph, memory, random, turn, path[index])


@inlined
def _forbid_return(graph: Graph, memory: Memory, pick: Pick, until: int, option_until: int) -> None:
    nodes, entry = graph.nodes, graph.nodes[pick.node]
    if pick.option != entry.option:
        memory.option_until[entry.option] = option_until
        return
    later, passed = graph.ends[pick.before] > graph.ends[pick.node], pick.node
    while (passed if later else nodes[passed].before) != pick.before:
        passed = nodes[passed].after if later else nodes[passed].before
        memory.arc_until[_arc(pick.node, passed) if later else _arc(passed, pick.node)] = until


class Goal(NamedTuple):
    """Each job is to end its `margin` before the makespan, which is good enough at `target`."""

    iterations: int
    target: int
    margins: Integers
    per_duration: float  # how much a move counts against itself for each unit of work that it adds
    weights: Floats  # by which a full archive makes room


@kernel
def tabu_search(
    shop: ShopArrays,
    graph: Graph,
    memory: Memory,
    goal: Goal,
    random: Random,
    archive: Archive,
    genes: Genes,
    halt: Integers,
) -> int:
    """Starts from `genes` and leaves the best schedule in them. Returns the iterations made."""
    for table in (memory.option_until, memory.arc_until):
        for index in range(len(table)):
            table[index] = 0
    load(shop, graph, genes)
    _set_margins(shop, graph, goal.margins, 1)
    best, pick, saved_at, number, assigned = NEVER, memory.picks[0], 0, 0, assigned_kwh(shop, graph)
    while number < goal.iterations and not halt[0]:
        if number % _ITERATIONS_A_ROUND == 0:
            sort_by_start(graph)
        number += 1
        _find_tails(graph)
        length, makespan = _trace_path(shop, graph, random, memory.path)
        # An equal schedule found later is farther from the start, which keeps a population varied.
        if makespan < best or (makespan == best and number > saved_at + _ITERATIONS_A_ROUND):
            best, saved_at = makespan, number
            save(shop, graph, genes)
        if len(archive.columns) > 1:
            measure_graph(shop, graph, assigned, memory.values)
            shelf = admit(archive, memory.values, goal.weights)
            if shelf != NONE:
                save(shop, graph, archive.shelves[shelf])
        _pick_move(shop, graph, memory, random, Turn(number, best, goal.per_duration), length)
        if best <= goal.target or pick.rank == np.inf:
            break
        arc_tenure, option_tenure = 2 + below(random, 6 + length // 5), 2 + below(random, 6 + length // 2)
        _forbid_return(graph, memory, pick, number + 1 + arc_tenure, number + 1 + option_tenure)
        assigned += change_in_kwh(shop, graph, pick.node, pick.option)
        find_ends(graph, move(shop, graph, pick.node, pick.option, pick.before))
    _set_margins(shop, graph, goal.margins, 0)
    return number


@inlined
def _set_margins(shop: ShopArrays, graph: Graph, margins: Integers, factor: int) -> None:
    for job in range(len(shop.jobs)):
        graph.nodes[route_after(last_node(shop, job))].tail = factor * margins[job]
