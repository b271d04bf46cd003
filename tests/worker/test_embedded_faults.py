"""The embedded server, and its solver, dying or being told to go."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.interruptions import assert_goes_on_from
from tests.support.problems import shop
from tests.support.processes import Deployment
from tests.support.waiting import until
from wattshop_store import tables
from wattshop_store.database import Database

FOREVER = {"time_limit_s": 3000}


@pytest.fixture
def deployment(tmp_path):
    with Deployment(tmp_path) as deployment:
        yield deployment


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    """Its log names its child processes."""
    with Deployment(tmp_path_factory.mktemp("watched"), max_attempts=2, log_level="debug") as deployment:
        yield deployment.serve()


def test_runs_and_owed_webhooks_outlive_a_kill(deployment, receiver):
    first = deployment.serve(lease_s=2, max_attempts=20, webhook_timeout_s=2)
    receiver.answers = [lambda handler: receiver.closing.wait()]
    done = first.submit(shop(), receiver.url, generations=1)
    receiver.wait_for(done)
    result = first.get(f"/v1/runs/{done}/result")
    running, queued = first.submit(shop(), **FOREVER), first.submit(shop(), generations=1)
    first.wait(running, lambda run: run["status"] == "running")
    first.kill()

    second = deployment.serve(max_attempts=20)
    second.wait_for_log("Run started", run_id=running)
    assert second.stop(running)["status"] == second.wait(queued)["status"] == "succeeded"
    assert second.get(f"/v1/runs/{done}/result") == result
    assert len({message.headers["webhook-id"] for message in receiver.wait_for(done, 2)}) == 1


def test_sigterm_saves_the_search_hands_it_back_and_ends_its_event_stream(deployment):
    first = deployment.serve(lease_s=3000, checkpoint_s=3000)
    run_id = first.submit(shop(jobs=40, steps=5), **FOREVER)
    first.wait(run_id, lambda run: run["progress"] and run["progress"]["elapsed_s"] > 0.5)
    seen = first.state(run_id)
    with first.http.stream("GET", f"/v1/runs/{run_id}/events") as response:
        assert first.terminate() == 0
        assert b"event: end" not in response.read()
    assert not first.records(level="error")
    second = deployment.serve()
    assert second.stop(run_id).items() >= {"status": "succeeded", "attempts": 1}.items()
    assert_goes_on_from(seen, second.get(f"/v1/runs/{run_id}/solutions"))


@pytest.mark.thorough
def test_a_run_that_kills_the_solver_every_time_fails_and_the_next_is_solved(watched, receiver):
    server = watched
    run_id = server.submit(shop(), receiver.url, **FOREVER)
    for attempt in (1, 2):
        server.searching(run_id, attempt)
        os.kill(server.solver_pid(attempt), signal.SIGKILL)
    run = server.wait(run_id)
    assert run["status"] == "failed"
    assert "signal 9" in run["error"]
    assert receiver.wait_for(run_id)[0].event["data"]["error"] == run["error"]
    server.solve(shop())


def test_an_exception_in_the_solver_fails_the_run_with_the_reason(server):
    blocker = server.submit(shop(), **FOREVER)
    run_id = server.submit(shop())
    database = Database(f"sqlite:///{server.deployment.settings['data_dir']}/wattshop.db")
    with database.write() as connection:
        connection.execute(
            tables.documents.update().where(tables.documents.c.run_id == run_id).values(body=b"x")
        )
    server.stop(blocker)
    run = server.wait(run_id)
    assert (run["status"], run["attempts"]) == ("failed", 1)
    assert "decompressing" in run["error"]
    assert "Traceback" in until(lambda: server.records("Run failed", run_id=run_id))[0]["trace"]
    assert server.http.delete(f"/v1/runs/{run_id}").status_code == 204
    database.close()


def test_a_stuck_validation_holds_up_no_other_request(watched):
    server = watched

    def validate(jobs):
        return server.http.post("/v1/problems/validate", json={"problem": shop(jobs=jobs)}).status_code

    assert validate(400) == 200
    helper = server.wait_for_log("helper process")["helper_pid"]
    os.kill(helper, signal.SIGSTOP)
    with ThreadPoolExecutor(1) as pool:
        stuck = pool.submit(validate, 400)
        try:
            server.wait_for_log("helper process", 2, helper_pid=helper)
            assert (server.get("/v1/runs", status="queued")["items"], validate(3), validate(400)) == (
                [],
                200,
                200,
            )
            assert not stuck.done()
        finally:
            os.kill(helper, signal.SIGKILL)
    assert (stuck.result(), validate(400)) == (503, 200)


def test_a_hung_solver_is_ended_while_the_other_slot_works_on(deployment):
    server = deployment.serve(concurrency=2, overrun_s=1)
    solvers = [server.solver_pid(count) for count in (1, 2)]
    long = server.submit(shop(), **FOREVER)
    server.searching(long)
    for pid in solvers:
        os.kill(pid, signal.SIGSTOP)
    hung = server.wait(server.submit(shop(), time_limit_s=0.1))
    assert "WATTSHOP_OVERRUN_S" in hung["error"]
    server.wait_for_log("The solver is ready", 3)
    server.signal_group(signal.SIGCONT)
    assert server.stop(long).items() >= {"status": "succeeded", "attempts": 1}.items()
