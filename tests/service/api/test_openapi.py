"""The OpenAPI document: committed, complete, and true."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

from tests.support.fuzzing import SCALE
from tests.support.manual import ROOT
from tests.support.problems import shop
from tests.support.processes import Api
from tests.support.receiver import Receiver

EXAMPLES = 2 * SCALE  # for each operation


def test_the_committed_document_is_the_served_one(server):
    committed = json.loads((ROOT / "openapi.json").read_text())
    assert server.get("/openapi.json") == committed, "Run: python -m wattshop_service.api.app > openapi.json"


def test_the_document_is_valid_openapi_3_1_and_its_names_suit_a_generator():
    document = json.loads((ROOT / "openapi.json").read_text())
    assert [error.message for error in OpenAPIV31SpecValidator(document).iter_errors()] == []
    assert not re.search(r'"x-oa[is]-', json.dumps(document))  # OpenAPI Generator refuses these as reserved.
    assert not set(document["webhooks"]["run-ended"]["post"]["tags"]) & {
        tag["name"] for tag in document["tags"]
    }
    for name, model in document["components"]["schemas"].items():
        for field in model.get("properties", {}).values():
            types = [each for each in field.get("anyOf", ()) if each != {"type": "null"}]
            assert len(types) < 2 or "default" not in field, name  # Its Java class would not compile.
    # Two models with one name would both be listed under their module paths.
    assert [name for name in document["components"]["schemas"] if "__" in name] == []


def test_every_operation_is_named_described_and_in_the_manual(server):
    manual = (ROOT / "docs/api.md").read_text()
    for path, methods in server.get("/openapi.json")["paths"].items():
        for method, operation in methods.items():
            assert re.fullmatch(r"[a-z]+(_[a-z]+){1,2}", operation["operationId"])
            assert operation["description"]
            if path.startswith("/v1/"):
                assert f"`{method.upper()} {path.replace('run_id', 'id')}`" in manual


def test_the_examples_in_the_document_work(server):
    paths = server.get("/openapi.json")["paths"]

    def call(method, path, run_id=""):
        example = paths[path][method]["requestBody"]["content"]["application/json"]["example"]
        return server.http.request(method, path.format(run_id=run_id), json=example).raise_for_status().json()

    assert call("post", "/v1/problems/validate")["valid"]
    assert call("post", "/v1/schedules/evaluate")["valid"]
    run_id = server.wait(call("post", "/v1/runs")["id"])["id"]
    assert call("put", "/v1/runs/{run_id}/choice", run_id)["values"]["tardiness"] == 0
    assert server.stop(call("post", "/v1/runs/{run_id}/reschedule", run_id)["id"])["status"] == "succeeded"


def test_the_interactive_docs_load_nothing_from_elsewhere(server):
    page = server.http.get("/docs").text
    assert "://" not in page
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 2
    assert all(server.http.get(link).status_code == 200 for link in links)


@pytest.fixture(scope="module")
def fuzzer(cluster):
    """An owner with finished runs."""
    worker = cluster.deployment.worker()
    api = Api(cluster.url, cluster.deployment.command("keys", "create", "fuzzer"))
    with Receiver() as receiver:
        api.run_ids = [api.submit(shop(jobs=3), receiver.url, generations=1) for _ in range(2 * EXAMPLES)]
        for run_id in api.run_ids:
            receiver.wait_for(run_id)
        # Only workers send webhooks. With none left, no made-up URL is ever looked up or connected to.
        worker.kill()
    return api


def schemathesis(cluster, fuzzer, folder, phases, **environment):
    options = {
        "--phases": phases,
        "--header": f"Authorization: {fuzzer.http.headers['Authorization']}",
        "--checks": "all",
        # The schema cannot say that ids must be defined, so data that fits it may rightly be refused.
        "--exclude-checks": "positive_data_acceptance",
        "--max-examples": str(EXAMPLES * (3 if phases == "stateful" else 1)),
        "--max-redirects": "0",
        "--request-timeout": "120",
        "--suppress-health-check": "all",
        "--seed": "1",
    }
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{cluster.url}/openapi.json"]
    done = subprocess.run(
        [*command, *(part for option in options.items() for part in option)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    print(done.stdout[-8000:], done.stderr)
    assert done.returncode == 0
    assert not cluster.records("The request failed")
    return done.stdout


def test_schemathesis_finds_no_server_error_and_no_departure(cluster, fuzzer, tmp_path):
    kept, doomed, *_ = fuzzer.run_ids
    (tmp_path / "schemathesis.toml").write_text(
        f"""
        [parameters]
        run_id = "{kept}"
        [[operations]]
        include-operation-id = "delete_run"
        parameters = {{ run_id = "{doomed}" }}
        """
    )
    schemathesis(cluster, fuzzer, tmp_path, "examples,fuzzing")


def test_schemathesis_finds_nothing_in_chains_of_requests(cluster, fuzzer, tmp_path):
    hooks = {"SCHEMATHESIS_HOOKS": "tests.support.fuzz_hooks", "PYTHONPATH": str(ROOT)}
    assert re.search(
        r"API Links: +[1-9]\d* covered", schemathesis(cluster, fuzzer, tmp_path, "stateful", **hooks)
    )
