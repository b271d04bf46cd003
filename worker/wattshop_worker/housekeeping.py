"""Housekeeping that every worker does: recover lapsed leases, report being alive, and prune."""

import contextlib
import logging
import socket
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from wattshop_store import leases, runs, webhooks, workers
from wattshop_store.database import UNAVAILABLE, Database, describe, new_id
from wattshop_worker.config import Config

log = logging.getLogger(__name__)

_ROUND_S = 0.5
_PRUNE_S = 600


class Housekeeper:
    def __init__(
        self,
        config: Config,
        database: Database,
        ready_slots: Callable[[], int],
        on_recovered: Callable[[], None],
    ) -> None:
        self._config = config
        self._database = database
        self._ready_slots = ready_slots
        self._on_recovered = on_recovered
        self._id = new_id("wrk")
        self._reported_slots: int | None = None
        self._next_report = self._next_prune = self._recover_from = 0.0

    def run(self, closing: threading.Event) -> None:
        database_is_down = False
        while not closing.is_set():
            try:
                self._do_round()
                if database_is_down:
                    log.info("The database is back.")
                database_is_down = False
            except UNAVAILABLE as error:
                if not database_is_down:
                    log.warning("The database is unavailable: %s", describe(error))
                database_is_down = True
                # Nobody could renew a lease meanwhile. Let the living do so before judging them.
                self._recover_from = time.monotonic() + self._config.lease_s
            except Exception:
                log.exception("Housekeeping failed.")
            closing.wait(_ROUND_S)
        with contextlib.suppress(*UNAVAILABLE):
            workers.sign_off(self._database, self._id)

    def _do_round(self) -> None:
        config, database, moment = self._config, self._database, time.monotonic()
        if moment >= self._next_prune:
            self._prune()  # First, since on a full disk the rest may fail until this has made room.
        slots = self._ready_slots()
        if moment >= self._next_report or slots != self._reported_slots:
            workers.report(database, self._id, socket.gethostname(), slots, config.lease_s)
            self._next_report, self._reported_slots = moment + config.lease_s / 4, slots
        while moment >= self._recover_from and (
            run_id := leases.recover_lapsed(database, config.max_attempts)
        ):
            log.warning("The run's lease lapsed.", extra={"run_id": run_id})
            self._on_recovered()

    def _prune(self) -> None:
        """A failure here must not keep the worker from reporting and recovering in the next round."""
        days, self._next_prune = self._config.keep_days, time.monotonic() + self._config.lease_s
        if days and (count := runs.prune_batch(self._database, timedelta(days=days))):
            log.info("Pruned %d old runs.", count)
            self._next_prune = 0
        else:
            webhooks.drop_orphans(self._database)
            self._next_prune = time.monotonic() + _PRUNE_S
