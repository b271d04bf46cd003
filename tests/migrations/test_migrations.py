"""The migrations. tests/releases/ has the databases that they must open."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from tests.support.processes import Deployment
from wattshop_store import schema, tables
from wattshop_store.errors import SetupError


def test_migrations_and_tables_agree(database):
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, tables.metadata) == []


def test_processes_may_migrate_at_the_same_time(empty_database, tmp_path):
    deployment = Deployment(tmp_path, database_url=empty_database.url)
    with ThreadPoolExecutor(2) as pool:
        printed = set(pool.map(deployment.command, ["migrate"] * 2))
    assert printed == {f"The database has schema {schema.migrate(empty_database)}."}


def test_a_newer_schema_is_left_alone(database):
    with database.write() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="newer wattshop"):
        schema.migrate(database)
