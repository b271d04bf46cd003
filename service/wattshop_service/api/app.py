"""The FastAPI application. Run as a module, it prints the OpenAPI document."""

import json
from functools import cache, partial
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from wattshop_service import page
from wattshop_service.api import errors, openapi
from wattshop_service.api.access import authenticate
from wattshop_service.api.middleware import RequestMiddleware
from wattshop_service.api.routes import (
    actuals,
    events,
    health,
    imports,
    lateness,
    own_plans,
    problems,
    replans,
    results,
    runs,
    shifts,
    webhooks,
)


def create_app() -> FastAPI:
    """Put a `Service` in `app.state.service` before serving it."""
    app = FastAPIOffline(
        title="wattshop",
        version=version("wattshop"),
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        # Swagger UI would send the document's address to a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None},
    )
    common = errors.documented(401, 403, 422, 503)
    for router in (
        runs.router,
        replans.router,
        events.router,
        results.router,
        own_plans.router,
        actuals.router,
        shifts.router,
        lateness.router,
        webhooks.router,
    ):
        app.include_router(router, responses=common)
    keyed = [Depends(authenticate)]
    app.include_router(problems.router, responses=common, dependencies=keyed)
    app.include_router(imports.router, responses=common | errors.documented(400, 413), dependencies=keyed)
    app.include_router(health.router, responses=errors.documented(403))
    page.mount(app)
    errors.install(app)
    app.add_middleware(RequestMiddleware)
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    return app


if __name__ == "__main__":
    print(json.dumps(create_app().openapi(), indent=2))
