"""Looks up the values that change in steps of their own: capacities and hourly costs."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.jit import as_index, inlined


@inlined
def step_at(shop: ShopArrays, first: int, end: int, moment: int) -> int:
    """Among `steps[first:end]`."""
    while end - first > 1:
        middle = (first + end) >> 1
        if shop.steps[as_index(middle)].start <= moment:
            first = middle
        else:
            end = middle
    return first
