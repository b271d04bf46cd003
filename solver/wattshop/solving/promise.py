"""Answers when new jobs could be done. The replan that accepts the answer starts from its very plan."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wattshop.choice.policy import Policy
from wattshop.choice.steady import default_change_cost
from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.warnings import series_warnings
from wattshop.model.faults import InputError, fault_of
from wattshop.model.objectives import default_objectives
from wattshop.model.orders import Job
from wattshop.model.parse import faults_under
from wattshop.model.problem import Problem
from wattshop.model.promise import AddedValues, Promise, PromisedDate
from wattshop.model.result import JobOutcome, Purchase, ScheduledOperation, Solution
from wattshop.model.settings import Settings
from wattshop.replan.cheaper_date import cheaper_release
from wattshop.replan.checking import Checker
from wattshop.replan.events.apply import Replan
from wattshop.replan.events.deliveries import is_ordered
from wattshop.replan.events.model import Events
from wattshop.replan.events.previous import Previous
from wattshop.replan.insertion import ALL_DATES
from wattshop.replan.new_jobs import with_new_jobs_forward
from wattshop.replan.promise_cost import added_parts, costs_of
from wattshop.replan.promise_request import PromiseRequest
from wattshop.replan.promised_plan import new_places
from wattshop.replan.repair import Repair
from wattshop.replan.replanning import replanned
from wattshop.replan.trimming import trimmed
from wattshop.shop.resolve import resolve
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.times import Times, reach_years
from wattshop.shop.types import Plan, Shop
from wattshop.solving.preview import preview, unsearched
from wattshop.solving.results import bound_warnings
from wattshop.validation.checks import settings_faults

_WORTH_WAITING = 0.02  # of what the jobs add at the earliest date


class _Question(NamedTuple):
    jobs: list[Job]
    news: Events
    replan: Replan  # for the news and the jobs
    old_shop: Shop
    old: Solution  # the plan that the jobs are added to, for `old_shop`
    old_rows: Sequence[ScheduledOperation]  # its operations, by the ids of the new problem


def promise(
    problem: Problem, solution: Solution, request: PromiseRequest, settings: Settings | None = None
) -> Promise:
    """When could these jobs be done, if `solution` is the plan for `problem`, and what would they add?

    No job of the plan is made late, or later past its due date. `settings` are those that the replan will
    have. Raises `InputError`, whose pointers lead into `request`.
    """
    return promised(problem, resolve(problem), solution, request, settings or Settings())


def promised(
    problem: Problem,
    shop: Shop,
    solution: Solution,
    request: PromiseRequest,
    settings: Settings,
    check_size: Callable[[Problem], None] = lambda _: None,
) -> Promise:
    """`shop` is the resolved problem, and `check_size` is that of `apply_events`."""
    apply = partial(replanned, problem, solution, shop=shop, check_size=check_size)
    news, old_shop, old = _news_of(request, problem, shop), shop, solution
    if request.events:
        with faults_under("/events"):
            before = apply(news)
            _check(before.problem, settings)
            old_shop, old = before.shop, preview(before, settings)[0]
    with _faults_in(request):
        replan = apply(news.model_copy(update={"rush_jobs": news.rush_jobs + request.jobs, "promised": []}))
        _check(replan.problem, settings)
        rows = old.operations if request.events else replan.previous.operations
        return _dates(_Question(request.jobs, news, replan, old_shop, old, rows), settings)


def _check(problem: Problem, settings: Settings) -> None:
    """The settings are no part of the request, so their faults have no pointer."""
    if faults := [each.model_copy(update={"pointer": None}) for each in settings_faults(problem, settings)]:
        raise InputError(faults)


def _news_of(request: PromiseRequest, problem: Problem, shop: Shop) -> Events:
    if request.events is None:
        return Events(now=problem.now or 0.0 if request.now is None else request.now)
    if request.now is not None:
        times = Times(request, shop.clock, reach_years(problem), [])
        own, theirs = times.moment(request.now, ("now",)), times.moment(request.events.now, ("events", "now"))
        if own is not None and theirs is not None and own != theirs:
            cause = f" must be the time of the events, {shop.clock.moment_text(theirs)}, or be left out"
            times.report(("now",), cause, code="conflict")
        if times.faults:
            raise InputError(times.faults)
    return request.events


@contextmanager
def _faults_in(request: PromiseRequest) -> Iterator[None]:
    """Points the faults of the news and the jobs together at the one or the other."""
    pending = len(request.events.rush_jobs) if request.events else 0

    def pointer(place: str) -> str:
        if (job := re.match(r"/rush_jobs/(\d+)", place)) and int(job[1]) >= pending:
            return f"/jobs/{int(job[1]) - pending}{place[job.end() :]}"
        return "/events" * bool(request.events) + place if place else "/jobs"

    try:
        yield
    except InputError as error:
        raise InputError(
            each if each.pointer is None else each.model_copy(update={"pointer": pointer(each.pointer)})
            for each in error.faults
        ) from None


def _dates(question: _Question, settings: Settings) -> Promise:
    replan, old = question.replan, question.old
    run, warnings = unsearched(replan, settings, also=default_objectives(replan.problem))
    answers, checker = _Answers(question, run.aim.policy, warnings), Checker(replan.shop, replan.previous)
    repair = Repair(run.flat, run.baseline, question.old_rows)
    if not (bare := repair.bare()).valid:
        cause = "the new jobs find no place beside the plan"
        advice = "; replan with them as `rush_jobs`, which may move other work"
        raise InputError([fault_of("impossible", cause, advice=advice, pointer="")])
    own = np.array([job.id in answers.names for job in replan.shop.jobs])
    change_cost = default_change_cost(old) if settings.change_cost is None else settings.change_cost
    forward = with_new_jobs_forward(repair, bare, ALL_DATES, until_due=False)
    in_turn = (trimmed(run, repair, forward, own, change_cost), forward, bare)
    earliest = answers.date(*checker.first_valid(run.flat.plan(each.genes) for each in in_turn))
    soonest, cheaper = in_turn[len(checker.dropped)], None
    least = max(_WORTH_WAITING * abs(_bill(earliest)), 0.01)
    if later := cheaper_release(repair, answers.names, soonest, least):
        best = trimmed(run, repair, later.plan, own, change_cost, later.release)
        for plan, new in checker.valid([run.flat.plan(best.genes)]):
            cheaper = answers.date(plan, new, later.release)
    earliest.warnings[:0] = checker.warnings
    return Promise(**dict(earliest), time_unit=replan.problem.time_unit, cheaper=cheaper)


def _bill(date: PromisedDate) -> float:
    return date.added.energy_kwh if date.added.cost is None else date.added.cost


class _Answers:
    def __init__(self, question: _Question, policy: Policy, warnings: list[str]) -> None:
        self._question, self._policy, self._warnings = question, policy, warnings
        self._replan, old_shop, old = question.replan, question.old_shop, question.old
        asked = {job.id for job in question.jobs}
        self.names = {job.id for job in self._replan.problem.jobs if job.id in asked or job.lot_of in asked}
        self._old_costs = costs_of(old_shop, plan_of(old_shop, old.operations)) if old_shop.has_cost else None

    def date(self, plan: Plan, new: Solution, release: int = 0) -> PromisedDate:
        """For a plan in which the new jobs start no sooner than `release`."""
        shop, names, old = self._replan.shop, self.names, self._question.old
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
        warnings = [
            *self._warnings,
            *(
                f"job {job.job}: would be later than planned, since {why_later}"
                for job in new.jobs
                if job.lateness > was_late.get(job.job, job.lateness) + 1e-9
            ),
            *bound_warnings(new, self._policy),
            *series_warnings(shop, max(plan.end)),
        ]
        Previous(self._question.old_rows).compare(new, shop.clock.unit_ms)
        return PromisedDate(
            jobs=jobs,
            added=AddedValues(**added),
            changes=new.changes or 0,
            operations=[row for row in new.operations if row.job in names],
            purchases=_added_purchases(shop, old, new) if shop.items else None,
            warnings=warnings,
            cost_parts=parts,
            accept=self._accept(new, jobs, release),
        )

    def _accept(self, new: Solution, outcomes: list[JobOutcome], release: int) -> dict[str, Any]:
        news = self._question.news.model_dump(mode="json", exclude_unset=True)
        jobs = [self._accepted(job, outcomes, release) for job in self._question.jobs]
        places = new_places(self._replan.previous, new.operations)
        return news | {
            "rush_jobs": news.get("rush_jobs", []) + jobs,
            "promised": [place.model_dump(mode="json", exclude_none=True) for place in places],
        }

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
