"""Plan against actual, for people."""

from collections.abc import Sequence

from rich.console import Console

from wattshop.formats.schedules.figures import figure
from wattshop.model.actuals import Actuals
from wattshop.shop.clock import UNIT_SYMBOLS
from wattshop_service.cli.terminal import safe, tell_warnings, with_flag_names

_MOST_LINES = 12


def print_actuals(screen: Console, actuals: Actuals) -> None:
    unit = UNIT_SYMBOLS[actuals.time_unit]
    tell_warnings(map(with_flag_names, actuals.warnings), screen)
    for line in actuals.summary:
        screen.print(line, soft_wrap=True)
    late = [each for each in actuals.deliveries if each.lateness and each.status != "assumed"]
    meters = sorted(actuals.meters, key=lambda each: -abs(each.kwh - each.planned_kwh))
    sections: dict[str, Sequence[str]] = {
        "Standards that are off": [each.message for each in actuals.findings],
        "Late orders": [
            f"{each.order}, by {figure(each.lateness)} {unit}"
            + " as now planned" * (each.status == "overdue")
            for each in sorted(late, key=lambda each: -each.lateness)
        ],
        "Meters": [
            f"{each.machine or 'Whole site'}: {figure(each.kwh)} kWh, "
            f"against {figure(each.planned_kwh)} planned"
            for each in meters
        ],
        "Notes": list(map(with_flag_names, actuals.notes)),
    }
    for heading, lines in sections.items():
        if lines:
            screen.print(f"\n{heading}", style="bold")
        for line in lines[:_MOST_LINES]:
            screen.print(safe(f" {line}"), soft_wrap=True)
        if len(lines) > _MOST_LINES:
            screen.print(f" and {len(lines) - _MOST_LINES:,} more; --json and -o FILE.xlsx have them all")
