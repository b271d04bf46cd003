"""What a run chooses by default, within bounds, and after a delay in a large plant."""

import pytest

from benchmarks.scale.plants import generated_plant
from tests.support.builders import job, shop, step, steps
from tests.support.solving import plain_shop, points, solved
from wattshop import Events, Settings, reschedule

# Waiting until 20 saves 2, and makes the job 14 hours late.
CHEAP_NIGHT = shop(job("J", due=8), energy={"price": steps((0, 0.2), (20, 0.1))})
TWO_AT_ONCE = shop(job("J", due=2), job("K", step("B"), due=2))


def chosen(result):
    return result.solutions[result.chosen]


def test_due_dates_come_first_unless_weights_say_otherwise():
    by_default, by_weights = (
        solved(CHEAP_NIGHT, generations=300, weights=each) for each in (None, {"cost": 1})
    )
    assert points(by_default) == points(by_weights) == [(2, 0, 4), (22, 14, 2)]
    assert (by_default.chosen, by_weights.chosen) == (0, 1)


@pytest.mark.parametrize(("algorithm", "banded"), [("ct-nsga2-plus", True), ("ct-nsga2", False)])
def test_the_papers_algorithms_keep_the_papers_selection(algorithm, banded):
    result = solved(plain_shop(3, 8, 4, 4), generations=20, algorithm=algorithm)
    least = min(each.values.tardiness for each in result.solutions)
    assert ("least weighted lateness" in result.why_chosen) == banded
    assert chosen(result).values.tardiness <= 1.02 * least or not banded


def test_the_choice_keeps_to_the_bounds():
    result = solved(CHEAP_NIGHT, generations=200, bounds={"cost": 3})
    assert (chosen(result).values.cost, chosen(result).values.tardiness, result.warnings) == (2, 14, [])


def test_where_no_plan_keeps_to_the_bounds_the_nearest_is_chosen_with_a_warning():
    result = solved(CHEAP_NIGHT, generations=200, bounds={"cost": 1})
    assert chosen(result).values.cost == 2
    assert result.warnings == ["the chosen plan misses the bounds, `cost` at most 1: it has cost 2"]


def test_the_search_aims_for_a_bound_on_what_is_no_objective():
    settings = {"generations": 200, "objectives": ["makespan", "tardiness"]}
    assert chosen(solved(TWO_AT_ONCE, **settings)).peak_kw == 15
    assert chosen(solved(TWO_AT_ONCE, **settings, bounds={"peak_kw": 14})).peak_kw <= 14
    assert chosen(solved(CHEAP_NIGHT, **settings, bounds={"cost": 3})).values.cost == 2


@pytest.mark.parametrize(("later_price", "start"), [(0.995, 0), (0.98, 4)])
def test_work_is_put_off_only_to_save_a_hundredth_of_its_cost(later_price, start):
    problem = shop(job("J", due=9), energy={"price": steps((0, 1), (4, later_price))})
    result = solved(problem, generations=200, objectives=["tardiness", "cost"])
    assert chosen(result).operations[0].start == start


def test_a_delay_in_a_large_plant_is_mended_and_not_passed_through_the_week():
    problem = generated_plant(400).problem
    plan = chosen(solved(problem, generations=100))
    now = sorted(row.start for row in plan.operations)[60] + 1
    running = [row for row in plan.operations if row.start < now < row.end]
    events = Events(
        now=now, progress=[{"job": r.job, "operation": r.operation, "end": r.end + 60} for r in running]
    )
    repairs, result = (
        reschedule(problem, plan, events, Settings(seed=1, generations=n)).result for n in (0, 150)
    )
    assert chosen(result).changes < 0.7 * max(each.changes for each in repairs.solutions)
    assert chosen(result).values.tardiness <= 1.02 * plan.values.tardiness
