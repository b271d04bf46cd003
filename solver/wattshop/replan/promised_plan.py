"""A promised plan is written as the places in which it differs from the old plan."""

from collections.abc import Sequence

from wattshop.model.promised_place import PromisedPlace
from wattshop.model.result import ScheduledOperation
from wattshop.replan.events.previous import Previous


def _place(row: ScheduledOperation) -> PromisedPlace:
    return PromisedPlace.model_construct(**{name: getattr(row, name) for name in PromisedPlace.model_fields})


def new_places(previous: Previous, rows: Sequence[ScheduledOperation]) -> list[PromisedPlace]:
    old = {(row.job, row.operation): row for row in previous.operations}
    return [
        _place(row)
        for row in rows
        if row.fixed != "actual"
        and (before := old.get((row.job, row.operation))) != row
        and (before is None or _place(before) != _place(row))
    ]


def promised_rows(previous: Previous) -> list[ScheduledOperation]:
    """The whole plan again. It is empty if no promise is being accepted."""
    if not previous.terms.promised:
        return []
    places = (ScheduledOperation(**dict(place)) for place in previous.terms.promised)
    return list({(row.job, row.operation): row for row in (*previous.operations, *places)}.values())
