"""News that is older than the replan, and several pieces of news about one thing."""

import pytest

from tests.support.builders import MONDAY, job, shop, step, steps
from tests.support.replans import After, by_unit, report
from wattshop import InputError
from wattshop.shop.clock import HOUR

# J makes four units on A from 1 to 5, and ends on B from 6 to 8. K follows it on A.
LINE = shop(job("J", by_unit(), step("B"), quantity=4), job("K"))
ROWS = ["J 1 A 1", "J 2 B 6", "K 1 A 6"]
STEEL = shop(
    *(job(name, step(consumes={"steel": 5})) for name in "JK"),
    items=[{"id": "steel", "on_hand": 5, "receipts": [{"at": 4, "quantity": 8}, {"at": 20, "quantity": 3}]}],
)
STEEL_ROWS = ["J 1 A 1", "K 1 A 6"]


def past(after):
    done = ((name, each.fixed) for name, each in after.steps.items() if each.is_actual)
    return {name: (run.start / HOUR, run.end / HOUR) for name, run in done}


def change(**fields):
    return [{"job": "J", **fields}]


def steel(**fields):
    return [{"item": "steel", **fields}]


def fault_of(problem, rows, **events):
    with pytest.raises(InputError) as caught:
        After(problem, rows, **events)
    (fault,) = caught.value.faults
    return fault.pointer, fault.code, fault.cause


@pytest.mark.parametrize(("said", "end"), [({"done_quantity": 1}, 6), ({"remaining": 1}, 4), ({"end": 4}, 4)])
def test_work_goes_on_from_the_time_of_its_report_and_its_end_is_only_assumed(said, end):
    new = After(LINE, ROWS, now=9, progress=report(at=3, kwh=7, **said))
    assert past(new) == {"J 1": (1, end), "J 2": (6, 8), "K 1": (6, 8)}
    record = new.steps["J 1"].fixed.record
    assert (record.has_end, record.kwh_at) == (False, 3 * HOUR)


def test_work_that_a_delay_held_up_for_over_a_quarter_of_an_hour_is_not_taken_as_done():
    assert After(LINE, ROWS, now=9, progress=report(at=3, remaining=3.25)).to_come == {}
    new = After(LINE, ROWS, now=9, progress=report(at=3, remaining=4))
    assert new.to_come == {"J 2": 2, "K 1": 2}
    assert "job J, operation 1 was not done until 7 h" in new.warnings
    assert "machine A was busy until 7 h" in new.warnings


@pytest.mark.parametrize(
    "events",
    [
        {"progress": report(at=3, paused=True)},
        {"progress": report(at=2, done_quantity=1), "breakdowns": [{"machine": "A", "start": 3, "end": 4}]},
        {"progress": report(at=3, paused=True) + report(at=7, done_quantity=2)},
    ],
)
def test_a_pause_or_a_later_breakdown_stops_reported_work_at_its_time(events):
    new = After(LINE, ROWS, now=9, **events)
    assert (past(new), new.to_come) == ({"J 1 (part 1)": (1, 3), "K 1": (6, 8)}, {"J 1": 2, "J 2": 2})


def test_a_report_from_before_an_announced_breakdown_is_about_the_whole_step():
    first = After(LINE, ROWS, now=2, breakdowns=[{"machine": "A", "start": 4, "end": 12}])
    new = first.then(["J 1 A 12", "J 2 B 13", "K 1 A 13"], now=9, progress=report(at=3, done_quantity=1))
    assert (past(new), new.to_come["J 1"]) == ({"J 1 (part 1)": (1, 4)}, 2)


def test_work_that_had_not_started_is_planned_again_unless_it_was_not_due_to():
    assert past(After(LINE, ROWS, now=9, progress=report(at=2, started=False))) == {"K 1": (6, 8)}
    new = After(LINE, ROWS, now=9, progress=report("K", at=2, started=False))
    assert (new.to_come, "not planned to have started by 2 h" in new.warnings) == ({}, True)


@pytest.mark.parametrize(
    ("changes", "done", "to_come"),
    [
        (change(at=3, cancelled=True), {"J 1": (1, 5)}, {}),
        (change(cancelled=True), {"J 1": (1, 5), "J 2": (6, 8)}, {}),
        (change(at=3, cancelled=True) + change(at=4, cancelled=False), {"J 1": (1, 5), "J 2": (6, 8)}, {}),
        (change(at=3, quantity=3), {"J 1": (1, 4), "J 2": (6, 8)}, {}),
        (change(at=4, cancelled=True) + change(at=3, quantity=3), {"J 1": (1, 4)}, {}),
        (change(at=3, release=7), {"J 1": (1, 5)}, {"J 2": 2}),
        (change(at=3, operations=[{"id": "new", **step("B", 3)}]), {"J 1": (1, 5)}, {"J new": 3}),
        (
            change(at=3, operations=[{"id": "2", **step("B")}, {"id": "new", **step("B", 3)}]),
            {"J 1": (1, 5), "J 2": (6, 8)},
            {"J new": 3},
        ),
    ],
)
def test_work_follows_a_changed_order_from_the_time_of_the_change(changes, done, to_come):
    new = After(LINE, ROWS, now=9, job_changes=changes)
    assert (past(new), new.to_come) == (done | {"K 1": (6, 8)}, to_come)


@pytest.mark.parametrize(
    ("events", "stock", "to_come"),
    [
        ({"stock": steel(at=3, on_hand=2)}, [5, (20, 3)], []),
        ({"stock": steel(at=5, on_hand=2)}, [2, (20, 3)], ["K 1"]),
        ({"stock": steel(at=3, receipts=[{"at": 5, "quantity": 8}])}, [3], []),
        ({"stock": steel(at=5, receipts=[{"at": 8, "quantity": 11}])}, [14], []),
        ({"stock": steel(at=5, on_hand=6) + steel(at=3, on_hand=0, receipts=[])}, [1], []),
        ({"deliveries": steel(due=4, at=5)}, [3, (20, 3)], []),
        ({"deliveries": steel(due=4, at=8)}, [8, (20, 3)], ["K 1"]),
        ({"deliveries": steel(due=4, at=12) + steel(due=4, quantity=6)}, [0, (12, 6), (20, 3)], ["K 1"]),
        ({"deliveries": steel(due=20, quantity=0) + steel(at=2, quantity=1)}, [4], []),
    ],
)
def test_counts_and_deliveries_are_brought_forward(events, stock, to_come):
    new = After(STEEL, STEEL_ROWS, now=9, **events)
    assert (new.stock(), list(new.to_come)) == (stock, to_come)
    assert not (to_come and new.terms.keeps_plan)


@pytest.mark.parametrize("now", [1, 3])
def test_a_purchase_can_be_late_whether_or_not_it_had_to_be_ordered_yet(now):
    problem = shop(job("J", step(consumes={"steel": 5})), items=[{"id": "steel", "lead_time": 4}])
    new = After(problem, ["J 1 A 6"], now=now, deliveries=steel(due=6, at=9))
    assert (new.stock(), new.warnings, new.terms.keeps_plan) == ([0, (9, 5)], "", False)


def test_a_later_report_replaces_only_what_it_gives_and_what_that_rules_out():
    new = After(LINE, ROWS, now=5, progress=report(at=4, end=4) + report(at=3, start=0.5, done_quantity=1))
    assert past(new) == {"J 1": (0.5, 4)}
    assert new.warnings == (
        "the report on job J, operation 1 is overruled: "
        "its `done_quantity` of 3 h gives way to the news of 4 h"
    )
    assert past(After(LINE, ROWS, now=5, progress=report(end=4, scrap=1) + report(started=False))) == {}
    assert past(After(LINE, ROWS, now=5, progress=report(started=False) + report(start=2))) == {"J 1": (2, 6)}


def test_scrap_of_a_step_that_was_cut_off_does_not_say_that_its_rest_has_begun():
    first, rows = After(LINE, ROWS, now=3, progress=report(paused=True)), ["J 1 A 4", *ROWS[1:]]
    for progress in (report(started=False) + report(scrap=1), report(scrap=1) + report(started=False)):
        new = first.then(rows, now=5, progress=progress)
        assert (new.to_come["J 1"], new.jobs["J"].operations[1].scrap_so_far, new.warnings) == (2, 1, "")


def test_changes_to_a_job_and_to_its_lots_are_merged():
    lots = shop(job("J", by_unit(), quantity=4, lot_size=2))
    changes = change(quantity=9, due=20) + change(quantity=6, weight=3) + [{"job": "J/1", "due": 30}]
    new = After(lots, ["J/1 1 A 1", "J/2 1 A 3"], now=0, job_changes=changes, due_dates=change(due=10))
    assert new.quantities == {"J/1": 2, "J/2": 2, "J/3": 2}
    assert [(each.due, each.weight) for each in new.jobs.values()] == [(30, 3), (20, 3), (20, 3)]
    assert new.warnings.count("is overruled") == 3


def test_the_last_pin_of_an_operation_counts():
    pins = [{"job": "K", "operation": "1", "machine": "A", "start": start} for start in (9, 12)]
    new = After(LINE, ROWS, now=0, pins=pins)
    assert (new.pins, "a later pin replaces it" in new.warnings) == ({"K 1": 12}, True)


def test_changes_of_one_series_apply_in_turn():
    more = [steps((4, 7)) | {"end": 6}, steps((9, 3))]
    new = After(
        LINE | {"energy": {"price": steps((0, 1))}},
        ROWS,
        now=1,
        price=steps((2, 5)) | {"end": 5},
        series_changes=[each | {"series": "price"} for each in more],
    )
    assert new.problem["energy"]["price"] == steps((0, 1), (2, 5), (4, 7), (6, 1), (9, 3))
    assert new.warnings == "the new price is overruled: a later entry replaces its values from 4 h"


def test_news_that_is_all_as_planned_moves_nothing_however_often_it_is_given():
    events = {
        "progress": report(start=0) + report(start=1) + report(end=5),
        "job_changes": change(weight=1) * 2,
    }
    assert After(LINE, ROWS, now=6, **events).terms.keeps_plan


@pytest.mark.parametrize(
    ("own", "more", "is_warned"),
    [
        (step(), {}, True),
        (by_unit(), {}, False),
        (step(produces={"part": 1}), {}, False),
        (step("B"), {}, False),
        (step("B", batch_size=2), {}, True),
        (step(), {"lot_size": 2}, False),
    ],
)
def test_a_quantity_for_fixed_times_gets_a_warning(own, more, is_warned):
    problem = shop(job("J", own, **more), b={"batch_capacity": 9}, items=[{"id": "part"}])
    rows = [f"J 1 {own['options'][0]['machine']} 1"]
    for events in ({"job_changes": change(quantity=5)}, {"rush_jobs": [job("R", own, quantity=5, **more)]}):
        warnings = After(problem, rows, now=0, **events).warnings
        assert ("a quantity of 5 takes as long as any other" in warnings) == is_warned


@pytest.mark.parametrize(
    ("events", "pointer", "code", "cause"),
    [
        ({"progress": report(at=7)}, "/progress/0/at", "wrong_order", "which is Mon 1 Mar 06:00"),
        ({"stock": steel(at=-1)}, "/stock/0/at", "wrong_order", "before Mon 1 Mar 00:00, where the plan"),
        ({"progress": report(at=2, start=3)}, "/progress/0/start", "wrong_order", "the time of the report"),
        (
            {"progress": report("K", at=2, remaining=1)},
            "/progress/0/start",
            "missing",
            "until Mon 1 Mar 06:00",
        ),
        (
            {"progress": report(at=2, done_quantity=9) + report(at=3, kwh=1)},
            "/progress/0/done_quantity",
            "out_of_range",
            "at most the job's quantity, 1",
        ),
        (
            {"deliveries": steel(due=5, at=9)},
            "/deliveries/0/due",
            "undefined",
            "only at Mon 1 Mar 04:00, Mon",
        ),
        ({"deliveries": steel(at=9)}, "/deliveries/0", "missing", "for a new delivery"),
        (
            {"now": 0, "deliveries": steel(due=4, quantity=0)},
            "/deliveries/0/quantity",
            "impossible",
            "item steel: is short by 2",
        ),
        (
            {"breakdowns": [{"resource": "crew", "amount": 9, "end": 8}]},
            "/breakdowns/0/amount",
            "out_of_range",
            "must be at most 4, the headcount of crew",
        ),
    ],
)
def test_a_fault_points_at_the_field_to_change(events, pointer, code, cause):
    problem = STEEL | {"start": MONDAY, "resources": [{"id": "crew", "capacity": 4}]}
    *place, said = fault_of(problem, STEEL_ROWS, **{"now": 6} | events)
    assert (*place, cause in said) == (pointer, code, True), said


def test_an_event_without_effect_is_named_as_a_planner_would():
    problem = shop(job("J"), b={"unavailable": [{"start": 0, "end": 9}]})
    new = After(problem, ["J 1 A 1"], now=1, breakdowns=[{"machine": "B", "end": 5}])
    assert new.warnings == "the breakdown of B has no effect: B is closed for all of that time"
