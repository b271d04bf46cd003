"""Simulated annealing on a schedule."""

from math import log, sqrt

from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import CHANGES, COST, DEMAND, MAKESPAN, OBJECTIVE_COUNT, Genes, ShopArrays
from wattshop.engine.decoder.decoding import Decoder
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.moves import choices as c
from wattshop.engine.moves.mover import Goal, Mover, score
from wattshop.engine.moves.rebuilding import rebuild
from wattshop.engine.moves.retiming import retime
from wattshop.engine.moves.seeds import pick_seed
from wattshop.engine.moves.shifting import shift
from wattshop.engine.moves.swapping import swap
from wattshop.engine.randomness import below, uniform
from wattshop.engine.records import NONE, Integers
from wattshop.engine.schedule.genes import read_genes
from wattshop.engine.schedule.state import COLUMN_COUNT, Schedule, changed, keep, undo
from wattshop.engine.schedule.totals import bin_at, fill_bins, settle

_OPERATIONS_AN_OFFER = 500  # a large schedule is dear to copy, so the archive sees only some
_MOVES_A_POSITION = 2
_NEW_TIME = 0.25
_WORK = 20  # of drawing a move


@kernel
def open_search(shop: ShopArrays, schedule: Schedule, target: int) -> None:
    """Of a schedule that has just been decoded: its totals are brought up to date for a target makespan."""
    schedule.state[0].target = target
    for job in shop.jobs:
        changed(schedule, job.last)
    settle(shop, schedule)
    fill_bins(shop, schedule)
    keep(schedule)


@inlined
def _offer(
    shop: ShopArrays, schedule: Schedule, mover: Mover, goal: Goal, genes: Genes, archive: Archive
) -> None:
    values = mover.values
    for column in range(OBJECTIVE_COUNT):
        values[column] = schedule.totals[column]
    values[CHANGES] /= shop.rules.shifts_a_change
    if shop.bill.interval > 0:
        for number in range(min(bin_at(shop, int(values[MAKESPAN]) - 1) + 1, len(shop.bins))):
            values[DEMAND] = max(values[DEMAND], schedule.bins[number].kw - shop.bins[number].surplus_kw)
        values[COST] += shop.bill.per_kw * max(0.0, values[DEMAND] - schedule.state[0].paid_kw)
    row = admit(archive, values, goal.weights)
    if row != NONE:
        for position in range(len(genes)):
            archive.rows[row, position].operation = genes[position].operation
        read_genes(shop, schedule, archive.rows[row], True)
        schedule.state[0].work += len(genes) // 2


@kernel
def anneal(
    shop: ShopArrays,
    decoder: Decoder,
    mover: Mover,
    goal: Goal,
    choices: c.Choices,
    genes: Genes,
    archive: Archive,
    halt: Integers,
) -> int:
    """`genes` are in the order of time, and are left with the last schedule. Returns the moves that it tried.

    If they are only some of the operations, moves begin with those, and the archive is offered nothing.
    """
    schedule, paths, drawn = decoder.schedule, decoder.paths, mover.drawn
    state, random, tried, accepted = schedule.state[0], paths.random, 0, 0
    current, position = score(schedule, goal), below(random, len(genes))
    state.work, state.may_push = 0, True
    while state.work < goal.work and not halt[0]:
        for column in range(COLUMN_COUNT):
            is_over = schedule.totals[column] >= goal.limits[column]
            paths.weights[column] = goal.weights[column] + goal.penalties[column] * is_over
        temperature = goal.first_temperature * (goal.last_temperature / goal.first_temperature) ** (
            state.work / goal.work
        )
        most, began, count = current - temperature * log(1.0 - uniform(random)), state.work, c.PULLS_FIRST
        c.draw(choices, random, drawn, 0, count)
        state.pulls, state.pulls_all, state.work = (
            int(drawn[c.PULLS]),
            drawn[c.PULLS_ALL] > 0,
            state.work + _WORK,
        )
        seed = pick_seed(
            shop, schedule, paths, genes, position + tried // _MOVES_A_POSITION, int(drawn[c.SEED])
        )
        if drawn[c.MOVE] == c.REBUILD:
            c.draw(choices, random, drawn, count, c.COUNT)
            count, is_valid = c.COUNT, rebuild(shop, schedule, paths, mover, goal, seed, (most, temperature))
        elif drawn[c.MOVE] == c.SWAP:
            is_valid = swap(shop, schedule, paths, mover, goal, seed, most - current)
        elif drawn[c.MOVE] == c.RETIME:
            is_valid = retime(shop, schedule, paths, mover, goal, seed)
        else:
            is_valid = shift(shop, schedule, paths, mover, goal, seed)
        gain, tried = 0.0, tried + 1
        if is_valid:
            settle(shop, schedule)
        scored = score(schedule, goal)
        if is_valid and scored <= most:
            keep(schedule)
            gain, current, accepted = current - scored, scored, accepted + 1
            if (
                accepted % (1 + len(genes) // _OPERATIONS_AN_OFFER) == 0
                and gain != 0
                and len(genes) == shop.rules.free_count
            ):
                _offer(shop, schedule, mover, goal, genes, archive)
        else:
            undo(shop, schedule)
        # A few large gains say little about a choice. A new time for the same order is soon lost again.
        worth = _NEW_TIME if drawn[c.MOVE] in (c.SHIFT, c.RETIME) else 1.0
        c.credit(choices, drawn, count, worth * sqrt(max(0.0, gain) / temperature), state.work - began)
    read_genes(shop, schedule, genes, True)
    return tried
