"""A PostgreSQL that keeps its connections open and answers nothing."""

from contextlib import closing

import pytest

from tests.support.problems import shop
from tests.support.processes import Deployment
from tests.support.waiting import until
from wattshop_store import database as connections
from wattshop_store.database import UNAVAILABLE, Database


def test_requests_get_503_and_the_run_still_ends(postgres, tmp_path):
    with Deployment(tmp_path, database_url=postgres.new_database(), lease_s=2) as deployment:
        server = deployment.serve()
        run_id = server.submit(shop(), time_limit_s=3000)
        server.wait(run_id, lambda run: run["progress"] and run["progress"]["front_size"])
        with postgres.frozen():
            response = server.http.get(f"/v1/runs/{run_id}")
            assert (response.status_code, response.headers["retry-after"]) == (503, "2")
            assert server.get("/healthz") == {"status": "ok"}
        until(lambda: server.http.get("/readyz").status_code == 200)
        assert server.stop(run_id)["status"] == "succeeded"


def test_a_transaction_without_an_answer_is_given_up_whole(postgres, monkeypatch):
    monkeypatch.setattr(connections, "_ANSWER_MARGIN_S", 0)
    with closing(Database(postgres.new_database(), stalled_transaction_s=2)) as database:
        with pytest.raises(UNAVAILABLE, match="no answer within 2 s"), database.write() as connection:
            connection.exec_driver_sql("CREATE TABLE half_done ()")
            with postgres.frozen():
                connection.exec_driver_sql("SELECT 1")
        with database.read() as connection:
            assert connection.exec_driver_sql("SELECT to_regclass('half_done')").scalar() is None
