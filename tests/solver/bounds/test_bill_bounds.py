"""No valid plan beats a bound, and where the relaxation is exact, the best plan meets it."""

import random

import pytest

from tests.support.bounds import beaten, bounds_of, with_an_awkward_bill
from tests.support.builders import MONDAY, job, shop, step, steps
from tests.support.fuzzing import SCALE
from tests.support.random_problems import every_objective, random_problem
from tests.support.solving import solved
from tests.support.tiny_problems import PHYSICAL_RULES, RULES, every_plan, tiny_problem
from wattshop import InputError
from wattshop.bounds import bill_bounds
from wattshop.bounds.linear import Programme
from wattshop.solving import references

DEAR_THEN_CHEAP = {"price": steps((0, 0.5), (4, 0.1))}


@pytest.mark.parametrize("rule", [*RULES, *PHYSICAL_RULES][:: 1 if SCALE > 1 else 2])
def test_no_whole_hour_plan_beats_a_bound_whatever_the_bill(rule, monkeypatch):
    rng, plans = random.Random(rule), []
    while not plans:
        seed = rng.randrange(10**6)
        problem = with_an_awkward_bill(tiny_problem(rule, seed), seed)
        try:
            plans, bounds = list(every_plan(problem)), bounds_of(problem)
        except InputError:  # pins that clash
            plans = []
    assert beaten(bounds, plans) == {}
    monkeypatch.setattr(bill_bounds, "_MOST_VARIABLES", 12)
    assert beaten(bounds_of(problem), plans) == {}


@pytest.mark.parametrize("seed", range(12))
def test_no_searched_plan_beats_a_bound_under_every_rule(seed):
    problem = random_problem(seed, physical=seed % 2 == 0)
    result = solved(problem, objectives=every_objective(problem), generations=10, threads=1)
    plans = [solution.values for solution in result.solutions]
    assert beaten(bounds_of(problem, max(plan.makespan for plan in plans), seconds=0.3), plans) == {}


def cost_bounds(problem):
    bounds = bounds_of(problem)
    return pytest.approx((bounds["cost"], bounds["cost_on_time"]), abs=1e-4)


def test_due_dates_keep_work_out_of_the_cheap_hours():
    # 20 kWh at 0.1; or, to be done by 5, one of its two hours at 0.5.
    assert cost_bounds(shop(job("J", due=5), energy=DEAR_THEN_CHEAP)) == (2, 6)


def test_a_machine_has_only_so_many_cheap_hours():
    # Of six hours' work, five fit between 4 and 9.
    assert cost_bounds(shop(*map(job, "JKL"), energy=DEAR_THEN_CHEAP)) == (10, 10)


def test_a_long_step_cannot_pick_single_cheap_hours():
    price = steps(*((hour, 0.1 if hour % 2 else 0.5) for hour in range(10)))
    assert cost_bounds(shop(job("J"), energy={"price": price})) == (6, 6)


def test_people_and_the_power_limit_are_shared():
    # A's 10 kW and B's 5 kW each work for five hours, and only five are cheap.
    def two_jobs(**fields):
        return job("J", step("A", 5, **fields)), job("K", step("B", 5, **fields))

    def bound(problem):
        return pytest.approx(bounds_of(problem, horizon=10)["cost"], abs=1e-4)

    price = {"price": steps((0, 0.5), (5, 0.1))}
    crew = [{"id": "crew", "capacity": 1, "cost_per_hour": 2}]
    assert bound(shop(*two_jobs(), energy=price)) == 7.5
    assert bound(shop(*two_jobs(needs={"crew": 1}), resources=crew, energy=price)) == 5 + 12.5 + 20
    assert bound(shop(*two_jobs(), energy=price | {"processing_limit_kw": 10})) == 5 + 12.5


def test_own_power_costs_its_feed_in_and_a_peak_its_charge():
    solar = {
        "price": steps((0, 0.5)),
        "generation_kw": steps((0, 0), (3, 4), (5, 0)),
        "feed_in": steps((0, 0.1)),
    }
    assert cost_bounds(shop(job("J"), energy=solar)) == (8 * 0.1 + 12 * 0.5,) * 2
    # It has to draw 10 kW throughout to be on time, and 4 kW are paid for anyway.
    peak = {"demand_charge": {"per_kw": 3, "already_kw": 4}}
    assert cost_bounds(shop(job("J", due=2), start=MONDAY, energy=peak)) == (0, 18)


def test_loads_share_their_power_and_a_family_its_setup():
    work = {"options": [{"machine": "A", "duration": 2, "setup": 1}], "family": "red"}
    oven = shop(*(job(name, work, quantity=2) for name in "JKLM"), a={"batch_capacity": 5})
    # Two fit a load: two loads of 20 kWh, and one setup at 2 kW.
    assert bounds_of(oven)["energy_kwh"] == pytest.approx(42)


def test_the_past_counts_as_it_was():
    done = [step("A", 1, actual={"machine": "A", "start": start, "end": start + 1}) for start in (0, 2)]
    # 10 kWh twice and an idle hour between them at 0.5, then 20 kWh at 0.1.
    assert cost_bounds(shop(job("J", *done), job("K"), now=3, energy=DEAR_THEN_CHEAP)) == (13, 13)
    assert cost_bounds(shop(job("J", *done), now=20, energy=DEAR_THEN_CHEAP)) == (11, 11)


@pytest.mark.parametrize("jobs", [[job("J", due=1)], [job("J", due=3), job("K", due=3)]])
def test_there_is_no_on_time_bound_where_no_plan_can_be_on_time(jobs):
    result = solved(shop(*jobs, energy=DEAR_THEN_CHEAP), generations=5)
    assert result.lower_bounds.cost_on_time is None
    assert result.bound_in_words.startswith("No plan that ends by 2")


def test_a_result_has_its_bounds_in_figures_and_in_words():
    result = solved(shop(job("J", due=5), energy=DEAR_THEN_CHEAP), generations=20)
    bounds = {name: bound for name, bound in result.lower_bounds if bound is not None}
    expected = {"makespan": 2, "tardiness": 0, "late_jobs": 0, "energy_kwh": 20, "cost": 2, "cost_on_time": 6}
    assert bounds == pytest.approx(expected, abs=1e-4)
    assert result.bound_in_words == "No on-time plan can cost less than 5.99."


def test_a_bound_that_a_plan_beats_is_not_reported(monkeypatch):
    monkeypatch.setattr(references, "bill_bounds", lambda *_: {"cost": 99.0})
    with pytest.warns(RuntimeWarning, match="below its bound"):
        result = solved(shop(energy=DEAR_THEN_CHEAP), generations=20)
    assert result.lower_bounds.cost == 2


def test_a_solver_that_is_cut_short_still_gives_a_true_bound():
    rng, programme = random.Random(0), Programme()
    shares = programme.variables([[rng.uniform(-1, 5) for _ in range(30)] for _ in range(30)], 1)
    programme.add(programme.rows([[1]] * 30, exact=True), shares, 1)
    programme.add(programme.rows([1] * 30), shares, 1)
    early, final = programme.least(60, iterations=10), programme.least(60, iterations=10**6)
    assert (early.is_final, final.is_final) == (False, True)
    assert -900 < early.value < final.value
