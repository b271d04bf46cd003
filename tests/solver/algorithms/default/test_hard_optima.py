"""Small plans that no move of a single operation reaches."""

import pytest

from tests.support.builders import job, shop, step, steps
from tests.support.solving import solved

NIGHT = steps((0, 0.3), (14, 0.1), (22, 0.3), (90, 0.3))


@pytest.mark.parametrize("seed", range(3))
def test_two_machines_move_into_the_night_without_a_new_peak(seed):
    heavy = {"processing_kw": 60, "idle_kw": 0}
    energy = {"price": NIGHT, "demand_charge": {"per_kw": 10, "already_kw": 70}}
    jobs = job("J", step("A", 3), due=26), job("K", step("B", 3), due=26)
    result = solved(shop(*jobs, a=heavy, b=heavy, energy=energy), generations=150, seed=seed)
    assert result.solutions[result.chosen].values.cost == pytest.approx(6 * 60 * 0.1)


@pytest.mark.parametrize("seed", range(3))
def test_a_tied_job_gives_way_so_that_all_deadlines_are_kept(seed):
    people = [
        {"id": "first", "capacity": 1, "skills": ["pour"]},
        {"id": "second", "capacity": 1, "skills": ["pour"], "unavailable": [{"start": 0, "end": 3}]},
    ]
    tied = job("J", step("B", 3, max_wait=1), step("A", 3, needs={"pour": 1}), latest_end=9)
    urgent = job("K", step("B", 3, needs={"pour": 1}), latest_end=3)
    result = solved(shop(tied, urgent, resources=people), generations=60, seed=seed)
    assert {each.values.overrun for each in result.solutions} == {0}


@pytest.mark.parametrize(("limit_kw", "cost"), [(25, 40), (15, 60)])
def test_a_limit_that_binds_only_in_the_cheap_hours_still_gives_the_optimum(limit_kw, cost):
    # Two jobs at once cost 10 + 10 + 20, and one at a time 10 + 20 + 30.
    problem = {
        "time_unit": "hour",
        "machines": [{"id": name, "processing_kw": 10} for name in "abc"],
        "jobs": [job(name, step(name, 1), release=release) for release, name in enumerate("abc")],
        "energy": {
            "processing_limit_kw": limit_kw,
            "price": steps((0, 9), (10, 1), (11, 2), (12, 3), (13, 9)),
        },
    }
    assert solved(problem, objectives=["cost"], generations=200).solutions[0].values.cost == pytest.approx(
        cost
    )
