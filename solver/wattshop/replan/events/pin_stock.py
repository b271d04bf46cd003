"""Pins the free steps that a new pin's stock rests on, since pins must be valid without free work."""

from collections.abc import Mapping
from typing import NamedTuple

from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.stock import ledgers
from wattshop.model.fields import figure_text
from wattshop.replan.events.pin_places import PinBoard, menders
from wattshop.shop.calendar import FOREVER
from wattshop.shop.types import Shop, Way

# Each try judges all fixed work, and a preview must answer at once.
_MOST_STEPS, _MOST_TRIES = 60, 3


class Gap(NamedTuple):
    """Where the pins alone leave an item short or overfull."""

    moment: int
    operation: int
    item: str
    is_short: bool
    amount: float

    def cause(self, shop: Shop) -> str:
        when, amount = shop.clock.moment_text(self.moment), figure_text(self.amount)
        state, verb = (
            (f"{amount} short", "make") if self.is_short else (f"{amount} above its capacity", "take")
        )
        return (
            f"leaves item {self.item} {state} at {when}, counting only fixed work, "
            f"and not enough of the steps that {verb} it could be pinned in time"
        )


def pin_for_stock(board: PinBoard, planned: Mapping[int, tuple[Way, int]]) -> tuple[list[int], Gap | None]:
    """The steps that it has pinned, the earliest in the old plan being tried first. And any gap left."""
    pinned: list[int] = []
    while gap := _first_gap(board.shop):
        able = menders(board.shop, gap.item, is_short=gap.is_short) if len(pinned) < _MOST_STEPS else ()
        in_turn = sorted(able, key=lambda index: planned[index][1] if index in planned else FOREVER)
        tries = (board.fix_in_time(index, gap.moment, adds=gap.is_short) for index in in_turn[:_MOST_TRIES])
        if not (steps := next(filter(None, tries), None)):
            return pinned, gap
        pinned += reversed(steps)
    return pinned, None


def _first_gap(shop: Shop) -> Gap | None:
    if not shop.items:
        return None
    plan, placed = fixed_plan(shop)
    gaps = []
    for ledger in ledgers(shop, plan.start, plan.end, placed):
        name, capacity = ledger.item.id, ledger.item.capacity or 0
        gaps += [Gap(plan.start[index], index, name, True, -level) for index, level in ledger.short]
        gaps += [
            Gap(plan.end[index] + shop.operations[index].wait_after, index, name, False, level - capacity)
            for index, level in ledger.overfull
        ]
    return min(gaps, default=None)
