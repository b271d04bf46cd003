"""List scheduling: first-come-first-served, and the rules that seed the search."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoder.decoding import write_gene
from wattshop.engine.decoder.placement import find_gap, place, ready_time, reset
from wattshop.engine.decoder.queues import Event, Queue, Queued, merge, pop, push
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, kernel, routine
from wattshop.engine.records import NONE, Floats, Integers, Table, empty_table
from wattshop.engine.rules.metering import HOURS_PER_MS
from wattshop.engine.rules.pairs import changeover, transport

# In an overloaded shop the queues are long, and a search of each for a gap would take quadratic time.
_LOOKBACK = 100


class Rule(NamedTuple):
    """The waiting operation with the least `arrival` x ready time + priority goes next.

    It takes the option with the least end + `per_busy_ms` x (duration + setup) + `per_kwh` x energy.
    With `by_machine` it joins that machine's queue on arrival, and a free machine takes the next.
    """

    arrival: float
    priority: Floats
    per_busy_ms: float
    per_kwh: float
    by_machine: bool = False


class Dispatcher(NamedTuple):
    """Scratch space."""

    events: Table[Event]
    queues: Table[Queue]
    queued: Table[Queued]
    open_parts: Integers


def new_dispatcher(shop: ShopArrays) -> Dispatcher:
    jobs, machines = len(shop.jobs), len(shop.machines)
    tables = empty_table(Event, jobs + machines), empty_table(Queue, machines), empty_table(Queued, jobs)
    return Dispatcher(*tables, np.zeros(jobs, np.int64))


@routine
def _arrive(
    shop: ShopArrays, table: Timetable, rule: Rule, events: Table[Event], size: int, operation: int
) -> int:
    previous = shop.operations[operation].previous
    ready = ready_time(shop, table, operation, table.slots[max(previous, 0)].machine)
    key = float(ready) if rule.by_machine else rule.arrival * ready + rule.priority[operation]
    return push(events, size, key, operation)


@routine
def _gap_on(shop: ShopArrays, table: Timetable, operation: int, option: int) -> tuple[int, int, int]:
    ready = ready_time(shop, table, operation, shop.options[option].machine)
    return find_gap(shop, table, operation, option, ready, _LOOKBACK)


@inlined
def _best_option(
    shop: ShopArrays, table: Timetable, rule: Rule, queues: Table[Queue], operation: int
) -> tuple[int, tuple[int, int, int]]:
    step = shop.operations[operation]
    best, best_gap, best_score = NONE, (0, 0, 0), 0.0
    for option in range(step.first_option, step.first_option + step.option_count):
        choice = shop.options[option]
        gap = _gap_on(shop, table, operation, option)
        busy, kwh = choice.duration, choice.kw * choice.duration * HOURS_PER_MS
        if gap[2] != NONE and shop.machines[choice.machine].has_setups:
            busy += changeover(shop, table.slots[gap[2]].family, operation, option)
        if step.previous != NONE:
            kwh += transport(shop, table.slots[step.previous].machine, choice.machine)[1]
        score = gap[1] + queues[choice.machine].work + rule.per_busy_ms * busy + rule.per_kwh * kwh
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
def _join_queue(
    shop: ShopArrays, rule: Rule, dispatcher: Dispatcher, work: tuple[int, int], moment: float, size: int
) -> int:
    operation, option = work
    job, choice = shop.operations[operation].job, shop.options[option]
    queue, entry = dispatcher.queues[choice.machine], dispatcher.queued[job]
    entry.key, entry.operation, entry.option = (
        rule.arrival * moment + rule.priority[operation],
        operation,
        option,
    )
    entry.left = entry.right = NONE
    queue.first, queue.work = merge(dispatcher.queued, queue.first, job), queue.work + choice.duration
    if queue.is_served:
        return size
    queue.is_served = True
    return push(dispatcher.events, size, moment, len(shop.operations) + choice.machine)


@kernel
def dispatch(
    shop: ShopArrays, table: Timetable, rule: Rule, dispatcher: Dispatcher, genes: Genes, halt: Integers
) -> bool:
    """Builds `genes`, unless halted."""
    events, queues, queued, open_parts = dispatcher
    reset(shop, table)
    count_open_parts(shop, open_parts)
    for queue in queues:
        queue.first, queue.work, queue.is_served = NONE, 0, False
    size = placed = 0
    for index in range(len(shop.jobs)):
        if shop.jobs[index].free_count > 0 and open_parts[index] == 0:
            size = _arrive(shop, table, rule, events, size, shop.jobs[index].first_free)
    while placed < len(genes):
        if halt[0]:
            return False
        size -= 1
        moment, operation = pop(events, size)
        if operation < len(shop.operations):
            option, gap = _best_option(shop, table, rule, queues, operation)
            if rule.by_machine and shop.options[option].duration > 0:
                size = _join_queue(shop, rule, dispatcher, (operation, option), moment, size)
                continue
        else:
            subject, queue = operation, queues[operation - len(shop.operations)]
            queue.is_served = queue.first != NONE
            if not queue.is_served:
                continue
            entry = queued[queue.first]
            operation, option, queue.first = (
                entry.operation,
                entry.option,
                merge(queued, entry.left, entry.right),
            )
            queue.work -= shop.options[option].duration
            gap = _gap_on(shop, table, operation, option)
            size = push(events, size, float(gap[1]), subject)
        place(shop, table, operation, option, gap)
        write_gene(shop, genes[placed], operation, option)
        genes[placed].start, placed = gap[0], placed + 1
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
