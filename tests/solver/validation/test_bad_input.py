import json
import random

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, refusal, shop, step, steps
from tests.support.random_problems import random_problem
from wattshop.model.faults import InputError
from wattshop.model.parse import parse, parse_problem
from wattshop.model.settings import Settings
from wattshop.validation.checks import validate
from wattshop_service import examples

FIRST = "/jobs/0/operations/0"
CREW = [{"id": "crew", "capacity": 1}]
TWIN = {"machine": "A", "duration": 1}


def pinned(start, machine="A", **fields):
    return step(pinned={"machine": machine, "start": start}, **fields)


REFUSED = [
    (shop(job("J", deu=3)), "/jobs/0/deu", "job J: 'deu' is an unknown field; did you mean `due`?"),
    (shop(job("J"), job("J")), "/jobs/1/id", "jobs number 1 and 2 both have it"),
    (shop({"id": "J", "operations": []}), "/jobs/0/operations", "is required, or else `product`"),
    (
        shop(job("J", step(duration=-1))),
        f"{FIRST}/options/0/duration",
        "machine A: `duration` must be at least 0",
    ),
    (shop(job("J", step(duration=float("nan")))), f"{FIRST}/options/0/duration", "finite"),
    (shop(job("J", step(duration=True))), f"{FIRST}/options/0/duration", "must be a number, not true"),
    (shop(job("J", step(duration=1e11))), f"{FIRST}/options/0/duration", "at most 1000 years"),
    (shop(job("J", step(duration=6e6), step("B", 6e6))), "/jobs/0/operations", "would take 1369 years"),
    (shop(job("J", {"options": [TWIN, TWIN]})), f"{FIRST}/options/1", "each need an `id`"),
    (shop(job("J", due="2027-03-01")), "/jobs/0/due", "needs a `start`"),
    (shop(job("J", due="1.3.2027"), start=MONDAY), "/jobs/0/due", "not a date and time in ISO 8601"),
    (shop(start="2027-03-01T06:00"), "/start", "needs an offset"),
    (shop(start=MONDAY, timezone="Europe/Berln"), "/timezone", "did you mean 'Europe/Berlin'?"),
    (shop(a={"shifts": DAY_SHIFT}), "/machines/0/shifts", "needs a `start`"),
    (shop(a={"unavailable": [{"start": 5, "end": 3}]}), "/machines/0/unavailable/0/end", "before its start"),
    (
        shop(job("J", step(duration=9)), a={"shifts": DAY_SHIFT}, start=MONDAY),
        f"{FIRST}/options/0",
        "longest open stretch is 8 h; make it `resumable`",
    ),
    (shop(job("J", after=["K"]), job("K", after=["J"])), "/jobs/1/after", "cycle: K after J after K"),
    (shop(job("J", step(needs={"crew": 2})), resources=CREW), f"{FIRST}/needs/crew", "capacity is 1"),
    (shop(job("J", step(needs={"crow": 1})), resources=CREW), f"{FIRST}/needs/crow", "did you mean 'crew'?"),
    (shop(energy={"processing_limit_kw": 9}), f"{FIRST}/options/0", "draws 10 kW"),
    (shop(energy={"price": steps((1, 0.2))}), "/energy/price", "starts late"),
    (shop(energy={"price": steps((0, 1), (0, 2))}), "/energy/price/steps/1/start", "another value"),
    (shop(job("J", pinned(0, "B"))), f"{FIRST}/pinned/machine", "not among its options"),
    (shop(job("J", step(), pinned(5))), "/jobs/0/operations/1/pinned", "must be pinned or actual too"),
    (shop(job("J", pinned(1)), job("K", pinned(0))), f"{FIRST}/pinned", "overlaps job K operation 1"),
    (shop(job("J", pinned(1)), now=2), f"{FIRST}/pinned", "before now"),
    (
        shop(job("J", pinned(1, family="red")), a={"setups": [{"to_family": "red", "duration": 2}]}),
        f"{FIRST}/pinned",
        "needs a setup of 2 h",
    ),
    (
        shop(job("J", step(), step(actual={"machine": "A", "start": 0, "end": 1}))),
        "/jobs/0/operations/1/actual",
        "must be actual too",
    ),
    ([], "", "must be an object"),
]


@pytest.mark.parametrize(("problem", "pointer", "words"), REFUSED, ids=[row[2] for row in REFUSED])
def test_a_fault_is_named_with_its_place(problem, pointer, words):
    (fault,) = refusal(problem)
    assert fault.pointer == pointer
    assert words in fault.message


def test_an_unknown_machine_is_named_by_its_ids():
    problem = shop(job("WO-1041", step("lath", id=10)), a={"id": "lathe"})
    (fault,) = refusal(problem)
    assert fault.message == "job WO-1041, operation 10: machine 'lath' is not defined; did you mean 'lathe'?"
    assert (fault.job, fault.operation, fault.machine) == ("WO-1041", "10", "lath")


def test_faults_of_form_and_of_reference_are_listed_together():
    faults = refusal(shop(job("J", step("C"), weight=-1), job("K", after=["L"])))
    assert {f.pointer for f in faults} == {"/jobs/0/weight", f"{FIRST}/options/0/machine", "/jobs/1/after/0"}


@pytest.mark.parametrize(
    ("settings", "pointer", "words"),
    [
        ({"objectives": ["makespan", "cost"]}, "/objectives/1", "`energy.price`"),
        ({"objectives": ["makespan"], "weights": {"tardiness": 1}}, "/weights/tardiness", "not among"),
        ({"weights": {"makespan": 0}}, "/weights", "above 0"),
        ({"algorithm": "nsga"}, "/algorithm", "did you mean 'nsga2'?"),
        ({"seed": True}, "/seed", "whole number"),
        ({"time_limit": 5}, "/time_limit", "did you mean `time_limit_s`?"),
    ],
)
def test_settings_must_fit(settings, pointer, words):
    (fault,) = refusal(shop(), settings)
    assert fault.pointer == pointer
    assert words in fault.message


def test_a_request_gets_the_faults_of_both_its_parts():
    problem, settings = parse_problem(shop(job("J", step("C")))), parse(Settings, {"objectives": ["cost"]})
    with pytest.raises(InputError) as caught:
        validate(problem, settings, problem_at="/problem", settings_at="/settings")
    pointers = [fault.pointer for fault in caught.value.faults]
    assert pointers == [f"/problem{FIRST}/options/0/machine", "/settings/objectives/0"]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shop(a={"processing_kw": 0, "idle_kw": 0}, b={"idle_kw": 0}), "nothing draws power"),
        (
            shop(job("J", step(family="steal")), a={"setups": [{"to_family": "steel", "duration": 1}]}),
            "did you mean 'steel'?",
        ),
        (
            shop(job("J", {"options": [TWIN, {**TWIN, "machine": "B"}]}), energy={"processing_limit_kw": 6}),
            "never used: job J operation 1 on A",
        ),
        (shop(now=5, horizon=4, energy={"price": steps((0, 1))}), "`horizon` has passed"),
    ],
)
def test_what_is_probably_not_meant_gets_a_warning(problem, words):
    (warning,) = validate(parse_problem(problem))
    assert words in warning


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def test_no_spoilt_value_raises_anything_but_a_fault_that_can_be_sent():
    spoilers = [
        None,
        True,
        -1,
        0,
        1e11,
        10**400,
        float("inf"),
        "",
        "M0",
        "9999-12-31",
        "\ud800",
        [],
        {},
        [{}],
    ]
    refused = 0
    for seed in range(40):
        rng, text = random.Random(seed), json.dumps(random_problem(seed))
        for _ in range(25):
            problem = json.loads(text)
            node, key = rng.choice(list(places(problem)))
            node[key] = rng.choice(spoilers)
            try:
                validate(parse_problem(problem))
            except InputError as error:
                refused += 1
                assert all(json.loads(f.model_dump_json())["pointer"].startswith("/") for f in error.faults)
    assert refused > 700


def test_a_whole_number_may_have_a_decimal_point_and_its_bounds_are_in_the_schema():
    settings = parse(Settings, {"max_solutions": 10.0})
    assert settings.max_solutions == 10
    assert type(settings).model_json_schema()["properties"]["max_solutions"]["minimum"] == 1


def test_a_setting_that_the_algorithm_does_not_use_gets_a_warning():
    problem = parse_problem(examples.load("bracket-shop"))
    (warning,) = validate(problem, parse(Settings, {"neighbourhood_search": False, "crossover_rate": 0.8}))
    assert warning.startswith("`neighbourhood_search` has no effect on ct-nsga2-plus")
    assert validate(problem, parse(Settings, {"neighbourhood_search": False, "algorithm": "ct-nsga2"})) == []


@pytest.mark.parametrize(("other", "count"), [("Saws", 1), ("saws.", 1), ("\uff53aws", 1), ("saws 2", 0)])
def test_a_work_centre_that_is_typed_in_two_ways_gets_a_warning(other, count):
    machines = [{"id": "A", "work_centre": "saws", "processing_kw": 1}, {"id": "B", "work_centre": other}]
    route = [{"id": "10", "options": [{"work_centre": "saws", "duration": 5}]}]
    warnings = validate(parse_problem({"machines": machines, "jobs": [{"id": "J", "operations": route}]}))
    assert [f"'saws' (machine A), {other!r} (machine B)" in each for each in warnings] == [True] * count
