"""Oddly shaped JSON is first read abridged. That must change no verdict. Its memory is in the benchmarks."""

import json
import random
from pathlib import Path

import pytest

from tests.support.odd_bodies import SHAPES
from tests.support.problems import shop
from wattshop.formats.options import ReadOptions
from wattshop.formats.source import File, Files, Reading
from wattshop.model import abridging
from wattshop.model.faults import InputError
from wattshop_service.api import bodies, request_checks
from wattshop_service.api.routes.imports import _import
from wattshop_worker.config import Config

CONFIG = Config()
EXAMPLES = Path(__file__).parents[3] / "examples"
JUNK = [[[[]]]] * 500
START = "2027-03-01T00:00:00Z"


@pytest.fixture
def both_ways(monkeypatch):
    """What a check answers when it reads a text whole, and when it abridges even a short one."""

    def outcome(check):
        try:
            return check()
        except InputError as error:
            return [(fault.pointer, fault.message) for fault in error.faults]
        except bodies.NotJsonError as error:
            return str(error)

    def compare(check, piece=100):
        whole = outcome(check)
        with monkeypatch.context() as patch:
            for name, value in {"_HARMLESS_BYTES": 0, "_USUAL_GROWTH": 0, "_PIECE": piece}.items():
                patch.setattr(abridging, name, value)
            return whole, outcome(check)

    return compare


def validating(text):
    return lambda: request_checks.validation(text.encode(), CONFIG)


def importing(problem, prices=None, **options):
    def files(document):
        return [File("file.json", json.dumps(document).encode())] if document else []

    return lambda: _import(Files(files(problem), files(prices)), Reading(ReadOptions(**options)), CONFIG)


def small_problem():
    problem = shop(jobs=4, start=START, energy={"price": {"steps": [{"start": 0, "value": 1}]}})
    problem["jobs"][0]["metadata"] = {"a": [[], {"b": ['\\"[,', "\\", "ü\U0001f600}"] * 9}], "metadata": {}}
    return problem


@pytest.fixture(scope="module")
def run_id(server):
    return server.solve(shop(), algorithm="fcfs")["id"]


@pytest.mark.parametrize("route", ["validate", "choice", "import", "import prices"])
def test_a_large_odd_body_is_refused_at_its_first_fault(server, run_id, route):
    shape = next(
        each
        for each in SHAPES
        if each.route == route and each.answer and each.item[0] in "[{" and "#" not in each.item
    )
    response = server.http.request(**shape.request(run_id, 6 * 2**20))
    assert response.status_code == 422
    assert shape.answer in response.json()["detail"]


@pytest.mark.parametrize(
    "shape", [s for s in SHAPES if s.route in ("validate", "runs")], ids=lambda s: s.name
)
def test_each_shape_gets_the_same_first_answer(both_ways, shape):
    whole, abridged = both_ways(validating(shape.text(20_000)))
    assert (shape.answer or "valid=True") in repr(abridged)
    if shape.name == "one key repeated":  # The object's id may stand in another piece.
        return
    assert (abridged[0] == whole[0]) if isinstance(whole, list) else (abridged == whole)


def test_rows_behind_many_faulty_ones_are_not_read_and_the_refusal_says_so(both_ways):
    problem = shop()
    problem["machines"][0]["setups"] = [[]] * 900
    whole, abridged = both_ways(validating(json.dumps({"problem": problem})), piece=20)
    assert len(whole) == 900
    assert abridged[:-1] == whole[: len(abridged) - 1]
    assert abridged[-1] == (None, "and perhaps more, since checking stopped here")


@pytest.mark.parametrize("name", ["bracket-shop", "sheet-metal-works"])
@pytest.mark.parametrize("piece", [7, 300])
def test_the_examples_pass(both_ways, name, piece):
    text = (EXAMPLES / f"{name}.json").read_text()
    whole, abridged = both_ways(validating(f'{{"problem": {text}}}'), piece)
    assert abridged.valid
    assert abridged == whole


def test_metadata_is_stored_whole(both_ways):
    body = json.dumps({"problem": small_problem()}).encode()
    whole, abridged = both_ways(lambda: request_checks.new_run(body, CONFIG))
    assert (abridged.problem, abridged.digest) == (whole.problem, whole.digest)


@pytest.mark.parametrize(
    "check",
    [
        importing(small_problem()),
        importing({"problem": small_problem(), "unused": JUNK}),
        importing({"problem": small_problem(), "jobs": JUNK}),
        importing(small_problem() | {"start": JUNK}, start=START),
        importing(shop(energy={"price": {"steps": JUNK}}), {"steps": [{"start": 0, "value": 2}]}),
        importing(
            small_problem(),
            {"unused": JUNK, "unit": "EUR/kWh", "data": [[START, 1], ["2027-03-01T01:00:00Z", 2]]},
        ),
    ],
)
def test_an_import_passes_with_junk_that_is_unused_or_replaced(both_ways, check):
    whole, abridged = both_ways(check, piece=20)
    assert len(json.loads(abridged)["problem"]["jobs"]) > 1
    assert abridged == whole


def test_one_changed_character_gets_the_same_verdict(both_ways):
    draw, good = random.Random(1), json.dumps({"problem": small_problem()}, ensure_ascii=False)
    for _ in range(300):
        place = draw.randrange(len(good))
        text = good[:place] + draw.choice(["", *'[]{}",:\\1 ']) + good[place + draw.randrange(2) :]
        whole, abridged = both_ways(validating(text), piece=draw.choice([10, 60, 400]))
        if isinstance(whole, str):  # Not JSON, which the abridged reading may not get far enough to see.
            assert isinstance(abridged, str | list), text
        else:
            assert abridged == whole, text


@pytest.mark.parametrize("broken", ["[1 2]", '["a]', "[[]", "[1,]"])
def test_broken_json_is_named_where_it_breaks(both_ways, broken):
    problem = small_problem()
    problem["jobs"][2]["metadata"] = {"a": [*JUNK[:50], "@", *JUNK[:50]]}
    text = json.dumps({"problem": problem}, indent=1).replace('"@"', broken)
    for body in (text, text[: text.index(broken) + 1]):
        whole, abridged = both_ways(validating(body))
        assert whole.startswith("The body is not JSON")
        assert abridged == whole


def test_new_jobs_are_counted_before_they_are_built(server, run_id):
    jobs = [{"id": number, "product": "p"} for number in range(CONFIG.max_operations + 1)]
    answer = server.http.post(f"/v1/runs/{run_id}/promise", json={"jobs": jobs}).json()
    assert answer["errors"][0]["pointer"] == "/jobs"
    assert "the new jobs have 100,001 operations" in answer["detail"]
