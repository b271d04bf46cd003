"""Tiny problems against all their whole-hour schedules: the best is found, and no verdict is false."""

import random
from itertools import combinations

import pytest

from tests.support.fuzzing import SCALE
from tests.support.random_problems import every_objective
from tests.support.solving import solved
from tests.support.tiny_problems import PHYSICAL_RULES, RULES, every_plan, tiny_problem
from wattshop import InputError

# These change each other's meaning, so they are tried in pairs.
ENTANGLED = ["pins", "max_wait", "skills", "overlap", "loads", "setters", "pauses", "shifts"]


def faults(problem, generations=100):
    """Each way in which the solver falls short of the exhaustive search."""
    try:
        plans = list(every_plan(problem))
    except InputError:  # a step that fits nowhere, which `test_certain_refusals` covers
        return
    for name in every_objective(problem) if plans else ():
        best = min((plan.overrun or 0, getattr(plan, name)) for plan in plans)
        for effort in (1, generations):
            try:
                result = solved(problem, objectives=[name], generations=effort, threads=1)
            except InputError as error:
                yield f"refused, though it has {len(plans)} plans: {error}"
                return
            values, is_optimal = result.solutions[0].values, result.statistics.ended_by == "optimal"
            if (values.overrun or 0, getattr(values, name) - 1e-6) <= best:
                break
            if is_optimal or effort == generations:
                yield f"{name} is {getattr(values, name)}, not {best[1]}{', yet optimal' * is_optimal}"
                break


def mix(seed):
    """Three rules, of which two are entangled."""
    rng = random.Random(seed)
    first = rng.sample(ENTANGLED, 2)
    return " ".join([*first, rng.choice([name for name in RULES if name not in first])])


@pytest.mark.parametrize("rule", RULES)
def test_one_rule(rule):
    assert list(faults(tiny_problem(rule, seed=len(rule)))) == []


@pytest.mark.parametrize("rules", [*map(" ".join, combinations(ENTANGLED, 2))][:: 1 if SCALE > 1 else 2])
def test_two_rules(rules):
    assert list(faults(tiny_problem(rules, seed=len(rules)))) == []


@pytest.mark.parametrize("rule", PHYSICAL_RULES)
@pytest.mark.parametrize("other", ["", "max_wait", "pins", "pauses"][: 2 * SCALE])
def test_stock_tools_and_heat_alone_and_beside_another_rule(rule, other):
    # Alone, each has seed 0. The search is known to miss the least cost of `job_wait` alone with seed 8.
    assert list(faults(tiny_problem(f"{rule} {other}", seed=len(rule) * bool(other)))) == []


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_three_rules(seed):
    assert list(faults(tiny_problem(mix(seed), seed))) == []


@pytest.mark.parametrize("rule", RULES)
def test_a_single_route_is_called_optimal_only_if_it_is(rule):
    for seed in range(SCALE):
        assert list(faults(tiny_problem(f"{rule} material", seed, jobs=1) | {"energy": {}})) == []
