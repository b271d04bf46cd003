"""A fault's code and cause."""

import re
from pathlib import Path
from typing import get_args

import pytest

from tests.solver.formats.reading import BERLIN, HEADER, ORDERS, fault, faults
from wattshop import Fault, InputError
from wattshop.formats.source import Place
from wattshop.model.codes import Code
from wattshop.model.parse import parse_problem
from wattshop.validation.checks import validate

ROOT = Path(__file__).parents[3]
STEP = {"id": "10", "options": [{"machine": "saw", "duration": 5}]}


def problem(machine=None, job=None, **fields):
    machines, jobs = [{"id": "saw", **(machine or {})}], [{"id": "A", "operations": [STEP], **(job or {})}]
    return {"machines": machines, "jobs": jobs, **BERLIN, **fields}


def test_the_manual_lists_every_code_and_no_other():
    errors = (ROOT / "docs/api.md").read_text("utf-8").partition("## Errors")[2]
    cells = re.findall(r"^\| (?:\d+ \| )?(`[^|]+) \|", errors, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(cells))) == set(get_args(Code))


def test_a_program_can_build_a_fault_from_a_message_alone():
    assert str(InputError([Fault(message="no such order")])) == "no such order"


@pytest.mark.parametrize(
    ("given", "code", "place", "cause"),
    [
        (
            problem(job={"id": None}),
            "wrong_type",
            "job number 1: `id` ",
            "must be text or a number, not null",
        ),
        (problem(machines=[]), "missing", "`machines` ", "must not be empty"),
        (
            problem(job={"deu": 1}),
            "unknown_field",
            "job A: 'deu' ",
            "is an unknown field; did you mean `due`?",
        ),
        (problem(job={"after": ["Z"]}), "undefined", "job A: ", "job 'Z' is not defined"),
        (problem(job={"due": "soon"}), "wrong_type", "job A: `due` ", "'soon' is not a date and time"),
        (
            problem(
                job={"operations": [STEP | {"needs": {"crew": 2e9}}]},
                resources=[{"id": "crew", "capacity": 1}],
            ),
            "out_of_range",
            "job A, operation 10: 'crew' in `needs` ",
            "must be at most 1,000,000,000, not 2000000000",
        ),
        (
            problem({"unavailable": [{"start": "2027-03-01T08:07:30Z", "end": "2027-03-01T09:07"}]}),
            "wrong_order",
            "machine saw: `unavailable[0].end` ",
            "Mon 1 Mar 09:07:00 is before its start, Mon 1 Mar 09:07:30",
        ),
        (
            problem(energy={"price": {"steps": [{"start": 60, "value": 1}]}}),
            "not_covered",
            "`energy.price` ",
            "starts late: the first step is at Mon 1 Mar 07:00, "
            "but one must be at or before the plan's start (Mon 1 Mar 06:00)",
        ),
        (
            problem({"processing_kw": 50.001}, energy={"processing_limit_kw": 50}),
            "impossible",
            "job A, operation 10, machine saw: ",
            "draws 50.001 kW, which is above the `processing_limit_kw` of 50",
        ),
    ],
)
def test_a_message_begins_with_the_place_and_goes_on_with_the_cause(given, code, place, cause):
    with pytest.raises(InputError) as caught:
        validate(parse_problem(given))
    [found] = caught.value.faults
    assert (found.code, found.cause) == (code, cause)
    assert found.message.startswith(place + cause)


def test_the_cause_of_a_fault_in_a_file_has_neither_its_row_nor_the_option_to_set():
    found = fault(f"{HEADER},due\nA,10,saw,5,03/04/2027", **BERLIN)
    assert (found.code, found.cause) == ("ambiguous", "due '03/04/2027' can be 3 April 2027 or 4 March 2027")
    assert found.message == f"orders, row 2: {found.cause}; set `date_order` to 'dmy' or 'mdy'"
    found = Place("prices").fault("ends early; to add days,", "prices", code="not_covered")
    assert (found.cause, found.message) == ("ends early", "prices: ends early; to add days, set `prices`")


def test_only_a_date_asks_for_the_start_of_the_plan():
    orders = ORDERS.replace("\n", ",due\n")
    assert fault(f"{orders},soon").cause.startswith("due 'soon' is not a number or a date")
    assert [each.settled_by for each in faults(f"{orders},2027-03-04")] == ["start", "timezone"]
