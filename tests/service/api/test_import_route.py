"""Uploads and downloads, on a live server."""

import pytest

from tests.solver.formats.reading import BERLIN, HEADER, opened, workbook
from tests.solver.formats.test_tariffs import SMARD
from tests.support.processes import Deployment
from wattshop_service.api.routes.downloads import attachment

IMPORT = "/v1/problems/import"
ORDERS = f"{HEADER},Customer\nA,10,saw,5,Arden\nA,20,mill,7,Arden"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Deployment(
        tmp_path_factory.mktemp("server"), max_unpacked_bytes=200_000, max_operations=3
    ) as deployment:
        yield deployment.serve()


def test_an_ambiguity_is_settled_by_the_field_that_it_names(server):
    files = {"file": ("orders.csv", ORDERS), "prices": ("smard.csv", SMARD)}
    form = BERLIN | {"start": "2027-10-31T06:00"}
    refusal = server.http.post(IMPORT, files=files, data=form)
    (fault,) = refusal.json()["errors"]
    assert (refusal.status_code, fault["file"], fault["row"]) == (422, "smard.csv", 1)
    answer = server.http.post(
        IMPORT, files=files, data=form | {fault["settled_by"]: fault["choices"][0]}
    ).json()
    assert answer["problem"]["energy"]["price"]["steps"][0]["value"] == 1.0105
    assert answer["ignored_columns"][0] == {"file": "orders.csv", "column": "Customer"}


def test_from_upload_to_download(server):
    template = server.http.get("/v1/problems/template").content
    problem = server.http.post(IMPORT, files={"file": ("shop.xlsx", template)}).json()["problem"]
    schedule = f"/v1/runs/{server.solve(problem)['id']}/schedule"
    table, book, chart = (
        server.http.get(schedule, params={"format": each}) for each in ("csv", "xlsx", "svg")
    )
    assert table.text.splitlines()[1].startswith("WO-1,10,saw,")
    assert opened(book.content)["saw"]["B4"].value == "WO-1"
    assert chart.headers["content-type"] == "image/svg+xml"
    assert chart.headers["content-disposition"].endswith('.svg"')


def test_fields_that_a_browser_leaves_empty_are_not_given(server):
    parts = [
        ('name="file"; filename="o.csv"', ORDERS.replace("machine", "Cell")),
        ('name="prices"; filename=""', ""),
        ('name="decimal"', ""),
        ('name="columns"', "Cell=machine"),
        ('name="columns"', "Customer=family"),
    ]
    body = "".join(
        f"--x\r\nContent-Disposition: form-data; {head}\r\n\r\n{value}\r\n" for head, value in parts
    )
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    answer = server.http.post(IMPORT, content=body + "--x--\r\n", headers=headers)
    assert answer.json()["problem"]["jobs"][0]["operations"][0]["family"] == "Arden"


@pytest.mark.parametrize(
    ("request_", "status", "cause"),
    [
        ({"files": {"prices": ("p.csv", "x")}}, 422, "file"),
        ({"json": {"file": "x"}}, 422, "file"),
        ({"data": {"file": "text"}}, 422, "file"),
        ({"files": {"file": ("o.csv", ORDERS)}, "data": {"decimal": "dot"}}, 422, "decimal"),
        ({"files": {"file": ("o.csv", ORDERS)}, "data": {"time_zone": "UTC"}}, 422, "time_zone"),
        ({"files": {"file": ("o.csv", ORDERS + "\nB,1,m,1\nB,2,m,1")}}, 422, "WATTSHOP_MAX_OPERATIONS"),
        (
            {"files": {"file": ("o.xlsx", workbook(Sheet=[["x" * 30_000 + str(n)] for n in range(9)]))}},
            413,
            "unpacks",
        ),
    ],
)
def test_refusals(server, request_, status, cause):
    answer = server.http.post(IMPORT, **request_)
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    assert cause in answer.json()["detail"]


def test_a_name_cannot_break_out_of_its_header():
    response = attachment(b"", "text/csv", 'a"\r\nSet-Cookie: é.csv')
    assert response.headers["content-disposition"] == 'attachment; filename="a-Set-Cookie-.csv"'
