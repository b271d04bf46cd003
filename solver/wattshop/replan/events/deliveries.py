"""Which deliveries have come by now, and which are still to come."""

from collections import Counter
from collections.abc import Sequence
from math import fsum, isclose
from typing import NamedTuple

from wattshop.model.faults import InputError
from wattshop.model.fields import figure_text
from wattshop.model.result import Purchase
from wattshop.model.stock import Item, Receipt
from wattshop.replan.events.merging import Source
from wattshop.replan.events.reading import ReadEvents
from wattshop.replan.events.stock_reports import Delivery, DeliveryList, MovedDelivery, ReadStock
from wattshop.replan.events.wording import some_of
from wattshop.shop.types import Shop


class Deliveries(NamedTuple):
    come: list[Delivery]
    to_come: list[Delivery]
    expected: list[Delivery]  # all that there would be, but for the news


def is_ordered(purchase: Purchase, shop: Shop, lead_time: int, now: int) -> bool:
    """Like the plan's work, its purchases count as made once their time has passed."""
    return shop.clock.ms(purchase.needed_at) - lead_time < now


def deliveries_of(read: ReadEvents, purchases: Sequence[Purchase]) -> list[Deliveries]:
    """For each item. A purchase that had to be ordered by now comes when the old plan needs it."""
    shop = read.shop
    lead_times = {item.id: item.lead_time or 0 for item in shop.items}
    named = {(item, move.due) for item, news in read.stock.items() for move in news.moves}
    ordered: dict[str, list[Delivery]] = {}
    for each in (each for each in purchases if each.item in lead_times):
        moment, lead_time = shop.clock.ms(each.needed_at), lead_times[each.item]
        # News of a purchase shows that it has been ordered, even if it need not have been yet.
        if is_ordered(each, shop, lead_time, read.now) or (each.item, moment) in named:
            delivery = _delivery(read, moment, each.quantity, moment)
            ordered.setdefault(each.item, []).append(delivery._replace(ordered_at=moment - lead_time))
    found = [_of_item(read, item, ordered.get(item.id, [])) for item in read.problem.items]
    if read.times.faults:
        raise InputError(read.times.faults)
    on_order = [
        f"{figure_text(total(rows))} of item {item.id}"
        for item, own in zip(read.problem.items, found, strict=True)
        if (rows := [each for each in own.to_come if each.ordered_at is not None])
    ]
    if on_order:
        read.notes.warn(
            f"purchases that had to be ordered by now count as on order: {some_of(on_order)}; "
            "change their deliveries if they are not"
        )
    return found


def total(deliveries: Sequence[Delivery]) -> float:
    return fsum(each.receipt.quantity for each in deliveries)


def _delivery(read: ReadEvents, moment: int, quantity: float, due: int) -> Delivery:
    return Delivery(
        moment, Receipt.model_construct(at=read.shop.clock.moment(moment), quantity=quantity), due
    )


def _of_item(read: ReadEvents, item: Item, ordered: list[Delivery]) -> Deliveries:
    expected = [Delivery(at := read.shop.clock.ms(each.at), each, at) for each in item.receipts] + ordered
    expected.sort(key=lambda each: each.moment)
    rows, news = expected, read.stock.get(item.id, ReadStock())
    for listed in news.lists:
        is_counted = news.count is not None and news.count.at == listed.source.at
        rows = _with_list(read, item.id, rows, listed, is_counted=is_counted)
    moved: dict[tuple[int, str], Source] = {}
    for move in news.moves:
        rows = sorted(_with_move(read, item.id, rows, move, moved), key=lambda each: each.moment)
    rows = [each for each in rows if each.receipt.quantity]
    come = [each for each in rows if each.moment <= read.now]
    return Deliveries(come, [each for each in rows if each.moment > read.now], expected)


def _with_list(
    read: ReadEvents, item: str, rows: list[Delivery], listed: DeliveryList, *, is_counted: bool
) -> list[Delivery]:
    at, new = listed.source.at, listed.deliveries
    due = [each for each in rows if each.moment <= at]
    ordered_since = [
        each for each in rows if each.moment > at and each.ordered_at is not None and each.ordered_at >= at
    ]
    if not is_counted:
        # Without a count, a delivery that was due must not be taken both to have come and to be coming.
        known, new = Counter((each.due, each.receipt.quantity) for each in due), []
        for each in listed.deliveries:
            known[key := (each.due, each.receipt.quantity)] -= 1
            new += [each] if known[key] < 0 else []
        unlisted = [each for each in due if known[each.due, each.receipt.quantity] > 0]
        more = 0 if listed.has_own_time else total(new) - (total(rows) - total(due) - total(ordered_since))
        if late := _adding_up_to(more, unlisted):
            read.notes.warn(
                f"item {item}: the {figure_text(total(late))} that were due at "
                f"{read.shop.clock.moment_text(late[0].moment)} count as late, since the new `receipts` have "
                "that much more than was still to come; give `on_hand` too if they have come"
            )
        for each in late:
            due.remove(each)
    # One that is overdue, and yet still to come, arrives just after that moment.
    return [*due, *(each._replace(moment=max(each.moment, at + 1)) for each in new), *ordered_since]


def _with_move(
    read: ReadEvents,
    item: str,
    rows: list[Delivery],
    move: MovedDelivery,
    moved: dict[tuple[int, str], Source],
) -> list[Delivery]:
    """All that is due at one moment is one delivery. `moved` has who changed which field of one before."""
    path = move.source.path
    if move.due is None:
        assert move.moment is not None and move.quantity is not None
        return [*rows, _delivery(read, move.moment, move.quantity, move.moment)]
    named = [each for each in rows if each.due == move.due] or [
        each for each in rows if each.moment == move.due
    ]
    if not named:
        when = read.shop.clock.moment_text
        others = some_of([when(at, move.due) for at in dict.fromkeys(each.moment for each in rows)])
        cause = f"no delivery of item {item} is expected at {when(move.due, *(each.moment for each in rows))}"
        cause += f", only at {others}" if others else ", nor at any other time"
        read.times.report((*path, "due"), cause, code="undefined", item=item)
        return rows
    moment, quantity, due = named[0].moment, total(named), named[0].due
    changes = {"at": move.moment not in (None, moment), "quantity": move.quantity not in (None, quantity)}
    for field in (field for field, is_changed in changes.items() if is_changed):
        if (due, field) in moved:
            read.merger.overrule(field, moved[due, field], move.source)
        moved[due, field] = move.source
    if not any(changes.values()) and all(each.ordered_at is None for each in named):
        read.notes.no_effect(path, "that is what the plan expects")
    moment = moment if move.moment is None else move.moment
    new = _delivery(read, moment, quantity if move.quantity is None else move.quantity, due)
    return [*(each for each in rows if each not in named), new]


def _adding_up_to(amount: float, due: list[Delivery]) -> list[Delivery]:
    """The last few, or else any one."""
    left = amount
    for first in reversed(range(len(due))):
        if amount and isclose(left, due[first].receipt.quantity):
            return due[first:]
        left -= due[first].receipt.quantity
    return [each for each in due if amount and isclose(amount, each.receipt.quantity)][-1:]


def brings_more(old: Sequence[tuple[int, float]], new: Sequence[tuple[int, float]]) -> bool:
    """Whether the new (moment, quantity) pairs have brought more than the old by some moment."""
    changes = sorted([*((at, -amount) for at, amount in old), *new])
    level, trifle = 0.0, 1e-9 * fsum(abs(amount) for _, amount in changes)
    return any((level := level + amount) > trifle for _, amount in changes)
