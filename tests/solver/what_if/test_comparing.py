"""What a what-if finds, for problems that can be worked out on paper and for random ones."""

import random

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, shop, step, steps
from tests.support.random_events import random_events
from tests.support.random_problems import random_problem
from tests.support.solving import plain_shop
from tests.support.what_ifs import QUICK, asked, planned, question
from wattshop.algorithms.checkpoints import Checkpointing
from wattshop.choice.policy import Policy
from wattshop.evaluator.report import report
from wattshop.evaluator.rows import plan_of
from wattshop.model.faults import InputError
from wattshop.model.settings import Settings
from wattshop.model.what_if import FIGURES
from wattshop.shop.resolve import resolve
from wattshop.solving.reschedule import reschedule
from wattshop.what_if.comparing import compare
from wattshop.what_if.ranking import Offer, best_of_each, outcome
from wattshop.what_if.verdict import Pair, differences, verdict_of

# Power costs 1 until 2, and then 3. One job runs at each price, and is 2 hours late.
TWO_JOBS = shop(
    job("J", due=2),
    job("K", due=2),
    energy={"price": steps((0, 1), (2, 3)), "carbon": steps((0, 0.5)), "base_load_kw": 4},
)
BASE_LOAD = 4 * (2 * 1 + 22 * 3)
CHEAPEST = Policy(["makespan", "tardiness", "cost"], "due_dates_first", has_dates=True)


def gaps(what_if, *names):
    return [getattr(what_if, name).difference for name in names]


def test_another_machine_ends_the_lateness_and_the_dear_hours():
    result = asked(*planned(TWO_JOBS), {"machines": [{"id": "A2", "like": "A"}]})
    found = result.what_if
    assert (found.bill.without_changes, found.bill.with_changes) == (BASE_LOAD + 80, BASE_LOAD + 40)
    assert (found.verdict, found.pairs, found.until, found.bill_if_plan_is_kept) == ("better", 5, 24, 0)
    assert found.summary == (
        "Better with the changes. The whole bill is 40 lower. Carbon is the same. "
        "Weighted lateness is 2 h lower."
    )
    assert (found.solution, result.solutions[result.chosen].values.cost) == (result.chosen, 40)


def test_a_solar_roof_also_lowers_the_bill_of_the_other_load():
    found = asked(*planned(TWO_JOBS), {"energy": {"generation_kw": 9}}).what_if
    assert gaps(found, "bill", "carbon_kg") == [-BASE_LOAD - 40, -0.5 * (4 * 24 + 5 * 4)]


def test_more_orders_and_a_lower_limit_cost_what_they_must():
    found = asked(*planned(TWO_JOBS), {"jobs": [{"id": "L", "like": "K"}]}).what_if
    assert (found.verdict, *gaps(found, "bill", "tardiness", "late_jobs")) == ("worse", 60, 4, 1)
    side_by_side = shop(job("J", due=2), job("K", step("B"), due=2))
    found = asked(*planned(side_by_side), {"energy": {"processing_limit_kw": 12}}).what_if
    assert (found.verdict, found.tardiness.difference, found.bill) == ("worse", 2, None)


def test_a_higher_bill_that_buys_punctuality_is_told_as_a_choice():
    found = asked(*planned(TWO_JOBS), {"machines": [{"id": "A2", "like": "A", "processing_kw": 50}]}).what_if
    assert (found.verdict, *gaps(found, "bill", "tardiness")) == ("better", 40, -2)
    assert found.notes[0].endswith("the plan without the changes is still possible, at the same bill.")


def test_a_longer_shift_that_only_adds_idling_is_no_gain_and_no_loss():
    route = job("J", step(duration=8), step(release=32), due=34)
    problem = shop(route, a={"shifts": DAY_SHIFT}, start=MONDAY, energy={"price": steps((0, 1))})
    problem["jobs"][0]["operations"][0]["pinned"] = {"machine": "A", "start": 8}
    parent, always = planned(problem), {"machines": [{"id": "A", "shifts": []}]}
    found = asked(*parent, always).what_if
    assert (found.verdict, found.bill.difference, found.bill_if_plan_is_kept) == ("no_gain", 32, 32)
    assert found.notes[0].startswith("The changes add 32 kWh of idling")
    assert asked(*parent, always | {"energy": {"facility_kw": 1}}).what_if.verdict == "worse"
    shorter = {"machines": [{"id": "A", "unavailable": [{"start": 32, "end": 33}]}]}
    assert asked(*parent, shorter).what_if.verdict == "worse"


def test_a_shift_that_nobody_needs_makes_no_difference():
    problem = TWO_JOBS | shop(job("J", due=12), job("K", due=12), a={"shifts": DAY_SHIFT}, start=MONDAY)
    shifts = [*DAY_SHIFT, {"days": ["sun"], "start": "20:00", "end": "23:00"}]
    assert asked(*planned(problem), {"machines": [{"id": "A", "shifts": shifts}]}).what_if.verdict == "same"


def test_both_variants_may_put_work_off_equally_far():
    """By default the horizon is 40 with one machine. With two it is 32, when the cheap hours begin."""
    energy = {"price": steps((0, 5), (32, 1))}
    problem = shop(job("J", step(duration=8)), job("K", step(duration=8)), a={"idle_kw": 0}, energy=energy)
    parent = planned(problem, objectives=["cost"])
    found = asked(
        *parent, {"machines": [{"id": "A2", "like": "A"}]}, objectives=["cost"], generations=70
    ).what_if
    assert (found.bill.without_changes, found.bill.with_changes) == (8 * 10 * 6, 16 * 10)


def random_parent(seed):
    """Every third has been replanned, and has work that is done."""
    problem, plan = planned(random_problem(seed, physical=seed % 2 == 1), generations=1)
    if seed % 3 == 0:
        try:
            events = random_events(random.Random(seed), problem, plan)
            problem, result = reschedule(problem, plan, events, Settings(**QUICK | {"generations": 1}))
            plan = result.solutions[result.chosen]
        except InputError:
            pass
    return problem, plan


@pytest.mark.parametrize("seed", range(9))
def test_a_change_that_changes_nothing_reports_nothing(seed):
    problem, plan = random_parent(seed)
    first = problem.machines[0]
    restated = {"id": first.id, "shifts": first.model_dump()["shifts"], "idle_kw": first.idle_kw}
    changes = [{}, {"machines": [restated]}, {"machines": [{"id": "unusable", "processing_kw": 9}]}][
        seed // 3 % 3
    ]
    # By the clock, the two searches of a pair find different plans.
    limit = {"generations": None, "time_limit_s": 0.1} if seed % 4 == 0 else {}
    found = asked(problem, plan, changes, seed=seed, **limit).what_if
    assert found.verdict == "same"
    assert {(each.least, each.most) for name in FIGURES if (each := getattr(found, name))} == {(0, 0)}


@pytest.mark.parametrize("seed", range(9, 18))
def test_more_freedom_never_looks_worse_and_its_plan_is_valid(seed):
    problem, plan = random_parent(seed)
    like = random.Random(seed).choice(problem.machines).id
    # With `whole_schedule`, a machine idles even if it is not used.
    machines = [{"id": "copy", "like": like}] * (problem.energy.idle != "whole_schedule")
    changes = {"machines": machines, "energy": {"processing_limit_kw": None}}
    result = asked(problem, plan, changes, seed=seed)
    found = result.what_if
    assert found.verdict != "worse"
    assert found.overrun is None or found.overrun.most <= 0
    if found.overrun is None or found.overrun.least == 0:
        assert found.tardiness.most <= 0
    shop = resolve(question(problem, plan, changes).changed)
    chosen, faults = report(shop, plan_of(shop, result.solutions[result.chosen].operations))
    assert faults == []
    assert chosen.values.energy_kwh == pytest.approx(found.energy_kwh.with_changes)


@pytest.mark.parametrize("seed", range(18, 24))
def test_longer_hours_are_never_worse(seed):
    problem, plan = random_parent(seed)
    changes = {
        "machines": [
            {"id": each.id, "available": [*each.available, {"start": 0, "end": 500}]}
            for each in problem.machines
        ]
    }
    assert asked(problem, plan, changes, seed=seed).what_if.verdict != "worse"


@pytest.mark.parametrize(
    "policy",
    [
        CHEAPEST,
        Policy(["makespan", "tardiness", "cost"], "competitive"),
        Policy(["tardiness", "cost"], "due_dates_first", {"tardiness": 1, "cost": 3}, {"makespan": 101}),
    ],
)
def test_more_plans_to_choose_from_are_never_worse(policy):
    draw = random.Random(1)

    def plans():
        costs = [draw.randint(100, 104) for _ in range(draw.randint(1, 4))]
        times = ({name: draw.randint(100, 106) for name in ("tardiness", "makespan")} for _ in costs)
        return [each | {"cost": cost, "bill": cost + 50} for cost, each in zip(costs, times, strict=True)]

    for _ in range(300):
        few = plans()
        many = few + plans()
        first, second = best_of_each(Offer(policy, few), Offer(policy, many))
        without, changed = few[first], many[second]
        assert outcome(policy, without, changed)[0] != "worse"
        if policy.takes_cheapest:
            assert changed["tardiness"] <= without["tardiness"]
            assert changed["cost"] <= without["cost"] or changed["tardiness"] * 1.02 < without["tardiness"]


@pytest.mark.parametrize(
    ("savings", "finding", "verdict"),
    [
        ([30, 20, 40], "lower", "better"),
        ([-30, -20, -40], "higher", "worse"),
        ([30, -1, 40], "unclear", "unclear"),
        ([30, 0, 40], "unclear", "unclear"),
        ([30, 20], "unclear", "unclear"),
        ([0.5, 0.5, 0.5], "unclear", "unclear"),
    ],
)
def test_only_what_all_pairs_agree_on_is_told(savings, finding, verdict):
    def figures(cost):
        return {"cost": cost, "bill": cost + 9000, "tardiness": 0}

    pairs = [Pair(figures(1000), figures(1000 - saving)) for saving in savings]
    bill = differences(pairs[0], pairs)["bill"]
    assert (bill.finding, bill.least, bill.most) == (finding, -max(savings), -min(savings))
    assert verdict_of(CHEAPEST, pairs[0], pairs) == verdict


@pytest.fixture(scope="module")
def larger():
    problem = plain_shop(1, 6, 3, 3, price=steps((0, 3), (9, 1)))
    return question(*planned(problem), {"machines": [{"id": "copy", "like": 0}]})


def interrupted(asked, searches, earlier=None):
    """The result and the checkpoints of a run that is stopped once so many searches have begun."""
    saved, seen = [], []

    def should_stop():
        return len({each.generation for each in seen}) >= searches

    checkpointing = Checkpointing(saved.append, 0, earlier)
    return compare(asked, Settings(**QUICK), seen.append, should_stop, checkpointing), saved


def test_an_interrupted_run_ends_as_it_would_have(larger):
    whole = compare(larger, Settings(**QUICK))
    stopped, saved = interrupted(larger, 4)
    assert (stopped.statistics.ended_by, stopped.what_if.verdict) == ("stop", "unclear")
    assert stopped.what_if.summary.startswith("Too early to tell")
    resumed, _ = interrupted(larger, 99, saved[-1])
    assert (resumed.what_if, resumed.warnings) == (whole.what_if, whole.warnings)


def test_a_damaged_checkpoint_is_warned_of(larger):
    result, _ = interrupted(larger, 99, b"not a checkpoint")
    assert result.what_if.pairs == 5
    assert any("began again" in warning for warning in result.warnings)
