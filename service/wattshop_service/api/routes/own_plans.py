"""Compares a run's plan with one that its user made."""

from typing import Annotated, Any, Literal

import fastapi
from fastapi import APIRouter, Query, Response, UploadFile
from fastapi.concurrency import run_in_threadpool
from pydantic import Field, model_validator

from wattshop.formats.options import FileLimits, ReadOptions, SpellingOptions
from wattshop.formats.schedules.own_plan.comparison import against_own_plan
from wattshop.formats.schedules.saving_sheet import own_plan_workbook
from wattshop.formats.schedules.writers import XLSX
from wattshop.formats.source import File, Files
from wattshop.model.fields import Text
from wattshop.model.own_plan import OwnPlanVerdict
from wattshop.model.problem import Problem, TimeUnit
from wattshop.model.result import Solution
from wattshop_service.api import lanes, uploads
from wattshop_service.api.access import OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.lanes import Lane
from wattshop_service.api.routes.downloads import BINARY, attachment
from wattshop_service.api.routes.runs import operations_in
from wattshop_service.api.service import ServiceDep
from wattshop_store import results
from wattshop_store.serialization import Packed, restore

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["results"], responses=documented(400, 404, 409, 413))


class OwnPlanUpload(SpellingOptions):
    """Your own plan, and what settles anything that its file leaves open."""

    plan: UploadFile
    """CSV, a workbook or JSON, with the planned machine and start of each operation."""
    sheet: Text | None = None
    """The sheet that holds it."""
    time_unit: TimeUnit | None = None
    """The unit of starts that are numbers. Default: the problem's."""
    columns: list[Text] = Field(default_factory=list, max_length=1000)
    """What columns hold, each as HEADER=FIELD, such as `Beginn=start`."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_fields(cls, form: Any) -> Any:
        return uploads.without_empty_fields(form)


@router.post("/saving", response_model=OwnPlanVerdict, responses={200: {"content": {XLSX: BINARY}}})
async def compare_own_plan(
    upload: Annotated[OwnPlanUpload, fastapi.File()],
    service: ServiceDep,
    run: OwnRun,
    solution: Annotated[int | None, Query(ge=0, description="Default: the chosen one.")] = None,
    format: Annotated[Literal["json", "xlsx"], Query(description="`xlsx`: as a workbook.")] = "json",
) -> Response:
    """What a solution saves against your own plan, and the rules that yours breaks. Nothing is stored.

    The saving against the fair baseline needs no file: each solution has it as `saving`.
    """
    plan = await run_in_threadpool(results.solution, service.database, run, solution)
    problem = await run_in_threadpool(results.problem, service.database, run.id)
    file, limits = await uploads.file_of(upload.plan), uploads.file_limits(service.config)
    options = ReadOptions(**upload.model_dump(exclude={"plan"}, exclude_defaults=True))
    is_large = lanes.for_download(operations_in(run)) is Lane.LARGE
    lane = Lane.LARGE if is_large else uploads.lane_for(Files([file]))
    workbook = f"{run.id}-saving.xlsx" if format == "xlsx" else None
    return await service.process_pool.run(lane, _compared, problem, plan, file, options, limits, workbook)


def _compared(
    problem: Packed, plan: Packed, file: File, options: ReadOptions, limits: FileLimits, workbook: str | None
) -> Response:
    given, solution = restore(Problem, problem), restore(Solution, plan)
    verdict = against_own_plan(given, solution, file, options, limits)
    if workbook:
        return attachment(own_plan_workbook(verdict, solution, given.time_unit), XLSX, workbook)
    return Response(verdict.model_dump_json(exclude_defaults=True), media_type="application/json")
