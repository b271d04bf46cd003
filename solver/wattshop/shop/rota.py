"""Gives each machine its regular people, where there are too many crews for a search to choose among.

Most crews of a large workforce are alike but for their names. So an option keeps a few for each shift,
and machines get different people as far as there are enough, so that they seldom wait for each other.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from math import log, prod

from wattshop.shop.calendar import Spans, Week, intersect, length, merge
from wattshop.shop.clock import DAY
from wattshop.shop.series import CAPACITY_TOLERANCE
from wattshop.shop.types import Crew, Shop, ShopOperation, ShopOption
from wattshop.shop.workplaces import Workplaces

_WAYS_FOR_ALL = 2000  # a shop with no more ways to run its work keeps every crew
_FEW_CREWS = 6  # an option with no more keeps them all
_MOST_SHIFTS = 6
# What a person is expected to take of a machine's work, as its first choice, its second, and so on.
_SHARES = (0.7, 0.3)
_WAGE_STEP = 1.1  # wages that differ by less are alike
_AHEAD = 14 * DAY  # absences within this count against a person


def with_regular_crews(shop: Shop, old_crews: Mapping[int, Crew]) -> Shop:
    """Each operation may also keep its crew in `old_crews`. The same shop, if it has few crews."""
    able = Counter(skill for resource in shop.resources for skill in resource.skills)
    counts = {
        (index, number): prod(able[skill] for skill, _ in option.skills)
        for index, step in enumerate(shop.operations if able else ())
        for number in (step.usable if step.fixed is None else ())
        if (option := step.options[number]).skills and option.duration
    }
    crowded = [key for key, count in counts.items() if count > _FEW_CREWS]
    if not crowded or sum(counts.values()) <= _WAYS_FOR_ALL:
        return shop
    rota, operations = _Rota(shop), list(shop.operations)
    # The longest work is the first to get its people.
    for index, number in sorted(crowded, key=lambda key: -shop.operations[key[0]].options[key[1]].duration):
        step, options = operations[index], list(operations[index].options)
        crews = rota.crews(step, options[number], old_crews.get(index)) or list(options[number].crews)
        crews += [step.safe_way.crew] if step.safe_way and step.safe_way.option == number else []
        options[number] = options[number]._replace(crews=tuple(dict.fromkeys(crews)))
        operations[index] = replace(step, options=tuple(options))
    return replace(shop, operations=tuple(operations))


class _Rota:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._workplaces = (
            shop,
            Workplaces(shop.machines, shop.resources, shop.processing_limit_kw),
        )
        self._able: defaultdict[str, list[int]] = defaultdict(list)
        for number, resource in enumerate(shop.resources):
            for skill in resource.skills:
                self._able[skill].append(number)
        self._work: defaultdict[tuple[int, str], float] = defaultdict(float)  # by machine and skill
        for step in (step for step in shop.operations if step.fixed is None):
            for option in (step.options[number] for number in step.usable):
                for skill, amount in option.skills:
                    self._work[option.machine, skill] += amount * option.duration / len(step.usable)
        # By person: the work that is expected of them, in all and by machine. Time away counts as work.
        busiest, ahead = max(self._work.values()), [(shop.now, shop.now + _AHEAD)]
        self._load = [
            10 * busiest * length(intersect(each.calendar.closed, ahead)) / _AHEAD for each in shop.resources
        ]
        self._load_at: defaultdict[tuple[int, int], float] = defaultdict(float)
        self._wages = [
            round(log(1 + (each.cost_per_hour.most if each.cost_per_hour else 0), _WAGE_STEP))
            for each in shop.resources
        ]
        self._regulars, self._candidates = cache(self._pick_regulars), cache(self._pick_crews)

    def crews(self, step: ShopOperation, option: ShopOption, old: Crew | None) -> list[Crew]:
        """Those that can do the work in any week."""
        crews = self._candidates(option._replace(id=None, duration=0, setup=0, crews=()))
        if old and [skill for skill, who in old if who in self._able[skill]] == [
            skill for skill, _ in option.skills
        ]:
            crews = [*crews, old]
        pauses = self._shop.pauses(step, option.machine)
        places = (self._workplaces.of(option.machine, option.needs_with(crew), option.kw) for crew in crews)
        return [
            crew for crew, place in zip(crews, places, strict=True) if place.suits(option.duration, pauses)
        ]

    def _pick_crews(self, option: ShopOption) -> list[Crew]:
        """For the commonest shifts first, and for others as long as they add hours."""
        people = {who for skill, _ in option.skills for who in self._able[skill]}
        weeks = Counter(self._shop.resources[who].calendar.week for who in sorted(people))
        hours = self._workplaces.of(option.machine, option.needs).calendar.week
        crews, covered, shifts = list[Crew](), Spans(), 0
        for week, _ in weeks.most_common():
            if shifts == _MOST_SHIFTS:
                break
            if length(merge([*covered, *intersect(week, hours)])) > length(covered):
                own = list(self._crews_for(option, week))
                for crew in own[:1]:
                    covered = merge(
                        [*covered, *self._workplaces.of(option.machine, option.needs_with(crew)).staffed.week]
                    )
                crews, shifts = crews + own, shifts + 1
        return crews

    def _crews_for(self, option: ShopOption, week: Week) -> Iterator[Crew]:
        """The first choices, the second, and the cheapest. One who is taken gives way to the next."""
        resources = self._shop.resources
        regulars = [self._regulars(option.machine, skill, amount, week) for skill, amount in option.skills]
        for rank in range(len(_SHARES) + 1):
            taken, crew = defaultdict(float, option.needs), []
            for (skill, amount), (people, cheapest) in zip(option.skills, regulars, strict=True):
                in_turn = [*people[rank:], *people] if rank < len(_SHARES) else [cheapest, *people]
                room = (
                    n
                    for n in in_turn
                    if taken[n] + amount <= resources[n].headcount.most + CAPACITY_TOLERANCE
                )
                crew.append((skill, who := next(room, people[0])))
                taken[who] += amount
            yield tuple(crew)

    def _pick_regulars(self, machine: int, skill: str, amount: float, week: Week) -> tuple[list[int], int]:
        """Those who are there in that shift and have least to do elsewhere, and the cheapest of them."""
        resources = self._shop.resources

        def fit(who: int) -> tuple[bool, int]:
            is_enough = amount <= resources[who].headcount.most + CAPACITY_TOLERANCE
            return is_enough, round(4 * length(intersect(resources[who].calendar.week, week)) / length(week))

        def load(who: int) -> tuple[float, float]:
            here = self._load_at[who, machine]
            return round(self._load[who] - here) / (resources[who].headcount.most or 1), -here

        fits = {who: fit(who) for who in self._able[skill]}
        people = sorted((who for who, own in fits.items() if own == max(fits.values())), key=load)
        for who, share in zip(people, _SHARES, strict=False):
            self._load[who] += share * self._work[machine, skill]
            self._load_at[who, machine] += share * self._work[machine, skill]
        return people, min(people, key=self._wages.__getitem__)
