"""List scheduling: first-come-first-served, and the rules that seed the search."""

from dataclasses import dataclass
from typing import NamedTuple

from wattshop.engine.arrays import Genes, ShopArrays
from wattshop.engine.decoding import write_gene
from wattshop.engine.jit import inlined, kernel
from wattshop.engine.metering import HOURS_PER_MS
from wattshop.engine.pairs import changeover, transport
from wattshop.engine.placement import find_gap, place, ready_time, reset
from wattshop.engine.records import NONE, Floats, Integers, Table
from wattshop.engine.timetable import Timetable


class Rule(NamedTuple):
    """The waiting operation with the least `arrival` x ready time + priority goes next.

    It takes the option with the least end + `per_busy_ms` x (duration + setup) + `per_kwh` x energy.
    """

    arrival: float
    priority: Floats
    per_busy_ms: float
    per_kwh: float


@dataclass
class Waiting:
    key: float
    operation: int


@inlined
def _precedes(key: float, operation: int, other: Waiting) -> bool:
    return key < other.key or (key == other.key and operation < other.operation)


@inlined
def _push(
    shop: ShopArrays, table: Timetable, rule: Rule, heap: Table[Waiting], size: int, operation: int
) -> int:
    previous = shop.operations[operation].previous
    ready = ready_time(shop, table, operation, table.slots[max(previous, 0)].machine)
    key = rule.arrival * ready + rule.priority[operation]
    at = size
    while at > 0 and _precedes(key, operation, heap[(at - 1) // 2]):
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at].key, heap[at].operation = key, operation
    return size + 1


@inlined
def _pop(heap: Table[Waiting], size: int) -> int:
    """Removes the top; `size` is the size afterwards."""
    top, key, operation = heap[0].operation, heap[size].key, heap[size].operation
    at, child = 0, 1
    while child < size:
        if child + 1 < size and _precedes(heap[child + 1].key, heap[child + 1].operation, heap[child]):
            child += 1
        if _precedes(key, operation, heap[child]):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at].key, heap[at].operation = key, operation
    return top


@inlined
def _best_option(
    shop: ShopArrays, table: Timetable, rule: Rule, operation: int
) -> tuple[int, tuple[int, int, int]]:
    step = shop.operations[operation]
    best, best_gap, best_score = NONE, (0, 0, 0), 0.0
    for option in range(step.first_option, step.first_option + step.option_count):
        choice = shop.options[option]
        gap = find_gap(shop, table, operation, option, ready_time(shop, table, operation, choice.machine))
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


@kernel
def dispatch(
    shop: ShopArrays,
    table: Timetable,
    rule: Rule,
    heap: Table[Waiting],
    open_parts: Integers,
    genes: Genes,
    halt: Integers,
) -> bool:
    """Builds `genes`, unless halted. `heap` and `open_parts` are scratch space, one entry a job."""
    reset(shop, table)
    count_open_parts(shop, open_parts)
    size = 0
    for index in range(len(shop.jobs)):
        if shop.jobs[index].free_count > 0 and open_parts[index] == 0:
            size = _push(shop, table, rule, heap, size, int(shop.jobs[index].first_free))
    for gene in genes:
        if halt[0]:
            return False
        size -= 1
        operation = _pop(heap, size)
        option, gap = _best_option(shop, table, rule, operation)
        place(shop, table, operation, option, gap)
        write_gene(shop, gene, operation, option)
        gene.start = gap[0]
        if shop.operations[operation].following != NONE:
            size = _push(shop, table, rule, heap, size, shop.operations[operation].following)
            continue
        job = shop.jobs[gene.job]
        for link in range(job.first_user, job.links_end):
            user = shop.links[link]
            open_parts[user] -= 1
            if open_parts[user] == 0:
                size = _push(shop, table, rule, heap, size, int(shop.jobs[user].first_free))
    return True
