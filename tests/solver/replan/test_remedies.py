"""What would help a late job, and that a replan with a remedy's events delivers it."""

import random

import pytest

from tests.solver.replan.test_properties import quick
from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step, steps
from tests.support.random_events import random_events
from tests.support.random_problems import random_problem
from wattshop import Events, InputError, reschedule, solve
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.why_late import why_late

DAYS = {"shifts": DAY_SHIFT}
# K has machine A all Monday but for an hour, so J, which is due that night, runs on Tuesday.
LONG_DAY = shop(
    job("J", step(duration=3), due=24),
    job("K", step(duration=7), due=15),
    a=DAYS | {"cost_per_hour": {"daily": [{"start": "08:00", "value": 10}, {"start": "16:00", "value": 15}]}},
    start=MONDAY,
)
LONG_DAY_PLAN = "K 1 A 8, J 1 A 32"
NEEDS = {"needs": {"crew": 1}}
STEEL = {"consumes": {"steel": 5}}


def asked(problem, rows, **options):
    return why_late(parse_problem(problem), scored(problem, *rows.split(", ")), **options).help


def check_delivery(problem, plan, remedy):
    result = reschedule(problem, plan, parse(Events, remedy.events), quick(1)).result
    new = result.solutions[result.chosen]
    outcomes = {each.job: each for each in new.jobs}
    for helped in remedy.jobs:
        own = outcomes[helped.job]
        assert (
            not (own.lateness or own.overrun)
            if helped.on_time
            else own.completion <= helped.completion + 1e-6
        )
    return new


CASES = {
    "2 h of overtime for machine A from Mon 1 Mar 16:00 to 18:00": (LONG_DAY, LONG_DAY_PLAN),
    "1 h of overtime for machine A from Mon 1 Mar 16:00 to 17:00, with resource crew": (
        shop(job("J", step(duration=9, resumable=True, **NEEDS), release=8, due=24), a=DAYS, start=MONDAY)
        | {"resources": [{"id": "crew", "capacity": 1, **DAYS}]},
        "J 1 A 8",
    ),
    "Machine A back 3 h sooner, at 7 h": (
        shop(job("J", due=9), a={"unavailable": [{"start": 0, "end": 8}, {"start": 8, "end": 10}]}),
        "J 1 A 10",
    ),
    "One more of resource crew from 0 h to 2 h": (
        shop(
            job("J", step(**NEEDS), due=2),
            job("K", step("B", 5, **NEEDS), due=5),
            resources=[{"id": "crew", "capacity": 1}],
        ),
        "K 1 B 0, J 1 A 5",
    ),
    "5 of item steel delivered 4 h sooner, at 6 h": (
        shop(
            job("J", step(**STEEL), due=8), items=[{"id": "steel", "receipts": [{"at": 10, "quantity": 5}]}]
        ),
        "J 1 A 10",
    ),
    "5 of item steel delivered 2 h sooner, at 8 h": (
        shop(job("J", step(**STEEL), due=10), items=[{"id": "steel", "lead_time": 10}]),
        "J 1 A 10",
    ),
    "Job J released 1 h sooner, at 4 h": (shop(job("J", release=5, due=6)), "J 1 A 5"),
    "The material for operation 2 of job J there 3 h sooner, at 4 h": (
        shop(job("J", step(), step("B", release=7), latest_end=6)),
        "J 1 A 0, J 2 B 7",
    ),
    "Operation 1 of job J unpinned": (
        shop(job("J", step(pinned={"machine": "A", "start": 5}), due=3)),
        "J 1 A 5",
    ),
}


@pytest.mark.parametrize("action", CASES)
def test_the_least_that_does_it_is_offered_and_a_replan_delivers_it(action):
    problem, rows = CASES[action]
    found = asked(problem, rows)
    (remedy,) = found.remedies
    assert (remedy.action, found.replanning_alone) == (action, None)
    assert [(each.job, each.on_time) for each in remedy.jobs] == [("J", True)]
    assert check_delivery(parse_problem(problem), scored(problem, *rows.split(", ")), remedy).late_jobs == 0


def test_a_remedy_says_what_it_gains_and_costs():
    (remedy,) = asked(LONG_DAY, LONG_DAY_PLAN).remedies
    assert (remedy.tardiness_saved, remedy.jobs[0].sooner_by, remedy.added_cost) == (11, 17, 10)
    assert remedy.effect == "It gets job J on time, and cuts tardiness by 11 h in all. It adds 10.00 in cost."


def test_what_replanning_alone_gains_is_not_credited_to_a_remedy():
    problem = shop(job("J", release=3, due=4), job("K", step(duration=9), release=3, due=99))
    found = asked(problem, "K 1 A 3, J 1 A 12")
    assert (found.replanning_alone.tardiness_saved, found.remedies[0].tardiness_saved) == (9, 1)


def test_no_remedy_is_offered_where_replanning_alone_is_enough():
    found = asked(shop(job("J", due=24), a=DAYS, start=MONDAY), "J 1 A 32")
    assert (found.verdict, found.remedies) == ("Replanning alone helps.", [])


def test_no_job_is_helped_at_the_expense_of_another():
    found = asked(shop(job("J", due=2, weight=9), job("K", due=2)), "K 1 A 0, J 1 A 2")
    assert (found.options, found.tried) == ([], [])
    assert found.verdict.endswith("goes back to machine A.")


def test_what_was_tried_in_vain_is_listed():
    """Machine B is taken until 12, however soon the first step ends."""
    late = job("J", step(), step("B"), due=11)
    problem = shop(late, job("K", step("B", 12), due=12), a=DAYS, start=MONDAY)
    found = asked(problem, "J 1 A 8, K 1 B 0, J 2 B 12")
    assert (found.options, found.tried) == (
        [],
        ["8 h of overtime for machine A from Mon 1 Mar 00:00 to 08:00"],
    )


def test_work_that_the_remedy_does_not_need_stays_in_its_cheap_hours():
    problem = LONG_DAY | {"energy": {"price": steps((0, 1), (50, 0))}}
    problem["jobs"] = [*problem["jobs"], job("L", step("B"), due=99)]
    (remedy,) = asked(problem, f"{LONG_DAY_PLAN}, L 1 B 50").remedies
    assert remedy.added_cost_in_all == pytest.approx(10 - 2)  # A no longer idles for an hour


def test_no_remedy_lies_before_now():
    assert asked(LONG_DAY, LONG_DAY_PLAN, now=19).remedies[0].action.endswith("Mon 1 Mar 19:00 to 22:00")
    assert asked(LONG_DAY, LONG_DAY_PLAN, now=40).verdict.startswith("The late work is done")


@pytest.mark.parametrize(("options", "words"), [({"job": "j"}, "did you mean 'J'"), ({"now": "soon"}, "now")])
def test_a_faulty_question_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        asked(LONG_DAY, LONG_DAY_PLAN, remedies=False, **options)


def test_any_late_job_has_a_root_and_any_remedy_is_delivered():
    delivered = 0
    for seed in range(12):
        problem = parse_problem(random_problem(seed, physical=seed % 2 == 1))
        result = solve(problem, quick(seed))
        plan = result.solutions[result.chosen]
        now = random_events(random.Random(seed), problem, plan).now if seed % 3 == 0 else None
        answer = why_late(problem, plan, now=now)
        assert {each.job for each in answer.jobs} == {each.job for each in plan.jobs if each.held_up_by}
        for remedy in answer.help.options if answer.help and not plan.values.overrun else ():
            new = check_delivery(problem, plan, remedy)
            assert new.values.tardiness <= 1.02 * (plan.values.tardiness - remedy.tardiness_saved) + 1e-6, (
                seed
            )
            delivered += 1
    assert delivered >= 4
