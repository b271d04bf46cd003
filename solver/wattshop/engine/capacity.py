"""Shared resources and the processing limit. Work holds them only while it runs, not while it pauses."""

from wattshop.engine.arrays import FULL_CAPACITY, ShopArrays
from wattshop.engine.calendars import next_piece
from wattshop.engine.jit import inlined
from wattshop.engine.records import NONE
from wattshop.engine.timetable import Timetable


@inlined
def _level_at(table: Timetable, resource: int, moment: int) -> int:
    """Gallops back from the end, where most placements are."""
    low, high = table.profiles[resource].first, table.profiles[resource].end - 1
    stride = 4
    while high - stride > low and table.levels[high - stride].start > moment:
        high -= stride
        stride *= 4
    low = max(low, high - stride)
    while high - low > 1:
        middle = (low + high) >> 1
        if table.levels[middle].start <= moment:
            low = middle
        else:
            high = middle
    return low


@inlined
def shortage_end(shop: ShopArrays, table: Timetable, option: int, start: int, end: int) -> int:
    """When the first shortage that work in [start, end) would meet is over, or NONE if it meets none."""
    choice = shop.options[option]
    piece_start, piece_end = next_piece(shop, choice.calendar, start, end)
    while piece_start < end:
        for index in range(choice.first_need, choice.first_need + choice.need_count):
            need = shop.needs[index]
            room = FULL_CAPACITY - need.amount
            level = _level_at(table, need.resource, piece_start)
            while table.levels[level].start < piece_end and table.levels[level].used <= room:
                level += 1
            if table.levels[level].start < piece_end:
                while table.levels[level].used > room:
                    level += 1
                return table.levels[level].start
        piece_start, piece_end = next_piece(shop, choice.calendar, piece_end, end)
    return NONE


@inlined
def _split(table: Timetable, resource: int, level: int, moment: int) -> int:
    """The level that starts at `moment`, made out of the one that holds it if need be."""
    if table.levels[level].start == moment:
        return level
    for index in range(table.profiles[resource].end, level, -1):
        table.levels[index] = table.levels[index - 1]
    table.levels[level + 1].start = moment
    table.profiles[resource].end += 1
    return level + 1


@inlined
def _join(table: Timetable, resource: int, level: int) -> None:
    """Drops a level that equals the one before, so that a profile never outgrows its room."""
    profile = table.profiles[resource]
    if level > profile.first and table.levels[level].used == table.levels[level - 1].used:
        profile.end -= 1
        for index in range(level, profile.end):
            table.levels[index] = table.levels[index + 1]


@inlined
def book(shop: ShopArrays, table: Timetable, operation: int, sign: int) -> None:
    """Takes (`sign` 1) or gives back (-1) what a placed operation needs."""
    slot = table.slots[operation]
    choice = shop.options[slot.option]
    if choice.need_count == 0:
        return
    start, end = next_piece(shop, choice.calendar, max(0, slot.start), slot.end)
    while start < slot.end:
        for index in range(choice.first_need, choice.first_need + choice.need_count):
            need = shop.needs[index]
            first = level = _split(table, need.resource, _level_at(table, need.resource, start), start)
            while table.levels[level + 1].start <= end:
                level += 1
            last = _split(table, need.resource, level, end)
            for level in range(first, last):
                table.levels[level].used += sign * need.amount
            _join(table, need.resource, last)
            _join(table, need.resource, first)
        start, end = next_piece(shop, choice.calendar, end, slot.end)
