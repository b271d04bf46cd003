"""`wattshop worker`: a Celery worker whose one task claims a run and solves it."""

import logging
import os
import signal
import socket
from typing import Any

from celery import signals

from wattshop_store.database import Database
from wattshop_store.errors import SetupError
from wattshop_worker.broker import SOLVE_TASK, make_app
from wattshop_worker.config import Config
from wattshop_worker.worker import Worker

log = logging.getLogger(__name__)


def run_worker(config: Config, database: Database, broker_url: str) -> None:
    """Work until SIGTERM or SIGINT."""
    worker = Worker(config, database)
    try:
        for number in (signal.SIGTERM, signal.SIGINT):  # Until Celery installs its own handlers.
            signal.signal(number, lambda *_: worker.closing.set())
        while worker.ready_slots() < config.concurrency:
            if not all(solver.alive for solver in worker.runner.solvers):
                raise SetupError("The solver could not start; the log above says why.")
            if worker.closing.wait(0.05):
                return
        _consume(config, broker_url, worker)
    finally:
        worker.close()


def _consume(config: Config, broker_url: str, worker: Worker) -> None:
    app = make_app(broker_url)

    @app.task(name=SOLVE_TASK)
    def solve(run_id: str) -> None:
        if not worker.runner.claim_and_run(run_id):
            log.info("Message skipped: the run is not queued.", extra={"run_id": run_id})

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
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    # Nothing wakes Celery's event loop when a pool thread falls free, and it may sleep for a second
    # before it asks Redis again.
    consumer.timer.call_repeatedly(0.05, lambda: None)
    worker.start()
    if not worker.closing.is_set():
        consumer.start()
