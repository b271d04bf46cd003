"""Furnaces, power profiles, tools, waits between jobs and seasonal rates, across a replan."""

import pytest

from tests.support.builders import MONDAY, job, judge, scored, shop, step, steps
from tests.support.replans import After, refused, report
from wattshop.shop.clock import DAY, HOUR

WARM_UP = {"duration": 3, "kw": 4}  # a gap of over 6 hours is cold
FURNACE = shop(job("J"), job("K"), job("L"), a={"warm_up": WARM_UP})
FIRINGS = ["J 1 A 5", "K 1 A 11", "L 1 A 23"]
HEAT_UP = [{"duration": 1, "kw": 50}, {"duration": 2, "kw": 30}]


def hot_from(after):
    return max(after.shop.now, after.shop.machines[0].warm_up.ready) / HOUR


@pytest.mark.parametrize(
    ("now", "ready"),
    [(0, 3), (1, 4), (3, 5), (6, 6), (8, 8), (13, 13), (14, 17), (21, 23), (25, 25), (26, 29)],
)
def test_a_furnace_is_ready_as_its_state_allows_and_the_plan_keeps_its_energy(now, ready):
    for new in (
        After(FURNACE, FIRINGS, now=now),
        After(FURNACE, FIRINGS, now=now / 2).then(FIRINGS, now=now),
    ):
        assert hot_from(new) == ready
        assert new.plan(*FIRINGS).energy_breakdown_kwh == scored(FURNACE, *FIRINGS).energy_breakdown_kwh


@pytest.mark.parametrize(
    ("events", "ready"),
    [
        ({"now": 2, "progress": report(start=1)}, 2),
        ({"now": 14, "progress": report("K", end=15)}, 14),
        ({"now": 12.5, "progress": report("K", end=12)}, 15.5),
        ({"now": 15, "progress": report("K", started=False)}, 15),
        ({"now": 20, "breakdowns": [{"machine": "A", "start": 12, "end": 21}]}, 23),
    ],
)
def test_reports_tell_how_hot_a_furnace_is(events, ready):
    assert hot_from(After(FURNACE, FIRINGS, **events)) == ready


def test_a_furnace_that_was_held_hot_from_the_start_keeps_that_energy_once_it_is_cold():
    problem = shop(job("J"), job("K"), a={"warm_up": WARM_UP | {"ready": 0}})
    new = After(problem, ["J 1 A 1", "K 1 A 20"], now=10)
    assert new.plan("K 1 A 20").values == scored(problem, "J 1 A 1", "K 1 A 20").values
    assert [judge(new.problem, f"K 1 A {start}").valid for start in (12.9, 13)] == [False, True]


@pytest.mark.parametrize("is_own", [False, True])
def test_the_rest_of_cut_work_goes_on_in_its_profile(is_own):
    option = {"machine": "A", "duration": 5} | ({"kw_profile": HEAT_UP} if is_own else {})
    problem = shop(job("J", {"options": [option]}), a={} if is_own else {"kw_profile": HEAT_UP})
    once = After(problem, ["J 1 A 0"], now=0.5, progress=report(paused=True))
    twice = once.then(["J 1 A 2"], now=3, breakdowns=[{"machine": "A", "start": 5, "end": 6}])
    joined = twice.then(["J 1 A 6"], now=3.5, progress=report(paused=True))
    for new in (once, twice, joined):
        assert new.plan("J 1 A 9").energy_breakdown_kwh.processing == 130
    assert joined.steps["J 1"].options[0].kw_profile == ((HOUR, 30),)


def test_each_machine_of_a_work_centre_goes_on_in_its_own_profile():
    route = {"options": [{"work_centre": "cell", "duration": 5}]}
    problem = shop(
        job("J", route), a={"work_centre": "cell", "kw_profile": HEAT_UP}, b={"work_centre": "cell"}
    )
    rest = After(problem, ["J 1 A 0"], now=2, progress=report(paused=True)).steps["J 1"]
    assert [option.kw_profile for option in rest.options] == [((HOUR, 30),), ()]


def test_a_load_that_ran_keeps_its_size_when_the_quantity_changes():
    oven = step(batch_size_per_unit=0.5)
    problem = shop(job("J", oven, oven, quantity=4), a={"batch_capacity": 4})
    new = After(problem, ["J 1 A 0", "J 2 A 2"], now=1, job_changes=[{"job": "J", "quantity": 6}])
    assert [each.batch_size for each in new.then(["J 2 A 2"], now=1).steps.values()] == [2, 3]


def moulding(*machines):
    options = [{"machine": name, "duration": 2, "setup": 1, "needs": {"die": 1}} for name in machines]
    return {"options": options, "family": "cap"}


def presses(*jobs):
    mounted = {"initial_family": "cap"}
    return shop(*jobs, a=mounted, b=mounted, resources=[{"id": "die", "tool": True}])


def setup_hours(after, *rows):
    return [
        row.start - row.setup_start for row in after.plan(*rows).operations if row.setup_start is not None
    ]


def test_the_rest_of_cut_work_needs_a_setup_only_where_the_tool_is_not():
    new = After(presses(job("J", moulding("A", "B"))), ["J 1 A 0"], now=1, progress=report(paused=True))
    assert (setup_hours(new, "J 1 A 3"), setup_hours(new, "J 1 B 3")) == ([], [1])


def test_a_tool_is_where_the_work_was_reported_even_on_a_machine_that_is_no_option():
    problem = presses(job("J", moulding("A")), job("K", moulding("A")))
    new = After(problem, ["J 1 A 0", "K 1 A 5"], now=3, progress=report(machine="B"))
    assert setup_hours(new, "K 1 A 5") == [1]


def test_the_mounting_of_a_tool_goes_on_and_stays_in_the_past():
    problem, rows = presses(job("J", moulding("A")), job("K", moulding("B"))), ["J 1 A 0", "K 1 B 3"]
    begun = After(problem, rows, now=2.5)
    assert setup_hours(begun, rows[1]) == setup_hours(begun.then(rows[1:], now=4)) == [1]
    late = After(problem, rows, now=3.5, progress=report(end=4))
    assert (list(late.to_come), "tool die is still in use" in late.warnings) == (["K 1"], True)


def test_a_tool_is_away_as_a_whole():
    problem, away = presses(job("J", moulding("A"))), {"resource": "die", "end": 5}
    assert After(problem, ["J 1 A 0"], now=1, breakdowns=[away | {"amount": 1}]).to_come == {"J 1": 1}
    assert (
        refused(problem, ["J 1 A 0"], now=1, breakdowns=[away | {"amount": 0.5}])[0] == "/breakdowns/0/amount"
    )


def test_a_pin_is_released_when_its_tool_can_no_longer_be_mounted_in_time():
    pinned = moulding("B") | {"pinned": {"machine": "B", "start": 3}}
    new = After(
        presses(job("J", moulding("A")), job("K", pinned)), ["J 1 A 0"], now=1, progress=report(end=2.5)
    )
    assert (new.pins, "its pin is released" in new.warnings) == ({}, True)


MELT_AND_CAST = shop(job("J"), job("K", step("B"), after=["J"], max_wait=1))


def test_a_pin_takes_the_job_that_it_must_follow_closely_with_it():
    pins = [{"job": "K", "operation": "1", "machine": "B", "start": 9}]
    assert After(MELT_AND_CAST, ["J 1 A 0", "K 1 B 2"], now=0, pins=pins).pins == {"J 1": 7, "K 1": 9}


def test_a_pin_that_the_next_job_cannot_follow_in_time_is_refused_or_released():
    rows, down = ["J 1 A 0", "K 1 B 2"], [{"machine": "B", "start": 5, "end": 20}]
    pins = [{"job": "J", "operation": "1", "machine": "A", "start": 6}]
    pointer, message = refused(MELT_AND_CAST, rows, now=0, pins=pins, breakdowns=down)
    assert (pointer, "max_wait" in message) == ("/pins/0/start", True)
    assert After(MELT_AND_CAST, rows, now=0, pins=pins).then(["K 1 B 8"], now=1, breakdowns=down).pins == {}
    running = After(MELT_AND_CAST, rows, now=1, breakdowns=[{"machine": "B", "end": 20}])
    assert judge(running.problem, "K 1 B 20").valid


def test_a_new_tariff_keeps_its_months_and_its_zone():
    daily = [{"start": "00:00", "value": 1}, {"start": "06:00", "value": 2, "months": [3, 12]}]
    problem = shop(start=MONDAY, energy={"price": steps((0, 5))})
    prices = After(problem, ["J 1 A 0"], now=3, price={"daily": daily, "timezone": "UTC"}).shop.price.steps(
        300 * DAY
    )
    assert prices[:3] == [(0, 5), (3 * HOUR, 1), (7 * HOUR, 2)]
    assert {(at // DAY) // 31 for at, value in prices if value == 2} == {0, 8, 9}
    unknown = {"daily": daily, "timezone": "Mars"}
    assert refused(problem, ["J 1 A 0"], now=3, price=unknown)[0] == "/price/timezone"


def test_a_part_that_is_cut_again_keeps_the_profile_and_the_material_of_the_whole_step():
    work = job("J", step(duration=5, consumes={"ore": 4}, produces={"iron": 3}))
    problem = shop(work, a={"kw_profile": HEAT_UP}, items=[{"id": "ore", "on_hand": 4}, {"id": "iron"}])
    once = After(problem, ["J 1 A 0"], now=0.5, breakdowns=[{"machine": "A", "start": 4, "end": 5}])
    twice = once.then(["J 1 A 5"], now=1, breakdowns=[{"machine": "A", "start": 2, "end": 3}])
    assert [twice.amounts(name) for name in twice.steps] == [(4, 0), (0, 0), (0, 3)]
    profiles = [each.options[0].kw_profile for each in twice.steps.values()]
    assert profiles == [((HOUR, 50), (2 * HOUR, 30)), ((HOUR, 30),), ()]
