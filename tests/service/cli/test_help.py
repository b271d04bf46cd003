"""Every command's help, on wide and narrow terminals."""

import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from wattshop_service.cli.app import build_app


def every_command(command, *words):
    yield words, command
    for name, below in getattr(command, "commands", {}).items():
        yield from every_command(below, *words, name)


def run(*words, columns=80):
    return CliRunner().invoke(build_app(), words, env={"COLUMNS": str(columns)}, prog_name="wattshop")


@pytest.mark.parametrize("columns", [200, 80, 60, 40, 30])
def test_help_fits_and_has_every_name_and_word_whole(columns):
    for words, command in every_command(get_command(build_app())):
        done = run(*words, "--help", columns=columns)
        assert done.exit_code == 0
        assert max(map(len, done.stdout.splitlines())) <= columns, words
        assert re.findall(r"[<>{}…]|\bNone\b", done.stdout) == [], words
        shown, below = " ".join(done.stdout.split()), getattr(command, "commands", {})
        for each in (command, *command.params, *below.values()):
            assert each.help and each.help in shown, (words, each.name)
        flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}
        names = {flag for flag in flags if flag.startswith("-")} | set(below)
        assert names <= set(shown.replace(",", " ").split()), words


def test_help_tells_each_default():
    for words, command in every_command(get_command(build_app())):
        for parameter in (each for each in command.params if each.default and not each.required):
            assert f"Default: {parameter.default}" in parameter.help.replace("`", ""), words


@pytest.mark.parametrize(
    ("command", "usage"),
    [
        ("solve", "FILE..."),
        ("reschedule", "FILE PLAN [EVENTS]"),
        ("prune", "--days N"),
        ("keys create", "OWNER"),
    ],
)
def test_help_and_errors_begin_with_what_the_command_needs(command, usage):
    for done in (run(*command.split(), "-h"), run(*command.split())):
        assert done.output.splitlines()[0] == f"Usage: wattshop {command} [OPTIONS] {usage}"


@pytest.mark.parametrize("words", [(), ("keys",)])
def test_a_group_alone_shows_its_help_once(words):
    done = run(*words)
    assert (done.exit_code, done.stdout.strip()) == (2, run(*words, "--help").stdout.strip())
