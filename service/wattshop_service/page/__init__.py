"""The planner's page: static files that talk to the public API only."""

from pathlib import Path

from fastapi import FastAPI, HTTPException
from fastapi.responses import FileResponse

_ASSETS = Path(__file__).parent / "assets"
# Stated here because `mimetypes` takes them from the Windows registry, which often has .js wrong.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    # After an upgrade a browser must not mix old modules with new ones.
    "Cache-Control": "no-cache",
}


def mount(app: FastAPI) -> None:
    """Serve the page at `/` and its files under `/page/`."""
    files = {
        path.relative_to(_ASSETS).as_posix(): path
        for path in _ASSETS.rglob("*")
        if path.suffix in _MEDIA_TYPES
    }

    async def asset(name: str) -> FileResponse:
        if name not in files:
            raise HTTPException(404, "The page has no such file.")
        path = files[name]
        return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix], headers=_HEADERS)

    async def index() -> FileResponse:
        return await asset("index.html")

    app.add_api_route("/", index, include_in_schema=False)
    app.add_api_route("/page/{name:path}", asset, include_in_schema=False)
