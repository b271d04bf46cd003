"""`wattshop worker`: a Celery worker whose one task claims the next run and solves it."""

import logging
import os
import signal
import socket
import time
from typing import Any

from celery import signals
from celery.worker.consumer import Consumer

from wattshop_store.database import Database
from wattshop_store.errors import SetupError
from wattshop_worker.broker import SOLVE_TASK, make_app
from wattshop_worker.config import Config
from wattshop_worker.start_up import end_start_up
from wattshop_worker.worker import Worker

log = logging.getLogger(__name__)

_RECONNECT_S = 1


class _PatientConsumer(Consumer):
    """Connects again after any error. Celery itself ends at one that it does not know."""

    def start(self) -> None:
        self.channel_errors = (Exception,)
        super().start()

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        super().on_connection_error_after_connected(exc)
        time.sleep(_RECONNECT_S)  # A replica accepts each connection at once, and refuses it as quickly.


def run_worker(config: Config, database: Database, broker_url: str) -> bool:
    """Work until SIGTERM or SIGINT. Returns False if it had to give up before."""
    worker = Worker(config, database)
    try:
        for number in (signal.SIGTERM, signal.SIGINT):  # Until Celery installs its own handlers.
            signal.signal(number, lambda *_: worker.closing.set())
        while worker.ready_slots() < config.concurrency:
            if not all(solver.alive for solver in worker.runner.solvers):
                raise SetupError("The solver could not start; the log above says why.")
            if worker.closing.wait(0.05):
                return True
        _consume(config, broker_url, worker)
        return worker.closing.is_set()
    finally:
        worker.close()


def _consume(config: Config, broker_url: str, worker: Worker) -> None:
    app = make_app(broker_url)

    @app.task(name=SOLVE_TASK)
    def solve(run_id: str) -> None:
        # A message says that there is work. Whose turn it is, only the database knows.
        if not worker.runner.claim_and_run():
            log.info("Message skipped: no run is queued.", extra={"run_id": run_id})

    # A receiver here keeps Celery from replacing our log handlers.
    signals.setup_logging.connect(lambda **_: None, weak=False)

    def on_shutdown(**_: Any) -> None:
        worker.closing.set()  # Celery waits for running tasks, and this makes them hand their runs back.

    signals.worker_shutting_down.connect(on_shutdown, weak=False)
    consumer: Any = app.Worker(
        hostname=f"wattshop-{os.getpid()}@{socket.gethostname()}",
        # A task only watches a solver process, so threads are enough.
        pool="threads",
        concurrency=config.concurrency,
        consumer_cls=_PatientConsumer,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    # Nothing wakes Celery's event loop when a pool thread falls free, and it may sleep for a second
    # before it asks Redis again.
    consumer.timer.call_repeatedly(0.05, lambda: None)
    end_start_up()
    worker.start()
    if not worker.closing.is_set():
        consumer.start()
