"""Tabu search for the makespan in the graph's window, on one critical path at a time."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import ShopArrays
from wattshop.engine.graph.editing import link, set_option, sort_by_start, unlink
from wattshop.engine.graph.loading import write_genes
from wattshop.engine.graph.nodes import Graph, in_window, last_to_arrive, route_arrival
from wattshop.engine.graph.slack import find_tails
from wattshop.engine.graph.timing import keep_trial, time_trial
from wattshop.engine.graph.window import is_whole, late_start_saving, measure_window, time_window
from wattshop.engine.graph_search.proposal import apply, propose, undo
from wattshop.engine.graph_search.tabu_memory import Memory, forbid_cycle, forbid_return
from wattshop.engine.graph_search.tabu_moves import Turn, pick_move
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NEVER, NONE, Floats, Integers

_ITERATIONS_A_ROUND = 64
_LONGEST_TENURE = 1000


class TabuGoal(NamedTuple):
    iterations: int
    patience: int  # iterations without a shorter makespan
    target: int  # a makespan that is good enough
    per_duration: float  # how much a move counts against itself for each unit of work that it adds
    weights: Floats  # by which a full archive makes room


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
    time_window(graph)


@kernel
def tabu_search(
    shop: ShopArrays,
    graph: Graph,
    memory: Memory,
    goal: TabuGoal,
    random: Random,
    archive: Archive,
    halt: Integers,
) -> int:
    """Leaves the graph at the best schedule, and returns the iterations made. Each `margin` counts."""
    state, pick, values = graph.state[0], memory.picks[0], memory.values
    is_offered = len(archive.columns) > 1 and is_whole(graph)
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
            measure_window(shop, graph, values)
            row = admit(archive, values, goal.weights)
            if row != NONE:
                late_start_saving(shop, graph)
                write_genes(shop, graph, archive.rows[row])
        if best <= goal.target or made == goal.iterations or made - improved_at == goal.patience or halt[0]:
            break
        made += 1
        find_tails(graph)
        length = _trace_path(graph, random, last, memory.path)
        pick_move(shop, graph, memory, random, Turn(state.stamp, best, goal.per_duration), length)
        if pick.rank == np.inf:
            break
        longest = min(length, _LONGEST_TENURE)
        arcs_until = state.stamp + 3 + below(random, 6 + int(longest / 5))
        forbid_return(graph, memory, pick, arcs_until, state.stamp + 3 + below(random, 6 + int(longest / 2)))
        propose(memory.proposal, 0, pick.node, pick.option, pick.before)
        placed, is_valid = apply(shop, graph, memory.proposal, 1)
        if is_valid:
            time_trial(graph)
            keep_trial(graph)
        else:
            undo(shop, graph, memory.proposal, placed)
            forbid_cycle(memory, pick, graph, arcs_until)
    _return_to_best(shop, graph)
    return made
