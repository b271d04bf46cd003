"""The late jobs of a plan, each with the root of its waiting."""

from collections.abc import Collection, Iterable
from functools import cached_property

from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.model.faults import InputError, fault_of
from wattshop.model.lateness import LateJob
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.suggestions import Suggestions
from wattshop.review.lateness.limits import root_of
from wattshop.review.lateness.tracing import Tracer, Wait
from wattshop.review.lateness.wording import Wording
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop, ShopJob


def date_of(job: ShopJob) -> int | None:
    """By which it is to be done."""
    return min((date for date in (job.due, job.latest_end) if date is not None), default=None)


def late_jobs(problem: Problem, solution: Solution, only: Collection[str] | None = None) -> list[LateJob]:
    """All of them, or `only` those of these jobs. A plan with none takes no work."""
    if not any(job.lateness or job.overrun for job in solution.jobs):
        return []
    roots = Roots(resolve(problem), solution)
    return roots.explained(n for n in roots.late() if only is None or roots.shop.jobs[n].id in only)


class Roots:
    def __init__(self, shop: Shop, solution: Solution) -> None:
        self.shop, self._solution = shop, solution

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.shop, plan_of(self.shop, self._solution.operations))

    @cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.timeline)

    def late(self, name: str | None = None) -> list[int]:
        """Those past a deadline first, then the latest. `name` narrows it to a job or an order."""
        jobs, outcomes = self.shop.jobs, {outcome.job: outcome for outcome in self._solution.jobs}
        meant = [n for n, job in enumerate(jobs) if name is None or name in (job.id, job.lot_of, job.order)]
        if name is not None and not meant:
            known = {each for job in jobs for each in (job.id, job.lot_of, job.order) if each}
            cause = Suggestions().undefined("job", name, sorted(known))
            raise InputError([fault_of("undefined", cause, job=name)])
        by = {n: (outcomes[jobs[n].id].overrun or 0, outcomes[jobs[n].id].lateness) for n in meant}
        late = (n for n in meant if any(by[n]) and self.timeline.completion(n) > (date_of(jobs[n]) or 0))
        return sorted(late, key=by.__getitem__, reverse=True)

    def ends(self, number: int) -> list[Wait]:
        return self.tracer.ends(number, date_of(self.shop.jobs[number]) or 0)

    def explained(self, numbers: Iterable[int]) -> list[LateJob]:
        return [self._explained(number) for number in numbers]

    def _explained(self, number: int) -> LateJob:
        job, unit, wording = self.shop.jobs[number], self.shop.clock.unit_ms, Wording(self.timeline)
        ends, completion = self.ends(number), self.timeline.completion(number)
        root = root_of(ends, completion - (date_of(job) or 0))
        return LateJob(
            job=job.id,
            completion=completion / unit,
            lateness=0 if job.due is None else max(0, completion - job.due) / unit,
            root=wording.root(number, root),
            chain=wording.chain(number, root, ends),
            breakdowns=wording.breakdowns(ends),
            overrun=None if job.latest_end is None else max(0, completion - job.latest_end) / unit,
            order=job.order,
        )
