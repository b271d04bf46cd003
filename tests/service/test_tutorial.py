"""A planner follows the tutorial, from an ERP export to a shift list."""

import csv
import os
import shlex
from contextlib import chdir
from datetime import datetime

import pytest

from tests.service.cli.test_command import run
from tests.support.manual import ROOT, blocks, run_shell

PAGE = "tutorial.md"
FAILS, IS_BACK, RUSH_DUE = (
    datetime.fromisoformat(f"2027-03-{moment}+01:00") for moment in ("02T08:00", "03T12:00", "02T18:00")
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    (folder / "examples").symlink_to(ROOT / "examples")
    return folder


@pytest.fixture(scope="module")
def printed(folder):
    """What each block prints, by its last command. wattshop runs in this process, to load the solver once."""
    printed = {}
    with chdir(folder):
        for block in blocks(PAGE, "sh"):
            script, _, arguments = block.replace("\\\n", "").partition("wattshop ")
            if script:
                printed[script.split()[0]] = run_shell(script, folder, os.environ)
            if words := shlex.split(arguments):
                printed[words[0]] = run(*words).output
    return printed


@pytest.fixture(scope="module")
def plan(folder, printed):
    return schedule(folder / "plan.csv")


@pytest.fixture(scope="module")
def new_plan(folder, printed):
    return schedule(folder / "new-plan.csv")


def schedule(path):
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return {
        (row["job"], row["operation"]): row
        | {name: datetime.fromisoformat(row[name]) for name in ("start_at", "end_at")}
        for row in rows
    }


def in_the_breakdown(plan):
    return [
        name
        for name, row in plan.items()
        if row["machine"] == "lathes 1" and row["start_at"] < IS_BACK and row["end_at"] > FAILS
    ]


def test_the_check_prints_what_is_shown_and_the_answer_settles_its_warning(printed):
    assert " ".join(blocks(PAGE, "text")[0].split()) in " ".join(printed["validate"].split())
    assert "Warning" not in printed["convert"] + printed["solve"]


def test_the_week_is_planned_on_time_and_with_a_cost(folder, printed, plan):
    assert len(plan) == 22
    assert {row["job_lateness"] for row in plan.values()} == {"0"}
    assert "Cost" in printed["solve"]
    assert (folder / "plan.xlsx").read_bytes().startswith(b"PK")


def test_the_broken_lathe_loses_its_work(printed, plan, new_plan):
    assert in_the_breakdown(plan)
    assert not in_the_breakdown(new_plan)
    assert plan.keys() <= new_plan.keys()
    for job, operation in in_the_breakdown(plan):
        assert f" {job}, operation {operation}: " in printed["reschedule"].partition("It changes")[2]


def test_the_past_stays_as_it_was(plan, new_plan):
    done = [name for name, row in plan.items() if row["end_at"] <= FAILS]
    assert done
    assert all(new_plan[name] == plan[name] | {"fixed": "actual"} for name in done)


def test_the_rush_order_is_planned_and_no_job_is_late(printed, new_plan):
    cut, turn, grind = (new_plan["WO-309", operation] for operation in ("10", "20", "30"))
    assert cut["start_at"] >= FAILS and grind["end_at"] <= RUSH_DUE
    assert turn["machine"] == "lathes 2"
    assert {row["job_lateness"] for row in new_plan.values()} == {"0"}
    assert len(printed["grep"].splitlines()) == 3


def test_it_ends_with_the_saving_the_bound_and_a_shift_list(printed):
    assert all(each in printed["solve"] for each in ("Cheaper hours", "No on-time plan can cost less than"))
    assert " ".join(blocks(PAGE, "text")[-2].split()) in " ".join(printed["saving"].split())
    assert "Cost" in printed["saving"] and "277.91" in printed["saving"]
    assert "lathes 2: Tue 2 Mar 2027, 06:00 to 14:00" in printed["shift-list"]
    assert "Run WO-309 20 shaft 40 Tue 2 Mar 18:00" in " ".join(printed["shift-list"].split())


def test_the_next_replan_starts_from_the_new_files(folder, printed):
    files = (folder / "new-week.json", folder / "new-plan.json")
    again = run("reschedule", *files, "--now", "2027-03-02T14:00", "--generations", 0)
    assert "It changes 0 of" in again.stdout
