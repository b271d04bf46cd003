"""Simulated annealing under any rules: each move is decoded in full."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.aims import Aim, score, temperature_at, tolerance
from wattshop.engine.archive import Archive, admit
from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene, Genes, ShopArrays
from wattshop.engine.decoding import copy_genes, decode, sort_genes
from wattshop.engine.gene_moves import (
    Edit,
    change_hold,
    join_family,
    reassign,
    resequence,
    restore,
    shift_job,
)
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.randomness import Random, below, uniform
from wattshop.engine.records import NONE, Floats, Integers, empty_table
from wattshop.engine.timetable import Timetable


class GeneMix(NamedTuple):
    """The shares of the moves that only some searches make, and two small terms of the score."""

    holds: float
    restores: float
    per_change: float  # for each operation that leaves its place in the old plan, or is put off
    per_finish: float  # for each machine's last end: a slope across the plateaus of the makespan


class Drafts(NamedTuple):
    trial: Genes
    current: Genes
    spare: Genes
    dragged_jobs: Integers
    values: Floats


def new_drafts(shop: ShopArrays) -> Drafts:
    trial, current, spare = (empty_table(Gene, shop.rules.free_count) for _ in range(3))
    return Drafts(trial, current, spare, np.zeros(len(shop.jobs), np.int64), np.zeros(OBJECTIVE_COUNT))


@inlined
def _make_move(shop: ShopArrays, edit: Edit, mix: GeneMix) -> bool:
    position, draw = below(edit.random, len(edit.genes)), uniform(edit.random)
    if draw < mix.restores:
        return restore(shop, edit, position)
    if uniform(edit.random) < mix.holds:
        return change_hold(shop, edit, position) if draw < 0.85 else shift_job(shop, edit, position, True)
    draw = uniform(edit.random)
    if draw < 0.12:
        return shift_job(shop, edit, position, False)
    if draw < 0.27 and join_family(shop, edit, position):
        return True
    if draw < 0.55:
        return resequence(shop, edit, position)
    return reassign(shop, edit, position, draw < 0.7)


@inlined
def _sum_of_finishes(table: Timetable) -> float:
    total = 0.0
    for lane in table.lanes:
        if lane.last != NONE:
            total += table.slots[lane.last].busy_until
    return total


@inlined
def _review(shop: ShopArrays, table: Timetable, genes: Genes) -> tuple[int, bool]:
    """Drops holds that do nothing. Counts the changes, and tells if work is put off past the horizon."""
    changes, put_off, overruns = 0, False, False
    for gene in genes:
        step = shop.operations[gene.operation]
        stays = gene.start == step.old_start and gene.option == step.old_option
        if gene.hold + gene.duration < gene.start and not stays:
            gene.hold = 0
        held = gene.hold > max(step.old_start, 0)
        changes += held if step.old_start == NONE else not stays
        put_off |= held
        overruns |= table.slots[gene.operation].end > shop.rules.horizon
    return changes, put_off and overruns


@kernel
def anneal_genes(
    shop: ShopArrays,
    table: Timetable,
    drafts: Drafts,
    aim: Aim,
    mix: GeneMix,
    random: Random,
    archive: Archive,
    genes: Genes,
    halt: Integers,
) -> int:
    """Leaves the last schedule in `genes`. Returns the moves evaluated, or 0 if all were refused."""
    trial, values = drafts.trial, drafts.values
    edit = Edit(trial, drafts.spare, drafts.dragged_jobs, random)
    current, evaluations = np.inf, 0
    copy_genes(genes, drafts.current)
    for step in range(aim.steps + 1):
        if halt[0]:
            break
        copy_genes(drafts.current, trial)
        if step > 0 and not _make_move(shop, edit, mix):
            continue
        evaluations += 1
        decode(shop, table, trial, values)
        allowed = current + tolerance(random, temperature_at(aim, step))
        scored = score(aim, values) + mix.per_finish * _sum_of_finishes(table)
        if scored > allowed:
            continue
        # Dropping holds or sorting may change what the genes decode to, so they are kept as they were.
        copy_genes(trial, drafts.spare)
        changes, overruns = _review(shop, table, trial)
        if overruns and step == 0:
            for gene in drafts.current:
                gene.hold = 0
        if overruns or scored + mix.per_change * changes > allowed:
            continue
        current = scored + mix.per_change * changes
        copy_genes(drafts.spare, genes)
        shelf = admit(archive, values, aim.weights)
        if shelf != NONE:
            copy_genes(genes, archive.shelves[shelf])
        sort_genes(trial, drafts.spare)
        copy_genes(trial, drafts.current)
    return evaluations if current < np.inf else 0
