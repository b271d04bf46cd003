"""Bad input and limits: a clear answer, and nothing stored."""

import json
import random
import re
import resource
from pathlib import Path

import pytest

from tests.support.problems import shop
from tests.support.processes import Deployment
from wattshop.model.faults import InputError
from wattshop_service.api.bodies import read_json

GOOD = json.dumps({"problem": shop(name="Größe")}, ensure_ascii=False)
LIMITS = {"body_bytes": 20_000, "operations": 30, "options": 50, "machines": 5, "series_steps": 3}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    limits = {f"max_{name}": value for name, value in LIMITS.items()}
    with Deployment(tmp_path_factory.mktemp("strict"), max_queued_runs=2, **limits) as deployment:
        yield deployment.serve()


def refusal(server, status, **request):
    before = server.metric("wattshop_runs_submitted_total")
    response = server.http.post("/v1/runs", **request)
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    assert server.metric("wattshop_runs_submitted_total") == before
    assert server.metric("wattshop_dropped_plans_total") == 0
    return response.json()


@pytest.mark.thorough
def test_a_wrong_name_in_every_row_is_refused_within_the_memory_that_an_acceptance_needs(tmp_path):
    problem = shop()
    problem["machines"][0]["setups"] = [
        {"from_family": f"f{row}", "to_family": "t", "duration": 1} for row in range(60_000)
    ]
    right = json.dumps({"problem": problem})
    with Deployment(tmp_path, max_body_bytes=len(right), log_level="debug") as deployment:
        server = deployment.serve()
        assert server.http.post("/v1/problems/validate", content=right).status_code == 200
        cap_at_its_peak(server.wait_for_log("helper process")["helper_pid"])
        document = refusal(server, 422, content=right.replace("from_family", "from"))
    assert len(document["errors"]) == 1000
    assert document["detail"].endswith("did you mean `from_family`?], and 59,000 more like it)")


def cap_at_its_peak(pid):
    [peak_kb] = re.findall(r"VmPeak:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    resource.prlimit(pid, resource.RLIMIT_AS, (1024 * int(peak_kb),) * 2)


@pytest.mark.parametrize("jobs", [6, 400], ids=["on a thread", "in a helper process"])
def test_every_fault_is_listed_with_its_place(server, jobs):
    problem = shop(jobs=jobs)
    problem["jobs"][0]["operations"][0]["options"][0]["machine"] = "M11"
    problem["jobs"][1]["deu"] = 5
    problem["jobs"][2]["operations"][1]["options"][0]["duration"] = -1
    document = refusal(server, 422, json={"problem": problem, "settings": {"threads": 1000}})
    faults = {fault["pointer"]: fault for fault in document["errors"]}
    assert set(faults) == {
        "/problem/jobs/0/operations/0/options/0/machine",
        "/problem/jobs/1/deu",
        "/problem/jobs/2/operations/1/options/0/duration",
        "/settings/threads",
    }
    assert (
        faults["/problem/jobs/2/operations/1/options/0/duration"].items()
        >= {"job": "J2", "operation": "20"}.items()
    )
    assert "did you mean `due`" in faults["/problem/jobs/1/deu"]["message"]


def test_faults_found_after_parsing_point_into_the_request(server):
    problem = shop()
    problem["jobs"][0]["after"] = ["nothing"]
    document = refusal(server, 422, json={"problem": problem, "webhook_url": "ftp://127.0.0.1/"})
    assert [fault["pointer"] for fault in document["errors"]] == ["/problem/jobs/0/after/0", "/webhook_url"]
    document = refusal(server, 422, json={"problem": shop(), "settings": {"objectives": ["cost"]}})
    assert document["errors"][0]["pointer"].startswith("/settings/objectives")


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"", 400, "empty"),
        (GOOD[:-1], 400, "line 1"),
        (GOOD.encode("latin-1"), 400, "not UTF-8"),
        (b"[1]", 422, "must be an object"),
        (b"null", 422, "must be an object"),
        (json.dumps(shop()), 422, "bare problem"),
        (b"[" * 40 + b"]" * 40, 422, "WATTSHOP_MAX_NESTING"),
        (b"[" * 200_000, 422, "WATTSHOP_MAX_NESTING"),
        (GOOD.replace('"due": 60', '"due": NaN'), 422, "job J0"),
        (GOOD.replace('"due": 60', '"due": 1e999'), 422, "job J0"),
        (GOOD.replace('"due": 60', '"due": ' + "9" * 5000), 422, "digits"),
        (
            GOOD.replace('"due": 60', '"due": 60, "due": 6'),
            422,
            "'due' is given twice in the object with id 'J0'",
        ),
        (GOOD.replace('"J0"', r'"\ud800"'), 422, "surrogate"),
        (GOOD.replace('"due": 60', r'"\ud800": 60'), 422, "job J0"),
        (GOOD.replace('"J0"', r'"\u0000"'), 422, "NUL"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_unusable_bodies(server, body, status, words):
    assert words in refusal(server, status, content=body)["detail"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_however_it_was_saved_and_labelled(server, encoding):
    headers = {"content-type": "application/x-www-form-urlencoded"}  # What curl -d sends.
    response = server.http.post("/v1/problems/validate", content=GOOD.encode(encoding), headers=headers)
    assert response.json()["valid"]


def test_nesting_is_counted_exactly_whatever_the_strings_hold():
    draw = random.Random(1)

    def text():
        return "".join(draw.choices('[]{}"\\a', k=draw.randrange(5)))

    def value(depth):
        if depth == 0:
            return text()
        items = [value(depth - 1), text(), value(draw.randrange(min(depth, 3)))]
        draw.shuffle(items)
        return items if draw.random() < 0.5 else {text() + str(n): item for n, item in enumerate(items)}

    for depth in [*range(1, 9)] * 20:
        body = json.dumps(data := value(depth)).encode()
        assert read_json(body, depth) == data
        with pytest.raises(InputError):
            read_json(body, depth - 1)


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ({"problem": shop(jobs=11)}, "OPERATIONS"),
        ({"problem": shop(jobs=9)}, "OPTIONS"),
        ({"problem": shop(machines=6)}, "MACHINES"),
        (
            {"problem": shop(energy={"price": {"steps": [{"start": n, "value": 1} for n in range(4)]}})},
            "SERIES_STEPS",
        ),
        ({"problem": shop(), "settings": {"time_limit_s": 3601}}, "TIME_LIMIT_S"),
        ({"problem": shop(), "settings": {"threads": 65}}, "THREADS"),
        ({"problem": shop(), "settings": {"population": 2001}}, "POPULATION"),
        ({"problem": shop(), "settings": {"max_solutions": 501}}, "SOLUTIONS"),
    ],
)
def test_a_limit_names_its_setting(strict, body, limit):
    assert f"WATTSHOP_MAX_{limit}" in refusal(strict, 422, json=body)["detail"]


def test_a_large_body_is_refused_with_or_without_a_length(strict):
    for content in (b" " * 20_001, iter([b" " * 7000] * 3)):
        assert "WATTSHOP_MAX_BODY_BYTES" in refusal(strict, 413, content=content)["detail"]


def test_a_full_queue_refuses_new_runs_but_not_a_repeat(strict):
    strict.searching(strict.submit(shop(), time_limit_s=3000))
    repeat = {"json": {"problem": shop()}, "headers": {"Idempotency-Key": "first"}}
    first = strict.http.post("/v1/runs", **repeat).json()["id"]
    strict.submit(shop())
    full = strict.http.post("/v1/runs", json={"problem": shop()})
    assert (full.status_code, full.headers["retry-after"]) == (429, "2")
    assert strict.http.post("/v1/runs", **repeat).json()["id"] == first
    strict.http.post(f"/v1/runs/{first}/cancel")
    strict.submit(shop())
    for run in strict.get("/v1/runs")["items"]:
        strict.http.post(f"/v1/runs/{run['id']}/cancel")


@pytest.mark.thorough
def test_the_default_limits_take_50_000_operations(server):
    response = server.http.post(
        "/v1/problems/validate", json={"problem": shop(jobs=5000, steps=10, machines=60)}
    )
    assert response.json()["size"]["operations"] == 50_000


def test_the_frameworks_own_errors_are_problem_documents(server):
    for method, path, status in (
        ("GET", "/v1/none", 404),
        ("PUT", "/v1/runs", 405),
        ("GET", "/v1/runs?limit=0", 422),
    ):
        response = server.http.request(method, path)
        assert (response.status_code, response.json()["status"]) == (status, status)
    assert "query parameter `limit`" in response.json()["detail"]
    assert server.http.put("/v1/runs").headers["allow"] == "GET, POST"
