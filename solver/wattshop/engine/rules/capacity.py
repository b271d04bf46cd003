"""Shared resources and the processing limit. Work holds them only while it runs, not while it pauses."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wattshop.engine.arrays import ALWAYS_OPEN, FULL_CAPACITY, Need, ShopArrays
from wattshop.engine.jit import as_index, as_signed, either, inlined, routine
from wattshop.engine.records import NEVER, NONE, Index, Table, empty_table
from wattshop.engine.references import by_reference
from wattshop.engine.rules.calendars import advance, first_fit, next_piece, retreat
from wattshop.engine.rules.steps import step_at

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
    room += 2 * len(shop.operations) * shop.rules.has_setters
    if shop.rules.has_setters or (shop.options["pauses"] & (shop.options["calendar"] != ALWAYS_OPEN)).any():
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
def _is_short(level: Level, most_first: int, most_second: int) -> bool:
    return (level.first > most_first) | (level.second > most_second)


@inlined
def _most_in_use(shop: ShopArrays, resource: int, amount: int, moment: int) -> tuple[int, int]:
    """The most that others may use of a resource to leave `amount`, and until when that holds."""
    capacity = shop.capacities[resource]
    if amount == 0 or capacity.first == capacity.end:
        return FULL_CAPACITY - amount if amount > 0 else NEVER, 2 * NEVER
    step = step_at(shop, capacity.first, capacity.end, moment)
    return int(shop.steps[step].value) - amount, shop.steps[step + 1].start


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
def _shortage_end(shop: ShopArrays, usage: Usage, copy: int, need: Need, start: int, end: int) -> int:
    """When the first shortage within [start, end) is over, or the capacity changes. NONE if there is none."""
    levels, profile = usage.levels, _profile_of(usage, need, copy)
    while start < end:
        most_first, until = _most_in_use(shop, 2 * as_signed(need.pair), need.first, start)
        most_second, also_until = _most_in_use(shop, 2 * as_signed(need.pair) + 1, need.second, start)
        level, start = _level_at(levels, profile, start), min(until, also_until)
        while levels[level].start < min(start, end):
            if _is_short(levels[level], most_first, most_second):
                while levels[level].start < start and _is_short(levels[level], most_first, most_second):
                    level += 1
                return min(levels[level].start, start)
            level += 1
    return NONE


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
    """The earliest start that the resources allow an option, apart from calendars and changing capacities."""
    choice, settled, index = shop.options[option], 0, 0
    while settled < choice.need_count:
        need = shop.needs[as_index(choice.first_need + index)]
        profile = _profile_of(usage, need, copy)
        moment = _first_room(usage.levels, profile, need, start, choice.duration)
        settled, start = settled + 1 if moment == start else 1, moment
        index = index + 1 if index + 1 < choice.need_count else 0
    return start


@routine
def first_shortage(shop: ShopArrays, usage: Usage, copy: int, option: int, span: tuple[int, int]) -> int:
    """When to try again, if work on an option would run short within `span`. Otherwise NONE."""
    choice, relief = shop.options[option], NONE
    start, end = next_piece(shop, choice.calendar, span[0], span[1])
    while start < span[1] and relief == NONE:
        for index in range(choice.first_need, choice.first_need + choice.need_count):
            relief = max(relief, _shortage_end(shop, usage, copy, shop.needs[index], start, end))
        start, end = next_piece(shop, choice.calendar, end, span[1])
    return relief


@inlined
def takes_setters(shop: ShopArrays, machine: int, setup: int) -> bool:
    """Whether a setup of this length takes a resource that can run short."""
    return (
        shop.rules.has_setters
        and setup > 0
        and shop.options[shop.machines[machine].setup_option].need_count > 0
    )


@inlined
def setup_start(shop: ShopArrays, machine: int, start: int, setup: int) -> int:
    """Of the part from time 0 on."""
    return max(0, retreat(shop, shop.machines[machine].setup_calendar, start, setup))


@routine
def book_setup(shop: ShopArrays, usage: Usage, copy: int, work: tuple[int, int, int], sign: int) -> None:
    """`book` for the setters of a (machine, start, setup)."""
    machine, start, setup = work
    if takes_setters(shop, machine, setup) and start > shop.rules.now:
        span = (setup_start(shop, machine, start, setup), start)
        book(shop, usage, copy, shop.machines[machine].setup_option, span, sign)


@routine
def earliest_run(
    shop: ShopArrays, usage: Usage, copy: int, work: tuple[int, int, int], start: int, deadline: int
) -> tuple[int, int]:
    """The first (start, end) that an (option, duration, setup) can have, or some end past `deadline`.

    `start` leaves room for the setup. That is never moved ahead: if its setters are busy, the work waits.
    """
    option, duration, setup = work
    choice = shop.options[option]
    unbroken, unit = 1 if choice.pauses else duration, shop.machines[choice.machine]
    while True:
        start = first_fit(shop, choice.calendar, start, unbroken)
        end = start + unbroken if unbroken > 1 else advance(shop, choice.calendar, start, duration)
        if end > deadline:
            return start, end
        relief = first_shortage(shop, usage, copy, option, (start, end)) if choice.need_count > 0 else NONE
        if relief == NONE and takes_setters(shop, choice.machine, setup):
            span = (max(setup_start(shop, choice.machine, start, setup), shop.rules.now), start)
            relief = first_shortage(shop, usage, copy, unit.setup_option, span)
            relief = NONE if relief == NONE else advance(shop, unit.setup_calendar, relief, setup)
        if relief == NONE:
            return start, end
        start = relief
