"""Simulated annealing on the graph of a plain shop."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.aims import Aim, score, temperature_at, tolerance
from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import ENERGY, MAKESPAN, OBJECTIVE_COUNT, TARDINESS, Genes, ShopArrays
from wattshop.engine.graph import Graph, find_ends, load, move, sort_by_start
from wattshop.engine.graph_moves import Placing, Stakes, exchange, reassign, resequence, shift_job
from wattshop.engine.graph_values import (
    assigned_kwh,
    change_in_kwh,
    find_slack,
    late_start_saving,
    measure_graph,
    save_with_late_starts,
)
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.metering import HOURS_PER_MS
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE, Floats, Integers, Table, empty_table

_STEPS_A_ROUND = 256  # between looks at the halt flag, coolings and sortings
_ACCEPTED_A_SLACK = 6  # slack only steers, so it may be a few moves old
_OPERATIONS_AN_OFFER = 500  # a large schedule is dear to copy, so the archive sees only some


class GraphMix(NamedTuple):
    """The shares of the moves; the rest reassign. A later start may win back `allowance` kWh."""

    job_shifts: float
    resequences: float
    exchanges: float
    allowance: float


class Trial(NamedTuple):
    """Scratch space for trying a move and taking it back."""

    proposal: Table[Placing]
    kept_ends: Integers
    late: Integers
    values: Floats


def new_trial(graph: Graph) -> Trial:
    kept_ends, late = np.zeros((2, len(graph.nodes)), np.int64)
    return Trial(empty_table(Placing, len(graph.order)), kept_ends, late, np.zeros(OBJECTIVE_COUNT))


@inlined
def _copy(source: Integers, target: Integers) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _stakes(shop: ShopArrays, aim: Aim, makespan: int, temperature: float) -> Stakes:
    weights = aim.weights
    per_makespan = weights[MAKESPAN] + weights[ENERGY] * shop.rules.facility_kw * HOURS_PER_MS
    return Stakes(makespan, per_makespan, weights[TARDINESS], weights[ENERGY], temperature)


@inlined
def _draw_move(
    shop: ShopArrays,
    graph: Graph,
    mix: GraphMix,
    stakes: Stakes,
    random: Random,
    allowed: float,
    proposal: Table[Placing],
) -> int:
    node, draw = graph.order[below(random, len(graph.order))], uniform(random)
    if draw < mix.job_shifts:
        return shift_job(shop, graph, random, node, proposal)
    if draw < mix.job_shifts + mix.resequences or graph.nodes[node].option_count == 1:
        return resequence(graph, stakes, random, node, allowed, proposal)
    if draw < mix.job_shifts + mix.resequences + mix.exchanges:
        return exchange(shop, graph, stakes, random, node, allowed, proposal)
    return reassign(shop, graph, stakes, random, node, allowed, proposal)


@inlined
def _carry_out(
    shop: ShopArrays, graph: Graph, proposal: Table[Placing], first: int, end: int, step: int
) -> tuple[int, int, float]:
    """Makes the placings, leaving the reverse of each in its stead, until one closes a cycle.

    Returns where it stopped, the first position to update (negative on a cycle), and the change in kWh.
    """
    changed, kwh, index = len(graph.order), 0.0, first
    while index != end and (changed >= 0 or step < 0):
        placing = proposal[index]
        node, option, before = placing.node, placing.option, placing.before
        placing.option, placing.before = graph.nodes[node].option, graph.nodes[node].before
        if option != placing.option:
            kwh += change_in_kwh(shop, graph, node, option)
        changed = min(changed, move(shop, graph, node, option, before))
        index += step
    return index, changed, kwh


@kernel
def anneal_graph(
    shop: ShopArrays,
    graph: Graph,
    trial: Trial,
    aim: Aim,
    mix: GraphMix,
    random: Random,
    archive: Archive,
    genes: Genes,
    halt: Integers,
) -> int:
    """Starts from `genes` and leaves the last schedule in them. Returns how many moves it evaluated."""
    values, proposal, saves_energy = trial.values, trial.proposal, aim.weights[ENERGY] > 0
    load(shop, graph, genes)
    _copy(graph.ends, trial.kept_ends)
    find_slack(shop, graph)
    assigned = assigned_kwh(shop, graph)
    measure_graph(shop, graph, assigned, values)
    saving = late_start_saving(shop, graph, trial.late) if saves_energy else 0.0
    values[ENERGY] -= saving
    current, makespan, temperature = score(aim, values), int(values[MAKESPAN]), aim.first_temperature
    evaluations = accepted = 0
    for step in range(aim.steps):
        if step % _STEPS_A_ROUND == 0:
            if halt[0]:
                break
            temperature = temperature_at(aim, step)
            sort_by_start(graph)
        allowed = tolerance(random, temperature)
        count = _draw_move(
            shop, graph, mix, _stakes(shop, aim, makespan, temperature), random, allowed, proposal
        )
        made, changed, kwh = _carry_out(shop, graph, proposal, 0, count, 1)
        if count > 0 and changed >= 0:
            evaluations += 1
            find_ends(graph, changed)
            measure_graph(shop, graph, assigned + kwh, values)
            values[ENERGY] -= saving
            new_saving = saving
            # The backward pass is dear, so it is spent only on a move that may well be accepted.
            if saves_energy and score(aim, values) <= current + allowed + mix.allowance * aim.weights[ENERGY]:
                new_saving = late_start_saving(shop, graph, trial.late)
                values[ENERGY] += saving - new_saving
            if score(aim, values) <= current + allowed:
                current, makespan = score(aim, values), int(values[MAKESPAN])
                assigned, saving, accepted = assigned + kwh, new_saving, accepted + 1
                _copy(graph.ends, trial.kept_ends)
                if accepted % _ACCEPTED_A_SLACK == 0:
                    find_slack(shop, graph)
                if accepted % (1 + len(genes) // _OPERATIONS_AN_OFFER) == 0:
                    shelf = admit(archive, values, aim.weights)
                    if shelf != NONE:
                        save_with_late_starts(shop, graph, trial.late, archive.shelves[shelf])
                continue
            _copy(trial.kept_ends, graph.ends)
        _carry_out(shop, graph, proposal, made - 1, -1, -1)
    if saves_energy:
        late_start_saving(shop, graph, trial.late)
    save_with_late_starts(shop, graph, trial.late, genes)
    return evaluations
