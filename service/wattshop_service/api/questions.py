"""Promises, previews and remedies. They run in a helper process, which loads the engine once."""

import gc
from functools import cache, lru_cache, partial
from typing import Any

from wattshop.evaluator.power import profile_of
from wattshop.formats.schedules.lateness_sheet import lateness_workbook
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.settings import Settings
from wattshop.replan.events.model import Events
from wattshop.replan.promise_request import PromiseRequest
from wattshop.replan.why_late import why_late
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop
from wattshop_service.api import limits
from wattshop_service.api.bodies import takes_json
from wattshop_service.api.records import StoredProblem
from wattshop_service.api.request_checks import Parent, checked_replan, parse_request
from wattshop_service.api.schemas import Preview, RescheduleRequest
from wattshop_store.serialization import Packed, restore
from wattshop_worker.config import Config


@cache
def _load_engine() -> None:
    import wattshop.solving.promise  # noqa: F401

    gc.freeze()  # or each collection would walk through all of numba


# A planner asks many questions of one plan in a row.
@lru_cache(maxsize=1)
def _opened(problem: StoredProblem, solution: Packed) -> tuple[Problem, Solution, Shop]:
    restored = problem.opened()
    return restored, restore(Solution, solution), resolve(restored)


@takes_json(PromiseRequest)
def promise(data: Any, config: Config, parent: Parent) -> str:
    request = parse_request(PromiseRequest, data, config)
    _load_engine()
    from wattshop.solving.promise import promised

    given, plan, shop = _opened(parent.problem, parent.solution)
    settings, check_size = restore(Settings, parent.settings), partial(limits.check_built, config=config)
    return promised(given, shop, plan, request, settings, check_size).model_dump_json(exclude_defaults=True)


def lateness(
    problem: StoredProblem,
    solution: Packed,
    job: str | None,
    now: str | None,
    remedies: bool,
    as_workbook: bool,
) -> bytes:
    given, plan, shop = _opened(problem, solution)
    if remedies:
        _load_engine()
    answer = why_late(given, plan, job=job, now=now, remedies=remedies, shop=shop)
    return (
        lateness_workbook(given, answer)
        if as_workbook
        else answer.model_dump_json(exclude_none=True).encode()
    )


@takes_json(RescheduleRequest)
def preview(data: Any, config: Config, parent: Parent) -> str:
    request, replan, settings = checked_replan(data, config, parent, _opened(parent.problem, parent.solution))
    _load_engine()
    from wattshop.solving.preview import preview as repaired

    new, warnings = repaired(replan, settings)
    power = profile_of(replan.problem, replan.shop, new)
    only_pins = request.model_fields_set & Events.model_fields.keys() <= {"now", "pins", "unpins"}
    changed = None if only_pins else replan.problem.model_dump(mode="json", exclude_defaults=True)
    answer = Preview.model_construct(solution=new, power=power, warnings=warnings, problem=changed)
    return answer.model_dump_json(exclude_defaults=True)
