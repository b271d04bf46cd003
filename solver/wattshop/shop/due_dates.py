"""A job that is due on Friday is due when Friday ends. People must not read that as Saturday."""

from datetime import date

from wattshop.shop.clock import Clock


def day_ending_at(clock: Clock, moment: int) -> date | None:
    """None unless a day ends then."""
    if clock.zero is None:
        return None
    day = clock.local(moment - 1).date()
    return day if day < clock.local(moment).date() else None


def due_text(clock: Clock, moment: int) -> str:
    return clock.day_text(moment - 1) if day_ending_at(clock, moment) else clock.moment_text(moment)
