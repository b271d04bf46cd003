"""Each kind of news on a shop small enough to work out on paper: what is chosen afterwards."""

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step, steps
from wattshop import Events, InputError, Settings, reschedule
from wattshop.model.parse import parse, parse_problem

PER_UNIT = {"options": [{"machine": "A", "duration": 1, "duration_per_unit": 1}]}
EITHER = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 5}]}
CREW = [{"id": "crew", "capacity": 2}]


def replanned(problem, rows, settings=None, **events):
    settings = Settings(**{"seed": 1, "generations": 30, "threads": 1, **(settings or {})})
    return reschedule(parse_problem(problem), scored(problem, *rows), parse(Events, events), settings)


def chosen(replan):
    return replan.result.solutions[replan.result.chosen]


def places(replan):
    return [f"{r.job} {r.operation} {r.machine} {r.start:g} {r.end:g}" for r in chosen(replan).operations]


def test_a_poor_plan_stays_until_a_better_one_is_asked_for():
    problem, rows = shop(job("J", due=4)), ["J 1 A 9"]
    assert places(replanned(problem, rows, now=1)) == ["J 1 A 9 11"]
    assert places(replanned(problem, rows, now=1, improve=True)) == ["J 1 A 1 3"]


def test_the_front_runs_from_the_bare_repair_to_the_best_new_plan():
    result = replanned(shop(job("J", due=4)), ["J 1 A 9"], now=1).result
    assert {(each.changes, each.values.tardiness) for each in result.solutions} >= {(0, 7), (1, 0)}
    assert "changes" not in result.objectives


def test_a_spare_machine_saves_a_due_date_though_it_takes_more_energy():
    down = [{"machine": "A", "end": 20}]
    assert places(replanned(shop(job("J", EITHER, due=8)), ["J 1 A 2"], now=1, breakdowns=down))[0][4] == "B"


@pytest.mark.parametrize(("change_cost", "start"), [(None, 10), (7.9, 10), (8.1, 2)])
def test_a_change_is_made_only_if_it_saves_more_than_it_costs(change_cost, start):
    # At 10 the 20 kWh cost 12 and not 20. The default price of a change is a quarter of 20.
    problem = shop(job("J", due=12), energy={"price": steps((0, 1))})
    settings = {"objectives": ["tardiness", "cost"], "change_cost": change_cost}
    replan = replanned(problem, ["J 1 A 2"], settings, now=1, price=steps((10, 0.6)))
    assert (chosen(replan).operations[0].start, replan.result.change_cost) == (start, change_cost or 5)


def test_a_larger_quantity_lengthens_running_work():
    replan = replanned(
        shop(job("J", PER_UNIT, quantity=3)), ["J 1 A 0"], now=2, job_changes=[{"job": "J", "quantity": 5}]
    )
    assert places(replan) == ["J 1 A 0 6"]


def test_late_material_holds_back_the_steps_to_come():
    replan = replanned(
        shop(job("J", step(), step("B"))),
        ["J 1 A 0", "J 2 B 2"],
        now=1,
        job_changes=[{"job": "J", "release": 7}],
    )
    assert places(replan) == ["J 1 A 0 2", "J 2 B 7 9"]
    assert "count as begun before its new release" in replan.result.warnings[0]


def test_a_new_route_replaces_the_steps_not_begun_and_keeps_the_links():
    problem = shop(job("J", step(), step("B")), job("K", after=["J"]))
    change = {"job": "J", "operations": [{"id": "rework", **step("B", 5)}]}
    replan = replanned(problem, ["J 1 A 0", "J 2 B 2", "K 1 A 4"], now=1, job_changes=[change])
    assert places(replan) == ["J 1 A 0 2", "J rework B 2 7", "K 1 A 7 9"]


def test_an_early_repair_brings_late_work_forward():
    problem = shop(job("J", due=6), a={"unavailable": [{"start": 0, "end": 10}]})
    assert places(replanned(problem, ["J 1 A 10"], now=3, repairs=[{"machine": "A"}])) == ["J 1 A 3 5"]


def test_running_resumable_work_ends_sooner_for_overtime():
    problem = shop(job("J", step(duration=6, resumable=True)), a={"shifts": DAY_SHIFT}, start=MONDAY)
    replan = replanned(problem, ["J 1 A 12"], now=13, overtime=[{"machine": "A", "start": 16, "end": 20}])
    assert places(replan) == ["J 1 A 12 18"]


def test_with_one_of_two_operators_ill_only_the_later_work_stops():
    needs = {"needs": {"crew": 1}}
    problem = shop(job("J", step("A", 4, **needs)), job("K", step("B", 4, **needs)), resources=CREW)
    replan = replanned(
        problem, ["J 1 A 0", "K 1 B 1"], now=2, breakdowns=[{"resource": "crew", "amount": 1, "end": 30}]
    )
    assert places(replan) == ["J 1 A 0 4", "K 1 (part 1) B 1 2", "K 1 B 4 7"]


def test_units_done_set_the_end():
    report = {"job": "J", "operation": "1", "done_quantity": 1}
    assert places(replanned(shop(job("J", PER_UNIT, quantity=4)), ["J 1 A 0"], now=4, progress=[report])) == [
        "J 1 A 0 7"
    ]


def test_a_paused_job_lets_a_rush_order_through():
    events = {"progress": [{"job": "J", "operation": "1", "paused": True}], "rush_jobs": [job("R", due=5)]}
    replan = replanned(shop(job("J", step(duration=10))), ["J 1 A 0"], now=3, **events)
    assert places(replan) == ["J 1 (part 1) A 0 3", "J 1 A 5 12", "R 1 A 3 5"]


def test_parts_that_come_back_late_change_the_wait():
    problem = shop(job("J", step(wait_after=3), step("B")))
    replan = replanned(
        problem, ["J 1 A 0", "J 2 B 5"], now=4, progress=[{"job": "J", "operation": 1, "ready": 9}]
    )
    assert (replan.problem.jobs[0].operations[0].wait_after, places(replan)[1]) == (7, "J 2 B 9 11")


def test_a_pin_takes_the_steps_before_it_along_and_an_unpin_frees_them():
    problem, rows = shop(job("J", step(), step("B"))), ["J 1 A 6", "J 2 B 8"]
    replan = replanned(problem, rows, now=1, pins=[{"job": "J", "operation": 2, "machine": "B", "start": 5}])
    assert places(replan) == ["J 1 A 3 5", "J 2 B 5 7"]
    assert [row.fixed for row in chosen(replan).operations] == ["pinned", "pinned"]
    unpin = Events(now=1, unpins=[{"job": "J", "operation": "2"}])
    freed = reschedule(replan.problem, chosen(replan), unpin, Settings(generations=0))
    assert [row.fixed for row in chosen(freed).operations] == [None, None]


@pytest.mark.parametrize(
    ("pinned", "news", "stay"),
    [
        ("12", {"unpins": [{"job": "K", "operation": "2"}]}, ["J 1", "J 2", "K 1"]),
        ("2", {"unpins": [{"job": "K", "operation": "2"}]}, []),
        ("2", {"breakdowns": [{"machine": "B", "start": 11, "end": 20}]}, []),
        ("2", {}, ["J 1", "J 2", "K 1", "K 2"]),
    ],
)
def test_a_supporting_pin_lasts_as_long_as_a_planners_pin_needs_it(pinned, news, stay):
    problem = shop(job("J", step(), step()), job("K", step(), step("B"), after=["J"]))
    places = {"1": {"machine": "A", "start": 8}, "2": {"machine": "B", "start": 10}}
    pins = [{"job": "K", "operation": each} | places[each] for each in pinned]
    first = replanned(problem, ["J 1 A 4", "J 2 A 6", "K 1 A 8", "K 2 B 10"], now=1, pins=pins)
    second = reschedule(first.problem, chosen(first), Events(now=2, **news), Settings(generations=0))
    assert [f"{row.job} {row.operation}" for row in chosen(second).operations if row.fixed] == stay


def test_a_pin_that_supplies_another_lasts_as_long_as_that():
    makers = [job(name, step(produces={name: 1})) for name in "XY"]
    users = [job(f"of-{name}", step("B", consumes={name: 1})) for name in "XY"]
    problem = shop(*makers, *users, items=[{"id": "X"}, {"id": "Y"}])
    pins = [
        {"job": f"of-{n}", "operation": 1, "machine": "B", "start": at} for n, at in (("X", 8), ("Y", 10))
    ]
    first = replanned(problem, ["X 1 A 4", "Y 1 A 6", "of-X 1 B 8", "of-Y 1 B 10"], now=1, pins=pins)
    unpin = Events(now=2, unpins=[{"job": "of-X", "operation": "1"}])
    second = reschedule(first.problem, chosen(first), unpin, Settings(generations=0))
    assert [row.job for row in chosen(second).operations if row.fixed] == ["Y", "of-Y"]


@pytest.mark.parametrize(
    ("pin", "pointer", "words"),
    [
        ({"machine": "B", "start": 2}, "/pins/0/start", "operation 1 must come before it"),
        ({"machine": "A", "start": 9}, "/pins/0/machine", "only on B"),
        ({"machine": "B", "start": 19}, "/pins/0/start", "closes at 20 h"),
    ],
)
def test_a_pin_that_cannot_hold_is_refused_with_the_cause(pin, pointer, words):
    problem = shop(job("J", step(), step("B")), b={"unavailable": [{"start": 20, "end": 30}]})
    with pytest.raises(InputError, match=words) as caught:
        replanned(problem, ["J 1 A 6", "J 2 B 8"], now=1, pins=[{"job": "J", "operation": 2, **pin}])
    assert caught.value.faults[0].pointer == pointer


@pytest.mark.parametrize(("until", "order"), [(None, "RKJ"), (3, "JRK"), (5, "JKR")])
def test_frozen_work_keeps_its_order_ahead_of_a_rush_order(until, order):
    events = {"rush_jobs": [job("R", due=2)], "freeze_until": until}
    replan = replanned(shop(job("J"), job("K")), ["J 1 A 1", "K 1 A 3"], now=0, **events)
    assert "".join(row.job for row in sorted(chosen(replan).operations, key=lambda row: row.start)) == order


def test_a_breakdown_that_outlasts_the_freeze_frees_its_work():
    events = {"breakdowns": [{"machine": "A", "end": 20}], "freeze_until": 6}
    replan = replanned(shop(job("J", EITHER, due=8)), ["J 1 A 2"], now=1, **events)
    assert chosen(replan).operations[0].machine == "B"
    assert "rule out freezing" in replan.result.warnings[0]


def test_the_old_prices_hold_again_after_the_end_of_the_new():
    problem = shop(energy={"price": steps((0, 1), (6, 2))})
    replan = replanned(problem, ["J 1 A 0"], now=1, price=steps((3, 9)) | {"end": 8})
    assert (
        replan.problem.energy.price.model_dump(exclude_none=True)["steps"]
        == steps((0, 1), (3, 9), (8, 2))["steps"]
    )


def test_past_setups_keep_their_energy():
    problem = shop(
        job("J", step(family="red")), a={"setups": [{"to_family": "red", "duration": 1}], "setup_kw": 7}
    )
    assert chosen(replanned(problem, ["J 1 A 1"], now=9)).energy_breakdown_kwh.setup == 7


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ({"repairs": [{"machine": "A"}]}, "is not unavailable"),
        ({"overtime": [{"machine": "A", "start": 2, "end": 3}]}, "open then anyway"),
        ({"unpins": [{"job": "J", "operation": 1}]}, "not pinned"),
        ({"job_changes": [{"job": "J", "due": 4}]}, "has that already"),
        ({"freeze_until": 2}, "no operation"),
    ],
)
def test_an_event_without_effect_gets_a_warning_and_moves_nothing(events, words):
    replan = replanned(shop(job("J", due=4)), ["J 1 A 9"], now=1, **events)
    (warning,) = replan.result.warnings
    assert "has no effect" in warning
    assert (words in warning, chosen(replan).moved) == (True, [])
