"""Finds work that can never start, because what it takes comes only from work that waits for it.

It lets every operation start that might: nothing is taken from stock but by the same job, and time does not
count. What is left over cannot start in any plan.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from wattshop.model.fields import figure_text
from wattshop.model.lots import advice_on_lots
from wattshop.model.orders import Job
from wattshop.shop.types import Shop, ShopOperation

_MOST_LINKS_TOLD = 8


class Scarce(NamedTuple):
    """An item that cannot be bought, and of which there is enough only with what planned work produces."""

    given: float  # without that work
    tolerance: float


def stock_cycles(
    shop: Shop, jobs: Sequence[Job], scarce: Mapping[int, Scarce]
) -> Iterator[tuple[int, str, str]]:
    """For each cycle: an operation in it, the item that it lacks, and the cycle in words."""
    starts, seen = _Starts(shop, scarce), set[int]()
    for index in range(len(shop.operations)):
        trail, cursor = list[int](), None if starts.has_started[index] else index
        while cursor is not None and cursor not in seen:
            seen.add(cursor)
            trail.append(cursor)
            cursor = starts.waits_for(cursor)
        if cursor in trail:
            cycle = trail[trail.index(cursor) :]
            first = cycle.index(min(each for each in cycle if starts.lacks(each)))
            yield _told(shop, jobs, starts, cycle[first:] + cycle[:first])


def _told(shop: Shop, jobs: Sequence[Job], starts: "_Starts", cycle: list[int]) -> tuple[int, str, str]:
    links, owner = [], [shop.operations[index].job for index in cycle]
    for index, own, other in zip(cycle, owner, owner[1:] + owner[:1], strict=True):
        name = jobs[other].id
        if lack := starts.lacks(index):
            links.append(f"needs item {shop.items[lack[0]].id!r} from job {name}")
        elif other != own:
            links.append(f"comes after job {name}")
    if len(links) > _MOST_LINKS_TOLD:
        links[_MOST_LINKS_TOLD:] = [
            f"leads back to job {jobs[owner[0]].id} in {len(links) - _MOST_LINKS_TOLD} more links"
        ]
    item, need = starts.needs[cycle[0]][-1]
    name, there = shop.items[item].id, starts.supply[item]
    cause = (
        f"is in a cycle that cannot start: it {', which '.join(links)}. "
        f"Its job takes {figure_text(need, there)} of {name!r}, "
        f"and at most {figure_text(there, need)} can be there before; add stock, a receipt or a `lead_time`"
    )
    if len(links) == 1 and there:  # it gives back what it takes, so smaller lots can take turns
        cause += f", or {advice_on_lots(jobs[owner[0]], there / need)}"
    return cycle[0], name, cause


class _Starts:
    def __init__(self, shop: Shop, scarce: Mapping[int, Scarce]) -> None:
        self._shop, self._scarce = shop, scarce
        self.supply = {item: each.given for item, each in scarce.items()}
        self.needs = list(self._needs())  # those that are not met yet
        self.has_started = [step.is_actual for step in shop.operations]
        self._has_yielded = list(self.has_started)
        self._followers: list[list[int]] = [[] for _ in shop.operations]
        self._unstarted = [0] * len(shop.operations)  # for each operation, how many of those before it
        for index in range(len(shop.operations)):
            for earlier in self._unstarted_before(index):
                self._followers[earlier].append(index)
                self._unstarted[index] += 1
        self._unyielded = list(self._unstarted)
        self._waiting: defaultdict[int, list[tuple[float, int]]] = defaultdict(list)  # by item, as a heap
        self._to_try = list(range(len(shop.operations)))
        while self._to_try:
            self._try(self._to_try.pop())
        self._makers = {
            item: index
            for index in reversed(range(len(shop.operations)))
            if not self._has_yielded[index]
            for item, _ in shop.operations[index].produces
        }

    def lacks(self, index: int) -> tuple[int, float] | None:
        """The item and the amount, if it waits for nothing else."""
        return None if self._unstarted[index] else self.needs[index][-1]

    def waits_for(self, index: int) -> int | None:
        lack = self.lacks(index)
        return self._makers.get(lack[0]) if lack else next(self._unstarted_before(index))

    def _needs(self) -> Iterator[list[tuple[int, float]]]:
        """For each operation: of the items that it takes, how much its job has taken by then."""
        for job in self._shop.jobs:
            taken = defaultdict[int, float](float)
            for step in self._shop.operations[job.operations.start : job.operations.stop]:
                own = [each for each in step.consumes if each[0] in self._scarce and not step.is_actual]
                for item, amount in own:
                    taken[item] += amount
                yield [(item, taken[item]) for item, _ in own]

    def _unstarted_before(self, index: int) -> Iterator[int]:
        jobs = self._shop.jobs
        job = jobs[self._shop.operations[index].job]
        is_first = index == job.operations.start
        before = (jobs[part].operations[-1] for part in job.after) if is_first else (index - 1,)
        return (each for each in before if not (self.has_started[each] or self.has_started[index]))

    def _is_met(self, item: int, need: float) -> bool:
        return need <= self.supply[item] + self._scarce[item].tolerance

    def _try(self, index: int) -> None:
        if self.has_started[index]:
            return
        # What happens at one instant is netted, so steps that take no time can supply each other.
        if not self._unyielded[index] and _may_take_no_time(self._shop.operations[index]):
            self._yield(index)
        if self._unstarted[index]:
            return
        needs = self.needs[index]
        while needs and self._is_met(*needs[-1]):
            needs.pop()
        if needs:
            heappush(self._waiting[needs[-1][0]], (needs[-1][1], index))
            return
        self.has_started[index] = True
        self._yield(index)
        self._release(index, self._unstarted)

    def _yield(self, index: int) -> None:
        if self._has_yielded[index]:
            return
        self._has_yielded[index] = True
        self._release(index, self._unyielded)
        for item, amount in self._shop.operations[index].produces:
            if item in self.supply:
                self.supply[item] += amount
                while (waiting := self._waiting[item]) and self._is_met(item, waiting[0][0]):
                    self._to_try.append(heappop(waiting)[1])

    def _release(self, index: int, counts: list[int]) -> None:
        for follower in self._followers[index]:
            counts[follower] -= 1
            if not counts[follower]:
                self._to_try.append(follower)


def _may_take_no_time(step: ShopOperation) -> bool:
    return not step.wait_after and not all(step.options[number].duration for number in step.usable)
