"""Reads the reports of scrap. Each gives its step's total, so one that is sent again changes nothing."""

from collections.abc import Sequence
from math import fsum

from wattshop.model.fields import figure_text
from wattshop.model.parts import steps_of
from wattshop.model.places import Path
from wattshop.model.problem import Problem, routes_of
from wattshop.replan.events.lots import TRIFLE
from wattshop.replan.events.merged_reports import Report
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import Shop


class Scrap:
    """All by operation: for a step that was cut off, by its rest. Faults go to `times`."""

    def __init__(self, problem: Problem, shop: Shop, reports: Sequence[Report], times: Times) -> None:
        self._shop, self._jobs, self._times = shop, problem.jobs, times
        routes = routes_of(problem)
        steps = [step for route in routes for step in route]
        self.old = {index: step.scrap_so_far for index, step in enumerate(steps) if step.scrap_so_far}
        self.new = dict(self.old)
        self.remakes: dict[int, float] = {}  # the units that are to be made again now
        self.paths: dict[int, Path] = {}  # of the fields that change any of that
        self.remake_paths: dict[int, Path] = {}
        self._moments: dict[int, int] = {}  # from when each new total holds
        self.on_cut_work: set[Path] = set()
        reports_of: dict[int, Report] = {}
        told = [(each, False) for each in reports if each.said.scrap is not None or each.said.remake]
        told += [(each, True) for each in reports if not each.said.started and self.old]
        names = Names(shop).operations if told else {}
        for report, is_undone in told:
            if (index := names.get((report.said.job, report.said.operation))) is None:
                continue  # which is told with the report's other faults
            job = shop.operations[index].job
            first = shop.jobs[job].operations.start
            if is_undone:
                undone = (first + each[-1] for each in steps_of(routes[job]) if first + each[0] >= index)
                for lost in [each for each in undone if each in self.old]:
                    self.new[lost], self.paths[lost] = 0, report.origin.path("started")
                    self._moments[lost] = report.origin.at("started")
                continue
            members = next(each for each in steps_of(routes[job]) if index - first in each)
            self.on_cut_work |= {report.path} if len(members) > 1 else set()
            if (other := reports_of.setdefault(rest := first + members[-1], report)) is report:
                self._read(report, rest, steps[rest].remade_so_far or 0)
            else:
                cause = (
                    f" is given for operation {other.said.operation} too, which is a part of the same step"
                )
                field = "remake" if report.said.scrap is None else "scrap"
                times.report(report.origin.path(field), cause, code="duplicate")
        self.changed_jobs = {shop.operations[index].job for index in self.paths}
        self._with_scrap = {shop.operations[index].job for index in self.new}

    def _read(self, report: Report, index: int, remade: float) -> None:
        (said, origin), old = report, self.old.get(index, 0)
        total = old if said.scrap is None else said.scrap
        if said.remake and total - remade > TRIFLE * total:
            self.remakes[index] = total - remade
            self.paths[index] = self.remake_paths[index] = origin.path("remake")
        if total != old:
            self.new[index], self.paths[index] = total, origin.path("scrap")
            self._moments[index] = origin.at("scrap")

    def changes_before(self, index: int) -> list[tuple[int, float]]:
        """From when on how many more units never reach a step."""
        if (job := self._shop.operations[index].job) not in self.changed_jobs:
            return []
        earlier = (n for n in range(self._shop.jobs[job].operations.start, index) if n in self._moments)
        return [(self._moments[n], self.new[n] - self.old.get(n, 0)) for n in earlier]

    def before(self, index: int, *, is_new: bool = True) -> float:
        """The units that never reach a step."""
        if (job := self._shop.operations[index].job) not in self._with_scrap:
            return 0
        totals = self.new if is_new else self.old
        return fsum(totals.get(each, 0) for each in range(self._shop.jobs[job].operations.start, index))

    def of_job(self, job: int, *, is_new: bool = True) -> float:
        last = self._shop.jobs[job].operations[-1]
        return self.before(last, is_new=is_new) + (self.new if is_new else self.old).get(last, 0)

    def took_all(self, job: int) -> bool:
        """Before these events."""
        return self.of_job(job, is_new=False) >= (1 - TRIFLE) * self._jobs[job].quantity

    def check(self, quantities: Sequence[float]) -> None:
        """`quantities` are the jobs' new ones."""
        for index, path in self.paths.items():
            job, total = self._shop.operations[index].job, self.new.get(index, 0)
            most = quantities[job] - (self.of_job(job) - total)
            if total < self.old.get(index, 0) and self.took_all(job):
                cause = (
                    "its scrap cannot be taken back, since the job ended for want of units; add a rush job"
                )
                self._times.report(path, cause, code="impossible")
            elif total > self.old.get(index, 0) and total > most + TRIFLE * quantities[job]:
                what = "the job's quantity" if most == quantities[job] else "what its other scrap leaves"
                cause = f" must be at most {what}, {figure_text(max(0, most), total)}"
                self._times.report(path, cause, code="out_of_range")
