"""`wattshop shift-list`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, with_flags
from wattshop_service.cli.replanning import Number, PlanFile

if TYPE_CHECKING:
    from wattshop.model.shifts import ShiftLists

_DATE_HELP = "The day on which the shift begins, such as 2027-03-01. Default: the first with work to come."
_SHIFT_HELP = "The shift's number in its day, or its start, such as 22:00. Default: all of the day."
_STARTS_HELP = "When shifts change, such as 06:00,14:00,22:00. Default: from the calendars."
_BY_HELP = "A list for each machine, work_centre or person. Default: machine."
_OUTPUT_HELP = "Write the lists (.html to print, .xlsx, .csv, .json) in place of showing them. Repeatable."


@with_flags(reading=reading_flags)
def shift_list(
    file: ProblemFile,
    plan: PlanFile,
    reading: Fields,
    date: Annotated[str | None, typer.Option("--date", metavar="DATE", help=_DATE_HELP)] = None,
    shift: Annotated[str | None, typer.Option("--shift", metavar="SHIFT", help=_SHIFT_HELP)] = None,
    shift_starts: Annotated[str | None, typer.Option(metavar="TIMES", help=_STARTS_HELP)] = None,
    by: Annotated[str, typer.Option(metavar="KIND", help=_BY_HELP)] = "machine",
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Only this machine, work centre or person.")
    ] = None,
    solution: Number = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the lists as JSON.")] = False,
    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", metavar="FILE", readable=False, help=_OUTPUT_HELP)
    ] = None,
) -> None:
    """List what each machine, work centre or person does in a shift, and why a machine stands idle."""
    from wattshop.formats.schedules.shift_files import SHIFT_WRITERS
    from wattshop.model.parse import parse
    from wattshop.model.shifts import ShiftChoice
    from wattshop.review.shifts.lists import shift_lists
    from wattshop_service.cli import inputs, outputs, plan_files, terminal

    with terminal.refusing_bad_input():
        faults = outputs.target_faults(output or (), SHIFT_WRITERS, (file, plan, *reading.values()))
        by = by.replace("-", "_").replace("center", "centre")
        flags: Fields = {"date": date, "shift": shift, "shift_starts": shift_starts, "by": by, "name": name}
        choice = parse(ShiftChoice, flags)
        given = inputs.load([file], reading, faults=faults)
        terminal.tell_warnings(given.doubts)
        lists = shift_lists(given.problem, plan_files.read_plan(plan, solution, given.problem), choice)
        for note in lists.notes:
            terminal.tell(f"Note: {note}", "dim")
        for path in output or ():
            outputs.save(path, [SHIFT_WRITERS[outputs.ending(path)].write(given.problem, lists)])
        if as_json:
            terminal.write_to_stdout([SHIFT_WRITERS["json"].write(given.problem, lists), b"\n"])
        elif not output:
            _print(lists)


def _print(lists: "ShiftLists") -> None:
    """A terminal has no room for a column of notes, so each stands in the rest of its line or under it."""
    import textwrap

    from rich.cells import cell_len, set_cell_size

    from wattshop.formats.schedules.shift_sheet import printed_columns
    from wattshop_service.cli.terminal import console, safe

    screen = console()
    for own in lists.lists:
        columns = [[label, *map(safe, cells)] for label, cells in printed_columns(own, lists.by).items()]
        notes = ["", *columns.pop()[1:]] if columns[-1][0] == "Note" else [""] * len(columns[0])
        widths = [max(map(cell_len, cells)) + 2 for cells in columns]
        indent = sum(widths[: 1 + [cells[0] for cells in columns].index("Task")])
        screen.print(safe(f"{own.name}: {own.heading}"), style="bold", soft_wrap=True)
        for note, *cells in zip(notes, *columns, strict=True):
            line = "".join(map(set_cell_size, cells, widths)).rstrip()
            more = [" " * indent + each for each in textwrap.wrap(note, max(30, screen.width - indent))]
            if more and cell_len(line) < indent:
                line = set_cell_size(line, indent) + more.pop(0).lstrip()
            screen.print("\n".join([line, *more]), soft_wrap=True)
        screen.print()
