"""`wattshop what-if`, and its page in the manual."""

import json
import re
import shlex
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.service.cli.test_command import QUICK, run
from tests.support.manual import ROOT, blocks
from wattshop.model.parse import parse, parse_problem
from wattshop.model.settings import Settings
from wattshop.model.what_if import Changes
from wattshop.what_if.variant import changed

FOUNDRY = ROOT / "examples/foundry.json"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_manuals_commands_give_a_verdict_a_workbook_and_the_changed_problem():
    script = blocks("what-if.md", "sh")[0].replace("examples/foundry.json", shlex.quote(str(FOUNDRY)))
    solve, echo, what_if = (shlex.split(line)[1:] for line in script.splitlines())
    run(*solve, *QUICK, "--max-solutions", 1)
    Path(echo[-1]).write_text(echo[0], encoding="utf-8")
    printed = run(*what_if, *QUICK, "--max-solutions", 1, "--changed-problem", "new.json").stdout
    assert "machine press-3 is added, like press-630t" in printed
    assert re.search(r"Whole bill +[\d,.]+ +[\d,.]+", printed)
    assert load_workbook("what-if.xlsx").sheetnames[0] == "What if"
    assert json.loads(Path("new.json").read_text(encoding="utf-8"))["machines"][-1]["id"] == "press-3"

    body = {"changes": {"machines": [{"id": "press-3", "like": "press-630"}]}, "settings": {"seed": 1}}
    Path(echo[-1]).write_text(json.dumps(body), encoding="utf-8")
    refusal = run(*what_if, status=2).stderr
    assert "changes.json" in refusal
    assert "did you mean 'press-630t'?" in refusal


def test_the_manuals_changes_suit_its_example():
    problem = parse_problem(json.loads(FOUNDRY.read_text(encoding="utf-8")))
    examples = re.findall(r"\| `(\{.*\})` \|", (ROOT / "docs/what-if.md").read_text(encoding="utf-8"))
    variants = [changed(problem, [], parse(Changes, json.loads(each)), Settings()) for each in examples]
    assert len(variants) == 5
    assert all(each.problem != problem and each.changes and not each.warnings for each in variants)
