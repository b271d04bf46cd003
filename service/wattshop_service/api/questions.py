"""Promises, previews and remedies. They run in a helper process, which loads the engine once."""

import gc
from functools import cache, lru_cache, partial
from typing import Any

from wattshop.evaluator.power import profile_of
from wattshop.formats.schedules.lateness_sheet import lateness_workbook
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.replan.events.apply import Replan, with_pins_added
from wattshop.replan.events.model import Events
from wattshop.replan.promise_request import PromiseRequest
from wattshop.replan.replanning import replanned
from wattshop.replan.why_late import why_late
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop
from wattshop_service.api import limits
from wattshop_service.api.bodies import takes_json
from wattshop_service.api.request_checks import parse_request
from wattshop_service.api.schemas import Preview, RescheduleRequest
from wattshop_store.serialization import Packed, restore
from wattshop_worker.config import Config


@cache
def _load_engine() -> None:
    import wattshop.replan.preview
    import wattshop.replan.promise  # noqa: F401

    gc.freeze()  # or each collection would walk through all of numba


# A planner asks many questions of one plan in a row.
@lru_cache(maxsize=1)
def _opened(problem: Packed, solution: Packed) -> tuple[Problem, Solution, Shop]:
    restored = restore(Problem, problem)
    return restored, restore(Solution, solution), resolve(restored)


@takes_json(PromiseRequest)
def promise(data: Any, config: Config, problem: Packed, solution: Packed) -> str:
    request = parse_request(PromiseRequest, data, config)
    _load_engine()
    from wattshop.replan.promise import promised, with_jobs

    given, plan, shop = _opened(problem, solution)
    replan = with_jobs(given, plan, request, shop=shop, check_size=partial(limits.check_built, config=config))
    return promised(replan, shop, plan, request).model_dump_json(exclude_defaults=True)


def lateness(
    problem: Packed, solution: Packed, job: str | None, now: str | None, remedies: bool, as_workbook: bool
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


# A planner also tries many pins on top of the same news.
_news: dict[tuple[Packed, Packed, str], Replan] = {}


def _after_news(events: Events, config: Config, problem: Packed, solution: Packed) -> Replan:
    news = events.model_copy(update={"pins": []})
    key = (problem, solution, news.model_dump_json(exclude_unset=True, exclude={"pins"}))
    if key not in _news:
        given, plan, shop = _opened(problem, solution)
        _news.clear()
        _news[key] = replanned(
            given, plan, news, shop=shop, check_size=partial(limits.check_built, config=config)
        )
    return _news[key]


@takes_json(RescheduleRequest)
def preview(data: Any, config: Config, problem: Packed, solution: Packed) -> str:
    events = parse_request(RescheduleRequest, data, config)
    _load_engine()
    from wattshop.replan.preview import repaired

    replan = _after_news(events, config, problem, solution)
    replan = with_pins_added(replan, events) if events.pins else replan
    new = repaired(replan, _opened(problem, solution)[1])
    power = profile_of(replan.problem, replan.shop, new)
    only_pins = events.model_fields_set <= {"now", "pins", "unpins", "settings", "priority", "webhook_url"}
    changed = None if only_pins else replan.problem.model_dump(mode="json", exclude_defaults=True)
    answer = Preview.model_construct(solution=new, power=power, warnings=replan.warnings, problem=changed)
    return answer.model_dump_json(exclude_defaults=True)
