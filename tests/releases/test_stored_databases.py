"""What a release stored opens whole, and that release's client reads it."""

import json
import sqlite3
from contextlib import closing

import sqlalchemy as sa
from standardwebhooks import Webhook

from tests.support.processes import Api, Deployment
from wattshop_store import schema, tables
from wattshop_store.database import Database


def load(dump, database, folder):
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


def holds(served, stored):
    """Later releases may add fields, and nothing else."""
    if isinstance(stored, dict):
        return all(name in served and holds(served[name], value) for name, value in stored.items())
    if isinstance(stored, list):
        return len(served) == len(stored) and all(map(holds, served, stored))
    return served == stored


def test_a_stored_database_opens_whole(release, client, empty_database, tmp_path, receiver):
    [dump] = release.glob("*.sql")
    then = json.loads(dump.with_suffix(".json").read_text(encoding="utf-8"))
    load(dump, empty_database, tmp_path)
    schema.migrate(empty_database)
    with empty_database.write() as connection:  # The stored receiver is long gone.
        for column in (tables.runs.c.webhook_url, tables.deliveries.c.url):
            connection.execute(
                column.table.update().where(column.is_not(None)).values({column: receiver.url})
            )
    with Deployment(tmp_path, database_url=empty_database.url) as deployment:
        api = Api(deployment.serve().url, then["key"])
        for path, stored in then["served"].items():
            assert holds(api.get(path), stored), path
        for run_id in then["unfinished"]:
            assert api.stop(run_id)["status"] == "succeeded"
        [owed] = receiver.wait_for(then["owed_webhook"])
        Webhook(then["served"]["/v1/webhook-secret"]["secret"]).verify(owed.body, owed.headers)

        run = f"/v1/runs/{then['succeeded']}"
        assert api.get(f"{run}/solutions/0/power")["power"]
        assert api.http.get(f"{run}/schedule?format=xlsx").status_code == 200
        assert api.http.put(f"{run}/choice", json={"weights": {"cost": 1}}).status_code == 200
        child = api.http.post(f"{run}/reschedule", json={"now": 30}).json()
        assert api.stop(child["id"])["status"] == "succeeded"

        call = client.connect(api.url, then["key"])
        listed = call("runs.list_runs").items
        assert {then["succeeded"], child["id"], *then["unfinished"]} <= {run.id for run in listed}
        for run in (run for run in listed if run.status == "succeeded"):
            result = call("results.get_result", run.id)
            assert result.solutions[result.chosen].values == run.values
