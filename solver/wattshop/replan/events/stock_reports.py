"""Reads stock counts and news of deliveries."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wattshop.model.places import Path
from wattshop.model.problem import Problem
from wattshop.model.stock import Receipt
from wattshop.model.suggestions import Suggestions
from wattshop.replan.events.merging import Merger, Source
from wattshop.replan.events.model import Events
from wattshop.shop.times import Times


class Delivery(NamedTuple):
    moment: int
    receipt: Receipt
    due: int  # by which a change names it
    ordered_at: int | None = None  # of a purchase that is only taken to have been ordered


class Count(NamedTuple):
    at: int
    amount: float


class DeliveryList(NamedTuple):
    """All that were still to come at a moment."""

    source: Source
    has_own_time: bool
    deliveries: list[Delivery]


class MovedDelivery(NamedTuple):
    source: Source
    due: int | None
    moment: int | None
    quantity: float | None


@dataclass
class ReadStock:
    """The news of one item."""

    paths: list[Path] = field(default_factory=list)  # of the fields that count, the likeliest cause first
    count: Count | None = None
    lists: list[DeliveryList] = field(default_factory=list)  # in the order of their times
    moves: list[MovedDelivery] = field(default_factory=list)


def read_stock_reports(
    problem: Problem, events: Events, times: Times, merger: Merger
) -> dict[str, ReadStock]:
    """By the item's id. Faults go to `times`."""
    known, suggestions = {item.id: None for item in problem.items}, Suggestions()
    found: dict[str, ReadStock] = {}

    def of(item: str, path: Path) -> ReadStock:
        if item not in known:
            cause = suggestions.undefined("item", item, known)
            times.report((*path, "item"), cause, code="undefined", item=item)
        return found.setdefault(item, ReadStock())

    def moment(given: float | str | None, *path: str | int) -> int | None:
        return None if given is None else times.moment(given, path)

    entries = []
    for number, report in enumerate(events.stock):
        source = merger.source(report.at, ("stock", number))
        own, rows = of(report.item, source.path), []
        for row, receipt in enumerate(report.receipts or ()):
            arrival = moment(receipt.at, *source.path, "receipts", row, "at") or 0
            rows.append(Delivery(arrival, receipt, arrival))
        if report.receipts is not None:
            own.lists.append(DeliveryList(source, report.at is not None, rows))
        given = {"on_hand": report.on_hand, "receipts": report.receipts}
        entries.append(
            (source, report.item, {name: each for name, each in given.items() if each is not None})
        )
    for item, merged in merger.merged(entries).items():
        own = found[item]
        own.lists.sort()
        own.paths = [merged.path(name) for name in sorted(merged.values)]
        own.paths.append(merged.last.path)
        if "on_hand" in merged.values:
            own.count = Count(merged.at("on_hand"), merged.values["on_hand"])
    for number, change in enumerate(events.deliveries):
        source = merger.source(None, ("deliveries", number))
        due, at = moment(change.due, *source.path, "due"), moment(change.at, *source.path, "at")
        of(change.item, source.path).moves.append(MovedDelivery(source, due, at, change.quantity))
    return found
