"""Which workers are alive, for readiness and metrics. No run depends on this table."""

from datetime import timedelta

import sqlalchemy as sa

from wattshop_store.database import Database, now, upsert
from wattshop_store.tables import workers


def report(database: Database, worker_id: str, host: str, ready_slots: int, alive_s: float) -> None:
    with database.write() as connection:
        state = {"ready_slots": ready_slots, "alive_until": now(connection) + timedelta(seconds=alive_s)}
        connection.execute(
            upsert(connection, workers)
            .values(id=worker_id, host=host, **state)
            .on_conflict_do_update(index_elements=["id"], set_=state)
        )


def sign_off(database: Database, worker_id: str) -> None:
    """Remove this worker, and those that died without saying so."""
    with database.write() as connection:
        connection.execute(
            workers.delete().where((workers.c.id == worker_id) | (workers.c.alive_until < now(connection)))
        )


def ready_slots(database: Database, host: str | None = None) -> int:
    """How many runs the living workers, or those of one host, can solve at once."""
    with database.read() as connection:
        query = sa.select(sa.func.sum(workers.c.ready_slots)).where(workers.c.alive_until > now(connection))
        if host is not None:
            query = query.where(workers.c.host == host)
        return int(connection.execute(query).scalar() or 0)
