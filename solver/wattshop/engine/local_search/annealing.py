"""Simulated annealing in the graph's window."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import CARBON, COST, DEMAND, ENERGY, MAKESPAN, OBJECTIVE_COUNT, ShopArrays
from wattshop.engine.graph.editing import sort_by_start
from wattshop.engine.graph.loading import write_genes
from wattshop.engine.graph.nodes import TRIAL, Graph
from wattshop.engine.graph.site_draw import peak_kw
from wattshop.engine.graph.slack import Prices, find_slack
from wattshop.engine.graph.timing import Limit, keep_trial, time_trial
from wattshop.engine.graph.window import is_whole, late_start_saving, measure_window
from wattshop.engine.jit import as_signed, inlined, kernel
from wattshop.engine.local_search.archive import Archive, admit
from wattshop.engine.local_search.drawing import Moves, draw_kind, draw_move, draw_node, heat_of
from wattshop.engine.local_search.estimates import Outlook, hoped_gain, hoped_saving
from wattshop.engine.local_search.proposal import MOST_PLACINGS, Placing, Proposal, apply, undo
from wattshop.engine.local_search.scoring import Cooling, Scoring, score, temperature_at, tolerance
from wattshop.engine.local_search.timing_moves import lift_hold
from wattshop.engine.randomness import Random
from wattshop.engine.records import NEVER, NONE, Floats, Integers, empty_table

_STEPS_A_ROUND = 128  # between looks at the halt flag, coolings and sortings
_STEPS_A_KIND = 8  # moves of one kind in a row, whose branches the processor can then predict
_OPERATIONS_AN_OFFER = 500  # a large schedule is dear to copy, so the archive sees only some


class Scratch(NamedTuple):
    proposal: Proposal
    values: Floats
    first_values: Floats


def new_scratch() -> Scratch:
    return Scratch(empty_table(Placing, MOST_PLACINGS + 1), *np.zeros((2, OBJECTIVE_COUNT)))


@inlined
def _add_peak(shop: ShopArrays, graph: Graph, values: Floats) -> None:
    if shop.bill.interval > 0:
        values[DEMAND] = peak_kw(shop, graph, int(values[MAKESPAN]))
        values[COST] += shop.bill.per_kw * max(0.0, values[DEMAND] - graph.state[0].paid_kw)


@inlined
def _most_departures(shop: ShopArrays, outlook: Outlook, gain: float, placings: int) -> int:
    """A move that pushes much more work from its old place than it could pay for is given up early."""
    if outlook.prices.per_change == 0:
        return NEVER
    changes = min(gain / outlook.prices.per_change + placings + outlook.screening.pushes, 1e9)
    return int(changes * shop.rules.shifts_a_change)


@kernel
def anneal(
    shop: ShopArrays,
    graph: Graph,
    scratch: Scratch,
    goal: tuple[Scoring, Prices, Moves, Cooling],
    random: Random,
    archive: Archive,
    halt: Integers,
) -> int:
    """Leaves the graph at the last schedule, and returns how many moves it timed.

    If the window is the whole order, the archive is offered the schedules on the way.
    """
    scoring, prices, moves, cooling = goal
    proposal, values, first_values = scratch
    state, caution = graph.state[0], moves.screening.caution
    starts_late = state.is_simple and state.is_metered and is_whole(graph)
    handover = measure_window(shop, graph, prices, values)
    saving = late_start_saving(shop, graph) if starts_late else 0.0
    values[ENERGY] -= saving
    for column in range(OBJECTIVE_COUNT):
        first_values[column] = values[column]
    current = score(scoring, graph, values, first_values) + handover
    makespan, temperature, timed, accepted = int(values[MAKESPAN]), cooling.first_temperature, 0, 0
    # The first steps try lifting each hold, since the work ahead of it may have moved.
    lifts = (
        state.high - state.low if moves.shares.holds > 0 and cooling.steps > 1 and not state.is_simple else 0
    )
    kind = draw_kind(moves, random, state.is_simple)
    for step in range(-lifts, cooling.steps):
        if step % _STEPS_A_ROUND == 0 and step >= 0:
            if halt[0]:
                break
            temperature = temperature_at(cooling, step)
            sort_by_start(graph, state.low, state.high)
        if step % _STEPS_A_KIND == 0:
            kind = draw_kind(moves, random, state.is_simple)
        allowed = tolerance(random, temperature * heat_of(moves, kind)) if step >= 0 else 0.0
        if step < 0:
            node = as_signed(graph.order[state.high + step])
        else:
            node = draw_node(shop, graph, moves, random, kind)
        outlook = Outlook(
            prices,
            moves.screening,
            scoring.weights[COST],
            scoring.weights[CARBON],
            makespan,
            temperature,
            allowed - prices.per_change * moves.screening.steadiness * (graph.details[node].departure == 0),
        )
        if step < 0:
            count = lift_hold(shop, graph, node, proposal)
        else:
            count = draw_move(shop, graph, moves, (kind.move, node), outlook, random, proposal)
        if count == 0:
            continue
        mover = graph.nodes[proposal[0].node]
        relief = mover.duration + mover.setup if moves.shares.restores == 0 else NEVER
        hope = 0.0 if state.is_simple else hoped_gain(shop, graph, outlook, proposal[0].node)
        if shop.rules.is_extended:
            hope += hoped_saving(shop, graph, outlook, node)
        limit = Limit(
            (allowed + hope) / caution,
            makespan,
            prices.per_makespan,
            prices.per_tardiness,
            relief,
            _most_departures(shop, outlook, hope + allowed, count),
        )
        made, is_valid = apply(shop, graph, proposal, count)
        timed += is_valid
        if is_valid and time_trial(shop, graph, limit):
            handover = measure_window(shop, graph, prices, values)
            values[ENERGY] -= saving
            new_saving, scored = saving, score(scoring, graph, values, first_values) + handover
            # The backward pass is dear, so it is spent only on a move that may well be accepted.
            if starts_late and scored <= current + allowed + moves.late_start_kwh * prices.per_kwh:
                new_saving = late_start_saving(shop, graph)
                values[ENERGY] += saving - new_saving
                scored = score(scoring, graph, values, first_values) + handover
            if scored <= current + allowed:
                keep_trial(shop, graph)
                current, makespan, saving, accepted = scored, int(values[MAKESPAN]), new_saving, accepted + 1
                if accepted % int(moves.accepted_a_slack) == 0:
                    find_slack(shop, graph, prices, makespan)
                is_offered = accepted % (1 + len(graph.order) // _OPERATIONS_AN_OFFER) == 0
                if is_offered and is_whole(graph) and graph.totals[TRIAL].violation == 0:
                    _add_peak(shop, graph, values)
                    row = admit(archive, values, scoring.weights)
                    if row != NONE:
                        write_genes(shop, graph, archive.rows[row])
                continue
        undo(shop, graph, proposal, made)
    return timed
