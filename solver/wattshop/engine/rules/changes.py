"""How far an operation is from its place in the old plan."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.jit import either, inlined
from wattshop.engine.records import NONE


@inlined
def shifts_of(shop: ShopArrays, operation: int, option: int, start: int) -> int:
    """A change counts as several. A smaller shift is no change, but must not be made for nothing either."""
    step = shop.operations[operation]
    if step.old_start == NONE:
        return 0
    is_change = shop.options[option].machine != step.old_machine
    is_change |= abs(start - step.old_start) > shop.rules.longest_shift
    is_shift = (start != step.old_start) | (option != step.old_option)
    return either(is_change, shop.rules.shifts_a_change, int(is_shift))
