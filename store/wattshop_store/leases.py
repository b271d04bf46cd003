"""What a worker does with runs: claim one, keep its lease, and end it or give it back.

Every write shows the fence of its claim. Once the run is cancelled, requeued or claimed again, that
fence no longer matches and the write is refused, however long its worker was frozen.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal

import sqlalchemy as sa

from wattshop_store import counters, turns
from wattshop_store.database import Database, now, upsert
from wattshop_store.final_states import end_run
from wattshop_store.serialization import DocumentKind, Packed, PackedResult
from wattshop_store.tables import documents, owners, runs, solutions


@dataclass(frozen=True)
class Lease:
    run_id: str
    fence: int
    attempt: int
    settings: dict[str, Any]
    stop_requested: bool
    owner: str
    priority: int


def claim(database: Database, lease_s: float, *, waited_s: float = 0) -> Lease | None:
    """Take the run whose turn it is, if any run has been queued for `waited_s`."""
    if not _has_waited(database, waited_s):
        return None
    with database.write() as connection:
        for owner in turns.owners_in_turn(connection):
            if lease := _take_first(connection, lease_s, runs.c.owner == owner):
                return lease
    return None


def claim_more_urgent(database: Database, lease_s: float, *, than: Lease, waited_s: float) -> Lease | None:
    """Take a run of the same owner and a higher priority, if one has been queued for `waited_s`."""
    is_more_urgent = (runs.c.owner == than.owner) & (runs.c.priority > than.priority)
    if not _has_waited(database, waited_s, is_more_urgent):
        return None
    with database.write() as connection:
        return _take_first(connection, lease_s, is_more_urgent)


def _has_waited(database: Database, waited_s: float, *conditions: sa.ColumnElement[bool]) -> bool:
    """Usually none has, and this finds that out without the write lock."""
    with database.read() as connection:
        query = sa.select(runs.c.number).where(turns.IS_QUEUED, *conditions).limit(1)
        if waited_s:
            query = query.where(runs.c.queued_at <= now(connection) - timedelta(seconds=waited_s))
        return connection.execute(query).first() is not None


def _take_first(connection: sa.Connection, lease_s: float, wanted: sa.ColumnElement[bool]) -> Lease | None:
    first = sa.select(runs).where(turns.IS_QUEUED, wanted).order_by(*turns.WITHIN_OWNER).limit(1)
    run = connection.execute(first.with_for_update(key_share=True, skip_locked=True)).first()
    if run is None:
        return None
    moment = now(connection)
    lease = Lease(
        run.id, run.fence + 1, run.attempts + 1, run.settings, run.stop_requested, run.owner, run.priority
    )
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
    connection.execute(owners.update().where(owners.c.name == run.owner).values(last_turn_at=moment))
    counters.add(connection, counters.observation("queue_wait", (moment - run.queued_at).total_seconds()))
    return lease


def renew(
    database: Database,
    lease: Lease,
    lease_s: float,
    progress: dict[str, Any] | None = None,
    interim: Mapping[DocumentKind, Packed] | None = None,
) -> Literal["go_on", "stop", "lost"]:
    """Extend the lease, record progress and what the search has found so far, and learn what to do next."""
    with database.write() as connection:
        renewed = connection.execute(
            runs.update()
            .where(_held(lease))
            .values(lease_until=now(connection) + timedelta(seconds=lease_s), progress=progress)
        )
        if not renewed.rowcount:
            return "lost"
        # Not by RETURNING, which needs SQLite 3.35. The update has locked the row.
        stop_requested = connection.execute(sa.select(runs.c.stop_requested).where(_held(lease))).scalar_one()
        _save(connection, lease, interim or {})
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
            {("dropped_plans", ""): result.dropped_plans},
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


def hand_back(
    database: Database,
    lease: Lease,
    reason: Literal["shutdown", "gave_way"] = "shutdown",
    checkpoint: Packed | None = None,
) -> bool:
    """Queue a run that its worker sets aside. That is not the run's fault, so it costs no attempt."""
    with database.write() as connection:
        if run := _lock(connection, lease):
            _save(connection, lease, {"checkpoint": checkpoint} if checkpoint else {})
            _requeue(connection, run, reason, attempts=run.attempts - 1)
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


def _save(connection: sa.Connection, lease: Lease, interim: Mapping[DocumentKind, Packed]) -> None:
    for kind, packed in interim.items():
        insert = upsert(connection, documents).values(run_id=lease.run_id, kind=kind, **packed._asdict())
        newer = {name: insert.excluded[name] for name in packed._fields}
        connection.execute(insert.on_conflict_do_update(index_elements=["run_id", "kind"], set_=newer))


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
