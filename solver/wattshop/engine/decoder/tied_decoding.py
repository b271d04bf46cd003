"""Decodes genes that loads, maximum waits or the due buffer tie together.

A step that waits too long delays the one before it, and a hold that breaks the buffer is dropped. Either way
decoding goes back to that gene. Where the order of the genes allows no such delay, the job's steps are
brought together in the list, and can then be delayed past everything else.
"""

from wattshop.engine.arrays import FREE, Gene, Genes, ShopArrays
from wattshop.engine.decoder.genes import gap_for, is_out_of_retries, note_loads, put, take_back
from wattshop.engine.decoder.loads import is_placed
from wattshop.engine.decoder.placement import ready_time, set_up_by
from wattshop.engine.decoder.runs import Preference, delay_previous, excess_wait, longest_wait, place_run
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.flow import carrier_with, joins_loads

_MOST_DELAYS = 24  # of one operation, before its job's steps are brought together


@inlined
def _is_ready(shop: ShopArrays, table: Timetable, operation: int) -> bool:
    """Whether all that must precede it is placed."""
    step = shop.operations[operation]
    if step.previous != NONE:
        return is_placed(shop, table, step.previous)
    is_ready = True
    for link in range(shop.jobs[step.job].first_part, shop.jobs[step.job].first_user):
        is_ready &= is_placed(shop, table, shop.jobs[shop.links[link]].last)
    return is_ready


@inlined
def _shares_a_load(shop: ShopArrays, genes: Genes, position: int) -> bool:
    """With the next gene, as far as the genes say."""
    load = genes[position].load
    return (
        0 <= load < shop.rules.free_count and position + 1 < len(genes) and genes[position + 1].load == load
    )


@inlined
def _place_load(shop: ShopArrays, table: Timetable, genes: Genes, first: int, lookback: int) -> int:
    """As many genes from `first` on as can run together. Returns where they end."""
    leader, carrier, end = genes[first], as_signed(genes[first].option), first
    filled = duration = ready = least_end = 0
    while end == first or (
        _shares_a_load(shop, genes, end - 1) and _is_ready(shop, table, genes[end].operation)
    ):
        gene = genes[end]
        covering = carrier_with(shop, (leader.operation, carrier, filled), gene.operation, gene.option)
        if covering == NONE:
            break
        carrier, filled, end = covering, filled + shop.terms[gene.option].share, end + 1
        duration = max(duration, shop.options[gene.option].duration)
        ready = max(ready, ready_time(shop, table, gene.operation, gene.option, gene.machine))
        least_end = max(least_end, table.ties[gene.operation].least_end)
        if gene.hold > leader.hold:  # a load has one hold
            leader.hold, gene.hold = gene.hold, 0
    start, until, before = gap_for(
        shop, table, leader, (carrier, duration), max(ready, least_end - duration), lookback
    )
    for position in range(first, end):
        joined = NONE if position == first else as_signed(leader.operation)
        put(shop, table, genes[position], carrier, (start, until, before, joined), first)
    return end


@inlined
def _is_tied_to_free_work(shop: ShopArrays, operation: int) -> bool:
    return (
        longest_wait(shop, operation) != NONE
        and shop.operations[shop.operations[operation].previous].fixed == FREE
    )


@inlined
def _run_end(shop: ShopArrays, genes: Genes, first: int) -> int:
    end = first + 1
    while end < len(genes) and not _is_tied_to_free_work(shop, genes[first].operation):
        step = shop.operations[genes[end - 1].operation]
        if (
            step.max_wait == NONE
            or step.following != genes[end].operation
            or _shares_a_load(shop, genes, end)
        ):
            break
        end += 1
    return end


@inlined
def _index_of(genes: Genes, operation: int, position: int) -> int:
    while genes[position].operation != operation:
        position += 1
    return position


@inlined
def _put_off_by(shop: ShopArrays, table: Timetable, gene: Gene) -> int:
    slot, step, tie = table.slots[gene.operation], shop.operations[gene.operation], table.ties[gene.operation]
    if tie.leader != gene.operation:
        return table.ties[tie.leader].put_off_by
    # A load is there when its last member is.
    awaited, arrival, member = NONE, 0, as_signed(gene.operation)
    while member != NONE:
        ready = ready_time(shop, table, member, table.slots[member].option, slot.machine)
        if ready > arrival:
            awaited, arrival = member if ready > shop.operations[member].release else NONE, ready
        member = table.ties[member].next_member
    before = slot.before if slot.end > slot.start else NONE
    set_up = set_up_by(
        shop,
        gene.operation,
        slot.machine,
        0 if before == NONE else table.slots[before].busy_until,
        slot.setup,
    )
    if slot.start >= gene.hold > max(arrival, set_up):
        return as_signed(gene.operation) if gene.hold > step.old_start else NONE
    cause = (
        before if set_up >= arrival else NONE if awaited == NONE else _last_to_arrive(shop, table, awaited)
    )
    return NONE if cause == NONE else table.ties[cause].put_off_by


@inlined
def _last_to_arrive(shop: ShopArrays, table: Timetable, operation: int) -> int:
    step = shop.operations[operation]
    last, arrival = step.previous, -NEVER
    for link in range(shop.jobs[step.job].first_part, shop.jobs[step.job].first_user * (last == NONE)):
        part = as_signed(shop.jobs[shop.links[link]].last)
        if table.slots[part].end + shop.operations[part].wait_after > arrival:
            last, arrival = part, table.slots[part].end + shop.operations[part].wait_after
    return last


@routine
def _keep_buffer(shop: ShopArrays, table: Timetable, genes: Genes, position: int) -> int:
    """Drops a hold that takes this gene too near its due date. Returns the position to go back to."""
    gene = genes[position]
    holder = table.ties[gene.operation].put_off_by = _put_off_by(shop, table, gene)
    if holder == NONE or table.slots[gene.operation].end <= shop.jobs[gene.job].due - shop.rules.due_buffer:
        return len(genes)
    genes[_index_of(genes, holder, table.ties[holder].position)].hold = 0
    return table.ties[holder].position


@inlined
def _move(table: Timetable, genes: Genes, source: int, target: int) -> None:
    table.spare[0], step = genes[source], 1 if target > source else -1
    for position in range(source, target, step):
        genes[position] = genes[position + step]
    genes[target] = table.spare[0]


@inlined
def _bring_together(
    shop: ShopArrays, table: Timetable, genes: Genes, operation: int, span: tuple[int, int]
) -> None:
    """The steps that are tied to an operation leave their loads, and go right ahead of it.

    None comes before the start of `span`, and the operation goes to its end.
    """
    first, target = span
    while True:
        _move(table, genes, _index_of(genes, operation, first), target)
        genes[target].load = NONE
        if not _is_tied_to_free_work(shop, operation):
            return
        operation, target = shop.operations[operation].previous, target - 1


@routine
def place_tied(shop: ShopArrays, table: Timetable, genes: Genes, lookback: int) -> bool:
    """False if some steps cannot follow each other in time, or a gene stands ahead of one that it awaits."""
    joining = Preference(False, 0.0, 0.0, 0.0, 1e15, 0, 0.0, NONE)
    first = 0
    while first < len(genes):
        # Genes are sorted by starts that may be wrong: a failed decoding's, or those of a pinned load.
        if not _is_ready(shop, table, genes[first].operation):
            return False
        if _shares_a_load(shop, genes, first) and joins_loads(shop, genes[first].option):
            end = _place_load(shop, table, genes, first, lookback)
        else:
            end = _run_end(shop, genes, first)
            if not place_run(shop, table, genes[first:end], first, joining, lookback):
                return False
        back, stuck = end, NONE
        for position in range(first, end):
            gene = genes[position]
            operation = as_signed(gene.operation)
            if shop.rules.due_buffer > 0:
                back = min(back, _keep_buffer(shop, table, genes, position))
            if _is_tied_to_free_work(shop, operation) and excess_wait(shop, table, operation, gene.start) > 0:
                delay_previous(shop, table, operation)
                earlier = shop.operations[operation].previous
                table.ties[earlier].delays += 1
                if table.ties[earlier].delays > _MOST_DELAYS:
                    stuck = operation
                    while _is_tied_to_free_work(shop, earlier):
                        earlier = shop.operations[earlier].previous
                back = min(back, table.ties[earlier].position)
        for position in range(end - 1, back - 1, -1):
            take_back(shop, table, genes[position])
            table.ties[genes[position].operation].least_end *= stuck == NONE
        if is_out_of_retries(table):
            return False
        if stuck != NONE:
            _bring_together(shop, table, genes, stuck, (back, first))
        first = back
    note_loads(shop, table, genes)
    return True
