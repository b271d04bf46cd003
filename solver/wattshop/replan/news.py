"""Why a run was made, in a few short sentences for its history. What moves a plan most comes first."""

from collections.abc import Iterable, Iterator

from wattshop.model.fields import amount_text
from wattshop.replan.events.model import CalendarEvent, Events, JobChange, OperationName, ProgressReport
from wattshop.shop.clock import Clock, is_date_only
from wattshop.shop.types import Shop

MOST_SENTENCES = 10
LONGEST_SENTENCE = 200
_LONGEST_ID = 40
_DATES = {"due": ("due", "no due date"), "latest_end": ("deadline", "no deadline")}
_SERIES = {
    "price": "New prices",
    "carbon": "New carbon values",
    "generation_kw": "New forecast of the site's generation",
    "base_load_kw": "New forecast of the site's other load",
}


def news_of_events(events: Events, clock: Clock) -> list[str]:
    """Of events that have been accepted. Empty if only time has passed."""
    return _bounded(_Sentences(events, clock))


def news_of_reposting(old: Shop, new: Shop) -> list[str]:
    before, after = ({job.lot_of or job.id: None for job in shop.jobs} for shop in (old, new))
    return _bounded(
        [
            "The whole problem was sent again",
            *(f"New order {_name(job)}" for job in after if job not in before),
            *(f"Order {_name(job)} is no longer listed" for job in before if job not in after),
        ]
    )


def news_of_what_if(changes: list[str]) -> list[str]:
    # These may end with a count of their own, so the rest cannot be counted.
    if len(changes) > MOST_SENTENCES:
        changes = [*changes[: MOST_SENTENCES - 1], "and more"]
    return _bounded(line[:1].upper() + line[1:] for line in changes)


def _bounded(sentences: Iterable[str]) -> list[str]:
    lines = list(sentences)
    if len(lines) > MOST_SENTENCES:
        lines[MOST_SENTENCES - 1 :] = [f"And {len(lines) - MOST_SENTENCES + 1:,} more"]
    return [_cut(line, LONGEST_SENTENCE) for line in lines]


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _name(given: str | None) -> str:
    return _cut(given or "", _LONGEST_ID)


def _owner(event: CalendarEvent) -> str:
    return _name(event.machine or event.resource)


def _step(name: OperationName) -> str:
    return f"{_name(name.job)}, operation {_name(name.operation)}"


class _Sentences:
    def __init__(self, events: Events, clock: Clock) -> None:
        self._events, self._clock = events, clock

    def __iter__(self) -> Iterator[str]:
        events = self._events
        yield from self._calendars()
        yield from self._orders()
        yield from self._stock()
        series = {each.series for each in events.series_changes}
        yield from (
            words for name, words in _SERIES.items() if name in series or getattr(events, name) is not None
        )
        if events.freeze_until is not None:
            yield f"Plan frozen until {self._at(events.freeze_until)}"
        if events.improve:
            yield "A better plan was asked for"
        for pin in events.pins:
            yield f"{_step(pin)} pinned to {_name(pin.machine)} at {self._at(pin.start)}"
        yield from (f"{_step(each)} unpinned" for each in events.unpins)
        for each in events.progress:
            yield f"{_step(each)}: {', '.join(self._progress(each)) or 'as planned'}{self._as_of(each.at)}"

    def _calendars(self) -> Iterator[str]:
        events = self._events
        for each in events.breakdowns:
            part = "" if each.amount is None else f"{amount_text(each.amount)} of "
            state = "down" if each.machine else "away"
            yield f"{part}{_owner(each)} {state} {self._period(each.start, each.end)}"
        for repair in events.repairs:
            yield f"{_owner(repair)} back at {self._at(repair.at)}"
        for shift in events.overtime:
            yield f"Overtime for {_owner(shift)} {self._period(shift.start, shift.end)}"

    def _orders(self) -> Iterator[str]:
        events = self._events
        for job in events.rush_jobs:
            dates = [
                self._date(name, getattr(job, name)) for name in _DATES if getattr(job, name) is not None
            ]
            yield ", ".join([f"New order {_name(job.id)}", *dates])
        yield from (f"Order {_name(job)} cancelled" for job in events.cancelled_jobs)
        for date in events.due_dates:
            yield f"Order {_name(date.job)}: {self._date('due', date.due)}"
        for change in events.job_changes:
            said = " cancelled" if change.cancelled else f": {', '.join(self._change(change)) or 'no change'}"
            yield f"Order {_name(change.job)}{said}{self._as_of(change.at)}"

    def _stock(self) -> Iterator[str]:
        for report in self._events.stock:
            item = _name(report.item)
            if report.on_hand is not None:
                yield f"Stock of {item} counted: {amount_text(report.on_hand)}{self._as_of(report.at)}"
            if report.receipts is not None:
                coming = [f"{amount_text(each.quantity)} at {self._at(each.at)}" for each in report.receipts]
                yield f"Deliveries of {item}: {', '.join(coming) or 'none to come'}"
        for each in self._events.deliveries:
            item = _name(each.item)
            which = (
                f"New delivery of {item}"
                if each.due is None
                else f"Delivery of {item} due {self._at(each.due)}"
            )
            if each.quantity == 0:
                yield f"{which} cancelled"
            else:
                size = "comes" if each.quantity is None else amount_text(each.quantity)
                yield f"{which}: {size} at {self._at(each.due if each.at is None else each.at)}"

    def _change(self, change: JobChange) -> Iterator[str]:
        for name in ("quantity", "weight"):
            if name in change.given:
                yield f"{name} {amount_text(getattr(change, name))}"
        if change.release is not None:
            yield f"not before {self._at(change.release)}"
        yield from (self._date(name, getattr(change, name)) for name in _DATES if name in change.given)
        if change.operations is not None:
            yield "new steps"

    def _progress(self, report: ProgressReport) -> Iterator[str]:
        if not report.started:
            yield "not begun"
        if report.machine is not None:
            yield f"on {_name(report.machine)}"
        if report.assigned:
            yield f"by {' and '.join(map(_name, report.assigned.values()))}"
        if report.start is not None:
            yield f"start {self._at(report.start)}"
        if report.end is not None:
            yield f"end {self._at(report.end)}"
        if report.remaining is not None:
            yield f"{self._clock.duration_text(self._clock.ms(report.remaining))} left"
        for amount, words in (
            (report.done_quantity, "done"),
            (report.scrap, "scrapped"),
            (report.kwh, "kWh"),
        ):
            if amount is not None:
                yield f"{amount_text(amount)} {words}"
        if report.remake:
            yield "scrap to be made again"
        if report.paused:
            yield "paused"
        if report.ready is not None:
            yield f"ready {self._at(report.ready)}"

    def _date(self, name: str, moment: float | str | None) -> str:
        if moment is None:
            return _DATES[name][1]
        return f"{_DATES[name][0]} {self._at(moment, as_day=is_date_only(moment))}"

    def _period(self, start: float | str | None, end: float | str) -> str:
        clock = self._clock
        return clock.period_text(clock.ms(self._events.now if start is None else start), clock.ms(end))

    def _as_of(self, moment: float | str | None) -> str:
        return "" if self._at(moment) == self._at(None) else f" (as of {self._at(moment)})"

    def _at(self, moment: float | str | None, *, as_day: bool = False) -> str:
        text = self._clock.day_text if as_day else self._clock.moment_text
        try:
            return text(self._clock.ms(self._events.now if moment is None else moment))
        except (ValueError, OverflowError):  # The times of an event that has no effect may not be checked.
            return str(moment)
