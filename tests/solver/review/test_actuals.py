"""What was reported, what was only assumed, and how both compare with the plan."""

import random

import numpy as np
import pytest

from tests.support.actuals import compared
from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step, steps
from tests.support.random_events import random_events
from tests.support.random_problems import random_problem
from tests.support.replans import After, by_unit, refused, report
from tests.support.solving import solved
from wattshop import InputError, Settings
from wattshop.model.parse import parse_problem
from wattshop.replan.events.apply import apply_events
from wattshop.replan.events.posted_records import with_records
from wattshop.replan.events.reposting import carried_over
from wattshop.review.actuals.compare import compare
from wattshop.shop.metered import Metered
from wattshop.shop.resolve import resolve
from wattshop.solving.preview import preview

ONE = shop(job("J", step(duration=4), due=5))
PLAN = ["J 1 A 1"]
OVEN = shop(job("J", step(duration=4)), job("K", step(duration=3)), a={"batch_capacity": 2})
LOAD = ["J 1 A 0", "K 1 A 0"]


@pytest.mark.parametrize(
    ("now", "told", "assumed", "delay", "duration"),
    [
        (9, None, "all", None, None),
        (9, {}, "times", None, None),
        (9, {"end": 7}, "start", None, None),
        (9, {"start": 2}, "end", 1, None),
        (9, {"start": 2, "end": 7}, None, 1, 5),
        (9, {"start": 1, "end": 5}, None, 0, 4),
        (6, {"start": 2, "end": 7}, "end", 1, None),
        (6, {"start": 2, "remaining": 0}, "end", 1, None),
    ],
)
def test_only_what_a_report_gives_is_compared(now, told, assumed, delay, duration):
    after = After(ONE, PLAN, now=now, progress=[] if told is None else report(**told))
    (row,) = compared(after.problem).operations
    assert (row.assumed, row.start_delay, row.duration, row.planned_start) == (assumed, delay, duration, 1)
    assert after.plan().operations[0].assumed == assumed


def test_later_reports_add_up_and_an_expected_end_stays_assumed():
    assumed = After(ONE, PLAN, now=2)
    expected = assumed.then([], now=3, progress=report(start=2, end=8))
    passed = expected.then([], now=9)
    ended = passed.then([], now=10, progress=report(end=8))
    moved = ended.then([], now=11, progress=report(start=3))
    rows = [compared(each.problem).operations[0] for each in (assumed, expected, passed, ended, moved)]
    assert [row.assumed for row in rows] == ["all", "end", "end", None, "end"]
    assert (rows[3].planned_start, rows[3].duration, rows[3].standard_duration) == (1, 6, 4)


def test_work_that_has_not_begun_after_all_loses_its_record():
    after = After(ONE, PLAN, now=2, progress=report(kwh=9)).then([], now=3, progress=report(started=False))
    assert after.jobs["J"].operations[0].record is None
    (row,) = compared(after.then(["J 1 A 6"], now=12).problem).operations
    assert (row.assumed, row.planned_start, row.kwh) == ("all", 6, None)


def test_work_that_was_given_as_running_has_no_reported_end():
    running = shop(job("J", step(actual={"machine": "A", "start": 0, "end": 3})), now=1)
    for problem in (running, After(running, [], now=5).problem):
        (row,) = compared(problem).operations
        assert (row.assumed, row.duration) == ("end", None)


def test_kwh_is_kept_and_is_no_news():
    plain, metered = After(ONE, PLAN, now=6), After(ONE, PLAN, now=6, progress=report(kwh=50))
    assert (metered.terms.keeps_plan, metered.warnings) == (True, "")
    assert metered.plan().values == plain.plan().values
    totals = compared(metered.then([], now=7).problem).totals
    assert (totals.kwh, totals.planned_kwh, totals.reported) == (50, 40, 1)
    assert refused(ONE, PLAN, now=0, progress=report(kwh=5))[0] == "/progress/0/start"


def test_kwh_of_running_work_is_compared_with_the_plan_up_to_then():
    after = After(ONE, PLAN, now=2, progress=report(kwh=12)).then([], now=9)
    (row,) = compared(after.problem).operations
    assert (row.kwh, row.planned_kwh, row.metered_share) == (12, 10, 0.25)


def test_a_load_is_one_run_with_one_figure():
    first = After(OVEN, LOAD, now=6, progress=report("K", start=0, end=5, kwh=70))
    totals = compared(first.problem).totals
    assert (totals.reported, totals.durations, totals.duration, totals.standard_duration) == (2, 1, 5, 4)
    assert (totals.metered, totals.kwh, totals.planned_kwh) == (1, 70, 40)
    assert compared(first.then([], now=7, progress=report("J", kwh=60)).problem).totals.kwh == 60
    both = first.then([], now=7, progress=report("J", kwh=30) + report("K", kwh=45))
    assert "the largest counts, 45" in both.warnings
    assert compared(both.problem).totals.kwh == 45


def test_kwh_of_a_cut_step_is_its_total_so_far():
    paused = After(ONE, PLAN, now=2, progress=report(paused=True, kwh=11))
    assert [
        (row.operation, row.kwh, row.planned_kwh) for row in compared(paused.problem, "J 1 A 5").operations
    ] == [("1 (part 1)", 11, 10)]
    waiting = paused.then(["J 1 A 5"], now=3, progress=report(kwh=13))
    assert (waiting.terms.keeps_plan, compared(waiting.problem, "J 1 A 5").totals.kwh) == (True, 13)
    done = compared(waiting.then(["J 1 A 5"], now=9, progress=report(kwh=50)).problem)
    assert (done.totals.metered, done.totals.kwh, done.totals.planned_kwh) == (1, 50, 40)


def test_each_lot_has_its_own_record_and_the_lots_are_delivered_together():
    problem = shop({"id": "J", "product": "P", "quantity": 4, "lot_size": 2, "due": 4})
    problem["products"] = [{"id": "P", "operations": [{"id": "1", **by_unit()}]}]
    after = After(problem, ["J/1 1 A 0", "J/2 1 A 2"], now=6, progress=report("J/2", start=2, end=5, kwh=33))
    answer = compared(after.problem)
    assert [(row.assumed, row.kwh) for row in answer.operations] == [("all", None), (None, 33)]
    assert {each.record.product for each in after.jobs.values()} == {"P"}
    (order,) = answer.deliveries
    assert (order.order, order.status, order.lateness, order.first_completion) == ("J", "reported", 1, 4)


@pytest.mark.parametrize(("now", "end", "standard"), [(5, 4, 4), (2, 8, 8)])
def test_a_new_quantity_changes_the_standard_only_of_running_work(now, end, standard):
    problem = shop(job("J", by_unit(), quantity=4))
    resized = After(problem, ["J 1 A 0"], now=now, job_changes=[{"job": "J", "quantity": 8}])
    (row,) = compared(resized.then([], now=9, progress=report(start=0, end=end)).problem).operations
    assert row.standard_duration == row.duration == standard


def test_the_standard_is_for_the_units_that_scrap_has_left():
    problem = shop(job("J", by_unit(), by_unit("B"), quantity=4))
    told = report(scrap=1) + report(operation="2", start=4, end=7)
    last = compared(After(problem, ["J 1 A 0", "J 2 B 4"], now=9, progress=told).problem).operations[-1]
    assert last.standard_duration == last.duration == 3


def test_closed_hours_are_no_working_time_and_a_strange_machine_has_no_standard():
    problem = shop(job("J", step(duration=4, resumable=True)), a={"shifts": DAY_SHIFT}, start=MONDAY)
    (paused,) = compared(
        After(problem, ["J 1 A 14"], now=40, progress=report(start=14, end=35)).problem
    ).operations
    assert (paused.duration, paused.standard_duration) == (5, 4)
    elsewhere = After(problem, ["J 1 A 14"], now=40, progress=report(machine="B", start=14, end=20))
    (row,) = compared(elsewhere.problem).operations
    assert (row.planned_machine, row.duration, row.standard_duration) == ("A", 6, None)


def test_deliveries_leave_out_assumed_and_cancelled_jobs_and_count_overdue_ones():
    jobs = [job(name, due=due) for name, due in (("told", 2), ("silent", 4), ("stuck", 7))]
    problem = shop(*jobs, job("gone", step("B"), step("B", 9), due=20))
    rows = ["told 1 A 0", "silent 1 A 2", "stuck 1 A 4", "gone 1 B 0", "gone 2 B 9"]
    told = report("told", end=2) + report("stuck", started=False)
    after = After(problem, rows, now=8, progress=told, cancelled_jobs=["gone"]).then(["stuck 1 A 9"], now=9)
    answer = compared(after.problem, "stuck 1 A 9")
    assert [(each.order, each.status, each.first_completion) for each in answer.deliveries] == [
        ("told", "reported", 2),
        ("silent", "assumed", 4),
        ("stuck", "overdue", 6),
    ]
    totals = answer.totals
    assert (totals.deliveries, totals.on_time, totals.planned_on_time, totals.assumed_deliveries) == (
        2,
        1,
        2,
        1,
    )


def reposted(old, rows, new):
    """The new problem with its records."""
    previous, _ = carried_over(resolve(parse_problem(old)), scored(old, *rows), resolve(parse_problem(new)))
    return with_records(parse_problem(new), previous.terms.records).model_dump(exclude_defaults=True)


def test_a_problem_that_is_posted_again_is_compared_with_the_plan_before():
    def posted(start, began, ended):
        actual = {"machine": "A", "start": began, "end": ended}
        return shop(job("J", step(duration=4, actual=actual)), start=f"2027-03-01T{start}:00+01:00", now=9)

    first = reposted(ONE | {"start": MONDAY}, PLAN, posted("01:00", 1, 6))
    answer = compared(reposted(first, [], posted("02:00", 0, 6)))
    (row,), (order,) = answer.operations, answer.deliveries
    assert (row.assumed, row.planned_start, row.start_delay, row.duration) == (None, -1, 1, 6)
    assert order.first_completion == 3


def test_a_time_that_is_corrected_in_a_fetched_problem_is_reported():
    old, new = After(ONE, PLAN, now=9).problem, After(ONE, PLAN, now=9).problem
    assert compared(reposted(old, [], new)).operations[0].assumed == "all"
    new["jobs"][0]["operations"][0]["actual"]["end"] = 7
    assert compared(reposted(old, [], new)).operations[0].assumed == "start"


def test_work_that_an_earlier_release_replanned_stays_unknown_until_it_is_reported():
    stored = shop(job("J", step(actual={"machine": "A", "start": 0, "end": 2})), now=3)
    later = After(with_records(parse_problem(stored), None).model_dump(exclude_defaults=True), [], now=4)
    answer = compared(later.problem)
    assert (answer.totals.unknown, answer.totals.durations) == (1, 0)
    assert "earlier release" in answer.notes[0]
    assert compared(later.then([], now=5, progress=report(start=0, end=2)).problem).totals.durations == 1


def test_a_machines_meter_gives_a_steps_energy_only_from_whole_intervals_of_reported_work():
    problem = shop(job("J", step(duration=4)), job("K"), job("L"))
    told = report(start=0.5, end=4.5) + report("K", start=4.5, end=5.5)
    after = After(problem, ["J 1 A 0", "K 1 A 4", "L 1 A 7"], now=9, progress=told)
    answer = compared(after.problem, meter="hours,A (kW)\n" + "\n".join(f"{hour},12" for hour in range(12)))
    assert [(row.kwh, row.planned_kwh, row.metered_share) for row in answer.operations] == [
        (36, 30, 0.75),
        (None, None, None),
        (None, None, None),
    ]
    (meter,) = answer.meters
    assert (meter.machine, meter.kwh, meter.planned_kwh) == ("A", 108, 7 * 10 + 1.5 * 2)
    assert any("no kWh for 1 reported run" in note for note in answer.notes)


@pytest.mark.parametrize(("last", "planned"), [(0, [15, 15]), (-1, [15, 15 - 5 - 5])])
def test_the_sites_meter_is_compared_by_day_with_the_base_load_and_generation(last, planned):
    energy = {"base_load_kw": 5, "generation_kw": steps((0, 0), (2, 20))}
    problem = shop(job("J", step(duration=4)), energy=energy, start="2027-03-01T23:00+01:00")
    times = ["01T23", "02T00", "02T01", "02T02"]
    meter = "time,kW\n" + "\n".join(
        f"2027-03-{at}:00,{kw}" for at, kw in zip(times, [9, 8, 0, last], strict=True)
    )
    (site,) = compared(problem, "J 1 A 0", meter=meter).meters
    assert [(day.kwh, day.planned_kwh) for day in site.days] == list(zip([9, 8 + last], planned, strict=True))


def test_a_meter_of_another_time_gets_a_warning():
    answer = compared(ONE, *PLAN, meter="hours,kW\n50,1\n51,2")
    assert (answer.meters, "no whole interval" in answer.warnings[0]) == ([], True)


@pytest.mark.parametrize("seed", range(12))
def test_kwh_changes_no_plan_and_meters_add_up_to_the_plans_energy(seed):
    rng, problem = random.Random(seed), parse_problem(random_problem(seed))
    result = solved(problem.model_dump(exclude_defaults=True), algorithm="fcfs")
    plan = result.solutions[result.chosen]
    for _ in range(3):
        events = random_events(rng, problem, plan)
        told = [each.model_copy(update={"kwh": 7.0 if each.started else None}) for each in events.progress]
        try:
            plain = apply_events(problem, plan, events)
        except InputError:
            continue
        metered = apply_events(problem, plan, events.model_copy(update={"progress": told}))
        unrecorded = {"jobs": {"__all__": {"operations": {"__all__": {"record"}}}}}
        assert metered.problem.model_dump(exclude=unrecorded) == plain.problem.model_dump(exclude=unrecorded)
        assert metered.previous.terms == plain.previous.terms
        problem, plan = metered.problem, preview(metered, Settings())[0]
    end = np.array([resolve(problem).clock.ms(plan.values.makespan)])
    meters = [Metered(each.id, 0 * end, end, np.ones(1)) for each in problem.machines]
    answer = compare(problem, plan, meters)
    assert len(answer.operations) == sum(row.fixed == "actual" for row in plan.operations)
    planned = [each.energy_kwh for each in plan.machines]
    assert [each.planned_kwh for each in answer.meters] == pytest.approx(planned, abs=1e-5)
