"""Tells whether changes do nothing but open machines and resources for longer.

Such hours are an offer, which a plant can turn down. But a plan for the changed problem cannot: its machines
idle in them, and its setups and paused work move into them. So a loss there is no loss of the plant's.
"""

from collections.abc import Iterator

from wattshop.model.problem import Problem
from wattshop.shop.calendar import Calendar, intersect
from wattshop.shop.types import Shop

_HOURS = {"__all__": {"shifts", "available", "unavailable"}}


def only_adds_hours(original: Problem, changed: Problem, old: Shop, new: Shop, until: int) -> bool:
    before, after = (
        each.model_dump(
            exclude={"name": True, "machines": _HOURS, "resources": _HOURS}, exclude_defaults=True
        )
        for each in (original, changed)
    )
    if before != after:
        return False
    for one, other in zip(old.resources, new.resources, strict=True):
        if not set(other.headcount.absences) <= set(one.headcount.absences):
            return False
    spans = ((was.open_spans(until), now.open_spans(until)) for was, now in _calendars(old, new))
    return all(intersect(was, now) == was for was, now in spans)


def _calendars(old: Shop, new: Shop) -> Iterator[tuple[Calendar, Calendar]]:
    """Of each machine, and of each headcount that a resource had."""
    for machine, same in zip(old.machines, new.machines, strict=True):
        yield machine.calendar, same.calendar
    for one, other in zip(old.resources, new.resources, strict=True):
        yield one.calendar, other.calendar
        yield from ((hours, other.headcount.at_least(amount)) for amount, hours in one.headcount.rosters)
