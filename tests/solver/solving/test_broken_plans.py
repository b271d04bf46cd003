"""A plan that the evaluator refuses is dropped, and the run goes on. Here the engine is made to give some."""

import subprocess
import sys

import pytest

from tests.support.builders import job
from tests.support.solving import plain_shop, points, solved
from wattshop import Problem, PromiseRequest, promise
from wattshop.network.flattening import FlatShop
from wattshop.replan.checking import BrokenScheduleError
from wattshop_store.serialization import pack_result

SHOP = plain_shop(1, jobs=10, steps=5, machines=5)
DROPPED = "dropped a plan that breaks a rule"


def break_plans(monkeypatch, is_broken):
    """The second step of the first job then starts with its first."""
    honest = FlatShop.plan

    def plan(flat, genes):
        made = honest(flat, genes)
        if is_broken(max(made.end) / flat.shop.clock.unit_ms):
            made.start[1], made.end[1] = made.start[0], made.start[0] + made.end[1] - made.start[1]
        return made

    monkeypatch.setattr(FlatShop, "plan", plan)


def test_the_other_plans_are_kept(monkeypatch):
    whole = solved(SHOP, generations=50)
    fastest = whole.solutions[0].values.makespan
    break_plans(monkeypatch, lambda makespan: makespan == fastest)
    with pytest.warns(RuntimeWarning, match=DROPPED):
        result = solved(SHOP, generations=50)
    assert points(result) == [each for each in points(whole) if each[0] > fastest] != []
    assert result.statistics.dropped_plans >= len(whole.solutions) - len(result.solutions) > 0
    assert "dropped (job 0, operation 1: " in result.warnings[0]
    assert (whole.statistics.dropped_plans, pack_result(result).dropped_plans) == (
        0,
        result.statistics.dropped_plans,
    )


def test_the_baseline_is_returned_if_nothing_else_is_left(monkeypatch):
    baseline = solved(SHOP, algorithm="fcfs").baseline.values
    break_plans(monkeypatch, lambda makespan: makespan != baseline.makespan)
    with pytest.warns(RuntimeWarning, match=DROPPED):
        result = solved(SHOP, generations=50, objectives=["makespan"])
    assert [each.values for each in result.solutions] == [baseline]


def test_a_broken_baseline_is_warned_of(monkeypatch):
    baseline = solved(SHOP, algorithm="fcfs").baseline.values
    break_plans(monkeypatch, lambda makespan: makespan == baseline.makespan)
    with pytest.warns(RuntimeWarning, match=DROPPED):
        result = solved(SHOP, generations=50, objectives=["makespan"])
    assert result.solutions[0].values.makespan < baseline.makespan
    assert "the baseline breaks a rule" in result.warnings[1]


def test_a_run_with_no_valid_plan_at_all_fails(monkeypatch):
    break_plans(monkeypatch, lambda _: True)
    with pytest.warns(RuntimeWarning), pytest.raises(BrokenScheduleError, match="job 0, operation 1"):
        solved(SHOP, algorithm="fcfs")


def test_a_promise_falls_back_on_the_bare_repair(monkeypatch):
    [plan] = solved(SHOP, algorithm="fcfs").solutions
    request = PromiseRequest.model_validate(
        {"jobs": [job("new", {"options": [{"machine": 0, "duration": 1}]})]}
    )
    turns = iter([True, True, False])  # trimmed, only brought forward, and the bare repair
    break_plans(monkeypatch, lambda _: next(turns, False))
    with pytest.warns(RuntimeWarning, match=DROPPED):
        answer = promise(Problem.model_validate(SHOP), plan, request)
    assert [row.job for row in answer.operations] == ["new"]
    assert "2 plans that broke a rule were dropped" in answer.warnings[0]


def test_a_dropped_plan_fails_any_other_test_here_or_in_a_process_that_it_starts(monkeypatch):
    break_plans(monkeypatch, lambda _: True)
    with pytest.raises(RuntimeWarning, match=DROPPED):
        solved(SHOP, algorithm="fcfs")
    script = f"import warnings; warnings.warn('wattshop {DROPPED}', RuntimeWarning)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 1
