"""The oldest SQLite that runs the store's SQL. Python uses the system's, which pip cannot upgrade."""

import sqlite3

from wattshop_store.errors import SetupError

OLDEST_SQLITE = (3, 24)  # the first with INSERT ... ON CONFLICT


def check_sqlite_version() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise SetupError(
            f"This Python uses SQLite {sqlite3.sqlite_version}, and wattshop needs "
            f"{OLDEST_SQLITE[0]}.{OLDEST_SQLITE[1]} or later. Install wattshop in a Python that brings "
            "its own, such as uv's or conda's, or set WATTSHOP_DATABASE_URL to a PostgreSQL database."
        )
