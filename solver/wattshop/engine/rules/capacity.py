"""Shared resources and the processing limit. Work holds them only while it runs, not while it pauses."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ALWAYS_OPEN, FULL_CAPACITY, Need, ShopArrays
from wattshop.engine.jit import as_index, either, inlined, routine
from wattshop.engine.records import NEVER, NONE, Index, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.calendars import advance, first_fit, next_piece

_NEAR = 48  # levels; a plain scan of so few is quicker than bisection


@dataclass
class Level:
    """The use of a pair of resources from `start` until the next level."""

    start: int
    first: int
    second: int


@dataclass
class Profile:
    """A pair's levels are `levels[first:end]`: the first starts at time 0, the last is a sentinel."""

    first: Index
    end: Index


@by_reference
class Usage(NamedTuple):
    """Each pair has `copies` profiles, side by side, so that a change can be tried on one of them."""

    levels: Table[Level]
    profiles: Table[Profile]
    copies: int


def new_usage(shop: ShopArrays, copies: int) -> Usage:
    # A level begins only where some work starts, ends, pauses or resumes, or where copies were joined.
    room = 2 * np.bincount(shop.needs["pair"].astype(np.int64)) + 8
    pausing = np.repeat(shop.operations["resumable"], shop.operations["option_count"])
    pausing &= shop.options["calendar"] != ALWAYS_OPEN
    if pausing.any():
        room += 2 * len(np.unique(np.concatenate([shop.spans["start"], shop.spans["end"]])))
    room = np.repeat(room, copies)
    profiles = empty_table(Profile, len(room))
    profiles["first"][:] = np.cumsum(room) - room
    return Usage(empty_table(Level, int(room.sum())), profiles, copies)


@inlined
def _profile_of(usage: Usage, need: Need, copy: int) -> Profile:
    return usage.profiles[as_index(need.pair * usage.copies + copy)]


@inlined
def _level_at(levels: Table[Level], profile: Profile, moment: int) -> int:
    """Looks from the end, where most placements are."""
    low, high = int(profile.first), int(profile.end) - 1
    if high - _NEAR > low and levels[as_index(high - _NEAR)].start > moment:
        while high - low > 1:
            middle = (low + high) >> 1
            if levels[as_index(middle)].start <= moment:
                low = middle
            else:
                high = middle
        return low
    while levels[as_index(high)].start > moment:
        high -= 1
    return high


@inlined
def _is_short(level: Level, need: Need) -> bool:
    first = (need.first > 0) & (level.first + need.first > FULL_CAPACITY)
    return first | ((need.second > 0) & (level.second + need.second > FULL_CAPACITY))


@inlined
def _first_room(levels: Table[Level], profile: Profile, need: Need, start: int, length: int) -> int:
    """The first moment from `start` on that begins `length` without a shortage.

    One loop from the end, whose body has no branch: the processor could not predict one.
    """
    level, room, shortage = int(profile.end) - 2, 2 * NEVER, 2 * NEVER
    most_first = FULL_CAPACITY - need.first if need.first > 0 else NEVER
    most_second = FULL_CAPACITY - need.second if need.second > 0 else NEVER
    while True:
        entry = levels[as_index(level)]
        moment = max(entry.start, start)
        shortage = either(((most_first - entry.first) | (most_second - entry.second)) < 0, moment, shortage)
        room = either(moment + length <= shortage, moment, room)
        if entry.start <= start:
            return room
        level -= 1


@inlined
def _shortage_end(levels: Table[Level], profile: Profile, need: Need, start: int, end: int) -> int:
    """When the first shortage within [start, end) is over, or NONE if there is none."""
    level = _level_at(levels, profile, start)
    while levels[level].start < end and not _is_short(levels[level], need):
        level += 1
    if levels[level].start >= end:
        return NONE
    while _is_short(levels[level], need):
        level += 1
    return levels[level].start


@inlined
def _add_near_end(levels: Table[Level], profile: Profile, need: Need, start: int, end: int) -> None:
    """`_add` in two loops of one length, so that the processor foresees where the second ends."""
    at_start = at_end = last = int(profile.end) - 1
    while levels[as_index(at_start)].start > start:
        at_end -= levels[as_index(at_start)].start > end
        at_start -= 1
    opening, closing = levels[as_index(at_start)], levels[as_index(at_end)]
    splits_start, splits_end = int(opening.start < start), int(closing.start < end)
    first, second, first_after, second_after = need.first, need.second, closing.first, closing.second
    for index in range(last, at_start, -1):
        old = levels[as_index(index)]
        inside = (old.start - end) >> 63  # all bits set, or none
        new = levels[as_index(index + splits_start + (splits_end & ~inside))]
        _set(new, old.start, old.first + (first & inside), old.second + (second & inside))
    _set(levels[as_index(at_start + splits_start)], start, opening.first + first, opening.second + second)
    _set(levels[as_index(at_end + splits_start + splits_end)], end, first_after, second_after)
    profile.end += splits_start + splits_end


@inlined
def _add(levels: Table[Level], profile: Profile, need: Need, span: tuple[int, int], sign: int) -> None:
    (start, end), first, second = span, sign * need.first, sign * need.second
    at_end = at_start = _level_at(levels, profile, end)
    while levels[as_index(at_start)].start > start:
        at_start -= 1
    splits_start = int(levels[as_index(at_start)].start < start)
    splits_end = int(levels[as_index(at_end)].start < end)
    added = splits_start + splits_end
    for index in range(int(profile.end) - 1 if added else at_end, at_end - 1, -1):
        levels[as_index(index + added)] = levels[as_index(index)]
    levels[as_index(at_end + added)].start = end
    for index in range(at_end + splits_end - 1, at_start - 1, -1):
        old, new = levels[as_index(index)], levels[as_index(index + splits_start)]
        new.start, new.first, new.second = max(old.start, start), old.first + first, old.second + second
    profile.end += added
    if sign < 0:
        _join(levels, profile, at_end + added)
        _join(levels, profile, at_start + splits_start)


@inlined
def _is_same(one: Level, other: Level) -> bool:
    return (one.first == other.first) & (one.second == other.second)


@inlined
def _join(levels: Table[Level], profile: Profile, level: int) -> None:
    """Drops a level that equals the one before, so that a profile never outgrows its room."""
    if level > profile.first and _is_same(levels[level], levels[level - 1]):
        profile.end -= 1
        for index in range(level, profile.end):
            levels[index] = levels[index + 1]


@routine
def book_in_order(
    shop: ShopArrays, usage: Usage, copy: int, option: int, span: tuple[int, int], pauses: bool
) -> None:
    """`book` for work that takes time and comes in about the order of its starts."""
    choice, (start, end) = shop.options[option], span
    while start < span[1]:
        if pauses:
            start, end = next_piece(shop, choice.calendar, start, span[1])
            if start >= end:
                return
        for index in range(choice.first_need, choice.first_need + choice.need_count):
            need = shop.needs[as_index(index)]
            _add_near_end(usage.levels, _profile_of(usage, need, copy), need, start, end)
        start = end


@routine
def book(shop: ShopArrays, usage: Usage, copy: int, option: int, span: tuple[int, int], sign: int) -> None:
    """Takes (`sign` 1) or gives back (-1) what an option needs while it works within `span`."""
    choice = shop.options[option]
    if choice.need_count == 0:
        return
    start, end = next_piece(shop, choice.calendar, max(0, span[0]), span[1])
    while start < span[1]:
        for index in range(choice.first_need, choice.first_need + choice.need_count):
            need = shop.needs[as_index(index)]
            _add(usage.levels, _profile_of(usage, need, copy), need, (start, end), sign)
        start, end = next_piece(shop, choice.calendar, end, span[1])


@inlined
def _set(level: Level, start: int, first: int, second: int) -> None:
    level.start, level.first, level.second = start, first, second


@inlined
def clear(usage: Usage, copy: int) -> None:
    for index in range(copy, len(usage.profiles), usage.copies):
        profile = usage.profiles[index]
        profile.end = profile.first + 2
        _set(usage.levels[profile.first], 0, 0, 0)
        _set(usage.levels[profile.first + 1], 2 * NEVER, 0, 0)


@routine
def overwrite(usage: Usage, target: int, source: int, start: int, until: int) -> None:
    """From `start` on, one copy takes the use of another. Levels that begin from `until` on are left out."""
    levels = usage.levels
    for first in range(0, len(usage.profiles), usage.copies):
        profile, original = usage.profiles[first + target], usage.profiles[first + source]
        write, read = int(profile.first), int(original.first)
        if start > 0:
            write, read = _level_at(levels, profile, start), _level_at(levels, original, start)
            write += levels[write].start < start
        _set(levels[write], start, levels[read].first, levels[read].second)
        write += write == profile.first or not _is_same(levels[write - 1], levels[write])
        while levels[as_index(read + 1)].start < until:
            read += 1
            levels[as_index(write)] = levels[as_index(read)]
            write += 1
        _set(levels[write], levels[read + 1].start, 0, 0)
        write += not _is_same(levels[write - 1], levels[write])
        _set(levels[write], 2 * NEVER, 0, 0)
        profile.end = write + 1


@inlined
def first_unbroken_room(shop: ShopArrays, usage: Usage, copy: int, option: int, start: int) -> int:
    """The earliest start that the resources allow an option, were its machine never closed."""
    choice, settled, index = shop.options[option], 0, 0
    while settled < choice.need_count:
        need = shop.needs[as_index(choice.first_need + index)]
        profile = _profile_of(usage, need, copy)
        moment = _first_room(usage.levels, profile, need, start, choice.duration)
        settled, start = settled + 1 if moment == start else 1, moment
        index = index + 1 if index + 1 < choice.need_count else 0
    return start


@routine
def earliest_run(
    shop: ShopArrays, usage: Usage, copy: int, work: tuple[int, int], start: int, deadline: int
) -> tuple[int, int]:
    """The first (start, end) that an (operation, option) can have, or some end past `deadline`."""
    operation, option = work
    choice = shop.options[option]
    unbroken = 1 if shop.operations[operation].resumable else choice.duration
    while True:
        start = first_fit(shop, choice.calendar, start, unbroken)
        end = start + unbroken if unbroken > 1 else advance(shop, choice.calendar, start, choice.duration)
        if end > deadline or choice.need_count == 0:
            return start, end
        relief, (piece_start, piece_end) = NONE, next_piece(shop, choice.calendar, start, end)
        while piece_start < end and relief == NONE:
            for index in range(choice.first_need, choice.first_need + choice.need_count):
                need = shop.needs[index]
                profile = _profile_of(usage, need, copy)
                relief = max(relief, _shortage_end(usage.levels, profile, need, piece_start, piece_end))
            piece_start, piece_end = next_piece(shop, choice.calendar, piece_end, end)
        if relief == NONE:
            return start, end
        start = relief
