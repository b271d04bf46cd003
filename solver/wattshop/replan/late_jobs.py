"""Brings late jobs forward in a repaired plan, with no other job made late, or later past its dates.

A remedy's trial and the replan that takes the remedy both do this, so the replan finds what the trial found.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import Candidate, by_start, without_holds
from wattshop.choice.policy import BAND
from wattshop.engine.arrays import COST, ENERGY, OVERRUN, TARDINESS, Genes
from wattshop.engine.records import NEVER, Integers
from wattshop.replan.insertion import ALL_DATES, WORK_OF_A_CALL, Insertion, excess_waits
from wattshop.replan.repair import Repair

MOST_JOBS = 5
_TRIFLE = 0.05  # of a job's lateness. So small a gain is not worth moving work for
# Counted in operations that are decoded, not timed, so that an answer repeats.
_WORK_FOR_A_JOB, _WORK_TO_PUT_BACK = 80_000, 200_000
_MOST_INTO_GAPS = 3000  # operations. In a full plant, each passes all the work that is placed before it


def with_deadlines_regained(repair: Repair, bare: Candidate) -> Candidate | None:
    """For the late old jobs that have a `latest_end`. None if no deadline is passed, or none by less."""
    if not bare.values[OVERRUN]:
        return None
    advance, deadlines = Advance(repair, bare), repair.shop.jobs["latest_end"]
    is_late, overruns = (advance.lateness > 0) & (deadlines < NEVER), advance.ends - deadlines
    is_late[repair.shop.operations["job"][: len(repair.loose)][repair.loose]] = False
    if not advance.plan.valid or not (overruns[is_late] > 0).any():
        return None
    worst = np.flatnonzero(is_late)[np.argsort(-overruns[is_late], kind="stable")[:MOST_JOBS]]
    advance.bring_forward(worst.tolist())
    return advance.settled() if advance.plan.values[OVERRUN] < bare.values[OVERRUN] else None


class Advance:
    """`plan` begins as the bare repair. `ends` has the end of each job's last step in it."""

    def __init__(self, repair: Repair, bare: Candidate) -> None:
        self._repair, self._shop = repair, repair.shop
        self._dates = np.minimum(self._shop.jobs["due"], self._shop.jobs["latest_end"])
        self._bare, self._jobs = bare, list[int]()
        self.plan = repair.for_search(bare)
        self.ends = self._decoded_ends()

    @property
    def lateness(self) -> Integers:
        """By job, past the earlier of its dates."""
        return np.array(self.ends - self._dates).clip(0)

    def bring_forward(self, jobs: Sequence[int]) -> None:
        """All work closes up, in order and then into gaps. Jobs that are still late move up the queues."""
        repair, self._jobs = self._repair, sorted(jobs)
        self._takes(decoded(self._shop, repair.decoder, without_holds(self.plan.genes)))
        if len(genes := self.plan.genes) <= _MOST_INTO_GAPS:
            in_gaps = decoded(self._shop, repair.decoder, without_holds(by_start(genes)), in_order=0)
            if in_gaps.valid and in_gaps.values[TARDINESS] < self.plan.values[TARDINESS]:
                self._takes(repair.for_search(in_gaps))
        for job in self._jobs:
            self._move_up(job)

    def settled(self) -> Candidate:
        """A cheaper plan with the same gains, since closing up is blind to prices and peaks."""
        alone = Advance(self._repair, self._bare)
        gains = alone.lateness - self.lateness
        is_trifle = (self.lateness > 0) & (gains < _TRIFLE * alone.lateness)
        self._dates = np.where(is_trifle, alone.ends, self._dates)  # so that these may go back
        self._put_back(alone.plan.genes)
        self._dates = alone._dates
        for job in self._jobs:
            alone._move_up(job)
        bill = COST if self._repair.flat.shop.has_cost else ENERGY
        is_as_good = (alone.lateness[self._jobs] <= self.lateness[self._jobs]).all()
        is_as_good &= alone.plan.values[TARDINESS] <= (1 + BAND) * self.plan.values[TARDINESS]
        return alone.plan if is_as_good and alone.plan.values[bill] < self.plan.values[bill] else self.plan

    def _put_back(self, old: Genes) -> None:
        """Work returns to its old place where no job is late for it: single steps, then whole jobs."""
        genes = self.plan.genes
        early = genes[genes["start"] < self._shop.operations["old_start"][genes["operation"]]]
        self._in_groups(early["operation"][np.lexsort((-early["start"], early["machine"]))], self._with_holds)
        starts = np.empty(len(old), np.int64)
        starts[self.plan.genes["operation"]] = self.plan.genes["start"]
        moved = old[old["start"] != starts[old["operation"]]]
        jobs = [job for job in dict.fromkeys(moved["job"][::-1].tolist()) if job not in self._jobs]
        self._in_groups(np.array(jobs, np.int64), partial(self._with_jobs_back, old))

    def _in_groups(self, numbers: Integers, changed: Callable[[Integers], Genes | None]) -> None:
        """All at once if that can be, and else half by half."""
        groups = deque([numbers] if len(numbers) else [])
        for _ in range(_WORK_TO_PUT_BACK // (len(self.plan.genes) + WORK_OF_A_CALL)):
            if not groups:
                return
            genes = changed(group := groups.popleft())
            is_taken = genes is not None and self._takes(decoded(self._shop, self._repair.decoder, genes))
            groups += np.array_split(group, 2) if not is_taken and len(group) > 1 else ()

    def _with_jobs_back(self, old: Genes, jobs: Integers) -> Genes | None:
        """None if a job would then come ahead of one that it waits for."""
        now = self._repair.held(self.plan)
        genes = by_start(np.concatenate([now[~np.isin(now["job"], jobs)], old[np.isin(old["job"], jobs)]]))
        places, (parts, users) = np.argsort(genes["operation"]), self._assemblies
        return genes if (places[parts] < places[users]).all() else None

    @cached_property
    def _assemblies(self) -> Integers:
        """The last steps of jobs, and the first steps of those that come after them, where both are free."""
        flat, free = self._repair.flat, len(self.plan.genes)
        pairs = [
            (flat.numbers[flat.shop.jobs[part].operations[-1]], flat.numbers[job.operations[0]])
            for job in flat.shop.jobs
            for part in job.after
        ]
        return np.array([pair for pair in pairs if max(pair) < free], np.int64).reshape(-1, 2).T

    def _with_holds(self, numbers: Integers) -> Genes:
        genes = self.plan.genes.copy()
        is_back = np.isin(genes["operation"], numbers)
        genes["hold"][is_back] = self._shop.operations["old_start"][genes["operation"][is_back]]
        return genes

    def _move_up(self, job: int) -> None:
        """With the jobs that it comes after."""
        if not self.lateness[job]:
            return
        repair, own = self._repair, [job]
        for each in own:
            own += [part for part in repair.flat.shop.jobs[each].after if part not in own]
        job_of = self._shop.operations["job"][: len(repair.loose)]
        is_own = np.isin(job_of, own)
        numbers = np.flatnonzero(is_own)
        insertion = Insertion(
            repair, repair.held(self.plan), repair.with_dependants(is_own), ALL_DATES, may_advance=True
        )
        if not insertion.plan.valid:
            return
        insertion.last_ends = np.maximum(self._dates, self.ends)
        insertion.last_ends[own], insertion.work_left = NEVER, _WORK_FOR_A_JOB
        for each in dict.fromkeys(job_of[numbers[np.argsort(repair.route_order[numbers])]].tolist()):
            insertion.bring_forward(each, int(self._dates[job]) if each == job else -NEVER)
        moved = repair.for_search(insertion.plan)
        if self._decoded_ends()[job] < self.ends[job]:
            self._takes(moved)

    def _takes(self, candidate: Candidate) -> bool:
        """The one that was decoded last, unless it is worse for some job."""
        ends = self._decoded_ends()
        is_no_worse = (
            candidate.valid
            and excess_waits(self._shop, candidate, ends) <= excess_waits(self._shop, self.plan, self.ends)
            and bool((ends <= np.maximum(self._dates, self.ends)).all())
        )
        if is_no_worse:
            self.plan, self.ends = candidate, ends
        return is_no_worse

    def _decoded_ends(self) -> Integers:
        return np.array(self._repair.decoder.schedule.slots["end"][self._shop.jobs["last"]])
