"""Short ways to ask a what-if without a server."""

from wattshop.model.parse import parse
from wattshop.model.problem import Problem
from wattshop.model.settings import Settings
from wattshop.model.what_if import Changes
from wattshop.solving.solve import solve
from wattshop.what_if.comparing import Question, compare
from wattshop.what_if.variant import changed

QUICK = {"generations": 14, "seed": 1, "threads": 1, "max_solutions": 3}


def planned(problem, **settings):
    """The problem, and its chosen plan."""
    problem = Problem.model_validate(problem)
    result = solve(problem, Settings(**QUICK | settings))
    return problem, result.solutions[result.chosen]


def question(problem, plan, changes):
    variant = changed(problem, plan.operations, parse(Changes, changes), Settings())
    return Question(problem, plan.operations, variant.problem, variant.changes)


def asked(problem, plan, changes, **settings):
    return compare(question(problem, plan, changes), Settings(**QUICK | settings))
