"""Totals for the metrics. They only grow, whatever is pruned."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from wattshop_store.database import Database, now, upsert
from wattshop_store.tables import UNFINISHED, counters, deliveries, runs

Counter = Literal[
    "submitted",
    "finished",
    "requeued",
    "webhook_attempts",
    "queue_wait",
    "run_time",
    "write_checks",
    "dropped_plans",
]
Increments = dict[tuple[Counter, str], float]

BUCKETS_S = (0.1, 0.3, 1, 3, 10, 30, 60, 120, 300, 600, 1800, 3600, math.inf)


@dataclass(frozen=True)
class Snapshot:
    totals: dict[str, dict[str, float]]
    unfinished: dict[str, int]
    oldest_queued_s: float
    pending_webhooks: int


def observation(name: Counter, seconds: float) -> Increments:
    bound = next(bound for bound in BUCKETS_S if seconds <= bound)
    return {(name, str(bound)): 1, (name, "sum"): max(seconds, 0)}


def add(connection: sa.Connection, increments: Increments) -> None:
    """Call once, last in a transaction: rows are then locked in one order, and cannot deadlock."""
    statement = upsert(connection, counters)
    connection.execute(
        statement.on_conflict_do_update(
            index_elements=["name", "label"], set_={"value": counters.c.value + statement.excluded.value}
        ),
        [
            {"name": name, "label": label, "value": value}
            for (name, label), value in sorted(increments.items())
        ],
    )


def snapshot(database: Database) -> Snapshot:
    with database.read() as connection:
        totals: dict[str, dict[str, float]] = defaultdict(dict)
        for row in connection.execute(sa.select(counters)):
            totals[row.name][row.label] = row.value
        groups = connection.execute(
            sa.select(runs.c.status, sa.func.count(), sa.func.min(runs.c.queued_at))
            .where(runs.c.status.in_(UNFINISHED))
            .group_by(runs.c.status)
        ).all()
        oldest = next((since for status, _, since in groups if status == "queued"), None)
        pending = sa.select(sa.func.count()).where(deliveries.c.next_attempt_at.is_not(None))
        return Snapshot(
            totals=totals,
            unfinished=dict.fromkeys(UNFINISHED, 0) | {status: count for status, count, _ in groups},
            oldest_queued_s=(now(connection) - oldest).total_seconds() if oldest else 0,
            pending_webhooks=connection.execute(pending).scalar_one(),
        )
