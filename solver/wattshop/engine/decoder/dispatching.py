"""List scheduling: first-come-first-served, and the rules that seed the search."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoder.decoding import write_gene
from wattshop.engine.decoder.machine_queues import MOST_COMPARED, Queue, Taking, choose, join_queues
from wattshop.engine.decoder.placement import find_gap, place, ready_time, reset
from wattshop.engine.decoder.queues import Event, Queued, pop, push
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.records import NEVER, NONE, Floats, Integers, Table, empty_table
from wattshop.engine.rules.metering import HOURS_PER_MS
from wattshop.engine.rules.pairs import changeover, transport

# In an overloaded shop the queues are long, and a search of each for a gap would take quadratic time.
_LOOKBACK = 100


class Rule(NamedTuple):
    """The waiting operation with the least `arrival` x ready time + priority goes next.

    It takes the option with the least end + `per_busy_ms` x (duration + setup) + `per_kwh` x energy.
    With `by_machine` it queues on arrival instead, and the machines choose by `taking`.
    """

    arrival: float
    priority: Floats
    per_busy_ms: float
    per_kwh: float
    by_machine: bool
    taking: Taking


def first_come_first_served(shop: ShopArrays) -> Rule:
    zeros = np.zeros(shop.rules.free_count)
    return Rule(1.0, zeros, 0.0, 0.0, False, Taking(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, zeros))


class Dispatcher(NamedTuple):
    """Scratch space."""

    events: Table[Event]
    queues: Table[Queue]
    queued: Table[Queued]
    compared: Integers
    open_parts: Integers


def new_dispatcher(shop: ShopArrays) -> Dispatcher:
    jobs, options, queues = len(shop.jobs), len(shop.options), empty_table(Queue, len(shop.machines))
    queues["first"][:], queues["chooses_at"][:] = NONE, NEVER
    events, queued = empty_table(Event, jobs + options + len(queues)), empty_table(Queued, options)
    return Dispatcher(events, queues, queued, np.zeros(MOST_COMPARED, np.int64), np.zeros(jobs, np.int64))


@routine
def _arrive(
    shop: ShopArrays, table: Timetable, rule: Rule, events: Table[Event], size: int, operation: int
) -> int:
    previous = shop.operations[operation].previous
    ready = ready_time(shop, table, operation, table.slots[max(previous, 0)].machine)
    key = float(ready) if rule.by_machine else rule.arrival * ready + rule.priority[operation]
    return push(events, size, key, operation)


@routine
def _gap_on(
    shop: ShopArrays, table: Timetable, operation: int, option: int, hold: int
) -> tuple[int, int, int]:
    ready = max(hold, ready_time(shop, table, operation, shop.options[option].machine))
    return find_gap(shop, table, operation, option, ready, _LOOKBACK)


@inlined
def _best_option(
    shop: ShopArrays, table: Timetable, rule: Rule, operation: int
) -> tuple[int, tuple[int, int, int]]:
    step = shop.operations[operation]
    best, best_gap, best_score = NONE, (0, 0, 0), 0.0
    for option in range(step.first_option, step.first_option + step.option_count):
        choice = shop.options[option]
        gap = _gap_on(shop, table, operation, option, 0)
        busy, kwh = choice.duration, choice.kw * choice.duration * HOURS_PER_MS
        if gap[2] != NONE and shop.machines[choice.machine].has_setups:
            busy += changeover(shop, table.slots[gap[2]].family, operation, option)
        if step.previous != NONE:
            kwh += transport(shop, table.slots[step.previous].machine, choice.machine)[1]
        score = gap[1] + rule.per_busy_ms * busy + rule.per_kwh * kwh
        if best == NONE or score < best_score:
            best, best_gap, best_score = option, gap, score
    return best, best_gap


@inlined
def count_open_parts(shop: ShopArrays, open_parts: Integers) -> None:
    """For each job, how many of the jobs that it waits for have free operations."""
    for job in range(len(shop.jobs)):
        open_parts[job] = 0
        for link in range(shop.jobs[job].first_part, shop.jobs[job].first_user):
            open_parts[job] += shop.jobs[shop.links[link]].free_count > 0


@inlined
def _wake(shop: ShopArrays, dispatcher: Dispatcher, machine: int, moment: int, size: int) -> int:
    """Has a machine choose by `moment` at the latest. An event that this replaces is skipped in its turn."""
    queue = dispatcher.queues[machine]
    moment = max(moment, queue.busy_until)
    if moment >= queue.chooses_at:
        return size
    queue.chooses_at = moment
    return push(dispatcher.events, size, float(moment), len(shop.operations) + machine)


@inlined
def _takes_time(shop: ShopArrays, operation: int) -> bool:
    step, takes_time = shop.operations[operation], True
    for option in range(step.first_option, step.first_option + step.option_count):
        takes_time &= shop.options[option].duration > 0
    return takes_time


@kernel
def dispatch(
    shop: ShopArrays, table: Timetable, rule: Rule, dispatcher: Dispatcher, genes: Genes, halt: Integers
) -> bool:
    """Builds `genes`, unless halted. `dispatcher` is new."""
    events, queues, queued, compared, open_parts = dispatcher
    reset(shop, table)
    count_open_parts(shop, open_parts)
    size = placed = 0
    for index in range(len(shop.jobs)):
        if shop.jobs[index].free_count > 0 and open_parts[index] == 0:
            size = _arrive(shop, table, rule, events, size, shop.jobs[index].first_free)
    while placed < len(genes):
        if halt[0]:
            return False
        size -= 1
        key, operation = pop(events, size)
        machine, hold = operation - len(shop.operations), 0
        if machine >= 0:
            queue = queues[machine]
            if key != float(queue.chooses_at):
                continue
            option, again = choose(shop, table, rule.taking, (queues, queued, compared), machine)
            moment, queue.chooses_at = queue.chooses_at, NEVER
            if option == NONE:
                size = _wake(shop, dispatcher, machine, again, size)
                continue
            operation = queued[option].operation
            queued[shop.operations[operation].first_option].is_taken = True
            gap = _gap_on(shop, table, operation, option, 0)
            if shop.rules.has_tariff and 4 * (moment - gap[0]) > shop.options[option].duration:
                hold, gap = moment, _gap_on(shop, table, operation, option, moment)
            queue.busy_until = max(gap[1], moment)
            size = _wake(shop, dispatcher, machine, moment, size)
        elif rule.by_machine and _takes_time(shop, operation):
            step = shop.operations[operation]
            join_queues(
                shop, queues, queued, operation, rule.arrival * key + rule.priority[operation], int(key)
            )
            for option in range(step.first_option, step.first_option + step.option_count):
                size = _wake(shop, dispatcher, shop.options[option].machine, int(key), size)
            continue
        else:
            option, gap = _best_option(shop, table, rule, operation)
        place(shop, table, operation, option, gap)
        if gap[1] > gap[0]:
            table.lanes[shop.options[option].machine].last_free = operation
        write_gene(shop, genes[placed], operation, option)
        genes[placed].start, genes[placed].hold, placed = gap[0], hold, placed + 1
        if shop.operations[operation].following != NONE:
            size = _arrive(shop, table, rule, events, size, shop.operations[operation].following)
            continue
        job = shop.jobs[shop.operations[operation].job]
        for link in range(job.first_user, job.links_end):
            user = shop.links[link]
            open_parts[user] -= 1
            if open_parts[user] == 0:
                size = _arrive(shop, table, rule, events, size, shop.jobs[user].first_free)
    return True
