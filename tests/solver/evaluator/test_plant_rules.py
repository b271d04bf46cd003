"""Orders, flow and people: each rule with a schedule that only just obeys it, and one that breaks it."""

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, judge, scored, shop, step, steps
from wattshop.evaluator.evaluate import evaluate
from wattshop.model.parse import parse_problem
from wattshop.model.schedule import ScheduleRow

OVEN, NEEDS = {"batch_capacity": 3}, {"crew": 1}
TWO = [job("J", step(needs=NEEDS)), job("K", step("B", needs=NEEDS))]
SETTERS = {"a": {"setup_needs": NEEDS}, "b": {"setup_needs": NEEDS}}
WELDERS = [{"id": "cell", "capacity": 1, "skills": ["weld"]}, {"id": "booth", "capacity": 1}]


def on(machine, **option):
    return {"options": [{"machine": machine, **option}]}


def crew(**fields):
    return [{"id": "crew", "capacity": 1, **fields}]


def overlapping(pace):
    """Four units take an hour each on A, and are passed on one by one."""
    first = on("A", duration_per_unit=1) | {"transfer_quantity": 1}
    return job("J", first, on("B", duration_per_unit=pace), quantity=4)


CASES = [
    (
        "duration",
        shop(job("J", on("A", duration=1, duration_per_unit=0.5), quantity=4)),
        "J 1 A 0 3",
        "J 1 A 0 1",
    ),
    ("release", shop(job("J", step(release=3))), "J 1 A 3", "J 1 A 2"),
    ("setup", shop(job("J", on("A", duration=2, setup=1))), "J 1 A 1", "J 1 A 0.5"),
    (
        "setup",
        shop(
            *(
                job(name, on("A", duration=2, setup=1) | {"family": name.lower()[0]})
                for name in ("J", "j", "K")
            )
        ),
        "J 1 A 1, j 1 A 3, K 1 A 6",
        "J 1 A 1, j 1 A 3, K 1 A 5",
    ),
    (
        "load",
        shop(job("J", quantity=2), job("K"), job("L"), a=OVEN),
        "J 1 A 0, K 1 A 0, L 1 A 2",
        "J 1 A 0, K 1 A 0, L 1 A 0",
    ),
    ("load", shop(job("J"), job("K", step(family="red")), a=OVEN), "J 1 A 0, K 1 A 2", "J 1 A 0, K 1 A 0"),
    (
        "overlap",
        shop(job("J"), job("K", step(duration=3)), a=OVEN),
        "J 1 A 0 3, K 1 A 0 3",
        "J 1 A 0 2, K 1 A 0 3",
    ),
    ("duration", shop(a=OVEN), "J 1 A 0 2", "J 1 A 0 3"),
    (
        "closed",
        shop(job("J", step(resumable=True)), a=OVEN | {"unavailable": [{"start": 2, "end": 3}]}),
        "J 1 A 0",
        "J 1 A 1",
    ),
    ("route", shop(overlapping(2)), "J 1 A 0, J 2 B 1", "J 1 A 0, J 2 B 0.9"),
    ("route", shop(overlapping(0.5)), "J 1 A 0, J 2 B 2.5", "J 1 A 0, J 2 B 2.4"),
    ("route", shop(overlapping(1), b={"batch_capacity": 4}), "J 1 A 0, J 2 B 4", "J 1 A 0, J 2 B 3"),
    ("max_wait", shop(job("J", step(max_wait=1), step("B"))), "J 1 A 0, J 2 B 3", "J 1 A 0, J 2 B 3.1"),
    (
        "setup",
        shop(
            job("J", on("A", duration=2, setup=1)),
            resources=crew(unavailable=[{"start": 0, "end": 2}]),
            **SETTERS,
        ),
        "J 1 A 3",
        "J 1 A 2",
    ),
    (
        "capacity",
        shop(
            job("J", on("A", duration=2, setup=1)),
            job("K", on("B", duration=2, setup=1)),
            resources=crew(),
            **SETTERS,
        ),
        "J 1 A 1, K 1 B 2",
        "J 1 A 1, K 1 B 1.5",
    ),
    (
        "capacity",
        shop(
            *TWO,
            start=MONDAY,
            resources=crew(
                shifts=[{"start": "00:00", "end": "02:00", "capacity": 2}, {"start": "02:00", "end": "08:00"}]
            ),
        ),
        "J 1 A 0, K 1 B 0",
        "J 1 A 1, K 1 B 1",
    ),
    (
        "capacity",
        shop(*TWO, resources=crew(capacity=2, unavailable=[{"start": 2, "end": 9, "amount": 1}])),
        "J 1 A 0, K 1 B 1",
        "J 1 A 1, K 1 B 1",
    ),
    (
        "closed",
        shop(start=MONDAY, a={"shifts": DAY_SHIFT, "available": [{"start": 16, "end": 18}]}),
        "J 1 A 16",
        "J 1 A 17",
    ),
    (
        "power_limit",
        shop(energy={"processing_limit_kw": steps((0, 10), (2, 9), (3, 10))}),
        "J 1 A 0",
        "J 1 A 1",
    ),
]


@pytest.mark.parametrize(("rule", "problem", "obeying", "breaking"), CASES)
def test_each_rule_holds_to_its_limit_and_no_further(rule, problem, obeying, breaking):
    assert judge(problem, *obeying.split(", ")).violations == []
    assert {fault.rule for fault in judge(problem, *breaking.split(", ")).violations} == {rule}


@pytest.mark.parametrize(
    ("assigned", "rules"),
    [
        ({"weld": "cell"}, []),
        (None, ["skill"]),
        ({"weld": "booth"}, ["skill"]),
        ({"weld": "cel"}, ["unknown", "skill"]),
    ],
)
def test_a_skill_needs_a_resource_that_has_it(assigned, rules):
    problem = parse_problem(shop(job("J", step(needs={"weld": 1})), resources=WELDERS))
    verdict = evaluate(
        problem, [ScheduleRow(job="J", operation="1", machine="A", start=0, assigned=assigned)]
    )
    assert [fault.rule for fault in verdict.violations] == rules


def test_a_load_draws_and_needs_once_and_is_shared_out_by_size():
    orders = [
        job("J", step(needs=NEEDS), quantity=2),
        job("K", on("A", duration=3, kw=20) | {"needs": NEEDS}),
    ]
    solution = scored(shop(*orders, a={"batch_capacity": 4}, resources=crew()), "J 1 A 0", "K 1 A 0")
    assert [(row.end, row.load) for row in solution.operations] == [(3, 1), (3, 1)]
    assert [outcome.energy_kwh for outcome in solution.jobs] == [40, 20]
    assert (solution.machines[0].loads, solution.machines[0].fill) == (1, 0.75)


def test_a_setup_lies_in_its_setters_hours_and_the_machine_idles_after_it():
    away = crew(unavailable=[{"start": 1, "end": 9}])
    solution = scored(shop(job("J", on("A", duration=2, setup=1)), resources=away, **SETTERS), "J 1 A 4")
    assert (solution.operations[0].setup_start, solution.energy_breakdown_kwh.idle) == (0, 6)


def causes(problem, *rows):
    return {each.cause: each.duration for each in scored(problem, *rows).jobs[0].held_up_by}


def test_waiting_is_put_down_to_material_loads_maximum_waits_and_setters():
    assert causes(shop(job("J", step(release=3), due=2)), "J 1 A 3") == {"material": 3}
    oven = shop(job("J", due=2), job("K", step(duration=3), release=4), a=OVEN)
    assert causes(oven, "J 1 A 4", "K 1 A 4") == {"load": 5}
    tied = shop(job("J", step(max_wait=0), step("B"), due=4), b={"unavailable": [{"start": 0, "end": 5}]})
    assert causes(tied, "J 1 A 3", "J 2 B 5") == {"machine_closed": 3}
    early = shop(job("J", step(max_wait=0), step("B", release=5), due=4))
    assert causes(early, "J 1 A 3", "J 2 B 5") == {"max_wait": 3}
    away = crew(unavailable=[{"start": 0, "end": 3}])
    unset = shop(job("J", on("A", duration=2, setup=1), due=2), resources=away, **SETTERS)
    assert causes(unset, "J 1 A 4") == {"resource": 3, "setup": 1}


def test_a_missed_deadline_and_a_long_wait_after_reported_work_are_warned_of():
    ran = step(actual={"machine": "A", "start": 0, "end": 2}, max_wait=1)
    verdict = judge(shop(job("J", ran, step("B", release=4), latest_end=5)), "J 2 B 4")
    assert (verdict.valid, verdict.solution.values.overrun, verdict.solution.jobs[0].overrun) == (True, 1, 1)
    assert verdict.warnings == [
        "job J: is done 1 h after its `latest_end` of 5 h; it waited 2 h for its material",
        "job J, operation 2: starts 2 h after operation 1 ends, whose `max_wait` is 1 h; check the parts",
    ]
