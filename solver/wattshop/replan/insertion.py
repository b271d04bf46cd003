"""Brings a job forward in a repaired plan, step by step, by pushing other work back into its slack."""

from collections.abc import Iterator
from functools import partial
from typing import Literal

import numpy as np

from wattshop.algorithms.fronts import Candidate
from wattshop.engine.arrays import CHANGES, OVERRUN, Genes, ShopArrays
from wattshop.engine.records import NEVER, NONE, Integers
from wattshop.replan.repair import Mask, Repair

# Each try decodes the whole plan. The work is counted in operations, not timed, so that an answer repeats.
WORK_OF_A_CALL = 300
_PLACES = 5  # tried on each machine

Dates = tuple[Literal["due", "latest_end"], ...]
ALL_DATES: Dates = ("due", "latest_end")


def excess_waits(shop: ShopArrays, plan: Candidate, job_ends: Integers) -> float:
    """After actual steps. The engine counts them in with the overrun of the deadlines."""
    return float(plan.values[OVERRUN] - np.maximum(job_ends - shop.jobs["latest_end"], 0).sum())


class Insertion:
    """`kept`: the dates that no other job may pass, or pass by more."""

    def __init__(self, repair: Repair, genes: Genes, loose: Mask, kept: Dates, *, may_advance: bool) -> None:
        self._repair, self._shop, self._kept = repair, repair.shop, kept
        self._filled = partial(repair.filled, may_advance=may_advance)
        self._loose, self.work_left = loose.copy(), 0
        self.plan = self._filled(genes, self._loose)
        self._ends = repair.decoder.schedule.slots["end"].copy()
        self.last_ends = np.full(len(self._shop.jobs), NEVER)
        self._promise(np.arange(len(self.last_ends)))

    def _promise(self, numbers: Integers) -> None:
        jobs = self._shop.jobs[numbers]
        dates = np.min([np.full(len(jobs), NEVER), *(jobs[name] for name in self._kept)], axis=0)
        self.last_ends[numbers] = np.maximum(dates, self._ends[jobs["last"]])

    def bring_forward(self, job: int, date: int) -> None:
        last, steps = int(self._shop.jobs["last"][job]), self._shop.operations
        own = np.flatnonzero(self._loose & (steps["job"][: len(self._loose)] == job))
        best = self.plan, self._ends
        for run in np.split(own, np.flatnonzero(steps["max_wait"][own] == NONE)[:-1] + 1):
            if self._ends[last] <= date:
                break
            self._place(run, last)
            if self._ends[last] < best[1][last]:
                best = self.plan, self._ends
        self.plan, self._ends = best
        self._loose[own] = False
        self._promise(np.array([job]))
        # Jobs that wait for this one can end no sooner than it lets them, so it keeps what it has gained.
        self.last_ends[job] = min(self.last_ends[job], max(date, self._ends[last]))

    def _place(self, run: Integers, last: int) -> None:
        """Steps that maximum waits tie together go as one, to where they end soonest."""
        genes, most_waiting = self._repair.held(self.plan), self._excess_waits(self.plan, self._ends)
        rank = (self._ends[run[-1]], self._ends[last], self.plan.values[CHANGES])
        self._loose[run] = False
        for trial in self._trials(genes, run):
            if self.work_left <= 0:
                return
            self.work_left -= len(genes) + WORK_OF_A_CALL
            candidate, ends = (
                self._filled(trial, self._loose),
                self._repair.decoder.schedule.slots["end"],
            )
            own = (ends[run[-1]], ends[last], candidate.values[CHANGES])
            is_allowed = (ends[self._shop.jobs["last"]] <= self.last_ends).all()
            is_allowed &= candidate.valid and self._excess_waits(candidate, ends) <= most_waiting
            if is_allowed and own < rank:
                self.plan, self._ends, rank = candidate, ends.copy(), own

    def _excess_waits(self, plan: Candidate, ends: Integers) -> float:
        return excess_waits(self._shop, plan, ends[self._shop.jobs["last"]])

    def _trials(self, genes: Genes, run: Integers) -> Iterator[Genes]:
        """With the run on each option, ahead of each of the next few operations there. Nearest first."""
        shop, ends, step = self._shop, self._ends, self._shop.operations[run[0] : run[0] + 1]
        is_own: Mask = np.isin(genes["operation"], run)
        own, others = genes[is_own], genes[~is_own]
        own = own[np.argsort(own["operation"])]
        own["hold"][:], own["load"][:] = 0, NONE
        job = shop.jobs[step["job"]]
        parts = shop.jobs["last"][shop.links[job["first_part"][0] : job["first_user"][0]]]
        awaited = parts if step["previous"][0] == NONE else step["previous"]
        ready = max([step["release"][0], *(ends[awaited] + shop.operations["wait_after"][awaited])])
        lowest = 1 + np.flatnonzero(np.isin(others["operation"], awaited)).max(initial=-1)
        # A place within a load would split it.
        begins = np.append(True, (others["load"][1:] == NONE) | (others["load"][1:] != others["load"][:-1]))
        is_open = (
            begins[: len(others)] & (np.arange(len(others)) >= lowest) & (others["start"] < ends[run[0]])
        )
        is_open &= ends[others["operation"]] > ready
        first = step["first_option"][0]
        places = [
            (turn, option, position)
            for option in range(first, first + step["option_count"][0])
            for turn, position in enumerate(
                _places_on(others, is_open, shop.options["machine"][option], ready)
            )
        ]
        for _, option, position in sorted(places):
            own["option"][0] = option
            own["machine"][0], own["duration"][0] = (
                shop.options["machine"][option],
                shop.options["duration"][option],
            )
            yield np.concatenate([others[:position], own, others[position:]])


def _places_on(genes: Genes, is_open: Mask, machine: int, ready: int) -> list[int]:
    """The first is as soon as the work is ready, which also serves it first with resources."""
    soonest = np.flatnonzero(is_open & (genes["start"] >= ready))[:1]
    on_machine = np.flatnonzero(is_open & (genes["machine"] == machine))[:_PLACES]
    return list(dict.fromkeys([*soonest.tolist(), *on_machine.tolist()]))
