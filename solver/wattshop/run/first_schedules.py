"""Schedules by dispatch rule, and the first-come-first-served one that fixes how far ahead to look."""

from collections.abc import Sequence

import numpy as np

from wattshop.engine.arrays import OBJECTIVE_COUNT, Gene, Genes, ShopArrays
from wattshop.engine.decoder.decoding import decode
from wattshop.engine.decoder.dispatching import Rule, dispatch, first_come_first_served, new_dispatcher
from wattshop.engine.decoder.placement import ANY_GAP, DROP_HOLDS, KEEP_ORDER
from wattshop.engine.decoder.timetable import Timetable, new_timetable
from wattshop.engine.records import Integers, empty_table
from wattshop.evaluator.report import report
from wattshop.model.faults import Fault, InputError
from wattshop.model.objectives import Objective
from wattshop.model.places import pointer_to
from wattshop.run.fronts import Candidate, by_start
from wattshop.shop.clock import DAY, YEAR
from wattshop.shop.flat_bill import with_bins
from wattshop.shop.flattening import FlatShop
from wattshop.shop.times import LAST_END
from wattshop.shop.types import Plan, Shop

LONGEST_DELAY = 400 * DAY  # a placeholder due date in 2099 must not unroll decades of shifts
_LONGEST_CALENDAR = 400 * YEAR
_ALL_KINDS_OF_WEEK = 800 * DAY  # work that finds no place in this much empty time never will
_MOST_TRIES, _OPERATIONS_IN_TRIES = 60, 50_000  # for a first valid schedule


def decoded(
    shop: ShopArrays, table: Timetable, genes: Genes, *, keep_order: bool = False, drop_holds: bool = False
) -> Candidate:
    """With `keep_order`, each machine takes its work in the order of the genes, and no gap is filled.

    `drop_holds` implies that, and takes away each hold that changes nothing.
    """
    values = np.empty(OBJECTIVE_COUNT)
    decode(shop, table, genes, DROP_HOLDS if drop_holds else KEEP_ORDER if keep_order else ANY_GAP, values)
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
        shop.now,
        *(job.release for job in shop.jobs),
        *(o.fixed.end if o.fixed else o.release for o in shop.operations),
    )
    furthest = last_known + _LONGEST_CALENDAR if shop.recurs else LAST_END
    until = last_known + 56 * DAY
    while True:
        flat = FlatShop(shop, objectives, until)
        rules = flat.arrays.rules
        baseline, plan = _first_come(flat)
        makespan = max(plan.end)
        horizon = max(last_due, makespan) + DAY if shop.horizon is None else shop.horizon
        horizon = min(horizon, makespan + LONGEST_DELAY)
        needed = max(makespan + 2 * (makespan - last_known) + 7 * DAY, horizon if rules.has_tariff else 0)
        is_last_try = until >= furthest or rules.known_until == LAST_END
        if baseline.valid and (needed <= rules.known_until or is_last_try):
            searched_until = min(max(horizon, 3 * makespan - 2 * shop.now, 1), rules.known_until)
            flat.arrays = with_bins(
                flat.arrays._replace(rules=rules._replace(horizon=horizon)), searched_until
            )
            return flat, baseline
        if not baseline.valid and makespan <= rules.known_until:
            raise _waits_too_long(shop, plan)
        if is_last_try or (not baseline.valid and _is_stuck(shop, plan, rules.known_until)):
            raise _out_of_reach(shop, plan.end, rules.known_until)
        until = min(furthest, max(needed, until + 2 * (until - last_known)))


def _by_rule(flat: FlatShop, table: Timetable, rule: Rule) -> tuple[Candidate, Plan]:
    genes = dispatched(flat.arrays, table, rule, halt=np.zeros(1, np.int64))
    assert genes is not None
    candidate = decoded(flat.arrays, table, by_start(genes), keep_order=True)
    return candidate, flat.plan(candidate.genes if candidate.valid else genes)


def _first_come(flat: FlatShop) -> tuple[Candidate, Plan]:
    """Where that leaves a job without a place, the job goes first, and the rest in a looser order each time.

    Only maximum waits, and work that fits only in a few stretches, can make the order matter so.
    """
    shop, arrays, table = flat.shop, flat.arrays, new_timetable(flat.arrays, gives_up=False)
    rule, size = first_come_first_served(arrays), arrays.rules.free_count
    first = candidate, plan = _by_rule(flat, table, rule)
    order_matters = arrays.rules.has_max_waits or any(o.first_fits_at is not None for o in shop.operations)
    tries = min(_MOST_TRIES, 3 + _OPERATIONS_IN_TRIES // max(size, 1)) if order_matters else 0
    draws, lead = np.random.default_rng(0), np.zeros(len(shop.jobs))
    for attempt in range(tries):
        if candidate.valid:
            break
        lead[_unplaced_jobs(shop, plan, arrays.rules.known_until)] = (attempt + 1) * LONGEST_DELAY
        priority = draws.random(size) * attempt * DAY - lead[arrays.operations["job"][:size]] * (
            attempt % 3 < 2
        )
        preference = rule.preference._replace(per_busy_ms=draws.uniform(-10, 30) * (attempt > 0))
        candidate, plan = _by_rule(flat, table, rule._replace(priority=priority, preference=preference))
    return (candidate, plan) if candidate.valid else first


def _unplaced_jobs(shop: Shop, plan: Plan, until: int) -> list[int]:
    """Those that wait too long or end past the calendars, and all that they come after."""
    jobs = {step.job for step, end in zip(shop.operations, plan.end, strict=True) if end > until}
    jobs |= {
        step.job
        for index, step in enumerate(shop.operations)
        if step.max_wait is not None and plan.start[index + 1] - plan.end[index] > step.max_wait
    }
    found = list(jobs)
    for job in found:
        found += (parts := set(shop.jobs[job].after) - jobs)
        jobs |= parts
    return found


def _is_stuck(shop: Shop, plan: Plan, until: int) -> bool:
    """Some work waits for the end of the calendars, long after all other work and every window."""
    calendars = [each.calendar for each in shop.machines] + [each.calendar for each in shop.resources]
    changes = [end for calendar in calendars for _, end in (*calendar.closed, *calendar.overtime)]
    changes += [end for resource in shop.resources for _, end, _ in resource.headcount.absences]
    changes += [shop.processing_limit_kw.points[-1][0]] if shop.processing_limit_kw else []
    late = until - 14 * DAY  # steps that a maximum wait ties to such work begin shortly before
    changes += [
        end + step.wait_after
        for step, start, end in zip(shop.operations, plan.start, plan.end, strict=True)
        if start < late
    ]
    changes += [job.release for job in shop.jobs] + [step.release for step in shop.operations]
    return max(shop.now, *changes) + _ALL_KINDS_OF_WEEK < until


def _waits_too_long(shop: Shop, plan: Plan) -> InputError:
    hint = "no plan was found that keeps this wait, so raise `max_wait`, or release a pin that is in the way"
    index_of = {(shop.jobs[step.job].id, step.id): index for index, step in enumerate(shop.operations)}
    return InputError(
        Fault(
            message=f"{fault.message}; {hint}",
            pointer=pointer_to(
                (*shop.path_of(index_of[fault.job or "", fault.operation or ""] - 1), "max_wait")
            ),
            job=fault.job,
            operation=fault.operation,
        )
        for fault in report(shop, plan)[1]
    )


def _out_of_reach(shop: Shop, ends: list[int], until: int) -> InputError:
    index = min((index for index, end in enumerate(ends) if end > until), key=ends.__getitem__)
    step = shop.operations[index]
    job = shop.jobs[step.job]
    cause = (
        f"finds no place within {until // YEAR} years; "
        "check the durations, the shifts, the capacities and `time_unit`"
        if step.first_fits_at is None
        else "finds no place: it fits only the stretches that overtime, a clock change or a higher limit "
        "lengthens, and no plan was found that leaves one free; add one, split it, or make it `resumable`"
    )
    message = f"job {job.id}, operation {step.id}: {cause}"
    pointer = pointer_to(shop.path_of(index))
    return InputError([Fault(message=message, pointer=pointer, job=job.id, operation=step.id)])
