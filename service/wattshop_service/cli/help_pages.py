"""Lays out --help. Typer's own tables show Python's types, and cut names short where they do not fit."""

import shutil
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

_WIDEST = 100
_LONGEST_NAME = 26  # A longer one has its text on the next line.
_LEAST_TEXT = 36  # With less room beside the names, they all do.

Rows = list[tuple[str, str]]


class _OwnHelp:
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """For the line above an error too."""
        pieces = ["[OPTIONS]"]
        for parameter in ctx.command.params:
            if parameter.required:
                pieces.append(_name(parameter))
            elif isinstance(parameter, TyperArgument):
                pieces.append(f"[{_name(parameter)}]")
        return [*pieces, "COMMAND ..."] if isinstance(self, TyperGroup) else pieces

    def format_help(self, ctx: Any, formatter: Any) -> None:
        # Printed here, as Typer does, which shows nothing more for a command without arguments.
        width = min(shutil.get_terminal_size().columns, _WIDEST)
        usage = " ".join(["Usage:", ctx.command_path, *self.collect_usage_pieces(ctx)])
        lines = [*_wrapped(usage, width, later="  "), "", *_wrapped(ctx.command.help, width)]
        for title, rows in _sections(ctx).items():
            lines += ["", typer.style(f"{title}:", bold=True), *_table(rows, width)]
        typer.echo("\n".join(lines))


class Command(_OwnHelp, TyperCommand):
    pass


class Group(_OwnHelp, TyperGroup):
    pass


def _name(parameter: Any) -> str:
    if isinstance(parameter, TyperArgument):
        return str(parameter.metavar)
    flags = ", ".join([*sorted(parameter.opts, key=len), *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {parameter.metavar}"


def _sections(ctx: Any) -> dict[str, Rows]:
    sections: dict[str, Rows] = defaultdict(list, Arguments=[], Options=[])
    for parameter in ctx.command.get_params(ctx):
        usual = "Arguments" if isinstance(parameter, TyperArgument) else "Options"
        sections[_panel(parameter) or usual].append((_name(parameter), parameter.help))
    for name, command in getattr(ctx.command, "commands", {}).items():
        sections[_panel(command) or "Commands"].append((name, command.help))
    return {title: rows for title, rows in sections.items() if rows}


def _panel(item: Any) -> str | None:
    title = getattr(item, "rich_help_panel", None)
    return title if isinstance(title, str) else None


def _table(rows: Rows, width: int) -> Iterator[str]:
    column = 4 + max((len(name) for name, _ in rows if len(name) <= _LONGEST_NAME), default=0)
    indent = " " * (column if width - column >= _LEAST_TEXT else 6)
    for name, text in rows:
        if len(indent) == column >= len(name) + 4:
            yield from _wrapped(text, width, f"  {name}".ljust(column), indent)
        else:
            yield from _wrapped(name, width, "  ", "  ")
            yield from _wrapped(text, width, indent, indent)


def _wrapped(text: str, width: int, first: str = "", later: str = "") -> list[str]:
    """Only at spaces, so that a flag or a value can be copied."""
    return textwrap.wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
