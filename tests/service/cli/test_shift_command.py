"""`wattshop shift-list`."""

import json
from pathlib import Path

from tests.service.cli.test_command import run
from tests.support.builders import MONDAY, job, scored, shop


def test_the_lists_are_shown_or_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = shop(job("J\x1b", release=7, due="2027-03-05"), start=MONDAY)
    Path("p.json").write_text(json.dumps(problem))
    Path("plan.json").write_text(scored(problem, "J\x1b 1 A 7").model_dump_json())
    command = (
        "shift-list",
        "p.json",
        "plan.json",
        "--shift-starts",
        "06:00,14:00",
        "--shift",
        1,
        "--name",
        "A",
    )
    assert [" ".join(line.split()) for line in run(*command).stdout.splitlines()[:5]] == [
        "A: Mon 1 Mar 2027, 06:00 to 14:00",
        "From To Task Job Step Due",
        r"06:00 07:00 Off Waits for job J\x1b, which is released at 07:00",
        "07:00 Switch on",
        r"07:00 09:00 Run J\x1b 1 Fri 5 Mar",
    ]
    printed = run(*command, "--json", "-o", "list.html").stdout
    assert json.loads(printed)["lists"][0]["name"] == "A" and "<h1>A</h1>" in Path("list.html").read_text()
    assert "must end in" in run(*command, "-o", "list.pdf", status=2).output
    assert "'machine', 'work_centre' or 'person'" in run(*command, "--by", "crew", status=2).output
