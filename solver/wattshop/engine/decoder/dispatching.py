"""List scheduling: first-come-first-served, and the rules that seed the search."""

from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import PINNED, Genes, ShopArrays
from wattshop.engine.decoder.genes import note_loads, place_gene, put, write_gene
from wattshop.engine.decoder.load_planning import Member
from wattshop.engine.decoder.machine_queues import MOST_COMPARED, Queue, Taking, choose, join_queues
from wattshop.engine.decoder.placement import find_gap, ready_time, reset
from wattshop.engine.decoder.queues import Event, Queued, pop, push
from wattshop.engine.decoder.runs import Preference, best_spot, longest_wait, place_run
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import as_signed, inlined, kernel, routine
from wattshop.engine.records import NEVER, NONE, Floats, Integers, Table, empty_table
from wattshop.engine.rules.flow import joins_loads

# In an overloaded shop the queues are long, and a search of each for a gap would take quadratic time.
_LOOKBACK = 100
_BEFORE_ALL = 2.0**51


class Rule(NamedTuple):
    """The waiting operation with the least `arrival` x ready time + priority goes next.

    It takes its place by `preference`, and so do the steps that a maximum wait ties to it. With `by_machine`
    it queues on arrival instead, unless it is so tied or can join a load, and machines choose by `taking`.
    """

    arrival: float
    priority: Floats
    preference: Preference
    by_machine: bool
    taking: Taking
    loads: Table[Member]  # planned ones, whose members wait for each other; or empty. Dispatching uses it up


def first_come_first_served(shop: ShopArrays) -> Rule:
    zeros = np.zeros(shop.rules.free_count)
    return Rule(
        1.0,
        zeros,
        Preference(True, 0.0, 0.0, 0.0, 0.0, 0, 0.0, NONE),
        False,
        Taking(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, zeros),
        empty_table(Member, 0),
    )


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
    step = shop.operations[operation]
    earlier = table.slots[max(step.previous, 0)]
    if longest_wait(shop, operation) != NONE:  # after fixed work, which cannot be delayed for it
        is_hard = shop.operations[step.previous].fixed == PINNED
        lead = _BEFORE_ALL * (1 + is_hard)
        return push(events, size, earlier.end + longest_wait(shop, operation) - lead, operation)
    ready = ready_time(shop, table, operation, step.first_option, earlier.machine)
    key = float(ready) if rule.by_machine else rule.arrival * ready + rule.priority[operation]
    return push(events, size, key, operation)


@routine
def _gap_on(
    shop: ShopArrays, table: Timetable, operation: int, option: int, hold: int
) -> tuple[int, int, int]:
    choice = shop.options[option]
    ready = max(hold, ready_time(shop, table, operation, option, choice.machine))
    return find_gap(shop, table, (operation, option, choice.duration), ready, _LOOKBACK)


@inlined
def _with_first_crew(shop: ShopArrays, table: Timetable, operation: int, option: int) -> int:
    """Of the options that differ from this one only in who works, the one that ends first."""
    step, chosen, best, least = shop.operations[operation], shop.options[option], option, NONE
    for each in range(step.first_option, step.first_option + step.option_count):
        other = shop.options[each]
        is_alike = (
            other.machine == chosen.machine and other.duration == chosen.duration and other.kw == chosen.kw
        )
        if is_alike and each != option:
            least = _gap_on(shop, table, operation, option, 0)[1] if least == NONE else least
            end = _gap_on(shop, table, operation, each, 0)[1]
            best, least = each if end < least else best, min(end, least)
    return best


@inlined
def _place_by_preference(
    shop: ShopArrays, table: Timetable, rule: Rule, genes: Genes, placed: int, operation: int
) -> int:
    """With the steps that are tied to it. Returns the new number of genes."""
    end, own = placed, rule.preference
    while True:
        write_gene(shop, genes[end], operation, shop.operations[operation].first_option)
        end += 1
        if shop.operations[operation].max_wait == NONE:
            break
        operation = shop.operations[operation].following
    gene = genes[placed]
    if not shop.rules.is_extended:
        start, until, before, _ = best_spot(shop, table, gene, own, _LOOKBACK)
        place_gene(shop, table, gene, gene.option, (start, until, before))
        return end
    ready = ready_time(shop, table, gene.operation, gene.option, gene.machine)
    wait = int(max(0.0, min(own.load_wait, rule.taking.urgent_from[gene.operation] - ready)))
    per_new_load, size = 0.0, 0.0
    if len(rule.loads) > 0 and rule.loads[gene.operation].leader != NONE:
        member = rule.loads[gene.operation]
        load = rule.loads[member.leader]
        wait = max(wait, load.ready - ready)
        if load.arrived == load.members:  # it is the first to be placed
            size = load.filled / max(1, shop.terms[member.option].share)
        per_new_load, load.arrived = own.per_new_load * (size == 0), load.members + 1
    preference = Preference(
        True, own.per_busy_ms, own.per_kwh, own.per_hourly_cost, per_new_load, wait, size, NONE
    )
    place_run(shop, table, genes[placed:end], placed, preference, _LOOKBACK)
    return end


@inlined
def _awaits_its_load(rule: Rule, operation: int) -> bool:
    if len(rule.loads) == 0 or rule.loads[operation].leader == NONE:
        return False
    load = rule.loads[rule.loads[operation].leader]
    return load.arrived < load.members


@inlined
def _gather(
    shop: ShopArrays, table: Timetable, loads: Table[Member], events: Table[Event], size: int, operation: int
) -> int:
    """The last member to arrive has them all placed next, the largest first."""
    member, option = loads[operation].leader, loads[operation].option
    load = loads[member]
    load.arrived += 1
    load.ready = max(load.ready, ready_time(shop, table, operation, option, shop.options[option].machine))
    while load.arrived == load.members and member != NONE:
        size = push(events, size, -_BEFORE_ALL / 2 - shop.terms[loads[member].option].share, member)
        member = loads[member].next_member
    return size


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
def _can_queue(shop: ShopArrays, operation: int) -> bool:
    step = shop.operations[operation]
    can_queue = step.max_wait == NONE and longest_wait(shop, operation) == NONE
    for option in range(step.first_option, step.first_option + step.option_count):
        can_queue &= shop.options[option].duration > 0 and not joins_loads(shop, option)
    return can_queue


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
            option = _with_first_crew(shop, table, operation, option)
            gap = _gap_on(shop, table, operation, option, 0)
            if shop.rules.has_tariff and 4 * (moment - gap[0]) > shop.options[option].duration:
                hold, gap = moment, _gap_on(shop, table, operation, option, moment)
            queue.busy_until = max(gap[1], moment)
            size = _wake(shop, dispatcher, machine, moment, size)
            write_gene(shop, genes[placed], operation, option)
            if shop.rules.is_extended:
                put(shop, table, genes[placed], option, (gap[0], gap[1], gap[2], NONE), placed)
            else:
                place_gene(shop, table, genes[placed], option, gap)
            genes[placed].hold, placed = hold, placed + 1
        elif rule.by_machine and _can_queue(shop, operation):
            step = shop.operations[operation]
            join_queues(
                shop, queues, queued, operation, rule.arrival * key + rule.priority[operation], int(key)
            )
            for option in range(step.first_option, step.first_option + step.option_count):
                size = _wake(shop, dispatcher, shop.options[option].machine, int(key), size)
            continue
        elif _awaits_its_load(rule, operation):
            size = _gather(shop, table, rule.loads, events, size, operation)
            continue
        else:
            placed = _place_by_preference(shop, table, rule, genes, placed, operation)
            operation = as_signed(genes[placed - 1].operation)
        if shop.operations[operation].following != NONE:
            size = _arrive(shop, table, rule, events, size, shop.operations[operation].following)
            continue
        job = shop.jobs[shop.operations[operation].job]
        for link in range(job.first_user, job.links_end):
            user = shop.links[link]
            open_parts[user] -= 1
            if open_parts[user] == 0:
                size = _arrive(shop, table, rule, events, size, shop.jobs[user].first_free)
    if shop.rules.has_loads:
        note_loads(shop, table, genes)
    return True
