"""Servers, databases and receivers, as fixtures for every test."""

import os
from contextlib import closing

import pytest

from tests.support.backends import NotInstalledError, PgBouncer, Postgres, Redis
from tests.support.disks import SmallDisk
from tests.support.old_sqlite import refusing_newer_sql
from tests.support.problems import shop
from tests.support.processes import Deployment
from tests.support.receiver import Receiver
from wattshop_store import schema
from wattshop_store.database import Database


def _installed(backend, *arguments, **named):
    try:
        return backend(*arguments, **named)
    except NotInstalledError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def postgres():
    with _installed(Postgres) as server:
        yield server


@pytest.fixture(scope="module")
def pgbouncer(postgres):
    with _installed(PgBouncer, postgres) as server:
        yield server


@pytest.fixture
def tls_redis():
    with _installed(Redis, tls=True) as server:
        yield server


@pytest.fixture(scope="module")
def redis():
    with _installed(Redis) as server:
        yield server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """An embedded server without keys. It is shared, so leave no run going."""
    settings = {"webhook_retry_s": "0.1,0.1", "webhook_timeout_s": 300, "lease_s": 300}
    with Deployment(tmp_path_factory.mktemp("server"), **settings) as deployment:
        yield deployment.serve()


@pytest.fixture
def small_disk(tmp_path):
    try:
        disk = SmallDisk(tmp_path / "disk", megabytes=12)
    except NotInstalledError as error:  # Also in CI, since many containers forbid it.
        pytest.skip(str(error))
    with closing(disk):
        yield disk


@pytest.fixture
def receiver():
    with Receiver() as listening:
        yield listening


@pytest.fixture(scope="session")
def solved(server):
    """A run with several solutions. Tests only read it."""
    run = server.solve(shop())
    assert run["solution_count"] > 2
    return run


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_database(request, tmp_path):
    if request.param == "sqlite":
        url = f"sqlite:///{tmp_path}/wattshop.db"
    else:
        url = request.getfixturevalue("postgres").new_database()
    database = Database(url)
    database.url = url
    with closing(database), refusing_newer_sql(database):
        yield database


@pytest.fixture
def database(empty_database):
    schema.migrate(empty_database)
    return empty_database


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, postgres, redis):
    """A server on PostgreSQL and Redis, as yet without workers."""
    settings = {"database_url": postgres.new_database(), "broker_url": redis.url, "webhook_timeout_s": 5}
    with Deployment(tmp_path_factory.mktemp("cluster"), **settings) as deployment:
        yield deployment.serve()
    for process in deployment.processes:
        assert postgres.password not in process.log()
        assert redis.password not in process.log()
