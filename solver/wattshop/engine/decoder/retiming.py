"""Better start times for fixed machine sequences: less idling, and cheaper or cleaner hours.

Each operation in turn takes the best time between its neighbours, so none is pushed by another. Loads, steps
that a maximum wait ties, and work with setters are left to annealing.
"""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import CARBON, COST, ENERGY, Genes, ShopArrays
from wattshop.engine.decoder.measuring import transfer_use
from wattshop.engine.decoder.placement import ready_time, set_up_by
from wattshop.engine.decoder.runs import longest_wait
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import as_signed, inlined, kernel, routine
from wattshop.engine.records import NEVER, NONE, Floats, Integers
from wattshop.engine.rules.calendars import advance, retreat, span_at
from wattshop.engine.rules.capacity import book, earliest_run, setup_start, takes_setters
from wattshop.engine.rules.flow import joins_loads
from wattshop.engine.rules.metering import (
    Use,
    add,
    closing_use,
    gap_use,
    operation_use,
    rate_at,
    switched_on,
)
from wattshop.engine.rules.pairs import transport

_MOST_PRICE_STEPS = 48  # tried for one operation; a longer window is sampled
_LATER, _EARLIER, _SETTLE, _UNDO_TRIFLES = range(4)
TRIFLE = 0.01  # work is not put off to save less than this share of its own cost, or of an average one's


class Leeway(NamedTuple):
    """How far past the makespan and the due dates work may go, and a bonus for each millisecond later."""

    makespan: int
    due: int
    lean: float


class _Sweep(NamedTuple):
    kind: int
    weights: Floats
    last_end: int
    leeway: Leeway
    least_trifle: float  # as a score


@inlined
def _free_until(shop: ShopArrays, table: Timetable, operation: int) -> int:
    """When the next work on its machine begins, setup included."""
    slot = table.slots[operation]
    if slot.end == slot.start or slot.after == NONE:
        return NEVER
    after = table.slots[slot.after]
    return setup_start(shop, slot.machine, after.start, after.setup)


@inlined
def _window(shop: ShopArrays, table: Timetable, sweep: _Sweep, operation: int) -> tuple[int, int]:
    """The earliest start and the latest end that leave all other work where it is."""
    slot, step = table.slots[operation], shop.operations[operation]
    earliest = ready_time(shop, table, operation, slot.option, slot.machine)
    if slot.end > slot.start:
        free_from = 0 if slot.before == NONE else table.slots[slot.before].busy_until
        earliest = max(earliest, set_up_by(shop, operation, slot.machine, free_from, slot.setup))
    deadline = min(sweep.last_end, _free_until(shop, table, operation))
    if step.following != NONE:
        following = table.slots[step.following]
        deadline = min(
            deadline, following.start - step.wait_after - transport(shop, slot.machine, following.machine)[0]
        )
    else:
        job = shop.jobs[step.job]
        leeway = sweep.leeway.due if sweep.kind == _LATER and shop.rules.due_buffer == 0 else 0
        deadline = min(deadline, max(job.due - shop.rules.due_buffer, slot.end) + leeway, job.latest_end)
        for link in range(job.first_user, job.links_end):
            deadline = min(
                deadline, table.slots[shop.jobs[shop.links[link]].first_free].start - step.wait_after
            )
    return earliest, max(deadline, slot.end)


@inlined
def _weighted(weights: Floats, use: Use) -> float:
    return float(weights[ENERGY] * use[0] + weights[COST] * use[1] + weights[CARBON] * use[2])


@routine
def _local_score(shop: ShopArrays, table: Timetable, sweep: _Sweep, operation: int) -> float:
    """A moving sweep leaves out the gap that an operation opens, since its neighbour can close it next."""
    slot, use = table.slots[operation], transfer_use(shop, table, operation)
    if slot.end > slot.start:
        idle_from = switched_on(shop) if slot.before == NONE else table.slots[slot.before].busy_until
        if sweep.kind == _LATER and slot.after != NONE and slot.before != NONE:
            idle_from = NONE
        use = add(use, operation_use(shop, slot.option, (slot.start, slot.end), slot.setup, idle_from)[0])
        if slot.after == NONE:
            use = add(use, closing_use(shop, slot.machine, slot.end, slot.end, sweep.last_end))
        elif sweep.kind != _EARLIER or slot.before == NONE:
            use = add(use, gap_use(shop, slot.machine, slot.end, _free_until(shop, table, operation)))
    return _weighted(sweep.weights, use)


@inlined
def _latest_start(shop: ShopArrays, option: int, deadline: int) -> int:
    """By its calendar alone."""
    choice = shop.options[option]
    start = retreat(shop, choice.calendar, deadline, choice.duration)
    while start > 0 and not choice.pauses:
        span = shop.spans[span_at(shop, choice.calendar, start)]
        if start + choice.duration <= span.end:
            break
        start = retreat(shop, choice.calendar, span.end, choice.duration)
    return start


@routine
def _retime_one(shop: ShopArrays, table: Timetable, sweep: _Sweep, operation: int) -> None:
    slot, old_start = table.slots[operation], shop.operations[operation].old_start
    choice = shop.options[slot.option]
    earliest, deadline = _window(shop, table, sweep, operation)
    if earliest >= slot.start and deadline == slot.end:
        return
    trifle = 0.0
    if sweep.kind == _UNDO_TRIFLES:
        deadline, own = slot.end, operation_use(shop, slot.option, (slot.start, slot.end), 0, NONE)[0]
        trifle = max(0.999 * TRIFLE * abs(_weighted(sweep.weights, own)), sweep.least_trifle)
    book(shop, table.usage, 0, slot.option, (slot.start, slot.end), -1)
    present, latest = slot.start, _latest_start(shop, slot.option, deadline)
    halfway = (present + latest) // 2 // shop.rules.tick * shop.rules.tick
    first_rate, steps = 0, 0
    if shop.rules.has_tariff:
        first_rate = rate_at(shop, earliest) + 1
        steps = rate_at(shop, deadline) + 1 - first_rate
    tried = min(steps, _MOST_PRICE_STEPS)
    best_start, best_end, least = slot.start, slot.end, np.inf
    for candidate in range(-5, 2 * tried):
        if candidate < 0:
            moment = (present, earliest, latest, halfway, old_start)[candidate + 5]
        else:
            moment = shop.rates[first_rate + candidate // 2 * steps // tried].start
            if candidate % 2:
                moment = retreat(shop, choice.calendar, moment, choice.duration)
        if candidate > -5 and not earliest <= moment <= latest:
            continue
        start = end = moment
        if choice.duration > 0:
            start, end = earliest_run(
                shop, table.usage, 0, (slot.option, choice.duration, 0), moment, deadline
            )
        if end > deadline:
            continue
        slot.start, slot.end = start, end
        score = _local_score(shop, table, sweep, operation)
        if sweep.kind == _LATER:
            score -= sweep.leeway.lean * (start - present)
        noise = 1e-9 * abs(score) + 1e-13
        if sweep.kind == _LATER:
            preferred = start > best_start
        else:
            preferred = start == old_start or (start < best_start and best_start != old_start)
        if sweep.kind == _UNDO_TRIFLES and candidate > -5:
            if start < best_start and score <= least + noise + trifle:
                best_start, best_end = start, end
        elif score < least - noise or (score <= least + noise and preferred):
            best_start, best_end, least = start, end, score
    slot.start, slot.end = best_start, best_end
    slot.busy_until = best_end
    book(shop, table.usage, 0, slot.option, (slot.start, slot.end), 1)


@inlined
def _moves_alone(shop: ShopArrays, table: Timetable, operation: int) -> bool:
    slot = table.slots[operation]
    is_tied = shop.operations[operation].max_wait != NONE or longest_wait(shop, operation) != NONE
    return not (is_tied or joins_loads(shop, slot.option) or takes_setters(shop, slot.machine, slot.setup))


@kernel
def retime(
    shop: ShopArrays,
    table: Timetable,
    goal: tuple[Floats, Leeway],
    makespan: int,
    genes: Genes,
    halt: Integers,
) -> bool:
    """Holds `genes` at better starts, unless halted. They are sorted by start, and decoded into `table`.

    The objectives may come out worse.
    """
    weights, leeway = goal
    last_end = min(makespan + leeway.makespan, shop.rules.horizon, shop.rules.known_until)
    for kind in (_LATER, _EARLIER, _SETTLE):
        sweep = _Sweep(kind, weights, last_end, leeway, 0.0)
        for gene in genes[:: 1 if kind == _EARLIER else -1]:
            if halt[0]:
                return False
            if _moves_alone(shop, table, gene.operation):
                _retime_one(shop, table, sweep, gene.operation)
                gene.start = gene.hold = table.slots[gene.operation].start
    return True


@kernel
def write_own_uses(shop: ShopArrays, genes: Genes, uses: Floats) -> None:
    """The kWh, cost and carbon of each gene's work. A load's are with the member that it is named after."""
    for position in range(len(genes)):
        gene = genes[position]
        if gene.load in (NONE, as_signed(gene.operation)):
            span = (gene.start, advance(shop, shop.options[gene.option].calendar, gene.start, gene.duration))
            use, _ = operation_use(shop, gene.option, span, 0, NONE)
            uses[position, 0], uses[position, 1], uses[position, 2] = use


@kernel
def undo_trifling_delays(
    shop: ShopArrays, table: Timetable, weights: Floats, least_trifle: float, genes: Genes
) -> None:
    """Each operation that is put off takes the earliest start that costs only a trifle more.

    `genes` are sorted by start, and decoded into `table`. Work stays where the old plan had it.
    """
    sweep = _Sweep(_UNDO_TRIFLES, weights, shop.rules.known_until, Leeway(0, 0, 0.0), least_trifle)
    for gene in genes:
        operation = as_signed(gene.operation)
        if gene.hold > max(0, shop.operations[operation].old_start) and _moves_alone(shop, table, operation):
            _retime_one(shop, table, sweep, operation)
        gene.start = table.slots[operation].start
        gene.hold = min(gene.hold, gene.start)
