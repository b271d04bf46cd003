"""What a worker does with runs: claim one, keep its lease, and end it or give it back.

Every write shows the fence of its claim. Once the run is cancelled, requeued or claimed again, that
fence no longer matches and the write is refused, however long its worker was frozen.
"""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal

import sqlalchemy as sa

from wattshop_store import counters
from wattshop_store.database import Database, now, upsert
from wattshop_store.final_states import end_run
from wattshop_store.serialization import Packed, PackedResult
from wattshop_store.tables import documents, runs, solutions


@dataclass(frozen=True)
class Lease:
    run_id: str
    fence: int
    attempt: int
    settings: dict[str, Any]
    stop_requested: bool


def claim(
    database: Database, lease_s: float, *, run_id: str | None = None, waited_s: float = 0
) -> Lease | None:
    """Take the named run if it is queued; without a name, the first that has been queued for `waited_s`."""
    with database.read() as connection:
        wanted = (
            runs.c.id == run_id
            if run_id
            else runs.c.queued_at <= now(connection) - timedelta(seconds=waited_s)
        )
        # A stopped run goes first: it is done in a moment, and somebody is waiting for it.
        first = (
            sa.select(runs)
            .where(runs.c.status == "queued", wanted)
            .order_by(runs.c.stop_requested.desc(), runs.c.number)
            .limit(1)
        )
        if connection.execute(first).first() is None:
            return None  # The usual answer, found without the write lock.
    with database.write() as connection:
        run = connection.execute(first.with_for_update(key_share=True, skip_locked=run_id is None)).first()
        if run is None:
            return None
        moment = now(connection)
        lease = Lease(run.id, run.fence + 1, run.attempts + 1, run.settings, run.stop_requested)
        connection.execute(
            runs.update()
            .where(runs.c.id == run.id)
            .values(
                status="running",
                fence=lease.fence,
                attempts=lease.attempt,
                started_at=moment,
                lease_until=moment + timedelta(seconds=lease_s),
            )
        )
        counters.add(connection, counters.observation("queue_wait", (moment - run.queued_at).total_seconds()))
    return lease


def renew(
    database: Database,
    lease: Lease,
    lease_s: float,
    progress: dict[str, Any] | None = None,
    front: Packed | None = None,
) -> Literal["go_on", "stop", "lost"]:
    """Extend the lease, record progress, and learn what to do next."""
    with database.write() as connection:
        stop_requested = connection.execute(
            runs.update()
            .where(_held(lease))
            .values(lease_until=now(connection) + timedelta(seconds=lease_s), progress=progress)
            .returning(runs.c.stop_requested)
        ).scalar()
        if stop_requested is None:
            return "lost"
        if front:
            connection.execute(
                upsert(connection, documents)
                .values(run_id=lease.run_id, kind="front", **front._asdict())
                .on_conflict_do_update(index_elements=["run_id", "kind"], set_=front._asdict())
            )
    return "stop" if stop_requested else "go_on"


def succeed(database: Database, lease: Lease, result: PackedResult) -> bool:
    """Store the result. Like the functions below, returns False if the lease was lost."""
    with database.write() as connection:
        if (run := _lock(connection, lease)) is None:
            return False
        connection.execute(
            documents.insert(), {"run_id": run.id, "kind": "summary", **result.summary._asdict()}
        )
        connection.execute(
            solutions.insert(),
            [
                {"run_id": run.id, "position": position, **packed._asdict()}
                for position, packed in enumerate(result.solutions)
            ],
        )
        end_run(
            connection,
            run,
            "succeeded",
            solution_count=len(result.solutions),
            chosen=result.chosen,
            chosen_values=result.chosen_values,
            chosen_changes=result.chosen_changes,
            why_chosen=result.why_chosen,
            warnings=list(dict.fromkeys([*run.warnings, *result.warnings])),
        )
    return True


def fail(database: Database, lease: Lease, error: str) -> bool:
    """End a run that would fail the same way again."""
    with database.write() as connection:
        if run := _lock(connection, lease):
            end_run(connection, run, "failed", error=error)
    return run is not None


def retry(database: Database, lease: Lease, cause: str, max_attempts: int) -> bool:
    """Queue a run whose solver died, or fail it if that was its last attempt."""
    with database.write() as connection:
        if run := _lock(connection, lease):
            _retry_or_fail(connection, run, "solver_died", cause, max_attempts)
    return run is not None


def hand_back(database: Database, lease: Lease) -> bool:
    """Queue a run whose worker is shutting down. That is not the run's fault, so it costs no attempt."""
    with database.write() as connection:
        if run := _lock(connection, lease):
            _requeue(connection, run, "shutdown", attempts=run.attempts - 1)
    return run is not None


def recover_lapsed(database: Database, max_attempts: int) -> str | None:
    """Take one run away from a worker that has gone silent, and return its id."""
    with database.read() as connection:
        lapsed = (
            sa.select(runs).where(runs.c.status == "running", runs.c.lease_until < now(connection)).limit(1)
        )
        if connection.execute(lapsed).first() is None:
            return None
    with database.write() as connection:
        run = connection.execute(lapsed.with_for_update(key_share=True, skip_locked=True)).first()
        if run is None:
            return None
        _retry_or_fail(connection, run, "lease_lapsed", "its worker died or stopped responding", max_attempts)
        return str(run.id)


def _held(lease: Lease) -> sa.ColumnElement[bool]:
    return (runs.c.id == lease.run_id) & (runs.c.status == "running") & (runs.c.fence == lease.fence)


def _lock(connection: sa.Connection, lease: Lease) -> sa.Row[Any] | None:
    return connection.execute(sa.select(runs).where(_held(lease)).with_for_update(key_share=True)).first()


def _retry_or_fail(
    connection: sa.Connection, run: sa.Row[Any], reason: str, cause: str, max_attempts: int
) -> None:
    if run.attempts < max_attempts:
        _requeue(connection, run, reason, attempts=run.attempts)
    else:
        end_run(connection, run, "failed", error=f"Given up at attempt {run.attempts}: {cause}.")


def _requeue(connection: sa.Connection, run: sa.Row[Any], reason: str, attempts: int) -> None:
    connection.execute(
        runs.update()
        .where(runs.c.id == run.id)
        .values(
            status="queued",
            attempts=attempts,
            queued_at=now(connection),
            started_at=None,
            lease_until=None,
            progress=None,
        )
    )
    connection.execute(documents.delete().where(documents.c.run_id == run.id, documents.c.kind == "front"))
    counters.add(connection, {("requeued", reason): 1})
