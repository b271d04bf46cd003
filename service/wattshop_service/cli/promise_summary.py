"""What a promise's cost is for, and its cheaper date, for people."""

from rich.console import Console

from wattshop.formats.schedules.figures import figure
from wattshop.model.promise import Promise, PromisedDate
from wattshop_service.cli.summary import print_promise
from wattshop_service.cli.terminal import safe

_PARTS = {
    "own_work": "own work",
    "setups": "setups",
    "idling": "idling and the building",
    "peak": "the peak",
    "wages": "wages and hourly rates",
    "other_work": "other work",
}


def print_dates(screen: Console, promise: Promise) -> None:
    print_promise(screen, promise)
    _print_parts(screen, promise)
    if (later := promise.cheaper) is None:
        screen.print("No later date was found that is cheaper.")
        return
    cost, later_cost = promise.added.cost, later.added.cost
    saving = f"{figure(promise.added.energy_kwh - later.added.energy_kwh)} kWh"
    saving = saving if cost is None or later_cost is None else figure(cost - later_cost)
    screen.print(f"\nA later start saves {saving}:", style="bold")
    own = [warning for warning in later.warnings if warning not in promise.warnings]
    print_promise(screen, Promise(**dict(later) | {"warnings": own}, time_unit=promise.time_unit))
    _print_parts(screen, later)


def _print_parts(screen: Console, date: PromisedDate) -> None:
    if parts := [
        f"{figure(cost)} for {_PARTS[name]}" for name, cost in date.cost_parts or () if abs(cost) >= 0.005
    ]:
        screen.print(safe(f"The cost is {', '.join(parts)}."))
