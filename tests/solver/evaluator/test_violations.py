import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, judge, shop, step
from wattshop.evaluator.evaluate import evaluate
from wattshop.model.faults import InputError
from wattshop.model.parse import parse_problem
from wattshop.model.schedule import ScheduleRow

CLOSED = {"unavailable": [{"start": 3, "end": 5}]}
CREW, NEEDS = {"id": "crew", "capacity": 1}, {"crew": 1}
TO_RED = {"setups": [{"to_family": "red", "duration": 2}]}
RAN = {"machine": "A", "start": 1, "end": 4}
LEG = {"from_machine": "A", "to_machine": "B", "duration": 1}

# The rule, a problem, a schedule that only just obeys the rule, and one that breaks it.
CASES = [
    ("release", shop(job("J", release=1)), "J 1 A 1", "J 1 A 0.999"),
    ("now", shop(now=1), "J 1 A 1", "J 1 A 0.5"),
    ("duration", shop(), "J 1 A 0 2", "J 1 A 0 3"),
    ("overlap", shop(job("J"), job("K")), "J 1 A 0, K 1 A 2", "J 1 A 0, K 1 A 1"),
    ("overlap", shop(job("J", step(actual=RAN)), job("K")), "K 1 A 4", "K 1 A 0"),
    (
        "route",
        shop(job("J", step(wait_after=1), step("B")), transport=[LEG]),
        "J 1 A 0, J 2 B 4",
        "J 1 A 0, J 2 B 3.5",
    ),
    (
        "after",
        shop(job("J", step(wait_after=1)), job("K", step("B"), after=["J"]), transport=[LEG]),
        "J 1 A 0, K 1 B 3",
        "J 1 A 0, K 1 B 2",
    ),
    ("closed", shop(a=CLOSED), "J 1 A 1", "J 1 A 2"),
    ("closed", shop(job("J", step(resumable=True)), a=CLOSED), "J 1 A 2 6", "J 1 A 1 4"),
    ("closed", shop(job("J", step(needs=NEEDS)), resources=[CREW | CLOSED]), "J 1 A 5", "J 1 A 4"),
    ("closed", shop(a={"shifts": DAY_SHIFT}, start=MONDAY), "J 1 A 14", "J 1 A 15"),
    (
        "overlap",
        shop(job("J", step(resumable=True, needs=NEEDS)), job("K"), resources=[CREW | CLOSED]),
        "J 1 A 2, K 1 A 6",
        "J 1 A 2, K 1 A 3",
    ),
    ("setup", shop(job("J", step(family="red")), a=TO_RED | CLOSED, now=2), "J 1 A 6", "J 1 A 5.5"),
    (
        "capacity",
        shop(job("J", step(needs=NEEDS, actual=RAN)), job("K", step("B", needs=NEEDS)), resources=[CREW]),
        "K 1 B 4",
        "K 1 B 3",
    ),
    (
        "power_limit",
        shop(job("J", step(actual=RAN)), job("K", step("B")), energy={"processing_limit_kw": 14}),
        "K 1 B 4",
        "K 1 B 0",
    ),
    ("pinned", shop(job("J", step(pinned={"machine": "A", "start": 1}))), "J 1 A 1", "J 1 A 2"),
    ("actual", shop(job("J", step(actual=RAN))), "J 1 A 1 4", "J 1 A 1 3"),
    ("option", shop(), "J 1 A 0", "J 1 B 0"),
    ("unknown", shop(), "J 1 A 0", "J 1 A 0, K 1 A 5"),
    ("duplicate", shop(), "J 1 A 0", "J 1 A 0, J 1 A 5"),
    ("missing", shop(job("J", step(), step())), "J 1 A 0, J 2 A 2", "J 2 A 2"),
]


@pytest.mark.parametrize(("rule", "problem", "good", "bad"), CASES, ids=[case[0] for case in CASES])
def test_each_rule_at_its_edge(rule, problem, good, bad):
    assert judge(problem, *good.split(",")).valid
    evaluation = judge(problem, *bad.split(","))
    assert not evaluation.valid
    assert [fault.rule for fault in evaluation.violations] == [rule]


def test_every_broken_rule_is_listed_at_its_row_and_the_schedule_is_still_scored():
    evaluation = judge(
        shop(job("J", release=1), job("K", step(), step("B"))), "K 2 B 2", "K 1 A 1", "J 1 A 0"
    )
    assert [(fault.pointer, fault.message) for fault in evaluation.violations] == [
        ("/operations/2", "job J, operation 1: starts at 0 h, before the job's release at 1 h"),
        (
            "/operations/1",
            "job K, operation 1: overlaps job J operation 1, which has machine A from 0 h to 2 h",
        ),
        ("/operations/0", "job K, operation 2: starts at 2 h, before operation 1 ends at 3 h"),
    ]
    assert evaluation.solution.values.makespan == 4


def test_an_incomplete_schedule_is_checked_but_not_scored():
    evaluation = judge(shop(job("J"), job("K"), job("L")), "J 1 A 0", "K 1 A 1")
    assert [fault.rule for fault in evaluation.violations] == ["missing", "overlap"]
    assert evaluation.solution is None


def test_facts_may_break_rules_among_themselves():
    fact = step(actual=RAN, needs=NEEDS)
    assert judge(shop(job("J", fact, fact, release=9), a=CLOSED, resources=[CREW], now=8)).valid


def test_a_step_of_no_duration_takes_no_machine():
    assert judge(shop(job("J"), job("K", step(duration=0))), "J 1 A 0", "K 1 A 1").valid


def test_the_time_taken_tells_two_speeds_apart():
    speeds = [{"id": "fast", "machine": "A", "duration": 1}, {"id": "eco", "machine": "A", "duration": 3}]
    problem = shop(job("J", {"options": speeds}))
    assert judge(problem, "J 1 A 0 3").solution.operations[0].option == "eco"
    assert "one of 'fast', 'eco'" in judge(problem, "J 1 A 0").violations[0].message


def test_a_time_that_cannot_be_read_is_bad_input():
    with pytest.raises(InputError) as caught:
        evaluate(parse_problem(shop()), [ScheduleRow(job="J", operation="1", machine="A", start=MONDAY)])
    (fault,) = caught.value.faults
    assert fault.pointer == "/operations/0/start"
    assert fault.message == "job J, operation 1, machine A: `start` is a date, so the problem needs a `start`"
