"""`wattshop actuals`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from wattshop_service.cli.flags import Fields, ProblemFile, reading_flags, with_flags
from wattshop_service.cli.replanning import Number, PlanFile


def _option(metavar: str, text: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Meter files", **more)


def _meter_flags(
    meter: Annotated[
        list[Path] | None,
        _option("FILE", "kW, kWh or readings, for the site or by machine. Repeatable.", readable=False),
    ] = None,
    meter_unit: Annotated[str | None, _option("UNIT", "kw, kwh, w, wh, mw or mwh.")] = None,
    meter_values: Annotated[str | None, _option("WHAT", "per_interval or counting_up, for energy.")] = None,
    meter_columns: Annotated[
        list[str] | None,
        _option("NAME=MACHINE", "Whose a column or meter is; also NAME=site or NAME=ignore. Repeatable."),
    ] = None,
    meter_timezone: Annotated[str | None, _option("ZONE", "The zone of its times, such as UTC.")] = None,
    meter_time_is: Annotated[str | None, _option("WHAT", "The start or the end of each interval.")] = None,
) -> Fields:
    return dict(locals())


@with_flags(meters=_meter_flags, reading=reading_flags)
def actuals(
    file: ProblemFile,
    plan: PlanFile,
    meters: Fields,
    reading: Fields,
    solution: Number = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", readable=False, help="Write it as .xlsx or .json."),
    ] = None,
) -> None:
    """Compare the work so far with what was planned, and point out standard times and powers that are off."""
    from wattshop.formats.meters.comparison import compare_with_files
    from wattshop.formats.meters.options import MeterOptions
    from wattshop.formats.meters.reader import meter_reading
    from wattshop.formats.schedules.actuals_sheet import actuals_workbook
    from wattshop_service.cli import actuals_summary, inputs, outputs, plan_files, terminal

    with terminal.refusing_bad_input():
        paths = meters.pop("meter", [])
        faults = outputs.target_faults(output or [], ("json", "xlsx"), (file, plan, paths, *reading.values()))
        options = inputs.parse_flags(MeterOptions, meters, faults)
        files = list(filter(None, [inputs.open_file(path, faults) for path in inputs.listed(paths, faults)]))
        given = inputs.load([file], reading, faults=faults)
        terminal.tell_warnings(given.doubts)
        assert options is not None
        old = plan_files.read_plan(plan, solution, given.problem)
        answer = compare_with_files(given.problem, old, files, meter_reading(given.reading.options, options))
        document = [answer.model_dump_json(exclude_none=True).encode(), b"\n"]
        if as_json:
            terminal.write_to_stdout(document)
        else:
            actuals_summary.print_actuals(terminal.console(), answer)
        for path in output or ():
            is_json = outputs.ending(path) == "json"
            outputs.save(path, document if is_json else [actuals_workbook(given.problem, answer)])
