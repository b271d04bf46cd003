"""Work that is cut off more than once, or in ways that the plan did not foresee."""

import pytest

from tests.support.builders import job, shop, step
from wattshop import Events, Settings, solve
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.events.apply import apply_events
from wattshop.shop.clock import HOUR

BY_UNIT = {"options": [{"machine": "A", "duration_per_unit": 1}, {"machine": "B", "duration_per_unit": 2}]}
TEN_UNITS = shop(job("J", BY_UNIT, quantity=10))
STOP_AT_6 = {"now": 1, "breakdowns": [{"machine": "A", "start": 6, "end": 8}]}


def after(problem, *news):
    """Each step's span if it has begun, or else its hours on each option. And the last warnings."""
    problem = parse_problem(problem)
    for events in news:
        replan = apply_events(
            problem, solve(problem, Settings(algorithm="fcfs")).solutions[0], parse(Events, events)
        )
        problem = parse_problem(replan.problem.model_dump(mode="json", exclude_defaults=True))
    steps = {
        each.id: (each.fixed.start / HOUR, each.fixed.end / HOUR)
        if each.is_actual
        else [option.duration / HOUR for option in each.options]
        for each in replan.shop.operations
    }
    return steps, replan.warnings


def report(now, operation="1", **fields):
    return {"now": now, "progress": [{"job": "J", "operation": operation, **fields}]}


@pytest.mark.parametrize(
    ("news", "steps"),
    [
        (report(3, done_quantity=1), {"1 (part 1)": (0, 6), "1": [6, 12]}),
        (report(3, "1 (part 1)", done_quantity=1), {"1 (part 1)": (0, 6), "1": [6, 12]}),
        (report(3, done_quantity=8), {"1": (0, 5)}),
        (report(3, paused=True), {"1 (part 1)": (0, 3), "1": [7, 14]}),
        (report(3, "1 (part 1)", paused=True), {"1 (part 1)": (0, 3), "1": [7, 14]}),
        (report(3, remaining=4), {"1 (part 1)": (0, 6), "1": [1, 2]}),
        (report(3, "1 (part 1)", end=5.5), {"1 (part 1)": (0, 5.5), "1": [4, 8]}),
    ],
)
def test_a_report_on_work_that_a_breakdown_ahead_has_split_is_about_all_of_it(news, steps):
    assert after(TEN_UNITS, STOP_AT_6, news)[0] == steps


def test_a_count_below_what_an_earlier_pause_assumed_holds_on_every_machine():
    steps, _ = after(TEN_UNITS, report(5, paused=True), report(6, paused=True, done_quantity=3))
    assert steps["1"] == [7, 14]


def test_a_fixed_duration_that_is_done_is_not_repeated_elsewhere():
    options = [{"machine": name, "duration": 2, "duration_per_unit": 1} for name in "AB"]
    steps, _ = after(shop(job("J", {"options": options}, quantity=10)), report(5, paused=True))
    assert steps["1"] == [7, 7]


def test_the_rest_keeps_its_work_centre_beside_named_options():
    options = [
        {"work_centre": "cell", "duration": 4},
        *({"id": name, "machine": "A", "duration": hours} for name, hours in (("eco", 8), ("slow", 12))),
    ]
    problem = shop(job("J", {"options": options}), a={"work_centre": "cell"}, b={"work_centre": "cell"})
    assert after(problem, report(1, paused=True))[0]["1"] == [3, 3, 6, 9]


def test_work_that_fits_only_into_overtime_keeps_its_units():
    hours = {"shifts": [{"start": "08:00", "end": "10:00"}], "available": [{"start": 0, "end": 40}]}
    route = {"options": [{"machine": "A", "duration_per_unit": 1}]}
    problem = shop(job("J", route, quantity=10), a=hours, start="2027-03-01T00:00Z")
    assert after(problem, report(6, paused=True, done_quantity=2))[0]["1"] == [8]


@pytest.mark.parametrize(
    "news", [report(3, paused=True), {"now": 3, "breakdowns": [{"machine": "A", "end": 5}]}]
)
def test_a_next_step_that_began_early_keeps_its_past_when_the_one_before_stops(news):
    first = step(duration=6, actual={"machine": "A", "start": 0, "end": 6})
    second = step("B", 6, actual={"machine": "B", "start": 1, "end": 7})
    steps, _ = after(shop(job("J", first, second), now=2), news)
    assert steps == {"1 (part 1)": (0, 3), "2 (part 1)": (1, 3), "1": [3], "2": [4]}


def test_a_pause_holds_though_the_next_step_is_reported_as_begun():
    news = report(3, paused=True)
    news["progress"].append({"job": "J", "operation": "2", "start": 2})
    steps, _ = after(shop(job("J", step(duration=6), step("B", 6))), news)
    assert steps == {"1 (part 1)": (0, 3), "2 (part 1)": (2, 3), "1": [3], "2": [5]}


def test_a_paused_step_is_not_called_done_when_the_quantity_grows():
    steps, warnings = after(
        TEN_UNITS, report(4, paused=True) | {"job_changes": [{"job": "J", "quantity": 12}]}
    )
    assert steps["1"] == [8, 16]
    assert not any("not repeated" in warning for warning in warnings)


def test_a_smaller_quantity_can_end_work_before_the_breakdown_ahead():
    smaller = {"now": 2, "job_changes": [{"job": "J", "quantity": 4}]}
    assert after(TEN_UNITS, STOP_AT_6, smaller)[0] == {"1": (0, 4)}


def test_a_load_stops_as_a_whole_when_one_members_person_is_away():
    tended = job("J", step(duration=4, needs={"crew": 1}))
    other = job("K", step(duration=4) | {"id": "other"})
    problem = shop(tended, other, a={"batch_capacity": 2}, resources=[{"id": "crew", "capacity": 1}])
    steps, _ = after(problem, {"now": 1, "breakdowns": [{"resource": "crew", "end": 3, "amount": 1}]})
    assert steps == {"1 (part 1)": (0, 1), "1": [3], "other (part 1)": (0, 1), "other": [3]}


def test_work_behind_a_step_that_ended_out_of_turn_keeps_its_past():
    first = step(duration=6, actual={"machine": "A", "start": 0, "end": 6})
    second = step("B", 1, actual={"machine": "B", "start": 0, "end": 1})
    steps, _ = after(shop(job("J", first, second, step("B", 5)), now=1), report(3, paused=True))
    assert (steps["3 (part 1)"], steps["3"]) == ((1, 3), [3])


def test_a_pause_in_closed_hours_keeps_what_the_next_step_has_done_since():
    first = step(duration=4, resumable=True, actual={"machine": "A", "start": 0, "end": 9})
    second = step("B", 6, actual={"machine": "B", "start": 3, "end": 9})
    problem = shop(job("J", first, second), now=4, a={"unavailable": [{"start": 2, "end": 7}]})
    steps, _ = after(problem, report(5, paused=True))
    assert steps == {"1 (part 1)": (0, 2), "2 (part 1)": (3, 5), "1": [2], "2": [4]}


def test_a_new_quantity_leaves_past_work_on_the_option_that_it_was_taken_to_be_on():
    speeds = [
        {"id": name, "machine": "A", "duration_per_unit": pace, "kw": kw}
        for name, pace, kw in (("eco", 2, 3), ("fast", 1, 9))
    ]
    done = {"options": speeds, "actual": {"machine": "A", "start": 0, "end": 4}}
    problem = parse_problem(shop(job("J", done, quantity=2), now=4))
    [old] = solve(problem, Settings(algorithm="fcfs")).solutions
    new = apply_events(problem, old, Events(now=4, job_changes=[{"job": "J", "quantity": 4}])).problem
    assert (
        solve(new, Settings(algorithm="fcfs")).solutions[0].values.energy_kwh == old.values.energy_kwh == 12
    )
