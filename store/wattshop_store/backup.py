"""Copies a SQLite database that may be in use, and checks the copy."""

import os
import sqlite3
import tempfile
import zlib
from contextlib import closing
from pathlib import Path

from wattshop_store.database import Database
from wattshop_store.errors import NoDatabaseError, SetupError


def back_up(database: Database, target: Path) -> int:
    """Returns how many runs the copy holds. `target` appears only once it is whole and checked."""
    if not database.file:
        raise SetupError("This command copies SQLite databases. Back PostgreSQL up with pg_dump.")
    if target.exists():
        raise SetupError(f"{target} exists already. Name a new file.")
    if database.is_short_of_room():
        database.read().close()  # Makes the room that SQLite needs even to read.
    try:
        with tempfile.TemporaryDirectory(prefix=".wattshop-backup-", dir=target.parent) as folder:
            unchecked = Path(folder, "copy")
            unchecked.touch(mode=0o600)
            count = _copy(database.file, unchecked)
            with unchecked.open("rb+") as written:
                os.fsync(written.fileno())
            unchecked.rename(target)
    except OSError as error:
        raise SetupError(f"Cannot write {target}: {error.strerror}.") from None
    except sqlite3.DatabaseError as error:
        raise SetupError(f"No backup of {database.file} was made: {error}.") from None
    return count


def _copy(file: Path, target: Path) -> int:
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(target)) as copy:
        tables = {name for (name,) in source.execute("SELECT name FROM sqlite_master")}
        if not {"alembic_version", "runs", "documents", "solutions"} <= tables:
            raise NoDatabaseError(file)
        source.backup(copy)  # with what is still in the write-ahead log
        copy.execute("PRAGMA journal_mode = DELETE")  # one file, which opens on read-only media too
        (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(f"it is damaged ({' '.join(verdict.split())})")
        # SQLite checks its own structure, not what the rows hold. Each document has a checksum.
        for table in ("documents", "solutions"):
            for run_id, body in copy.execute(f"SELECT run_id, body FROM {table}"):
                try:
                    zlib.decompress(body)
                except zlib.error:
                    raise sqlite3.DatabaseError(f"{run_id} is damaged; delete it and try again") from None
        return int(copy.execute("SELECT count(*) FROM runs").fetchone()[0])
