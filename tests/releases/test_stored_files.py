"""A problem file of a release reads as that release read it."""

import json
from pathlib import Path

from typer.testing import CliRunner

from wattshop import Problem
from wattshop_service.cli.app import build_app


def test_problem_files_read_the_same(release, monkeypatch):
    monkeypatch.chdir(release / "files")
    readings, listed = sorted(Path("read").glob("*.json")), Path("flags.json")
    flags = json.loads(listed.read_text("utf-8")) if listed.exists() else {}
    assert {path.stem.rpartition(".")[2] for path in readings} >= {"json", "csv", "xlsx", *flags}
    for reading in readings:
        done = CliRunner().invoke(build_app(), ["convert", reading.stem, *flags.get(reading.stem, ())])
        assert done.exit_code == 0, done.output
        expected = json.loads(reading.read_text("utf-8"))
        assert Problem.model_validate_json(done.stdout) == Problem.model_validate(expected), reading.stem
