"""New prices and forecasts, spliced into the old ones."""

from typing import NamedTuple

from wattshop.model.places import Path
from wattshop.model.series import Series, Step
from wattshop.replan.events.model import SeriesChange
from wattshop.replan.events.reading import ReadEvents
from wattshop.replan.events.wording import SERIES_NAMES
from wattshop.shop.calendar import FOREVER
from wattshop.shop.clock import DAY
from wattshop.shop.series import Steps, StepSeries

# A daily pattern that is only a part of a series is written out this far past the old plan's end. One with
# seasons goes twice as far, so that each of them is in it.
_WRITTEN_OUT = 26 * 7 * DAY
_POWERS = ("generation_kw", "base_load_kw")


class _Period(NamedTuple):
    series: str
    start: int
    end: int


def changed_series(read: ReadEvents) -> dict[str, Series]:
    """By the field of `energy`. Faults go to `read.times`."""
    changes: list[tuple[Path, str, SeriesChange | float | None]] = [
        *(((name,), name, getattr(read.events, name)) for name in SERIES_NAMES),
        *((("series_changes", n), each.series, each) for n, each in enumerate(read.events.series_changes)),
    ]
    changed: dict[str, Series] = {}
    periods: dict[Path, _Period] = {}
    for path, name, change in changes:
        if change is None:
            continue
        old = read.times.series(changed[name], path) if name in changed else getattr(read.shop, name)
        if series := _spliced(read, old, name, change, path, periods):
            changed[name] = series
    return changed


def _spliced(
    read: ReadEvents,
    old: StepSeries | None,
    name: str,
    change: SeriesChange | float,
    path: Path,
    periods: dict[Path, _Period],
) -> Series | None:
    """`periods` has those of the changes so far."""
    times = read.times
    if not isinstance(change, SeriesChange):
        change = SeriesChange(steps=[Step(start=read.events.now, value=change)])
    if old is None and name in _POWERS:
        old = StepSeries(times.clock, ((0, 0.0),))
    whole, known = Series(steps=change.steps, daily=change.daily, timezone=change.timezone), len(times.faults)
    first = read.now
    if change.steps:
        starts = [
            times.moment(step.start, (*path, "steps", n, "start")) for n, step in enumerate(change.steps)
        ]
        first = max(0, min(start or 0 for start in starts))
    end = None if change.end is None else times.moment(change.end, (*path, "end"))
    if end is not None and end <= first:
        cause = f" must be after {times.clock.moment_text(first, end)}, when the new values begin"
        times.report((*path, "end"), cause, code="wrong_order")
    if len(times.faults) > known:
        return None
    # Checked behind a lead-in that comes last, so that faults point at the user's own steps.
    lead_in = [Step(start=0, value=0)] if old and first > 0 else []
    given = Series(steps=change.steps + lead_in, timezone=change.timezone) if change.steps else whole
    new = times.amounts(given, path) if name in _POWERS else times.series(given, path)
    if new is None or len(times.faults) > known:
        return None
    own = _Period(name, first, FOREVER if end is None else end)
    for other, period in periods.items():
        if period.series == name and (start := max(period.start, own.start)) < min(period.end, own.end):
            read.notes.overruled(
                other, f"a later entry replaces its values from {times.clock.moment_text(start)}"
            )
    periods[path] = own
    if old is None:
        if end is not None:
            read.notes.warn(f"the `end` of the new {SERIES_NAMES[name]} has no effect: there is no old one")
        return whole
    until = max(read.now, end or 0, *read.plan.end) + _WRITTEN_OUT * (2 if old.seasons or new.seasons else 1)
    until = max(until, *(series.points[-1][0] for series in (old, new)))
    before, after = old.steps(until), new.steps(until)
    steps = (
        _within(before, 0, first)
        + _within(after, first, end)
        + ([] if end is None else _within(before, end, None))
    )
    if _changes(steps) == _changes(before):
        read.notes.no_effect(path, "those are the old values")
        return None
    if _changes(_within(steps, 0, read.now)) != _changes(_within(before, 0, read.now)):
        read.notes.warn(
            f"the new {SERIES_NAMES[name]} begins before now, "
            "so it also changes the figures of work that is done"
        )
    if change.daily and _changes(steps) == _changes(after):
        return whole
    return Series(steps=[Step(start=times.clock.moment(start), value=value) for start, value in steps])


def _within(steps: Steps, start: int, end: int | None) -> Steps:
    """The first of them begins at `start`."""
    clipped = {
        max(start, moment): value for moment, value in steps if end is None or max(start, moment) < end
    }
    return list(clipped.items())


def _changes(steps: Steps) -> Steps:
    return [step for number, step in enumerate(steps) if number == 0 or step[1] != steps[number - 1][1]]
