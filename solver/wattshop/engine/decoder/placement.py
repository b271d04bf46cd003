"""Puts operations into a timetable. Every step leaves it valid, for fixed work that lies ahead too."""

from wattshop.engine.arrays import ALWAYS_OPEN, PINNED, ShopArrays
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.calendars import advance
from wattshop.engine.rules.capacity import (
    book,
    book_setup,
    clear,
    earliest_run,
    first_shortage,
    setup_start,
    takes_setters,
)
from wattshop.engine.rules.flow import overlapped_arrival, overlaps
from wattshop.engine.rules.pairs import changeover, setup_left, transport

# How many operations an operation may pass on its machine to reach a gap.
KEEP_ORDER, ANY_GAP = 0, 2**40
DROP_HOLDS = -1  # like KEEP_ORDER, and a gene that would start at its hold anyway loses it


@inlined
def ready_time(shop: ShopArrays, table: Timetable, operation: int, option: int, machine: int) -> int:
    """When the job can begin an option at `machine`. All that must precede the operation is placed."""
    step = shop.operations[operation]
    ready = step.release
    if step.previous != NONE:
        earlier = table.slots[step.previous]
        lag = shop.operations[step.previous].wait_after + transport(shop, earlier.machine, machine)[0]
        if overlaps(shop, earlier.option, option):
            span = (earlier.start, earlier.end)
            return max(ready, overlapped_arrival(shop, (step.previous, earlier.option), span, option, lag))
        return max(ready, earlier.end + lag)
    for link in range(shop.jobs[step.job].first_part, shop.jobs[step.job].first_user):
        last = shop.jobs[shop.links[link]].last
        ready = max(ready, table.slots[last].end + shop.operations[last].wait_after)
    return ready


@inlined
def set_up_by(shop: ShopArrays, operation: int, machine: int, free_from: int, setup: int) -> int:
    """The earliest start of a free operation after its setup."""
    setup = setup_left(shop, operation, machine, free_from, setup)
    return advance(shop, shop.machines[machine].setup_calendar, max(free_from, shop.rules.now), setup)


@inlined
def family_before(shop: ShopArrays, table: Timetable, machine: int, before: int) -> int:
    return shop.machines[machine].initial_family if before == NONE else table.slots[before].family


@routine
def leaves_room(shop: ShopArrays, table: Timetable, after: int, free_from: int, family: int) -> bool:
    """Whether the next changeovers still fit, were the machine left at `free_from` set up for `family`."""
    while after != NONE:
        slot, step = table.slots[after], shop.operations[after]
        setup = changeover(shop, family, after, slot.option)
        if setup > 0:
            begins = setup_start(shop, slot.machine, slot.start, setup)
            if begins < (free_from if step.fixed == PINNED else max(free_from, shop.rules.now)):
                return False
            if takes_setters(shop, slot.machine, setup - slot.setup):
                added = (begins, setup_start(shop, slot.machine, slot.start, slot.setup))
                if (
                    first_shortage(shop, table.usage, 0, shop.machines[slot.machine].setup_option, added)
                    != NONE
                ):
                    return False
        if step.family != NONE or slot.family == family:
            return True
        free_from, after = slot.busy_until, slot.after
    return True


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


@routine
def find_gap(
    shop: ShopArrays, table: Timetable, work: tuple[int, int, int], ready: int, lookback: int
) -> tuple[int, int, int]:
    """For an (operation, option, duration): its start and end in the first gap, and what comes before."""
    operation, option, duration = work
    choice = shop.options[option]
    if duration == 0:
        return ready, ready, NONE
    machine = choice.machine
    has_setups = shop.machines[machine].has_setups
    if choice.calendar == ALWAYS_OPEN and choice.need_count == 0 and not has_setups and lookback > KEEP_ORDER:
        return _first_free_gap(table, machine, ready, duration, lookback, shop.rules.free_count)
    before, after = table.lanes[machine].last, NONE
    may_fit_between = ready + duration <= table.lanes[machine].packed_from
    if lookback <= KEEP_ORDER:
        before = table.lanes[machine].last_free
        after = table.lanes[machine].first if before == NONE else table.slots[before].after
    while (
        lookback > 0 and may_fit_between and before != NONE and table.slots[before].start >= ready + duration
    ):
        lookback -= before < shop.rules.free_count  # fixed work far ahead must not hide the present
        before, after = table.slots[before].before, before
    while True:
        free_from = 0 if before == NONE else table.slots[before].busy_until
        start, deadline = max(ready, free_from), NEVER if after == NONE else table.slots[after].start
        if start + duration <= deadline:
            family, setup = NONE, 0
            if has_setups:
                family = family_before(shop, table, machine, before)
                setup = changeover(shop, family, operation, option)
                start = max(start, set_up_by(shop, operation, machine, free_from, setup))
                if shop.operations[operation].family != NONE:
                    family = shop.operations[operation].family
            start, end = earliest_run(shop, table.usage, 0, (option, duration, setup), start, deadline)
            if end <= deadline and (
                not has_setups or after == NONE or leaves_room(shop, table, after, end, family)
            ):
                return start, end, before
        before, after = after, table.slots[after].after


@routine
def update_setups(shop: ShopArrays, table: Timetable, operation: int) -> None:
    """Sets the changeover of an operation, and those of the next that its family bears on."""
    current = operation
    family = family_before(shop, table, table.slots[current].machine, table.slots[current].before)
    while current != NONE:
        slot, step = table.slots[current], shop.operations[current]
        setup = changeover(shop, family, current, slot.option)
        if shop.rules.has_setters and setup != slot.setup:
            book_setup(shop, table.usage, 0, (slot.machine, slot.start, slot.setup), -1)
            book_setup(shop, table.usage, 0, (slot.machine, slot.start, setup), 1)
        is_last = current != operation and (step.family != NONE or slot.family == family)
        slot.setup = setup
        family = slot.family = family if step.family == NONE else step.family
        current = NONE if is_last else slot.after


@routine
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
        update_setups(shop, table, operation)
    if shop.options[option].need_count > 0:
        book(shop, table.usage, 0, option, (start, end), 1)


@inlined
def unplace(shop: ShopArrays, table: Timetable, operation: int) -> None:
    """Takes back the last `place`."""
    slot = table.slots[operation]
    if slot.end == slot.start:
        return
    book(shop, table.usage, 0, slot.option, (slot.start, slot.end), -1)
    book_setup(shop, table.usage, 0, (slot.machine, slot.start, slot.setup), -1)
    lane = table.lanes[slot.machine]
    if slot.before == NONE:
        lane.first = slot.after
    else:
        table.slots[slot.before].after = slot.after
    if slot.after == NONE:
        lane.last = slot.before
        return
    table.slots[slot.after].before = slot.before
    if shop.machines[slot.machine].has_setups:
        update_setups(shop, table, slot.after)


@inlined
def add_member(shop: ShopArrays, table: Timetable, leader: int, operation: int, option: int) -> None:
    """To a load that has the room, and runs long enough on an option that covers this one."""
    slot, load, tie = table.slots[operation], table.slots[leader], table.ties[operation]
    slot.option, slot.machine, slot.start, slot.end = option, load.machine, load.start, load.end
    tie.leader, tie.next_member = leader, table.ties[leader].next_member
    table.ties[leader].next_member = operation
    table.ties[leader].filled += shop.terms[option].share


@routine
def reset(shop: ShopArrays, table: Timetable) -> None:
    """Leaves only the pinned and actual operations."""
    table.retries[0].count = 0
    for lane in table.lanes:
        lane.first, lane.last, lane.held_until, lane.packed_from = NONE, NONE, 0, 0
        lane.last_free = NONE
    clear(table.usage, 0)
    for operation in range(len(table.ties)):
        tie = table.ties[operation]
        tie.position, tie.leader, tie.next_member, tie.put_off_by = NONE, operation, NONE, NONE
        tie.filled = shop.terms[shop.operations[operation].first_option].share
        tie.least_end = 0
        tie.delays = 0
    for operation in range(shop.rules.free_count, len(shop.operations)):
        step = shop.operations[operation]
        if step.load != NONE and step.load != operation:
            add_member(shop, table, step.load, operation, step.first_option)
            continue
        last = table.lanes[shop.options[step.first_option].machine].last
        place(shop, table, operation, step.first_option, (step.fixed_start, step.fixed_end, last))
