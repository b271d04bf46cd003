"""Pins that leave their people open, pins that steps are tied to, and large workforces."""

import pytest

from benchmarks.scale.hard_plants import staffed_plant
from tests.support.builders import job, refusal, shop, step
from tests.support.solving import solved
from wattshop import Events, Problem, Settings, reschedule, solve
from wattshop.model.parse import parse
from wattshop.shop.resolve import resolve
from wattshop.shop.rota import with_regular_crews
from wattshop.shop.types import ways_of


def person(name, *skills, **fields):
    return {"id": name, "capacity": 1, "skills": skills, **fields}


def pin(machine, hours, start, *skills, **fields):
    place = {"machine": machine, "start": start}
    return step(machine, hours, pinned=place, needs=dict.fromkeys(skills, 1), **fields)


def people_of(result):
    return [
        who for row in result.solutions[result.chosen].operations for who in (row.assigned or {}).values()
    ]


def test_a_pin_gets_the_cheaper_of_two_people_and_no_claim_of_a_proof():
    people = [person("agency", "cast", cost_per_hour=70), person("own", "cast", cost_per_hour=25)]
    result = solved(
        shop(job("J", pin("A", 3, 1, "cast")), resources=people), objectives=["cost"], generations=2
    )
    assert (result.solutions[0].values.cost, people_of(result)) == (75, ["own"])
    assert result.statistics.ended_by != "optimal"


def test_a_pin_leaves_the_only_setter_to_another_pin():
    setup = pin("B", 1, 3) | {"options": [{"machine": "B", "duration": 1, "setup": 2}]}
    people = [person("toolmaker", "cast"), person("caster", "cast", "pour")]
    problem = shop(
        job("J", pin("A", 5, 0, "cast")),
        job("K", setup),
        resources=people,
        b={"setup_needs": {"toolmaker": 1}},
    )
    assert people_of(solved(problem, generations=1)) == ["caster"]


def test_an_early_pin_leaves_a_later_one_the_only_person_who_can_do_it():
    people = [person("all-rounder", "cast", "pour"), person("dear", "cast", cost_per_hour=90)]
    problem = shop(job("J", pin("A", 5, 0, "cast")), job("K", pin("B", 1, 4, "pour")), resources=people)
    assert people_of(solved(problem, generations=1)) == ["dear", "all-rounder"]


def test_a_pin_leaves_free_work_the_person_who_keeps_its_deadline():
    people = [person("all-rounder", "cast", "pour"), person("dear", "cast", cost_per_hour=90)]
    urgent = job("K", step("B", 2, needs={"pour": 1}), latest_end=2)
    result = solved(shop(job("J", pin("A", 5, 0, "cast")), urgent, resources=people), generations=5)
    assert (result.solutions[0].values.overrun, people_of(result)) == (0, ["dear", "all-rounder"])


def test_pins_that_no_people_can_serve_are_refused():
    problem = shop(
        job("J", pin("A", 5, 0, "cast")), job("K", pin("B", 1, 4, "cast")), resources=[person("one", "cast")]
    )
    assert [fault.pointer for fault in refusal(problem)] == [f"/jobs/{n}/operations/0/pinned" for n in (0, 1)]


def test_a_pin_without_an_option_means_the_option_without_an_id():
    options = [{"work_centre": "cell", "duration": 3}, {"id": "eco", "machine": "A", "duration": 5}]
    problem = shop(job("J", pin("A", 3, 0) | {"options": options}), a={"work_centre": "cell"})
    assert solved(problem, generations=1).solutions[0].values.makespan == 3


def flowing(machine, **fields):
    return {"options": [{"machine": machine, "duration_per_unit": 1}], **fields}


def test_tied_steps_that_fit_a_shift_only_by_overlapping_are_planned():
    hours = {"shifts": [{"start": "00:00", "end": "07:00"}]}
    route = job("J", flowing("A", transfer_quantity=2, max_wait=0), flowing("B"), quantity=5)
    problem = shop(route, a=hours, b=hours, start="2027-03-01T00:00Z")
    assert solved(problem, objectives=["makespan"], generations=3).solutions[0].values.makespan == 7


def rows_after(problem, **events):
    problem, settings = (
        Problem.model_validate(problem),
        Settings(seed=1, generations=5, objectives=["makespan"]),
    )
    result = reschedule(
        problem, solve(problem, settings).solutions[0], parse(Events, events), settings
    ).result
    return [(row.start, row.fixed) for row in result.solutions[result.chosen].operations], result.warnings


def test_a_new_pin_may_overlap_the_step_before_it():
    route = job("J", flowing("A", transfer_quantity=2), flowing("B"), quantity=6)
    pins = [{"job": "J", "operation": "2", "machine": "B", "start": 2}]
    assert rows_after(shop(route), now=0, pins=pins)[0] == [(0, "pinned"), (2, "pinned")]


@pytest.mark.parametrize("steps_between", [0, 1])
def test_a_pin_is_released_if_news_leaves_no_place_for_a_step_that_is_tied_to_it(steps_between):
    route = job("J", pin("A", 1, 5, max_wait=0), *[step("A", 1, max_wait=0)] * steps_between, step("B", 1))
    overrun = [{"job": "K", "operation": "1", "end": 20}]
    rows, warnings = rows_after(
        shop(route, job("K", step("B", 4, pinned={"machine": "B", "start": 0}))), now=2, progress=overrun
    )
    assert rows[0] == (19 - steps_between, None)
    assert any("its pin is released" in warning for warning in warnings)


def test_a_large_workforce_gives_a_step_few_crews_in_each_shift_and_uses_most_people():
    shop = with_regular_crews(resolve(staffed_plant(200, operations=200).problem), {})
    crews = [way.crew for each in shop.operations for way in ways_of(each)]
    assert len(crews) <= 6 * sum(len(each.options) for each in shop.operations)
    assert len({who for crew in crews for _, who in crew}) > 150
    for each in shop.operations:
        assert len({shop.resources[who].calendar.week for way in ways_of(each) for _, who in way.crew}) == 2
