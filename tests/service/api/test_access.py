"""Keys, owners, and what a server without keys refuses."""

import logging

import pytest
from starlette.datastructures import Headers

from tests.support.problems import shop
from tests.support.processes import Api, Deployment
from wattshop_service.api.middleware import _foreign_host
from wattshop_service.logs import Formatter
from wattshop_store import owners
from wattshop_store.database import Database
from wattshop_worker.config import Config


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("keyed"), log_level="debug", webhook_retry_s=0.1) as deployment:
        server = deployment.serve()
        server.keyless_run = server.submit(shop(), generations=1)
        server.keys = {owner: deployment.command("keys", "create", owner) for owner in ("mes", "erp")}
        yield server


def operations(server):
    for path, methods in server.get("/openapi.json")["paths"].items():
        if path.startswith("/v1/"):
            yield from ((method, path) for method in methods)


def test_from_the_first_key_on_every_route_needs_one(keyed):
    for caller in (keyed, Api(keyed.url, "wsk_wrong")):
        for method, path in operations(keyed):
            for run_id in (keyed.keyless_run, "run_" + "0" * 24):
                response = caller.http.request(method, path.format(run_id=run_id, index=0, name="x"))
                assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer"), path
    for path in ("/healthz", "/readyz", "/metrics", "/docs", "/"):
        assert keyed.http.get(path).status_code == 200


def test_an_owner_sees_only_their_own_runs(keyed):
    mes, erp = (Api(keyed.url, key) for key in keyed.keys.values())
    post = {
        "json": {"problem": shop(), "settings": {"generations": 1}},
        "headers": {"Idempotency-Key": "same"},
    }
    ours, theirs = (caller.http.post("/v1/runs", **post).json()["id"] for caller in (mes, erp))
    assert ours != theirs
    mes.wait(ours)
    for method, path in operations(keyed):
        if "{run_id}" in path:
            assert erp.http.request(method, path.format(run_id=ours, index=0)).status_code == 404, path
    assert [run["id"] for run in erp.get("/v1/runs")["items"]] == [theirs]
    assert mes.get("/v1/webhook-secret") != erp.get("/v1/webhook-secret")


def test_a_key_works_through_any_host_name_until_it_is_revoked(keyed):
    key = keyed.deployment.command("keys", "create", "visitor")
    visitor, key_id = Api(keyed.url, key), key.split("_")[1]
    assert visitor.http.get("/v1/runs", headers={"Host": "plan.example"}).status_code == 200
    keyed.deployment.command("keys", "revoke", key_id)
    assert visitor.http.get("/v1/runs").status_code == 401
    [line] = [line for line in keyed.deployment.command("keys", "list").splitlines() if key_id in line]
    assert "revoked" in line


def test_no_secret_is_logged_and_no_key_is_stored(keyed, receiver):
    key = keyed.keys["mes"]
    mes = Api(keyed.url, key)
    secret = mes.get("/v1/webhook-secret")["secret"]
    receiver.answers = [500]
    run_id = mes.submit(shop(), f"{receiver.url}?token=open-sesame", generations=1)
    mes.http.get(f"/v1/runs/{key}", params={"key": key})
    keyed.wait_for_log("Webhook not delivered", run_id=run_id)
    keyed.wait_for_log("Webhook delivered", run_id=run_id)
    assert keyed.records("Run started", run_id=run_id)
    for hidden in (key, secret, "open-sesame"):
        assert hidden not in keyed.log()
    for file in keyed.deployment.settings["data_dir"].iterdir():
        assert key.encode() not in file.read_bytes()
        assert file.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("as_json", [True, False])
def test_a_log_line_hides_passwords_and_stays_one_line(as_json):
    config = Config(database_url="postgresql://app:long%2Fsecret-word@db/app")
    record = logging.makeLogRecord(
        {"msg": "redis://:pw@cache/0 long/secret-word\nforged", "levelname": "INFO"}
    )
    assert r"redis://:***@cache/0 ***\nforged" in Formatter(config, as_json=as_json).format(record)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "[::1]:8000", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "rebound.example"}, 403),
        ({"Host": "localhost.rebound.example:8000"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_without_keys_only_same_site_requests_pass(server, headers, status):
    assert server.http.get("/v1/runs", headers=headers).status_code == status
    assert (
        server.http.post("/v1/problems/validate", json={"problem": shop()}, headers=headers).status_code
        == status
    )


@pytest.mark.parametrize(
    ("host", "passes"), [("10.1.2.3:8000", True), ("Plan.Test", True), ("other.test", False)]
)
def test_an_open_server_answers_to_addresses_and_listed_names(host, passes):
    config = Config(host="0.0.0.0", access="open", allowed_hosts="plan.test")
    assert (_foreign_host(Headers({"host": host}), config) is None) == passes


def test_a_link_from_another_site_opens_the_page(server):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert server.http.get("/", headers=headers).status_code == 200


def test_without_keys_the_server_stays_on_loopback(tmp_path):
    refused = Deployment(tmp_path).attempt("serve", "--host", "0.0.0.0", "--port", "0")
    assert refused.returncode == 2
    assert "wattshop keys create" in refused.stderr


def test_revoking_the_last_key_does_not_open_the_server(database: Database):
    assert not owners.has_keys(database)
    key_id, key = owners.create_key(database, "mes")
    owners.revoke_key(database, key_id)
    assert owners.has_keys(database)
    assert owners.identify(database, key).key_owner is None
