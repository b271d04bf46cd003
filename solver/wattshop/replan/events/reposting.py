"""Matches an old plan to a problem that was posted anew, by an ERP that keeps the state itself."""

from dataclasses import replace

from wattshop.model.result import Solution
from wattshop.replan.events.calendars import added_time
from wattshop.replan.events.deliveries import brings_more
from wattshop.replan.events.posted_records import posted_records
from wattshop.replan.events.previous import Previous, Terms, tolerated_tardiness
from wattshop.shop.calendar import FOREVER
from wattshop.shop.clock import YEAR
from wattshop.shop.names import Names
from wattshop.shop.times import RECURRING_REACH_YEARS
from wattshop.shop.types import Shop, ShopMachine, ShopResource


def carried_over(old: Shop, solution: Solution, new: Shop) -> tuple[Previous, list[str]]:
    """The plan in the new problem's time, and warnings."""
    shift, warnings = 0, []
    if old.clock.zero is not None and new.clock.zero is not None:
        shift = round((old.clock.zero - new.clock.zero).total_seconds() * 1000)
    elif old.clock.zero is not None or new.clock.zero is not None:
        warnings.append(
            "only one of the two problems has a `start`, so they are taken to begin at the same moment"
        )

    def moved(moment: float) -> float:
        return (old.clock.ms(moment) + shift) / new.clock.unit_ms

    rows = [
        replace(row, start=moved(row.start), end=moved(row.end), setup_start=None)
        for row in solution.operations
    ]
    known = Names(new).operations
    if not any((row.job, row.operation) in known for row in rows):
        warnings.append(
            "no job and operation has the ids of one in the previous run, so all is planned afresh"
        )
    freed_ms = _freed_ms(old, solution, new, shift)
    tardiness = (
        tolerated_tardiness(old, solution, new.now - shift, freed_ms) * old.clock.unit_ms / new.clock.unit_ms
    )
    records = posted_records(old, solution, new, shift, RECURRING_REACH_YEARS * YEAR)
    return Previous(rows, Terms(tardiness=tardiness, records=records)), warnings


def _freed_ms(old: Shop, solution: Solution, new: Shop, shift: int) -> int:
    """How much sooner repairs, overtime, early finishes, dropped work and material could let work start."""
    span, freed = (new.now, max(new.now, old.clock.ms(solution.values.makespan) + shift)), 0
    for olds, news in ((old.machines, new.machines), (old.resources, new.resources)):
        before: dict[str, ShopMachine | ShopResource] = {each.id: each for each in olds}
        for owner in news:
            freed += added_time(before[owner.id], owner, span, shift) if owner.id in before else FOREVER
    if _has_more_coming(old, solution, new, shift):
        return FOREVER
    known = Names(new).operations
    for row in solution.operations:
        end, index = old.clock.ms(row.end) + shift, known.get((row.job, row.operation))
        fixed = None if index is None else new.operations[index].fixed
        if index is None or (fixed and fixed.actual):
            begins = old.clock.ms(row.start) + shift
            freed = max(freed, end - max(new.now, fixed.end if fixed else begins))
    return freed


def _has_more_coming(old: Shop, solution: Solution, new: Shop, shift: int) -> bool:
    """Whether some item has more than the old plan counted on, or has it sooner."""
    before, levels = {item.id: item for item in old.items}, {each.item: each for each in solution.stock or ()}
    for item in new.items:
        if (was := before.get(item.id)) is None:
            continue
        steps = zip(own.times, own.levels, strict=True) if (own := levels.get(item.id)) else ()
        passed = [level for at, level in steps if old.clock.ms(at) + shift < new.now]
        coming = [(at + shift, quantity) for at, quantity in was.receipts if at + shift >= new.now]
        expected = [(new.now, passed[-1] if passed else was.on_hand), *coming]
        is_quicker = item.lead_time is not None and (was.lead_time is None or item.lead_time < was.lead_time)
        if is_quicker or brings_more(expected, [(new.now, item.on_hand), *item.receipts]):
            return True
    return False
