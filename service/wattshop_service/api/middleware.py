"""What every request passes through: the same-site rule, the body limit, the log and the 500 answer."""

import ipaddress
import logging
import re
import time

import anyio
from fastapi import HTTPException, Response
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from wattshop_service.api.errors import database_is_down, error_response
from wattshop_service.api.service import Service
from wattshop_store.database import UNAVAILABLE
from wattshop_worker.config import Config, is_loopback

log = logging.getLogger(__name__)

_RUN_ID = re.compile(r"run_[0-9a-f]{24}")


class RequestMiddleware:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        service: Service = scope["app"].state.service
        started, status, received = time.monotonic(), 0, 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > service.config.max_body_bytes:  # A chunked body does not announce its length.
                raise HTTPException(413, _too_large(service.config))
            return message

        async def send_and_note(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                if not any(name == b"x-content-type-options" for name, _ in message["headers"]):
                    message["headers"] = [*message["headers"], (b"x-content-type-options", b"nosniff")]
            await send(message)

        try:
            handler = await _refusal(scope, service) or self._app
            await handler(scope, receive_within_limit, send_and_note)
        except ClientDisconnect:
            return None
        except Exception:
            log.exception("The request failed.", extra=_context(scope))
            if not status:  # Otherwise the connection closes, and the client sees the body cut short.
                await error_response(500, "An internal error; see the log.")(scope, receive, send_and_note)
        # Polling would drown everything else.
        level = logging.DEBUG if scope["method"] == "GET" and status < 400 else logging.INFO
        if log.isEnabledFor(level):
            timing = {"status": status, "duration_ms": round(1000 * (time.monotonic() - started), 1)}
            log.log(level, "%s %s", scope["method"], scope["path"], extra=_context(scope) | timing)
        return None


async def _refusal(scope: Scope, service: Service) -> Response | None:
    headers = Headers(scope=scope)
    if reason := _foreign_host(headers, service.config) or _cross_site(scope, headers):
        # A page on another site has no key, so where keys are required it can do nothing anyway.
        try:
            if not (service.known_to_require_key or await anyio.to_thread.run_sync(service.requires_key)):
                return error_response(403, reason)
        except UNAVAILABLE as error:
            return database_is_down(error)
    length = headers.get("content-length", "")
    if length.isdecimal() and int(length) > service.config.max_body_bytes:
        return error_response(413, _too_large(service.config))
    return None


def _foreign_host(headers: Headers, config: Config) -> str | None:
    """A hostile page can point a name of its own at this server, and the browser then lets it read."""
    host = re.sub(r":\d*$", "", headers.get("host", "localhost")).strip("[]").lower()
    if is_loopback(host) or host == config.host or host in config.allowed_hosts:
        return None
    if "*" in config.allowed_hosts or (not config.loopback_only and _is_address(host)):
        return None
    return "This server has no API keys, and does not answer to that host name (WATTSHOP_ALLOWED_HOSTS)."


def _cross_site(scope: Scope, headers: Headers) -> str | None:
    follows_link = scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document"
    if follows_link and not scope["path"].startswith("/v1/"):
        return None
    if site := headers.get("sec-fetch-site"):
        foreign = site not in ("same-origin", "none")
    else:
        foreign = "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host")
    return "This server has no API keys, and refuses requests from other sites." if foreign else None


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def _too_large(config: Config) -> str:
    return f"The body is larger than the {config.max_body_bytes:,} bytes allowed (WATTSHOP_MAX_BODY_BYTES)."


def _context(scope: Scope) -> dict[str, object]:
    found = _RUN_ID.search(scope["path"])
    return {"run_id": found[0]} if found else {}
