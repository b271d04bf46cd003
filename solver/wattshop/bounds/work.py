"""The work that is still to do, as pieces that take a machine's time and draw power."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from wattshop.bounds.windows import options_of
from wattshop.shop.clock import HOUR
from wattshop.shop.types import Needs, Shop, ShopOperation, ShopOption

Pool = frozenset[int]  # resources, of which any can meet a need
PoolNeeds = tuple[tuple[Pool, float], ...]


class Activity(NamedTuple):
    """What a machine does for a while."""

    kw: float
    needs: PoolNeeds
    is_setup: bool


class Piece(NamedTuple):
    activity: int
    hours: float  # of a load, only its share
    run: int  # It lies in one run of this much of its machine's open time. 0 if that is not certain.


Pattern = tuple[tuple[int, tuple[Piece, ...]], ...]  # for each option, its machine and its pieces


class Work:
    """`operations` are those that are not actual, and `patterns` has the number of each one's pattern.

    The `piece_` arrays have a row for each piece of each option of each pattern. Of machines that are alike
    in every way, the first stands for all: `copies` has their number, and 0 for the others.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop, self._activities = shop, dict[Activity, int]()
        free = {index: step for index, step in enumerate(shop.operations) if not step.is_actual}
        self._sizes: defaultdict[tuple[int, str | None], list[float]] = defaultdict(list)
        self._own_setups: dict[tuple[int, str | None], int] = {}
        for step in free.values():
            for option in options_of(shop, step):
                key = option.machine, step.family
                self._sizes[key].append(step.batch_size)
                self._own_setups[key] = min(option.setup, self._own_setups.get(key, option.setup))
        self._begun = {step.family for step in shop.operations if step.fixed or step.setup_begun}
        self._pools, self._never_away = cache(self._pools_of), cache(self._is_never_away)
        self._family_setup, self._size_range = cache(self._family_setup_on), cache(self._size_range_on)

        numbers: dict[Pattern, int] = {}
        self.operations = np.array(list(free), np.int64)
        self.patterns = np.array(
            [numbers.setdefault(self._pattern(step), len(numbers)) for step in free.values()], np.int64
        )
        self.activities, self.copies = list(self._activities), self._copies(list(numbers))
        patterns = [[option for option in pattern if self.copies[option[0]]] for pattern in numbers]
        self.option_counts = np.array([len(pattern) for pattern in patterns], np.int64)
        self.piece_counts = np.array([sum(len(own) for _, own in each) for each in patterns], np.int64)
        rows = [
            (option, machine, piece.activity, piece.run, piece.hours)
            for pattern in patterns
            for option, (machine, pieces) in enumerate(pattern)
            for piece in pieces
        ]
        columns = np.array(rows).reshape(-1, 5).T
        self.piece_hours, whole = columns[4], columns[:4].astype(np.int64)
        self.piece_options, self.piece_machines, self.piece_activities, self.piece_runs = whole

    def _pattern(self, step: ShopOperation) -> Pattern:
        return tuple((each.machine, tuple(self._pieces(step, each))) for each in options_of(self._shop, step))

    def _pieces(self, step: ShopOperation, option: ShopOption) -> Iterator[Piece]:
        if not option.duration:
            return
        machine, share = self._shop.machines[option.machine], self._share(step, option.machine)
        needs = self._pools(option.needs, option.skills)
        pauses = self._shop.pauses(step, option.machine)
        is_one_run = not pauses or self._never_away(option.machine, option.needs, option.skills)
        for duration, kw in option.draws:
            yield Piece(self._number(kw, needs), share * duration / HOUR, duration * is_one_run)
        if step.family is not None:
            setup = self._family_setup(option.machine, step.family)
        else:
            setup = 0 if step.fixed or step.setup_begun else share * option.setup
        if setup:
            needs = self._pools(machine.setup_needs, ())
            yield Piece(self._number(machine.setup_kw, needs, is_setup=True), setup / HOUR, 0)

    def _number(self, kw: float, needs: PoolNeeds, *, is_setup: bool = False) -> int:
        return self._activities.setdefault(Activity(kw, needs, is_setup), len(self._activities))

    def _able(self, skill: str) -> Pool:
        return frozenset(n for n, resource in enumerate(self._shop.resources) if skill in resource.skills)

    def _pools_of(self, needs: Needs, skills: tuple[tuple[str, float], ...]) -> PoolNeeds:
        """Tools that cost nothing are left out: each would be one more activity, and they seldom bind."""
        resources, pools = self._shop.resources, defaultdict[Pool, float](float)
        for number, amount in needs:
            if resources[number].cost_per_hour or not resources[number].is_tool:
                pools[frozenset([number])] += amount
        for skill, amount in skills:
            pools[self._able(skill)] += amount
        return tuple(pools.items())

    def _is_never_away(self, machine: int, needs: Needs, skills: tuple[tuple[str, float], ...]) -> bool:
        """Whether all that may be needed is there whenever the machine is open."""
        needed = {number for number, _ in needs}.union(*(self._able(skill) for skill, _ in skills))
        calendars = (self._shop.resources[number].calendar for number in needed)
        return all(each.always_open or each == self._shop.machines[machine].calendar for each in calendars)

    def _share(self, step: ShopOperation, machine: int) -> float:
        """Of the fullest load that it could be in. So the shares in any load add up to 1 at most."""
        if (capacity := self._shop.machines[machine].batch_capacity) is None:
            return 1
        least, most, total = self._size_range(machine, step.family)
        fullest = min(capacity + 1e-9, total)
        if least:
            others = max(0, (capacity + 2e-9 - step.batch_size) // least)
            fullest = min(fullest, step.batch_size + others * most)
        return min(1, step.batch_size / fullest) if fullest else 0

    def _size_range_on(self, machine: int, family: str | None) -> tuple[float, float, float]:
        sizes = self._sizes[machine, family]
        return min(sizes), max(sizes), sum(sizes)

    def _family_setup_on(self, machine: int, family: str) -> float:
        """A machine that takes any of a family is set up for it once. Each operation bears a part of that."""
        spec = self._shop.machines[machine]
        if family == spec.initial_family or family in self._begun:
            return 0
        listed = [time for (before, after), time in spec.setups.items() if after == family != before]
        unlisted = spec.changeover(None, family, self._own_setups[machine, family])
        return min([unlisted, *listed]) / len(self._sizes[machine, family])

    def _copies(self, patterns: list[Pattern]) -> list[int]:
        shop, firsts = self._shop, dict[object, int]()
        uses: list[list[object]] = [
            [each.calendar, each.warm_up, each.cost_per_hour] for each in shop.machines
        ]
        for number, pattern in enumerate(patterns):
            for machine, pieces in pattern:
                uses[machine].append((number, pieces))
        for step in shop.operations:
            if step.fixed and step.fixed.end > shop.now:
                uses[step.options[step.fixed.option].machine].append(step.fixed)
        counts = Counter(firsts.setdefault(tuple(own), machine) for machine, own in enumerate(uses))
        return [counts[machine] for machine in range(len(uses))]
