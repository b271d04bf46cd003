"""A run's delivery log, redelivery, and the signing secret."""

from fastapi import APIRouter, Response

from wattshop_service.api.access import Owner, OwnRun
from wattshop_service.api.errors import documented
from wattshop_service.api.schemas import WebhookAttempt, WebhookLog, WebhookSecret
from wattshop_service.api.service import ServiceDep
from wattshop_store import owners, webhooks

router = APIRouter(prefix="/v1", tags=["webhooks"])


@router.get("/runs/{run_id}/webhook", responses=documented(404))
def get_webhook_log(service: ServiceDep, run: OwnRun) -> WebhookLog:
    """Whether the run's webhook has arrived, and what happened at each try."""
    delivery, attempts = webhooks.log(service.database, run)
    if delivery is None:
        return WebhookLog(id=None, status=None, next_attempt_at=None, attempts=[])
    return WebhookLog(
        id=delivery.id,
        status=delivery.status,
        next_attempt_at=delivery.next_attempt_at,
        attempts=[WebhookAttempt.model_validate(attempt, from_attributes=True) for attempt in attempts],
    )


@router.post("/runs/{run_id}/webhook/redeliver", status_code=202, responses=documented(404, 409))
def redeliver_webhook(service: ServiceDep, run: OwnRun) -> WebhookLog:
    """Send the same message again, under the same id and with a fresh series of retries."""
    webhooks.redeliver(service.database, run)
    service.wake()
    return get_webhook_log(service, run)


@router.get("/webhook-secret")
def get_webhook_secret(service: ServiceDep, owner: Owner, response: Response) -> WebhookSecret:
    """The secret with which to verify your webhooks."""
    response.headers["Cache-Control"] = "no-store"
    return WebhookSecret(secret=owners.webhook_secret(service.database, owner))
