"""The peers' models count as the evaluator does. Tests that need the `bench` extras skip without them."""

import numpy as np
import pytest

from benchmarks.peers.routing import Schedule, checked, routing_of
from benchmarks.scale.plants import generated_plant
from tests.support.solving import solved
from wattshop import Problem


def needs(*modules):
    for module in modules:
        pytest.importorskip(module, reason=f"{module} comes with the `bench` extras")


@pytest.fixture
def problem():
    def job(name, due, *route):
        steps = [
            [{"machine": machine, "duration": hours} for machine, hours in step.items()] for step in route
        ]
        return {"id": name, "due": due, "operations": [{"id": n, "options": o} for n, o in enumerate(steps)]}

    # x on a, a ends at 5, in time, while y runs on b: 5 x 10 + 1 x 4 + 5 x 1 = 59 kWh.
    # x on a, b ends at 4 at best, and y ends before it on b, so that b never idles if y starts at 1:
    # 2 x 10 + 3 x 4 + 4 x 1 + 0.5 = 36.5 kWh, with y half an hour late. Starting y at 0 idles 2 kWh away.
    return Problem.model_validate(
        {
            "time_unit": "hour",
            "machines": [
                {"id": "a", "processing_kw": 10, "idle_kw": 1},
                {"id": "b", "processing_kw": 4, "idle_kw": 2},
            ],
            "jobs": [job("x", 5, {"a": 2}, {"a": 3, "b": 2}), job("y", 1.5, {"b": 1})],
            "energy": {"facility_kw": 1, "transfer_kwh": 0.5},
        }
    )


FRONT = [(4, 0, 38.5), (4, 0.5, 36.5)]


def test_a_broken_or_miscounted_schedule_ends_the_benchmark(problem):
    routing, options = routing_of(problem), np.array([0, 2, 3])
    assert checked(problem, routing, Schedule(options, np.array([0, 2, 1]))) == FRONT[1]
    with pytest.raises(RuntimeError, match="breaks a rule"):
        checked(problem, routing, Schedule(options, np.array([0, 2, 2])))
    with pytest.raises(RuntimeError, match="evaluator counts"):
        checked(problem, routing, Schedule(options, np.array([0, 2, 1])), claimed=FRONT[0])


@pytest.mark.parametrize(("objective", "best"), [("makespan", 4), ("tardiness", 0), ("energy_kwh", 36.5)])
def test_cpsat_proves_each_optimum(problem, objective, best):
    needs("ortools")
    from benchmarks.peers.cpsat import cpsat_optimum

    assert cpsat_optimum(problem, 1, objective, 30, 1).figures == {"bound": best, "proven": 1}


def test_pyjobshop_finds_the_shortest_schedule(problem):
    needs("pyjobshop")
    from benchmarks.peers.pyjobshop_model import run_pyjobshop

    assert run_pyjobshop(problem, 1, "makespan", 30, 1).best(0) == 4


@pytest.mark.parametrize(
    ("machine", "shop", "last_job", "objective", "best"),
    [
        (0, {}, {}, "makespan", 3),
        (0, {"resources": [{"id": "crew", "capacity": 1}]}, {}, "makespan", 5),
        (0, {"energy": {"processing_limit_kw": 7}}, {}, "makespan", 5),
        (0, {}, {"after": ["x"]}, "makespan", 5),
        (1, {}, {}, "makespan", 6),  # y, an hour's changeover, then x
        (1, {}, {"weight": 2}, "tardiness", 3),
    ],
)
def test_pyjobshop_is_told_each_rule(machine, shop, last_job, objective, best):
    needs("pyjobshop")
    from benchmarks.peers.pyjobshop_model import run_pyjobshop

    def job(name, machine, hours):
        step = {"id": 1, "family": name, "options": [{"machine": machine, "duration": hours}]}
        step |= {"needs": {"crew": 1}} if "resources" in shop else {}
        return {"id": name, "due": 3, "operations": [step]}

    setups = [
        {"from_family": "x", "to_family": "y", "duration": 5},
        {"from_family": "y", "to_family": "x", "duration": 1},
    ]
    machines = [{"id": 0, "processing_kw": 4}, {"id": 1, "processing_kw": 4, "setups": setups}]
    jobs = [job("x", 1, 2), job("y", machine, 3) | last_job]
    outcome = run_pyjobshop(
        Problem.model_validate({"machines": machines, "jobs": jobs, **shop}), 1, objective, 30, 1
    )
    assert (outcome.best(int(objective == "tardiness")), outcome.figures["proven"]) == (best, 1)


def test_cpsat_counts_a_plant_as_the_evaluator_does():
    needs("ortools")
    from benchmarks.peers.cpsat import new_solver
    from benchmarks.peers.plant_model import COST_UNIT, DAY, PlantModel, without_hard_rules

    problem = without_hard_rules(generated_plant(60).problem)
    problem.jobs[2].due = 400.0  # too soon
    plant = PlantModel(problem, 20 * DAY)
    plant.model.minimize(plant.cost + plant.tardiness)
    plans = solved(problem, generations=200, max_solutions=4, objectives=["makespan", "cost"]).solutions
    assert any(plan.values.tardiness > 0 for plan in plans)
    for plan in plans:
        solver = new_solver(1, 600, 1)
        assert solver.status_name(solver.solve(plant.fixed_to(plan.operations))) == "OPTIMAL"
        assert solver.value(plant.tardiness) == plan.values.tardiness
        assert solver.value(plant.cost) * COST_UNIT == pytest.approx(plan.values.cost)


def test_rank_tests_need_more_than_a_better_mean():
    needs("scipy")
    from benchmarks.paper.significance import factor_p_value, holm, verdicts

    low, high, mixed = list(range(10)), list(range(10, 20)), [n + 0.5 for n in range(10)]
    assert verdicts([low, high, low, [0] * 10], [high, low, mixed, [0] * 10]) == ["+", "-", "=", "="]
    assert holm([0.03, 0.01, 0.04]) == [False, True, False]
    # With one setting to a level it is a one-way analysis of variance: F(1, 4) = 13.5.
    assert factor_p_value([[1, 2, 3], [4, 5, 6]], [0, 1]) == pytest.approx(0.0213, abs=1e-4)
