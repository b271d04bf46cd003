"""Moments and durations as a planner says them."""

from wattshop.shop.clock import HOUR, MINUTE, Clock


def duration_words(ms: int) -> str:
    """In hours at most, since "a day" could be taken for a working day."""
    if ms < MINUTE:
        return f"{ms / 1000:g} s"
    large, small, size = ("min", "s", 1000) if ms < HOUR else ("h", "min", MINUTE)
    whole, rest = divmod(round(ms / size), 60)
    return f"{whole:,} {large}" + (f" {rest} {small}" if rest else "")


def moment_words(clock: Clock, ms: int) -> str:
    """Such as "Tue 8 Jun 14:00"."""
    if clock.zero is None:
        return clock.duration_text(ms)
    local = clock.local(ms)
    return f"{local:%a} {local.day} {local:%b %H:%M}"


def period_words(clock: Clock, start: int, end: int) -> str:
    is_one_day = clock.zero is not None and clock.local(start).date() == clock.local(end).date()
    until = f"{clock.local(end):%H:%M}" if is_one_day else moment_words(clock, end)
    return f"from {moment_words(clock, start)} to {until}"
