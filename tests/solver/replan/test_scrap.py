"""Units that are lost in a step, and made again."""

import pytest

from tests.support.builders import job, scored, shop, step
from tests.support.replans import After, by_unit, refused, report
from wattshop import Events, InputError, Settings, reschedule
from wattshop.model.parse import parse_problem

ITEMS = [{"id": "bar", "on_hand": 100}, {"id": "box", "on_hand": 100}, {"id": "shaft"}]
ROUTE = (
    by_unit(consumes={"bar": 1}),
    by_unit("B"),
    by_unit(hours=2, consumes={"box": 1}, produces={"shaft": 1}),
)
SHAFTS = shop(job("J", *ROUTE, quantity=10, due=50, weight=2), items=ITEMS)
ROWS = ["J 1 A 0", "J 2 B 10", "J 3 A 20"]


@pytest.mark.parametrize(("now", "second_ends"), [(5, None), (10, None), (12, 17)])
def test_later_steps_have_fewer_units_and_the_past_stays(now, second_ends):
    new = After(SHAFTS, ROWS, now=now, progress=report(scrap=3))
    assert new.to_come == {"J 3": 14} | ({} if second_ends else {"J 2": 7})
    assert (new.amounts("J 1"), new.amounts("J 3"), new.stock(0)) == ((10, 0), (7, 7), [90])
    rows = new.plan(*ROWS[1 + bool(second_ends) :]).operations
    assert [(row.start, row.end) for row in rows[:2]] == [(0, 10), (10, 17)]
    assert (new.warnings, new.terms.keeps_plan) == ("", False)


def test_scrap_in_the_step_that_produces_never_reaches_the_stock_even_if_it_is_told_late():
    told = report(operation="3", scrap=4)
    assert After(SHAFTS, ROWS, now=30, progress=told).then([], now=40).stock(2) == [6]
    assert After(SHAFTS, ROWS, now=40).then([], now=41, progress=told).stock(2) == [6]


def test_scrap_in_two_steps_adds_up_and_a_step_has_one_total():
    first = After(SHAFTS, ROWS, now=10, progress=report(scrap=2))
    again = first.then(ROWS[1:], now=10, progress=report(scrap=2))
    assert (again.to_come, again.terms.keeps_plan) == (first.to_come, True)
    assert "has no effect: that scrap is known" in again.warnings
    second = again.then(ROWS[1:], now=12, progress=report(operation="2", scrap=3, done_quantity=4))
    assert (second.to_come, second.plan(ROWS[2]).operations[1].end) == ({"J 3": 10}, 16)
    third = second.then(ROWS[2:], now=17, progress=report(scrap=1))
    assert (third.to_come, third.amounts("J 3")) == ({"J 3": 12}, (6, 6))
    assert "its scrap is now 1 in all, in place of 2" in third.warnings


@pytest.mark.parametrize(("quantity", "units"), [(10, 8), (8, 8), (5, 5), (12, 10)])
def test_scrap_counts_towards_a_smaller_quantity(quantity, units):
    change = [{"job": "J", "quantity": quantity}]
    apart = After(SHAFTS, ROWS, now=10, progress=report(scrap=2)).then(ROWS[1:], now=10, job_changes=change)
    for new in (apart, After(SHAFTS, ROWS, now=10, progress=report(scrap=2), job_changes=change)):
        assert (new.to_come["J 2"], new.amounts("J 3"), new.stock(0)) == (units, (units, units), [90])


def test_new_operations_have_the_units_that_are_left():
    steps = [{"id": "new", **by_unit("B", produces={"shaft": 2})}]
    first = After(SHAFTS, ROWS, now=10, progress=report(scrap=2))
    new = first.then(ROWS[1:], now=10, job_changes=[{"job": "J", "operations": steps}])
    assert (new.to_come, new.amounts("J new")) == ({"J new": 8}, (0, 16))
    assert new.then(["J new B 10"], now=10, progress=report(remake=True)).to_come["J (remake 1) new"] == 2


def test_a_remake_has_the_whole_route_though_the_job_was_cut_and_scrapped_before():
    problem = SHAFTS | {"jobs": [*SHAFTS["jobs"], job("K", step("B"), after=["J"])]}
    cut = After(problem, [*ROWS, "K 1 B 40"], now=4, progress=report(paused=True, scrap=1))
    rows = ["J 1 A 6", "J 2 B 12", "J 3 A 21", "K 1 B 40"]
    new = cut.then(rows, now=5, progress=report(scrap=3, remake=True))
    remake = new.jobs["J (remake 1)"]
    assert (remake.quantity, remake.order, remake.due, remake.weight) == (3, "J", 50, 2)
    assert list(new.to_come.values()) == [6, 7, 14, 2, 3, 3, 6]
    assert [new.amounts(f"{remake.id} {n}") for n in "13"] == [(3, 0), (3, 3)]
    assert new.jobs["K"].after == ["J", remake.id]


def test_a_remake_is_made_once_and_goes_with_its_job():
    problem = shop(job("J", by_unit(), quantity=4))
    told = report(scrap=1, remake=True)
    new = After(problem, ["J 1 A 0"], now=4, progress=told)
    new = renamed(new)
    again = new.then(["again 1 A 4"], now=4, progress=told)
    assert (len(again.jobs), "`remake` has no effect" in again.warnings) == (2, True)
    assert new.then(["again 1 A 4"], now=4, due_dates=[{"job": "J", "due": 3}]).jobs["again"].due == 3
    more = new.then(["again 1 A 4"], now=4, progress=report(scrap=3, remake=True))
    assert list(more.quantities.values()) == [4, 1, 2]


def renamed(after):
    """Rows that are written by hand cannot hold an id with spaces."""
    after.problem["jobs"][-1]["id"] = "again"
    return after


@pytest.mark.parametrize(("now", "fields", "end"), [(15, {}, 10), (4, {"paused": True}, 4)])
def test_a_job_that_loses_all_its_units_ends_there_and_can_be_remade_later(now, fields, end):
    new = After(SHAFTS, ROWS, now=now, progress=report(scrap=10, **fields))
    assert [(row.operation, row.end) for row in new.plan().operations] == [("1", end)]
    assert ([new.stock(n) for n in range(3)], "all its units" in new.warnings) == ([[90], [100], [0]], True)
    assert list(new.then([], now=20, progress=report(remake=True)).to_come.values()) == [10, 10, 20]
    assert "cannot be taken back" in refused(new.problem, [], now=20, progress=report(scrap=9))[1]


def test_work_that_has_not_begun_after_all_has_no_scrap():
    some, everything = (After(SHAFTS, ROWS, now=12, progress=report(operation="2", scrap=n)) for n in (4, 10))
    new = some.then(ROWS[2:], now=12, progress=report(started=False))
    assert (list(new.to_come.values()), new.amounts("J 3"), new.stock(0)) == ([10, 10, 20], (10, 10), [100])
    assert refused(everything.problem, [], now=12, progress=report(started=False))[0] == "/progress/0/started"


def test_scrap_in_a_lot_is_that_lots_alone():
    problem = shop(job("J", by_unit(), by_unit("B"), quantity=8, lot_size=4))
    rows = ["J/1 1 A 0", "J/1 2 B 4", "J/2 1 A 4", "J/2 2 B 8"]
    new = After(problem, rows, now=4, progress=report("J/1", scrap=1, remake=True))
    assert list(new.to_come.values()) == [3, 4, 4, 1, 1]
    assert {each.order for each in new.jobs.values()} == {"J"}


def test_scrap_in_a_load_is_that_members_alone_and_frees_room_in_later_loads():
    jobs = (job(name, step(), step(), quantity=4) for name in "JK")
    rows = ["J 1 A 0", "K 1 A 0", "J 2 A 2", "K 2 A 2"]
    new = After(shop(*jobs, a={"batch_capacity": 8}), rows, now=1, progress=report(scrap=3))
    assert [each.batch_size for each in new.steps.values()] == [4, 1, 4, 4]


def test_a_step_that_overlaps_the_scrapped_one_still_waits_for_its_last_units():
    problem = shop(job("J", by_unit(transfer_quantity=1), by_unit("B"), quantity=10))
    new = After(problem, ["J 1 A 0", "J 2 B 1"], now=5, progress=report(scrap=3))
    assert [row.end for row in new.plan().operations] == [10, 11]


@pytest.mark.parametrize(
    ("progress", "pointer", "words"),
    [
        (report(scrap=11), "/progress/0/scrap", "at most the job's quantity, 10"),
        (report(operation="3", scrap=1), "/progress/0/start", "not planned to start"),
        (report(scrap=4) + report(operation="2", done_quantity=7), "/progress/1/done_quantity", "scrap, 6"),
    ],
)
def test_scrap_that_cannot_be_is_refused(progress, pointer, words):
    found, message = refused(SHAFTS, ROWS, now=12, progress=progress)
    assert (found, words in message) == (pointer, True)


def test_a_shortage_that_only_the_search_finds_is_put_down_to_the_scrap_too():
    def borrower(name):
        return job(name, step(consumes={"rack": 0.5}), step("B", produces={"rack": 0.5}), quantity=2)

    problem = shop(
        borrower("J"), borrower("K"), borrower("L") | {"quantity": 1}, items=[{"id": "rack", "on_hand": 1}]
    )
    rows = [
        f"{name} {n + 1} {machine} {4 * turn + 2 * n}"
        for turn, name in enumerate("JKL")
        for n, machine in enumerate("AB")
    ]
    events = Events(now=1, progress=report(scrap=0.5))
    with pytest.raises(InputError, match="rack") as caught:
        reschedule(parse_problem(problem), scored(problem, *rows), events, Settings(generations=0))
    assert [fault.pointer for fault in caught.value.faults] == ["/progress/0/scrap"]
