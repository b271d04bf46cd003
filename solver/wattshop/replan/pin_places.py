"""Finds places for the free steps before a new pin, since all that precedes a pin must be fixed too."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from wattshop.evaluator.rows import fixed_plan
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.model.faults import Fault
from wattshop.shop.calendar import end_of_work, open_time
from wattshop.shop.times import LAST_END
from wattshop.shop.types import Crew, Fixed, Shop, Way, ways_of
from wattshop.shop.workplaces import Workplaces

_MOST_WAYS, _MOST_TRIES = 12, 25  # for one step, and for one way to run it


class PinBoard:
    """The shop with its fixed work alone, on which pins are tried out. The evaluator judges each try."""

    def __init__(self, shop: Shop, planned: Mapping[int, tuple[Way, int]]) -> None:
        self.shop, self._planned = shop, planned
        self._workplaces = Workplaces(shop.machines, shop.resources)
        self._users: dict[int, list[int]] = {}
        for job in shop.jobs:
            for part in job.after:
                self._users.setdefault(shop.jobs[part].operations[-1], []).append(job.operations.start)

    def _put(self, index: int, place: Fixed | None) -> None:
        operations = list(self.shop.operations)
        operations[index] = replace(operations[index], fixed=place)
        self.shop = replace(self.shop, operations=tuple(operations))

    def place_at(self, index: int, way: Way, start: int) -> Fixed:
        step, end = self.shop.operations[index], None
        option = step.options[way.option]
        if self.shop.pauses(step, option.machine):
            calendar = self._workplaces.of(option.machine, option.needs_with(way.crew)).calendar
            end = end_of_work(calendar, start, option.duration, LAST_END // 100)
        return Fixed(
            way.option, start, start + option.duration if end is None else end, False, way.crew, way.crew
        )

    def judge(self) -> tuple[list[Fault], set[int]]:
        """The rules that are broken, and the pins whose setup would have had to begin already."""
        shop, (plan, placed) = self.shop, fixed_plan(self.shop)
        loads: dict[tuple[int, int], list[int]] = {}
        for index in placed:
            step = shop.operations[index]
            option = step.options[plan.option[index]]
            if shop.machines[option.machine].batch_capacity and option.duration and step.is_pinned:
                loads.setdefault((option.machine, plan.start[index]), []).append(index)
        for members in loads.values():
            longest = max(shop.operations[n].options[plan.option[n]].duration for n in members)
            for index in members:
                plan.end[index] = plan.start[index] + longest
        timeline = Timeline(shop, plan, placed)
        too_early = {
            index
            for machine in timeline.machines
            for index, changeover in machine.changeovers.items()
            if changeover.spans and changeover.spans[0][0] < shop.now
            if not (timeline.is_actual[index] or shop.operations[index].setup_begun)
        }
        return [each.fault(timeline) for each in violations(timeline, capacities(timeline))], too_early

    def pin(self, index: int, choice: int, crew: Crew, start: int) -> None:
        """With the first free crew that has the people who are named. The planned one comes first."""
        step, usual = self.shop.operations[index], self._planned.get(index, (Way(choice, ()), 0))[0].crew
        crews = [each for each in step.options[choice].crews if set(crew) <= set(each)] or [crew]
        crews = sorted(crews, key=lambda each: each != usual)[:_MOST_WAYS]
        for each in (*crews[: len(crews) * (len(crews) > 1)], crews[0]):
            self._put(index, self.place_at(index, Way(choice, each), start))
            if len(crews) == 1 or not self.judge()[0]:
                return

    def free_before(self, index: int) -> list[int]:
        """Each comes after all of those that wait for it."""
        shop, found, pending = self.shop, dict[int, None](), [index]
        for later in pending:
            job = shop.jobs[shop.operations[later].job]
            is_first = later == job.operations.start
            for earlier in (
                [shop.jobs[part].operations[-1] for part in job.after] if is_first else [later - 1]
            ):
                if shop.operations[earlier].fixed is None and earlier not in found:
                    found[earlier] = None
                    pending.append(earlier)
        order: list[int] = []
        while found:
            order += [n for n in found if not any(other in found for other in self._followers(n))]
            found = {n: None for n in found if n not in order}
        return order

    def _followers(self, index: int) -> list[int]:
        is_last = index == self.shop.jobs[self.shop.operations[index].job].operations[-1]
        return self._users.get(index, []) if is_last else [index + 1]

    def fix(self, steps: list[int]) -> int | None:
        """Where they are planned or else as late as they fit. Returns one that does not fit."""
        before, stuck = self.shop, None
        too_early = self.judge()[1] if steps else set()
        for prefers_plan in (True, False):
            self.shop = before
            stuck = next(
                (index for index in steps if not self._fix_one(index, prefers_plan, too_early)), None
            )
            if stuck is None:
                return None
        self.shop = before
        return stuck

    def _fix_one(self, index: int, prefers_plan: bool, too_early: set[int]) -> bool:
        way, start = self._planned.get(index, (None, 0))
        ways = sorted(
            ways_of(self.shop.operations[index]), key=lambda each: (each != way, way and each[0] != way[0])
        )
        places = [self.place_at(index, way, start)] if way in ways and way and prefers_plan else []
        latest = (islice(self._latest_places(index, each), _MOST_TRIES) for each in ways[:_MOST_WAYS])
        for tries in (places, *latest):
            for place in tries:
                self._put(index, place)
                faults, early = self.judge()
                if not faults and early <= too_early:
                    return True
        self._put(index, None)
        return False

    def _latest_places(self, index: int, way: Way) -> Iterator[Fixed]:
        """The latest first. Each ends before what was in the way of the one before it."""
        shop, step = self.shop, self.shop.operations[index]
        option, job = step.options[way.option], shop.jobs[step.job]
        fixed = [
            (each, each.fixed, each.options[each.fixed.option]) for each in shop.operations if each.fixed
        ]
        deadline = min(
            place.start
            - (
                shop.lag(step, option.machine, later.options[place.option].machine)
                if n - 1 == index and n in job.operations
                else step.wait_after
            )
            for n in self._followers(index)
            if (place := (later := shop.operations[n]).fixed)
        )
        earliest, needs = max(shop.now, job.release, step.release), option.needs_with(way.crew)
        workplace, machine = self._workplaces.of(option.machine, needs), shop.machines[option.machine]
        hours = open_time(
            workplace.calendar if shop.pauses(step, option.machine) else workplace.staffed, deadline
        )
        setup_calendar = self._workplaces.of(option.machine, machine.setup_needs).calendar
        ends = {deadline} | {start for n, _ in needs for start, _, _ in shop.resources[n].headcount.absences}
        for other, place, own in fixed:
            if place is not None and other is not step and place.start > earliest:
                setup = machine.changeover(step.family, other.family, own.setup) * (
                    own.machine == option.machine
                )
                if own.machine == option.machine or needs or shop.processing_limit_kw:
                    ends.add(
                        (setup and open_time(setup_calendar, place.start).backward(place.start, setup))
                        or place.start
                    )
        starts: set[int | None] = {None}
        for end in sorted((each for each in ends if each <= deadline), reverse=True):
            start: int | None = end
            if option.duration and shop.pauses(step, option.machine):
                start = hours.backward(end, option.duration)
            elif option.duration:
                fitting = [b for a, b in hours.within(earliest, end) if b - a >= option.duration]
                start = fitting[-1] - option.duration if fitting else None
            if start is not None and start not in starts and start >= earliest:
                starts.add(start)
                yield self.place_at(index, way, start)
