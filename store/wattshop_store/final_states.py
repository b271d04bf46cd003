"""The one way in which a run reaches a final state."""

import json
from typing import Any, Literal

import sqlalchemy as sa

from wattshop_store import counters
from wattshop_store.database import new_id, now
from wattshop_store.tables import deliveries, documents, runs


def end_run(
    connection: sa.Connection,
    run: sa.Row[Any],
    status: Literal["succeeded", "failed", "cancelled"],
    also_counted: counters.Increments | None = None,
    **columns: Any,
) -> None:
    """End a run that the caller has locked and found unfinished, and owe its webhook in the same commit."""
    moment = now(connection)
    connection.execute(
        runs.update()
        .where(runs.c.id == run.id)
        .values(status=status, finished_at=moment, lease_until=None, progress=None, **columns)
    )
    interim = documents.c.kind.in_(["front", "checkpoint"])
    connection.execute(documents.delete().where(documents.c.run_id == run.id, interim))
    if run.webhook_url:
        event = {
            "type": f"run.{status}",
            "timestamp": moment.isoformat().replace("+00:00", "Z"),
            "data": {
                "id": run.id,
                "status": status,
                "name": run.outline["name"],
                "parent_id": run.parent_id,
                "values": columns.get("chosen_values"),
                "error": columns.get("error"),
                **({"what_if_of": asked} if (asked := run.outline.get("what_if_of")) else {}),
            },
        }
        connection.execute(
            deliveries.insert().values(
                id=new_id("msg"),
                run_id=run.id,
                owner=run.owner,
                url=run.webhook_url,
                loopback=run.webhook_loopback,
                payload=json.dumps(event, separators=(",", ":")),
                status="pending",
                failures=0,
                fence=0,
                next_attempt_at=moment,
            )
        )
    increments: counters.Increments = {("finished", status): 1, **(also_counted or {})}
    if run.status == "running":
        increments |= counters.observation("run_time", (moment - run.started_at).total_seconds())
    counters.add(connection, increments)
