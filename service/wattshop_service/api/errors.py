"""Every error as an RFC 9457 problem document."""

import logging
import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from wattshop.formats.source import TooLarge
from wattshop.model.codes import Code
from wattshop.model.faults import Fault, InputError, Unlisted, fault_of
from wattshop.model.fields import printable, shown
from wattshop.model.parse import cause_of, code_of
from wattshop_service.api.bodies import NotJsonError
from wattshop_service.api.process_pool import HelperDiedError
from wattshop_service.api.schemas import ErrorDocument
from wattshop_store.database import UNAVAILABLE, describe, is_disk_full
from wattshop_store.errors import KeyReusedError, NotFoundError, QueueFullError, WrongStateError

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
# RFC 9110's names, which Python has only from 3.13 on.
_TITLES = {413: "Content Too Large", 422: "Unprocessable Content"}
_RETRY_AFTER = {"Retry-After": "2"}

_STATUS_OF: dict[type[Exception], int] = {
    NotJsonError: 400,
    NotFoundError: 404,
    WrongStateError: 409,
    KeyReusedError: 422,
    QueueFullError: 429,
    HelperDiedError: 503,
}
_CODES: dict[int, Code] = {
    400: "unreadable",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "wrong_method",
    409: "wrong_state",
    413: "too_large",
    429: "queue_full",
    500: "internal",
    503: "unavailable",
}
_MEANING = {
    400: "The body cannot be read.",
    401: "The API key is missing, unknown or revoked.",
    403: "A server without keys refuses cross-site requests and foreign host names.",
    404: "There is no such thing, or it belongs to another owner.",
    409: "The run's status does not allow this.",
    413: "The body is larger than the server allows.",
    422: "The request has faults; `errors` lists them.",
    429: "Too many of your runs are waiting. Try again after `Retry-After` seconds.",
    503: "The service is briefly unavailable. Try again after `Retry-After` seconds.",
}


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI entries of these errors."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ErrorDocument"}}}
    return {status: {"description": _MEANING[status], "content": content} for status in statuses}


def error_response(
    status: int, detail: str, faults: Sequence[Fault] = (), headers: Mapping[str, str] | None = None
) -> Response:
    document = ErrorDocument(
        type="about:blank",
        title=_TITLES.get(status) or HTTPStatus(status).phrase,
        status=status,
        code=_CODES.get(status, "invalid" if faults else "conflict"),
        detail=printable(detail),
        errors=list(faults),
    )
    if status in (429, 503):
        headers = _RETRY_AFTER
    return Response(document.model_dump_json(exclude_none=True), status, headers, MEDIA_TYPE)


def database_is_down(error: Exception) -> Response:
    log.warning("The database is unavailable: %s", describe(error))
    if is_disk_full(error):
        return error_response(503, "The database's disk is full. Delete finished runs to make room.")
    return error_response(503, "The database is unavailable. Try again in a moment.")


def install(app: FastAPI) -> None:
    for kind in (InputError, RequestValidationError, HTTPException, *_STATUS_OF, *UNAVAILABLE):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, TooLarge):
        return error_response(413, str(error), error.faults)
    if isinstance(error, InputError):
        return _refusal(error.faults)
    if isinstance(error, RequestValidationError):
        return _refusal([_parameter_fault(entry) for entry in error.errors()])
    if isinstance(error, HTTPException):
        headers = dict(error.headers or {})
        if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED and (methods := _methods_at(request)):
            headers["Allow"] = ", ".join(methods)
        return error_response(error.status_code, error.detail, headers=headers)
    if isinstance(error, UNAVAILABLE):
        return database_is_down(error)
    return error_response(_STATUS_OF[type(error)], str(error))


def _refusal(faults: list[Fault]) -> Response:
    detail = faults[0].message
    if isinstance(rest := faults[-1], Unlisted):
        faults = faults[:-1]
        detail += (
            f" (`errors` lists {len(faults):,} faults, ending with [{faults[-1].message}], {rest.message})"
        )
    elif len(faults) > 1:
        detail += f" ({len(faults):,} faults; `errors` lists all)"
    return error_response(422, detail, faults)


def _parameter_fault(error: Mapping[str, Any]) -> Fault:
    where, *name = error["loc"]
    kind = {"header": "header", "body": "form field"}.get(where, f"{where} parameter")
    code, field = code_of(error["type"]), ".".join(map(str, name))
    place = f"{kind} {shown(field) if code == 'unknown_field' else f'`{field}`'}"
    return fault_of(code, cause_of(error), place=place)


def _methods_at(request: Request) -> list[str]:
    """Starlette names only the methods of the first route with this path."""
    paths: dict[str, dict[str, Any]] = request.app.openapi()["paths"]
    matching = (
        methods
        for path, methods in paths.items()
        if re.fullmatch("[^/]+".join(map(re.escape, re.split(r"\{\w+\}", path))), request.url.path)
    )
    return sorted(method.upper() for method in next(matching, ()))
