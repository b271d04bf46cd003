"""From a problem and changes to the changed problem."""

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, shop, step, steps
from wattshop.evaluator.evaluate import evaluate
from wattshop.model.faults import InputError
from wattshop.model.parse import parse, parse_problem
from wattshop.model.settings import Settings
from wattshop.model.what_if import Changes
from wattshop.what_if.variant import changed

EITHER = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 3}]}
PLANT = shop(
    job("J", step(), EITHER, due=9),
    a={"setups": [{"to_family": "red", "duration": 1}], "switch_off": {"restart_kwh": 3, "min_off": 1}},
    transport=[{"from_machine": "A", "to_machine": "B", "duration": 1}],
    energy={"price": steps((0, 1)), "demand_charge": {"per_kw": 5, "already_kw": 40}},
)


def variant(problem, changes, **limits):
    return changed(parse_problem(problem), [], parse(Changes, changes), Settings(), **limits)


def document(problem, changes):
    return variant(problem, changes).problem.model_dump(exclude_defaults=True)


def machines_of(step):
    return [option.get("machine") or option["work_centre"] for option in step["options"]]


@pytest.mark.parametrize("changes", [{}, {"jobs": None, "energy": None}, {"machines": [{"id": "A"}]}])
def test_no_change_leaves_the_problem_as_it_is(changes):
    assert variant(PLANT, changes).problem == parse_problem(PLANT)


def test_only_what_is_given_changes_and_null_brings_back_the_default():
    made = variant(
        PLANT,
        {
            "machines": [{"id": "A", "idle_kw": 0, "switch_off": {"min_off": 4}, "setups": None}],
            "jobs": [{"id": "J", "due": None, "operations": [{"id": 2, "wait_after": 1}]}],
            "energy": {"demand_charge": {"per_kw": 8}, "price": steps((0, 2), (5, 3))},
        },
    )
    new = made.problem.model_dump(exclude_defaults=True)
    assert new["machines"][0] == {
        "id": "A",
        "processing_kw": 10,
        "switch_off": {"restart_kwh": 3, "min_off": 4},
    }
    assert new["jobs"] == [job("J", step(), EITHER | {"wait_after": 1})]
    assert new["energy"] == {"price": steps((0, 2), (5, 3)), "demand_charge": {"per_kw": 8, "already_kw": 40}}
    assert {"machine A: `idle_kw` is 0, not 2", "`demand_charge.per_kw` is 8, not 5"} <= set(made.changes)


def test_a_copy_of_a_machine_gets_its_options_setups_and_transport():
    added = {"id": "N", "operations": [{"id": 1, **step("B")}]}
    copies = [{"id": "A2", "like": "A", "processing_kw": 6}, {"id": "B2", "like": "B"}]
    new = document(PLANT, {"machines": copies, "jobs": [added]})
    assert new["machines"][2] == new["machines"][0] | {"id": "A2", "processing_kw": 6}
    routes = [machines_of(each) for owner in new["jobs"] for each in owner["operations"]]
    assert routes == [["A", "A2"], ["A", "B", "A2", "B2"], ["B", "B2"]]
    legs = {(row["from_machine"], row["to_machine"], row["duration"]) for row in new["transport"]}
    assert legs == {(source, target, 1) for source in ("A", "A2") for target in ("B", "B2")}


def test_a_machine_can_be_replaced_by_a_copy():
    new = document(PLANT, {"machines": [{"id": "A", "remove": True}, {"id": "C", "like": "A"}]})
    assert [machines_of(each) for each in new["jobs"][0]["operations"]] == [["C"], ["B", "C"]]
    assert [row["from_machine"] for row in new["transport"]] == ["C"]


def test_a_work_centre_goes_with_its_last_machine():
    options = [{"work_centre": "saws", "duration": 1}, {"machine": "B", "duration": 1}]
    problem = shop(job("J", {"options": options}), a={"work_centre": "saws"})
    new = document(problem, {"machines": [{"id": "A", "remove": True}]})
    assert machines_of(new["jobs"][0]["operations"][0]) == ["B"]


def test_a_copy_of_a_job_has_nothing_done_or_pinned():
    done, pinned = (
        {"actual": {"machine": "A", "start": 0, "end": 2}},
        {"pinned": {"machine": "A", "start": 3}},
    )
    problem = shop(job("J", step(**done), step(**pinned), order="O", due=9), now=2)
    assert document(problem, {"jobs": [{"id": "K", "like": "J"}]})["jobs"][1] == job(
        "K", step(), step(), due=9
    )


def test_new_hours_and_machines_leave_the_past_as_it_was():
    """J ran from 12:00 to 10:00 the next day, in 6 open hours."""
    running = step(duration=6, resumable=True, actual={"machine": "A", "start": 12, "end": 34})
    problem = shop(job("J", running), a={"shifts": DAY_SHIFT}, start=MONDAY, now=20)
    problem["energy"] = {"idle": "whole_schedule"}
    made = variant(problem, {"machines": [{"id": "A", "shifts": []}, {"id": "C", "like": "B"}]})
    kwh = {each.machine: each.energy_kwh for each in evaluate(made.problem, []).solution.machines}
    assert kwh == {"A": 6 * 10 + 4 * 2, "B": 34, "C": 34 - 20}
    assert made.shop.machines[0].calendar.open_spans(100 * 3_600_000)[-1] == (32 * 3_600_000, 100 * 3_600_000)


def test_a_new_furnace_is_cold_at_now():
    problem = shop(a={"warm_up": {"duration": 3, "kw": 30, "ready": 0}}, now=5)
    assert document(problem, {"machines": [{"id": "C", "like": "A"}]})["machines"][2]["warm_up"]["ready"] == 8


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"machines": [{"id": "C", "like": "a"}]}, "/machines/0/like", "did you mean 'A'?"),
        ({"machines": [{"id": "A", "like": "B"}]}, "/machines/0/like", "machine A exists already"),
        ({"machines": [{"id": "A"}, {"id": "A"}]}, "/machines/1", "is changed twice"),
        (
            {"machines": [{"id": "A", "remove": True}]},
            "/machines/0/remove",
            "operation 1 can run on no other",
        ),
        ({"machines": [{"id": "B", "remove": True, "idle_kw": 1}]}, "/machines/0/remove", "beside other"),
        ({"machines": [{"id": "B", "shifts": DAY_SHIFT}]}, "/machines/0/shifts", "needs a `start`"),
        ({"jobs": [{"id": "K", "remove": True}]}, "/jobs/0/remove", "job 'K' is not defined"),
        ({"jobs": [{"id": "K"}]}, "/jobs/0", "job K: `operations` is required"),
        ({"jobs": [job("K", step("Z"))]}, "/jobs/0/operations/0/options/0/machine", "'Z' is not defined"),
        ({"transport": [{"from_machine": "B", "to_machine": "Z"}]}, "/transport/0/to_machine", "'Z' is not"),
        ({"energy": {"processing_limit_kw": 1}}, "/energy/processing_limit_kw", "job J, operation 1"),
        ({"energy": {"price": steps((3, 1))}}, "/energy/price", "the plan's start"),
    ],
)
def test_a_fault_points_into_the_changes(changes, pointer, words):
    with pytest.raises(InputError) as caught:
        variant(PLANT, changes)
    assert caught.value.faults[0].pointer.startswith(f"/changes{pointer}")
    assert words in caught.value.faults[0].message


def test_a_job_that_a_replan_has_split_is_not_taken_for_a_new_one():
    with pytest.raises(InputError, match="split into lots; name one of them, such as 'J/1'"):
        variant(shop(job("J/1", lot_of="J"), job("J/2", lot_of="J")), {"jobs": [{"id": "J", "due": 3}]})


def test_copies_are_counted_as_they_are_made():
    with pytest.raises(InputError, match="`like` makes the problem too large"):
        variant(PLANT, {"jobs": [{"id": number, "like": "J"} for number in range(99)]}, most_copied=5000)


def test_a_misspelt_id_and_a_power_that_options_override_are_warned_of():
    problem = shop(job("J", {"options": [{"machine": "A", "duration": 1, "kw": 3}]}))
    warnings = variant(problem, {"machines": [{"id": "a"}, {"id": "A", "processing_kw": 1}]}).warnings
    assert warnings[:2] == [
        "machine a is new, and no operation can use it; did you mean 'A'?",
        "machine A: `processing_kw` does not change the options with their own `kw`",
    ]


def test_a_night_shift_that_replaces_the_day_shift_is_warned_of():
    problem, night = shop(a={"shifts": DAY_SHIFT}, start=MONDAY), [{"start": "22:00", "end": "06:00"}]
    [warning] = variant(problem, {"machines": [{"id": "A", "shifts": night}]}).warnings
    assert warning.startswith("machine A: `shifts` replaces its shifts")
    assert variant(problem, {"machines": [{"id": "A", "shifts": DAY_SHIFT + night}]}).warnings == []
