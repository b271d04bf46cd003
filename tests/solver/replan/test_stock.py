"""The stock at now, and what it means for work that is assumed to have run and for pins."""

import pytest

from tests.support.builders import job, scored, shop, step
from tests.support.replans import After, by_unit, refused, report
from wattshop.model.parse import parse_problem
from wattshop.replan.events.reposting import carried_over
from wattshop.shop.resolve import resolve


def plant(*jobs, steel=None, part=None):
    return shop(*jobs, items=[{"id": "steel", **(steel or {})}, {"id": "part", **(part or {})}])


def receipts(*rows):
    return [{"at": at, "quantity": quantity} for at, quantity in rows]


def pin(job, start, machine="B"):
    return [{"job": job, "operation": "1", "machine": machine, "start": start}]


MAKE = job("J", by_unit(consumes={"steel": 2}, produces={"part": 1}, wait_after=1), quantity=4)
USE = job("K", step("B", consumes={"part": 4}))
CHAIN, ROWS = (
    plant(MAKE, USE, steel={"on_hand": 3, "receipts": receipts((1, 7), (9, 5))}),
    ["J 1 A 1", "K 1 B 6"],
)
DELIVERED = plant(job("J", step(consumes={"steel": 5})), steel={"receipts": receipts((6, 5))})


@pytest.mark.parametrize(
    ("now", "steel", "parts"),
    [
        (0, [3, (1, 7), (9, 5)], 0),
        (1, [10, (9, 5)], 0),
        (5.5, [2, (9, 5)], 0),
        (6, [2, (9, 5)], 4),
        (9, [7], 0),
    ],
)
def test_it_follows_from_the_plan_in_one_replan_or_two(now, steel, parts):
    halfway = After(CHAIN, ROWS, now=now / 2)
    for new in (After(CHAIN, ROWS, now=now), halfway.then(ROWS, now=now)):
        assert (new.stock(0), new.stock(1), new.warnings, new.terms.keeps_plan) == (steel, [parts], "", True)


def test_a_purchase_that_had_to_be_ordered_becomes_a_receipt_so_that_the_plan_still_holds():
    problem = plant(*(job(name, step(consumes={"steel": 5})) for name in "JK"), steel={"lead_time": 4})
    rows = ["J 1 A 4", "K 1 A 7"]
    new = After(problem, rows, now=3)
    assert (new.stock(), "5 of item steel" in new.warnings) == ([0, (4, 5)], True)
    assert [(each.quantity, each.needed_at) for each in new.plan(*rows).purchases] == [(5, 7)]
    assert After(problem, rows, now=0).stock() == [0]
    assert After(problem, rows, now=5, progress=report(started=False)).stock() == [5, (7, 5)]


def test_the_rest_of_cut_work_takes_nothing_and_makes_all():
    first = After(CHAIN, ROWS, now=2, progress=report(paused=True))
    second = first.then(["J 1 A 3", "K 1 B 7"], now=4, breakdowns=[{"machine": "A", "end": 5}])
    assert [second.amounts(f"J 1{part}") for part in (" (part 1)", " (part 2)", "")] == [
        (8, 0),
        (0, 0),
        (0, 4),
    ]
    last = second.then(["J 1 A 5", "K 1 B 8"], now=8)
    assert (last.stock(0)[0], last.stock(1)) == (2, [4])


def test_work_that_a_breakdown_ahead_had_split_has_its_material_once():
    split = After(CHAIN, ROWS, now=2, breakdowns=[{"machine": "A", "start": 4, "end": 6}])
    whole = split.then(["J 1 A 6", "K 1 B 8"], now=3, progress=report(done_quantity=3.5))
    assert (whole.amounts("J 1"), whole.stock()[0]) == ((8, 4), 2)


@pytest.mark.parametrize(
    ("now", "paused", "quantity", "steel", "rest"),
    [
        (2, False, 5, 0, (10, 5)),
        (2, False, 3, 4, (6, 3)),
        (4, False, 1, 4, (6, 3)),
        (2, True, 5, 2, (2, 5)),
        (2, True, 3, 4, (0, 3)),
        (5.5, False, 9, 2, (8, 4)),
    ],
)
def test_a_new_quantity_counts_only_for_the_units_that_are_not_made(now, paused, quantity, steel, rest):
    events = {"job_changes": [{"job": "J", "quantity": quantity}], "progress": report(paused=True) * paused}
    new = After(CHAIN | {"jobs": [MAKE]}, ROWS[:1], now=now, **events)
    assert (new.stock()[0], new.amounts("J 1")) == (steel, rest)


def test_a_report_that_corrects_an_earlier_replan_corrects_the_stock():
    done = After(CHAIN, ROWS, now=6)
    assert done.then(ROWS[1:], now=6, progress=report(end=8)).stock(1) == [0]
    undone = done.then(ROWS[1:], now=6, progress=report(started=False))
    assert (undone.stock(0)[0], undone.stock(1)) == (10, [0])


def test_work_whose_material_was_not_made_has_not_run_nor_made_any():
    last = job("L", step(consumes={"steel": 9}))
    use = job("K", step("B", consumes={"part": 4}, produces={"steel": 7}))
    problem = plant(MAKE, use, last, steel={"on_hand": 10})
    new = After(problem, [*ROWS, "L 1 A 8"], now=9, breakdowns=[{"machine": "A", "start": 3, "end": 4}])
    assert (list(new.to_come), new.stock(0), new.stock(1)) == (["J 1", "K 1", "L 1"], [2], [0])
    assert "job K, operation 1: was to start at 6 h, but item part has run short" in new.warnings


def test_work_that_began_before_its_delivery_was_due_has_had_that_delivery():
    new = After(DELIVERED, ["J 1 A 6"], now=3, progress=report(start=2))
    assert (new.stock(), "5 of its receipts count as having come early" in new.warnings) == ([0], True)


@pytest.mark.parametrize(
    ("now", "given", "stock", "has_run"),
    [
        (1, {"receipts": receipts((20, 5))}, [0, (20, 5)], False),
        (7, {"receipts": receipts((20, 2), (21, 3))}, [0, (20, 2), (21, 3)], False),
        (7, {"receipts": receipts((20, 5)), "on_hand": 0}, [0, (20, 5)], True),
        (7, {"receipts": receipts((20, 8))}, [0, (20, 8)], True),
        (7, {"receipts": receipts((6, 5), (20, 5))}, [0, (20, 5)], True),
        (1, {"on_hand": 2}, [2, (6, 5)], False),
    ],
)
def test_what_is_reported_replaces_it(now, given, stock, has_run):
    new = After(DELIVERED, ["J 1 A 6"], now=now, stock=[{"item": "steel", **given}])
    assert (new.stock(), not new.to_come, new.terms.keeps_plan) == (stock, has_run, False)


@pytest.mark.parametrize("given", [{}, {"on_hand": 2}, {"receipts": receipts((9, 5))}])
def test_a_report_of_what_was_expected_is_no_news(given):
    new = After(CHAIN, ROWS, now=2, stock=[{"item": "steel", **given}])
    assert ("on item steel has no effect" in new.warnings, new.terms.keeps_plan) == (True, True)


@pytest.mark.parametrize(("at", "tolerated"), [(3, 0), (7, 8)])
def test_an_earlier_delivery_is_a_reason_to_look_at_late_work_again(at, tolerated):
    late = DELIVERED | {"jobs": [DELIVERED["jobs"][0] | {"due": 0}]}
    stock = [{"item": "steel", "receipts": receipts((at, 5))}]
    assert After(late, ["J 1 A 6"], now=1, stock=stock).terms.tardiness == tolerated
    again = late | {"now": 1, "items": [{"id": "steel", "receipts": receipts((at, 5))}]}
    old, new = (resolve(parse_problem(each)) for each in (late, again))
    assert carried_over(old, scored(late, "J 1 A 6"), new)[0].terms.tardiness == tolerated


@pytest.mark.parametrize(
    ("events", "pointer", "words"),
    [
        ({"stock": [{"item": "part"}, {"item": "steel", "receipts": []}]}, "/stock/1/receipts", "short by 5"),
        ({"stock": [{"item": "part"}], "cancelled_jobs": ["J"]}, "/cancelled_jobs/0", "short by 4"),
        ({"job_changes": [{"job": "J", "quantity": 9}]}, "/job_changes/0/quantity", "short by 3"),
        (
            {"job_changes": [{"job": "J", "operations": job("J")["operations"]}]},
            "/job_changes/0/operations",
            "short by 4",
        ),
        ({"rush_jobs": [job("R"), USE | {"id": "S"}]}, "/rush_jobs/1", "short by 4"),
        ({"now": 2, "progress": report(scrap=1)}, "/progress/0/scrap", "`remake`"),
        ({"now": 2, "progress": report(scrap=4, remake=True)}, "/progress/0/remake", "short by 1"),
        ({"stock": [{"item": "stel"}]}, "/stock/0/item", "did you mean 'steel'"),
        (
            {"stock": [{"item": "part", "receipts": receipts(("2027-03-01", 1))}]},
            "/stock/0/receipts/0/at",
            "`start`",
        ),
    ],
)
def test_a_refusal_points_at_the_event_that_is_its_cause(events, pointer, words):
    found, message = refused(CHAIN, ROWS, **{"now": 0} | events)
    assert (found, words in message) == (pointer, True)


def test_a_late_delivery_releases_a_pin_and_thaws_frozen_work():
    stock = [{"item": "steel", "receipts": receipts((20, 5))}]
    pinned = After(DELIVERED, ["J 1 A 6"], now=1, pins=pin("J", 7, "A"))
    new = pinned.then([], now=2, stock=stock, freeze_until=10)
    assert (pinned.pins, new.pins, new.terms.thawed) == ({"J 1": 7}, {}, [("J", "1")])
    assert "leaves the stock 5 short; its pin is released" in new.warnings


@pytest.mark.parametrize(("start", "maker"), [(12, 4), (7, 2)])
def test_the_maker_of_a_new_pins_material_is_pinned_where_it_is_planned_or_else_in_time(start, maker):
    new = After(CHAIN, ["J 1 A 4", "K 1 B 9"], now=0, pins=pin("K", start))
    assert new.pins == {"J 1": maker, "K 1": start}
    assert "pinned too: job J operation 1" in new.warnings


def test_a_pin_that_would_overfill_a_silo_pins_the_step_that_empties_it():
    problem = plant(MAKE, USE, steel={"on_hand": 8}, part={"on_hand": 4, "capacity": 4})
    assert After(problem, ["J 1 A 6", "K 1 B 9"], now=0, pins=pin("J", 1, "A")).pins == {"J 1": 1, "K 1": 6}


def test_a_pin_whose_material_cannot_be_there_is_refused_with_the_cause():
    pointer, message = refused(CHAIN, ROWS, now=0, pins=pin("K", 5.5))
    assert (pointer, "leaves item part 4 short at 5.5 h" in message) == ("/pins/0/start", True)
    assert "takes 5 of item steel at 5 h" in refused(DELIVERED, ["J 1 A 6"], now=0, pins=pin("J", 5, "A"))[1]
