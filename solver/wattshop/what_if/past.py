"""Keeps the past of a replanned problem as it was.

A machine draws power only while it is open. So a night shift that reached back to time 0 would add energy to
work that is done, and a new machine would have idled before it was bought.
"""

from collections import defaultdict
from collections.abc import Sequence

from wattshop.model.problem import Problem
from wattshop.shop.calendar import Calendar, Spans, gaps, intersect
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, ShopMachine, ShopResource
from wattshop.what_if.patching import Document


def keep_the_past(document: Document, old: Shop, new: Problem) -> bool:
    """Writes windows into the document that `new` was read from. Returns whether any were needed."""
    times = Times.of(new, [])  # its faults are found when the whole problem is checked
    machines = [times.calendar(each, ("machines", n)) for n, each in enumerate(new.machines)]
    resources = [times.attendance(each, ("resources", n))[1] for n, each in enumerate(new.resources)]
    machines_until, resources_until = _ends_of_reported_work(old)
    is_written = _keep_hours(document["machines"], old.machines, machines, machines_until, old)
    is_written |= _keep_hours(document.get("resources", []), old.resources, resources, resources_until, old)
    known = {machine.id for machine in old.machines}
    for row, machine in zip(document["machines"], new.machines, strict=True):
        if old.now and machine.id not in known and (warm_up := machine.warm_up) and not times.faults:
            given = times.moment(warm_up.ready or 0, ()) or 0
            ready = max(given, old.now + old.clock.ms(warm_up.duration)) / old.clock.unit_ms
            row["warm_up"], is_written = row["warm_up"] | {"ready": ready}, True
    return is_written


def _ends_of_reported_work(shop: Shop) -> tuple[dict[str, int], dict[str, int]]:
    """Work under way that pauses has its end reported by the old hours, so those hold until then."""
    machines, resources = defaultdict[str, int](int), defaultdict[str, int](int)
    for step in shop.operations:
        if step.fixed and step.is_actual and step.resumable:
            option = step.options[step.fixed.option]
            owners = [(machines, shop.machines[option.machine].id)]
            owners += [(resources, shop.resources[who].id) for who, _ in option.needs_with(step.fixed.crew)]
            for ends, name in owners:
                ends[name] = max(ends[name], step.fixed.end)
    return machines, resources


def _keep_hours(
    rows: list[Document],
    old: Sequence[ShopMachine | ShopResource],
    new: Sequence[Calendar],
    busy_until: dict[str, int],
    shop: Shop,
) -> bool:
    calendars, is_written = {each.id: each.calendar for each in old}, False
    for row, calendar in zip(rows, new, strict=True):
        before, until = calendars.get(row["id"]), max(shop.now, busy_until.get(row["id"], 0))
        if before == calendar or not until:
            continue
        was_open, is_open = before.open_spans(until) if before else [], calendar.open_spans(until)
        windows: dict[str, Spans] = {
            "unavailable": intersect(is_open, gaps(was_open, 0, until)) if before else [(0, until)],
            # Those that the changes themselves close stay closed, since `unavailable` wins.
            "available": intersect(was_open, gaps(is_open, 0, until)),
        }
        for field, spans in windows.items():
            added = [
                {"start": shop.clock.moment(start), "end": shop.clock.moment(end)} for start, end in spans
            ]
            if added:
                row[field], is_written = [*row.get(field, ()), *added], True
    return is_written
