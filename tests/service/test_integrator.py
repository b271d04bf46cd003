"""An integrator follows the manual: curl, a generated client, and a verified webhook."""

import csv
import importlib
import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.manual import ROOT, blocks, run_shell
from tests.support.problems import shop
from tests.support.waiting import TIMEOUT_S, until
from wattshop_service.api.schemas import WebhookEvent

ADDRESS = "http://127.0.0.1:8000"
README = "../README.md"
needs_curl = pytest.mark.skipif(
    not shutil.which("curl") and not os.environ.get("CI"), reason="curl is not installed"
)


def run_python(page, server, folder):
    [program] = blocks(page, "python")
    command = [sys.executable, "-c", program.replace(ADDRESS, server.url)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIMEOUT_S)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def client_folder(server, tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    [script] = [block for block in blocks("api.md", "sh") if "openapi-python-client" in block]
    run_shell(script, folder, os.environ | {"URL": server.url})
    return folder


@pytest.fixture
def generated(client_folder, monkeypatch):
    monkeypatch.syspath_prepend(client_folder)
    return lambda name="": importlib.import_module(f"wattshop_client{name}")


@needs_curl
def test_the_readme_gets_a_schedule_with_curl(server):
    [script] = [block for block in blocks(README, "sh") if "curl" in block]
    schedule = run_shell(script.replace(ADDRESS, server.url), ROOT, os.environ)
    jobs = json.loads((ROOT / "examples/run-request.json").read_text())["problem"]["jobs"]
    planned = [row["job"] for row in csv.DictReader(schedule.lstrip("\ufeff").splitlines())]
    assert sorted(planned) == sorted(job["id"] for job in jobs for _ in job["operations"])


def test_the_readme_solves_from_python(server):
    assert "energy_kwh=" in run_python(README, server, ROOT)


@needs_curl
def test_the_curl_examples(server, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = "".join(block for block in blocks("api.md", "sh") if "curl" in block)
    assert run_shell(script.replace(ADDRESS, server.url), tmp_path, os.environ).count("event: end") == 2
    first, second, replanned, refusal = (
        json.loads((tmp_path / f"{name}.json").read_text())
        for name in ("run", "next", "replanned", "refusal")
    )
    assert second["parent_id"] == first["id"]
    assert "moved" in replanned
    assert (tmp_path / "schedule.xlsx").read_bytes().startswith(b"PK")
    assert refusal == json.loads(blocks("api.md", "json")[0])


def test_the_client_example(server, client_folder):
    assert run_python("api.md", server, client_folder).endswith(" operations moved\n")


def test_the_webhook_example(server, tmp_path):
    assert run_python("webhooks.md", server, tmp_path).startswith("run.succeeded run_")
    WebhookEvent.model_validate_json(blocks("webhooks.md", "json")[0])


@pytest.mark.parametrize("form", ["server", "cluster"], ids=["embedded", "PostgreSQL, Redis and a worker"])
def test_a_generated_client_drives_the_whole_job(form, request, generated, receiver):
    server, models = request.getfixturevalue(form), generated(".models")
    if form == "cluster":
        # It never looks in the database unasked, so the runs below must come through Redis.
        server.deployment.worker(lost_message_s=1e6)
    client = generated().AuthenticatedClient(server.url, token="none", raise_on_unexpected_status=True)

    def call(operation, *arguments, **named):
        return generated(f".api.{operation}").sync(*arguments, client=client, **named)

    def ended(run):
        until(lambda: call("runs.get_run", run.id).finished_at)
        return call("runs.get_run", run.id)

    problem = models.Problem.from_dict(shop())
    assert call("problems.validate_problem", body=models.ValidationRequest(problem)).size.operations == 18
    body = models.RunRequest(problem, models.Settings(generations=2, seed=1), receiver.url)
    run = ended(call("runs.submit_run", body=body))
    assert run.status == "succeeded"
    assert call("runs.list_runs", limit=1).items[0].id == run.id
    assert [job.id for job in call("results.get_problem", run.id).jobs] == [job.id for job in problem.jobs]

    result = call("results.get_result", run.id)
    assert len(call("results.list_solutions", run.id).solutions) == len(result.solutions) > 1
    assert call("results.choose_solution", run.id, body=models.Choice(index=1)).chosen == 1
    schedule = call("results.get_schedule", run.id)
    assert schedule == result.solutions[1] == call("results.get_solution", run.id, 1)
    assert call("results.get_power", run.id, 1).end == schedule.values.makespan
    rows = [models.ScheduleRow.from_dict(row.to_dict()) for row in schedule.operations]
    verdict = call("problems.evaluate_schedule", body=models.EvaluationRequest(problem, rows))
    assert (verdict.valid, verdict.solution.values) == (True, schedule.values)

    child = ended(
        call("runs.reschedule_run", run.id, body=models.RescheduleRequest(now=20, cancelled_jobs=["J5"]))
    )
    assert (child.status, child.parent_id) == ("succeeded", run.id)
    assert receiver.wait_for(child.id)[0].event["data"]["parent_id"] == run.id
    until(lambda: call("webhooks.get_webhook_log", run.id).status == "delivered")

    endless = models.RunRequest(problem, models.Settings(time_limit_s=3000))
    stopped, cancelled = (call("runs.submit_run", body=endless) for _ in range(2))
    assert call("runs.cancel_run", cancelled.id).status == "cancelled"
    assert ended(call("runs.stop_run", stopped.id)).status == "succeeded"
    assert call("runs.delete_run", run.id) is None
    assert call("runs.get_run", run.id).status == 404
    problem.jobs[0].weight = -1
    assert call("runs.submit_run", body=body).errors[0].pointer == "/problem/jobs/0/weight"
