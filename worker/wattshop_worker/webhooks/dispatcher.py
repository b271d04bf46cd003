"""Delivers the webhooks that the database says are due, many at once and apart from solving."""

import asyncio
import contextlib
import logging
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus

from wattshop_store import webhooks
from wattshop_store.database import UNAVAILABLE, Database
from wattshop_store.webhooks import Delivery, DeliveryAttempt
from wattshop_worker.config import Config
from wattshop_worker.webhooks.sender import Sender

log = logging.getLogger(__name__)

_AT_ONCE = 100
_LOOK_S = 0.5
_SHUTDOWN_GRACE_S = 2


class WebhookDispatcher:
    def __init__(self, config: Config, database: Database) -> None:
        self._config = config
        self._database = database
        self._due = threading.Event()

    def wake(self) -> None:
        self._due.set()

    def run(self, closing: threading.Event) -> None:
        # Look-ups cannot be interrupted, so they get threads that nothing else waits for.
        lookups = ThreadPoolExecutor(_AT_ONCE, thread_name_prefix="lookup")
        asyncio.run(self._deliver_until(closing, Sender(self._config, lookups)))
        lookups.shutdown(wait=False, cancel_futures=True)

    async def _deliver_until(self, closing: threading.Event, sender: Sender) -> None:
        sending: set[asyncio.Task[None]] = set()
        while not closing.is_set():
            self._due.clear()
            if len(sending) < _AT_ONCE and (delivery := await asyncio.to_thread(self._claim)):
                task = asyncio.create_task(self._deliver(sender, delivery))
                sending.add(task)
                task.add_done_callback(sending.discard)
            else:
                await asyncio.to_thread(self._due.wait, _LOOK_S)
        if sending:  # What is cut off falls due again by itself.
            await asyncio.wait(sending, timeout=_SHUTDOWN_GRACE_S)

    def _claim(self) -> Delivery | None:
        try:
            return webhooks.claim_due(self._database, self._config.webhook_timeout_s + self._config.lease_s)
        except UNAVAILABLE:
            pass  # Housekeeping reports outages.
        except Exception:
            log.exception("Could not claim a webhook.")
        return None

    async def _deliver(self, sender: Sender, delivery: Delivery) -> None:
        context = {"run_id": delivery.run_id, "webhook_id": delivery.id}
        try:
            attempt, retry_after_s = await sender.send(delivery)
        except Exception:
            log.exception("Could not send a webhook.", extra=context)
            attempt, retry_after_s = DeliveryAttempt(0, error="An internal error; see the worker's log."), 0
        retry_in_s = next_try_s(self._config.webhook_retry_s, delivery.failures, attempt, retry_after_s)
        with contextlib.suppress(*UNAVAILABLE):  # Unrecorded, it is sent again: at least once.
            await asyncio.to_thread(webhooks.record, self._database, delivery, attempt, retry_in_s)
        if attempt.error is None:
            log.info("Webhook delivered.", extra=context)
        else:
            then = "Given up." if retry_in_s is None else f"Next try in {retry_in_s:.0f} s."
            log.warning("Webhook not delivered. %s %s", attempt.error, then, extra=context)


def next_try_s(
    schedule: list[float], failures: int, attempt: DeliveryAttempt, retry_after_s: float
) -> float | None:
    """Seconds until the next attempt, or None if there is none."""
    if attempt.error is None or attempt.status_code == HTTPStatus.GONE or failures >= len(schedule):
        return None
    # The jitter keeps a receiver that comes back from being hit by everything at once.
    return max(schedule[failures] * random.uniform(1, 1.2), min(retry_after_s, max(schedule)))
