"""Events about jobs that are split into lots, and about orders."""

import pytest

from tests.support.builders import job, scored, shop, step
from tests.support.replans import After, by_unit, refused, report
from wattshop.model.parse import parse_problem
from wattshop.replan.events.reposting import carried_over
from wattshop.shop.resolve import resolve

LOTS = shop(job("J", by_unit(), quantity=10, lot_size=4, due=9), job("K", step("B"), after=["J"]))
ROWS = ["J/1 1 A 0", "J/2 1 A 4", "J/3 1 A 8", "K 1 B 10"]


def change(job="J", **fields):
    return [{"job": job, **fields}]


def test_lots_become_plain_jobs_that_later_events_still_name_as_one():
    first = After(LOTS, ROWS, now=1, progress=report("J/1", end=3))
    assert first.quantities == {"J/1": 4, "J/2": 4, "J/3": 2, "K": 1}
    assert first.jobs["K"].after == ["J/1", "J/2", "J/3"]
    second = first.then(ROWS[1:], now=2, due_dates=change(due=20), job_changes=change("J/3", weight=2))
    assert [(each.due, each.weight) for each in second.jobs.values()][:3] == [(20, 1), (20, 1), (20, 2)]
    third = second.then(ROWS[1:], now=2, cancelled_jobs=["J"])
    assert (list(third.jobs), third.jobs["K"].after) == (["J/1", "K"], [])
    assert third.warnings == "job K: no longer waits for the cancelled job J"


@pytest.mark.parametrize(
    ("now", "quantity", "lots"),
    [
        (1, 11, [4, 4, 3]),
        (1, 17, [4, 4, 4, 4, 1]),
        (9, 13, [4, 4, 2, 3]),
        (1, 7, [4, 3]),
        (1, 3, [3]),
        (5, 6, [4, 2]),
        (5, 2, [4, 4]),
    ],
)
def test_a_new_quantity_is_spread_over_the_lots_that_have_not_begun_first(now, quantity, lots):
    new = After(LOTS, ROWS, now=now, job_changes=change(quantity=quantity))
    assert new.quantities == {f"J/{n}": each for n, each in enumerate(lots, 1)} | {"K": 1}
    assert new.jobs["K"].after == [name for name in new.jobs if name != "K"][: 1 if quantity == 2 else None]
    assert not new.terms.keeps_plan
    assert ("2 units more" in new.warnings) == (quantity == 2)


def test_added_lots_have_the_whole_route_and_their_share_of_the_room():
    oven = shop(job("J", step(batch_size=10), quantity=10, lot_size=5), a={"batch_capacity": 5})
    cut = After(oven, ["J/1 1 A 0", "J/2 1 A 2"], now=3, progress=report("J/2", paused=True))
    more = cut.then(["J/2 1 A 3"], now=3, job_changes=change(quantity=12))
    assert (more.to_come, more.steps["J/3 1"].batch_size) == ({"J/2 1": 1, "J/3 1": 2}, 2)


def test_a_job_that_outgrows_its_lot_size_becomes_its_first_lot():
    problem = shop(job("J", by_unit(), by_unit("B"), quantity=3, lot_size=4))
    events = {"job_changes": change(quantity=9), "progress": report(end=2)}
    new = After(problem, ["J 1 A 0", "J 2 B 3"], now=1, **events)
    assert new.quantities == {"J/1": 3, "J/2": 4, "J/3": 2}
    assert {row.job for row in new.rows} == {"J/1"}


def test_new_operations_reach_every_lot_and_share_a_setup():
    steps = [{"id": "new", "options": [{"machine": "B", "duration": 1, "setup": 1}], "batch_size": 5}]
    new = After(LOTS, ROWS, now=0, job_changes=change(operations=steps))
    lots = [new.steps[f"J/{number} new"] for number in (1, 2, 3)]
    assert [each.batch_size for each in lots] == [2, 2, 1]
    assert len({each.family for each in lots} - {None}) == 1


def test_a_rush_job_is_split_may_wait_for_an_order_and_be_pinned_by_lot():
    rush = [job("R", by_unit("B"), quantity=3, lot_size=2, after=["J"])]
    pins = [{"job": "R/2", "operation": "1", "machine": "B", "start": 20}]
    new = After(LOTS, ROWS, now=9, rush_jobs=rush, pins=pins)
    assert (new.jobs["R/2"].after, new.pins) == (["J/1", "J/2", "J/3"], {"R/2 1": 20})


def test_an_event_has_no_effect_only_if_it_has_none_on_any_lot():
    new = After(LOTS, ROWS, now=1, due_dates=change("J/2", due=5)).then(
        ROWS[1:], now=1, due_dates=change(due=9)
    )
    assert (new.warnings, new.terms.keeps_plan) == ("", False)
    same = After(LOTS, ROWS, now=1, job_changes=change(quantity=10))
    assert "has no effect" in same.warnings
    assert same.terms.keeps_plan


@pytest.mark.parametrize(
    ("events", "pointer", "words"),
    [
        ({"progress": report(end=3)}, "/progress/0/job", "J/1"),
        ({"cancelled_jobs": ["J/4"]}, "/cancelled_jobs/0", "not defined"),
        ({"job_changes": change(quantity=1e9)}, "/job_changes/0/quantity", "the limit is"),
        ({"rush_jobs": [job("J")]}, "/rush_jobs/0/id", "is taken"),
        (
            {"rush_jobs": [job("R", quantity=9, lot_size=2), job("S", step("C"), quantity=4, lot_size=2)]},
            "/rush_jobs/1/operations/0/options/0/machine",
            "not defined",
        ),
        (
            {"job_changes": change(operations=[{"id": "new", **step("C")}])},
            "/job_changes/0/operations/0/options/0/machine",
            "not defined",
        ),
    ],
)
def test_faults_lead_into_the_events_as_they_were_given(events, pointer, words):
    found, message = refused(LOTS, ROWS, now=1, **events)
    assert (found, words in message) == (pointer, True)


def test_an_order_of_several_jobs_has_no_one_quantity():
    problem, rows = shop(job("J", order="O"), job("K", order="O")), ["J 1 A 0", "K 1 A 2"]
    assert refused(problem, rows, now=0, job_changes=change("O", quantity=3))[0] == "/job_changes/0/quantity"
    assert [
        each.weight for each in After(problem, rows, now=0, job_changes=change("O", weight=3)).jobs.values()
    ] == [3, 3]


def test_a_late_order_counts_once_when_good_news_is_weighed():
    """Its three lots are late by 100 at most. One hour gained is 1% of that, and not 3%."""
    problem = shop(job("J", by_unit(), quantity=10, lot_size=4, due=-90))
    assert After(problem, ROWS[:3], now=1, progress=report("J/1", end=3)).terms.tardiness == 100


def test_a_problem_that_is_posted_again_is_matched_by_lot():
    old = resolve(parse_problem(LOTS))
    previous, warnings = carried_over(old, scored(LOTS, *ROWS), old)
    assert ([row.job for row in previous.operations], warnings) == (["J/1", "J/2", "J/3", "K"], [])
