"""Checks events against the shop, and turns their ids into indices and their times into milliseconds."""

from collections import defaultdict
from typing import NamedTuple

from wattshop.model.faults import InputError
from wattshop.model.places import Path
from wattshop.replan.events import Breakdown, Events, ProgressReport
from wattshop.shop.calendar import Spans, end_of_work
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import Crew, Needs, Plan, Shop, ShopOption
from wattshop.shop.workplaces import Workplaces


class Execution(NamedTuple):
    """Where and when an operation ran, or is running."""

    machine: int
    option: int | None  # None on a machine that is not among its options
    start: int
    end: int
    crew: Crew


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
        self._report_loads()
        for number, breakdown in enumerate(events.breakdowns):
            self._read_breakdown(breakdown, ("breakdowns", number))
        self._check_jobs(events)
        if self.times.faults:
            raise InputError(self.times.faults)

    def planned(self, index: int) -> Execution:
        choice = self.plan.option[index]
        machine = self.shop.operations[index].options[choice].machine
        return Execution(
            machine, choice, self.plan.start[index], self.plan.end[index], self.plan.crew.get(index, ())
        )

    def option_of(self, index: int, execution: Execution) -> ShopOption:
        """On a machine that is not among its options, the planned one."""
        return self.shop.operations[index].options[
            self.plan.option[index] if execution.option is None else execution.option
        ]

    def needs_of(self, index: int, execution: Execution) -> Needs:
        return self.option_of(index, execution).needs_with(execution.crew)

    def _report_loads(self) -> None:
        """The members of a load that have no report of their own went like the first that has."""

        def load_of(index: int) -> tuple[int, int, int] | None:
            machine, _, start, end, _ = self.planned(index)
            return (
                (machine, start, end) if self.shop.machines[machine].batch_capacity and end > start else None
            )

        reports = {load: index for index in reversed(self.reported) if (load := load_of(index))}
        for index in range(len(self.shop.operations) if reports else 0):
            if index in self.reported or (load := load_of(index)) not in reports or load is None:
                continue
            report, self.report_paths[index] = self.reported[reports[load]], self.report_paths[reports[load]]
            if report is not None:
                options = self.shop.operations[index].options
                matching = [n for n, option in enumerate(options) if option.machine == report.machine]
                report = self._moved(index, report.machine, matching)._replace(
                    start=report.start, end=report.end
                )
            self.reported[index] = report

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
        options = self.shop.operations[index].options
        machine = (
            self.planned(index).machine if report.machine is None else self.names.machines.get(report.machine)
        )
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
        place = self._moved(index, machine, matching)
        crew, skills = dict(place.crew), dict(self.option_of(index, place).skills)
        for skill, who in (report.assigned or {}).items():
            if skill not in skills:
                self.times.report(
                    (*path, "assigned", skill), f"needs no skill {skill!r}, so nobody is assigned to it"
                )
            elif who not in self.names.resources:
                self.times.report(
                    (*path, "assigned", skill), self.names.unknown("resource", who), resource=who
                )
            else:
                crew[skill] = self.names.resources[who]
        return place._replace(crew=tuple(sorted(crew.items())))

    def _moved(self, index: int, machine: int, matching: list[int]) -> Execution:
        planned = self.planned(index)
        if planned.option in matching:
            return planned
        place = planned._replace(machine=machine, option=matching[0] if matching else None)
        skills = dict(self.option_of(index, place).skills)
        return place._replace(crew=tuple(each for each in place.crew if each[0] in skills))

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
            end = self.after_work(index, place, self.now, remaining)
        elif place._replace(start=start, crew=planned.crew) == planned:
            end = planned.end
        else:
            is_in_load = self.shop.machines[place.machine].batch_capacity and place.option == planned.option
            duration = planned.end - planned.start if is_in_load else self.option_of(index, place).duration
            end = self.after_work(index, place, start, duration)
        if end is not None and end < start:
            self.times.report((*path, "end"), f" is before the operation's start at {when(start)}")
            return None
        return None if end is None else place._replace(start=start, end=end)

    def after_work(self, index: int, place: Execution, start: int, duration: int) -> int:
        operation, end = self.shop.operations[index], None
        if self.shop.pauses(operation, place.machine):
            calendar = self.workplaces.of(place.machine, self.needs_of(index, place)).calendar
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
