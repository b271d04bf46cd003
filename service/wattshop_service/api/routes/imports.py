"""Turns uploaded files into a problem."""

import json
from typing import Annotated, Any

import fastapi
from fastapi import APIRouter, Response, UploadFile
from pydantic import model_validator

from wattshop.formats.importing import import_problem as read_files
from wattshop.formats.options import FileLimits, ReadOptions
from wattshop.formats.problems.json_writer import problem_data
from wattshop.formats.problems.workbook_writer import template_workbook
from wattshop.formats.schedules.writers import XLSX
from wattshop.formats.source import File, IgnoredColumn, Reading
from wattshop.model.fields import OutputModel, printable
from wattshop.model.problem import Problem
from wattshop.model.settings import Settings
from wattshop.validation.checks import validate
from wattshop_service.api.limits import check_problem
from wattshop_service.api.routes.downloads import BINARY, attachment
from wattshop_service.api.service import ServiceDep
from wattshop_worker.config import Config

router = APIRouter(prefix="/v1/problems", tags=["problems"])

# Room for the largest problem allowed, with every column of the long layout filled.
_CELLS_AN_OPTION = 20


class Upload(ReadOptions):
    """The files, and what settles anything that they leave open."""

    file: UploadFile
    """The problem: CSV, a workbook, FJSPLIB or JSON."""
    prices: UploadFile | None = None
    """Energy prices: a table of time and value, or an export of SMARD or ENTSO-E."""
    carbon: UploadFile | None = None
    """Carbon intensity: a table of time and value."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_fields(cls, form: Any) -> Any:
        """A browser sends the fields that were left empty too."""
        return {
            name: v for name, v in form.items() if v not in ("", [""]) and getattr(v, "filename", None) != ""
        }


class ImportedProblem(OutputModel):
    """A valid problem, and what its reader wants the user to know."""

    problem: Problem
    settings: Settings | None = None
    """Present when the file was a JSON request for a run."""
    notes: list[str]
    """What was assumed or skipped."""
    warnings: list[str]
    """What is allowed, but probably not meant."""
    ignored_columns: list[IgnoredColumn]


@router.post("/import", response_model=ImportedProblem)
async def import_problem(upload: Annotated[Upload, fastapi.File()], service: ServiceDep) -> Response:
    """Turn files into a checked problem, storing nothing.

    A fault has its `file`, `sheet` and `row`. Where a file is ambiguous, `settled_by` names the form field
    that settles it and `choices` lists that field's values.
    """
    files = [
        File(printable(part.filename or "upload")[-200:], await part.read()) if part else None
        for part in (upload.file, upload.prices, upload.carbon)
    ]
    options = ReadOptions(**{name: getattr(upload, name) for name in ReadOptions.model_fields})
    # Always heavy: a small file can unpack to a large problem.
    answer = await service.process_pool.run(_import, options, service.config, *files, heavy=True)
    return Response(answer, media_type="application/json")


@router.get("/template", response_class=Response, responses={200: {"content": {XLSX: BINARY}}})
def get_template() -> Response:
    """A workbook to fill in and import."""
    return attachment(template_workbook(), XLSX, "wattshop-template.xlsx")


def _import(
    options: ReadOptions, config: Config, file: File, prices: File | None, carbon: File | None
) -> bytes:
    cells = max(_CELLS_AN_OPTION * config.max_options, 100_000)
    reading = Reading(options, FileLimits(config.max_body_bytes, config.max_unpacked_bytes, cells))
    imported = read_files(file, reading, prices, carbon, check_size=lambda data: check_problem(data, config))
    with reading.locating():
        warnings = validate(imported.problem)
    answer = {
        "problem": problem_data(imported.problem),
        "notes": reading.notes,
        "warnings": warnings,
        "ignored_columns": [column.model_dump(exclude_none=True) for column in reading.ignored],
    }
    if imported.settings is not None:
        answer["settings"] = imported.settings.model_dump(exclude_unset=True)
    return json.dumps(answer, separators=(",", ":")).encode()
