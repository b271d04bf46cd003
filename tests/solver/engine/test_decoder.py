"""The compiled kernels against the independent evaluator, on problems that mix every rule."""

import numpy as np
import pytest

from tests.support.builders import job, shop, step
from tests.support.random_problems import every_objective, random_problem
from tests.support.solving import no_worse, point, points, solved
from wattshop import Problem, Settings
from wattshop.engine.decoder.timetable import new_timetable
from wattshop.engine.genetic.chromosomes import express, new_scratch
from wattshop.evaluator.report import report
from wattshop.algorithms.published.population import AT_RANDOM, Breeder
from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.search_run import SearchRun
from wattshop.shop.resolve import resolve


def random_schedules(run, count):
    scratch, table = new_scratch(run.shop), new_timetable(run.shop)
    draws = np.random.default_rng(run.seed)
    for row in Breeder(run, 0).new_rows(count, AT_RANDOM):
        express(run.shop, scratch, row)
        genes = scratch.genes.copy()
        genes["hold"][:] = (draws.random(len(genes)) < 0.2) * draws.integers(30, size=len(genes)) * 900_000
        yield decoded(run.shop, table, genes)


def in_units(run, values):
    unit = run.flat.shop.clock.unit_ms
    return (values / [unit, unit, 1, 1, 1, 1, 1, unit, 1])[run.columns]


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_any_genes_decode_to_a_valid_schedule_with_the_evaluators_values(first_seed):
    checked = 0
    for seed in range(first_seed, first_seed + 50):
        problem = random_problem(seed)
        resolved = resolve(Problem.model_validate(problem))
        with SearchRun(resolved, Settings(seed=seed, threads=1), every_objective(problem)) as run:
            for candidate in (run.baseline, *random_schedules(run, 4)):
                if candidate.valid and len(candidate.genes):
                    solution, faults = report(resolved, run.flat.plan(candidate.genes))
                    assert faults == [], seed
                    expected = point(solution, run.objectives)
                    assert in_units(run, candidate.values) == pytest.approx(expected, abs=1e-5), seed
                    checked += 1
    assert checked > 200


@pytest.mark.parametrize("algorithm", ["ct-nsga2-plus", "ct-nsga2", "nsga2", "moead", "fcfs"])
def test_every_algorithm_returns_a_true_front_under_every_rule(algorithm):
    for seed in range(1000, 1040):
        problem = random_problem(seed)
        objectives = every_objective(problem)[seed % 3 :]
        result = solved(problem, algorithm=algorithm, objectives=objectives, generations=12, population=10)
        front = points(result)  # solve has had the evaluator check each schedule
        # Unrounded, since a millisecond can tell two apart.
        exact = [[getattr(plan.values, name) for name in objectives] for plan in result.solutions]
        assert not any(no_worse(a, b) for i, a in enumerate(exact) for b in exact[:i] + exact[i + 1 :]), seed
        assert min(s.values.makespan for s in result.solutions) >= result.makespan_lower_bound - 1e-9, seed
        if algorithm == "ct-nsga2-plus":
            overruns_less = (result.solutions[0].values.overrun or 0) < (result.baseline.values.overrun or 0)
            assert overruns_less or any(no_worse(one, point(result.baseline, objectives)) for one in front), (
                seed
            )


@pytest.mark.parametrize(("first", "machine"), [({}, {"batch_capacity": 2}), ({"max_wait": 0}, {})])
def test_a_step_that_is_listed_ahead_of_the_one_before_it_gives_no_schedule(first, machine):
    problem = shop(job("J", step("B", **first), step("A")), a=machine)
    with SearchRun(resolve(Problem.model_validate(problem)), Settings(threads=1), ["makespan"]) as run:
        genes, table = run.baseline.genes, new_timetable(run.shop)
        assert decoded(run.shop, table, genes.copy()).valid
        assert not decoded(run.shop, table, genes[::-1].copy()).valid
