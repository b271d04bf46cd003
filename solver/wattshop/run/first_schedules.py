"""Schedules by dispatch rule, and the first-come-first-served one that fixes how far ahead to look."""

from collections.abc import Sequence

import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene, Genes, ShopArrays
from wattshop.engine.decoder.decoding import decode
from wattshop.engine.decoder.dispatching import Rule, dispatch, first_come_first_served, new_dispatcher
from wattshop.engine.decoder.placement import ANY_GAP, KEEP_ORDER
from wattshop.engine.decoder.timetable import Timetable, new_timetable
from wattshop.engine.records import Integers, empty_table
from wattshop.model.faults import Fault, InputError
from wattshop.model.objectives import Objective
from wattshop.run.fronts import Candidate, by_start
from wattshop.shop.clock import DAY, YEAR
from wattshop.shop.flattening import FlatShop
from wattshop.shop.times import LAST_END
from wattshop.shop.types import Shop, ShopMachine, ShopResource

LONGEST_DELAY = 400 * DAY  # a placeholder due date in 2099 must not unroll decades of shifts
_LONGEST_CALENDAR = 400 * YEAR


def decoded(shop: ShopArrays, table: Timetable, genes: Genes, *, keep_order: bool = False) -> Candidate:
    """With `keep_order`, each machine takes its work in the order of the genes, and no gap is filled."""
    values = np.empty(OBJECTIVE_COUNT)
    decode(shop, table, genes, KEEP_ORDER if keep_order else ANY_GAP, values)
    return Candidate(values, genes)


def dispatched(shop: ShopArrays, table: Timetable, rule: Rule, halt: Integers) -> Genes | None:
    genes = empty_table(Gene, shop.rules.free_count)
    return genes if dispatch(shop, table, rule, new_dispatcher(shop), genes, halt) else None


def flatten_with_baseline(shop: Shop, objectives: Sequence[Objective]) -> tuple[FlatShop, Candidate]:
    """The arrays, with calendars that reach well past any plan worth having, and the baseline.

    First-come-first-served takes operations as they become ready, each where it ends soonest.
    """
    last_due = max((job.due for job in shop.jobs if job.due is not None), default=0)
    last_known = max(
        shop.now, *(job.release for job in shop.jobs), *(o.fixed.end for o in shop.operations if o.fixed)
    )
    owners: list[ShopMachine | ShopResource] = [*shop.machines, *shop.resources]
    recurs = any(owner.calendar.has_shifts for owner in owners)
    recurs |= any(tariff.daily for tariff in (shop.price, shop.carbon) if tariff)
    furthest = last_known + _LONGEST_CALENDAR if recurs else LAST_END
    until = last_known + 56 * DAY
    while True:
        flat = FlatShop(shop, objectives, until)
        rules = flat.arrays.rules
        table = new_timetable(flat.arrays)
        genes = dispatched(
            flat.arrays, table, first_come_first_served(flat.arrays), halt=np.zeros(1, np.int64)
        )
        assert genes is not None
        baseline = decoded(flat.arrays, table, by_start(genes), keep_order=True)
        ends = flat.plan(baseline.genes).end
        makespan = max(ends)
        horizon = max(last_due, makespan) + DAY if shop.horizon is None else shop.horizon
        horizon = min(horizon, makespan + LONGEST_DELAY)
        needed = max(makespan + 2 * (makespan - last_known) + 7 * DAY, horizon if rules.has_tariff else 0)
        is_last_try = until >= furthest or rules.known_until == LAST_END
        if baseline.valid and (needed <= rules.known_until or is_last_try):
            flat.arrays = flat.arrays._replace(rules=rules._replace(horizon=horizon))
            return flat, baseline
        if is_last_try:
            raise _out_of_reach(shop, ends, rules.known_until)
        until = min(furthest, max(needed, until + 2 * (until - last_known)))


def _out_of_reach(shop: Shop, ends: list[int], until: int) -> InputError:
    index = min((index for index, end in enumerate(ends) if end > until), key=ends.__getitem__)
    step = shop.operations[index]
    job = shop.jobs[step.job]
    message = (
        f"job {job.id}, operation {step.id}: finds no place within {until // YEAR} years; "
        "check the durations, the shifts and `time_unit`"
    )
    pointer = f"/jobs/{step.job}/operations/{index - job.operations.start}"
    return InputError([Fault(message=message, pointer=pointer, job=job.id, operation=step.id)])
