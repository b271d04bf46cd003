"""The OpenAPI document."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from wattshop.choice.selection import Choice
from wattshop.replan.events.model import Events
from wattshop.replan.promise_request import PromiseRequest
from wattshop_service.api import schemas

DESCRIPTION = """\
Energy-aware scheduling for the flexible job shop.

1. `POST /v1/runs` with a problem. The answer is 202 and the run.
2. Poll `GET /v1/runs/{run_id}`, follow its `/events`, or wait for the webhook.
3. Fetch `/schedule`, or look through `/solutions` and `PUT` another `/choice`.
4. When the shop floor departs from the plan, `POST` what happened to `/reschedule`.

Errors are RFC 9457 problem documents. Later releases add fields and routes, and rename or remove none.
"""
_TAGS = {
    "runs": "Submit, follow, stop and reschedule runs, and ask what a change would do to their plan.",
    "results": "The trade-offs that a run found, and the schedule chosen from them.",
    "problems": "Check, import and try out problems, and score schedules made elsewhere.",
    "webhooks": "The signed message at the end of a run.",
    "operations": "Health and metrics. These need no key.",
}
EXAMPLE_PROBLEM = {
    "name": "two-orders",
    "machines": [
        {"id": "saw", "processing_kw": 4, "idle_kw": 0.5},
        {"id": "old-mill", "processing_kw": 18, "idle_kw": 3},
        {"id": "new-mill", "processing_kw": 9, "idle_kw": 1},
    ],
    "jobs": [
        {
            "id": job,
            "due": due,
            "operations": [
                {"id": "cut", "options": [{"machine": "saw", "duration": 10}]},
                {
                    "id": "mill",
                    "options": [
                        {"machine": "old-mill", "duration": 40},
                        {"machine": "new-mill", "duration": 35},
                    ],
                },
            ],
        }
        for job, due in (("bracket", 60), ("flange", 90))
    ],
    "energy": {"facility_kw": 5},
}

# Bodies that the routes read or write as bytes, so that FastAPI does not see their models.
_UNSEEN: tuple[type[BaseModel], ...] = (
    schemas.RunRequest,
    schemas.RescheduleRequest,
    schemas.WhatIfRequest,
    schemas.ValidationRequest,
    schemas.EvaluationRequest,
    schemas.RunEvent,
    schemas.WebhookEvent,
    schemas.ErrorDocument,
    Choice,
    Events,
    PromiseRequest,
)
_RUN_IDS = [
    ("submit_run", "202", "/id"),
    ("reschedule_run", "202", "/id"),
    ("list_runs", "200", "/items/0/id"),
]
_REFERENCE = "#/components/schemas/{model}"


def json_body(model: type[BaseModel], example: dict[str, Any]) -> dict[str, Any]:
    """The `openapi_extra` of a route that reads its own body."""
    content = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}, "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def document(app: FastAPI) -> dict[str, Any]:
    built = get_openapi(
        title=app.title,
        version=app.version,
        description=DESCRIPTION,
        routes=app.routes,
        tags=[{"name": name, "description": text} for name, text in _TAGS.items()],
        separate_input_output_schemas=False,
    )
    _, unseen = models_json_schema([(model, "validation") for model in _UNSEEN], ref_template=_REFERENCE)
    models = unseen["$defs"] | built["components"]["schemas"]
    for model in models.values():
        for field in model.get("properties", {}).values():
            field.pop("title", None)  # Client generators name classes after these, and the names clash.
            # A generated Java class does not compile with a default for a field of several types.
            types = [each for each in field.get("anyOf", ()) if each != {"type": "null"}]
            if "default" in field and (field["default"] is None or len(types) > 1):
                _move_default_to_description(field)
    built["components"]["schemas"] = dict(sorted(models.items()))
    _add_links(built["paths"])
    built["webhooks"] = {"run-ended": {"post": _webhook()}}
    return built


def _move_default_to_description(field: dict[str, Any]) -> None:
    if (default := field.pop("default")) is not None:
        field["description"] = f"{field.get('description', '')} Default: {json.dumps(default)}.".strip()


def _add_links(paths: dict[str, Any]) -> None:
    """Says which answers give the `run_id` that the other operations take."""
    operations = {each["operationId"]: (path, each) for path in paths for each in paths[path].values()}
    takers = [name for name, (path, _) in operations.items() if "{run_id}" in path]
    for name, status, pointer in _RUN_IDS:
        operations[name][1]["responses"][status]["links"] = {
            taker: {"operationId": taker, "parameters": {"run_id": f"$response.body#{pointer}"}}
            for taker in takers
        }


def _webhook() -> dict[str, Any]:
    headers = {
        "webhook-id": "The same for every try of one message.",
        "webhook-timestamp": "Unix time of this try.",
        "webhook-signature": "One or more Standard Webhooks `v1` signatures, separated by spaces.",
    }
    example = {
        "type": "run.succeeded",
        "timestamp": "2027-03-01T05:00:10Z",
        "data": {
            "id": "run_5f0c1d2e3a4b5c6d7e8f9012",
            "status": "succeeded",
            "name": "two-orders",
            "parent_id": None,
            "values": {"makespan": 55, "tardiness": 0, "energy_kwh": 23.17},
            "error": None,
        },
    }
    return json_body(schemas.WebhookEvent, example) | {
        "operationId": "run_ended",
        "tags": ["receiver"],  # Under a tag of the routes, its generated Java class would overwrite theirs.
        "summary": "A run has ended",
        "description": "Sent to the run's `webhook_url` at least once.",
        "parameters": [
            {
                "name": name,
                "in": "header",
                "required": True,
                "description": text,
                "schema": {"type": "string"},
            }
            for name, text in headers.items()
        ],
        "responses": {"2XX": {"description": "Received. Anything else is tried again, except 410."}},
    }
