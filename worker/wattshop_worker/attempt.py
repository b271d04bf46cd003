"""One attempt at a claimed run: feed the solver, keep the lease, and store how it ended."""

import json
import logging
import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from wattshop.model.result import Progress
from wattshop_store import leases, results
from wattshop_store.database import UNAVAILABLE, Database, describe
from wattshop_store.errors import NotFoundError
from wattshop_store.serialization import PackedResult, pack
from wattshop_worker.config import Config
from wattshop_worker.solver_loop import Failure, SolveRequest, Stop
from wattshop_worker.solver_process import Died, Outcome, SolverProcess

log = logging.getLogger(__name__)

# Also how soon a stop or a cancel is noticed.
HEARTBEAT_S = 0.25
_TICK_S = 0.05
_DISCARD_GRACE_S = 1

Value = TypeVar("Value")


class _LeaseLostError(Exception):
    pass


class _ShutdownError(Exception):
    pass


class RunAttempt:
    def __init__(
        self,
        config: Config,
        database: Database,
        lease: leases.Lease,
        solver: SolverProcess,
        closing: threading.Event,
    ) -> None:
        self._config = config
        self._database = database
        self._lease = lease
        self._solver = solver
        self._closing = closing
        self._progress: Progress | None = None
        self._front_is_stored = True
        self._stop = lease.stop_requested
        self._next_heartbeat = time.monotonic() + HEARTBEAT_S
        self._database_is_down = False
        self._log = logging.LoggerAdapter(log, {"run_id": lease.run_id, "attempt": lease.attempt})

    def run(self) -> None:
        self._log.info("Run started.")
        try:
            self._store(self._solve())
        except (_LeaseLostError, NotFoundError):
            self._log.warning("Run dropped: it was cancelled, or its lease lapsed.")
            self._discard()
        except _ShutdownError:
            if leases.hand_back(self._database, self._lease):
                self._log.info("Run handed back.")

    def _solve(self) -> Outcome:
        run_id = self._lease.run_id
        request = SolveRequest(
            problem=self._retrying(lambda: results.problem(self._database, run_id)),
            previous=self._retrying(lambda: results.document(self._database, run_id, "previous")),
            terms=self._retrying(lambda: results.document(self._database, run_id, "terms")),
            settings={"threads": self._config.threads_per_run} | self._lease.settings,
        )
        deadline = math.inf
        stop_is_sent = False
        while time.monotonic() < deadline:
            if not self._solver.ready:
                self._progress = Progress(phase="compiling")
            elif not self._solver.busy:
                self._solver.send(request)
                self._progress = Progress(phase="searching")
                deadline = time.monotonic() + request.settings["time_limit_s"] + self._config.overrun_s
            if self._stop and self._solver.busy and not stop_is_sent:
                self._solver.send(Stop())
                stop_is_sent = True
            message = self._solver.receive(_TICK_S)
            if isinstance(message, Outcome):
                return message
            if message is not None:
                self._progress, self._front_is_stored = message, False
            if self._closing.is_set():
                raise _ShutdownError
            if time.monotonic() >= self._next_heartbeat:
                self._heartbeat()
        return Failure(
            f"The solver ran {self._config.overrun_s:g} s past its time limit (WATTSHOP_OVERRUN_S).",
            "",
        )

    def _heartbeat(self) -> None:
        brief = front = None
        if progress := self._progress:
            brief = progress.model_dump(mode="json", exclude={"front"}) | {"front_size": len(progress.front)}
            if progress.front and not self._front_is_stored:
                front = pack(
                    json.dumps([values.model_dump(exclude_defaults=True) for values in progress.front])
                )
        try:
            verdict = leases.renew(self._database, self._lease, self._config.lease_s, brief, front)
        except UNAVAILABLE as error:
            self._note_outage(error)  # The search goes on; the fence decides later whether it counts.
            return
        finally:
            self._next_heartbeat = time.monotonic() + HEARTBEAT_S
        if verdict == "lost":
            raise _LeaseLostError
        self._stop, self._front_is_stored, self._database_is_down = verdict == "stop", True, False

    def _store(self, outcome: Outcome) -> None:
        database, lease = self._database, self._lease
        if isinstance(outcome, PackedResult):
            stored = self._retrying(lambda: leases.succeed(database, lease, outcome))
        elif isinstance(outcome, Died):
            log.error("Attempt lost: %s.", outcome.cause, extra=self._log.extra)
            stored = self._retrying(
                lambda: leases.retry(database, lease, outcome.cause, self._config.max_attempts)
            )
        else:
            log.error(
                "Run failed. %s", outcome.reason, extra={"run_id": lease.run_id, "trace": outcome.trace}
            )
            stored = self._retrying(lambda: leases.fail(database, lease, outcome.reason))
        if not stored:
            raise _LeaseLostError
        if isinstance(outcome, PackedResult):
            self._log.info("Run succeeded.")

    def _retrying(self, action: Callable[[], Value]) -> Value:
        """Wait out a database restart, so that it costs no finished search."""
        give_up = time.monotonic() + 30 * self._config.lease_s
        while True:
            try:
                return action()
            except UNAVAILABLE as error:
                self._note_outage(error)
                if time.monotonic() > give_up:
                    raise
                if self._closing.wait(0.5):
                    raise _ShutdownError from None

    def _note_outage(self, error: Exception) -> None:
        if not self._database_is_down:
            self._log.warning("The database is unavailable: %s", describe(error))
        self._database_is_down = True

    def _discard(self) -> None:
        """Give the solver a moment to stop, which saves starting another."""
        self._solver.send(Stop())
        give_up = time.monotonic() + _DISCARD_GRACE_S
        while self._solver.busy and time.monotonic() < give_up:
            self._solver.receive(_TICK_S)
