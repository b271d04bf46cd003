"""Answers when new jobs could be done. It only fills gaps and uses up slack, so a replan can keep to it."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from wattshop.algorithms.first_schedules import flatten_with_baseline
from wattshop.algorithms.staffing import staffed
from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.warnings import series_warnings
from wattshop.model.faults import Fault, InputError
from wattshop.model.objectives import default_objectives
from wattshop.model.orders import Job
from wattshop.model.problem import Problem
from wattshop.model.promise import AddedValues, Promise, PromisedDate
from wattshop.model.result import JobOutcome, Purchase, Solution
from wattshop.replan.cheaper_date import cheaper_release
from wattshop.replan.checking import Checker
from wattshop.replan.events.apply import Replan
from wattshop.replan.events.deliveries import is_ordered
from wattshop.replan.events.model import Events
from wattshop.replan.insertion import ALL_DATES
from wattshop.replan.new_jobs import with_new_jobs_forward
from wattshop.replan.promise_cost import added_parts, costs_of
from wattshop.replan.promise_request import PromiseRequest
from wattshop.replan.repair import Repair
from wattshop.replan.replanning import replanned
from wattshop.shop.resolve import resolve
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.types import Plan, Shop

_WORTH_WAITING = 0.02  # of what the jobs add at the earliest date


def promise(problem: Problem, solution: Solution, request: PromiseRequest) -> Promise:
    """When could these jobs be done, if `solution` is the plan for `problem`, and what would they add?

    No job of the plan is made late, or later past its due date. Raises `InputError` for faulty jobs.
    """
    shop = resolve(problem)
    return promised(with_jobs(problem, solution, request, shop=shop), shop, solution, request)


def with_jobs(problem: Problem, solution: Solution, request: PromiseRequest, **options: Any) -> Replan:
    """`options` are those of `apply_events`."""
    now = request.now if request.now is not None else problem.now or 0.0
    try:
        return replanned(problem, solution, Events(now=now, rush_jobs=request.jobs), **options)
    except InputError as error:
        raise InputError(map(_in_request, error.faults)) from None


def _in_request(fault: Fault) -> Fault:
    return fault.model_copy(update={"pointer": (fault.pointer or "").replace("/rush_jobs", "/jobs", 1)})


def promised(replan: Replan, old_shop: Shop, solution: Solution, request: PromiseRequest) -> Promise:
    """`old_shop` is the one that `solution` is a plan for."""
    shop, answers = replan.shop, _Answers(replan, old_shop, solution, request)
    try:
        flat, baseline = flatten_with_baseline(
            staffed(shop, replan.previous.operations), default_objectives(replan.problem)
        )
    except InputError as error:
        raise InputError(each.model_copy(update={"pointer": "/jobs"}) for each in error.faults) from None
    repair = Repair(flat, baseline, replan.previous.operations)
    if not (bare := repair.bare()).valid:
        cause = (
            "jobs find no place beside the plan; replan with them as `rush_jobs`, which may move other work"
        )
        raise InputError([Fault(message=cause, pointer="/jobs")])
    in_turn = (with_new_jobs_forward(repair, bare, ALL_DATES, until_due=False), bare)
    checker = Checker(shop, replan.previous)
    earliest = answers.date(*checker.first_valid(flat.plan(each.genes) for each in in_turn))
    bill = earliest.added.energy_kwh if earliest.added.cost is None else earliest.added.cost
    soonest, cheaper = in_turn[bool(checker.dropped)], None
    if later := cheaper_release(repair, answers.names, soonest, max(_WORTH_WAITING * abs(bill), 0.01)):
        for plan, new in checker.valid([flat.plan(later.plan.genes)]):
            cheaper = answers.date(plan, new, later.release)
    earliest.warnings[:0] = checker.warnings
    return Promise(**dict(earliest), time_unit=replan.problem.time_unit, cheaper=cheaper)


class _Answers:
    def __init__(self, replan: Replan, old_shop: Shop, old: Solution, request: PromiseRequest) -> None:
        self._replan, self._old, self._request, asked = replan, old, request, {job.id for job in request.jobs}
        self.names = {job.id for job in replan.problem.jobs if job.id in asked or job.lot_of in asked}
        self._old_costs = costs_of(old_shop, plan_of(old_shop, old.operations)) if old_shop.has_cost else None

    def date(self, plan: Plan, new: Solution, release: int = 0) -> PromisedDate:
        """For a plan in which the new jobs start no sooner than `release`."""
        shop, names, old = self._replan.shop, self.names, self._old
        was_late = {job.job: job.lateness for job in old.jobs}
        added = {
            name: round(getattr(new.values, name) - getattr(old.values, name), 9)
            for name in AddedValues.model_fields
            if getattr(new.values, name) is not None and getattr(old.values, name) is not None
        }
        why_later = (
            "the new jobs have pinned or actual work in its way"
            if any(row.fixed for row in new.operations if row.job in names)
            else "no way was found to keep the plan as it is"
        )
        jobs, parts = [job for job in new.jobs if job.job in names], None
        if self._old_costs and "cost" in added:
            parts = added_parts(self._old_costs, costs_of(shop, plan, names), added["cost"])
        return PromisedDate(
            jobs=jobs,
            added=AddedValues(**added),
            changes=new.changes or 0,
            operations=[row for row in new.operations if row.job in names],
            purchases=_added_purchases(shop, old, new) if shop.items else None,
            warnings=[
                *self._replan.warnings,
                *(
                    f"job {job.job}: would be later than planned, since {why_later}"
                    for job in new.jobs
                    if job.lateness > was_late.get(job.job, job.lateness) + 1e-9
                ),
                *series_warnings(shop, max(plan.end)),
            ],
            cost_parts=parts,
            accept={
                "now": self._replan.problem.now,
                "rush_jobs": [self._accepted(job, jobs, release) for job in self._request.jobs],
            },
        )

    def _accepted(self, job: Job, outcomes: list[JobOutcome], release: int) -> dict[str, Any]:
        """The date is a deadline, so that no replan trades it away."""
        shop, clock = self._replan.shop, self._replan.shop.clock
        date = max(clock.ms(each.completion) for each in outcomes if job.id in (each.job, each.lot_of))
        lot = next(each for each in reversed(shop.jobs) if job.id in (each.id, each.lot_of))
        fields = job.model_dump(mode="json", exclude_unset=True) | {"latest_end": clock.moment(date)}
        if lot.due is None or lot.due < date:
            fields["due"] = fields["latest_end"]
        return fields | ({"release": clock.moment(release)} if release > lot.release else {})


def _added_purchases(shop: Shop, old: Solution, new: Solution) -> list[Purchase]:
    """What is lacking if the old plan's purchases come as planned. Those on order are receipts by now."""
    lead_times = {item.id: item.lead_time or 0 for item in shop.items}
    own = [
        each for each in old.purchases or () if not is_ordered(each, shop, lead_times[each.item], shop.now)
    ]
    rows = [*((each, False) for each in own), *((each, True) for each in new.purchases or ())]
    spare, added = defaultdict[str, float](float), []
    for each, is_needed in sorted(rows, key=lambda row: shop.clock.ms(row[0].needed_at)):
        spare[each.item] += -each.quantity if is_needed else each.quantity
        if spare[each.item] < -CAPACITY_TOLERANCE:
            added.append(replace(each, quantity=round(-spare.pop(each.item), 9)))
    return added
