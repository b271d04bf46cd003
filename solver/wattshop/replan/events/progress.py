"""Reads the shop floor's reports on operations."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from wattshop.model.places import Path
from wattshop.replan.events.crews import named_crew
from wattshop.replan.events.executions import Execution, Executions
from wattshop.replan.events.model import ProgressReport
from wattshop.replan.events.notes import Notes
from wattshop.replan.events.scans import Scan, as_loads, span_of
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import options_on


def _tells_end(report: ProgressReport) -> bool:
    return (report.end, report.remaining, report.done_quantity) != (None, None, None)


def _gives_only_totals(report: ProgressReport) -> bool:
    given = {name for name, value in report if value is not None and value is not False}
    return given <= {"job", "operation", "started", "scrap", "remake", "kwh"}


class Reports:
    """All by operation. Faults go to `times`."""

    def __init__(
        self, planned: Executions, reports: Sequence[ProgressReport], times: Times, notes: Notes
    ) -> None:
        self._planned, self._shop, self._now, self._times = planned, planned.shop, planned.now, times
        self._names, self._notes = Names(planned.shop), notes
        self.executions: dict[int, Execution | None] = {}  # None: it has not started
        self.paths: dict[int, Path] = {}
        self._ends_as_reported: dict[int, int] = {}
        self.paused: set[int] = set()
        self.waits: dict[int, int] = {}  # in place of `wait_after`
        self.told_starts: set[int] = set()  # those whose start a report gives, for it or for its load
        self.told_ends: set[int] = set()
        self.kwh: dict[int, float] = {}
        given: dict[int, ProgressReport] = {}
        for number, report in enumerate(reports):
            path: Path = ("progress", number)
            self._read_kwh(report, path)
            if self._is_on_cut_work(report, path) and _gives_only_totals(report):  # its rest may be to come
                notes.no_effect(path, "that scrap is known" if report.kwh is None else None)
            elif (index := self._read(report, path)) is not None:
                given[index] = report
                self.told_starts.update([index] * (report.start is not None))
                self.told_ends.update([index] * (report.end is not None))
        loads = planned.loads if self.executions else []
        for members in loads:
            self._join_scans({index: given[index] for index in members if index in given})
        for index, report in given.items():
            self._follow_up(report, index)
        for members in loads:
            self._report_rest_of_load(members)
        for path in planned.scrap.paths.values():
            notes.has_effect(path)
        remade = {planned.scrap.paths[index] for index in planned.scrap.remakes}
        for number, report in enumerate(reports):
            if report.remake and ("progress", number) not in remade:
                notes.warn(
                    f"job {report.job}, operation {report.operation}: `remake` has no effect: "
                    "it has no scrap that is not made again already"
                )

    def _read_kwh(self, report: ProgressReport, path: Path) -> None:
        index = self._names.operations.get((report.job, report.operation))
        if index is None or report.kwh is None:
            return
        if self.kwh.setdefault(index, report.kwh) != report.kwh and index not in self.paths:
            self._times.report((*path, "kwh"), " differs from that of another report on this step")

    def _is_on_cut_work(self, report: ProgressReport, path: Path) -> bool:
        index = self._names.operations.get((report.job, report.operation))
        if index is not None and report.kwh is not None and len(self._planned.with_parts(index)) > 1:
            return True
        return path in self._planned.scrap.on_cut_work

    def _share_times(self, source: Sequence[int], members: Sequence[int]) -> None:
        for told in (self.told_starts, self.told_ends):
            told.update(members if told.intersection(source) else ())

    def _join_scans(self, reports: Mapping[int, ProgressReport]) -> None:
        """Members of one planned load that were scanned one by one get the same times."""
        scans = [
            Scan(index, found, report.start is not None, _tells_end(report))
            for index, report in reports.items()
            if (found := self.executions[index])
        ]
        groups = as_loads(scans)
        for group in groups:
            start, end = span_of(group)
            self.executions |= {
                scan.operation: scan.execution._replace(start=start, end=end) for scan in group
            }
            members = [scan.operation for scan in group]
            self._share_times(members, members)
        for (first, *_), (other, *_) in combinations(groups, 2):
            if first.execution.machine == other.execution.machine:
                one, two = sorted(self.paths[scan.operation][1] for scan in (first, other))
                self._notes.warn(
                    f"progress[{two}] and progress[{one}] give one load times that are over 15 minutes "
                    "apart, so it counts as two, which each draw power; one report is enough"
                )
                return

    def _report_rest_of_load(self, members: Sequence[int]) -> None:
        """Those that have no report of their own went like the first that has."""
        reported = [index for index in members if index in self.executions]
        if not reported:
            return
        if self.paused.intersection(members):
            self.paused.update(members)
        first = min(reported, key=lambda index: self.paths[index])
        for index in (index for index in members if index not in reported):
            report, self.paths[index] = self.executions[first], self.paths[first]
            if report is not None:
                options = self._shop.operations[index].options
                place = self._moved(index, report.machine, options_on(options, report.machine, None))
                report = place._replace(start=report.start, end=report.end)
            self.executions[index] = report
            self._share_times([first], [index])

    def _read(self, report: ProgressReport, path: Path) -> int | None:
        """The operation, if it has begun and the report has no fault."""
        index = self._names.operations.get((report.job, report.operation))
        if index is None:
            field, cause = self._names.unknown_operation(report.job, report.operation)
            self._times.report((*path, field), cause)
        elif self.paths.setdefault(index, path) != path:
            self._times.report(path, f" is a duplicate of progress[{self.paths[index][1]}]")
        elif not report.started:
            self.executions[index] = None
            if self._planned.plan.start[index] >= self._now and not self._shop.operations[index].is_actual:
                self._notes.no_effect(path, "it was not planned to have started")
        elif (place := self._place(report, index, path)) and (
            found := self._timed(report, index, place, path)
        ):
            self.executions[index], self._ends_as_reported[index] = found, found.end
            return index
        return None

    def _follow_up(self, report: ProgressReport, index: int) -> None:
        """Once its times are final."""
        found, path = self.executions[index], self.paths[index]
        assert found is not None
        if report.paused and found.end > self._now:
            self.paused.add(index)
        if report.ready is not None:
            self._read_wait(report.ready, index, found.end, (*path, "ready"))
        self._note(report, index, found, path)

    def _read_wait(self, ready: float | str, index: int, end: int, path: Path) -> None:
        moment = self._times.moment(ready, path)
        if moment is not None and self._ends_as_reported[index] <= moment:
            moment = max(moment, end)  # its load may end later than its own scan
        if moment is not None and moment < end:
            when = self._shop.clock.moment_text(end)
            self._times.report(path, f" is before the operation's end at {when}; report its `end` too")
        elif moment is not None and moment - end != self._shop.operations[index].wait_after:
            self.waits[index] = moment - end

    def _note(self, report: ProgressReport, index: int, found: Execution, path: Path) -> None:
        planned, wait = self._planned.planned(index), self._shop.operations[index].wait_after
        if found == planned and index not in self.paused and index not in self.waits:
            cause = "that scrap is known" if report.scrap else "that is as planned"
            cause = "it has already ended" if report.paused else cause
            self._notes.no_effect(path, cause if report.kwh is None or report.paused else None)
        # Only what lies ahead can still be used.
        for old, new in (
            (planned.end, found.end),
            (planned.end + wait, found.end + self.waits.get(index, wait)),
        ):
            self._notes.freed_ms = max(self._notes.freed_ms, old - max(new, self._now))

    def _place(self, report: ProgressReport, index: int, path: Path) -> Execution | None:
        """The planned execution, moved to the reported machine and option."""
        options, names = self._shop.operations[index].options, self._names
        planned = self._planned.planned(index)
        machine = planned.machine if report.machine is None else names.machines.get(report.machine)
        if machine is None:
            name = str(report.machine)
            self._times.report((*path, "machine"), names.unknown("machine", name), machine=name)
            return None
        matching = options_on(options, machine, report.option)
        if report.option is None and machine == planned.machine and planned.option is not None:
            matching = [planned.option]
        if report.option is not None and not matching:
            cause = f"has no option {report.option!r} on machine {self._shop.machines[machine].id!r}"
            self._times.report((*path, "option"), cause)
            return None
        place = self._moved(index, machine, matching)
        option = self._planned.option_of(index, place)
        named = named_crew((report.assigned or {}).items(), option, names, self._times, path)
        return place._replace(crew=tuple(sorted(dict(place.crew + named).items())))

    def _moved(self, index: int, machine: int, matching: list[int]) -> Execution:
        planned = self._planned.planned(index)
        if planned.option in matching:
            return planned
        place = planned._replace(machine=machine, option=matching[0] if matching else None)
        skills = dict(self._planned.option_of(index, place).skills)
        return place._replace(crew=tuple(each for each in place.crew if each[0] in skills))

    def _timed(self, report: ProgressReport, index: int, place: Execution, path: Path) -> Execution | None:
        times, when, planned = self._times, self._shop.clock.moment_text, self._planned.planned(index)
        start = planned.start if report.start is None else times.moment(report.start, (*path, "start"))
        if start is None:
            return None
        if start > self._now:
            if report.start is None:
                times.report(path, f"was not planned to start until {when(start)}, so it needs a `start`")
            else:
                times.report((*path, "start"), f" is after now, which is {when(self._now)}")
            return None
        end = self._end(report, index, place._replace(start=start), path)
        if end is not None and end < start:
            times.report((*path, "end"), f" is before the operation's start at {when(start)}")
            return None
        return None if end is None else place._replace(start=start, end=end)

    def _end(self, report: ProgressReport, index: int, place: Execution, path: Path) -> int | None:
        known, planned = self._planned, self._planned.planned(index)
        if report.end is not None:
            return self._times.moment(report.end, (*path, "end"))
        if report.remaining is not None:
            remaining = self._times.duration(report.remaining, path, "remaining")
            return known.after_work(index, place, self._now, remaining)
        choice, end = known.choice_of(index, place), planned.end
        if place._replace(crew=planned.crew) != planned:
            is_in_load = self._shop.machines[place.machine].batch_capacity and place.option == planned.option
            duration = planned.end - planned.start if is_in_load else known.duration(index, choice)
            end = known.after_work(index, place, place.start, duration)
        if report.done_quantity is None:
            return end
        quantity = known.units(index)
        if report.done_quantity > quantity * (1 + 1e-12):
            most = "the job's quantity" + " less its earlier scrap" * (known.scrap.before(index) > 0)
            self._times.report((*path, "done_quantity"), f" must be at most {most}, {quantity:g}")
            return None
        if report.done_quantity >= quantity:
            return min(end, self._now)
        # Without a time for each unit, the units share the whole duration.
        pace = known.pace(index, choice) or known.duration(index, choice) / max(
            known.units_left(index), quantity - report.done_quantity
        )
        return known.after_work(index, place, self._now, round((quantity - report.done_quantity) * pace))
