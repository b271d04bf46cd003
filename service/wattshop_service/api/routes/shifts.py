"""What each shift is to do."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import ConfigDict, Field

from wattshop.formats.schedules.shift_files import SHIFT_WRITERS
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.shifts import ShiftChoice, ShiftLists
from wattshop.review.shifts.lists import shift_lists
from wattshop_service.api import lanes
from wattshop_service.api.access import OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.routes.downloads import BINARY, attachment
from wattshop_service.api.routes.runs import operations_in
from wattshop_service.api.service import ServiceDep
from wattshop_store import results, runs
from wattshop_store.errors import WrongStateError
from wattshop_store.serialization import Packed, restore

router = APIRouter(prefix="/v1/runs/{run_id}", tags=["results"], responses=documented(404, 409))

_FILES = {writer.media_type: BINARY for name, writer in SHIFT_WRITERS.items() if name != "json"}


class ShiftQuery(ShiftChoice):
    model_config = ConfigDict(extra="ignore")  # as on the other routes

    solution: int | None = Field(default=None, ge=0)
    """The solution's place in the front, from 0. Default: the chosen one."""
    format: Literal["json", "html", "csv", "xlsx"] = "json"
    """`html` is made to be printed, with each list on a page of its own."""


@router.get("/shift-list", response_model=ShiftLists, responses={200: {"content": _FILES}})
async def get_shift_list(service: ServiceDep, run: OwnRun, query: Annotated[ShiftQuery, Query()]) -> Response:
    """What each machine, work centre or person does in a shift, and why a machine is meant to stand idle."""
    if runs.is_what_if(run):
        raise WrongStateError(
            "A what-if is not a plan to work by. To adopt it, submit its problem as a new run."
        )
    index = run.chosen if query.solution is None else query.solution
    solution = await run_in_threadpool(results.solution, service.database, run, index)
    problem = await run_in_threadpool(results.problem, service.database, run.id)
    lane = lanes.for_download(operations_in(run))
    return await service.process_pool.run(lane, _answer, problem, solution, query, run.id)


def _answer(packed: Packed, solution: Packed, query: ShiftQuery, run_id: str) -> Response:
    problem, writer = restore(Problem, packed), SHIFT_WRITERS[query.format]
    lists = shift_lists(problem, restore(Solution, solution), query)
    content = writer.write(problem, lists)
    if query.format == "json":
        return Response(content, media_type=writer.media_type)
    answer = attachment(content, writer.media_type, f"{run_id}-shifts-{lists.date}.{query.format}")
    if query.format == "html":  # for the browser to show and print
        del answer.headers["Content-Disposition"]
    return answer
