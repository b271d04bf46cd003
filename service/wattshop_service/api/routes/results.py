"""What a run was given and what it found. Stored JSON is served as it is, without parsing it."""

import json
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, StreamingResponse

from wattshop.choice.policy import are_mostly_dated
from wattshop.choice.selection import Choice, choose
from wattshop.evaluator.power import PowerProfile, power_profile
from wattshop.formats.schedules.csv_file import ListName
from wattshop.model.faults import InputError, fault_of
from wattshop.model.parse import parse
from wattshop.model.problem import Problem
from wattshop.model.result import Result, ResultSummary, Solution
from wattshop_service.api import lanes
from wattshop_service.api.access import OwnRun
from wattshop_service.api.bodies import with_json
from wattshop_service.api.errors import documented
from wattshop_service.api.lanes import Lane
from wattshop_service.api.openapi import json_body
from wattshop_service.api.records import StoredProblem, stored_problem
from wattshop_service.api.routes.downloads import DOWNLOAD_CONTENT, list_download, schedule_download
from wattshop_service.api.routes.runs import operations_in
from wattshop_service.api.schemas import Chosen, Front
from wattshop_service.api.service import Service, ServiceDep
from wattshop_store import results
from wattshop_store.runs import RunRow
from wattshop_store.serialization import Packed, restore, unpack

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["results"], responses=documented(404))

FileFormat = Literal["csv", "xlsx", "svg"]
Format = Annotated[
    Literal["json", FileFormat],
    Query(
        description="`csv`: one row an operation. `xlsx`: a dispatch list per machine. `svg`: a Gantt chart."
    ),
]
Table = Annotated[
    ListName | None, Query(description="With `format=csv`: this list in place of the operations.")
]
Index = Annotated[int, Path(ge=0, description="The solution's place in the front, from 0.")]

_JSON = "application/json"
_AS_FILES: dict[int | str, dict[str, Any]] = documented(409) | {200: {"content": DOWNLOAD_CONTENT}}


@router.get("/problem", response_model=Problem)
def get_problem(service: ServiceDep, run: OwnRun) -> Response:
    """The problem as submitted. For a rescheduled run, the problem with the events applied."""
    return Response(unpack(results.problem(service.database, run.id)), media_type=_JSON)


@router.get("/result", response_model=Result, responses=documented(409))
def get_result(service: ServiceDep, run: OwnRun) -> Response:
    """Every solution with all its operations. This can be large; `/solutions` and `/schedule` are not."""
    summary = results.summary(service.database, run)
    del summary["solutions"]

    def pieces() -> Iterator[bytes]:
        yield json.dumps(summary, separators=(",", ":"))[:-1].encode() + b',"solutions":['
        for position in range(run.solution_count):
            yield (b"," if position else b"") + unpack(results.solution(service.database, run, position))
        yield b"]}"

    return StreamingResponse(pieces(), media_type=_JSON)


@router.get("/solutions", response_model=Front, responses=documented(409))
def list_solutions(service: ServiceDep, run: OwnRun) -> Response:
    """The front without operations, the choice and why, the baselines and the lower bounds."""
    return JSONResponse(results.summary(service.database, run))


@router.get("/solutions/{index}", response_model=Solution, responses=_AS_FILES)
async def get_solution(
    service: ServiceDep, run: OwnRun, index: Index, format: Format = "json", table: Table = None
) -> Response:
    """One solution with its operations, as JSON or as a file."""
    return await _solution_as(service, run, index, format, table)


@router.get("/solutions/{index}/power", response_model=PowerProfile, responses=documented(409))
async def get_power(service: ServiceDep, run: OwnRun, index: Index) -> Response:
    """The solution's power draw over time, with the price and the closed hours, for charts."""
    solution = await run_in_threadpool(results.solution, service.database, run, index)
    problem = await run_in_threadpool(results.problem, service.database, run.id)
    lane = lanes.for_plan(operations_in(run), Lane.QUESTIONS)
    return Response(await service.process_pool.run(lane, _power, problem, solution), media_type=_JSON)


@router.get("/schedule", response_model=Solution, responses=_AS_FILES)
async def get_schedule(
    service: ServiceDep, run: OwnRun, format: Format = "json", table: Table = None
) -> Response:
    """The chosen solution, as JSON or as a file."""
    return await _solution_as(service, run, run.chosen, format, table)


@router.put(
    "/choice",
    response_model_exclude_unset=True,
    responses=documented(400, 409, 413),
    openapi_extra=json_body(Choice, {"bounds": {"tardiness": 0}, "weights": {"energy_kwh": 1}}),
)
async def choose_solution(request: Request, service: ServiceDep, run: OwnRun) -> Chosen:
    """Choose another solution by index, weights, bounds or rule, without solving again."""
    summary = await run_in_threadpool(results.summary, service.database, run)
    plan = await run_in_threadpool(results.solution, service.database, run)
    body = await request.body()
    chosen = await service.process_pool.run(
        lanes.for_body(len(body)), _choose, body, service.config.max_nesting, summary, plan
    )
    values = chosen.values.model_dump(exclude_none=True)
    await run_in_threadpool(
        results.choose, service.database, run.id, chosen.chosen, values, chosen.why_chosen, chosen.changes
    )
    return chosen


async def _solution_as(service: Service, run: RunRow, index: int, format: Format, table: Table) -> Response:
    if table and format != "csv":
        cause = "query parameter table: needs format=csv; json and xlsx hold all the lists already"
        raise InputError([fault_of("conflict", cause)])
    solution = await run_in_threadpool(results.solution, service.database, run, index)
    if format == "json":
        return Response(await run_in_threadpool(unpack, solution), media_type=_JSON)
    problem = await run_in_threadpool(stored_problem, service.database, run)
    summary = await run_in_threadpool(results.summary, service.database, run)
    lane, stem = lanes.for_download(operations_in(run)), f"{run.id}-{index}"
    return await service.process_pool.run(lane, _file, problem, solution, summary, format, table, stem)


def _file(
    problem: StoredProblem,
    solution: Packed,
    summary: dict[str, Any],
    format: FileFormat,
    table: Table,
    stem: str,
) -> Response:
    plan = problem.opened(), restore(Solution, solution)
    if table:
        return list_download(*plan, table, stem)
    return schedule_download(*plan, restore(ResultSummary, summary), format, stem)


def _power(problem: Packed, solution: Packed) -> str:
    return power_profile(restore(Problem, problem), restore(Solution, solution)).model_dump_json()


def _choose(body: bytes, max_nesting: int, summary: dict[str, Any], plan: Packed) -> Chosen:
    front = Front.model_validate(summary)
    choice = with_json(body, max_nesting, Choice, lambda data: parse(Choice, data))
    # A large plan takes a while to open, and only this rule asks about its jobs.
    has_dates = choice.choose == "due_dates_first" and are_mostly_dated(restore(Solution, plan).jobs)
    index, why = choose(front.solutions, front.objectives, choice, front.time_unit, has_dates=has_dates)
    changes = {} if front.solutions[index].changes is None else {"changes": front.solutions[index].changes}
    return Chosen(chosen=index, why_chosen=why, values=front.solutions[index].values, **changes)
