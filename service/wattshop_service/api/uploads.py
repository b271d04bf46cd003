"""Files that arrive in a form."""

from contextlib import suppress
from typing import Any

from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartParser

from wattshop.formats.options import FileLimits
from wattshop.formats.source import File, Files
from wattshop.formats.tables.spreadsheet import unpacked_size
from wattshop.model.faults import InputError
from wattshop.model.fields import printable
from wattshop_service.api import lanes
from wattshop_service.api.lanes import Lane
from wattshop_worker.config import Config

# Uploads end up in memory anyway. By way of a temporary file they would fail on a full disk.
MultiPartParser.spool_max_size = 0

# Room for the largest problem allowed, with every column of the long layout filled.
_CELLS_AN_OPTION = 20


def without_empty_fields(form: Any) -> Any:
    """A browser sends the fields that were left empty too."""
    return {
        name: list(filter(_is_filled, value)) if isinstance(value, list) else value
        for name, value in form.items()
        if _is_filled(value)
    }


def _is_filled(value: object) -> bool:
    return value != "" and getattr(value, "filename", None) != ""


async def file_of(part: UploadFile) -> File:
    return File(printable(part.filename or "upload")[-200:], await part.read())


async def files_in(form: FormData, *names: str) -> list[File]:
    """A form's model has only the last of a repeated field."""
    given = (part for name in names for part in form.getlist(name))
    return [await file_of(part) for part in given if isinstance(part, UploadFile) and _is_filled(part)]


def file_limits(config: Config) -> FileLimits:
    cells = max(_CELLS_AN_OPTION * config.max_options, 100_000)
    return FileLimits(config.max_body_bytes, config.max_unpacked_bytes, cells)


def lane_for(files: Files) -> Lane:
    """A small file can unpack to a large table."""
    parts = [file for group in files for file in group]
    size = sum(len(file.content) for file in parts)
    if size <= lanes.MEDIUM_BYTES:
        with suppress(InputError):  # Its reader names a damaged file, together with all other faults.
            size = sum(map(unpacked_size, parts))
    return lanes.for_body(size, if_small=Lane.MEDIUM)
