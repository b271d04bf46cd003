"""Scripts and programs that worked with release 56cfd17, in ways that no list of names shows."""

import json

import pytest
from typer.testing import CliRunner

import wattshop
from tests.support.processes import Deployment
from wattshop_service.cli.app import build_app
from wattshop_store import owners

SHOP = {
    "start": "2027-03-01T06:00Z",
    "machines": [
        {"id": "m", "shifts": [{"start": "07:00", "end": "14:00"}], "unavailable": [{"start": 0, "end": 90}]},
        {"id": "always"},
    ],
    "resources": [{"id": "r", "capacity": 1}],
    "jobs": [
        {
            "id": "j",
            "operations": [{"id": "1", "needs": {"r": 1}, "options": [{"machine": "always", "duration": 5}]}],
        }
    ],
}


def command(*words, status=0, **settings):
    environment = {f"WATTSHOP_{name.upper()}": str(value) for name, value in settings.items()}
    done = CliRunner().invoke(build_app(), list(map(str, words)), env=environment, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def test_a_new_install_lists_no_key_and_then_makes_one(tmp_path):
    folder = tmp_path / "new"
    assert command("keys", "list", data_dir=folder).stdout == ""
    assert command("keys", "create", "mes", data_dir=folder).stdout.startswith("wsk_")
    assert command("keys", "list", data_dir=folder).stdout.split()[1] == "mes"


def test_a_key_may_be_the_first_thing_in_a_named_database(empty_database):
    [key] = command("keys", "create", "mes", database_url=empty_database.url).stdout.splitlines()
    assert owners.identify(empty_database, key).key_owner == "mes"


def test_the_webhook_secret_may_be_too(empty_database):
    [secret] = command("keys", "secret", database_url=empty_database.url).stdout.splitlines()
    assert secret == owners.webhook_secret(empty_database, "default")


def test_a_worker_may_start_before_anything_else(tmp_path, postgres, redis):
    with Deployment(tmp_path, database_url=postgres.new_database(), broker_url=redis.url) as deployment:
        deployment.worker().solver_pid()
        assert command("keys", "list", database_url=deployment.settings["database_url"]).output == ""


@pytest.mark.parametrize(("flag", "series"), [("--prices", "price"), ("--carbon", "carbon")])
def test_a_repeated_flag_overrides_a_file_that_it_cannot_be_joined_with(tmp_path, monkeypatch, flag, series):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.json").write_text(json.dumps(SHOP))
    (tmp_path / "both").mkdir()
    for name, hour, value in (("both/usual", 6, 0.1), ("both/today", 6, 0.2), ("late", 7, 0.3)):
        steps = [{"start": f"2027-03-01T{each:02}:00Z", "value": value} for each in (hour, hour + 1)]
        (tmp_path / f"{name}.json").write_text(json.dumps({"steps": steps}))

    done = command("convert", "shop.json", flag, "both/usual.json", flag, "both/today.json")
    assert done.stdout == command("convert", "shop.json", flag, "both/today.json").stdout
    assert {step["value"] for step in json.loads(done.stdout)["energy"][series]["steps"]} == {0.2}
    assert f"both/today.json: only this last {flag} is used" in done.stderr
    # These were never meant to override: a folder, and a file that is no whole series.
    for files in ([flag, "both"], [flag, "both/usual.json", flag, "late.json"]):
        assert "but another value" in command("convert", "shop.json", *files, status=2).stderr


@pytest.mark.parametrize(("field", "makespan"), [("shifts", 65), ("unavailable", 95)])
def test_a_resource_takes_the_calendar_of_a_machine(field, makespan):
    assigned = wattshop.Problem(**SHOP)
    calendar = getattr(assigned.machines[0], field)
    setattr(assigned.resources[0], field, calendar)
    built = wattshop.Problem(**SHOP | {"resources": [{"id": "r", "capacity": 1, field: calendar}]})
    for problem in (assigned, built):
        [plan] = wattshop.solve(problem, wattshop.Settings(algorithm="fcfs")).solutions
        assert plan.values.makespan == makespan
