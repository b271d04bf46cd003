"""How machines choose their work when a rule dispatches by machine."""

import numpy as np
import pytest

from tests.support.random_problems import every_objective, random_problem
from wattshop import Problem, Settings
from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.dispatch_tasks import DispatchRules
from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.default.workspace import Workspace
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import OBJECTIVE_COUNT
from wattshop.engine.decoder.dispatching import first_come_first_served
from wattshop.engine.records import HOUR, NEVER
from wattshop.evaluator.report import report
from wattshop.shop.resolve import resolve


def run_of(problem):
    shop = resolve(Problem.model_validate(problem))
    with SearchRun(shop, Settings(seed=1, threads=1), every_objective(problem)) as run:
        pass
    run.halt[0] = 0
    return run


def job(name, durations, **fields):
    options = [{"machine": machine, "duration": hours} for machine, hours in durations.items()]
    return {"id": name, "operations": [{"id": 1, "options": options, **fields}]}


def places(problem, urgent_from=NEVER, **taking):
    """Each job's machine and starting hour. The jobs' priorities are in the order of the list."""
    run = run_of({"time_unit": "hour", **problem})
    rule, count = first_come_first_served(run.shop), len(problem["jobs"])
    taking = rule.taking._replace(urgent_from=np.full(count, float(urgent_from)), **taking)
    rule = rule._replace(by_machine=True, priority=np.arange(count, dtype=float), taking=taking)
    [found] = Workspace(run, 1, np.ones(OBJECTIVE_COUNT)).by_rule(rule).found
    solution, faults = report(run.flat.shop, run.flat.plan(found.genes))
    assert not faults
    return {row.job: (row.machine, row.start) for row in solution.operations}


@pytest.mark.parametrize(("patience", "place"), [(0.0, ("slow", 0)), (0.4, ("quick", 1))])
def test_an_operation_waits_for_a_quicker_machine_as_long_as_its_patience_lasts(patience, place):
    # The slow machine takes 3 hours more, so a patience of 0.4 lasts 1.2 hours.
    problem = {
        "machines": [{"id": "quick"}, {"id": "slow"}],
        "jobs": [job(name, {"quick": 1, "slow": 4}) for name in "ab"],
    }
    assert places(problem, per_slower_ms=1.0, patience=patience) == {"a": ("quick", 0), "b": place}


@pytest.mark.parametrize(("urgent_from", "start"), [(NEVER, 18), (5.5 * HOUR, 6)])
def test_a_furnace_waits_for_a_fair_price_until_its_work_is_urgent(urgent_from, start):
    problem = {
        "start": "2027-01-04T00:00:00Z",
        "machines": [{"id": "furnace", "processing_kw": 100}],
        "jobs": [job("a", {"furnace": 1})],
        "energy": {"price": {"daily": [{"start": "00:00", "value": 3}, {"start": "18:00", "value": 1}]}},
    }
    taking = {"per_cost": float(HOUR), "per_least_kwh": 2.0 * HOUR, "patience": 1.0}
    assert places(problem, urgent_from, **taking) == {"a": ("furnace", start)}


@pytest.mark.parametrize(("per_setup_ms", "order"), [(0.0, "abc"), (1.0, "acb")])
def test_a_machine_prefers_the_family_that_it_is_set_up_for(per_setup_ms, order):
    setups = [{"to_family": family, "duration": 1} for family in ("red", "blue")]
    families = {"a": "red", "b": "blue", "c": "red"}
    problem = {
        "machines": [{"id": "press", "setups": setups, "initial_family": "red"}],
        "jobs": [job(name, {"press": 1}, family=family) for name, family in families.items()],
    }
    found = places(problem, per_setup_ms=per_setup_ms)
    assert "".join(sorted(found, key=found.get)) == order


def test_every_rule_gives_a_valid_schedule_under_every_kind_of_restriction():
    checked = 0
    for seed in range(80):
        run = run_of(random_problem(seed))
        if run.shop.rules.free_count == 0:
            continue
        rules, workspace = (
            DispatchRules(Context(run, Parameters())),
            Workspace(run, 1, np.ones(OBJECTIVE_COUNT)),
        )
        run.halt[0] = 0  # the baseline may have been optimal
        for _ in range(12):
            [found] = rules.task().carry_out(workspace).found
            if found.valid:  # a rule may miss the one stretch that a step fits into
                assert not report(run.flat.shop, run.flat.plan(found.genes))[1], seed
                checked += 1
    assert checked > 700


def test_a_machine_takes_the_person_who_is_there_first():
    away = {"id": "away", "capacity": 1, "skills": ["weld"], "unavailable": [{"start": 0, "end": 9}]}
    problem = {
        "machines": [{"id": "bench"}],
        "resources": [away, {"id": "here", "capacity": 1, "skills": ["weld"]}],
        "jobs": [job("a", {"bench": 1}, needs={"weld": 1})],
    }
    assert places(problem) == {"a": ("bench", 0)}
