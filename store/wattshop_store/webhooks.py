"""Webhooks that are owed, their retries and their log."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from wattshop_store import counters
from wattshop_store.database import Database, now
from wattshop_store.errors import NotFoundError, WrongStateError
from wattshop_store.tables import UNFINISHED, deliveries, delivery_attempts, owners

_LOG_LENGTH = 100


@dataclass(frozen=True)
class Delivery:
    id: str
    run_id: str
    fence: int
    failures: int
    loopback: bool
    payload: str
    url: str = field(repr=False)
    secrets: list[str] = field(repr=False)


@dataclass(frozen=True)
class DeliveryAttempt:
    duration_s: float
    status_code: int | None = None
    error: str | None = None
    """None if the receiver took the webhook."""


def claim_due(database: Database, hold_s: float) -> Delivery | None:
    """Take one delivery. It falls due again after `hold_s`, in case this process dies while sending."""
    with database.read() as connection:
        moment = now(connection)
        due = (
            sa.select(
                deliveries, owners.c.webhook_secret, owners.c.old_webhook_secret, owners.c.old_secret_until
            )
            .join_from(deliveries, owners)
            .where(deliveries.c.next_attempt_at <= moment)
            .order_by(deliveries.c.next_attempt_at)
            .limit(1)
        )
        if connection.execute(due).first() is None:
            return None
    with database.write() as connection:
        row = connection.execute(due.with_for_update(of=deliveries, key_share=True, skip_locked=True)).first()
        if row is None:
            return None
        connection.execute(
            deliveries.update()
            .where(deliveries.c.id == row.id)
            .values(fence=row.fence + 1, next_attempt_at=now(connection) + timedelta(seconds=hold_s))
        )
    overlap = row.old_secret_until is not None and moment < row.old_secret_until
    return Delivery(
        id=row.id,
        run_id=json.loads(row.payload)["data"]["id"],
        fence=row.fence + 1,
        failures=row.failures,
        loopback=row.loopback,
        payload=row.payload,
        url=row.url,
        secrets=[row.webhook_secret, row.old_webhook_secret] if overlap else [row.webhook_secret],
    )


def record(
    database: Database, delivery: Delivery, attempt: DeliveryAttempt, retry_in_s: float | None
) -> None:
    """Log an attempt. A failed one without `retry_in_s` was the last."""
    this = deliveries.c.id == delivery.id
    with database.write() as connection:
        fence = connection.execute(sa.select(deliveries.c.fence).where(this).with_for_update()).scalar()
        if fence is None:
            return
        moment = now(connection)
        connection.execute(
            delivery_attempts.insert().values(
                delivery_id=delivery.id, at=moment - timedelta(seconds=attempt.duration_s), **vars(attempt)
            )
        )
        state: dict[str, Any]
        if attempt.error is None:
            outcome, state = "delivered", {"status": "delivered", "next_attempt_at": None}
        elif retry_in_s is None:
            outcome, state = "given_up", {"status": "failed", "next_attempt_at": None}
        else:
            next_attempt_at = moment + timedelta(seconds=retry_in_s)
            outcome, state = "retry", {"failures": delivery.failures + 1, "next_attempt_at": next_attempt_at}
        if fence == delivery.fence:  # Otherwise a later claim or a redelivery has taken over.
            connection.execute(deliveries.update().where(this).values(**state))
        counters.add(connection, {("webhook_attempts", outcome): 1})


def redeliver(database: Database, run: sa.Row[Any]) -> None:
    """Send the same message again now, with a fresh series of retries."""
    _require_webhook(run)
    if run.status in UNFINISHED:
        raise WrongStateError(f"The run is still {run.status}. Its webhook is sent when it ends.")
    with database.write() as connection:
        connection.execute(
            deliveries.update()
            .where(deliveries.c.run_id == run.id)
            .values(
                status="pending", failures=0, fence=deliveries.c.fence + 1, next_attempt_at=now(connection)
            )
        )


def log(database: Database, run: sa.Row[Any]) -> tuple[sa.Row[Any] | None, Sequence[sa.Row[Any]]]:
    """The run's delivery, once it has one, and its latest attempts, oldest first."""
    _require_webhook(run)
    with database.read() as connection:
        delivery = connection.execute(sa.select(deliveries).where(deliveries.c.run_id == run.id)).first()
        if delivery is None:
            return None, []
        attempts = connection.execute(
            sa.select(delivery_attempts)
            .where(delivery_attempts.c.delivery_id == delivery.id)
            .order_by(delivery_attempts.c.number.desc())
            .limit(_LOG_LENGTH)
        ).all()
    return delivery, attempts[::-1]


def drop_orphans(database: Database) -> None:
    """Forget settled deliveries of deleted runs."""
    with database.write("remove") as connection:
        connection.execute(
            deliveries.delete().where(deliveries.c.run_id.is_(None), deliveries.c.status != "pending")
        )


def _require_webhook(run: sa.Row[Any]) -> None:
    if not run.webhook_url:
        raise NotFoundError("The run was submitted without a webhook_url.")
