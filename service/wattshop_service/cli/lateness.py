"""`wattshop why-late`."""

from pathlib import Path
from typing import Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, with_flags
from wattshop_service.cli.replanning import AnswerAsJson, EventsFile, Number, PlanFile

_NOW_HELP = "The present, before which no remedy lies. Default: the problem's `now`."
_OUTPUT_HELP = "Write the answer (.json or .xlsx). Repeatable."


@with_flags(reading=reading_flags)
def why_late(
    file: ProblemFile,
    plan: PlanFile,
    reading: Fields,
    job: Annotated[str | None, typer.Option(metavar="ID", help="Only this job or order.")] = None,
    now: Annotated[str | None, typer.Option(metavar="MOMENT", help=_NOW_HELP)] = None,
    solution: Number = None,
    no_remedies: Annotated[bool, typer.Option("--no-remedies", help="Give only the causes.")] = False,
    events: EventsFile = None,
    remedy: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The remedy that --events writes. Default: 1.")
    ] = None,
    as_json: AnswerAsJson = False,
    output: Annotated[
        list[Path] | None, typer.Option("--output", "-o", metavar="FILE", readable=False, help=_OUTPUT_HELP)
    ] = None,
) -> None:
    """Follow the waits of late jobs to their root, and find by trial what would help."""
    from wattshop.formats.schedules.lateness_sheet import lateness_workbook
    from wattshop.model.faults import InputError, fault_of
    from wattshop.replan.why_late import why_late as ask
    from wattshop_service.cli import inputs, lateness_summary, outputs, plan_files, terminal

    with terminal.refusing_bad_input():
        sources, paths = (file, plan, *reading.values()), output or []
        faults = outputs.target_faults(paths, ("json", "xlsx"), sources) + outputs.clash_faults(events, paths)
        faults += outputs.target_faults(filter(None, [events]), ("json",), sources)
        if events and no_remedies:
            faults.append(fault_of("conflict", "--events writes a remedy, so leave out --no-remedies"))
        if remedy and not events:
            faults.append(
                fault_of("missing", "--remedy says which remedy to write, so give --events FILE too")
            )
        given = inputs.load([file], reading, faults=faults)
        terminal.tell_warnings(given.doubts)
        old = plan_files.read_plan(plan, solution, given.problem)
        answer = ask(given.problem, old, job=job, now=now, remedies=not no_remedies)
        text = [answer.model_dump_json(exclude_none=True).encode(), b"\n"]
        if as_json:
            terminal.write_to_stdout(text)
        else:
            lateness_summary.print_lateness(terminal.console(), given.problem, answer, job)
        for path in paths:
            outputs.save(
                path, text if outputs.ending(path) == "json" else [lateness_workbook(given.problem, answer)]
            )
        if events:
            options = answer.help.options if answer.help else []
            if (remedy or 1) > len(options):
                raise InputError(
                    [fault_of("undefined", f"{events} was not written: there is no remedy {remedy or 1}")]
                )
            plan_files.write_events(events, options[(remedy or 1) - 1].events)
