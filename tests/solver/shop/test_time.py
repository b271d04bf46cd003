from datetime import date

import pytest

from tests.support.builders import MONDAY, job, shop, steps
from wattshop.model.parse import parse_problem
from wattshop.shop.clock import HOUR
from wattshop.shop.resolve import resolve

SPRING = {"start": "2027-03-28T00:00", "timezone": "Europe/Berlin"}  # 02:00 becomes 03:00
AUTUMN = {"start": "2027-10-31T00:00", "timezone": "Europe/Berlin"}  # 03:00 becomes 02:00


def resolved(*jobs, **fields):
    return resolve(parse_problem(shop(*jobs, **fields)))


def open_hours(until, machine, **fields):
    calendar = resolved(a=machine, **fields).machines[0].calendar
    return [(start / HOUR, end / HOUR) for start, end in calendar.open_spans(until * HOUR)]


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    shifts = [{"days": ["sun", "tue"], "start": "22:00", "end": "06:00"}]
    assert open_hours(168, {"shifts": shifts}, start=MONDAY) == [(0, 6), (46, 54), (166, 168)]


def test_shifts_that_touch_are_one_stretch_and_windows_cut_it():
    machine = {
        "shifts": [{"start": "06:00", "end": "14:00"}, {"start": "14:00", "end": "24:00"}],
        "unavailable": [{"start": "2027-03-02T10:00", "end": 36}],
    }
    assert open_hours(48, machine, start=MONDAY) == [(6, 24), (30, 34), (36, 48)]


@pytest.mark.parametrize(("night", "expected"), [(SPRING, [(0, 5)]), (AUTUMN, [(0, 7)])])
def test_a_clock_change_alters_the_length_of_a_shift(night, expected):
    assert open_hours(12, {"shifts": [{"start": "22:00", "end": "06:00"}]}, **night) == expected


def test_a_skipped_clock_time_is_the_end_of_the_gap_and_a_repeated_one_its_first_occurrence():
    assert resolved(**SPRING).clock.wall(date(2027, 3, 28), 150) == 2 * HOUR
    assert resolved(**AUTUMN).clock.wall(date(2027, 10, 31), 150) == 2.5 * HOUR


def test_timestamps_carry_the_offset_in_force():
    assert resolved(**AUTUMN).clock.timestamp(3 * HOUR) == "2027-10-31T02:00:00+01:00"


def test_a_date_is_the_end_of_the_day_only_when_it_is_due():
    order = resolved(job("J", release="2027-03-02", due="2027-03-02"), start=MONDAY).jobs[0]
    assert (order.release, order.due) == (24 * HOUR, 48 * HOUR)


def test_a_daily_series_runs_on_past_midnight():
    price = {"daily": [{"start": "22:00", "value": 1}, {"start": "06:00", "value": 3}]}
    tariff = resolved(start=MONDAY, energy={"price": price}).price
    assert tariff.steps(30 * HOUR) == [(0, 1), (6 * HOUR, 3), (22 * HOUR, 1), (30 * HOUR, 3)]


def test_steps_may_come_in_any_order_and_begin_before_time_0():
    tariff = resolved(energy={"price": steps((4, 9), (-1, 2), (-5, 7))}).price
    assert tariff.steps(10 * HOUR) == [(0, 2), (4 * HOUR, 9)]
