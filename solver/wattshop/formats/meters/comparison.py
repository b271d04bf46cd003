"""Plan against actual, with meter files."""

from collections.abc import Sequence

from wattshop.formats.meters.reader import read_meters
from wattshop.formats.source import File, Place, Reading
from wattshop.model.actuals import Actuals
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.review.actuals.compare import compare


def compare_with_files(
    problem: Problem, solution: Solution, files: Sequence[File], reading: Reading
) -> Actuals:
    """What the reader has noted and guessed goes into the answer."""
    metered = read_meters(files, problem, reading, [each.id for each in problem.machines]) if files else ()
    actuals = compare(problem, solution, metered)
    actuals.notes += reading.notes
    actuals.notes += [
        f"{Place(each.file, each.sheet)}: the column {each.column!r} is not read" for each in reading.ignored
    ]
    actuals.warnings += [doubt.message for doubt in reading.doubts]
    return actuals
