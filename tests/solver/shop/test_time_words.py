"""Times and figures as a planner reads them."""

from datetime import UTC, datetime
from random import Random
from zoneinfo import ZoneInfo

from wattshop.model.fields import figure_text, figures_text
from wattshop.shop.clock import DAY, HOUR, MINUTE, SECOND, Clock
from wattshop.shop.due_dates import due_text

# The clocks go back in the night after it.
ZERO, BERLIN = datetime(2027, 10, 30, tzinfo=UTC), ZoneInfo("Europe/Berlin")
DATED, PLAIN = Clock(MINUTE, ZERO, BERLIN), Clock(MINUTE)


def test_a_moment_has_seconds_an_offset_or_a_year_only_where_they_matter():
    assert DATED.moment_text(7 * HOUR + 30_500, 0) == "Sat 30 Oct 09:00"
    assert DATED.moment_text(7 * HOUR + 30_500, 7 * HOUR) == "Sat 30 Oct 09:00:30"
    assert Clock(SECOND, ZERO, BERLIN).moment_text(30_500) == "Sat 30 Oct 02:00:30"
    assert DATED.period_text(DAY, DAY + HOUR) == "from Sun 31 Oct 02:00 (UTC+02:00) to 02:00 (UTC+01:00)"
    assert DATED.moment_text(-365 * DAY) == "Fri 30 Oct 2026 01:00"
    assert due_text(DATED, 22 * HOUR) == "Sat 30 Oct"
    assert (PLAIN.moment_text(100_000), PLAIN.zero_text()) == ("1.67 min", "the plan's start")


def test_durations_and_figures_are_rounded():
    lengths = (DATED.ms(4260.2666667), 65 * MINUTE, 90_400, HOUR - 1, 1, 0)
    assert list(map(DATED.duration_text, lengths)) == [
        "71 h",
        "1 h 5 min",
        "1 min 30 s",
        "1 h",
        "0.001 s",
        "0 min",
    ]
    assert list(map(figure_text, (1234.5678, 100, 0.00042, 0))) == ["1,234.57", "100", "0.00042", "0"]


def test_two_values_that_differ_never_read_the_same():
    draw = Random(1)
    for _ in range(2000):
        first = draw.randrange(3000) * draw.choice([1, SECOND, MINUTE]) + draw.choice([0, -1, 500, 30_000])
        second = first + draw.choice([1, 499, SECOND, 29_999, MINUTE - 1, HOUR])
        for text in (DATED.moment_text, DATED.duration_text, PLAIN.moment_text, Clock(HOUR).moment_text):
            assert text(first, second) != text(second, first)
        assert len(set(figures_text(first / 1e6, second / 1e6))) == 2
