"""What a replan may take back of its preview, and what a freeze holds."""

import pytest

from tests.support.builders import job, scored, shop, step, steps
from wattshop import Events, Settings, reschedule
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.replanning import replanned
from wattshop.solving.preview import preview


def shown_and_replanned(problem, rows, **events):
    given = parse_problem(problem), scored(problem, *rows), parse(Events, {"now": 0} | events)
    settings = Settings(generations=30, seed=1, threads=1)
    result = reschedule(*given, settings).result
    return preview(replanned(*given), settings), (result.solutions[result.chosen], result.warnings)


def late(plan):
    return [each.job for each in plan.jobs if each.lateness]


def drawing(kw):
    return {"options": [{"machine": "A", "duration": 2, "kw": kw}]}


@pytest.mark.parametrize(("weight", "late_job"), [(1, "K"), (2, "J")])
def test_an_order_that_is_shown_on_time_gets_late_only_for_less_lateness(weight, late_job):
    """One of the two is late either way, and K is far cheaper if it goes first."""
    jobs = job("J", drawing(1), due=2), job("K", drawing(50), due=2, weight=weight), job("L", step("B"))
    problem = shop(*jobs, energy={"price": steps((0, 0.1), (2, 1), (99, 1))})
    (shown, _), (new, warnings) = shown_and_replanned(
        problem, ["J 1 A 0", "K 1 A 2", "L 1 B 0"], cancelled_jobs=["L"], improve=True
    )
    assert (late(shown), late(new)) == (["K"], [late_job])
    assert any(each.endswith("on time there: J") for each in warnings) == (late_job == "J")


def test_a_new_job_that_fits_before_frozen_work_is_not_frozen_there():
    problem = shop(job("J", due=6), energy={"price": steps((0, 1), (6, 0.1), (99, 0.1))})
    _, (new, _) = shown_and_replanned(problem, ["J 1 A 4"], rush_jobs=[job("N", due=8)], freeze_until=5)
    assert [row.start for row in sorted(new.operations, key=lambda row: row.job)] == [4, 6]


def test_frozen_work_that_stock_forces_out_of_its_order_is_named():
    """J's steel is gone, so it must wait for what K makes."""
    steel = {"id": "steel", "on_hand": 5}
    problem = shop(
        job("J", step(consumes={"steel": 5})), job("K", step(produces={"steel": 5})), items=[steel]
    )
    news = {"stock": [{"item": "steel", "on_hand": 0}], "freeze_until": 9}
    for _, warnings in shown_and_replanned(problem, ["J 1 A 0", "K 1 A 2"], **news):
        assert any(each.endswith("stay frozen: job J operation 1") for each in warnings)
