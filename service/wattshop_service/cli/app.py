"""Puts the commands together."""

from typing import Annotated

import typer

from wattshop_service.cli import (
    actuals,
    administration,
    lateness,
    problems,
    replanning,
    saving,
    shifts,
    solve,
    what_if,
)
from wattshop_service.cli.help_pages import Command, Group


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"wattshop {version('wattshop')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Energy-aware production scheduling for the flexible job shop."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    planning = (solve.solve, replanning.reschedule, replanning.promise)
    questions = (saving.saving, what_if.what_if, shifts.shift_list, actuals.actuals, lateness.why_late)
    files = (problems.validate, problems.convert, problems.template, problems.generate)
    for command in (*planning, *questions, *files):
        app.command(cls=Command)(command)
    administration.register(app)
    return app
