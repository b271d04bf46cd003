"""Where a chart's ticks go."""

import math
from datetime import timedelta

from wattshop.formats.schedules.figures import figure
from wattshop.shop.clock import DAY, MINUTE, MINUTES_A_DAY, Clock

_MOST_TICKS = 16
_CLOCK_STEPS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, MINUTES_A_DAY)


def round_step(span: float, most_steps: int) -> float:
    """The smallest of 1, 2, 5, 10, 20... that covers `span` in so many steps."""
    power = 10.0 ** math.floor(math.log10(span / most_steps))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor * most_steps >= span)


def time_ticks(clock: Clock, end: float) -> list[tuple[float, str, str]]:
    """Each tick's moment, its label, and the date to show under the first tick of a day."""
    end_ms = clock.ms(end)
    if clock.zero is None or end_ms < 3 * MINUTE:
        step = round_step(end, _MOST_TICKS)
        return [(number * step, figure(number * step), "") for number in range(int(end / step + 1e-9) + 1)]
    minutes = next(
        (step for step in _CLOCK_STEPS_MIN if step * MINUTE * _MOST_TICKS >= end_ms), MINUTES_A_DAY
    )
    days_apart = math.ceil(end_ms / DAY / _MOST_TICKS)
    ticks: dict[int, tuple[float, str, str]] = {}
    for number in range(0, end_ms // DAY + 2, days_apart):
        day = clock.local(0).date() + timedelta(days=number)
        heading = f"{day:%a} {day.day} {day:%b}"
        for minute in range(0, MINUTES_A_DAY, minutes):
            if 0 <= (ms := clock.wall(day, minute)) <= end_ms:
                labels = (heading, "") if minutes == MINUTES_A_DAY else (f"{clock.local(ms):%H:%M}", heading)
                ticks.setdefault(ms, (ms / clock.unit_ms, *labels))
                heading = ""
    return list(ticks.values())
