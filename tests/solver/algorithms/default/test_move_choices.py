"""Which kinds of move a chain gets, and what polishing takes over from it."""

import pytest

from tests.support.builders import job, shop, steps
from wattshop import Problem, Settings
from wattshop.algorithms.default.context import Context
from wattshop.algorithms.default.parameters import Parameters
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.moves import choices as c
from wattshop.shop.resolve import resolve

EVERY_KIND = {c.REBUILD, c.SHIFT, c.RETIME, c.SWAP}


@pytest.fixture
def context():
    problem = Problem.model_validate(shop(job("J"), job("K"), energy={"price": steps((0, 9), (4, 1))}))
    with SearchRun(resolve(problem), Settings(seed=1), ["cost"]) as run:
        yield Context(run, Parameters())


def kinds(table):
    rows = table[c.MOVE * c.WIDTH :][: c.WIDTH]
    return set(rows["value"][rows["is_offered"]])


def test_only_a_short_chain_goes_without_shifts_and_retiming(context):
    assert kinds(context.choices_for_chain(heat=1)) == EVERY_KIND
    assert kinds(context.choices_for_chain(heat=0.1)) == {c.REBUILD, c.SWAP}


@pytest.mark.parametrize("heat", [0.1, 1])
def test_polishing_learns_from_a_chain_and_keeps_every_kind(context, heat):
    learnt, row = context.choices_for_chain(heat), c.SCOPE * c.WIDTH
    learnt["gain"][row] = 7
    context.learn_from_chain(learnt)
    assert (kinds(context.choices), context.choices["gain"][row]) == (EVERY_KIND, 7)
