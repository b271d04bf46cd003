"""RHEL 8 has SQLite 3.26, and RHEL 9 has 3.34. The `database` fixture checks each test's SQL too."""

import ast
import re
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa
from typer.testing import CliRunner

from tests.support.manual import ROOT
from tests.support.old_sqlite import refusing_newer_sql, too_new
from wattshop_service.cli.app import build_app
from wattshop_store import schema
from wattshop_store.database import Database
from wattshop_store.tables import runs

# The methods of SQLAlchemy and Alembic that write newer SQL.
NEWER_METHODS = {
    "returning", "return_defaults", "filter", "over", "nulls_first", "nulls_last", "drop_column", "Computed",
}  # fmt: skip


def test_the_source_has_no_newer_sql_even_where_no_test_runs_it():
    paths = [*ROOT.glob("store/**/*.py"), *ROOT.glob("migrations/**/*.py")]
    assert len(paths) > 10
    for path in paths:
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        texts = [
            node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)
        ]
        assert too_new(text for text in texts if re.match(r"\s*[A-Z]{4,} ", text)) == [], path
        assert {node.attr for node in nodes if isinstance(node, ast.Attribute)} & NEWER_METHODS == set(), path


@pytest.mark.skipif(sqlite3.sqlite_version_info < (3, 35), reason="this SQLite refuses them itself")
@pytest.mark.parametrize(
    ("statement", "version"),
    [
        (runs.update().values(fence=1).returning(runs.c.id), "3.35"),
        (sa.select(sa.func.count().filter(runs.c.stop_requested)), "3.30"),
        (sa.select(sa.func.iif(1, 2, 3)), "with further functions"),
    ],
)
def test_newer_sql_is_noticed(tmp_path, statement, version):
    with closing(Database(f"sqlite:///{tmp_path}/wattshop.db")) as database:
        schema.migrate(database)
        noticed = pytest.raises(AssertionError, match=f"needs SQLite {version}")
        with noticed, refusing_newer_sql(database), database.write() as connection:
            connection.execute(statement).all()


@pytest.mark.parametrize("command", ["serve", "migrate", "keys create mes"])
def test_an_older_sqlite_is_refused_before_anything_is_written(tmp_path, monkeypatch, command):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 23, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.23.1")
    done = CliRunner().invoke(build_app(), command.split(), env={"WATTSHOP_DATA_DIR": str(tmp_path)})
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert done.stderr.startswith("This Python uses SQLite 3.23.1, and wattshop needs 3.24 or later. Install")
