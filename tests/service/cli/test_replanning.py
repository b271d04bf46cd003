"""`wattshop reschedule` and `wattshop promise`."""

import json
import shlex
from pathlib import Path

import pytest

from tests.service.cli.test_command import QUICK, run
from tests.support.builders import job, shop, step
from tests.support.manual import ROOT, blocks


@pytest.fixture(autouse=True)
def planned(tmp_path, monkeypatch):
    """J runs from 0 to 4, and K from 4 to 6."""
    monkeypatch.chdir(tmp_path)
    write("shop.json", shop(job("J", step(duration=4), due=4), job("K", due=20)))
    run("solve", "shop.json", *QUICK, "-o", "plan.json")


def write(name, data):
    Path(name).write_text(json.dumps(data), encoding="utf-8")


def starts(result):
    return {row["job"]: row["start"] for row in result["solutions"][result["chosen"]]["operations"]}


@pytest.mark.parametrize("kept", ["next.json", "next.xlsx"])
def test_a_replan_can_be_replanned(kept):
    write("events.json", {"now": 1, "breakdowns": [{"machine": "A", "start": 4, "end": 9}]})
    done = run(
        "reschedule",
        "shop.json",
        "plan.json",
        "events.json",
        *QUICK,
        "-o",
        "new.json",
        "--next-problem",
        kept,
    )
    assert "It changes 1 of the 1 operation" in done.stdout
    again = run("reschedule", kept, "new.json", "--now", 5, *QUICK, "--json")
    assert starts(json.loads(again.stdout)) == {"J": 0, "K": 9}


def test_a_promise_takes_a_bare_list_of_jobs():
    write("jobs.json", [job("N", due=5)])
    answer = json.loads(run("promise", "shop.json", "plan.json", "jobs.json", "--json").stdout)
    assert (answer["jobs"][0]["completion"], answer["added"]) == (6, {"energy_kwh": 20})
    assert "N" in run("promise", "shop.json", "plan.json", "jobs.json").stdout


def test_a_promise_obeys_pending_news_and_writes_it_with_the_jobs():
    write("jobs.json", [job("N")])
    write("news.json", {"now": 1, "freeze_until": 5, "settings": {"change_cost": 7}})
    asking = ("promise", "shop.json", "plan.json", "jobs.json", "--pending", "news.json")
    run(*asking, "--events", "accept.json")
    result = json.loads(run("reschedule", "shop.json", "plan.json", "accept.json", *QUICK, "--json").stdout)
    assert (starts(result), result["change_cost"]) == ({"J": 0, "K": 4, "N": 6}, 7)
    write("news.json", {"now": 1, "cancelled_jobs": ["X"]})
    refusal = run(*asking, status=2).stderr
    assert ("news.json" in refusal, "jobs.json" in refusal) == (True, False)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (("shop.json", "plan.json"), "give a file of events, or --now"),
        (("shop.json", "shop.json", "events.json"), "shop.json: is not a plan"),
        (("other.json", "plan.json", "events.json"), "is not a plan for this problem"),
        (("shop.json", "plan.json", "events.json"), "events.json"),
    ],
)
def test_bad_input_names_its_file(files, words):
    write("other.json", shop())
    write("events.json", {"now": 1, "cancelled_jobs": ["X"]})
    assert words in " ".join(run("reschedule", *files, status=2).stderr.split())


def test_the_manuals_examples_run(tmp_path, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for line in blocks("replanning.md", "sh")[0].replace("\\\n", "").splitlines():
        words = shlex.split(line)
        if words[:1] == ["echo"]:
            Path(words[-1]).write_text(words[1], encoding="utf-8")
        elif words:
            printed = run(*words[1:]).stdout
    exec(blocks("replanning.md", "python")[0], {})
    assert "WO-200" in printed
    assert "could be done at" in capsys.readouterr().out
