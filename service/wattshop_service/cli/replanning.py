"""`wattshop reschedule` and `wattshop promise`."""

from pathlib import Path
from typing import Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, search_flags, with_flags
from wattshop_service.cli.solve import (
    AsJson,
    Lists,
    Outputs,
    PurchasesCsv,
    Quiet,
    StockCsv,
    ToolChangesCsv,
    finish,
    output_faults,
)

PlanFile = Annotated[
    Path, typer.Argument(metavar="PLAN", readable=False, help="Its result as JSON, or one solution of it.")
]
Now = Annotated[str | None, typer.Option(metavar="MOMENT", help="The present. Overrides the file's `now`.")]
Number = Annotated[
    int | None,
    typer.Option("--solution", metavar="N", min=0, help="The plan's number. Default: the chosen one."),
]
AnswerAsJson = Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")]
EventsFile = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", readable=False, help="Write the events that take this up, for `reschedule`."
    ),
]
_NEXT_HELP = "Write the new problem (.json or .xlsx), which the next replan starts from."


@with_flags(search=search_flags, reading=reading_flags)
def reschedule(
    file: ProblemFile,
    plan: PlanFile,
    search: Fields,
    reading: Fields,
    events: Annotated[
        Path | None, typer.Argument(metavar="EVENTS", readable=False, help="What has happened, as JSON.")
    ] = None,
    now: Now = None,
    solution: Number = None,
    next_problem: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help=_NEXT_HELP)
    ] = None,
    as_json: AsJson = False,
    output: Outputs = None,
    purchases_csv: PurchasesCsv = None,
    tool_changes_csv: ToolChangesCsv = None,
    stock_csv: StockCsv = None,
    quiet: Quiet = False,
) -> None:
    """Plan the rest around what has happened since a plan was made, and change only what pays."""
    from wattshop.model.settings import Settings
    from wattshop.replan.replanning import replanned
    from wattshop.validation.checks import objectives_for
    from wattshop_service.cli import inputs, outputs, plan_files, problems, progress, terminal

    with terminal.refusing_bad_input():
        sources = (file, plan, events, *reading.values())
        lists: Lists = {"purchases": purchases_csv, "tool_changes": tool_changes_csv, "stock": stock_csv}
        faults = output_faults(output or [], lists, sources)
        faults += outputs.target_faults(filter(None, [next_problem]), ("json", "xlsx"), sources)
        faults += outputs.clash_faults(next_problem, output or ())
        news, own_settings = plan_files.read_events(events, now, faults)
        given = inputs.load([file], reading, own_settings | search, faults)
        assert news is not None
        old = plan_files.read_plan(plan, solution, given.problem)
        with plan_files.faults_in(events):
            replan = replanned(given.problem, old, news)
        asked = Settings.model_validate(own_settings | search)
        display = progress.ProgressDisplay(list(objectives_for(replan.problem, given.settings)), quiet)
        with display.running():
            from wattshop.solving.reschedule import solve_replan

            result = solve_replan(replan, given.settings, asked, display.show, display.should_stop)
        try:
            if next_problem:
                problems.write_problem(replan.problem, next_problem)
        finally:
            finish(replan.problem, result, given.doubts, output or [], lists, as_json=as_json)
        if not next_problem and not quiet:
            terminal.tell(
                "Note: to replan this result in turn, keep its problem with --next-problem FILE", "dim"
            )


@with_flags(reading=reading_flags)
def promise(
    file: ProblemFile,
    plan: PlanFile,
    jobs: Annotated[Path, typer.Argument(metavar="JOBS", readable=False, help="The new jobs, as JSON.")],
    reading: Fields,
    now: Now = None,
    solution: Number = None,
    as_json: AnswerAsJson = False,
    events: EventsFile = None,
    cheaper: Annotated[
        bool, typer.Option("--cheaper", help="With --events: take the cheaper, later date.")
    ] = False,
    pending: Annotated[
        Path | None,
        typer.Option(metavar="EVENTS", readable=False, help="News that the plan does not have yet, as JSON."),
    ] = None,
) -> None:
    """Say when new jobs could be done without making any other job late, and what they would add."""
    from wattshop.model.faults import InputError, fault_of
    from wattshop_service.cli import inputs, outputs, plan_files, promise_summary, terminal

    with terminal.refusing_bad_input():
        faults = outputs.target_faults(
            filter(None, [events]), ("json",), (file, plan, jobs, pending, *reading.values())
        )
        if cheaper and not events:
            faults.append(
                fault_of("missing", "--cheaper says which date to accept, so give --events FILE too")
            )
        request, own_settings = plan_files.read_jobs(jobs, pending, now, faults)
        given = inputs.load([file], reading, own_settings, faults)
        problem = given.problem
        terminal.tell_warnings(given.doubts)
        assert request is not None
        old = plan_files.read_plan(plan, solution, problem)
        from wattshop.solving.promise import promise as ask

        with plan_files.faults_in(jobs), plan_files.faults_in(pending, "/events"):
            answer = ask(problem, old, request, given.settings)
        if as_json:
            terminal.write_to_stdout([answer.model_dump_json(exclude_defaults=True).encode(), b"\n"])
        else:
            promise_summary.print_dates(terminal.console(), answer)
        if events:
            if (date := answer.cheaper if cheaper else answer) is None:
                raise InputError(
                    [fault_of("impossible", f"{events} was not written: no cheaper date was found")]
                )
            plan_files.write_events(
                events, (date.accept or {}) | ({"settings": own_settings} if own_settings else {})
            )
