"""Tabu search for the makespan in the graph's window, on one critical path at a time.

Moves to other machines follow Mastrolilli and Gambardella (2000), moves within a critical block Balas and
Vazacopoulos (1998). Both are ranked by the longest path through what they move, changeovers and transport
included. That says little where resources run short or work is pinned, so those are left to annealing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, ShopArrays
from wattshop.engine.graph.editing import link, set_option, sort_by_start, unlink
from wattshop.engine.graph.loading import write_genes
from wattshop.engine.graph.nodes import Graph, in_window, last_to_arrive, route_arrival, route_tail
from wattshop.engine.graph.slack import Prices, find_tails
from wattshop.engine.graph.timing import keep_trial, no_limit, time_trial
from wattshop.engine.graph.window import is_whole, late_start_saving, measure_window, time_window
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.local_search.archive import Archive, admit
from wattshop.engine.local_search.estimates import setup_after
from wattshop.engine.local_search.proposal import Placing, Proposal, apply, propose, undo
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NEVER, NONE, Floats, Index, Integers, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.pairs import transport

_ITERATIONS_A_ROUND = 64
_ARC_BITS = 14
_LONGEST_JUMP = 24  # within a block; estimating a jump costs its length
_INNER_JUMP = 3
_SETUP_SHARE = 100  # a changeover under this part of its operation is not worth moves of its own
_LONGEST_TENURE = 1000


@dataclass
class Pick:
    """The best move seen in this iteration. A forbidden one ranks behind all others."""

    node: Index
    option: Index
    before: Index
    rank: float
    ties: int


@by_reference
class Memory(NamedTuple):
    option_until: Integers  # the iteration until which an option may not be taken again
    arc_until: Integers  # likewise for one node preceding another, by a hash of the two
    path: Integers
    starts: Integers
    setups: Integers
    picks: Table[Pick]
    proposal: Proposal
    values: Floats


class Turn(NamedTuple):
    number: int
    best_makespan: int
    per_duration: float


class Goal(NamedTuple):
    iterations: int
    patience: int  # iterations without a shorter makespan
    target: int  # a makespan that is good enough
    per_duration: float  # how much a move counts against itself for each unit of work that it adds
    weights: Floats  # by which a full archive makes room


def new_memory(shop: ShopArrays) -> Memory:
    starts, setups = np.zeros((2, _LONGEST_JUMP + 1), np.int64)
    return Memory(
        np.zeros(len(shop.options), np.int64),
        np.zeros(1 << _ARC_BITS, np.int64),
        np.zeros(len(shop.operations), np.uint32),
        starts,
        setups,
        empty_table(Pick, 1),
        empty_table(Placing, 1),
        np.zeros(OBJECTIVE_COUNT),
    )


@inlined
def _arc(first: int, second: int) -> int:
    return (int(first) * 40503 + int(second)) & ((1 << _ARC_BITS) - 1)


@inlined
def _critical_end(graph: Graph, random: Random) -> tuple[int, int]:
    """A random one of the window's nodes through which a longest path leaves it, and that path's length."""
    nodes, state = graph.nodes, graph.state[0]
    makespan, last, ties = -NEVER, graph.order[state.low], 0
    for index in range(state.exit_count + len(graph.edges) * (state.high < len(graph.order))):
        if index < state.exit_count:
            out = graph.exits[index]
            node, rest = out.node, out.tail + nodes[out.node].lag_after * out.is_arc
        else:
            beyond = nodes[graph.edges[index - state.exit_count].exit]
            node, rest = beyond.before, beyond.setup + beyond.tail
        length = graph.ends[node] + rest
        if length >= makespan and in_window(graph, node):
            ties = ties + 1 if length == makespan else 1
            if ties == 1 or below(random, ties) == 0:
                makespan, last = length, node
    return last, makespan


@inlined
def _trace_path(graph: Graph, random: Random, node: int, path: Integers) -> int:
    """Writes a random critical path, last node first. Returns its number of nodes."""
    length = 0
    while in_window(graph, node):
        path[length] = node
        length += 1
        entry = graph.nodes[node]
        arrival = route_arrival(graph, entry)
        lead = arrival - graph.ends[entry.before] - entry.setup
        if lead < 0 or (lead == 0 and uniform(random) < 0.5):
            node = entry.before
        elif arrival > entry.earliest:
            node = last_to_arrive(graph, entry)
        else:
            break
    return length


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
    if count > _LONGEST_JUMP or not (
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
        forbidden |= memory.arc_until[_arc(current, node) if later else _arc(node, current)] > turn.number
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
def _pick_move(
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


@inlined
def _forbid_return(graph: Graph, memory: Memory, pick: Pick, until: int, option_until: int) -> None:
    nodes, entry = graph.nodes, graph.nodes[pick.node]
    if pick.option != entry.option:
        memory.option_until[entry.option] = option_until
        return
    later, passed = nodes[pick.before].position > entry.position, pick.node
    while (passed if later else nodes[passed].before) != pick.before:
        passed = nodes[passed].after if later else nodes[passed].before
        memory.arc_until[_arc(pick.node, passed) if later else _arc(passed, pick.node)] = until


@inlined
def _forbid_cycle(memory: Memory, pick: Pick, graph: Graph, until: int) -> None:
    """Only an assembly can close a cycle that the quick tests miss."""
    memory.option_until[pick.option] = until
    after = graph.nodes[pick.before].after
    memory.arc_until[_arc(pick.before, pick.node)] = memory.arc_until[_arc(pick.node, after)] = until


@inlined
def _note_best(graph: Graph) -> None:
    for position in range(graph.state[0].low, graph.state[0].high):
        place, node = graph.places[position], graph.order[position]
        place.best_node, place.best_option = node, graph.nodes[node].option


@routine
def _return_to_best(shop: ShopArrays, graph: Graph) -> None:
    state = graph.state[0]
    for position in range(state.low, state.high):
        unlink(shop, graph, graph.order[position])
    for position in range(state.low, state.high):
        place = graph.places[position]
        node = graph.order[position] = place.best_node
        entry = graph.nodes[node]
        entry.position = position
        set_option(shop, graph, node, place.best_option)
        link(shop, graph, node, graph.nodes[graph.edges[entry.machine].exit].before)
    time_window(shop, graph)


@kernel
def tabu_search(
    shop: ShopArrays,
    graph: Graph,
    memory: Memory,
    goal: Goal,
    random: Random,
    archive: Archive,
    halt: Integers,
) -> int:
    """Leaves the graph at the best schedule, and returns the iterations made. Each `margin` counts."""
    state, pick, values, prices = (
        graph.state[0],
        memory.picks[0],
        memory.values,
        Prices(0.0, 0.0, 0.0, 0.0, 0.0, 1.0),
    )
    is_offered = len(archive.columns) > 1 and state.is_simple and is_whole(graph)
    # Iterations are numbered by the graph's trials, so the marks of earlier searches have run out.
    state.stamp += _LONGEST_TENURE
    best, best_at, improved_at, made = NEVER, 0, 0, 0
    while True:
        if made % _ITERATIONS_A_ROUND == 0:
            sort_by_start(graph, state.low, state.high)
        last, makespan = _critical_end(graph, random)
        # An equal schedule found later is farther from the start, which keeps a population varied.
        if makespan < best or (makespan == best and made > best_at + _ITERATIONS_A_ROUND):
            best, best_at, improved_at = makespan, made, made if makespan < best else improved_at
            _note_best(graph)
        if is_offered:
            measure_window(shop, graph, prices, values)
            row = admit(archive, values, goal.weights)
            if row != NONE:
                late_start_saving(shop, graph)
                write_genes(shop, graph, archive.rows[row])
        if best <= goal.target or made == goal.iterations or made - improved_at == goal.patience or halt[0]:
            break
        made += 1
        find_tails(shop, graph, makespan)
        length = _trace_path(graph, random, last, memory.path)
        _pick_move(shop, graph, memory, random, Turn(state.stamp, best, goal.per_duration), length)
        if pick.rank == np.inf:
            break
        longest = min(length, _LONGEST_TENURE)
        arcs_until = state.stamp + 3 + below(random, 6 + int(longest / 5))
        _forbid_return(graph, memory, pick, arcs_until, state.stamp + 3 + below(random, 6 + int(longest / 2)))
        propose(memory.proposal, 0, pick.node, pick.option, pick.before, 0)
        placed, is_valid = apply(shop, graph, memory.proposal, 1)
        if is_valid:
            time_trial(shop, graph, no_limit())
            keep_trial(shop, graph)
        else:
            undo(shop, graph, memory.proposal, placed)
            _forbid_cycle(memory, pick, graph, arcs_until)
    _return_to_best(shop, graph)
    return made
