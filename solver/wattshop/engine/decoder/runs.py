"""Places a run of one job's steps that maximum waits tie together, and chooses their options and loads."""

from typing import NamedTuple

from wattshop.engine.arrays import FULL_CAPACITY, Gene, Genes, ShopArrays
from wattshop.engine.decoder.genes import Spot, assign, gap_for, is_out_of_retries, put, take_back
from wattshop.engine.decoder.loads import end_if_joined, first_open_load
from wattshop.engine.decoder.placement import ready_time
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import start_for_end
from wattshop.engine.rules.flow import joins_loads, overlaps
from wattshop.engine.rules.metering import HOURS_PER_MS
from wattshop.engine.rules.pairs import changeover, transport

# For each step of a run: how often it may be delayed before it goes behind all work on its machines, before
# it takes its safe options, and before it is given up.
_DELAYS_IN_GAPS, _DELAYS_AS_CHOSEN, _MOST_DELAYS = 32, 200, 2000


class Preference(NamedTuple):
    """An operation goes where its end, plus these terms, is least."""

    chooses_option: bool  # or it keeps its gene's
    per_busy_ms: float  # duration and setup
    per_kwh: float
    per_hourly_cost: float
    per_new_load: float
    load_wait: int  # a new load begins this long after it could, so that others can join it
    load_size: float  # and only on a machine with room for this many times the operation
    settled: int  # it lengthens no load that was opened before this position; NONE: it may lengthen any


@inlined
def longest_wait(shop: ShopArrays, operation: int) -> int:
    """Before an operation, from the end of the step before it. NONE if there is no limit."""
    previous = shop.operations[operation].previous
    return NONE if previous == NONE else shop.operations[previous].max_wait


@inlined
def excess_wait(shop: ShopArrays, table: Timetable, operation: int, start: int) -> int:
    most = longest_wait(shop, operation)
    return 0 if most == NONE else max(0, start - table.slots[shop.operations[operation].previous].end - most)


@inlined
def _is_out_of_reach(shop: ShopArrays, table: Timetable, operation: int, option: int) -> bool:
    """Waiting and transport take too long. Not so if the first units go ahead."""
    previous, most = shop.operations[operation].previous, longest_wait(shop, operation)
    machine = shop.options[option].machine
    if most == NONE or (
        machine != table.slots[previous].machine and overlaps(shop, table.slots[previous].option, option)
    ):
        return False
    return (
        shop.operations[previous].wait_after + transport(shop, table.slots[previous].machine, machine)[0]
        > most
    )


@inlined
def _score(
    shop: ShopArrays, table: Timetable, preference: Preference, work: tuple[int, int], spot: Spot
) -> float:
    (operation, option), (start, end, before, leader) = work, spot
    choice, previous = shop.options[option], shop.operations[operation].previous
    busy = choice.duration if leader == NONE else end - table.slots[leader].end
    kwh, score = choice.kw * busy * HOURS_PER_MS, float(end)
    if shop.rules.is_extended:
        score += preference.per_hourly_cost * shop.terms[option].mean_per_hour * busy * HOURS_PER_MS
        if leader == NONE and joins_loads(shop, option):
            is_too_small = shop.terms[option].share * preference.load_size > 1.001 * FULL_CAPACITY
            score += preference.per_new_load + 1e15 * is_too_small
        # Any place in time is better than one that is not, and one that no delay can mend is the worst.
        excess = excess_wait(shop, table, operation, start)
        if excess > 0:
            return 1e18 * (1 + _is_out_of_reach(shop, table, operation, option)) + 1e3 * excess
    if before != NONE and shop.machines[choice.machine].has_setups:
        busy += changeover(shop, table.slots[before].family, operation, option)
    if previous != NONE:
        kwh += transport(shop, table.slots[previous].machine, choice.machine)[1]
    return score + preference.per_busy_ms * busy + preference.per_kwh * kwh


@routine
def best_spot(shop: ShopArrays, table: Timetable, gene: Gene, preference: Preference, lookback: int) -> Spot:
    """Leaves the gene on the option that the spot is for."""
    operation, step = as_signed(gene.operation), shop.operations[gene.operation]
    first, count = (
        (step.first_option, step.option_count) if preference.chooses_option else (as_signed(gene.option), 1)
    )
    best, least, best_option = (0, 0, 0, 0), 0.0, NONE
    for option in range(first, first + count):
        choice = shop.options[option]
        ready = wanted = ready_time(shop, table, operation, option, choice.machine)
        leader, end = NONE, NONE
        if joins_loads(shop, option):
            wanted += preference.load_wait * (longest_wait(shop, operation) == NONE)
            if gene.load >= shop.rules.free_count:  # a pinned load
                end = end_if_joined(shop, table, gene.load, operation, option, ready)
                if end != NONE and not preference.chooses_option:
                    return table.slots[gene.load].start, end, NONE, gene.load
            leader, end = first_open_load(shop, table, operation, option, ready, lookback)
            if leader != NONE and table.ties[leader].position < preference.settled:
                leader = NONE if end > table.slots[leader].end else leader
        if shop.rules.has_max_waits:
            wanted = max(
                wanted, start_for_end(shop, option, choice.duration, table.ties[operation].least_end)
            )
        gap = gap_for(shop, table, gene, (option, choice.duration), wanted, lookback)
        for joins in range(1 + (leader != NONE)):
            spot = (table.slots[leader].start, end, NONE, leader) if joins else (gap[0], gap[1], gap[2], NONE)
            score = _score(shop, table, preference, (operation, option), spot)
            if best_option == NONE or score < least or (joins and score == least):
                best, least, best_option = spot, score, option
    assign(shop, gene, best_option)
    return best


@inlined
def delay_previous(shop: ShopArrays, table: Timetable, operation: int) -> None:
    """So that an operation that has its place no longer waits too long."""
    tie = table.ties[shop.operations[operation].previous]
    tie.least_end = max(tie.least_end, table.slots[operation].start - longest_wait(shop, operation))


@inlined
def _busy_until(table: Timetable, run: Genes) -> int:
    moment = 0
    for gene in run:
        last = table.lanes[gene.machine].last
        moment = max(moment, 0 if last == NONE else table.slots[last].busy_until)
    return moment


@routine
def place_run(
    shop: ShopArrays, table: Timetable, run: Genes, position: int, preference: Preference, lookback: int
) -> bool:
    """False if it has given up on the waits within the run. All of it has a place even then."""
    at, delays, most, size = 0, 0, _DELAYS_AS_CHOSEN * len(run), len(run)
    while at < size:
        gene = run[at]
        spot = best_spot(shop, table, gene, preference, lookback)
        put(shop, table, gene, gene.option, spot, position)
        if at == 0 or delays == NEVER or excess_wait(shop, table, gene.operation, spot[0]) == 0:
            at += 1
            continue
        if is_out_of_retries(table):
            at, delays = at + 1, NEVER
            continue
        delays += 1
        is_safe = most == _MOST_DELAYS * size
        is_stuck = delays > most or _is_out_of_reach(shop, table, gene.operation, gene.option)
        is_stuck |= spot[1] > shop.rules.known_until and not is_safe
        delay_previous(shop, table, gene.operation)
        back = 0 if is_stuck or delays == _DELAYS_IN_GAPS * size else at - 1
        for index in range(at, back - 1, -1):
            take_back(shop, table, run[index])
        at = back
        if is_stuck:
            delays, most = NEVER if is_safe else 0, _MOST_DELAYS * size
            preference = Preference(False, 0.0, 0.0, 0.0, preference.per_new_load, 0, 0.0, preference.settled)
            for index in range(size):
                assign(shop, run[index], shop.operations[run[index].operation].safe_option)
                table.ties[run[index].operation].least_end *= index == size - 1
        elif delays == _DELAYS_IN_GAPS * size and longest_wait(shop, run[0].operation) == NONE:
            tie = table.ties[run[0].operation]
            tie.least_end = max(tie.least_end, _busy_until(table, run))
    return delays != NEVER
