"""`wattshop solve`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFiles, reading_flags, search_flags, with_flags

if TYPE_CHECKING:
    from wattshop.formats.schedules.csv_file import ListName
    from wattshop.model.faults import Fault
    from wattshop.model.problem import Problem
    from wattshop.model.result import Result

OUTPUT_ENDINGS = ("json", "csv", "xlsx", "svg")
_OUTPUT_HELP = "Write the result (.json) or the chosen schedule (.csv, .xlsx, .svg). Repeatable."

AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")]
Outputs = Annotated[
    list[Path] | None, typer.Option("--output", "-o", metavar="FILE", readable=False, help=_OUTPUT_HELP)
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
PurchasesCsv = Annotated[
    Path | None, typer.Option(metavar="FILE", readable=False, help="Write what has to be bought, as CSV.")
]
ToolChangesCsv = Annotated[
    Path | None, typer.Option(metavar="FILE", readable=False, help="Write the tool changes, as CSV.")
]
StockCsv = Annotated[
    Path | None, typer.Option(metavar="FILE", readable=False, help="Write the stock over time, as CSV.")
]
Lists = dict["ListName", Path | None]


@with_flags(search=search_flags, reading=reading_flags)
def solve(
    files: ProblemFiles,
    search: Fields,
    reading: Fields,
    as_json: AsJson = False,
    output: Outputs = None,
    purchases_csv: PurchasesCsv = None,
    tool_changes_csv: ToolChangesCsv = None,
    stock_csv: StockCsv = None,
    quiet: Quiet = False,
) -> None:
    """Find the trade-offs between time and energy, and choose a schedule. Ctrl-C keeps the best so far."""
    from wattshop.validation.checks import objectives_for
    from wattshop_service.cli import inputs, progress, terminal

    with terminal.refusing_bad_input():
        lists: Lists = {"purchases": purchases_csv, "tool_changes": tool_changes_csv, "stock": stock_csv}
        faults = output_faults(output or [], lists, (files, *reading.values()))
        given = inputs.load(files, reading, search, faults)
        display = progress.ProgressDisplay(list(objectives_for(given.problem, given.settings)), quiet)
        with given.reading.locating(), display.running():
            from wattshop.solving.solve import solve as run

            result = run(
                given.problem, given.settings, on_progress=display.show, should_stop=display.should_stop
            )
        finish(given.problem, result, given.doubts, output or [], lists, as_json=as_json)


def output_faults(paths: list[Path], lists: Lists, inputs: Iterable[object]) -> list["Fault"]:
    from wattshop_service.cli.outputs import clash_faults, target_faults

    tables = list(filter(None, lists.values()))
    faults = target_faults(paths, OUTPUT_ENDINGS, inputs) + target_faults(tables, ("csv",), inputs)
    return faults + [each for n, path in enumerate(tables) for each in clash_faults(path, paths + tables[:n])]


def finish(
    problem: "Problem", result: "Result", doubts: list[str], paths: list[Path], lists: Lists, *, as_json: bool
) -> None:
    """Writes the files, and prints the result even if that fails."""
    from wattshop.formats.schedules.result_json import result_json
    from wattshop_service.cli import summary, terminal

    result = result.model_copy(update={"warnings": [*doubts, *result.warnings]})
    try:
        _save_all(paths, lists, problem, result)
    finally:
        if as_json:
            terminal.tell_warnings(doubts)
            terminal.write_to_stdout(result_json(result))
        else:
            summary.print_summary(terminal.console(), problem, result)


def _save_all(paths: list[Path], lists: Lists, problem: "Problem", result: "Result") -> None:
    """One file that fails does not cost the others."""
    from wattshop.formats.schedules.result_json import result_json
    from wattshop.model.faults import InputError
    from wattshop_service.cli.outputs import ending, save

    faults = []
    names = {path: name for name, path in lists.items() if path}
    for path in (*paths, *names):
        try:
            if path in names:
                from wattshop.formats.schedules.csv_file import list_csv

                save(path, [list_csv(problem, result.solutions[result.chosen], names[path])])
            elif ending(path) == "json":
                save(path, result_json(result))
            else:
                from wattshop.formats.schedules.writers import WRITERS

                save(path, [WRITERS[ending(path)].write(problem, result.solutions[result.chosen], result)])
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
