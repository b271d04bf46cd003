"""`wattshop saving`."""

from pathlib import Path
from typing import Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, with_flags
from wattshop_service.cli.replanning import AnswerAsJson, Number, PlanFile

_OWN_HELP = "Your own plan: a table with each operation's planned machine and start."


@with_flags(reading=reading_flags)
def saving(
    file: ProblemFile,
    plan: PlanFile,
    own: Annotated[Path, typer.Argument(metavar="OWN_PLAN", readable=False, help=_OWN_HELP)],
    reading: Fields,
    solution: Number = None,
    own_sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of your own plan.")] = None,
    own_column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=FIELD", help="What a column of your own plan holds. Repeatable."),
    ] = None,
    as_json: AnswerAsJson = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", readable=False, help="Write it as .xlsx.")
    ] = None,
) -> None:
    """Say what a plan saves against your own, and list the rules that yours breaks."""
    from wattshop.formats.schedules.own_plan.comparison import against_own_plan
    from wattshop.formats.schedules.saving_sheet import own_plan_workbook
    from wattshop.model.faults import InputError
    from wattshop_service.cli import inputs, outputs, plan_files, saving_summary, terminal

    with terminal.refusing_bad_input():
        faults = outputs.target_faults(
            filter(None, [output]), ("xlsx",), (file, plan, own, *reading.values())
        )
        table = inputs.open_file(own, faults)
        given = inputs.load([file], reading, faults=faults)
        assert table is not None
        terminal.tell_warnings(given.doubts)
        ours, unit = plan_files.read_plan(plan, solution, given.problem), given.problem.time_unit
        options = given.reading.options.model_copy(update={"sheet": own_sheet, "columns": own_column or []})
        try:
            verdict = against_own_plan(given.problem, ours, table, options)
        except InputError as error:
            faults = [each.model_copy(update={"message": _own_flags(each.message)}) for each in error.faults]
            raise InputError(faults) from None
        verdict.warnings = list(map(_own_flags, verdict.warnings))
        if output:
            outputs.save(output, [own_plan_workbook(verdict, ours, unit)])
        if as_json:
            terminal.write_to_stdout([verdict.model_dump_json(exclude_defaults=True).encode(), b"\n"])
        else:
            saving_summary.print_own_plan(terminal.console(), verdict, ours, unit)


def _own_flags(message: str) -> str:
    """--sheet and --column are for the problem's file."""
    return message.replace("`sheet`", "--own-sheet").replace("`columns`", "--own-column")
