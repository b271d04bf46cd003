"""Places steps where they end soonest, without moving anything else. This finds a place if there is any."""

from wattshop.engine.arrays import ShopArrays
from wattshop.engine.insertion.inserting import insert
from wattshop.engine.insertion.labels import Paths
from wattshop.engine.jit import as_signed, inlined, routine
from wattshop.engine.records import NEVER
from wattshop.engine.schedule.editing import put
from wattshop.engine.schedule.state import Schedule, head_of, keep, undo
from wattshop.engine.schedule.timing import arrival_of, propagate

# For each step. Only one that stands in its own way needs more: it would be delayed for ever.
_MOST_TIMINGS = 10_000


@routine
def is_timed(shop: ShopArrays, schedule: Schedule, is_placed: bool, most: int) -> bool:
    """Ends a trial, which is kept if it can be timed."""
    if is_placed and propagate(shop, schedule, most):
        keep(schedule)
        return True
    undo(shop, schedule)
    return False


@inlined
def _by_path(shop: ShopArrays, schedule: Schedule, paths: Paths, first: int, last: int) -> bool:
    """Tied steps look ever further ahead, since any place of the first may be the one that suits all."""
    wish, reach = paths.preference[0], 1
    for operation in range(first, last + 1):
        step = shop.operations[operation]
        reach += 2 * (shop.options[step.first_option].duration + step.wait_after)
    wish.since = max(
        wish.since, arrival_of(shop, schedule, first, shop.operations[first].first_option)[0] * (first < last)
    )
    while wish.since <= shop.rules.known_until:
        wish.until = wish.since + 2 * reach if first < last else NEVER
        if insert(shop, schedule, paths, first, last):
            return is_timed(shop, schedule, True, _MOST_TIMINGS * (1 + last - first))
        wish.since, reach = wish.until - reach, 2 * reach
    return is_timed(shop, schedule, False, 0)


@inlined
def _by_safe_options(
    shop: ShopArrays, schedule: Schedule, first: int, last: int, is_behind_all: bool
) -> bool:
    for operation in range(first, last + 1):
        option = shop.operations[operation].safe_option
        head = head_of(schedule, shop.options[option].machine)
        before = as_signed(schedule.slots[head + 1].before) if is_behind_all else head
        while first <= schedule.slots[before].after < operation:
            before = as_signed(schedule.slots[before].after)
        put(shop, schedule, operation, option, before, 0)
    return is_timed(shop, schedule, True, _MOST_TIMINGS * (1 + last - first))


@routine
def place_soonest(shop: ShopArrays, schedule: Schedule, paths: Paths, first: int, last: int) -> bool:
    """One operation or tied ones, by the preference in `paths`.

    A path is found for each step by itself, so steps can stand in each other's way, and a load may have no
    resources to grow. Then the demands are lowered one by one.
    """
    wish = paths.preference[0]
    since, lookback, keeps_options, schedule.state[0].may_push = (
        wish.since,
        wish.lookback,
        wish.keeps_options,
        False,
    )
    is_placed, allowance = False, wish.allowance
    may_lower = not keeps_options or shop.rules.has_max_waits or shop.rules.has_old_plan
    for attempt in range(5 if may_lower else 3):
        wish.allowance = allowance * (attempt == 0)
        schedule.state[0].may_push = wish.allowance > 0
        if attempt < 3:
            wish.since, wish.lookback = since, lookback * (attempt == 0)
            wish.keeps_options, wish.joins_loads = keeps_options and not (may_lower and attempt), attempt < 2
            is_placed = _by_path(shop, schedule, paths, first, last)
        else:
            is_placed = _by_safe_options(shop, schedule, first, last, attempt == 4)
        if is_placed:
            break
    wish.since, wish.lookback, wish.keeps_options, wish.joins_loads = since, lookback, keeps_options, True
    wish.allowance = allowance
    return is_placed
