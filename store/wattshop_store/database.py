"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from wattshop_store.disk_reserve import LOG_LIMIT_BYTES, DiskReserve, Purpose
from wattshop_store.errors import NoDatabaseError, SetupError
from wattshop_store.sqlite_version import check_sqlite_version

# What SQLAlchemy raises when the database is down, restarting, locked, full or out of connections.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError, sa.exc.TimeoutError)
_SQLITE_TIMEOUT_S = 30
# How much longer than a stalled transaction, whose locks it may be waiting for, a statement may take.
_ANSWER_MARGIN_S = 10
_TRUSTED_S = 0.05  # after a connection's last answer; no restart is that quick
_READ_ONLY, _NO_PRIVILEGE, _DISK_FULL = "25006", "42501", "53100"  # PostgreSQL's error codes


class Database:
    def __init__(self, url: str, *, stalled_transaction_s: float = 20, create: bool = True) -> None:
        """PostgreSQL ends a transaction that stalls that long, so a frozen process cannot keep its locks."""
        parsed = _parse(url)
        self.file = Path(parsed.database or "") if parsed.drivername == "sqlite" else None
        # For messages, so without the password.
        self.place = (
            self.file or f"{parsed.host or 'localhost'}:{parsed.port or 5432}/{parsed.database or ''}"
        )
        if self.file:
            check_sqlite_version()
        if self.file and not (create or self.file.is_file()):
            raise NoDatabaseError(self.place)
        # For PostgreSQL. LOCAL, since behind PgBouncer each transaction may get another server connection.
        self._begin = f"SET LOCAL idle_in_transaction_session_timeout = {int(stalled_transaction_s * 1000)}"
        self._reserve: DiskReserve | None = None
        if self.file:
            self._reserve = DiskReserve(self.file)
            self.engine = _sqlite_engine(self.file, self._reserve)
        else:
            self.engine = _postgresql_engine(parsed, stalled_transaction_s)
        # Without a transaction, a read on PostgreSQL saves two round trips. On SQLite it has none anyway.
        self._reading = (
            self.engine if self.file else self.engine.execution_options(isolation_level="AUTOCOMMIT")
        )

    def read(self) -> sa.Connection:
        """A connection on which each statement sees what was committed before it began."""
        return self._reading.connect()

    @contextmanager
    def write(self, purpose: Purpose = "change") -> Iterator[sa.Connection]:
        """The purpose decides whether SQLite still makes the change on a full disk."""
        with self.engine.begin() as connection:
            if self._reserve is None:
                connection.exec_driver_sql(self._begin)
                yield connection
                return
            driver: Any = connection.connection.dbapi_connection
            try:
                with self._reserve.transaction(driver, purpose):
                    yield connection
            except sqlite3.Error as error:
                raise sa.exc.DBAPIError.instance(None, None, error, sqlite3.Error) from None

    def is_short_of_room(self) -> bool:
        """Known only for SQLite."""
        return self._reserve is not None and self._reserve.is_tight()

    def close(self) -> None:
        self.engine.dispose()


def now(connection: sa.Connection) -> datetime:
    """The database's clock, so that leases hold between hosts whose clocks differ."""
    if connection.dialect.name == "sqlite":
        return datetime.now(UTC)
    moment: datetime = connection.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    return moment.astimezone(UTC)


def upsert(connection: sa.Connection, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that takes an ON CONFLICT clause."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(12)}"


def describe(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0]


def is_disk_full(error: Exception) -> bool:
    cause = getattr(error, "orig", None)
    code = getattr(cause, "sqlite_errorcode", None) or getattr(cause, "sqlstate", None)
    return code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE, _DISK_FULL)


def _parse(url: str) -> sa.URL:
    if url.startswith("sqlite:///") and url != "sqlite:///" and ":memory:" not in url:
        # Not parsed as a URL, since a folder's name may hold ? or %.
        return sa.URL.create("sqlite", database=url.removeprefix("sqlite:///"))
    try:
        parsed = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgresql", "postgres"):
        raise SetupError(
            "WATTSHOP_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE."
        )
    return parsed.set(drivername="postgresql+psycopg")


def _sqlite_engine(file: Path, reserve: DiskReserve) -> sa.Engine:
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not file.exists():
            file.touch(mode=0o600)  # It holds webhook secrets and a plant's order book.
    except OSError as error:
        raise SetupError(f"Cannot create {file}: {error.strerror}. Check WATTSHOP_DATA_DIR.") from None
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(file)),
        connect_args={"timeout": _SQLITE_TIMEOUT_S, "isolation_level": None},
        pool_size=20,
        max_overflow=-1,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        try:
            _use_write_ahead_log(connection)
        except sqlite3.OperationalError as error:
            if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_IOERR_SHMSIZE:
                raise
            reserve.release()  # Even reading needs room, for the log's index.
            _use_write_ahead_log(connection)
            reserve.refill(connection)
        # With less than FULL, a power cut may undo a commit that was answered with 202.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute(f"PRAGMA journal_size_limit = {LOG_LIMIT_BYTES}")

    return engine


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """When two processes switch a new file at once, SQLite refuses one without the usual wait."""
    give_up = time.monotonic() + _SQLITE_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.02)
        except sqlite3.DatabaseError as error:  # Another kind of file, or a damaged one.
            raise sqlite3.OperationalError(str(error)) from None


def _postgresql_engine(url: sa.URL, stalled_transaction_s: float) -> sa.Engine:
    import psycopg  # Only here, since SQLite needs no PostgreSQL driver.

    from wattshop_store.postgres_timeout import TimeoutConnection

    timeouts = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "15000"}
    engine = sa.create_engine(
        url.set(query={**timeouts, **url.query}),
        pool_size=10,
        max_overflow=0,
        pool_timeout=10,
        hide_parameters=True,
        isolation_level="READ COMMITTED",
    )

    @sa.event.listens_for(engine, "do_connect")
    def connect(_dialect: object, _record: object, arguments: Any, named: Any) -> TimeoutConnection:
        # A prepared statement belongs to one server connection, which PgBouncer may give to another client.
        connection = TimeoutConnection.connect(*arguments, **named, prepare_threshold=None)
        connection.answer_timeout_s = stalled_transaction_s + _ANSWER_MARGIN_S
        return connection

    @sa.event.listens_for(engine, "checkout")
    def ping_if_unused(connection: Any, _record: object, _proxy: object) -> None:
        """Like `pool_pre_ping`, but a busy server saves that round trip."""
        if time.monotonic() - connection.answered_at > _TRUSTED_S:
            try:
                engine.dialect.do_ping(connection)
            except psycopg.Error as error:
                raise sa.exc.InvalidatePoolError(str(error)) from None

    @sa.event.listens_for(engine, "handle_error")
    def treat_as_outage(context: Any) -> None:
        code = getattr(context.original_exception, "sqlstate", None)
        if code == _READ_ONLY:  # After a failover, only new connections reach the new primary.
            context.is_disconnect = True
        elif code == _NO_PRIVILEGE:
            raise sa.exc.OperationalError(None, None, context.original_exception)

    return engine
