"""Puts operations into a timetable. Every step leaves it valid, for fixed work that lies ahead too."""

from wattshop.engine.arrays import ACTUAL, ALWAYS_OPEN, PINNED, ShopArrays
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import advance
from wattshop.engine.rules.capacity import book, clear, earliest_run
from wattshop.engine.rules.pairs import changeover, transport

# How many operations an operation may pass on its machine to reach a gap.
KEEP_ORDER, ANY_GAP = 0, 2**40


@inlined
def ready_time(shop: ShopArrays, table: Timetable, operation: int, machine: int) -> int:
    """When the job can be at `machine`. All that must precede the operation is placed."""
    step = shop.operations[operation]
    ready = step.release
    if step.previous != NONE:
        earlier = table.slots[step.previous]
        travel, _ = transport(shop, earlier.machine, machine)
        return max(ready, earlier.end + shop.operations[step.previous].wait_after + travel)
    for link in range(shop.jobs[step.job].first_part, shop.jobs[step.job].first_user):
        last = shop.jobs[shop.links[link]].last
        ready = max(ready, table.slots[last].end + shop.operations[last].wait_after)
    return ready


@inlined
def set_up_by(shop: ShopArrays, machine: int, free_from: int, setup: int) -> int:
    """The earliest start of a free operation after its setup."""
    return advance(shop, shop.machines[machine].calendar, max(free_from, shop.rules.now), setup)


@inlined
def _family_before(shop: ShopArrays, table: Timetable, machine: int, before: int) -> int:
    return shop.machines[machine].initial_family if before == NONE else table.slots[before].family


@inlined
def _leaves_room(shop: ShopArrays, table: Timetable, after: int, free_from: int, family: int) -> bool:
    """Whether the next changeover still fits, were the machine left at `free_from` set up for `family`."""
    while after != NONE and shop.operations[after].family == NONE:
        free_from = table.slots[after].busy_until
        after = table.slots[after].after
    if after == NONE or shop.operations[after].fixed == ACTUAL:
        return True
    slot = table.slots[after]
    if shop.operations[after].fixed != PINNED:
        free_from = max(free_from, shop.rules.now)
    setup = changeover(shop, family, after, slot.option)
    return advance(shop, shop.machines[slot.machine].calendar, free_from, setup) <= slot.start


@inlined
def _first_free_gap(
    table: Timetable, machine: int, ready: int, duration: int, lookback: int, free_count: int
) -> tuple[int, int, int]:
    """`find_gap` where only other work is in the way, in one pass from the back."""
    chosen = table.lanes[machine].last
    current = chosen if ready + duration <= table.lanes[machine].packed_from else NONE
    while current != NONE and table.slots[current].start >= ready + duration and lookback > 0:
        lookback -= current < free_count
        after = table.slots[current]
        current = after.before
        fits = (current == NONE) | (table.slots[max(current, 0)].busy_until + duration <= after.start)
        chosen = current if fits else chosen
    start = max(ready, table.slots[max(chosen, 0)].busy_until * (chosen != NONE))
    return start, start + duration, chosen


@inlined
def find_gap(
    shop: ShopArrays, table: Timetable, operation: int, option: int, ready: int, lookback: int
) -> tuple[int, int, int]:
    """The start and end in the earliest gap that fits, and the operation before that gap."""
    choice = shop.options[option]
    if choice.duration == 0:
        return ready, ready, NONE
    machine = choice.machine
    is_simple = (
        choice.calendar == ALWAYS_OPEN and choice.need_count == 0 and not shop.machines[machine].has_setups
    )
    if is_simple and lookback != KEEP_ORDER:
        return _first_free_gap(table, machine, ready, choice.duration, lookback, shop.rules.free_count)
    before, after = table.lanes[machine].last, NONE
    may_fit_between = ready + choice.duration <= table.lanes[machine].packed_from
    if lookback == KEEP_ORDER:
        before = table.lanes[machine].last_free
        after = table.lanes[machine].first if before == NONE else table.slots[before].after
    while (
        lookback > 0
        and may_fit_between
        and before != NONE
        and table.slots[before].start >= ready + choice.duration
    ):
        lookback -= before < shop.rules.free_count  # fixed work far ahead must not hide the present
        before, after = table.slots[before].before, before
    while True:
        start = ready if before == NONE else max(ready, table.slots[before].busy_until)
        deadline = NEVER if after == NONE else table.slots[after].start
        if start + choice.duration <= deadline:
            family = NONE
            if shop.machines[machine].has_setups:
                family = _family_before(shop, table, machine, before)
                free_from = 0 if before == NONE else table.slots[before].busy_until
                start = max(
                    start, set_up_by(shop, machine, free_from, changeover(shop, family, operation, option))
                )
                if shop.operations[operation].family != NONE:
                    family = shop.operations[operation].family
            start, end = earliest_run(shop, table.usage, 0, (operation, option), start, deadline)
            if end <= deadline and (
                not shop.machines[machine].has_setups or _leaves_room(shop, table, after, end, family)
            ):
                return start, end, before
        before, after = after, table.slots[after].after


@routine
def _update_setups(shop: ShopArrays, table: Timetable, operation: int) -> None:
    """Sets the changeover of a new operation, and of the next one that has a family."""
    current = operation
    family = _family_before(shop, table, table.slots[current].machine, table.slots[current].before)
    while current != NONE:
        slot, step = table.slots[current], shop.operations[current]
        slot.setup = 0 if step.fixed == ACTUAL else changeover(shop, family, current, slot.option)
        family = slot.family = family if step.family == NONE else step.family
        if (step.family == NONE) == (current == operation):
            return
        current = slot.after


@inlined
def place(shop: ShopArrays, table: Timetable, operation: int, option: int, gap: tuple[int, int, int]) -> None:
    start, end, before = gap
    slot = table.slots[operation]
    machine = shop.options[option].machine
    slot.option, slot.machine, slot.start, slot.end, slot.setup = option, machine, start, end, 0
    if end == start:
        return
    lane = table.lanes[machine]
    slot.before = before
    if before == NONE:
        slot.after, slot.busy_until = lane.first, max(end, 0)
        lane.first = operation
    else:
        slot.after, slot.busy_until = table.slots[before].after, max(end, table.slots[before].busy_until)
        table.slots[before].after = operation
    if slot.after == NONE:
        if start > (0 if before == NONE else table.slots[before].busy_until):
            lane.packed_from = start
        lane.last = operation
    else:
        table.slots[slot.after].before = operation
    if shop.machines[machine].has_setups:
        _update_setups(shop, table, operation)
    book(shop, table.usage, 0, option, (start, end), 1)


@routine
def reset(shop: ShopArrays, table: Timetable) -> None:
    """Leaves only the pinned and actual operations."""
    for lane in table.lanes:
        lane.first, lane.last, lane.held_until, lane.packed_from = NONE, NONE, 0, 0
        lane.last_free = NONE
    clear(table.usage, 0)
    for operation in range(shop.rules.free_count, len(shop.operations)):
        step = shop.operations[operation]
        last = table.lanes[shop.options[step.first_option].machine].last
        place(shop, table, operation, step.first_option, (step.fixed_start, step.fixed_end, last))
