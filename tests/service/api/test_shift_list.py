"""Shift lists over HTTP."""

import jsonschema
import pytest

from tests.solver.formats.reading import opened
from tests.support.builders import MONDAY, works


@pytest.fixture(scope="module")
def path(server):
    return f"/v1/runs/{server.solve(works() | {'start': MONDAY}, algorithm='fcfs')['id']}/shift-list"


def test_a_shift_comes_as_json_that_fits_the_document(server, path):
    answer = server.get(path, date="2027-02-28", shift="22:00", shift_starts="06:00,22:00", name="A")
    components = server.get("/openapi.json")["components"]
    jsonschema.validate(answer, {"$ref": "#/components/schemas/ShiftLists", "components": components})
    (own,) = answer["lists"]
    assert [entry["kind"] for entry in own["entries"][:3]] == ["warm_up", "setup", "work"]
    assert own["entries"][2]["start_at"] == "2027-03-01T02:00:00+01:00"


def test_the_page_to_print_runs_no_script_and_the_files_are_downloads(server, path):
    page, book, table = (server.http.get(path, params={"format": each}) for each in ("html", "xlsx", "csv"))
    assert page.headers["content-security-policy"].startswith("default-src 'none'")
    assert "content-disposition" not in page.headers and "<h1>A</h1>" in page.text
    assert opened(book.content).sheetnames == ["Shift lists"]
    assert table.headers["content-disposition"].endswith('-shifts-2027-03-01.csv"')


@pytest.mark.parametrize(
    ("query", "status", "words"),
    [
        ("date=soon", 422, "the date 'soon'"),
        ("by=crew", 422, "parameter `by`"),
        ("solution=9", 404, "solution"),
    ],
)
def test_a_faulty_query_is_refused(server, path, query, status, words):
    answer = server.http.get(f"{path}?{query}")
    assert (answer.status_code, words in answer.text) == (status, True)
