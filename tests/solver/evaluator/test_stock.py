"""Stock, lots and orders, on schedules small enough to follow by hand."""

from dataclasses import astuple

import pytest

from tests.support.builders import MONDAY, job, judge, refusal, scored, shop, step

TAKES, MAKES = {"consumes": {"x": 4}}, {"produces": {"x": 4}}


def stocked(*jobs, item=None, **fields):
    return shop(*jobs, items=[{"id": "x", **(item or {})}], **fields)


def broken(problem, *rows):
    return [
        (fault.job, fault.rule, fault.message.split(": ", 1)[1]) for fault in judge(problem, *rows).violations
    ]


def curve(solution):
    (item,) = solution.stock
    return list(zip(item.times, item.levels, strict=True))


def test_a_problem_without_the_rules_has_none_of_their_fields():
    solution = scored(shop(), "J 1 A 0")
    assert (solution.purchases, solution.stock, solution.tool_changes) == (None, None, None)
    assert (solution.machines[0].warm_ups, solution.machines[0].held_hot) == (None, None)
    assert (solution.jobs[0].order, solution.jobs[0].quantity) == (None, None)


def test_what_is_made_counts_once_it_has_waited_and_is_netted_with_what_is_taken_then():
    problem = stocked(
        job("M", step(wait_after=1, **MAKES), quantity=3),
        job("U", step("B", **TAKES), quantity=2),
        item={"capacity": 4},
    )
    # 12 come at 3 and 8 go at once, so the 12 are never in the silo of 4.
    assert curve(scored(problem, "M 1 A 0", "U 1 B 3")) == [(0, 0), (3, 4)]
    assert broken(problem, "M 1 A 0", "U 1 B 2.5") == [
        ("U", "release", "takes 8 of item x at 2.5 h, which leaves the stock 8 short")
    ]
    (fault,) = judge(problem, "M 1 A 0", "U 1 B 3.5").violations
    assert (fault.job, fault.rule, fault.item, fault.pointer) == ("M", "capacity", "x", "/operations/0")
    assert "adds 12 of item x at 3 h, which fills the stock to 12, above its capacity of 4" in fault.message


def test_an_overdue_receipt_counts_from_now():
    problem = stocked(job("U", step(**TAKES)), item={"receipts": [{"at": 1, "quantity": 5}]}, now=2)
    assert curve(scored(problem, "U 1 A 4")) == [(2, 5), (4, 1)]


def test_a_receipt_may_overfill_a_silo_and_is_warned_of():
    item = {"on_hand": 3, "capacity": 5, "receipts": [{"at": 1, "quantity": 1_500_000}]}
    evaluation = judge(stocked(job("U", step(**TAKES)), item=item), "U 1 A 2")
    assert evaluation.valid
    assert evaluation.warnings == [
        "item x: a delivery or reported work fills the stock to 1,500,003 at 1 h, above its capacity of 5"
    ]


def test_only_the_shortfall_is_bought_and_not_before_the_lead_time():
    users = [job(name, step(**TAKES)) for name in "UVW"]
    item = {"on_hand": 5, "lead_time": 3, "receipts": [{"at": 7, "quantity": 1.5}]}
    problem = stocked(*users, item=item, now=1, start=MONDAY)
    solution = scored(problem, "U 1 A 1", "V 1 A 4", "W 1 A 8")
    # U leaves 1, so V lacks 3. Then 1.5 come, and W lacks 2.5.
    assert [astuple(row) for row in solution.purchases] == [
        ("x", 3, 4, 1, "V", "2027-03-01T04:00:00+01:00", "2027-03-01T01:00:00+01:00"),
        ("x", 2.5, 8, 5, "W", "2027-03-01T08:00:00+01:00", "2027-03-01T05:00:00+01:00"),
    ]
    assert curve(solution) == [(1, 1), (4, 0), (7, 1.5), (8, 0)]
    ((name, _, cause),) = broken(problem, "U 1 A 1", "V 1 A 3.5", "W 1 A 8")
    assert name == "V"
    assert cause.endswith("3 short; none can be bought before Mon 1 Mar 04:00")


@pytest.mark.parametrize(("end", "levels"), [(2, [(2, 4), (5, 0)]), (3, [(2, 4), (3, 8), (5, 4)])])
def test_reported_work_has_had_its_material_and_adds_only_what_is_ready_after_now(end, levels):
    done = step(actual={"machine": "A", "start": 0, "end": end}, **TAKES, **MAKES)
    problem = stocked(job("M", done), job("U", step("B", **TAKES)), item={"on_hand": 4, "capacity": 4}, now=2)
    assert curve(scored(problem, "U 1 B 5")) == levels


@pytest.mark.parametrize("scale", [1, 1e9])
def test_rounding_neither_breaks_the_stock_nor_buys_any(scale):
    users = [job(f"U{n}", step(duration=0, consumes={"x": 0.1 * scale / 3})) for n in range(30)]
    for item in ({"on_hand": scale}, {"on_hand": scale, "lead_time": 0}):
        solution = scored(stocked(*users, item=item), *(f"U{n} 1 A {n}" for n in range(30)))
        assert (solution.purchases, curve(solution)[-1]) == ([], (29, 0))


def test_a_pin_cannot_count_on_what_free_work_makes():
    pinned = job("U", step("B", pinned={"machine": "B", "start": 9}, **TAKES))
    (fault,) = refusal(stocked(job("M", step(**MAKES), quantity=4, lot_size=1), pinned, item={"on_hand": 3}))
    assert (fault.pointer, fault.item) == ("/jobs/1/operations/0/pinned", "x")
    assert "as pinned, it takes 4 of item x at 9 h, which leaves the stock 1 short" in fault.message


def test_a_pin_that_pauses_gets_the_person_with_whom_its_output_fits_the_silo():
    people = [
        {"id": "early", "capacity": 1, "skills": ["fill"]},
        {"id": "late", "capacity": 1, "skills": ["fill"], "unavailable": [{"start": 1, "end": 4}]},
    ]
    fills = step(resumable=True, needs={"fill": 1}, pinned={"machine": "A", "start": 0}, **MAKES)
    empties = step("B", pinned={"machine": "B", "start": 3}, wait_after=0, **TAKES)
    problem = stocked(
        job("M", fills), job("U", empties), item={"on_hand": 4, "capacity": 4}, resources=people
    )
    row = scored(problem).operations[0]
    assert (row.assigned, row.end) == ({"fill": "late"}, 5)


def test_an_order_is_as_late_as_its_worst_job_and_counts_once():
    jobs = [job("J", due=1, order="O", weight=5), job("K", due=1, order="O"), job("L", step("B"), due=0)]
    solution = scored(shop(*jobs), "J 1 A 0", "K 1 A 2", "L 1 B 0")
    # J is 1 h late at weight 5, which beats K's 3 h. L adds its 2.
    assert (solution.values.tardiness, solution.values.late_jobs, solution.late_jobs) == (7, 2, 2)
    assert [(each.lateness, each.order) for each in solution.jobs] == [(1, "O"), (3, "O"), (2, None)]


def test_a_schedule_names_lots():
    problem = shop(job("J", quantity=5, lot_size=3, due=1))
    solution = scored(problem, "J/2 1 A 0", "J/1 1 A 2")
    assert [(each.job, each.order, each.quantity) for each in solution.jobs] == [
        ("J/1", "J", 3),
        ("J/2", "J", 2),
    ]
    assert (solution.values.tardiness, solution.late_jobs) == (3, 1)
    found = broken(problem, "J 1 A 0")
    assert [rule for _, rule, _ in found] == ["unknown", "missing", "missing"]
    assert found[0][2] == "the job is split into lots; give a row for each, from J/1 to J/2"


def test_a_job_starts_within_its_max_wait_of_the_end_of_each_job_before_it():
    problem = shop(job("K", step(wait_after=1)), job("L"), job("J", step("B"), after=["K", "L"], max_wait=3))
    scored(problem, "K 1 A 0", "L 1 A 2", "J 1 B 5")
    assert broken(problem, "K 1 A 0", "L 1 A 2", "J 1 B 5.5") == [
        ("J", "max_wait", "starts 3 h 30 min after job K ends, and its job's `max_wait` is 3 h")
    ]


def test_after_reported_work_a_jobs_max_wait_is_only_warned_of():
    done = job("K", step(actual={"machine": "A", "start": 0, "end": 2}))
    evaluation = judge(shop(done, job("J", after=["K"], max_wait=1), now=4), "J 1 A 4")
    assert evaluation.valid
    assert evaluation.warnings == [
        "job J, operation 1: starts 2 h after job K ends, and its job's `max_wait` is 1 h; check the parts"
    ]


@pytest.mark.parametrize(
    "b", [{"unavailable": [{"start": 1, "end": 4}]}, {"warm_up": {"duration": 4, "kw": 1}}]
)
def test_a_pin_is_refused_if_the_job_tied_to_it_cannot_follow(b):
    def problem(most):
        pinned = job("K", step(pinned={"machine": "A", "start": 0}))
        return shop(pinned, job("J", step("B"), after=["K"], max_wait=most), b=b)

    scored(problem(2), "J 1 B 4")
    (fault,) = refusal(problem(1.5))
    assert "ends at 2 h, and job J cannot start within its `max_wait` of that" in fault.message
