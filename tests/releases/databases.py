"""Puts a release's stored database back in service."""

import json
import sqlite3
from contextlib import closing

import sqlalchemy as sa

from wattshop_store import schema, tables
from wattshop_store.database import Database


def notes_of(release):
    """What the release said about its stored runs."""
    [dump] = release.glob("*.sql")
    return json.loads(dump.with_suffix(".json").read_text(encoding="utf-8"))


def restore(release, database, folder, receiver):
    """Loads and migrates it."""
    [dump] = release.glob("*.sql")
    _load(dump, database, folder)
    schema.migrate(database)
    with database.write() as connection:  # The stored receiver is long gone.
        for column in (tables.runs.c.webhook_url, tables.deliveries.c.url):
            connection.execute(
                column.table.update().where(column.is_not(None)).values({column: receiver.url})
            )


def _load(dump, database, folder):
    file = database.file or folder / "stored.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    if database.file:
        return
    # The same rows, in PostgreSQL's tables of that revision.
    schema.migrate(database, target=dump.stem)
    old = sa.MetaData()
    old.reflect(database.engine)
    with closing(Database(f"sqlite:///{file}")) as source, source.read() as rows, database.write() as target:
        target.execute(sa.text("SET LOCAL TIME ZONE 'UTC'"))
        for table in old.sorted_tables:
            if table.name == "alembic_version":
                continue
            for row in rows.execute(table.select()):
                values = {
                    name: sa.null() if value is None else value for name, value in row._asdict().items()
                }
                target.execute(table.insert().values(values))
            if "number" in table.c:
                sequence = sa.func.pg_get_serial_sequence(table.name, "number")
                target.execute(sa.select(sa.func.setval(sequence, sa.func.max(table.c.number))))
