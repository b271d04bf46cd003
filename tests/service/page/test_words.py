"""The page's dates, durations and comparisons, run in the browser."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest


@pytest.fixture
def run_script(planner):
    planner.open()

    def run(body, given):
        script = f"""async (given) => {{
            const {{ Clock }} = await import("./page/text/clock.js");
            const {{ trade }} = await import("./page/text/measures.js");
            const {{ dayTicks, hourTicks }} = await import("./page/charts/ticks.js");
            {body}
        }}"""
        return planner.page.evaluate(script, given)

    return run


def test_dates_agree_with_python_in_every_form_of_start(run_script):
    draw, cases, expected = random.Random(1), [], []
    starts = ["2027-03-27T06:00", "2027-03-27", "20270327T0630", "2027-W12-6t06", "2027-03-28 02:30:15,5"]
    starts += ["2027-10-31T02:30", "2027-03-27T06:00Z", "2027-03-27T06:00:00-0330", "2027-03-27T06:00+05"]
    for start in starts:
        for name in ["Europe/Berlin", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu", None]:
            given = datetime.fromisoformat(start.upper())
            if zone := ZoneInfo(name) if name else given.tzinfo:
                zero = given.replace(tzinfo=given.tzinfo or zone).astimezone(UTC)
                for minutes in (0, draw.randrange(3000), draw.randrange(500_000)):
                    local = (zero + timedelta(minutes=minutes)).astimezone(zone)
                    cases.append([{"time_unit": "minute", "start": start, "timezone": name}, minutes])
                    expected.append(f"{local:%a} {local.day} {local:%b %H:%M}")
    assert run_script("return given.map(([run, time]) => new Clock(run).moment(time))", cases) == expected


def test_ticks_follow_the_shops_clocks_across_a_change(run_script):
    run = {"time_unit": "hour", "start": "2027-03-28T00:00", "timezone": "Europe/Berlin"}
    script = "const c = new Clock(given); return [dayTicks(0, 48, 9, c), hourTicks(0, 3, 3, c)]"
    days, hours = run_script(script, run)
    assert [tick["value"] for tick in days] == [0, 23, 47]
    assert [tick["label"] for tick in hours] == ["00:00", "01:00", "03:00", "04:00"]


def test_trades_in_words(run_script):
    def plan(makespan=600, tardiness=0, late_jobs=0, cost=100):
        return {
            "values": {"makespan": makespan, "tardiness": tardiness, "cost": cost},
            "late_jobs": late_jobs,
        }

    cases = {
        "2 h later, 11% cheaper": [plan(makespan=720, cost=89), plan()],
        "30 s sooner, 2.5% more expensive": [plan(makespan=599.5, cost=102.5), plan()],
        "1 fewer late job": [plan(), plan(tardiness=5, late_jobs=1)],
        "1 h 5 min more lateness": [plan(tardiness=70, late_jobs=1), plan(tardiness=5, late_jobs=1)],
        "2 more late jobs, 1 h less lateness": [plan(600, 30, 3), plan(600, 90, 1)],
        "20 cheaper": [plan(cost=-30), plan(cost=-10)],
        "no different": [plan(), plan()],
    }
    script = """const clock = new Clock({ time_unit: "minute" });
        return given.map(([a, b]) => trade(a, b, ["makespan", "tardiness", "cost"], clock))"""
    assert run_script(script, list(cases.values())) == list(cases)
