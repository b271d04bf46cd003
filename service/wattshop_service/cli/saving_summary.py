"""A plan's saving and its bound, for people."""

from rich.console import Console

from wattshop.formats.schedules.figures import figure
from wattshop.formats.schedules.saving_sheet import FAIR_BASELINE, PART_LABELS, side_by_side
from wattshop.model.fields import counted
from wattshop.model.own_plan import OwnPlanVerdict
from wattshop.model.problem import TimeUnit
from wattshop.model.result import Result, SolutionSummary
from wattshop.model.saving import Saving
from wattshop_service.cli.layout import new_table, print_list, print_section
from wattshop_service.cli.terminal import tell_warnings

_BROKEN_RULES = 15


def print_saving(screen: Console, result: Result) -> None:
    chosen, fair = result.solutions[result.chosen], result.fair_baseline
    if fair and chosen.saving:
        _print_comparison(screen, "Fair baseline", chosen, fair, chosen.saving, result.time_unit)
        screen.print(FAIR_BASELINE)
    first = result.baseline
    use = (
        f"use {figure(first.values.energy_kwh)} kWh"
        if first.values.cost is None
        else f"cost {figure(first.values.cost)}"
    )
    screen.print(f"Plain first-come-first-served would {use}, with {counted(first.late_jobs, 'late job')}.")
    if result.bound_in_words:
        screen.print(result.bound_in_words)


def print_own_plan(screen: Console, verdict: OwnPlanVerdict, plan: SolutionSummary, unit: TimeUnit) -> None:
    tell_warnings(verdict.warnings, screen)
    broken = [each.message for each in verdict.violations]
    print_list(screen, f"Your plan breaks rules in {counted(len(broken), 'place')}", broken, _BROKEN_RULES)
    if verdict.valid:
        screen.print("Your plan keeps every rule.")
    if verdict.own_plan and verdict.saving:
        _print_comparison(screen, "Your plan", plan, verdict.own_plan, verdict.saving, unit)
        if not verdict.valid:
            screen.print("Your plan could not be run as it stands, so its figures may be out of reach.")
    else:
        screen.print("\nThere is no saving to give until every operation has a machine and a start.")


def _print_comparison(
    screen: Console,
    name: str,
    plan: SolutionSummary,
    baseline: SolutionSummary,
    saving: Saving,
    unit: TimeUnit,
) -> None:
    table = new_table("", "Chosen", name, "Saving")
    for label, ours, theirs in side_by_side(plan, baseline, saving, unit):
        table.add_row(label, figure(ours), figure(theirs), difference(ours, theirs))
    print_section(screen, "The saving", table)
    if parts := [(PART_LABELS[part], value) for part, value in saving.parts if value]:
        table = new_table("", "Cost" if saving.measure == "cost" else "kWh")
        for label, value in (*parts, ("In all", saving.total)):
            table.add_row(label, figure(value))
        print_section(screen, "Where it comes from", table)


def difference(ours: float, theirs: float) -> str:
    if ours == theirs:
        return "none"
    # A share of nothing, or of a negative cost, would mislead.
    amount = f"{abs(theirs - ours) / theirs:.1%}" if theirs > 0 else figure(abs(theirs - ours))
    return f"{amount} {'less' if ours < theirs else 'more'}"
