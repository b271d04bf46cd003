"""`wattshop actuals`."""

import json
import shlex
from pathlib import Path

import pytest

from tests.service.cli.test_command import run
from tests.support.manual import ROOT, blocks


@pytest.mark.parametrize("kept", ["json", "xlsx"])
def test_the_manuals_example(tmp_path, monkeypatch, kept):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    script = blocks("actuals.md", "sh")[0].replace("\\\n", "").replace("problem.json", f"problem.{kept}")
    for words in filter(None, map(shlex.split, script.splitlines())):
        if words[0] == "wattshop":
            printed = run(*words[1:]).stdout
        else:
            Path(words[-1]).write_text(words[1].replace("\\n", "\n"), encoding="utf-8")
    assert "1 reported run took 24 min, against a standard of 20 min (+20.0%)" in printed
    assert "laser: 17.17 kWh" in printed
    command = ("actuals", f"new-problem.{kept}", "new-plan.json")
    assert json.loads(run(*command, "--json").stdout)["totals"]["kwh"] == 14
    Path("meter.csv").write_text("minutes,laser\n0,1\n5,2\n", encoding="utf-8")
    assert "set --meter-unit" in run(*command, "--meter", "meter.csv", status=2).stderr
