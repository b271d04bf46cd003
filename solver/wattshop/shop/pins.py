"""Settles what pins leave open: when they end, and who supplies their skills."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from wattshop.shop.calendar import Spans, end_of_work, length, open_time
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.times import Times
from wattshop.shop.types import Fixed, Shop
from wattshop.shop.usable_options import UsableOptions

_MOST_RETREATS = 2000  # to an earlier pin's crew; after them, a clash is left for the check of the pins


class _Booking(NamedTuple):
    start: int
    end: int
    amount: float
    load: Hashable  # the members of a load share what they need


def with_settled_pins(shop: Shop, usable: UsableOptions, times: Times) -> Shop:
    fixed = {index: step.fixed for index, step in enumerate(shop.operations) if step.fixed}
    if all(place.actual for place in fixed.values()):
        return shop
    pins = _Pins(shop, usable, times.reach, fixed)
    operations = list(shop.operations)
    for index, place in pins.settled().items():
        if place is None:
            machine = shop.machines[operations[index].options[fixed[index].option].machine].id
            cause = f"is pinned where it has too little open time to end within {times.years} years"
            times.report((*shop.path_of(index), "pinned"), cause, machine=machine)
        else:
            operations[index] = replace(operations[index], fixed=place)
    return replace(shop, operations=tuple(operations))


class _Pins:
    def __init__(self, shop: Shop, usable: UsableOptions, reach: int, fixed: dict[int, Fixed]) -> None:
        self._shop, self._usable, self._reach, self._fixed = shop, usable, reach, fixed
        # By resource, and then by operation.
        self._booked: defaultdict[int, dict[int, list[_Booking]]] = defaultdict(dict)
        self._load_ends: dict[Hashable, int] = {}
        for index, place in fixed.items():
            load = self._load(index)
            self._load_ends[load] = max(place.end, self._load_ends.get(load, place.end))

    def _load(self, index: int) -> Hashable:
        place = self._fixed[index]
        machine = self._shop.operations[index].options[place.option].machine
        if self._shop.machines[machine].batch_capacity is None or place.end == place.start:
            return index
        return machine, place.start, place.end if place.actual else None

    def settled(self) -> dict[int, Fixed | None]:
        """Each pin's place. None if it would never end."""
        ways = {index: self._ways(index) for index, place in self._fixed.items() if not place.actual}
        places = {index: next(iter(own), None) for index, own in ways.items()}
        undecided = sorted(
            (index for index, own in ways.items() if len(own) > 1), key=lambda n: self._fixed[n].start
        )
        if undecided:
            for index, place in (self._fixed | places).items():
                if place and len(ways.get(index, ())) <= 1:
                    self._book(index, place)
            places |= self._matched(undecided, ways)
        return places

    def _ways(self, index: int) -> list[Fixed]:
        """With each crew. The quickest come first, and then those who can do least else."""
        shop, step, place = self._shop, self._shop.operations[index], self._fixed[index]
        option, ways = step.options[place.option], []
        for crew in self._usable.crews(option, place.given_crew) if option.duration else [place.crew]:
            end: int | None = self._load_ends[self._load(index)]
            if shop.pauses(step, option.machine):
                calendar = self._usable.workplaces.of(option.machine, option.needs_with(crew)).calendar
                end = end_of_work(calendar, place.start, option.duration, self._reach)
            ways += [] if end is None else [place._replace(end=end, crew=crew)]
        return sorted(
            ways, key=lambda way: (way.end, sum(len(shop.resources[n].skills) for _, n in way.crew))
        )

    def _matched(self, undecided: list[int], ways: dict[int, list[Fixed]]) -> dict[int, Fixed]:
        """Depth first, in the order of their starts."""
        chosen: dict[int, Fixed] = {}
        pending: list[Iterator[Fixed]] = []
        retreats = 0
        while len(chosen) < len(undecided):
            index = undecided[len(chosen)]
            if len(pending) == len(chosen):
                pending.append(iter(ways[index]))
            place = next((way for way in pending[-1] if self._fits(index, way)), None)
            if place is None and chosen and retreats < _MOST_RETREATS:
                retreats += 1
                pending.pop()
                last, _ = chosen.popitem()
                for bookings in self._booked.values():
                    bookings.pop(last, None)
                continue
            chosen[index] = place or ways[index][0]
            self._book(index, chosen[index])
        return chosen

    def _work(self, index: int, place: Fixed) -> Spans:
        step = self._shop.operations[index]
        option = step.options[place.option]
        if place.actual and not step.resumable:
            return [(place.start, place.end)]
        calendar = self._usable.workplaces.of(option.machine, option.needs_with(place.crew)).calendar
        return open_time(calendar, place.end).within(place.start, place.end)

    def _book(self, index: int, place: Fixed) -> None:
        work, load = self._work(index, place), self._load(index)
        for resource, amount in self._shop.operations[index].options[place.option].needs_with(place.crew):
            self._booked[resource][index] = [_Booking(*span, amount, load) for span in work]

    def _fits(self, index: int, place: Fixed) -> bool:
        step, work, load = self._shop.operations[index], self._work(index, place), self._load(index)
        option = step.options[place.option]
        may_pause = self._shop.pauses(step, option.machine)
        if (
            not work
            or work[0][0] != place.start
            or not (may_pause or length(work) == place.end - place.start)
        ):
            return False
        return all(
            self._has_room(resource, _Booking(*span, amount, load))
            for resource, amount in option.needs_with(place.crew)
            for span in work
        )

    def _has_room(self, resource: int, wanted: _Booking) -> bool:
        rivals = [
            booking
            for bookings in self._booked[resource].values()
            for booking in bookings
            if booking.start < wanted.end and booking.end > wanted.start
        ]
        steps = self._shop.resources[resource].headcount.steps(wanted.end - 1)
        starts = [booking.start for booking in rivals] + [start for start, _ in steps]
        for moment in {max(wanted.start, start) for start in starts}:
            by_load: dict[Hashable, float] = {}
            for start, end, amount, load in (wanted, *rivals):
                by_load[load] = max(by_load.get(load, 0), amount * (start <= moment < end))
            there = next(amount for start, amount in reversed(steps) if start <= moment)
            if sum(by_load.values()) > there + CAPACITY_TOLERANCE:
                return False
        return True
