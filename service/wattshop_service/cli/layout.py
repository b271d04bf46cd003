"""The tables and lists that the commands print."""

from rich import box
from rich.console import Console
from rich.table import Table

from wattshop_service.cli.terminal import safe


def print_section(screen: Console, heading: str, table: Table) -> None:
    screen.print(f"\n{heading}", style="bold")
    screen.print(table)
    screen.print()


def new_table(first: str, *numeric: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    table.add_column(first)
    for heading in numeric:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def print_list(screen: Console, heading: str, lines: list[str], most: int) -> None:
    if lines:
        screen.print(f"\n{heading}", style="bold")
    for line in lines[:most]:
        screen.print(safe(f" {line}"))
    if len(lines) > most:
        screen.print(f" and {len(lines) - most} more")
