"""Large shops, whose graph is searched a window at a time."""

from functools import partial

import pytest

from benchmarks.scale.plants import generated_plant
from tests.support.fuzzing import SCALE
from tests.support.random_problems import every_objective, random_problem
from tests.support.solving import no_worse, plain_shop, point, points, solved, without_rules
from wattshop.algorithms.by_name import ALGORITHMS
from wattshop.algorithms.default.loop import ct_nsga2_plus
from wattshop.algorithms.default.parameters import Parameters

PLANT = generated_plant(800).problem


@pytest.fixture
def tiny_windows(monkeypatch):
    """So that the edges of windows and of the threads' parts fall on every kind of rule."""
    parameters = Parameters(window=2, windows_by_machine=(0, 0))
    monkeypatch.setitem(ALGORITHMS, "ct-nsga2-plus", partial(ct_nsga2_plus, parameters=parameters))


@pytest.mark.parametrize("seed", range(14 * SCALE))
def test_any_window_gives_valid_plans_no_worse_than_the_baseline(tiny_windows, seed):
    problem = without_rules(random_problem(seed, extended=False)) if seed % 5 else random_problem(seed)
    names = every_objective(problem)
    objectives = [names, ["makespan"], ["tardiness"], names[-1:]][seed % 4]
    result = solved(problem, objectives=objectives, generations=60)
    overruns_less = (result.solutions[0].values.overrun or 0) < (result.baseline.values.overrun or 0)
    assert overruns_less or any(no_worse(one, point(result.baseline, objectives)) for one in points(result))


@pytest.mark.parametrize(
    ("problem", "objectives"),
    [(PLANT, None), (PLANT, ["makespan"]), (plain_shop(7, 300, 10, 12), ["makespan"])],
    ids=["plant", "plant's makespan", "plain makespan"],
)
def test_a_chain_that_threads_share_repeats_on_any_number_of_them(problem, objectives):
    one, six = (
        solved(problem, objectives=objectives, generations=40, threads=threads, max_solutions=3)
        for threads in (1, 6)
    )
    assert one.solutions == six.solutions


def test_a_plant_with_every_rule_gets_a_plan_that_is_both_cheaper_and_less_late():
    result = solved(PLANT, objectives=["tardiness", "cost"], generations=120, max_solutions=10)
    tardiness, cost = point(result.baseline, result.objectives)
    assert any(no_worse(one, (0.7 * tardiness, 0.9 * cost)) for one in points(result))


@pytest.mark.parametrize("loads", [3, 200])
def test_an_overloaded_plant_still_moves_its_furnace_to_cheap_hours(loads):
    def job(name, machine, hours):
        return {"id": name, "operations": [{"id": 1, "options": [{"machine": machine, "duration": hours}]}]}

    nights = [{"start": "00:00", "value": 3}, {"start": "18:00", "value": 1}]
    problem = {
        "time_unit": "hour",
        "start": "2027-01-04T00:00:00Z",
        "horizon": 24,
        "machines": [{"id": "furnace", "processing_kw": 100}, {"id": "saw"}],
        "jobs": [job("harden", "furnace", 6), *(job(number, "saw", 20) for number in range(2 * loads))],
        "energy": {"price": {"daily": nights}},
    }
    [plan] = solved(problem, objectives=["cost"], generations=100).solutions
    assert [row.start for row in plan.operations if row.machine == "furnace"] == [18]
    assert (plan.values.cost, plan.values.makespan) == (600, 40 * loads)
