"""Settles what a user's own plan leaves open: the machine, the option, the people and the times of lots.

What the plan does say is kept, even where it breaks a rule.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from wattshop.formats.schedules.own_plan.times import Written
from wattshop.shop.calendar import FOREVER, Calendar, end_of_work, open_time
from wattshop.shop.clock import DAY
from wattshop.shop.series import CAPACITY_TOLERANCE, Steps
from wattshop.shop.types import Crew, Needs, Plan, Shop, ShopOption
from wattshop.shop.workplaces import Workplaces

_MOST_CREWS = 50  # that are compared for one option
_MOST_TRIES = 200  # to find a moment at which all that a step needs is free
_LOOK_AHEAD = 21 * DAY  # for an open stretch


class Entry(NamedTuple):
    """One row of the plan."""

    operations: Sequence[int]  # one, or the same step of each of a job's lots
    options: Sequence[Sequence[int]]  # for each of those, the ones that the row can mean
    start: Written
    end: Written | None
    crew: Mapping[str, int]  # as far as the row names it
    is_setup_start: bool = False


class _Slot(NamedTuple):
    option: int
    crew: Crew
    start: int
    end: int
    delay: int  # by which it would have to start later to find its machine and people free
    joins_load: bool = False


class _Use(NamedTuple):
    start: int
    end: int
    amount: float


@dataclass(slots=True)
class _Machine:
    family: str | None
    free: int = -FOREVER
    load: list[int] = field(default_factory=list)  # its latest, if it is a batch machine
    written: int | None = None  # the start that the plan gives that load, which may be its setup's


class Placer:
    """Goes through the rows by their start, as the shop would."""

    def __init__(self, shop: Shop, reach: int) -> None:
        self.shop, self._reach, size = shop, reach, len(shop.operations)
        self.plan = Plan([0] * size, [0] * size, [0] * size, {})
        self.placed: set[int] = set()
        self._workplaces = Workplaces(shop.machines, shop.resources)
        self._machines = [_Machine(machine.initial_family) for machine in shop.machines]
        # By resource, and under None for the processing limit.
        self._uses = defaultdict[int | None, list[_Use]](list)
        self._tool_places: dict[int | None, int] = {}
        self._capacities: dict[tuple[int | None, int], Steps] = {}

    def place(self, entries: Sequence[Entry]) -> None:
        given = {index for entry in entries for index in entry.operations}
        fixed = [
            Entry([index], [[at.option]], Written(at.start), Written(at.end), dict(at.crew))
            for index, step in enumerate(self.shop.operations)
            if (at := step.fixed) and index not in given
        ]
        for entry in self._in_order([*fixed, *entries]):
            for uses in self._uses.values():
                uses[:] = [
                    use for use in uses if use.end > entry.start.ms - DAY
                ]  # a setup lies before its start
            machine = None
            for index, options in zip(entry.operations, entry.options, strict=True):
                step = self.shop.operations[index]
                options = [n for n in options if step.options[n].machine == machine] or options
                slots = (
                    slot
                    for start in entry.start.readings
                    for slot in self._slots(
                        entry._replace(start=start), index, options, is_first=machine is None
                    )
                )
                slot = min(slots, key=lambda slot: self._rank(entry, index, slot))
                self._take(index, slot)
                is_first, machine = machine is None, step.options[slot.option].machine
                if not slot.joins_load and slot.end > slot.start:
                    self._machines[machine].written = entry.start.ms if is_first else None

    def _in_order(self, entries: Sequence[Entry]) -> Iterator[Entry]:
        """Rows of one moment or day keep their order, but none comes before a step that it has to follow."""
        entry_of = {index: number for number, entry in enumerate(entries) for index in entry.operations}
        seen: set[int] = set()
        for first in sorted(range(len(entries)), key=lambda number: entries[number].start.ms):
            stack = [(first, False)]
            while stack:
                number, is_due = stack.pop()
                if is_due:
                    yield entries[number]
                elif number not in seen:
                    seen.add(number)
                    entry = entries[number]
                    before = {
                        entry_of.get(n, number) for each in entry.operations for n in self._before(each)
                    }
                    stack.append((number, True))
                    stack += [(n, False) for n in sorted(before) if entries[n].start.ms <= entry.start.ms]

    def _before(self, index: int) -> list[int]:
        job = self.shop.jobs[self.shop.operations[index].job]
        if index > job.operations.start:
            return [index - 1]
        return [self.shop.jobs[other].operations[-1] for other in job.after]

    def _rank(self, entry: Entry, index: int, slot: _Slot) -> tuple[float, ...]:
        step, end = self.shop.operations[index], entry.end
        is_pinned_so = step.fixed and (step.fixed.option, step.fixed.crew, step.fixed.start) == slot[:3]
        is_off = end and len(entry.operations) == 1 and not end.can_mean(slot.end)
        waits = slot.start + slot.delay if entry.start.precision == DAY else slot.delay
        skills = sum(len(self.shop.resources[who].skills) for _, who in slot.crew)
        has_name = step.options[slot.option].id is not None
        return not is_pinned_so, bool(is_off), waits, not slot.joins_load, slot.start, has_name, skills

    def _slots(self, entry: Entry, index: int, options: Sequence[int], *, is_first: bool) -> Iterator[_Slot]:
        step, written = self.shop.operations[index], entry.start
        # A date, or the start of a job's first lot, says only that the work starts no sooner.
        is_open = written.precision == DAY or not is_first
        for number in [n for n in options if n in step.usable] or options:
            option = step.options[number]
            for crew in self._crews(index, number, entry.crew):
                needs = option.needs_with(crew)
                ready = max(written.ms, self._ready(index, option, needs))
                if load := self._load_to_join(
                    index, option, ready if is_open else written.ms, is_open=is_open
                ):
                    start = self.plan.start[load[0]]
                    yield _Slot(number, crew, start, start + option.duration, 0, joins_load=True)
                    continue
                start = written.ms
                if entry.is_setup_start and not is_open and (setup := self._setup(index, option, needs)):
                    start = self._worked(self._setup_hours(option.machine), start, setup)
                    start = self._fitting(index, option, needs, start)
                soonest = self._soonest(index, option, needs, max(ready, start))
                if is_open or soonest - start < written.precision:  # the rest was lost in rounding
                    start = soonest
                yield _Slot(number, crew, start, self._end(index, option, needs, start), soonest - start)

    def _crews(self, index: int, number: int, named: Mapping[str, int]) -> list[Crew]:
        step = self.shop.operations[index]
        own = [step.fixed.crew] if step.fixed and step.fixed.option == number else []
        crews = (*own, *step.options[number].crews) or ((),)
        skills = dict(step.options[number].skills)
        named = {skill: who for skill, who in named.items() if skill in skills}
        with_named = dict.fromkeys(tuple(sorted((dict(crew) | named).items())) for crew in crews)
        return list(islice(with_named, _MOST_CREWS))

    def _ready(self, index: int, option: ShopOption, needs: Needs) -> int:
        shop, plan, step = self.shop, self.plan, self.shop.operations[index]
        ready = max(shop.now, shop.jobs[step.job].release, step.release)
        for other in self.placed.intersection(self._before(index)):
            earlier, end = shop.operations[other], plan.end[other]
            way = earlier.options[plan.option[other]]
            if earlier.job != step.job:
                ready = max(ready, end + earlier.wait_after)
                continue
            lag = shop.lag(earlier, way.machine, option.machine)
            if way.after_first_units is None or option.for_last_units is None:
                ready = max(ready, end + lag)
                continue
            # The steps overlap: the first units must have arrived, and the last must come in time.
            there = self._workplaces.of(way.machine, way.needs_with(plan.crew[other])).calendar
            here = self._workplaces.of(option.machine, needs).calendar
            first = self._begun(there, end, way.after_first_units) + lag
            ready = max(ready, first, self._begun(here, end + lag, option.duration - option.for_last_units))
        return ready

    def _load_to_join(self, index: int, option: ShopOption, ready: int, *, is_open: bool) -> list[int]:
        load, steps = self._machines[option.machine].load, self.shop.operations
        if not load or not option.duration or steps[load[0]].is_actual:
            return []
        start, end = self.plan.start[load[0]], self.plan.end[load[0]]
        if is_open:  # what follows the load may have its place already, so the load must not grow longer
            is_in_time = ready <= start and start + option.duration <= end
        else:
            is_in_time = ready in (start, self._machines[option.machine].written)
        size = sum(steps[member].batch_size for member in (*load, index))
        has_room = size <= (self.shop.machines[option.machine].batch_capacity or 0) + CAPACITY_TOLERANCE
        return load if is_in_time and has_room and steps[load[0]].family == steps[index].family else []

    def _setup(self, index: int, option: ShopOption, needs: Needs) -> int:
        family, wanted = self._machines[option.machine].family, self.shop.operations[index].family
        if family == wanted and any(self._tool_places.get(n) not in (None, option.machine) for n, _ in needs):
            family = None
        spec = self.shop.machines[option.machine]
        return spec.changeover(family, wanted, option.setup) if option.duration else 0

    def _setup_hours(self, machine: int) -> Calendar:
        return self._workplaces.of(machine, self.shop.machines[machine].setup_needs).calendar

    def _soonest(self, index: int, option: ShopOption, needs: Needs, ready: int) -> int:
        """The first start from `ready` on with the machine set up, and with people, tools and power."""
        if not option.duration:
            return ready
        spec, resources = self.shop.machines[option.machine], self.shop.resources
        hot = spec.warm_up.ready if spec.warm_up else 0
        free = max(self._machines[option.machine].free, self.shop.now, hot)
        setup, demands = self._setup(index, option, needs), self._demands(option, needs)
        setup_hours = self._setup_hours(option.machine)
        start = max(ready, self._worked(setup_hours, free, setup))
        for _ in range(_MOST_TRIES):
            start = later = self._fitting(index, option, needs, start)
            end, begin = self._end(index, option, needs, start), self._begun(setup_hours, start, setup)
            for key, amount in demands:
                is_tool = key is not None and resources[key].is_tool
                if (until := self._short_until(key, amount, begin if is_tool else start, end)) is not None:
                    later = max(later, self._worked(setup_hours, until, setup * is_tool))
            for key, amount in spec.setup_needs if setup else ():
                if (until := self._short_until(key, amount, begin, start)) is not None:
                    later = max(later, self._worked(setup_hours, until, setup))
            if later == start:
                break
            start = later
        return start

    def _demands(self, option: ShopOption, needs: Needs) -> list[tuple[int | None, float]]:
        return [*needs, *([(None, option.most_kw)] if self.shop.processing_limit_kw else [])]

    def _short_until(self, key: int | None, amount: float, start: int, end: int) -> int | None:
        """If too little of a resource is free at some time of a period: when that may next change."""
        uses = [use for use in self._uses[key] if use.start < end and start < use.end]
        for moment in sorted({start, *(use.start for use in uses if use.start > start)}):
            during = [use for use in uses if use.start <= moment < use.end]
            if during and sum(use.amount for use in during) + amount > self._there(key, moment):
                return min(use.end for use in during)
        return None

    def _there(self, key: int | None, moment: int) -> float:
        bits = max(moment, DAY).bit_length()
        if (key, bits) not in self._capacities:
            series = self.shop.processing_limit_kw if key is None else self.shop.resources[key].headcount
            assert series
            self._capacities[key, bits] = series.steps(1 << bits)
        steps = self._capacities[key, bits]
        return steps[bisect_right(steps, max(moment, 0), key=itemgetter(0)) - 1][1] + CAPACITY_TOLERANCE

    def _begun(self, hours: Calendar, end: int, duration: int) -> int:
        if duration <= 0 or hours.always_open or end > self._reach:
            return end - duration
        return open_time(hours, end).backward(end, duration) or 0

    def _fitting(self, index: int, option: ShopOption, needs: Needs, moment: int) -> int:
        """The first start from `moment` on with the machine and the people there for long enough."""
        hours = self._workplaces.of(option.machine, needs).staffed
        if hours.always_open or moment > self._reach:
            return moment
        pauses = self.shop.pauses(self.shop.operations[index], option.machine)
        unbroken = 1 if pauses else option.duration
        until = max(moment, 0) + option.duration + _LOOK_AHEAD
        spans = open_time(hours, until).within(moment, until)
        return next((start for start, end in spans if end - start >= unbroken), moment)

    def _end(self, index: int, option: ShopOption, needs: Needs, start: int) -> int:
        if not self.shop.pauses(self.shop.operations[index], option.machine):
            return start + option.duration
        return self._worked(self._workplaces.of(option.machine, needs).calendar, start, option.duration)

    def _worked(self, hours: Calendar, start: int, duration: int) -> int:
        end = end_of_work(hours, start, duration, self._reach)
        return start + duration if end is None else end

    def _take(self, index: int, slot: _Slot) -> None:
        plan, step = self.plan, self.shop.operations[index]
        option = step.options[slot.option]
        end = step.fixed.end if step.fixed and step.fixed.actual else slot.end
        plan.option[index], plan.start[index], plan.end[index] = slot.option, slot.start, end
        plan.crew[index] = slot.crew
        self.placed.add(index)
        if end <= slot.start:
            return
        machine = self._machines[option.machine]
        if self.shop.machines[option.machine].batch_capacity:
            machine.load = [*machine.load, index] if slot.joins_load else [index]
            end = max(plan.end[member] for member in machine.load)
            for member in machine.load:
                plan.end[member] = end
        if not slot.joins_load:
            self._occupy(index, option, option.needs_with(slot.crew))
        machine.free, machine.family = max(machine.free, end), step.family or machine.family

    def _occupy(self, index: int, option: ShopOption, needs: Needs) -> None:
        start, end, setup = self.plan.start[index], self.plan.end[index], self._setup(index, option, needs)
        begin = self._begun(self._setup_hours(option.machine), start, setup)
        for setter, amount in self.shop.machines[option.machine].setup_needs if setup else ():
            self._uses[setter].append(_Use(begin, start, amount))
        for key, amount in self._demands(option, needs):
            is_tool = key is not None and self.shop.resources[key].is_tool
            self._uses[key].append(_Use(begin if is_tool else start, end, amount))
            if is_tool:
                self._tool_places[key] = option.machine
