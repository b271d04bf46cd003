"""What a planner calls each event."""

from collections.abc import Sequence

from wattshop.model.places import Path, fields_of
from wattshop.replan.events.model import Events

_MOST_NAMES = 5
# By the field of `Events`: one entry, and several.
_NAMES = {
    "progress": ("the report on job {job}, operation {operation}", "reports"),
    "breakdowns": ("the breakdown of {machine}", "breakdowns and absences"),
    "repairs": ("the repair of {machine}", "repairs and returns"),
    "overtime": ("the overtime of {machine}", "spells of overtime"),
    "cancelled_jobs": ("the cancellation of job {job}", "cancellations"),
    "due_dates": ("the new due date of job {job}", "due dates"),
    "job_changes": ("the change to job {job}", "changes to jobs"),
    "pins": ("the pin of job {job}, operation {operation}", "pins"),
    "unpins": ("unpinning job {job}, operation {operation}", "requests to unpin"),
    "stock": ("the stock report on item {item}", "stock reports"),
    "deliveries": ("the change to a delivery of item {item}", "changes to deliveries"),
    "series_changes": ("the new {series}", "changes to prices and forecasts"),
}
_OF_A_RESOURCE = {
    "breakdowns": "the absence of {resource}",
    "repairs": "the return of {resource}",
    "overtime": "the overtime of {resource}",
}
SERIES_NAMES = {
    "price": "price",
    "carbon": "carbon forecast",
    "generation_kw": "generation forecast",
    "base_load_kw": "base load forecast",
}


def event_name(events: Events, path: Path) -> str:
    """Such as "the breakdown of laser"."""
    kind = str(path[0])
    if kind not in _NAMES:
        return "the freeze" if kind == "freeze_until" else f"the new {SERIES_NAMES[kind]}"
    entry = getattr(events, kind)[path[1]]
    fields = {"job": entry} if isinstance(entry, str) else dict(fields_of(entry))
    fields["series"] = SERIES_NAMES.get(fields.get("series", ""), "")
    return (_OF_A_RESOURCE[kind] if fields.get("resource") else _NAMES[kind][0]).format_map(fields)


def plural_name(kind: str) -> str:
    return _NAMES[kind][1]


def some_of(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
