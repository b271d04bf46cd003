"""One attempt at a claimed run: feed the solver, keep the lease, and store how it ended."""

import contextlib
import json
import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Literal, TypeVar

from wattshop.model.result import Progress
from wattshop_store import leases, results
from wattshop_store.database import UNAVAILABLE, Database, describe, is_disk_full
from wattshop_store.errors import NotFoundError
from wattshop_store.serialization import DocumentKind, Packed, PackedResult, pack
from wattshop_worker.config import Config
from wattshop_worker.solver_loop import Failure, Saved, SolveRequest, Stop, Suspended
from wattshop_worker.solver_process import Died, Outcome, SolverProcess

log = logging.getLogger(__name__)

# Also how soon a stop or a cancel is noticed.
HEARTBEAT_S = 0.25
_TICK_S = 0.05
_DISCARD_GRACE_S = 1
# Below the 10 s after which Docker kills a container by default. Past it, the last checkpoint serves.
_SUSPEND_GRACE_S = 5
_URGENCY_LOOK_S = 1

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
        self._unsaved: Packed | None = None  # the newest checkpoint, until the database has it
        self._next_urgency_look = 0.0
        self.successor: leases.Lease | None = None  # the more urgent run that this one gives way to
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
        except _ShutdownError:  # with the database down
            self._hand_back(self._unsaved)

    def _solve(self) -> Outcome:
        run_id = self._lease.run_id

        def document(kind: DocumentKind) -> Packed | None:
            return self._retrying(lambda: results.document(self._database, run_id, kind))

        request = SolveRequest(
            problem=self._retrying(lambda: results.problem(self._database, run_id)),
            settings={"threads": self._config.threads_per_run} | self._lease.settings,
            previous=document("previous"),
            terms=document("terms"),
            checkpoint=document("checkpoint"),
            checkpoint_s=self._config.checkpoint_s,
            original=document("original"),
            changes=document("changes"),
        )
        deadline = math.inf
        stop_is_sent = False
        while time.monotonic() < deadline:
            if self._closing.is_set() or self.successor:
                return self._suspend()
            if not self._solver.ready:
                self._progress = Progress(phase="compiling")
            elif not self._solver.busy:
                self._solver.send(request)
                self._progress = Progress(phase="searching")
                deadline = time.monotonic() + request.settings["time_limit_s"] + self._config.overrun_s
            if self._stop and self._solver.busy and not stop_is_sent:
                self._solver.send(Stop())
                stop_is_sent = True
            if outcome := self._tick():
                return outcome
        return Failure(
            f"The solver ran {self._config.overrun_s:g} s past its time limit (WATTSHOP_OVERRUN_S).",
            "",
        )

    def _suspend(self) -> Outcome:
        """A search that was about to end may still give its result."""
        self._solver.send(Stop(suspend=True))
        give_up = time.monotonic() + _SUSPEND_GRACE_S
        while self._solver.busy and time.monotonic() < give_up:
            if outcome := self._tick():
                return outcome
        return Suspended(self._unsaved)

    def _tick(self) -> Outcome | None:
        message = self._solver.receive(_TICK_S)
        if isinstance(message, Outcome):
            return message
        if isinstance(message, Saved):
            self._unsaved = message.checkpoint
        elif message is not None:
            self._progress, self._front_is_stored = message, False
        if time.monotonic() >= self._next_heartbeat:
            self._heartbeat()
        return None

    def _heartbeat(self) -> None:
        brief = None
        interim: dict[DocumentKind, Packed] = {"checkpoint": self._unsaved} if self._unsaved else {}
        if progress := self._progress:
            brief = progress.model_dump(mode="json", exclude={"front"}) | {"front_size": len(progress.front)}
            if progress.front and not self._front_is_stored:
                front = [values.model_dump(exclude_defaults=True) for values in progress.front]
                interim["front"] = pack(json.dumps(front))
        try:
            verdict = leases.renew(self._database, self._lease, self._config.lease_s, brief, interim)
            if verdict == "go_on":
                self._look_for_more_urgent()
        except UNAVAILABLE as error:
            self._note_outage(error)  # The search goes on; the fence decides later whether it counts.
            if is_disk_full(error):
                self._keep_lease()
            return
        finally:
            self._next_heartbeat = time.monotonic() + HEARTBEAT_S
        if verdict == "lost":
            raise _LeaseLostError
        self._stop, self._database_is_down = verdict == "stop", False
        self._front_is_stored, self._unsaved = True, None

    def _look_for_more_urgent(self) -> None:
        """Claiming that run first makes sure that only one search gives way to it."""
        config, progress, settings = self._config, self._progress, self._lease.settings
        if self.successor or self._closing.is_set() or time.monotonic() < self._next_urgency_look:
            return
        self._next_urgency_look = time.monotonic() + _URGENCY_LOOK_S
        # A run by generations would have to begin again, to stay repeatable.
        if not progress or not progress.front or progress.phase != "searching" or "generations" in settings:
            return
        if settings["time_limit_s"] - progress.elapsed_s > 2 * config.give_way_s:
            self.successor = leases.claim_more_urgent(
                self._database,
                config.lease_s + _SUSPEND_GRACE_S,
                than=self._lease,
                waited_s=config.give_way_s,
            )

    def _hand_back(self, checkpoint: Packed | None) -> bool:
        reason: Literal["gave_way", "shutdown"] = "gave_way" if self.successor else "shutdown"
        if is_back := leases.hand_back(self._database, self._lease, reason, checkpoint):
            self._log.info("Run gave way to a more urgent one." if self.successor else "Run handed back.")
        return is_back

    def _store(self, outcome: Outcome) -> None:
        database, lease = self._database, self._lease
        if isinstance(outcome, PackedResult):
            stored = self._retrying(lambda: leases.succeed(database, lease, outcome))
        elif isinstance(outcome, Suspended):
            stored = self._retrying(lambda: self._hand_back(outcome.checkpoint))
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
        """Wait out a database restart or a full disk, so that it costs no finished search."""
        give_up = time.monotonic() + 30 * self._config.lease_s
        while True:
            try:
                return action()
            except UNAVAILABLE as error:
                self._note_outage(error)
                if is_disk_full(error):
                    self._keep_lease()
                elif time.monotonic() > give_up:
                    raise
                if self._closing.wait(0.5):
                    raise _ShutdownError from None

    def _keep_lease(self) -> None:
        """With nothing else in it, a renewal needs no room. A lapse would cost the run an attempt."""
        with contextlib.suppress(*UNAVAILABLE):
            verdict = leases.renew(self._database, self._lease, self._config.lease_s)
            if verdict == "lost":
                raise _LeaseLostError
            self._stop = verdict == "stop"

    def _note_outage(self, error: Exception) -> None:
        if not self._database_is_down:
            self._log.warning("The database is unavailable: %s", describe(error))
        self._database_is_down = True

    def _discard(self) -> None:
        """Give the solver a moment to stop, which saves starting another."""
        self._solver.send(Stop(suspend=True))
        give_up = time.monotonic() + _DISCARD_GRACE_S
        while self._solver.busy and time.monotonic() < give_up:
            self._solver.receive(_TICK_S)
