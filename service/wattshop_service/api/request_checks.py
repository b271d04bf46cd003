"""From a request's bytes to something checked. Plain functions, so that a helper process can run them."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wattshop.evaluator.evaluate import evaluate
from wattshop.model.faults import Fault, InputError, fault_of
from wattshop.model.lots import size_in_lots
from wattshop.model.parse import Model, parse, under
from wattshop.model.places import fault_at
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.settings import DEFAULT_TIME_LIMIT_S, Settings
from wattshop.replan.events.apply import Replan
from wattshop.replan.events.previous import Previous
from wattshop.replan.events.reposting import carried_over
from wattshop.replan.news import news_of_events, news_of_reposting, news_of_what_if
from wattshop.replan.replanning import replanned
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop
from wattshop.validation.checks import checked_shop, objectives_for, settings_faults
from wattshop.validation.warnings import warnings_for
from wattshop.what_if.variant import changed
from wattshop_service.api import limits
from wattshop_service.api.bodies import takes_json
from wattshop_service.api.records import StoredProblem
from wattshop_service.api.schemas import (
    EvaluationRequest,
    RescheduleRequest,
    RunRequest,
    Size,
    Validation,
    ValidationRequest,
    WhatIfRequest,
)
from wattshop_store.runs import Submission
from wattshop_store.serialization import ROWS, Packed, pack, restore
from wattshop_worker.config import Config
from wattshop_worker.webhooks.target_policy import RefusedError, TargetPolicy


@dataclass(frozen=True)
class Parent:
    """The run that is being rescheduled, or asked a what-if."""

    id: str
    problem: StoredProblem
    solution: Packed
    settings: dict[str, Any]
    webhook_url: str | None
    priority: int


class NeedsParentError(Exception):
    """The request names a previous run, which the caller must fetch first."""


@takes_json(RunRequest)
def new_run(data: Any, config: Config, parent: Parent | None = None) -> Submission:
    if parent is None and isinstance(data, dict) and isinstance(data.get("previous_run_id"), str):
        raise NeedsParentError(data["previous_run_id"])
    request = parse_request(RunRequest, data, config)
    settings = request.settings or Settings()
    shop, warnings = _check(request.problem, settings, list(_webhook_faults(request.webhook_url, config)))
    submission = Submission(
        warnings=warnings,
        digest=_digest(data),
        outline=_outline(request.problem, settings, shop),
        settings=_settings_in_force(settings, config),
        problem=_packed(data["problem"]),
        priority=request.priority or 0,
        webhook_url=request.webhook_url,
        webhook_loopback=config.loopback_only,
    )
    if parent is None:
        return submission
    old_shop = resolve(parent.problem.opened())
    submission = replace(submission, news=news_of_reposting(old_shop, shop))
    return _after(submission, parent, *carried_over(old_shop, restore(Solution, parent.solution), shop))


def checked_replan(
    data: Any, config: Config, parent: Parent, plan: tuple[Problem, Solution, Shop | None]
) -> tuple[RescheduleRequest, Replan, Settings]:
    """For a run and for its preview, so that they refuse the same. `plan` is the parent's, opened."""
    request = parse_request(RescheduleRequest, data, config)
    settings, (problem, solution, shop) = _laid_over(parent, request.settings), plan
    faults = [
        *limits.settings_faults(dict(settings), config),
        *_webhook_faults(_webhook_of(request, parent), config),
    ]
    try:
        check_size = partial(limits.check_built, config=config)
        replan = replanned(problem, solution, request, shop=shop, check_size=check_size)
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults := under("/settings", settings_faults(replan.problem, settings)) + faults:
        raise InputError(faults)
    return request, replan._replace(previous=replan.previous.asked_for(request.settings)), settings


def _webhook_of(request: RescheduleRequest, parent: Parent) -> str | None:
    return request.webhook_url if "webhook_url" in request.model_fields_set else parent.webhook_url


@takes_json(RescheduleRequest)
def rescheduled_run(data: Any, config: Config, parent: Parent) -> Submission:
    plan = parent.problem.opened(), restore(Solution, parent.solution), None
    request, replan, settings = checked_replan(data, config, parent, plan)
    submission = Submission(
        digest=_digest([parent.id, data]),
        news=news_of_events(request, replan.shop.clock),
        outline=_outline(replan.problem, settings, replan.shop),
        settings=_settings_in_force(settings, config),
        warnings=warnings_for(
            replan.problem, replan.shop, settings, objectives_for(replan.problem, settings)
        ),
        problem=_packed(replan.problem.model_dump(mode="json", exclude_defaults=True)),
        priority=parent.priority if request.priority is None else request.priority,
        webhook_url=_webhook_of(request, parent),
        webhook_loopback=config.loopback_only,
    )
    return _after(submission, parent, replan.previous, replan.warnings)


@takes_json(WhatIfRequest)
def what_if_run(data: Any, config: Config, parent: Parent) -> Submission:
    request = parse_request(WhatIfRequest, data, config)
    settings = _laid_over(parent, request.settings)
    original, rows = parent.problem.opened(), restore(Solution, parent.solution).operations
    faults = [*limits.settings_faults(dict(settings), config), *_webhook_faults(request.webhook_url, config)]
    try:
        check_size = partial(limits.check_problem, config=config)
        variant = changed(
            original,
            rows,
            request.changes,
            settings,
            check_size=check_size,
            most_copied=config.max_body_bytes,
        )
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    # The same settings search the problem without the changes.
    if faults := under("/settings", settings_faults(original, settings)) + faults:
        raise InputError(faults)
    return Submission(
        digest=_digest(["what-if", parent.id, data]),
        outline=_outline(variant.problem, settings, variant.shop) | {"what_if_of": parent.id},
        settings=_settings_in_force(settings, config),
        warnings=variant.warnings,
        problem=_packed(variant.problem.model_dump(mode="json", exclude_defaults=True)),
        previous=pack(ROWS.dump_json(rows, exclude_defaults=True)),
        original=parent.problem.problem,
        changes=_packed(variant.changes),
        news=news_of_what_if(variant.changes),
        priority=parent.priority if request.priority is None else request.priority,
        webhook_url=request.webhook_url,
        webhook_loopback=config.loopback_only,
    )


def _laid_over(parent: Parent, settings: Settings | None) -> Settings:
    given = settings.model_dump(exclude_unset=True) if settings else {}
    # Each of these stands in place of the other.
    replaced = {"weights": None} if given.get("choose") else {"choose": None} if given.get("weights") else {}
    return restore(Settings, parent.settings | replaced | given)


def _packed(document: object) -> Packed:
    return pack(json.dumps(document, separators=(",", ":"), ensure_ascii=False))


def _after(submission: Submission, parent: Parent, previous: Previous, warnings: list[str]) -> Submission:
    return replace(
        submission,
        warnings=list(dict.fromkeys(warnings + submission.warnings)),
        parent_id=parent.id,
        previous=pack(ROWS.dump_json(list(previous.operations), exclude_defaults=True)),
        terms=pack(previous.terms.model_dump_json()),
    )


@takes_json(ValidationRequest)
def validation(data: Any, config: Config) -> Validation:
    request = parse_request(ValidationRequest, data, config)
    settings = request.settings or Settings()
    return Validation(
        warnings=_check(request.problem, settings, [])[1],
        valid=True,
        size=size_of(request.problem),
        objectives=objectives_for(request.problem, settings),
    )


@takes_json(EvaluationRequest)
def evaluation(data: Any, config: Config) -> str:
    request = parse_request(EvaluationRequest, data, config)
    verdict = evaluate(request.problem, request.operations, problem_at="/problem")
    return verdict.model_dump_json(exclude_defaults=True)


def size_of(problem: Problem) -> Size:
    jobs, operations = size_in_lots(problem)
    return Size(jobs=jobs, machines=len(problem.machines), operations=operations)


def parse_request(model: type[Model], data: Any, config: Config) -> Model:
    faults: list[Fault] = []
    if isinstance(data, dict):
        if "problem" in model.model_fields and "problem" not in data and "jobs" in data:
            message = '`problem` is required; the body looks like a bare problem, so send {"problem": ...}'
            raise InputError([fault_of("missing", message, pointer="/problem")])
        limits.check_problem(data.get("problem"), config, "/problem")
        if "changes" in model.model_fields:
            limits.check_changes(data.get("changes"), config)
        for name in {"jobs", "rush_jobs"} & model.model_fields.keys():
            limits.check_new_jobs(data.get(name), config, f"/{name}")
        if "events" in model.model_fields and isinstance(events := data.get("events"), dict):
            limits.check_new_jobs(events.get("rush_jobs"), config, "/events/rush_jobs")
        faults += limits.settings_faults(data.get("settings"), config)
    try:
        request = parse(model, data)
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults:
        raise InputError(faults)
    return request


def _check(problem: Problem, settings: Settings, other_faults: list[Fault]) -> tuple[Shop, list[str]]:
    """Return the resolved problem and its warnings, or raise its faults together with the others."""
    try:
        checked = checked_shop(problem, settings, problem_at="/problem", settings_at="/settings")
    except InputError as error:
        raise InputError([*error.faults, *other_faults]) from None
    if other_faults:
        raise InputError(other_faults)
    return checked


def _webhook_faults(url: str | None, config: Config) -> Iterator[Fault]:
    if url is not None:
        try:
            TargetPolicy(config.webhook_allow, loopback=config.loopback_only).check_url(url)
        except RefusedError as refusal:
            yield fault_at({}, ("webhook_url",), f" {refusal}", code="out_of_range")


def _settings_in_force(settings: Settings, config: Config) -> dict[str, Any]:
    given = settings.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    default = config.max_time_limit_s if "generations" in given else DEFAULT_TIME_LIMIT_S
    return {"time_limit_s": min(default, config.max_time_limit_s)} | given


def _outline(problem: Problem, settings: Settings, shop: Shop) -> dict[str, Any]:
    return problem.model_dump(include={"name", "time_unit", "timezone"}) | {
        "start": None if shop.clock.zero is None else shop.clock.timestamp(0),
        "now": None if problem.now is None else shop.now / shop.clock.unit_ms,
        "size": size_of(problem).model_dump(),
        "objectives": objectives_for(problem, settings),
    }


def _digest(data: Any) -> str:
    """The same for a repeated request, even if its client orders or spaces the fields anew."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
