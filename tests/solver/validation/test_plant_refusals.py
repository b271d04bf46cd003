"""Refusals and warnings in orders, flow, people and the bill, and how products and pins are resolved."""

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, refusal, shop, step, steps
from tests.support.solving import solved
from wattshop import InputError
from wattshop.model.parse import parse_problem
from wattshop.shop.resolve import resolve
from wattshop.validation.checks import validate

FIRST, IN_PRODUCT = "/jobs/0/operations/0", "/products/0/operations/0"
WELDERS = [{"id": name, "capacity": 1, "skills": ["weld"]} for name in ("one", "two")]
LEG = [{"from_machine": "A", "to_machine": "B", "duration": 1}]
NIGHT_SHIFT = [{"start": "20:00", "end": "04:00"}]


def made(*route, jobs=1, quantity=1, **fields):
    orders = [{"id": f"J{n}", "product": "bolt", "quantity": quantity} for n in range(jobs)]
    return shop(*orders, products=[{"id": "bolt", "operations": job("", *route)["operations"]}], **fields)


def pinned(machine, start, **assigned):
    return step(machine, needs={"weld": 1}, pinned={"machine": machine, "start": start, "assigned": assigned})


REFUSED = [
    (
        shop({"id": "J", "product": "blot"}, products=made(step())["products"]),
        "/jobs/0/product",
        "did you mean 'bolt'?",
    ),
    (
        made(step()) | {"jobs": [job("J", product="bolt")]},
        "/jobs/0/operations",
        "must not be given beside `product`",
    ),
    (
        made(step(pinned={"machine": "A", "start": 0})),
        f"{IN_PRODUCT}/pinned",
        "give that job its own `operations`",
    ),
    (shop(job("J", quantity=0)), "/jobs/0/quantity", "must be more than 0"),
    (
        shop(job("J", {"options": [{"duration": 1}]})),
        f"{FIRST}/options/0/machine",
        "is required, or else `work_centre`",
    ),
    (
        shop(job("J", {"options": [{"work_centre": "sav", "duration": 1}]}), a={"work_centre": "saw"}),
        f"{FIRST}/options/0/work_centre",
        "did you mean 'saw'?",
    ),
    (
        made(step(), jobs=40, quantity=5, a={"batch_capacity": 4}),
        f"{IN_PRODUCT}/options/0",
        "job J0, product bolt, operation 1, machine A: has a size of 5, but the `batch_capacity` is 4",
    ),
    (
        shop(job("J", step(wait_after=1, max_wait=1.5), step("B")), transport=LEG),
        f"{FIRST}/max_wait",
        "take at least 2 h",
    ),
    (
        shop(
            job("J", step(max_wait=3), step("B")),
            start=MONDAY,
            a={"shifts": DAY_SHIFT},
            b={"shifts": NIGHT_SHIFT},
        ),
        f"{FIRST}/max_wait",
        "can never start within its `max_wait`",
    ),
    (
        shop(job("J", step(max_wait=0), {"options": [{"machine": "A", "duration": 1, "setup": 1}]})),
        f"{FIRST}/max_wait",
        "weekly shifts and the changeovers",
    ),
    (
        shop(job("J", step(max_wait=1, pinned={"machine": "A", "start": 0}), step("B", release=4))),
        f"{FIRST}/pinned",
        "cannot start within its `max_wait`",
    ),
    (
        shop(job("J", step(needs={"wled": 1})), resources=WELDERS),
        f"{FIRST}/needs/wled",
        "did you mean 'weld'?",
    ),
    (
        shop(job("J", step(needs={"weld": 2})), resources=WELDERS),
        f"{FIRST}/needs/weld",
        "one resource must supply the whole need",
    ),
    (
        shop(job("J", pinned("A", 0, weld="three")), resources=[*WELDERS, {"id": "three", "capacity": 1}]),
        f"{FIRST}/pinned/assigned/weld",
        "lacks the skill 'weld'",
    ),
    (
        shop(job("J", pinned("A", 0, paint="one")), resources=WELDERS),
        f"{FIRST}/pinned/assigned/paint",
        "needs no skill 'paint'",
    ),
    (
        shop(a={"setup_needs": {"one": 2}}, resources=WELDERS),
        "/machines/0/setup_needs/one",
        "whose capacity is 1",
    ),
    (
        shop(
            start=MONDAY,
            a={"shifts": DAY_SHIFT, "setup_needs": {"one": 1}},
            resources=[WELDERS[0] | {"shifts": NIGHT_SHIFT}],
        ),
        "/machines/0/setup_needs",
        "never open together with its setters",
    ),
    (
        shop(
            job("J", step(duration=9, resumable=True, needs={"one": 2})),
            start=MONDAY,
            resources=[WELDERS[0] | {"shifts": [DAY_SHIFT[0] | {"capacity": 2}, *NIGHT_SHIFT]}],
        ),
        f"{FIRST}/options/0",
        "while the headcount and the processing limit suffice is 8 h",
    ),
    (
        shop(energy={"generation_kw": steps((0, -1))}),
        "/energy/generation_kw/steps/0/value",
        "must be at least 0",
    ),
    (shop(energy={"base_load_kw": {"step": []}}), "/energy/base_load_kw/step", "did you mean `steps`?"),
    (shop(a={"cost_per_hour": "5"}), "/machines/0/cost_per_hour", "must be a number, not '5'"),
    (shop(a={"available": [{"start": 5, "end": 3}]}), "/machines/0/available/0/end", "before its start"),
]


@pytest.mark.parametrize(("problem", "pointer", "words"), REFUSED)
def test_one_fault_names_the_place_and_the_cause(problem, pointer, words):
    (fault,) = refusal(problem)
    assert fault.pointer == pointer
    assert words in fault.message


def test_the_peak_as_an_objective_needs_a_demand_charge():
    (fault,) = refusal(shop(), {"objectives": ["demand_kw"]})
    assert fault.message == "`objectives`: `demand_kw` needs the problem to have `energy.demand_charge`"


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            shop(job("J", step(), {"options": [{"machine": "A"}]})),
            "neither `duration` nor `duration_per_unit`",
        ),
        (shop(job("J", step(batch_size=2))), "`batch_size` has no effect"),
        (made(step(transfer_quantity=1), step("B"), quantity=2, jobs=9), "on both: product bolt operation 1"),
        (shop(energy={"feed_in": steps((0, 1))}), "`feed_in` has no effect"),
        (shop(a={"available": [{"start": 0, "end": 1}]}), "`available` has no effect"),
    ],
)
def test_a_field_without_effect_is_warned_of(problem, words):
    (warning,) = validate(parse_problem(problem))
    assert words in warning


def test_overlap_with_work_that_has_begun_is_not_warned_of():
    first, second = ({"actual": {"machine": name, "start": 0, "end": 2}} for name in "AB")
    problem = shop(job("J", step(transfer_quantity=1, **first), step("B", **second), quantity=2), now=2)
    assert not any("transfer_quantity" in each for each in validate(parse_problem(problem)))


def test_an_option_that_names_a_machine_replaces_its_centres():
    options = [{"work_centre": "saw", "duration_per_unit": 0.5}, {"machine": "B", "duration": 1}]
    problem = made({"options": options}, quantity=3, a={"work_centre": "saw"}, b={"work_centre": "saw"})
    (operation,) = resolve(parse_problem(problem)).operations
    assert [(option.machine, option.duration) for option in operation.options] == [
        (0, 5_400_000),
        (1, 3_600_000),
    ]


def test_pins_that_name_nobody_get_people_that_suit_them_all():
    resources = [WELDERS[0], WELDERS[1] | {"unavailable": [{"start": 2, "end": 9}]}]
    result = solved(shop(job("J", pinned("A", 0)), job("K", pinned("B", 1)), resources=resources))
    assert [row.assigned for row in result.solutions[0].operations] == [{"weld": "two"}, {"weld": "one"}]


def test_work_that_fits_only_with_overtime_is_planned_there():
    problem = shop(
        job("J", step(duration=10)),
        start=MONDAY,
        a={"shifts": DAY_SHIFT, "available": [{"start": 40, "end": 42}]},
    )
    assert solved(problem, generations=2).solutions[0].operations[0].start == 32


def test_a_wait_that_another_pin_makes_impossible_is_refused():
    first = job("J", step(max_wait=0, pinned={"machine": "A", "start": 0}), step("B"))
    (fault,) = refusal(shop(first, job("K", step("B", pinned={"machine": "B", "start": 1}))))
    assert (fault.pointer, "cannot start within its `max_wait`" in fault.message) == (f"{FIRST}/pinned", True)


def test_where_only_the_search_can_tell_it_says_that_it_found_no_plan():
    first = job("J", step(max_wait=0, pinned={"machine": "A", "start": 0}), step(max_wait=0), step("B"))
    with pytest.raises(InputError) as caught:
        solved(shop(first, job("K", step("B", pinned={"machine": "B", "start": 3}))), generations=2)
    (fault,) = caught.value.faults
    assert (fault.pointer[-9:], "no plan was found" in fault.message) == ("/max_wait", True)
