"""Shorthands for reading files in tests."""

import io

import openpyxl
import pytest

from wattshop.formats.importing import import_problem
from wattshop.formats.options import FileLimits, ReadOptions
from wattshop.formats.source import File, Reading
from wattshop.model.faults import InputError
from wattshop.validation.checks import validate

BERLIN = {"start": "2027-03-01T06:00", "timezone": "Europe/Berlin"}
HEADER = "job,operation,machine,duration"


def _file(name, content):
    return None if content is None else File(name, content.encode() if isinstance(content, str) else content)


def read_fully(content, *, prices=None, carbon=None, limits=None, **options):
    """The validated problem, and the reading with its notes."""
    reading = Reading(ReadOptions(**options), limits or FileLimits())
    problem = import_problem(
        _file("orders", content), reading, _file("prices", prices), _file("carbon", carbon)
    ).problem
    with reading.locating():
        validate(problem)
    return problem, reading


def read(content, **options):
    return read_fully(content, **options)[0]


def faults(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return caught.value.faults


def fault(content, **options):
    (only,) = faults(content, **options)
    return only


def routes(problem):
    return {
        job.id: [(step.id, {o.machine: o.duration for o in step.options}) for step in job.operations]
        for job in problem.jobs
    }


def workbook(**sheets):
    """Written by another library than the product's."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row.split(",") if isinstance(row, str) else row)
    return saved(book)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))
