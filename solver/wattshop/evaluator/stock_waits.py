"""Until when the stock kept an operation from starting: it lacked material, or room for what it makes."""

from bisect import bisect_left
from functools import cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wattshop.evaluator.stock import RECEIPT
from wattshop.evaluator.timeline import Timeline
from wattshop.model.fields import figure_text


class StockWait(NamedTuple):
    until: int
    item: int
    awaited: str  # reads on from "waited 2 h for"
    other: int | None = None  # the operation that supplied the item, or made room for it
    lead: int = 0  # how long after the waiting operation's start it needed that one


class StockWaits:
    """Stock that other work takes first does not count as there, since taking it would leave that short."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._levels = cache(self._levels_of)

    def _levels_of(self, item: int) -> NDArray[np.float64]:
        """Each is the stock just before one of the ledger's moments, and the last that after them all."""
        ledger = self._timeline.stock[item]
        return np.array([ledger.item.on_hand, *ledger.levels], np.float64)

    def of(self, index: int, ready: int) -> StockWait | None:
        """The wait that ended last, if one went on after `ready`."""
        step, last = self._timeline.shop.operations[index], None
        for find, amounts in ((self._for_material, step.consumes), (self._for_room, step.produces)):
            for item, amount in amounts:
                if (wait := find(index, ready, item, amount)) and wait.until > ready:
                    last, ready = wait, wait.until
        return last

    def _for_material(self, index: int, ready: int, item: int, amount: float) -> StockWait | None:
        ledger, start = self._timeline.stock[item], self._timeline.start[index]
        # Once it can be bought, the lack of it holds nothing up.
        if ready >= (latest := min(start, ledger.bought_from)):
            return None
        first, last = bisect_left(ledger.moments, ready + 1), bisect_left(ledger.moments, latest)
        short = np.flatnonzero(self._levels(item)[first : last + 1] < amount - ledger.tolerance)
        if not len(short):
            return None
        until, name = min(latest, ledger.moments[first + short[-1]]), ledger.item.id
        if until == ledger.bought_from and ledger.is_bought_at(start):
            return StockWait(until, item, f"a purchase of item {name}")
        _, source, added = max(ledger.entries_at(until), key=itemgetter(2), default=(until, RECEIPT, 0))
        awaited = f"{figure_text(amount)} of item {name}"
        if added <= 0:  # it could have been bought before it came, or the plan is broken
            return StockWait(until, item, awaited)
        if source == RECEIPT:
            return StockWait(until, item, f"a delivery of item {name}")
        return StockWait(until, item, f"{awaited} from job {self._job(source)}", source)

    def _for_room(self, index: int, ready: int, item: int, amount: float) -> StockWait | None:
        timeline, ledger = self._timeline, self._timeline.stock[item]
        step, capacity = timeline.shop.operations[index], ledger.item.capacity
        if capacity is None or (gain := amount - dict(step.consumes).get(item, 0)) <= 0:
            return None
        added_at = timeline.end[index] + step.wait_after
        lead = added_at - timeline.start[index]
        first, last = bisect_left(ledger.moments, ready + lead + 1), bisect_left(ledger.moments, added_at)
        full = np.flatnonzero(self._levels(item)[first : last + 1] + gain > capacity + ledger.tolerance)
        if not len(full):
            return None
        until, name = ledger.moments[first + full[-1]], ledger.item.id
        _, taker, change = min(ledger.entries_at(until), key=itemgetter(2))
        room = f"room for {figure_text(amount)} of item {name}"
        if change >= 0:
            return StockWait(until - lead, item, room)
        return StockWait(until - lead, item, f"job {self._job(taker)} to make {room}", taker, lead)

    def _job(self, index: int) -> str:
        shop = self._timeline.shop
        return shop.jobs[shop.operations[index].job].id
