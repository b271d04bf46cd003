"""Every error says what kind it is."""

from tests.support.problems import shop


def test_an_error_has_a_code_with_faults_and_without(server):
    request, key = {"problem": shop(), "settings": {"generations": 1}}, {"Idempotency-Key": "error codes"}
    run = server.http.post("/v1/runs", json=request, headers=key).headers["location"]
    server.http.get(f"{run}/events")
    answers = {
        "unreadable": server.http.post("/v1/runs", content="{"),
        "not_found": server.http.get("/v1/runs/none"),
        "wrong_method": server.http.put("/v1/runs"),
        "wrong_state": server.http.post(f"{run}/cancel"),
        "conflict": server.http.post("/v1/runs", json=request | {"priority": 1}, headers=key),
        "invalid": server.http.get("/v1/runs?limit=0"),
    }
    assert [answer.json()["code"] for answer in answers.values()] == list(answers)
    cause = "must be at least 1, not '0'"
    assert answers["invalid"].json()["errors"] == [
        {"message": f"query parameter `limit`: {cause}", "code": "out_of_range", "cause": cause}
    ]


def test_a_limit_names_its_setting_in_the_message_alone(server):
    request = {"problem": shop(), "settings": {"time_limit_s": 1e6}}
    [fault] = server.http.post("/v1/problems/validate", json=request).json()["errors"]
    assert (fault["code"], fault["pointer"]) == ("too_large", "/settings/time_limit_s")
    assert fault["message"] == f"`settings.time_limit_s` {fault['cause']} (WATTSHOP_MAX_TIME_LIMIT_S)"


def test_faults_that_a_route_finds_itself_have_codes_too(server, solved):
    problem = server.get(f"/v1/runs/{solved['id']}/problem")
    answers = [
        server.http.post("/v1/runs", json={"problem": problem, "previous_run_id": "0" * 32}),
        server.http.get(f"/v1/runs/{solved['id']}/schedule?table=purchases"),
    ]
    assert [each.json()["errors"][0]["code"] for each in answers] == ["undefined", "conflict"]
