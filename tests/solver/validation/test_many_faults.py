"""Refusals stop early, and lose no fault before that."""

import copy
import pickle
import random

import pytest
from pydantic import ValidationError
from pydantic_core import SchemaValidator

from tests.support.builders import refusal
from tests.support.problems import shop
from tests.support.random_problems import random_problem
from wattshop.model import field_errors
from wattshop.model.faults import InputError
from wattshop.model.field_errors import all_errors, stopping_validator
from wattshop.model.problem import Problem

# pydantic too leaves these series at their first wrong step.
AMOUNTS = {"processing_limit_kw", "base_load_kw", "generation_kw", "cost_per_hour"}
JUNK = [None, -1, "", "text", True, [], {}, [1, [], 2], {"a": [], "": -1, "b": None}, 1e30]


# How a later pydantic may treat the private argument that lets a validator stop early.
PYDANTICS = {
    "as it is": SchemaValidator,
    "refusing it": lambda schema: SchemaValidator(schema),
    "ignoring it": lambda schema, **_: SchemaValidator(schema),
}


@pytest.fixture(params=PYDANTICS)
def any_pydantic(request, monkeypatch):
    monkeypatch.setattr(field_errors, "SchemaValidator", PYDANTICS[request.param])
    stopping_validator.cache_clear()
    yield
    stopping_validator.cache_clear()


def with_setups(rows, **changes):
    """Four machines share the rows."""
    problem = shop()
    for machine in problem["machines"]:
        right = ({"from_family": f"f{n}", "to_family": "t", "duration": 5} for n in range(rows // 4))
        machine["setups"] = [
            {name: value for name, value in (row | changes).items() if value is not None} for row in right
        ]
    return problem


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def test_this_pydantic_stops_at_the_first_wrong_row():
    """If not, a refusal of a large table has become slow: find another way in `stopping_validator`."""
    with pytest.raises(ValidationError) as first:
        stopping_validator(Problem).validate_python(with_setups(40, duration=None))
    assert first.value.error_count() == 1


def test_they_are_the_errors_that_pydantic_finds_at_once(any_pydantic):
    for seed in range(60):
        draw, problem = random.Random(seed), copy.deepcopy(random_problem(seed // 4))
        for holder, key in draw.sample(list(places(problem)), 15):
            holder[key] = copy.deepcopy(draw.choice(JUNK))
        with pytest.raises(ValidationError) as whole:
            Problem.model_validate(problem)
        with pytest.raises(ValidationError) as first:
            stopping_validator(Problem).validate_python(problem)
        found = [(each["loc"], each["type"]) for each in all_errors(Problem, problem, first.value)]
        expected = [(each["loc"], each["type"]) for each in whole.value.errors()]
        assert [each for each in found if each in expected or not AMOUNTS & set(each[0])] == expected, seed


def test_every_wrong_step_of_an_amount_is_listed(any_pydantic):
    steps = [{"start": 0, "value": "a"}, {"start": 1, "value": 1}, {"start": 2}]
    faults = refusal(shop(energy={"base_load_kw": {"steps": steps}}))
    assert [fault.pointer for fault in faults] == [f"/energy/base_load_kw/steps/{n}/value" for n in (0, 2)]


@pytest.mark.parametrize(
    ("changes", "rest"),
    [
        ({"from_family": None, "from": "f"}, "and 3,000 more like it"),
        ({"duration": None}, "and 3,000 more like it"),
        ({"duration": "5"}, "and at least 3,000 more like it"),
        ({"duration": -1}, "and at least 3,000 more like it"),
        ({"duration": 1e11}, "and 3,000 more like it"),
        ({"from_family": "same"}, "and 2,996 more like it"),
    ],
)
def test_after_a_thousand_faults_the_rest_are_counted(any_pydantic, changes, rest):
    *listed, last = refusal(with_setups(4000, **changes))
    assert (len(listed), last.message) == (1000, rest)
    assert pickle.loads(pickle.dumps(InputError([*listed, last]))).faults[-1].message == rest
    assert InputError([*listed, last, listed[0]]).faults[-1].message.endswith(f"{last.count + 1:,} more")


def test_an_object_with_countless_unknown_fields_keeps_its_known_ones():
    *listed, last = refusal(dict.fromkeys(map(str, range(5000))) | shop())
    assert all("is an unknown field" in fault.message for fault in listed)
    assert last.message == "and perhaps more, since checking stopped here"


def test_a_fault_of_a_product_with_many_jobs_does_not_hide_others():
    route = [{"id": "10", "options": [{"machine": "M0", "duration": 1e11}]}]
    jobs = [{"id": n, "product": "P"} for n in range(1500)]
    faults = refusal(shop(products=[{"id": "P", "operations": route}], horizon=1e15) | {"jobs": jobs})
    assert [fault.pointer for fault in faults] == ["/products/0/operations/0/options/0/duration", "/horizon"]
