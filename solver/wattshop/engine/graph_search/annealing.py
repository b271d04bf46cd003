"""Simulated annealing in the graph's window."""

from math import log
from typing import NamedTuple

import numpy as np

from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import ENERGY, MAKESPAN, OBJECTIVE_COUNT, ShopArrays
from wattshop.engine.graph.editing import sort_by_start
from wattshop.engine.graph.loading import write_genes
from wattshop.engine.graph.nodes import Graph
from wattshop.engine.graph.slack import Prices, find_slack
from wattshop.engine.graph.timing import keep_trial, time_trial
from wattshop.engine.graph.window import is_whole, late_start_saving, measure_window
from wattshop.engine.graph_search.estimates import Outlook
from wattshop.engine.graph_search.proposal import MOST_PLACINGS, Placing, Proposal, apply, undo
from wattshop.engine.graph_search.route_moves import expedite, jump
from wattshop.engine.graph_search.sequence_moves import exchange, reassign, resequence
from wattshop.engine.jit import as_index, either, inlined, kernel
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE, Floats, Integers, empty_table

MOVES = ("jump", "expedite", "resequence", "exchange", "reassign")
_JUMP, _EXPEDITE, _RESEQUENCE, _EXCHANGE, _REASSIGN = range(len(MOVES))
_STEPS_A_ROUND = 128  # between looks at the halt flag, coolings and sortings
_STEPS_A_KIND = 8  # moves of one kind in a row, whose branches the processor can then predict
_ACCEPTED_A_SLACK = 6  # slack only steers, so it may be this many moves old
_MOVABLE = 0.65  # the part of a window that moves start in. The rest shows what they do
_OPERATIONS_AN_OFFER = 500  # a large schedule is dear to copy, so the archive sees only some


class GraphGoal(NamedTuple):
    """The score is the weighted sum of the values, with penalties on a rise beyond their room."""

    weights: Floats
    penalties: Floats
    room: Floats
    prices: Prices
    shares: Floats  # of the `MOVES`
    late_start: float  # the score that switching a machine on later may win back
    pressure: float  # from 0 to 1, the share of the score that is time. Moves then keep to urgent work
    steps: int
    first_temperature: float
    last_temperature: float


class Scratch(NamedTuple):
    proposal: Proposal
    values: Floats
    limits: Floats


def new_scratch() -> Scratch:
    return Scratch(empty_table(Placing, MOST_PLACINGS + 1), *np.zeros((2, OBJECTIVE_COUNT)))


@inlined
def _score(goal: GraphGoal, scratch: Scratch) -> float:
    total = 0.0
    for column in range(ENERGY + 1):
        value = scratch.values[column]
        total += goal.weights[column] * value + goal.penalties[column] * max(
            0.0, value - scratch.limits[column]
        )
    return total


@inlined
def _most_urgent(graph: Graph, random: Random, rivals: int) -> int:
    state, best, most = graph.state[0], 0, -1.0
    count = state.high - state.low
    if state.high < len(graph.order):
        count = 1 + int(_MOVABLE * (count - 1))
    for _ in range(rivals):
        node = graph.order[as_index(state.low + below(random, count))]
        best, most = (
            either(graph.nodes[node].urgency > most, node, best),
            max(graph.nodes[node].urgency, most),
        )
    return best


@inlined
def _propose(
    shop: ShopArrays,
    graph: Graph,
    drawn: tuple[int, int],
    outlook: Outlook,
    random: Random,
    proposal: Proposal,
) -> int:
    """Returns the number of placings of a (move, node). A node that cannot make it makes the nearest."""
    move, node = drawn
    entry = graph.nodes[node]
    if move == _JUMP:
        return jump(graph, random, node, proposal)
    if move == _EXPEDITE:
        return expedite(graph, random, node, proposal)
    if move == _RESEQUENCE or (entry.option_count == 1 and not shop.machines[entry.machine].has_setups):
        return resequence(shop, graph, outlook, random, node, proposal)
    if move == _EXCHANGE and entry.option_count > 1:
        return exchange(shop, graph, outlook, random, node, proposal)
    return reassign(shop, graph, outlook, random, node, proposal)


@kernel
def anneal_graph(
    shop: ShopArrays,
    graph: Graph,
    scratch: Scratch,
    goal: GraphGoal,
    random: Random,
    archive: Archive,
    halt: Integers,
) -> int:
    """Leaves the graph at the last schedule, and returns how many moves it timed.

    If the window is the whole order, the archive is offered the schedules on the way.
    """
    proposal, values, prices, state = scratch.proposal, scratch.values, goal.prices, graph.state[0]
    starts_late, handover = state.is_metered and is_whole(graph), measure_window(shop, graph, values)
    saving = late_start_saving(shop, graph) if starts_late else 0.0
    values[ENERGY] -= saving
    for column in range(OBJECTIVE_COUNT):
        scratch.limits[column] = values[column] + goal.room[column]
    current, makespan, temperature = _score(goal, scratch) + handover, int(values[MAKESPAN]), 0.0
    timed = accepted = move = rivals = 0
    caution, foresight = 2.5 + 2.5 * goal.pressure, 0.45 * goal.pressure
    for step in range(goal.steps):
        if step % _STEPS_A_ROUND == 0:
            if halt[0]:
                break
            temperature = goal.first_temperature * (goal.last_temperature / goal.first_temperature) ** (
                step / goal.steps
            )
            sort_by_start(graph, state.low, state.high)
        if step % _STEPS_A_KIND == 0:
            drawn, move = uniform(random), 0
            while drawn >= goal.shares[move] and move < _REASSIGN:
                drawn, move = drawn - goal.shares[move], move + 1
            rivals = 2 + below(random, 5) if uniform(random) < 0.3 + 0.5 * goal.pressure else 1
        allowed = -temperature * log(1.0 - uniform(random))  # the Metropolis rule, drawn beforehand
        outlook = Outlook(prices, caution, foresight, makespan, temperature, allowed)
        count = _propose(shop, graph, (move, _most_urgent(graph, random, rivals)), outlook, random, proposal)
        if count == 0:
            continue
        made, is_valid = apply(shop, graph, proposal, count)
        if is_valid:
            time_trial(graph)
            handover, timed = measure_window(shop, graph, values), timed + 1
            values[ENERGY] -= saving
            new_saving, scored = saving, _score(goal, scratch) + handover
            # The backward pass is dear, so it is spent only on a move that may well be accepted.
            if starts_late and scored <= current + allowed + goal.late_start:
                new_saving = late_start_saving(shop, graph)
                values[ENERGY] += saving - new_saving
                scored = _score(goal, scratch) + handover
            if scored <= current + allowed:
                keep_trial(graph)
                current, makespan, saving, accepted = scored, int(values[MAKESPAN]), new_saving, accepted + 1
                if accepted % _ACCEPTED_A_SLACK == 0:
                    find_slack(graph, prices, makespan)
                if accepted % (1 + len(graph.order) // _OPERATIONS_AN_OFFER) == 0 and is_whole(graph):
                    row = admit(archive, values, goal.weights)
                    if row != NONE:
                        write_genes(shop, graph, archive.rows[row])
                continue
        undo(shop, graph, proposal, made)
    return timed
