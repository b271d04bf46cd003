"""Replanning with products, loads, overlapping steps and people."""

import pytest

from tests.support.builders import job, shop, step
from wattshop import InputError, Settings, solve
from wattshop.evaluator.evaluate import evaluate
from wattshop.model.parse import parse, parse_problem
from wattshop.model.schedule import ScheduleRow
from wattshop.replan.events.apply import apply_events
from wattshop.replan.events.model import Events
from wattshop.shop.resolve import resolve

OVEN = shop(job("J", step(duration=4)), job("K", step(duration=3)), a={"batch_capacity": 2})
WELDERS = [{"id": name, "capacity": 1, "skills": ["weld"]} for name in ("one", "two")]
FLOWING = [
    {"id": "1", "options": [{"machine": "A", "duration_per_unit": 1}], "transfer_quantity": 1},
    {"id": "2", "options": [{"machine": "B", "duration_per_unit": 1}]},
]
FLOW = shop({"id": "J", "product": "bolt", "quantity": 8}, {"id": "K", "product": "bolt", "release": 50})
FLOW["products"] = [{"id": "bolt", "operations": FLOWING}]


def replanned(problem, **events):
    """The new problem, and where and when each step of its first job is, or how long it takes."""
    problem = parse_problem(problem)
    old = solve(problem, Settings(algorithm="fcfs")).solutions[0]
    new = apply_events(problem, old, parse(Events, events)).problem
    hours = [operation.options[0].duration / 3_600_000 for operation in resolve(new).operations]
    steps = zip((each for order in new.jobs for each in order.operations), hours, strict=False)
    return new, [
        (each.id, (each.actual.start, each.actual.end) if each.actual else left) for each, left in steps
    ]


def test_a_report_on_one_member_moves_the_whole_load():
    _, steps = replanned(OVEN, now=2, progress=[{"job": "K", "operation": "1", "start": 1}])
    assert steps == [("1", (1, 5)), ("1", (1, 5))]


def test_reports_that_split_a_load_get_a_warning():
    problem = parse_problem(OVEN)
    reports = [{"job": name, "operation": "1", "end": end} for name, end in (("J", 5), ("K", 6))]
    old = solve(problem, Settings(algorithm="fcfs")).solutions[0]
    (warning,) = apply_events(problem, old, Events(now=2, progress=reports)).warnings
    assert "counts as two" in warning


@pytest.mark.parametrize(
    ("scans", "spans"),
    [
        ([{"start": 0.05, "end": 3.9}, {"start": 0.25, "end": 4.15}], [(0.05, 4.15)] * 2),
        ([{"start": 0.25, "end": 4.15}, {"start": 0, "end": 3.9}], [(0, 4.15)] * 2),
        ([{"start": 0.5}, {"start": 0.6}], [(0.5, 4.6)] * 2),
        ([{"start": 0.5}, {"end": 4.9}], [(0.5, 4.9)] * 2),
        ([{"end": 3.5, "ready": 3.6}, {"end": 3.7}], [(0, 3.7)] * 2),
        ([{"start": 0, "end": 4}, {"start": 0.26, "end": 4}], [(0, 4), (0.26, 4)]),
    ],
)
def test_scans_of_one_load_within_15_minutes_are_one_load(scans, spans):
    reports = [{"job": name, "operation": "1", **scan} for name, scan in zip("JK", scans, strict=True)]
    new, steps = replanned(OVEN, now=5, progress=reports)
    assert [span for _, span in steps] == spans
    kwh = sum(10 * (end - start) for start, end in set(spans))
    assert evaluate(new, []).solution.energy_breakdown_kwh.processing == pytest.approx(kwh)


def test_a_short_member_is_done_if_its_load_stops_after_its_own_time():
    _, steps = replanned(OVEN, now=3.5, breakdowns=[{"machine": "A", "end": 5}])
    assert steps == [("1 (part 1)", (0, 3.5)), ("1", 0.5), ("1", (0, 3.5))]


def hours_left(options, *news):
    """On each option, of a step for 10 units that is replanned with each of the news in turn."""
    problem = parse_problem(shop(job("J", {"options": options}, quantity=10)))
    for events in news:
        plan = solve(problem, Settings(algorithm="fcfs")).solutions[0]
        problem = apply_events(problem, plan, parse(Events, events)).problem
        problem = parse_problem(problem.model_dump(mode="json", exclude_defaults=True))
    return [option.duration / 3_600_000 for option in resolve(problem).operations[-1].options]


def paused(now, **report):
    return {"now": now, "progress": [{"job": "J", "operation": "1", "paused": True, **report}]}


def resized(now, quantity):
    return {"now": now, "job_changes": [{"job": "J", "quantity": quantity}]}


@pytest.mark.parametrize(
    ("news", "hours"),
    [
        ([paused(5, done_quantity=2)], [8, 24.8]),  # slower than planned
        ([paused(5, done_quantity=2), resized(5, 12)], [10, 30.8]),
        ([paused(1, done_quantity=6), resized(1, 12)], [6, 18.4]),  # faster
        ([paused(5, done_quantity=2), resized(5, 1), resized(5, 12)], [10, 30.8]),
        (
            [paused(5, done_quantity=2), resized(6, 12), paused(7, done_quantity=3), resized(7, 20)],
            [17, 51.72],
        ),
        ([paused(5, remaining=15), resized(5, 12)], [17, 37]),  # no unit counts as done
    ],
)
def test_the_rest_of_a_paused_step_takes_the_time_of_its_units(news, hours):
    options = [
        {"machine": "A", "duration_per_unit": 1},
        {"machine": "B", "duration": 1, "duration_per_unit": 3},
    ]
    assert hours_left(options, *news) == pytest.approx(hours, abs=1e-5)


def test_a_breakdown_stops_a_whole_load_and_its_rest_runs_together():
    new, steps = replanned(OVEN, now=1, breakdowns=[{"machine": "A", "end": 2}])
    assert steps == [("1 (part 1)", (0, 1)), ("1", 3), ("1 (part 1)", (0, 1)), ("1", 2)]
    assert solve(new, Settings(seed=1, generations=5)).solutions[0].values.energy_kwh == 10 + 30


def test_only_jobs_that_have_begun_get_a_route_of_their_own():
    new, steps = replanned(FLOW, now=3)
    assert steps == [("1", (0, 8)), ("2", (1, 9))]
    assert [order.product for order in new.jobs] == [None, "bolt"]


def test_an_overlapping_step_ends_later_when_the_one_before_does():
    _, steps = replanned(FLOW, now=3, progress=[{"job": "J", "operation": "1", "end": 11}])
    assert steps == [("1", (0, 11)), ("2", (1, 12))]


def test_an_overlapping_step_stops_with_the_one_before():
    _, steps = replanned(FLOW, now=4, breakdowns=[{"machine": "A", "end": 6}])
    assert steps == [("1 (part 1)", (0, 4)), ("2 (part 1)", (1, 4)), ("1", 4), ("2", 5)]


def test_the_rest_of_an_overlapping_step_waits_for_its_parts():
    new, steps = replanned(FLOW, now=4, breakdowns=[{"machine": "B", "end": 5}])
    assert (steps[-1], new.jobs[0].operations[-1].release) == (("2", 5), 8)


def test_reported_work_keeps_its_people_and_stops_when_they_are_away():
    problem = shop(job("J", step(needs={"weld": 1})), resources=WELDERS)
    report = {"job": "J", "operation": "1", "assigned": {"weld": "two"}}
    new, steps = replanned(problem, now=1, progress=[report], breakdowns=[{"resource": "two", "end": 9}])
    assert (steps, new.jobs[0].operations[0].actual.assigned) == (
        [("1 (part 1)", (0, 1)), ("1", 1)],
        {"weld": "two"},
    )
    with pytest.raises(InputError, match="did you mean 'two'"):
        replanned(problem, now=1, progress=[report | {"assigned": {"weld": "twoo"}}])


def test_a_pin_whose_next_step_can_no_longer_follow_in_time_is_released():
    problem = shop(job("J", step(max_wait=0, pinned={"machine": "A", "start": 3}), step("B")))
    new, _ = replanned(problem, now=1, breakdowns=[{"machine": "B", "end": 9}])
    assert new.jobs[0].operations[0].pinned is None


def test_the_old_loads_and_people_stay_when_nothing_has_happened():
    orders = [job(name, step(needs={"weld": 1}), step("B"), release=n) for n, name in enumerate("JKL")]
    problem = parse_problem(shop(*orders, a={"batch_capacity": 3}, resources=WELDERS))
    rows = [
        ("J", 1, "A", 2),
        ("K", 1, "A", 2),
        ("L", 1, "A", 2),
        ("J", 2, "B", 4),
        ("K", 2, "B", 6),
        ("L", 2, "B", 8),
    ]
    given = [
        ScheduleRow(job=j, operation=n, machine=m, start=at, assigned={"weld": "two"}) for j, n, m, at in rows
    ]
    old = evaluate(problem, given).solution.operations
    result = solve(problem, Settings(seed=1, generations=0), previous=old)
    assert result.solutions[result.chosen].operations == old
