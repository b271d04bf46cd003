"""What an owner does with runs: submit, read, stop, cancel and delete."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from wattshop_store import counters, families, owners, tables
from wattshop_store.database import Database, new_id, now
from wattshop_store.errors import KeyReusedError, NotFoundError, QueueFullError, WrongStateError
from wattshop_store.final_states import end_run
from wattshop_store.serialization import Packed
from wattshop_store.tables import UNFINISHED, RunStatus, deliveries, documents, runs

RunRow = sa.Row[Any]

_RUNS = sa.select(runs, deliveries.c.status.label("webhook_status")).outerjoin_from(runs, deliveries)
_THE_RUN = (runs.c.id == sa.bindparam("run_id")) & (runs.c.owner == sa.bindparam("run_owner"))
_GET = _RUNS.where(_THE_RUN)
_GET_MANY = _RUNS.where(runs.c.id.in_(sa.bindparam("run_ids", expanding=True)))
_LOCK = sa.select(runs).where(_THE_RUN).with_for_update(key_share=True)
_PRUNE_BATCH = 20
_MOST_RELATIVES = 100  # before a run, and after it
_RUN_ID = re.compile(r"run_[0-9a-f]{24}")

# Another owner's run is answered like one that does not exist.
NO_SUCH_RUN = "There is no run with this id."


@dataclass(frozen=True)
class Submission:
    """A request that passed validation."""

    digest: str
    outline: dict[str, Any]
    settings: dict[str, Any]
    warnings: list[str]
    problem: Packed
    webhook_url: str | None = None
    webhook_loopback: bool = False
    parent_id: str | None = None
    previous: Packed | None = None
    terms: Packed | None = None
    priority: int = 0
    original: Packed | None = None
    changes: Packed | None = None
    origin: families.Origin | None = None  # of a replan or a what-if
    news: list[str] | None = None


def is_what_if(run: RunRow) -> bool:
    """It has no `parent_id`, so it is in no plan's lineage."""
    return "what_if_of" in run.outline


def submit(
    database: Database, owner: str, submission: Submission, *, idempotency_key: str | None, max_queued: int
) -> tuple[RunRow, bool]:
    """Queue a run, or find the one that this key made before. The flag says whether it is new."""
    origin = submission.origin
    with database.write() as connection:
        parent = families.lock(connection, origin.run_id) if origin else None
        owners.lock(connection, owner)
        if idempotency_key is not None:
            same_key = _RUNS.where(runs.c.owner == owner, runs.c.idempotency_key == idempotency_key)
            if earlier := connection.execute(same_key).first():
                if earlier.request_digest != submission.digest:
                    raise KeyReusedError(
                        f"This Idempotency-Key was used for run {earlier.id}, with a different request. "
                        "Use a new key for a new request."
                    )
                return earlier, False
        _check_room(connection, owner, max_queued)
        place = families.extend(connection, parent, origin) if origin else families.begin(connection, owner)
        run_id, moment = new_id("run"), now(connection)
        connection.execute(
            runs.insert(),
            {
                "id": run_id,
                "owner": owner,
                "status": "queued",
                "parent_id": submission.parent_id,
                "idempotency_key": idempotency_key,
                "request_digest": submission.digest,
                "outline": submission.outline,
                "settings": submission.settings,
                "warnings": submission.warnings,
                "webhook_url": submission.webhook_url,
                "webhook_loopback": submission.webhook_loopback,
                "created_at": moment,
                "queued_at": moment,
                "attempts": 0,
                "fence": 0,
                "stop_requested": False,
                "priority": submission.priority,
                "news": submission.news,
                **place,
            },
        )
        inputs = {"problem": submission.problem, "previous": submission.previous, "terms": submission.terms}
        inputs |= {"original": submission.original, "changes": submission.changes}
        connection.execute(
            documents.insert(),
            [
                {"run_id": run_id, "kind": kind, **packed._asdict()}
                for kind, packed in inputs.items()
                if packed
            ],
        )
        run = _find(connection, _GET, owner, run_id)
        counters.add(connection, {("submitted", ""): 1})
    return run, True


def check_room(database: Database, owner: str, max_queued: int, idempotency_key: str | None) -> None:
    """Refuse early what `submit` would refuse after a long validation. A repeated request needs no room."""
    with database.read() as connection:
        repeated = sa.select(runs.c.id).where(
            runs.c.owner == owner, runs.c.idempotency_key == idempotency_key
        )
        if idempotency_key is None or connection.execute(repeated).first() is None:
            _check_room(connection, owner, max_queued)


def check_writable(database: Database) -> None:
    """Raise what a submit would, on a database that is read-only, full or short of privileges."""
    with database.write("probe") as connection:
        for table in (tables.owners, tables.families, runs, documents):
            connection.execute(table.insert().from_select(list(table.c), table.select().where(sa.false())))
        counters.add(connection, {("write_checks", ""): 1})  # Only a real change needs room on the disk.


def get(database: Database, owner: str, run_id: str) -> RunRow:
    if not _RUN_ID.fullmatch(run_id):  # PostgreSQL would refuse some text
        raise NotFoundError(NO_SUCH_RUN)
    with database.read() as connection:
        return _find(connection, _GET, owner, run_id)


def by_id(connection: sa.Connection, run_ids: Collection[str]) -> dict[str, RunRow]:
    """Those that exist, whoever owns them."""
    well_formed = list(filter(_RUN_ID.fullmatch, run_ids))
    return {run.id: run for run in connection.execute(_GET_MANY, {"run_ids": well_formed})}


def newest(
    database: Database, owner: str, *, status: RunStatus | None, before: int | None, limit: int
) -> Sequence[RunRow]:
    """Walks an index from `before`, so the cost does not grow with the number of stored runs."""
    query = _RUNS.where(runs.c.owner == owner).order_by(runs.c.number.desc()).limit(limit)
    if status is not None:
        query = query.where(runs.c.status == status)
    if before is not None:
        query = query.where(runs.c.number < before)
    with database.read() as connection:
        return connection.execute(query).all()


def lineage(database: Database, run: RunRow) -> list[RunRow]:
    """Its nearest ancestors, itself and its first descendants, oldest first, without what-ifs."""
    if is_what_if(run):
        return [run]
    own = sa.select(runs.c.id, runs.c.ancestor_id, sa.literal(0).label("depth")).where(runs.c.id == run.id)
    found: dict[int, RunRow] = {}
    with database.read() as connection:
        for is_upward in (True, False):
            line = own.cte("line", recursive=True)
            link = runs.c.id == line.c.ancestor_id if is_upward else runs.c.ancestor_id == line.c.id
            further = sa.select(runs.c.id, runs.c.ancestor_id, line.c.depth + 1).join_from(line, runs, link)
            if not is_upward:
                further = further.where(runs.c.parent_id.is_not(None))
            line = line.union_all(further.where(line.c.depth < _MOST_RELATIVES))
            query = _RUNS.where(runs.c.id.in_(sa.select(line.c.id)), runs.c.owner == run.owner)
            rows = connection.execute(query.order_by(runs.c.number).limit(_MOST_RELATIVES + 1))
            found |= {row.number: row for row in rows}
    return [found[number] for number in sorted(found)]


def request_stop(database: Database, owner: str, run_id: str) -> RunRow:
    """A run that succeeded a moment earlier is what the caller wanted, so that is no error."""
    with database.write() as connection:
        run = _find(connection, _LOCK, owner, run_id)
        if run.status in UNFINISHED:
            connection.execute(runs.update().where(runs.c.id == run_id).values(stop_requested=True))
        elif run.status != "succeeded":
            raise WrongStateError(f"The run has ended as {run.status}, so there is nothing to stop.")
        return _find(connection, _GET, owner, run_id)


def cancel(database: Database, owner: str, run_id: str) -> RunRow:
    """Takes effect at once. A worker that holds the run finds out when its next write is refused."""
    with database.write("remove") as connection:
        run = _find(connection, _LOCK, owner, run_id)
        if run.status in UNFINISHED:
            end_run(connection, run, "cancelled")
        elif run.status != "cancelled":
            raise WrongStateError(f"The run has already {run.status}. Delete it to discard it.")
        return _find(connection, _GET, owner, run_id)


def delete(database: Database, owner: str, run_id: str) -> None:
    with database.write("remove") as connection:
        families.lock(connection, run_id)
        run = _find(connection, _LOCK, owner, run_id)
        if run.status in UNFINISHED:
            raise WrongStateError(f"The run is {run.status}. Stop or cancel it first.")
        families.remove(connection, run)


def prune_batch(database: Database, age: timedelta) -> int:
    """Delete a few runs that ended more than `age` ago. Small transactions let other writers in."""
    batch = 1 if database.is_short_of_room() else _PRUNE_BATCH
    with database.write("remove") as connection:
        is_old = runs.c.finished_at < now(connection) - age
        old = sa.select(runs.c.owner, runs.c.family, runs.c.id).where(is_old).limit(batch)
        count = 0
        # Sorted, so that two who prune at once lock the families in the same order.
        for _, _, run_id in sorted(connection.execute(old)):
            if run := families.lock(connection, run_id):
                families.remove(connection, run)
                count += 1
        return count


def _find(connection: sa.Connection, query: sa.Select[Any], owner: str, run_id: str) -> RunRow:
    if run := connection.execute(query, {"run_id": run_id, "run_owner": owner}).first():
        return run
    raise NotFoundError(NO_SUCH_RUN)


def _check_room(connection: sa.Connection, owner: str, max_queued: int) -> None:
    queued = sa.select(sa.func.count()).where(runs.c.owner == owner, runs.c.status == "queued")
    if connection.execute(queued).scalar_one() >= max_queued:
        raise QueueFullError(
            f"You have {max_queued:,} runs waiting, the most allowed (WATTSHOP_MAX_QUEUED_RUNS). "
            "Wait for some to start, or cancel some."
        )
