"""Tardiness alone is searched by a population."""

import itertools
import random
from functools import partial

import pytest

from tests.support.random_problems import random_problem
from tests.support.solving import plain_shop, solved, without_rules
from wattshop.algorithms.by_name import ALGORITHMS
from wattshop.algorithms.default import breeding
from wattshop.algorithms.default.breeding import Breeding
from wattshop.algorithms.default.loop import ct_nsga2_plus
from wattshop.algorithms.default.parameters import Parameters


@pytest.fixture
def children(monkeypatch):
    """Makes even a short run breed, and lists the children."""
    made, child = [], Breeding._child
    monkeypatch.setattr(Breeding, "_child", lambda self: made.append(child(self)) or made[-1])
    monkeypatch.setattr(breeding, "_FEWEST_CHILDREN", 1)
    parameters = Parameters(child_moves=20)
    monkeypatch.setitem(ALGORITHMS, "ct-nsga2-plus", partial(ct_nsga2_plus, parameters=parameters))
    return made


@pytest.mark.usefixtures("children")
@pytest.mark.parametrize("seed", range(3))
def test_the_best_order_of_a_single_machine_is_found(seed):
    rng = random.Random(seed)
    jobs = [(rng.randint(2, 9), rng.randint(3, 20), rng.choice([1, 2, 4])) for _ in range(7)]

    def tardiness(order):
        ends = itertools.accumulate(duration for duration, _, _ in order)
        return sum(weight * max(0, end - due) for end, (_, due, weight) in zip(ends, order, strict=True))

    problem = {
        "machines": [{"id": "m"}],
        "jobs": [
            {
                "id": n,
                "due": due,
                "weight": weight,
                "operations": [{"id": 1, "options": [{"machine": "m", "duration": duration}]}],
            }
            for n, (duration, due, weight) in enumerate(jobs)
        ],
    }
    [plan] = solved(problem, objectives=["tardiness"], generations=400).solutions
    assert plan.values.tardiness == min(map(tardiness, itertools.permutations(jobs)))


def test_children_keep_every_route_and_assembly_in_order(children):
    assemblies = 0
    problems = ((seed, without_rules(random_problem(seed, extended=False))) for seed in itertools.count())
    with_assembly = (each for each in problems if any(job.get("after") for job in each[1]["jobs"]))
    for seed, problem in itertools.islice(with_assembly, 10):
        children.clear()
        result = solved(problem, objectives=["tardiness"], generations=350, threads=1)
        assert result.solutions[0].values.tardiness <= result.baseline.values.tardiness
        numbers = {str(job["id"]): number for number, job in enumerate(problem["jobs"])}
        for genes in children:
            jobs = genes["job"].tolist()
            for number, job in enumerate(problem["jobs"]):
                steps = genes["operation"][genes["job"] == number].tolist()
                assert steps == sorted(steps), seed
                has_begun = {"actual", "pinned"} & set(job["operations"][0])
                for part in [] if has_begun else job.get("after", []):
                    assert numbers[str(part)] not in jobs[jobs.index(number) :], seed
                    assemblies += 1
    assert assemblies > 20


def test_a_population_repeats_on_any_number_of_threads(children):
    one, five = (
        solved(plain_shop(3, 12, 5, 4), objectives=["tardiness"], generations=400, threads=threads)
        for threads in (1, 5)
    )
    assert one.solutions == five.solutions
    assert children
