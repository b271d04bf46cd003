"""Makes one report of all those on an operation."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from wattshop.model.parts import steps_of
from wattshop.model.places import Path
from wattshop.model.problem import Problem, routes_of
from wattshop.replan.events.merging import Merged, Merger
from wattshop.replan.events.model import RIVALS, ProgressReport
from wattshop.replan.events.pins import Name

# These are of a whole step. If that was cut off, they do not say that its rest has begun.
TOTALS = frozenset({"scrap", "remake", "kwh"})
ENDS = RIVALS[0]


class Report(NamedTuple):
    said: ProgressReport  # by all entries together
    origin: Merged

    @property
    def path(self) -> Path:
        """Of the last entry that says whether it has begun."""
        return self.origin.sources.get("started", self.origin.last).path

    @property
    def seen(self) -> int:
        """What it says of the work after this moment is only expected."""
        seen = self.origin.at(*ENDS, "started")
        return min(seen, self.origin.at("paused")) if self.said.paused else seen


def gives_only_totals(report: ProgressReport) -> bool:
    return report.started and all(name in TOTALS or value is False for name, value in report.given.items())


def merged_reports(problem: Problem, reports: Sequence[ProgressReport], merger: Merger) -> list[Report]:
    cut = _cut_work(problem, {each.job for each in reports})

    def fields(report: ProgressReport) -> dict[str, object]:
        is_silent = (report.job, report.operation) in cut and gives_only_totals(report)
        return report.given | ({} if is_silent else {"started": report.started})

    def rivals(name: Name, given: Mapping[str, Any]) -> Collection[str]:
        if not given.get("started", True):
            return ProgressReport.model_fields.keys() - (TOTALS if name in cut else ())
        told = {field for field, value in given.items() if value is not False}
        return {field for group in RIVALS if told.intersection(group) for field in group}

    entries = [
        (merger.source(each.at, ("progress", number)), (each.job, each.operation), fields(each))
        for number, each in enumerate(reports)
    ]
    return [
        Report(ProgressReport.model_construct(job=job, operation=operation, **merged.values), merged)
        for (job, operation), merged in merger.merged(entries, rivals).items()
    ]


def _cut_work(problem: Problem, jobs: Collection[str]) -> set[Name]:
    """The parts and the rests of the steps that earlier replans have cut off."""
    return {
        (job.id, route[position].id)
        for job, route in zip(problem.jobs, routes_of(problem), strict=True)
        if job.id in jobs
        for members in steps_of(route)
        if len(members) > 1
        for position in members
    }
