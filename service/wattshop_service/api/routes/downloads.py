"""Files as HTTP responses."""

import re
from typing import Any

from fastapi import Response

from wattshop.formats.schedules.csv_file import ListName, list_csv
from wattshop.formats.schedules.writers import WRITERS
from wattshop.model.problem import Problem
from wattshop.model.result import ResultSummary, Solution

BINARY = {"schema": {"type": "string", "format": "binary"}}
DOWNLOAD_CONTENT: dict[str, Any] = {writer.media_type: BINARY for writer in WRITERS.values()}


def schedule_download(
    problem: Problem, solution: Solution, result: ResultSummary, format: str, stem: str
) -> Response:
    """`format` is csv, xlsx or svg. Takes seconds for a large schedule, so keep it off the event loop."""
    writer = WRITERS[format]
    return attachment(writer.write(problem, solution, result), writer.media_type, f"{stem}.{format}")


def list_download(problem: Problem, solution: Solution, name: ListName, stem: str) -> Response:
    return attachment(list_csv(problem, solution, name), WRITERS["csv"].media_type, f"{stem}-{name}.csv")


def attachment(content: bytes, media_type: str, name: str) -> Response:
    plain_name = re.sub(r"[^A-Za-z0-9._-]+", "-", name)
    headers = {
        "Content-Disposition": f'attachment; filename="{plain_name}"',
        # A browser that opens an SVG treats it as a page of this site.
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
        "X-Content-Type-Options": "nosniff",
    }
    return Response(content, media_type=media_type, headers=headers)
