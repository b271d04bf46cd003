"""Why the jobs of a run's plan are late, and what would help."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from wattshop.formats.schedules.writers import WRITERS
from wattshop.model.lateness import Lateness
from wattshop_service.api import questions
from wattshop_service.api.access import OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.lanes import Lane
from wattshop_service.api.records import stored_problem
from wattshop_service.api.routes.downloads import BINARY, attachment
from wattshop_service.api.service import ServiceDep
from wattshop_store import results

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["results"], responses=documented(404))

_XLSX = WRITERS["xlsx"].media_type


@router.get(
    "/why-late", response_model=Lateness, responses=documented(409) | {200: {"content": {_XLSX: BINARY}}}
)
async def get_lateness(
    service: ServiceDep,
    run: OwnRun,
    solution: Annotated[
        int | None, Query(ge=0, description="The plan's place in the front. Default: the chosen one.")
    ] = None,
    job: Annotated[str | None, Query(max_length=1000, description="Only this job or order.")] = None,
    now: Annotated[
        str | None,
        Query(
            max_length=100, description="The present, before which no remedy lies. Default: the plan's own."
        ),
    ] = None,
    remedies: Annotated[
        bool, Query(description="False leaves out the trials, which take most of the time.")
    ] = True,
    format: Annotated[Literal["json", "xlsx"], Query(description="`xlsx`: as a workbook.")] = "json",
) -> Response:
    """Each late job's root cause and chain of waits, and remedies that work in a trial. Nothing is stored.

    To take a remedy for the chosen plan, post its `events` to `/reschedule`.
    """
    index = run.chosen if solution is None else solution
    plan = await run_in_threadpool(results.solution, service.database, run, index)
    problem = await run_in_threadpool(stored_problem, service.database, run)
    answer = await service.process_pool.run(
        Lane.QUESTIONS, questions.lateness, problem, plan, job, now, remedies, format == "xlsx"
    )
    if format == "xlsx":
        return attachment(answer, _XLSX, f"{run.id}-{index}-why-late.xlsx")
    return Response(answer, media_type="application/json")
