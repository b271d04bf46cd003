"""The verdict of a what-if, for people."""

from rich.console import Console

from wattshop.formats.schedules.figures import figure
from wattshop.formats.schedules.what_if_sheet import FINDINGS, labelled, signed
from wattshop.model.problem import TimeUnit
from wattshop.model.what_if import WhatIf
from wattshop_service.cli.layout import new_table
from wattshop_service.cli.terminal import safe


def print_what_if(screen: Console, what_if: WhatIf, unit: TimeUnit) -> None:
    screen.print("\nWhat if", style="bold")
    for line in what_if.changes or ["nothing changes"]:
        screen.print(safe(f" {line}"))
    screen.print(f"\n{what_if.summary}\n", style="bold")
    table = new_table("", "Without", "With", "Difference", f"Range of {what_if.pairs} pairs")
    table.add_column()
    for label, each in labelled(what_if, unit):
        figures = (figure(each.without_changes), figure(each.with_changes), signed(each.difference))
        table.add_row(label, *figures, f"{signed(each.least)} to {signed(each.most)}", FINDINGS[each.finding])
    screen.print(table)
    screen.print()
    for note in what_if.notes:
        screen.print(note)
