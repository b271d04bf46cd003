"""Bringing a database to the schema that this release needs."""

from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

import wattshop_migrations
from wattshop_store.database import Database
from wattshop_store.errors import NoDatabaseError, SetupError

_MIGRATION_LOCK = int.from_bytes(b"wattshop")


def migrate(database: Database, *, create: bool = True, upgrade: bool = True, target: str = "head") -> str:
    """In one transaction. Returns the revision reached. Safe to run from several processes.

    Without `create` an empty database is refused, and without `upgrade` an older one.
    """
    config = Config()
    config.set_main_option(
        "script_location", str(Path(wattshop_migrations.__file__).parent).replace("%", "%%")
    )
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    with database.engine.connect() as connection:
        # The pragma would be ignored inside a transaction. With it on, rebuilding a table, which is how
        # SQLite alters one, would cascade into deleting every stored result.
        if database.file:
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            # Until it has run a query, SQLite 3.26 misses the tables that another process has just made.
            connection.exec_driver_sql("SELECT count(*) FROM sqlite_master").scalar()
        else:
            driver: Any = connection.connection.dbapi_connection
            # Rewriting a large table, or waiting for whoever does, takes long.
            driver.answer_timeout_s = None
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        connection.detach()  # Keeps those settings out of the pool.
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise SetupError(f"The database has schema {current}, from a newer wattshop. Upgrade wattshop.")
        if current is None and not create:
            raise NoDatabaseError(database.place)
        if not upgrade and current not in (None, known[0]):
            raise SetupError(f"The database has schema {current}, not {known[0]}. Run `wattshop migrate`.")
        config.attributes["connection"] = connection
        command.upgrade(config, target)
        connection.commit()
    return known[0] if target == "head" else target
