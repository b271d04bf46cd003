"""A problem is refused before the search only if it has no plan on the real calendar."""

import random

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, refusal, shop, step, steps
from tests.support.solving import solved
from wattshop import InputError, Problem
from wattshop.shop.calendar import end_of_work
from wattshop.shop.clock import HOUR, YEAR
from wattshop.shop.clock_changes import least_elapsed
from wattshop.shop.resolve import resolve
from wattshop.validation.checks import validate

NIGHT = {"shifts": [{"start": "23:00", "end": "05:00"}]}
AUTUMN = {"start": "2026-10-31T00:00", "timezone": "America/New_York"}


def times(result):
    return [(row.start_at, row.end_at) for row in result.solutions[result.chosen].operations]


@pytest.mark.parametrize("algorithm", ["ct-nsga2-plus", "ct-nsga2", "fcfs"])
def test_seven_hours_fit_into_the_night_when_the_clocks_go_back(algorithm):
    result = solved(shop(job("J", step(duration=7)), a=NIGHT, **AUTUMN), algorithm=algorithm, generations=5)
    assert times(result) == [("2026-10-31T23:00:00-04:00", "2026-11-01T05:00:00-05:00")]
    assert "job J operation 1 (first from Sat 31 Oct 23:00)" in result.warnings[0]


def test_a_break_that_the_clocks_skip_joins_two_shifts():
    shifts = [{"start": "22:00", "end": "02:00"}, {"start": "03:00", "end": "07:00"}]
    problem = shop(job("J", step(duration=8)), a={"shifts": shifts}, start=MONDAY, timezone="Europe/Berlin")
    assert times(solved(problem, generations=5)) == [
        ("2027-03-27T22:00:00+01:00", "2027-03-28T07:00:00+02:00")
    ]


def test_a_second_such_step_waits_for_the_next_year():
    problem = shop(job("J", step(duration=7), step(duration=7)), a=NIGHT, **AUTUMN)
    assert times(solved(problem, generations=5))[1][0] == "2027-11-06T23:00:00-04:00"


def test_the_long_night_is_an_option_when_it_is_near_and_not_when_it_is_far():
    either = {"options": [{"machine": "A", "duration": 7}, {"machine": "B", "duration": 40}]}
    near = solved(shop(job("J", either), a=NIGHT, **AUTUMN), objectives=["makespan"], generations=5)
    assert (near.solutions[0].values.makespan, near.warnings) == (30, [])
    [warning] = validate(Problem.model_validate(shop(job("J", either, release=48), a=NIGHT, **AUTUMN)))
    assert "never used: job J operation 1 on A" in warning


@pytest.mark.parametrize(
    ("duration", "clock", "words"),
    [
        (7.5, AUTUMN, "is 6 h (7 h when the clocks change); make it"),
        (7, AUTUMN | {"timezone": "Asia/Tokyo"}, "is 6 h; make it"),
    ],
)
def test_what_fits_no_real_night_is_refused(duration, clock, words):
    (fault,) = refusal(shop(job("J", step(duration=duration)), a=NIGHT, **clock))
    assert words in fault.message


def test_a_step_that_the_last_clock_change_leaves_behind_is_named():
    # São Paulo's clocks last went back on 17 February 2019.
    evening = {"shifts": [{"days": ["sat"], "start": "20:00", "end": "02:00"}]}
    clock = {"start": "2019-02-16T00:00", "timezone": "America/Sao_Paulo"}
    with pytest.raises(InputError, match="job J, operation 2: finds no place"):
        solved(shop(job("J", step(duration=7), step(duration=7)), a=evening, **clock), generations=1)


@pytest.mark.parametrize("seed", range(40))
def test_a_step_is_refused_exactly_when_no_stretch_of_the_real_calendar_holds_it(seed):
    rng = random.Random(seed)
    hours = ["00:00", "00:30", "01:30", "02:00", "02:30", "03:00", "05:00", "20:00", "23:30"]

    def shifts():
        days = rng.choice([None, ["sat", "sun"]])
        return [
            {"start": start, "end": end} | ({"days": days} if days else {})
            for start, end in (rng.sample(hours, 2) for _ in range(rng.randint(1, 2)))
        ]

    zone = rng.choice(["Europe/Berlin", "America/New_York", "America/Santiago", "Australia/Lord_Howe"])
    rules = {"a": {"shifts": shifts()}, "resources": [{"id": "crew", "capacity": 1, "shifts": shifts()}]}
    rules |= {"start": "2027-01-01T00:00", "timezone": zone}
    empty = resolve(Problem.model_validate(shop(job("J", step("B")), **rules)))
    calendar = empty.machines[0].calendar & empty.resources[0].calendar
    longest = max((end - start for start, end in calendar.open_spans(2 * YEAR)), default=0) / HOUR
    if not calendar.has_shifts:
        return
    validate(Problem.model_validate(shop(job("J", step(duration=longest, needs={"crew": 1})), **rules)))
    assert refusal(shop(job("J", step(duration=longest + 0.01, needs={"crew": 1})), **rules))
    if longest:
        start, work = rng.randrange(YEAR), int(calendar.open_share * YEAR * rng.random())
        assert least_elapsed(calendar, work, 4 * YEAR) <= end_of_work(calendar, start, work, 4 * YEAR) - start


def test_a_long_route_through_short_shifts_that_follow_each_other_is_planned():
    machines = [
        {"id": hour, "shifts": [{"days": ["mon"], "start": f"{hour:02}:00", "end": f"{hour + 1:02}:00"}]}
        for hour in range(22)
    ]
    problem = shop(job("J", *(step(n % 22, 1) for n in range(1100))), machines=machines, start=MONDAY)
    assert solved(problem, algorithm="fcfs").baseline.values.makespan == 49 * 168 + 22


@pytest.mark.parametrize("algorithm", ["ct-nsga2-plus", "ct-nsga2", "moead"])
def test_placeholder_durations_on_other_options_do_not_refuse_a_problem(algorithm):
    either = {"options": [{"machine": "A", "duration": 1}, {"machine": "B", "duration": 999_999}]}
    problem = shop(*(job(n, either) for n in range(200)), start=MONDAY)
    result = solved(problem, algorithm=algorithm, objectives=["makespan"], generations=3)
    assert result.solutions[0].values.makespan == 200


def test_more_work_than_the_shifts_hold_is_still_refused():
    either = {"options": [{"machine": name, "duration": 20_000} for name in "AB"], "resumable": True}
    days = {"shifts": DAY_SHIFT}
    (fault,) = refusal(shop(*(job(n, either) for n in range(7)), a=days, b=days, start=MONDAY))
    assert (fault.pointer, "would take 24 years" in fault.message) == ("/jobs", True)


@pytest.mark.parametrize(
    "rules",
    [
        {"a": {"unavailable": [{"start": "2027-03-28T02:30", "end": "2027-03-28T03:00"}]}},
        {"energy": {"price": steps((0, 1), ("2027-03-28T02:00", 2), ("2027-03-28T03:00", 3))}},
    ],
)
def test_a_conflict_that_comes_from_a_skipped_time_says_so(rules):
    (fault,) = refusal(shop(start=MONDAY, timezone="Europe/Berlin", **rules))
    assert "the clocks skip 02:" in fault.message
