"""When each operation can run, by its route alone. Calendars, setups, transport and stock are left out."""

from collections.abc import Sequence
from graphlib import TopologicalSorter

from wattshop.shop.types import Shop, ShopOperation, ShopOption, open_skills


def options_of(shop: Shop, step: ShopOperation) -> Sequence[ShopOption]:
    """All that a valid plan may use, though the search may not."""
    if step.fixed:
        return [step.options[step.fixed.option]]
    return step.options if shop.leaves_out_options else [step.options[number] for number in step.usable]


class Windows:
    """By operation. No plan has an earlier `start` or `end`."""

    def __init__(self, shop: Shop) -> None:
        self._shop, size = shop, len(shop.operations)
        self._order = list(
            TopologicalSorter({n: job.after for n, job in enumerate(shop.jobs)}).static_order()
        )
        self.start, self.end = [0] * size, [0] * size
        self._duration = [0] * size
        self._overlaps = [False] * size  # with the step before
        for number in self._order:
            self._follow(number)

    def _follow(self, number: int) -> None:
        shop, job = self._shop, self._shop.jobs[number]
        parts = (shop.jobs[part].operations[-1] for part in job.after)
        ready = max((self.end[last] + shop.operations[last].wait_after for last in parts), default=0)
        # If the step before may overlap this one: the first moment at which it passes units on.
        passed: int | None = None
        for index in job.operations:
            step = shop.operations[index]
            options = options_of(shop, step)
            duration = self._duration[index] = min(option.duration for option in options)
            overlaps = passed is not None and any(o.for_last_units is not None for o in options)
            if step.fixed:
                start = step.fixed.start
                end = step.fixed.end if _has_fixed_end(step) else start + duration
            else:
                start = max(passed or 0 if overlaps else ready, job.release, step.release, shop.now)
                last_units = min(min(o.duration, o.for_last_units or 0) for o in options) if overlaps else 0
                end = max(start + duration, ready + last_units)
            self.start[index], self.end[index], self._overlaps[index] = start, end, overlaps
            ready = end + step.wait_after
            firsts = [o.duration - o.after_first_units for o in options if o.after_first_units is not None]
            passed = (
                start + step.wait_after + (0 if step.fixed else min(end - start, *firsts)) if firsts else None
            )

    def latest_ends(self, makespan: int, *, on_time: bool = False) -> list[int]:
        """Of each operation's own work, in a plan that ends by `makespan`."""
        shop, latest = self._shop, [0] * len(self.start)
        # A job of no weight may be late in a plan with no tardiness.
        done_by = [job.due if on_time and job.weight else None for job in shop.jobs]
        for number in reversed(self._order):
            job, ready_by = shop.jobs[number], done_by[number]
            for index in reversed(job.operations):
                step = shop.operations[index]
                end = makespan if ready_by is None else min(makespan, ready_by - step.wait_after)
                ready_by = None if step.fixed else end - self._duration[index] * (not self._overlaps[index])
                latest[index] = min(end, step.fixed.end) if step.fixed and _has_fixed_end(step) else end
            for part in job.after if ready_by is not None else ():
                done_by[part] = min(each for each in (done_by[part], ready_by) if each is not None)
        return latest


def _has_fixed_end(step: ShopOperation) -> bool:
    """A pin that leaves its people open may pause more or less with others."""
    return not (step.resumable and open_skills(step))
