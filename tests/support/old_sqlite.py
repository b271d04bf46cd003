"""Finds SQL that SQLite 3.24, the oldest that we support, would refuse. The tests run on a newer one."""

import re
from contextlib import contextmanager

import sqlalchemy as sa

NEWER_SYNTAX = {
    r"\bOVER\s*\(|\bRENAME COLUMN\b|\bALTER TABLE \S+ RENAME (?!TO\b)": "3.25",
    r"\bVACUUM\b.*\bINTO\b": "3.27",
    r"\bFILTER\s*\(|\bNULLS (FIRST|LAST)\b": "3.30",
    r"\bGENERATED ALWAYS\b": "3.31",
    r"^\s*UPDATE\b[^()]*\bFROM\b|\bsqlite_schema\b": "3.33",
    r"\bRETURNING\b|\bALTER TABLE \S+ DROP\b|\bMATERIALIZED\b|\bON CONFLICT DO UPDATE\b": "3.35",
    r"\bON CONFLICT\b.*\bON CONFLICT\b": "3.35",
    r"\)\s*STRICT\b|\bPRAGMA table_list\b": "3.37",
    r"->": "3.38",
    r"\b(RIGHT|FULL)( OUTER)? JOIN\b|\bDISTINCT FROM\b": "3.39",
}
# Those for JSON and mathematics are newer, or left out of some builds.
NEWER_FUNCTIONS = r"iif|unixepoch|timediff|format|concat\w*|string_agg|unhex|octet_length|jsonb?(_\w+)?|sign"
MATHEMATICS = r"ceil(ing)?|floor|trunc|mod|pow(er)?|sqrt|exp|ln|log\d*"
NEWER = NEWER_SYNTAX | {rf"\b({NEWER_FUNCTIONS}|{MATHEMATICS})\(": "with further functions"}


def too_new(statements):
    return [
        f"{found[0]!r} needs SQLite {version}: {sql}"
        for sql in {re.sub(r"'[^']*'", "''", each) for each in statements}
        for pattern, version in NEWER.items()
        if (found := re.search(pattern, sql, re.IGNORECASE | re.DOTALL))
    ]


@contextmanager
def refusing_newer_sql(database):
    """Sees all that reaches SQLite through the database's connections, with SQLAlchemy or without."""
    statements = set()
    if database.file:
        database.engine.dialect.insert_returning = False  # as on an old SQLite; Alembic asks
        sa.event.listen(
            database.engine, "connect", lambda driver, _: driver.set_trace_callback(statements.add)
        )
    yield
    assert not (found := too_new(statements)), "\n".join(found)
