"""Whether a plan came true."""

from typing import Annotated, Any, Literal

import fastapi
from fastapi import APIRouter, Query, Request, Response, UploadFile
from fastapi.concurrency import run_in_threadpool
from pydantic import model_validator

from wattshop.formats.meters.comparison import compare_with_files
from wattshop.formats.meters.options import MeterOptions
from wattshop.formats.meters.reader import meter_reading
from wattshop.formats.options import SpellingOptions
from wattshop.formats.schedules.actuals_sheet import actuals_workbook
from wattshop.formats.schedules.writers import XLSX
from wattshop.formats.source import File, Files, Reading
from wattshop.model.actuals import Actuals
from wattshop.model.result import Solution
from wattshop_service.api import lanes, uploads
from wattshop_service.api.access import OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.lanes import Lane
from wattshop_service.api.records import StoredProblem, stored_problem
from wattshop_service.api.routes.downloads import BINARY, attachment
from wattshop_service.api.routes.runs import operations_in
from wattshop_service.api.service import Service, ServiceDep
from wattshop_store import results
from wattshop_store.runs import RunRow
from wattshop_store.serialization import Packed, restore

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["results"], responses=documented(404, 409))

Format = Annotated[Literal["json", "xlsx"], Query(description="`xlsx`: a sheet for each list.")]
_AS_WORKBOOK: dict[int | str, dict[str, Any]] = {200: {"content": {XLSX: BINARY}}}


class MeterUpload(MeterOptions, SpellingOptions):
    """A meter file, and what settles anything that it leaves open."""

    meter: UploadFile
    """CSV or a workbook of kW, kWh for each interval, or readings that count up. It may be repeated."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_fields(cls, form: Any) -> Any:
        return uploads.without_empty_fields(form)


@router.get("/actuals", response_model=Actuals, responses=_AS_WORKBOOK)
async def get_actuals(service: ServiceDep, run: OwnRun, format: Format = "json") -> Response:
    """Plan against actual, over all the replans that led to this run, and the standards that are off.

    Work that nobody reported is listed as assumed, and is not compared.
    """
    lane = lanes.for_download(operations_in(run))
    return await _answer(service, run, lane, format, [], Reading())


@router.post("/actuals", response_model=Actuals, responses=_AS_WORKBOOK | documented(400, 413))
async def compare_meter(
    upload: Annotated[MeterUpload, fastapi.File()],
    request: Request,
    service: ServiceDep,
    run: OwnRun,
    format: Format = "json",
) -> Response:
    """The same, with a meter file for the site or its machines. Nothing is stored.

    Where the file is ambiguous, a fault's `settled_by` names the form field that settles it.
    """
    form = await request.form()
    files = await uploads.files_in(form, "meter")
    await form.close()
    reading = meter_reading(upload, upload, uploads.file_limits(service.config))
    is_large = lanes.for_download(operations_in(run)) is Lane.LARGE
    lane = Lane.LARGE if is_large else uploads.lane_for(Files(files))
    return await _answer(service, run, lane, format, files, reading)


async def _answer(
    service: Service, run: RunRow, lane: Lane, format: Format, files: list[File], reading: Reading
) -> Response:
    solution = await run_in_threadpool(results.solution, service.database, run)
    problem = await run_in_threadpool(stored_problem, service.database, run)
    name = f"{run.id}-actuals.xlsx" if format == "xlsx" else None
    return await service.process_pool.run(lane, _compared, problem, solution, files, reading, name)


def _compared(
    stored: StoredProblem, solution: Packed, files: list[File], reading: Reading, workbook: str | None
) -> Response:
    problem = stored.opened()
    actuals = compare_with_files(problem, restore(Solution, solution), files, reading)
    if workbook:
        return attachment(actuals_workbook(problem, actuals), XLSX, workbook)
    return Response(actuals.model_dump_json(exclude_none=True), media_type="application/json")
