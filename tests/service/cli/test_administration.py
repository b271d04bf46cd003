"""The operator's commands on a database that is missing, foreign or damaged."""

import sqlite3
from contextlib import closing

import psycopg
import pytest
from typer.testing import CliRunner

from wattshop_service.cli.app import build_app
from wattshop_store import runs
from wattshop_store.database import Database
from wattshop_store.serialization import pack

NEED_A_DATABASE = ["backup copy.db", "prune --days 1", "keys list", "keys revoke 1", "keys secret mes"]


@pytest.fixture
def wattshop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, **settings):
        settings = {"data_dir": "data", "database_url": None, "broker_url": None} | settings
        environment = {f"WATTSHOP_{name.upper()}": value for name, value in settings.items()}
        done = CliRunner().invoke(build_app(), command.split(), env=environment, catch_exceptions=False)
        return done.exit_code, done.output

    return run


@pytest.fixture
def file(wattshop, tmp_path):
    """A database with three runs."""
    assert wattshop("migrate")[0] == 0
    with closing(Database(f"sqlite:///{tmp_path}/data/wattshop.db")) as database:
        for _ in range(3):
            submission = runs.Submission("same", {}, {}, [], pack("{}"))
            runs.submit(database, "mes", submission, idempotency_key=None, max_queued=3)
    return database.file


@pytest.mark.parametrize("command", [*NEED_A_DATABASE, "worker --check"])
def test_a_mistyped_path_creates_nothing(wattshop, tmp_path, command):
    code, said = wattshop(command, database_url="sqlite:///dta/wattshop.db", broker_url="redis://unused")
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert said.startswith("There is no wattshop database at dta/wattshop.db.")


@pytest.mark.parametrize("command", NEED_A_DATABASE)
def test_a_new_install_has_nothing_to_list_or_prune_and_nothing_to_copy(wattshop, tmp_path, command):
    code, said = wattshop(command)
    assert (code, list(tmp_path.iterdir())) == (0 if command in ("prune --days 1", "keys list") else 2, [])
    assert said.startswith("There is no wattshop database at ")


def test_a_key_for_a_mistyped_path_says_that_its_database_is_new(wattshop):
    first, second = (wattshop("keys create mes", database_url="sqlite:///dta/wattshop.db") for _ in range(2))
    assert (first[0], first[1].splitlines()[0]) == (0, "Created a new database at dta/wattshop.db.")
    assert (second[0], "new database" in second[1]) == (0, False)


def test_a_postgresql_database_without_tables_gets_none(wattshop, postgres):
    url = postgres.new_database()
    for command in NEED_A_DATABASE[1:]:
        code, said = wattshop(command, database_url=url)
        assert (code, "`wattshop migrate`" in said, postgres.password in said) == (2, True, False)
    with psycopg.connect(url) as connection:
        assert connection.execute("SELECT * FROM pg_tables WHERE schemaname = 'public'").fetchall() == []


@pytest.mark.parametrize("command", NEED_A_DATABASE[:3])
@pytest.mark.parametrize("content", [b"", b"some other kind of file" * 10], ids=["empty", "foreign"])
def test_another_file_is_not_taken_for_the_database(wattshop, tmp_path, command, content):
    (tmp_path / "other").write_bytes(content)
    code, said = wattshop(command, database_url="sqlite:///other")
    assert (code > 0, said.count("\n"), (tmp_path / "copy.db").exists()) == (True, 1, False)


def test_a_backup_is_one_private_file_and_says_what_it_holds(wattshop, file, tmp_path):
    assert wattshop("backup copy.db") == (
        0,
        f"Copied {file} to copy.db. The copy is checked. Runs in it: 3.\n",
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy.db", "data"]
    assert (tmp_path / "copy.db").stat().st_mode & 0o777 == 0o600
    assert wattshop("backup copy.db") == (2, "copy.db exists already. Name a new file.\n")
    assert wattshop("backup no/copy.db") == (2, "Cannot write no/copy.db: No such file or directory.\n")


@pytest.mark.parametrize("part", ["document", "index"])
def test_a_damaged_database_gives_no_backup(wattshop, file, tmp_path, part):
    with closing(sqlite3.connect(file)) as connection, connection:
        [(page,)] = connection.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = 'ix_runs_owner_number'"
        )
        [(size,)] = connection.execute("PRAGMA page_size")
        if part == "document":
            connection.execute("UPDATE documents SET body = x'0102'")
    if part == "index":
        content = file.read_bytes()
        start, end = (page - 1) * size, page * size
        file.write_bytes(content[:start] + content[start:end].replace(b"mes", b"erp") + content[end:])
    code, said = wattshop("backup copy.db")
    assert (code, "is damaged" in said) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
