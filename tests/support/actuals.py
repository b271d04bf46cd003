"""Plan against actual, for hand-written plans and meter files."""

from tests.support.builders import scored
from wattshop.formats.meters.comparison import compare_with_files
from wattshop.formats.meters.options import MeterOptions
from wattshop.formats.meters.reader import meter_reading
from wattshop.formats.options import SpellingOptions
from wattshop.formats.source import File
from wattshop.model.parse import parse_problem


def reading_with(**options):
    spelling = {name: options.pop(name) for name in SpellingOptions.model_fields if name in options}
    return meter_reading(SpellingOptions(**spelling), MeterOptions(**options))


def with_meter(problem, plan, meter=None, **options):
    files = [File("meter.csv", meter.encode())] if meter else []
    return compare_with_files(problem, plan, files, reading_with(**options))


def compared(problem, *rows, meter=None, **options):
    """Rows are those of `judge`, and actual work needs none."""
    return with_meter(parse_problem(problem), scored(problem, *rows), meter, **options)
