"""`wattshop what-if`."""

from pathlib import Path
from typing import Annotated

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, search_flags, with_flags
from wattshop_service.cli.replanning import Number, PlanFile
from wattshop_service.cli.solve import AsJson, Outputs, Quiet, finish, output_faults

ChangesFile = Annotated[
    Path, typer.Argument(metavar="CHANGES", readable=False, help="What is to be different, as JSON.")
]
ChangedProblem = Annotated[
    Path | None,
    typer.Option(metavar="FILE", readable=False, help="Write the problem with the changes (.json or .xlsx)."),
]


@with_flags(search=search_flags, reading=reading_flags)
def what_if(
    file: ProblemFile,
    plan: PlanFile,
    changes: ChangesFile,
    search: Fields,
    reading: Fields,
    solution: Number = None,
    changed_problem: ChangedProblem = None,
    as_json: AsJson = False,
    output: Outputs = None,
    quiet: Quiet = False,
) -> None:
    """Say what another machine, shift or tariff would do to the bill, carbon and lateness, and how surely."""
    from wattshop.validation.checks import objectives_for
    from wattshop.what_if.variant import changed
    from wattshop_service.cli import inputs, outputs, plan_files, problems, progress, terminal

    with terminal.refusing_bad_input():
        sources = (file, plan, changes, *reading.values())
        faults = output_faults(output or [], {}, sources)
        faults += outputs.target_faults(filter(None, [changed_problem]), ("json", "xlsx"), sources)
        faults += outputs.clash_faults(changed_problem, output or ())
        asked, own_settings = plan_files.read_changes(changes, faults)
        given = inputs.load([file], reading, own_settings | search, faults)
        assert asked is not None
        rows = plan_files.read_plan(plan, solution, given.problem).operations
        with plan_files.faults_in(changes):
            variant = changed(given.problem, rows, asked, given.settings)
            display = progress.ProgressDisplay(list(objectives_for(variant.problem, given.settings)), quiet)
            with display.running():
                from wattshop.what_if.comparing import Question, compare

                question = Question(given.problem, rows, variant.problem, variant.changes)
                result = compare(question, given.settings, display.show, display.should_stop)
        result.warnings = list(dict.fromkeys(variant.warnings + result.warnings))
        try:
            if changed_problem:
                problems.write_problem(variant.problem, changed_problem)
        finally:
            finish(variant.problem, result, given.doubts, output or [], {}, as_json=as_json)
