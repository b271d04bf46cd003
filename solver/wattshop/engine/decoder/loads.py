"""Lets an operation join a load that is in the timetable, which may have to grow for it."""

from wattshop.engine.arrays import FREE, ShopArrays
from wattshop.engine.decoder.placement import family_before, leaves_room, set_up_by, update_setups
from wattshop.engine.decoder.timetable import Timetable
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NEVER, NONE
from wattshop.engine.rules.capacity import book, book_setup, earliest_run
from wattshop.engine.rules.flow import carrier_with
from wattshop.engine.rules.pairs import changeover, transport


@inlined
def is_placed(shop: ShopArrays, table: Timetable, operation: int) -> bool:
    return shop.operations[operation].fixed != FREE or table.ties[operation].position != NONE


@inlined
def _latest_end(shop: ShopArrays, table: Timetable, member: int) -> int:
    """What the steps that are placed behind the members of a load leave it."""
    latest = NEVER
    while member != NONE:
        step = shop.operations[member]
        if not step.may_end_later:
            return 0
        if step.following == NONE:
            for link in range(shop.jobs[step.job].first_user, shop.jobs[step.job].links_end):
                user = shop.jobs[shop.links[link]].first_free
                if is_placed(shop, table, user):
                    latest = min(latest, table.slots[user].start - step.wait_after)
        elif is_placed(shop, table, step.following):
            later = table.slots[step.following]
            travel, _ = transport(shop, table.slots[member].machine, later.machine)
            latest = min(latest, later.start - step.wait_after - travel)
        member = table.ties[member].next_member
    return latest


@inlined
def _can_grow(shop: ShopArrays, table: Timetable, leader: int, carrier: int, end: int) -> bool:
    slot = table.slots[leader]
    if end > slot.end and end > min(
        _latest_end(shop, table, leader), NEVER if slot.after == NONE else table.slots[slot.after].start
    ):
        return False
    setup = 0
    if shop.machines[slot.machine].has_setups:
        setup = changeover(shop, family_before(shop, table, slot.machine, slot.before), leader, carrier)
        setup *= setup != slot.setup  # one that stays as it is needs no check
        free_from = 0 if slot.before == NONE else table.slots[slot.before].busy_until
        if set_up_by(shop, leader, slot.machine, free_from, setup) > slot.start:
            return False
        if not leaves_room(shop, table, slot.after, end, slot.family):
            return False
    start, old_setup = slot.start, (slot.machine, slot.start, slot.setup)
    book(shop, table.usage, 0, slot.option, (start, slot.end), -1)
    book_setup(shop, table.usage, 0, old_setup, -1)
    fits = earliest_run(shop, table.usage, 0, (carrier, end - start, setup), start, end)[0] == start
    book(shop, table.usage, 0, slot.option, (start, slot.end), 1)
    book_setup(shop, table.usage, 0, old_setup, 1)
    return fits


@routine
def end_if_joined(
    shop: ShopArrays, table: Timetable, leader: int, operation: int, option: int, ready: int
) -> int:
    """When a load would end with this operation in it. NONE if that cannot be."""
    slot = table.slots[leader]
    end = max(slot.end, slot.start + shop.options[option].duration)
    if slot.start < ready or end < table.ties[operation].least_end:
        return NONE
    carrier = carrier_with(shop, (leader, slot.option, table.ties[leader].filled), operation, option)
    if carrier == NONE:
        return NONE
    is_same = carrier == slot.option and end == slot.end
    return end if is_same or _can_grow(shop, table, leader, carrier, end) else NONE


@inlined
def first_open_load(
    shop: ShopArrays, table: Timetable, operation: int, option: int, ready: int, lookback: int
) -> tuple[int, int]:
    """The leader of the earliest load that an operation can join, or NONE; and when that would end."""
    best, best_end, leader = NONE, NONE, table.lanes[shop.options[option].machine].last
    while lookback > 0 and leader != NONE and table.slots[leader].start >= ready:
        end = end_if_joined(shop, table, leader, operation, option, ready)
        if end != NONE:
            best, best_end = leader, end
        lookback -= leader < shop.rules.free_count
        leader = table.slots[leader].before
    return best, best_end


@routine
def resize(shop: ShopArrays, table: Timetable, leader: int, carrier: int, end: int) -> None:
    """Has a load run on another option, or until another moment."""
    slot, member = table.slots[leader], leader
    if carrier == slot.option and end == slot.end:
        return
    book(shop, table.usage, 0, slot.option, (slot.start, slot.end), -1)
    book(shop, table.usage, 0, carrier, (slot.start, end), 1)
    slot.option, slot.busy_until = carrier, end
    while member != NONE:
        table.slots[member].end, member = end, table.ties[member].next_member
    if shop.machines[slot.machine].has_setups:
        update_setups(shop, table, leader)
