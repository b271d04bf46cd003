"""Questions about a run's plan that store nothing, and the runs that it is linked to."""

from collections.abc import Callable

from fastapi import APIRouter, Request, Response

from wattshop.model.promise import Promise
from wattshop.replan.promise_request import PromiseRequest
from wattshop_service.api import lanes, questions
from wattshop_service.api.access import OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.openapi import json_body
from wattshop_service.api.routes.runs import lineage_of, parent_of
from wattshop_service.api.schemas import Lineage, Preview, RescheduleRequest
from wattshop_service.api.service import Service, ServiceDep
from wattshop_store import runs

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["runs"], responses=documented(404))

_NEW_JOB = {"id": "spacer", "operations": [{"id": "cut", "options": [{"machine": "saw", "duration": 15}]}]}
_PIN = {"job": "flange", "operation": "mill", "machine": "old-mill", "start": 45}


@router.post(
    "/promise",
    response_model=Promise,
    responses=documented(400, 409, 413),
    openapi_extra=json_body(PromiseRequest, {"jobs": [_NEW_JOB]}),
)
async def promise_jobs(request: Request, service: ServiceDep, run: OwnRun) -> Response:
    """When could these jobs be done, and what would they add? Nothing is stored.

    No job of the chosen plan is made late, or later past its due date. The answer is the earliest date, and
    `cheaper` a later one that costs less. To take either, post its `accept` to `/reschedule`. That replan
    keeps the date, and adds no more than the cost that was named unless it cuts lateness by doing so.
    """
    return await _answer(questions.promise, request, service, run)


@router.post(
    "/preview",
    response_model=Preview,
    responses=documented(400, 409, 413),
    openapi_extra=json_body(RescheduleRequest, {"now": 0, "pins": [_PIN]}),
)
async def preview_events(request: Request, service: ServiceDep, run: OwnRun) -> Response:
    """What this body for `/reschedule` would do to the chosen plan if that were only repaired.

    Nothing is searched or stored. It obeys the same freeze and settings, and refuses the same bodies. The
    replan starts from this plan and chooses none that is worse. With `generations` 0 it chooses this one.
    """
    return await _answer(questions.preview, request, service, run)


@router.get("/lineage", response_model_exclude_unset=True)
def get_lineage(service: ServiceDep, run: OwnRun) -> Lineage:
    """The runs that this one was replanned from, itself, and those replanned from it, oldest first."""
    return lineage_of(service.database, run)


async def _answer(work: Callable[..., str], request: Request, service: Service, run: runs.RunRow) -> Response:
    parent, body = await parent_of(service, run), await request.body()
    answer = await service.process_pool.run(lanes.for_question(len(body)), work, body, service.config, parent)
    return Response(answer, media_type="application/json")
