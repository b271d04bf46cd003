"""Checks events against the shop, and turns their ids into indices and their times into milliseconds."""

from collections import defaultdict
from typing import NamedTuple

from wattshop.model.faults import InputError
from wattshop.model.places import Path
from wattshop.replan.events import Breakdown, Events, ProgressReport
from wattshop.shop.calendar import Spans, end_of_work
from wattshop.shop.names import Names
from wattshop.shop.operations import Workplaces
from wattshop.shop.times import Times
from wattshop.shop.types import Plan, Shop


class Execution(NamedTuple):
    """Where and when an operation ran, or is running."""

    machine: int
    option: int | None  # None on a machine that is not among its options
    start: int
    end: int


class ReadEvents:
    """Raises InputError with every fault found. Pointers lead into the events."""

    def __init__(self, shop: Shop, plan: Plan, events: Events, years: int) -> None:
        self.shop, self.plan, self.names = shop, plan, Names(shop)
        self.times = Times(events, shop.clock, years, [])
        self.workplaces = Workplaces(shop.machines, shop.resources)
        now = self.times.moment(events.now, ("now",))
        if now is None:
            raise InputError(self.times.faults)
        if now < shop.now:
            earlier = shop.clock.moment_text(shop.now)
            self.times.report(("now",), f" must not be before {earlier}, where the plan already stands")
        self.now = now
        # By operation: what was reported, None if it has not started, and the place of that report.
        self.reported: dict[int, Execution | None] = {}
        self.report_paths: dict[int, Path] = {}
        self.machines_down: defaultdict[int, Spans] = defaultdict(list)
        self.resources_away: defaultdict[int, Spans] = defaultdict(list)
        for number, report in enumerate(events.progress):
            self._read_report(report, ("progress", number))
        for number, breakdown in enumerate(events.breakdowns):
            self._read_breakdown(breakdown, ("breakdowns", number))
        self._check_jobs(events)
        if self.times.faults:
            raise InputError(self.times.faults)

    def planned(self, index: int) -> Execution:
        choice = self.plan.option[index]
        machine = self.shop.operations[index].options[choice].machine
        return Execution(machine, choice, self.plan.start[index], self.plan.end[index])

    def _read_report(self, report: ProgressReport, path: Path) -> None:
        index = self.names.operations.get((report.job, report.operation))
        if index is None:
            field, cause = self.names.unknown_operation(report.job, report.operation)
            self.times.report((*path, field), cause)
        elif self.report_paths.setdefault(index, path) != path:
            self.times.report(path, f" is a duplicate of progress[{self.report_paths[index][1]}]")
        elif not report.started:
            self.reported[index] = None
        elif (place := self._place(report, index, path)) and (
            execution := self._timed(report, index, place, path)
        ):
            self.reported[index] = execution

    def _place(self, report: ProgressReport, index: int, path: Path) -> Execution | None:
        """The planned execution, moved to the reported machine and option."""
        planned, options = self.planned(index), self.shop.operations[index].options
        machine = planned.machine if report.machine is None else self.names.machines.get(report.machine)
        if machine is None:
            name = str(report.machine)
            self.times.report((*path, "machine"), self.names.unknown("machine", name), machine=name)
            return None
        matching = [
            n for n, o in enumerate(options) if o.machine == machine and report.option in (None, o.id)
        ]
        if report.option is not None and not matching:
            cause = f"has no option {report.option!r} on machine {self.shop.machines[machine].id!r}"
            self.times.report((*path, "option"), cause)
            return None
        if planned.option in matching:
            return planned
        return planned._replace(machine=machine, option=matching[0] if matching else None)

    def _timed(self, report: ProgressReport, index: int, place: Execution, path: Path) -> Execution | None:
        when, planned = self.shop.clock.moment_text, self.planned(index)
        start = planned.start if report.start is None else self.times.moment(report.start, (*path, "start"))
        if start is None:
            return None
        if start > self.now:
            if report.start is None:
                self.times.report(
                    path, f"was not planned to start until {when(start)}, so it needs a `start`"
                )
            else:
                self.times.report((*path, "start"), f" is after now, which is {when(self.now)}")
            return None
        end: int | None
        if report.end is not None:
            end = self.times.moment(report.end, (*path, "end"))
        elif report.remaining is not None:
            remaining = self.times.duration(report.remaining, path, "remaining")
            end = self._after_work(index, place.machine, self.now, remaining)
        elif place._replace(start=start) == planned:
            end = planned.end
        else:
            option = self.shop.operations[index].options[
                self.plan.option[index] if place.option is None else place.option
            ]
            end = self._after_work(index, place.machine, start, option.duration)
        if end is not None and end < start:
            self.times.report((*path, "end"), f" is before the operation's start at {when(start)}")
            return None
        return None if end is None else place._replace(start=start, end=end)

    def _after_work(self, index: int, machine: int, start: int, duration: int) -> int:
        operation, end = self.shop.operations[index], None
        if operation.resumable:
            calendar = self.workplaces.of(machine, operation.needs).calendar
            end = end_of_work(calendar, start, duration, self.times.reach)
        return start + duration if end is None else end

    def _read_breakdown(self, breakdown: Breakdown, path: Path) -> None:
        start = self.now if breakdown.start is None else self.times.moment(breakdown.start, (*path, "start"))
        end = self.times.moment(breakdown.end, (*path, "end"))
        if start is not None and end is not None and end <= start:
            cause = f" must be after the breakdown's start at {self.shop.clock.moment_text(start)}"
            self.times.report((*path, "end"), cause)
        span = (start or 0, end or 0)
        if breakdown.machine in self.names.machines:
            self.machines_down[self.names.machines[breakdown.machine]].append(span)
        elif breakdown.resource in self.names.resources:
            self.resources_away[self.names.resources[breakdown.resource]].append(span)
        elif breakdown.machine is not None:
            cause = self.names.unknown("machine", breakdown.machine)
            self.times.report((*path, "machine"), cause, machine=breakdown.machine)
        elif breakdown.resource is not None:
            cause = self.names.unknown("resource", breakdown.resource)
            self.times.report((*path, "resource"), cause, resource=breakdown.resource)

    def _check_jobs(self, events: Events) -> None:
        for number, job in enumerate(events.rush_jobs):
            if job.id in self.names.jobs:
                self.times.report(("rush_jobs", number, "id"), f" {job.id!r} is taken by a job of the plan")
        for number, name in enumerate(events.cancelled_jobs):
            if name not in self.names.jobs:
                self.times.report(("cancelled_jobs", number), self.names.unknown("job", name), job=name)
        first_for: dict[str, int] = {}
        for number, change in enumerate(events.due_dates):
            path = ("due_dates", number)
            if change.job not in self.names.jobs:
                self.times.report((*path, "job"), self.names.unknown("job", change.job), job=change.job)
            elif first_for.setdefault(change.job, number) != number:
                self.times.report(path, f" is a duplicate of due_dates[{first_for[change.job]}]")
            if change.due is not None:
                self.times.moment(change.due, (*path, "due"), is_due=True)
