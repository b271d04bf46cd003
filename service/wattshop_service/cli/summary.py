"""The result of a run, for people."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

from wattshop.formats.schedules.figures import figure, value_labels
from wattshop.model.fields import amount_text, counted
from wattshop.model.lots import is_split, size_in_lots
from wattshop.model.problem import Problem
from wattshop.model.promise import Promise
from wattshop.model.result import JobOutcome, Purchase, Result, Solution
from wattshop.review.lateness.roots import late_jobs
from wattshop.shop.clock import UNIT_SYMBOLS
from wattshop_service.cli.layout import new_table, print_list, print_section
from wattshop_service.cli.saving_summary import print_saving
from wattshop_service.cli.terminal import safe, tell_warnings
from wattshop_service.cli.what_if_summary import print_what_if

_FRONT_ROWS = 12
_LATE_JOBS = 5
_MOVES = 8
_PURCHASES = 8
_BAR_WIDTH = 30
_ENDINGS = {
    "time_limit": "reached the time limit",
    "generations": "ran all its generations",
    "stop": "was stopped",
    "optimal": "had nothing left to improve",
}


def size_of(problem: Problem) -> str:
    (jobs, operations), split = size_in_lots(problem), sum(map(is_split, problem.jobs))
    lots = f" ({split:,} split into {jobs - len(problem.jobs) + split:,} lots)" if split else ""
    counts = {"operation": operations, "machine": len(problem.machines), "item": len(problem.items)}
    others = (counted(count, noun) for noun, count in counts.items() if count)
    return ", ".join([counted(len(problem.jobs), "job") + lots, *others])


def print_summary(screen: Console, problem: Problem, result: Result) -> None:
    chosen, run, unit = result.solutions[result.chosen], result.statistics, UNIT_SYMBOLS[result.time_unit]
    tell_warnings(result.warnings, screen)
    screen.print(safe(f"{problem.name or 'Problem'}: {size_of(problem)}"), style="bold")
    screen.print(
        f"{run.algorithm} {_ENDINGS[run.ended_by]} after {run.search_s:.1f} s and "
        f"{counted(run.evaluations, 'schedule')} (seed {result.seed})."
    )
    if result.what_if:
        print_what_if(screen, result.what_if, result.time_unit)
        _print_late_jobs(screen, problem, chosen, unit)
        return
    print_section(screen, f"The front: {counted(len(result.solutions), 'trade-off')}", _front(result))
    screen.print(
        safe(f"Chosen: number {result.chosen}. {result.why_chosen[:1].upper()}{result.why_chosen[1:]}")
    )
    if chosen.moved is not None:
        _print_moves(screen, chosen, unit)
    if chosen.values.energy_kwh:
        print_section(screen, "Where the energy goes", _breakdown(chosen, screen.options.ascii_only))
    if chosen.cost_breakdown and (chosen.cost_breakdown.demand or chosen.cost_breakdown.operating):
        print_section(screen, "Where the money goes", _bill(chosen))
    print_saving(screen, result)
    screen.print(f"No plan can take less than {figure(result.makespan_lower_bound)} {unit}.")
    if chosen.bottleneck:
        screen.print(safe(f"The bottleneck is {chosen.bottleneck}."))
    _print_plant(screen, chosen)
    _print_purchases(screen, chosen.purchases or (), unit)
    _print_late_jobs(screen, problem, chosen, unit)


def print_promise(screen: Console, promise: Promise) -> None:
    unit = UNIT_SYMBOLS[promise.time_unit]
    for job in promise.jobs:
        late = f", {figure(job.lateness)} {unit} after its due date" if job.lateness else ""
        when = job.completion_at or f"{figure(job.completion)} {unit}"
        screen.print(safe(f"Job {job.job} could be done at {when}{late}."), style="bold")
    added = {
        "kWh": promise.added.energy_kwh,
        "in cost": promise.added.cost,
        "kg CO2e": promise.added.carbon_kg,
    }
    parts = [f"{figure(value)} {name}" for name, value in added.items() if value is not None]
    screen.print(f"That would add {', '.join(parts)}, and change {counted(promise.changes, 'operation')}.")
    _print_purchases(screen, promise.purchases or (), unit)
    tell_warnings(promise.warnings, screen)


def _print_moves(screen: Console, solution: Solution, unit: str) -> None:
    to_come = sum(row.fixed != "actual" for row in solution.operations)
    screen.print(
        f"\nIt changes {solution.changes} of the {counted(to_come, 'operation')} to come.", style="bold"
    )
    moves = sorted(solution.moved or (), key=lambda move: min(move.from_start, move.to_start))
    for move in moves[:_MOVES]:
        shift = move.to_start - move.from_start
        parts = [f"from {move.from_machine} to {move.to_machine}"] * (move.from_machine != move.to_machine)
        parts += [f"{figure(abs(shift))} {unit} {'later' if shift > 0 else 'sooner'}"] * bool(shift)
        screen.print(safe(f" {move.job}, operation {move.operation}: {', '.join(parts) or 'another option'}"))
    if len(moves) > _MOVES:
        screen.print(f" and {len(moves) - _MOVES} more that moved")


def _front(result: Result) -> Table:
    """The chosen solution, the best on each objective, and a spread of the others."""
    values = [solution.values for solution in result.solutions]
    order = sorted(range(len(values)), key=lambda n: [getattr(values[n], name) for name in result.objectives])
    shown = {result.chosen} | {
        min(order, key=lambda n: getattr(values[n], name)) for name in result.objectives
    }
    others, room = [index for index in order if index not in shown], _FRONT_ROWS - len(shown)
    shown.update(others if len(others) <= room else (others[n * len(others) // room] for n in range(room)))
    labels = value_labels(values[0], result.time_unit)
    counts = {"late_jobs": "Late jobs"} | (
        {} if result.solutions[0].changes is None else {"changes": "Changes"}
    )
    table = new_table("Number", *labels.values(), *counts.values())
    for index in (index for index in order if index in shown):
        figures = [figure(getattr(values[index], name)) for name in labels]
        name, style = (f"{index} (chosen)", "bold green") if index == result.chosen else (str(index), None)
        table.add_row(
            name, *figures, *(str(getattr(result.solutions[index], each)) for each in counts), style=style
        )
    if len(shown) < len(values):
        table.caption = f" and {len(values) - len(shown)} more; --json has them all"
        table.caption_justify = "left"
    return table


def _breakdown(solution: Solution, ascii_only: bool) -> Table:
    table = new_table("", "kWh", "Share")
    table.add_column()
    for part, kwh in solution.energy_breakdown_kwh:
        if kwh:
            share = kwh / solution.values.energy_kwh
            bar = ("#" if ascii_only else "█") * round(share * _BAR_WIDTH)
            table.add_row(part.capitalize(), figure(kwh), f"{share:.1%}", bar)
    return table


def _bill(solution: Solution) -> Table:
    table = new_table("", "Cost")
    for part, cost in solution.cost_breakdown or ():
        table.add_row(part.capitalize(), figure(cost))
    return table


def _print_plant(screen: Console, solution: Solution) -> None:
    if changes := solution.tool_changes:
        [(tool, most)] = Counter(each.tool for each in changes).most_common(1)
        moved = sum(each.from_machine not in (None, each.machine) for each in changes)
        often = f" Tool {tool} is mounted most often: {most:,} times." if most > 1 else ""
        screen.print(safe(f"{counted(len(changes), 'tool change')}, {moved:,} from another machine.{often}"))
    if warm_ups := [len(each.warm_ups) for each in solution.machines if each.warm_ups]:
        screen.print(f"{counted(sum(warm_ups), 'warm-up')} on {counted(len(warm_ups), 'machine')}.")


def _print_purchases(screen: Console, purchases: Sequence[Purchase], unit: str) -> None:
    """One line for each item, the most urgent first."""
    by_item: dict[str, list[Purchase]] = {}
    for purchase in sorted(purchases, key=lambda each: each.order_by):
        by_item.setdefault(purchase.item, []).append(purchase)
    lines = []
    for item, (first, *later) in by_item.items():
        order_by = first.order_by_timestamp or f"{figure(first.order_by)} {unit}"
        needed_at = first.needed_at_timestamp or f"{figure(first.needed_at)} {unit}"
        rest = f"; {amount_text(sum(each.quantity for each in later))} more later" if later else ""
        what = f"{amount_text(first.quantity)} of {item}"
        lines.append(f"{what}: order by {order_by}, for job {first.job} at {needed_at}{rest}")
    print_list(screen, "To buy", lines, _PURCHASES)


def _print_late_jobs(screen: Console, problem: Problem, solution: Solution, unit: str) -> None:
    """An order has one line, for the job of it that is latest."""
    orders: dict[str, JobOutcome] = {}
    for job in sorted((job for job in solution.jobs if job.lateness > 0), key=lambda job: -job.lateness):
        orders.setdefault(job.order or job.job, job)
    shown = [job.job for job in orders.values()][:_LATE_JOBS]
    lines, roots = [], {job.job: f": {job.root.message}" for job in late_jobs(problem, solution, shown)}
    for order, job in orders.items():
        name = (
            job.job if order == job.job else f"Order {order} ({'lot' if job.quantity else 'job'} {job.job})"
        )
        lines.append(f"{name}, by {figure(job.lateness)} {unit}" + roots.get(job.job, ""))
    has_orders = any(order != job.job for order, job in orders.items())
    print_list(screen, "Late jobs and orders" if has_orders else "Late jobs", lines, _LATE_JOBS)
