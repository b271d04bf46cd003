"""Finds options with which steps that maximum waits tie together can follow each other, or refuses them.

It looks at an ordinary week with nothing else to do. Such options will do however busy the shop is, since the
job can always wait for a later week.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache
from heapq import nsmallest
from itertools import product

from wattshop.shop.calendar import WHOLE_WEEK, Calendar, Week, intersect, merge, open_time
from wattshop.shop.clock import DAY, Clock
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, ShopOperation, ShopOption, Way, ways_of
from wattshop.shop.usable_options import UsableOptions
from wattshop.shop.workplaces import Workplace

_WEEK = 7 * DAY
# Spans of milliseconds from Monday 00:00.
Moments = tuple[tuple[int, int], ...]
_ANY_TIME: Moments = ((0, _WEEK),)
_FROM_A_MONDAY = Clock(1, datetime(2024, 1, 1, tzinfo=UTC))
_MOST_TRIES = 5000  # for one run of steps; beyond them, the search is left to find out


def with_safe_ways(shop: Shop, usable: UsableOptions, times: Times) -> Shop:
    operations, runs = list(shop.operations), list(_tied_runs(shop))
    shortest = shortest_work(shop) if runs else {}
    for run in runs:
        steps = shop.operations[run.start : run.stop]
        if [index for index in run[:-1] if not _has_time_to_arrive(shop, index, times)]:
            continue
        run, steps = (run[1:], steps[1:]) if steps[0].fixed else (run, steps)
        search = _Search(shop, usable, steps, shortest)
        ways = search.best_ways()
        if ways is None and not search.gave_up:
            stuck = run[search.furthest - 1]
            cause = (
                f"operation {shop.operations[stuck + 1].id} can never start within its `max_wait`, given the "
                "weekly shifts and the changeovers; raise `max_wait`, or lengthen the shifts"
            )
            _refuse(shop, stuck, cause, times)
        for index, way in zip(run, ways or (), strict=False):
            operations[index] = replace(operations[index], safe_way=way)
    return replace(shop, operations=tuple(operations))


def can_follow(
    shop: Shop,
    usable: UsableOptions,
    steps: Sequence[ShopOperation],
    shortest: Mapping[int, list[tuple[int, int]]],
) -> bool:
    """False only where it is certain that the steps cannot keep their maximum waits."""
    search = _Search(shop, usable, steps, shortest)
    return search.best_ways() is not None or search.gave_up


def shortest_work(shop: Shop) -> dict[int, list[tuple[int, int]]]:
    """By machine: the least duration of each job's work there, and the job. Only the two shortest."""
    durations: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for step in (step for step in shop.operations if not step.is_actual):
        for option in (option for option in step.options if option.duration):
            by_job = durations[option.machine]
            by_job[step.job] = min(option.duration, by_job.get(step.job, option.duration))
    return {
        machine: nsmallest(2, zip(each.values(), each, strict=True)) for machine, each in durations.items()
    }


def _overlap(earlier: ShopOption, later: ShopOption) -> int:
    """The most working time by which two steps can run side by side."""
    if earlier.after_first_units is None or later.for_last_units is None or earlier.machine == later.machine:
        return 0
    return max(0, min(earlier.after_first_units, later.duration - later.for_last_units))


def _tied_runs(shop: Shop) -> Iterator[range]:
    """Steps that follow each other within a maximum wait. Only the first may be pinned."""
    first = 0
    for index, step in enumerate(shop.operations):
        if step.max_wait is None or step.is_actual or shop.operations[index + 1].fixed:
            if first < index:
                yield range(first, index + 1)
            first = index + 1


def _refuse(shop: Shop, index: int, cause: str, times: Times) -> None:
    times.report(
        (*shop.path_of(index), "max_wait"),
        cause,
        job=shop.jobs[shop.operations[index].job].id,
        code="impossible",
    )


def _has_time_to_arrive(shop: Shop, index: int, times: Times) -> bool:
    step, following = shop.operations[index : index + 2]
    origins, targets = ({each.options[n].machine for n in each.usable} for each in (step, following))
    lags = (shop.lag(step, origin, target) for origin in origins for target in targets)
    if (least := min(lags) if shop.legs else step.wait_after) <= (step.max_wait or 0):
        return True
    for earlier, later in product(*([each.options[n] for n in each.usable] for each in (step, following))):
        lead = _overlap(earlier, later)
        may_pause = lead and (step.resumable or following.resumable)  # and so lead by more
        if may_pause or shop.lag(step, earlier.machine, later.machine) - lead <= (step.max_wait or 0):
            return True
    text, most = shop.clock.duration_text, step.max_wait or 0
    cause = (
        f" is {text(most, least)}, but waiting and transport to operation {following.id} "
        f"take at least {text(least, most)}; it must include them"
    )
    _refuse(shop, index, cause, times)
    return False


class _Search:
    """Depth first through the steps' options, keeping the moments of the week at which each can end."""

    def __init__(
        self,
        shop: Shop,
        usable: UsableOptions,
        steps: Sequence[ShopOperation],
        shortest: Mapping[int, list[tuple[int, int]]],
    ) -> None:
        self._shop, self._usable, self._steps, self._shortest = shop, usable, steps, shortest
        self.furthest = 0  # the most steps that were found to fit
        # Something beside an ordinary week may let them run, so that only the search can tell.
        self.has_unusual_hours = any(step.first_fits_at is not None for step in steps)
        self.gave_up = False

    def _ways_of(self, position: int) -> Iterator[Way]:
        step = self._steps[position]
        return iter(sorted(ways_of(step), key=lambda way: step.options[way.option].duration))

    def best_ways(self) -> list[Way] | None:
        ways = self._ways(is_hopeful=False) or self._ways(is_hopeful=True)
        if ways is None and self.has_unusual_hours:
            return self._ways(is_hopeful=True, at_any_hour=True)
        return ways

    def _ways(self, *, is_hopeful: bool, at_any_hour: bool = False) -> list[Way] | None:
        """`is_hopeful`: other work spares them every changeover that it could, and they draw their least."""
        trail: list[tuple[Way, Moments]] = []
        pending = [self._ways_of(0)]
        for _ in range(_MOST_TRIES + len(self._steps)):
            way = next(pending[-1], None)
            if way is None:
                if not trail:
                    return None
                del trail[-1], pending[-1]
                continue
            step = self._steps[len(trail)]
            starts = self._starts(len(trail), *trail[-1], way, is_hopeful) if trail else _ANY_TIME
            option = step.options[way.option]
            kw = option.least_kw if is_hopeful else option.most_kw
            workplace = self._usable.workplaces.of(option.machine, option.needs_with(way.crew), kw)
            pauses = self._shop.pauses(step, option.machine)
            self.has_unusual_hours |= self._may_run_otherwise(step, option, workplace)
            if ends := starts if at_any_hour else _ends(starts, option.duration, workplace, pauses):
                trail.append((way, ends))
                self.furthest = max(self.furthest, len(trail))
                if len(trail) == len(self._steps):
                    return [way for way, _ in trail]
                pending.append(self._ways_of(len(trail)))
        self.gave_up = True
        return None

    def _may_run_otherwise(self, step: ShopOperation, option: ShopOption, workplace: Workplace) -> bool:
        """In overtime, with a crew that is not in the sample, or longer: in a load, or for a pause."""
        overlaps = option.after_first_units is not None or option.for_last_units is not None
        return bool(
            workplace.staffed.overtime
            or self._usable.is_sampled(option)
            or self._shop.machines[option.machine].batch_capacity
            or (step.resumable and (workplace.calendar.closed or overlaps))
        )

    def _starts(self, position: int, earlier: Way, ends: Moments, way: Way, is_hopeful: bool) -> Moments:
        before, step = self._steps[position - 1 : position + 1]
        origin, option = before.options[earlier.option], step.options[way.option]
        least, most = self._shop.lag(before, origin.machine, option.machine), before.max_wait or 0
        least -= _overlap(origin, option)
        if is_hopeful and _overlap(origin, option) and (before.resumable or step.resumable):
            least = min(least, most)
        fits_between = any(
            job != step.job and work <= most for work, job in self._shortest.get(option.machine, ())
        )
        if (
            origin.machine == option.machine
            and origin.duration
            and option.duration
            and not (is_hopeful and fits_between)
        ):
            table = self._shop.machines[option.machine].setups
            setup = option.setup
            if step.family is not None:
                setup = 0 if before.family == step.family else table.get((None, step.family), setup)
                setup = table.get((before.family, step.family), setup)
                if before.family is None:
                    rows = (duration for (_, target), duration in table.items() if target == step.family)
                    setup = 0 if is_hopeful else max([setup, *rows])
            if not is_hopeful and self._tools(option, way) - self._tools(origin, earlier):  # from elsewhere
                setup = max(
                    setup, self._shop.machines[option.machine].changeover(None, step.family, option.setup)
                )
            least = max(least, setup)
        return _within_a_week([(start + least, end + most) for start, end in ends if least <= most])

    def _tools(self, option: ShopOption, way: Way) -> set[int]:
        return {number for number, _ in option.needs_with(way.crew) if self._shop.resources[number].is_tool}


def _within_a_week(spans: Sequence[tuple[int, int]]) -> Moments:
    folded = [(start % _WEEK, start % _WEEK + min(end - start, _WEEK)) for start, end in spans]
    return tuple(intersect(merge(folded + [(a - _WEEK, b - _WEEK) for a, b in folded]), _ANY_TIME))


def _ends(starts: Moments, duration: int, workplace: Workplace, pauses: bool) -> Moments:
    if not duration:
        return starts
    if not workplace.suits(duration, pauses):
        return ()
    return _ends_in(starts, duration, workplace.staffed.week, pauses)


@lru_cache(maxsize=4096)
def _ends_in(starts: Moments, duration: int, week: Week, pauses: bool) -> Moments:
    if week == WHOLE_WEEK:
        return _within_a_week([(start + duration, end + duration) for start, end in starts])
    hours = open_time(Calendar(_FROM_A_MONDAY, week), 3 * _WEEK)
    stretches = hours.within(0, 3 * _WEEK)
    if not pauses:
        fitting = intersect(starts, merge((start, end - duration + 1) for start, end in stretches))
        return _within_a_week([(start + duration, end + duration) for start, end in fitting])
    rest = (duration - 1) % hours.length(0, _WEEK) + 1  # whole weeks of work change no moment of the week
    ends = merge(
        (hours.forward(start, rest) or 0, (hours.forward(end - 1, rest) or 0) + 1)
        for start, end in intersect(starts, stretches)
    )
    return _within_a_week(intersect(ends, [(start + 1, end + 1) for start, end in stretches]))
