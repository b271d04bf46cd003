"""`wattshop why-late`, and taking up a remedy or a promise."""

import json
import shlex
from pathlib import Path

import pytest

from tests.service.cli.test_command import QUICK, run
from tests.service.cli.test_replanning import write
from tests.solver.replan.test_promise import NIGHT_RATE
from tests.solver.replan.test_remedies import LONG_DAY
from tests.support.builders import job, shop, step
from tests.support.manual import blocks


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(problem):
    write("shop.json", problem)
    return run("solve", "shop.json", *QUICK, "-o", "plan.json").stdout


def flat(text):
    return " ".join(text.split())


def test_the_manuals_example_prints_what_it_says_and_ends_on_time():
    Path("shop.json").write_text(blocks("lateness.md", "json")[0], encoding="utf-8")
    solving, asking, replanning = (
        shlex.split(line)[1:] for line in blocks("lateness.md", "sh")[0].splitlines()
    )
    assert "Machine press accounts for" in flat(run(*solving, *QUICK).stdout)
    assert flat(blocks("lateness.md", "text")[0]) in flat(run(*asking).stdout)
    result = json.loads(run(*replanning, *QUICK, "--json").stdout)
    assert result["solutions"][result["chosen"]]["late_jobs"] == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--job", "Q"), "job 'Q' is not defined"),
        (("--remedy", 2), "give --events FILE too"),
        (("--events", "e.json", "--remedy", 2), "there is no remedy 2"),
        (("-o", "why.csv"), "must end in '.json' or '.xlsx'"),
    ],
)
def test_bad_flags_are_refused(flags, words):
    plan(LONG_DAY)
    assert words in flat(run("why-late", "shop.json", "plan.json", *flags, status=2).stderr)


def test_a_promise_explains_its_cost_and_its_cheaper_date_can_be_taken():
    plan(shop(job("J", due=2), energy=NIGHT_RATE))
    write("jobs.json", [job("N", step("B"))])
    said = flat(
        run("promise", "shop.json", "plan.json", "jobs.json", "--events", "e.json", "--cheaper").stdout
    )
    assert "The cost is 10 for own work. A later start saves 9: Job N could be done at 32 h." in said
    result = json.loads(run("reschedule", "shop.json", "plan.json", "e.json", *QUICK, "--json").stdout)
    assert result["solutions"][result["chosen"]]["jobs"][1]["completion"] == 32
