"""The local searches track a resource only once some schedule runs short of it."""

import pytest

from tests.support.solving import point, solved
from wattshop import Problem, Settings
from wattshop.algorithms.search_run import SearchRun
from wattshop.algorithms.default.scarcity import Scarcity, peak_uses
from wattshop.shop.resolve import resolve


def three_machines(limit_kw, operators=3, releases=(0, 0, 0)):
    """One job of an hour on each. The hours from 10 to 13 cost 1, 2 and 3, and all others 9."""
    prices = {0: 9, 10: 1, 11: 2, 12: 3, 13: 9}
    return {
        "time_unit": "hour",
        "machines": [{"id": name, "processing_kw": 10} for name in "abc"],
        "resources": [{"id": "operator", "capacity": operators}],
        "jobs": [
            {
                "id": name,
                "release": release,
                "operations": [
                    {"id": 1, "needs": {"operator": 1}, "options": [{"machine": name, "duration": 1}]}
                ],
            }
            for name, release in zip("abc", releases, strict=True)
        ],
        "energy": {
            "processing_limit_kw": limit_kw,
            "price": {"steps": [{"start": start, "value": value} for start, value in prices.items()]},
        },
    }


def run_of(problem):
    with SearchRun(resolve(Problem.model_validate(problem)), Settings(threads=1), ["cost"]) as run:
        return run


def tracked_shares(scarcity):
    """What the first operation takes of each tracked resource."""
    needs = scarcity.shop.needs[: scarcity.shop.options["need_count"][0]]
    return [round(share / 2**46, 2) for share in (*needs["first"], *needs["second"]) if share]


@pytest.mark.parametrize(
    ("problem", "shares"),
    [
        (three_machines(25, operators=2), [0.5]),  # two operators never run more than 20 kW
        (three_machines(15, operators=2), [0.67]),  # 15 kW never keep two operators busy
        (three_machines(25, releases=(0, 1, 2)), []),
    ],
)
def test_at_first_only_what_holds_up_the_first_schedule_is_tracked(problem, shares):
    run = run_of(problem)
    assert tracked_shares(Scarcity(run.shop, run.baseline.genes)) == shares


def test_many_short_resources_are_all_tracked_from_the_start():
    problem = three_machines(100)
    tools = [f"tool {number}" for number in range(9)]
    problem["resources"] = [{"id": tool, "capacity": 1} for tool in tools]
    problem["jobs"] = [
        {
            "id": tool + name,
            "release": 2 * number,
            "operations": [{"id": 1, "needs": {tool: 1}, "options": [{"machine": name, "duration": 1}]}],
        }
        for number, tool in enumerate(tools)
        for name in "ab"
    ]
    run = run_of(problem)
    assert len(Scarcity(run.shop, run.baseline.genes).shop.needs) == 18


@pytest.mark.parametrize(("starts", "peak"), [((0, 1, 2), 0.4), ((0, 0.5, 1), 0.8), ((0, 0.5, 0.9), 1.2)])
def test_a_resource_is_tracked_once_a_schedule_exceeds_it(starts, peak):
    run = run_of(three_machines(25, releases=(0, 1, 2)))
    scarcity, genes = Scarcity(run.shop, run.baseline.genes), run.baseline.genes.copy()
    genes["start"] = [hour * 3_600_000 for hour in starts]
    peaks = peak_uses(run.shop, genes)
    assert peaks.max() == pytest.approx(peak)
    scarcity.track_those_short(peaks)
    assert tracked_shares(scarcity) == ([0.4] if peak > 1 else [])


@pytest.mark.parametrize(("limit_kw", "cost"), [(25, 40), (15, 60)])
def test_a_limit_that_binds_only_in_the_cheap_hours_still_gives_the_optimum(limit_kw, cost):
    # Two jobs at once cost 10 + 10 + 20, and one at a time 10 + 20 + 30.
    [plan] = solved(
        three_machines(limit_kw, releases=(0, 1, 2)), objectives=["cost"], generations=200
    ).solutions
    assert point(plan, ["cost"]) == (cost,)
