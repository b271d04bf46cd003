"""Reads the shop floor's reports on operations."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from wattshop.model.fields import figure_text
from wattshop.model.places import Path
from wattshop.replan.events.crews import named_crew
from wattshop.replan.events.executions import Execution, Executions
from wattshop.replan.events.merged_reports import ENDS, Report, gives_only_totals
from wattshop.replan.events.model import ProgressReport
from wattshop.replan.events.notes import Notes
from wattshop.replan.events.scans import Scan, as_loads, span_of
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import options_on


def _tells_end(report: ProgressReport) -> bool:
    return (report.end, report.remaining, report.done_quantity) != (None, None, None)


class Reports:
    """All by operation. Faults go to `times`."""

    def __init__(self, planned: Executions, reports: Sequence[Report], times: Times, notes: Notes) -> None:
        self._planned, self._shop, self._now, self._times = planned, planned.shop, planned.now, times
        self._names, self._notes = Names(planned.shop), notes
        self.executions: dict[int, Execution | None] = {}  # None: it has not started
        self.paths: dict[int, Path] = {}
        self._ends_as_reported: dict[int, int] = {}
        self.seen: dict[int, int] = {}  # the moment after which its execution is only expected
        self.last_told: dict[int, int] = {}  # the moment of its latest report
        self.paused: dict[int, int] = {}  # when
        self.waits: dict[int, int] = {}  # in place of `wait_after`
        self.told_starts: set[int] = set()  # those whose start a report gives, for it or for its load
        self.told_ends: set[int] = set()
        self.kwh: dict[int, tuple[float, int]] = {}  # and when it was read
        given: dict[int, Report] = {}
        for report in reports:
            said, index = report.said, self._index(report)
            if index is None:
                continue
            if said.kwh is not None:
                self.kwh[index] = said.kwh, report.origin.at("kwh")
            if self._is_only_on_cut_work(report, index):  # its rest may be to come
                self._no_effect(report, "that scrap is known" if said.kwh is None else None)
            elif self._read(report, index):
                given[index] = report
                self.told_starts.update([index] * (said.start is not None))
                self.told_ends.update([index] * (said.end is not None))
        loads = planned.loads if self.executions else []
        for members in loads:
            self._join_scans({index: given[index].said for index in members if index in given})
        for index, report in given.items():
            self._follow_up(report, index)
        for members in loads:
            self._report_rest_of_load(members)
        for path in planned.scrap.paths.values():
            notes.has_effect(path)
        remade = set(planned.scrap.remake_paths.values())
        for said, origin in reports:
            if said.remake and origin.path("remake") not in remade:
                notes.warn(
                    f"job {said.job}, operation {said.operation}: `remake` has no effect: "
                    "it has no scrap that is not made again already"
                )

    def _index(self, report: Report) -> int | None:
        name = report.said.job, report.said.operation
        if name not in self._names.operations:
            field, cause = self._names.unknown_operation(*name)
            self._times.report((*report.path, field), cause, code="undefined")
        return self._names.operations.get(name)

    def _no_effect(self, report: Report, cause: str | None) -> None:
        for source in report.origin.sources.values():
            self._notes.no_effect(source.path, None)
        self._notes.no_effect(report.path, cause)

    def _is_only_on_cut_work(self, report: Report, index: int) -> bool:
        is_metered = report.said.kwh is not None and len(self._planned.with_parts(index)) > 1
        return gives_only_totals(report.said) and (
            is_metered or report.path in self._planned.scrap.on_cut_work
        )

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
                one, two = (reports[scan.operation].job for scan in (first, other))
                self._notes.warn(
                    f"the reports on jobs {one} and {two} give one load times that are over 15 minutes "
                    "apart, so it counts as two, which each draw power; one report is enough"
                )
                return

    def _report_rest_of_load(self, members: Sequence[int]) -> None:
        """Those that have no report of their own went like the first that has."""
        reported = [index for index in members if index in self.executions]
        if not reported:
            return
        if pauses := [self.paused[index] for index in members if index in self.paused]:
            self.paused |= dict.fromkeys(members, min(pauses))
        first = min(reported, key=lambda index: self.paths[index])
        for index in (index for index in members if index not in reported):
            report, self.paths[index] = self.executions[first], self.paths[first]
            if report is not None:
                options = self._shop.operations[index].options
                place = self._moved(index, report.machine, options_on(options, report.machine, None))
                report = place._replace(start=report.start, end=report.end)
            self.executions[index] = report
            self.seen[index], self.last_told[index] = self.seen[first], self.last_told[first]
            self._share_times([first], [index])

    def _read(self, report: Report, index: int) -> bool:
        """Whether the operation has begun and the report has no fault."""
        if not report.said.started:
            if self._planned.plan.start[index] >= report.seen and not self._shop.operations[index].is_actual:
                when = self._shop.clock.moment_text(report.seen)
                self._no_effect(report, f"it was not planned to have started by {when}")
                if report.seen < self._now:
                    return False
            found = None
        elif (place := self._place(report, index)) and (found := self._timed(report, index, place)):
            self._ends_as_reported[index] = found.end
        else:
            return False
        self.executions[index], self.paths[index] = found, report.path
        self.seen[index], self.last_told[index] = report.seen, report.origin.last.at
        return found is not None

    def _follow_up(self, report: Report, index: int) -> None:
        """Once its times are final."""
        (said, origin), found = report, self.executions[index]
        assert found is not None
        if said.paused and found.end > origin.at("paused"):
            self.paused[index] = origin.at("paused")
        if said.ready is not None:
            self._read_wait(said.ready, index, found.end, origin.path("ready"))
        self._note(report, index, found)

    def _read_wait(self, ready: float | str, index: int, end: int, path: Path) -> None:
        moment = self._times.moment(ready, path)
        if moment is not None and self._ends_as_reported[index] <= moment:
            moment = max(moment, end)  # its load may end later than its own scan
        if moment is not None and moment < end:
            when = self._shop.clock.moment_text(end, moment)
            cause = f" is before the operation's end at {when}; report its `end` too"
            self._times.report(path, cause, code="wrong_order")
        elif moment is not None and moment - end != self._shop.operations[index].wait_after:
            self.waits[index] = moment - end

    def _note(self, report: Report, index: int, found: Execution) -> None:
        said = report.said
        planned, wait = self._planned.planned(index), self._shop.operations[index].wait_after
        if found == planned and index not in self.paused and index not in self.waits:
            cause = "that scrap is known" if said.scrap else "that is as planned"
            cause = "it has already ended" if said.paused else cause
            self._no_effect(report, cause if said.kwh is None or said.paused else None)
        # Only what lies ahead can still be used.
        for old, new in (
            (planned.end, found.end),
            (planned.end + wait, found.end + self.waits.get(index, wait)),
        ):
            self._notes.freed_ms = max(self._notes.freed_ms, old - max(new, self._now))

    def _place(self, report: Report, index: int) -> Execution | None:
        """The planned execution, moved to the reported machine and option."""
        options, names = self._shop.operations[index].options, self._names
        (said, origin), planned = report, self._planned.planned(index)
        machine = planned.machine if said.machine is None else names.machines.get(said.machine)
        if machine is None:
            name = str(said.machine)
            self._times.report(
                origin.path("machine"), names.unknown("machine", name), code="undefined", machine=name
            )
            return None
        matching = options_on(options, machine, said.option)
        if said.option is None and machine == planned.machine and planned.option is not None:
            matching = [planned.option]
        if said.option is not None and not matching:
            cause = f"has no option {said.option!r} on machine {self._shop.machines[machine].id!r}"
            self._times.report(origin.path("option"), cause, code="undefined")
            return None
        place = self._moved(index, machine, matching)
        option = self._planned.option_of(index, place)
        named = named_crew((said.assigned or {}).items(), option, names, self._times, origin.path("assigned"))
        return place._replace(crew=tuple(sorted(dict(place.crew + named).items())))

    def _moved(self, index: int, machine: int, matching: list[int]) -> Execution:
        planned = self._planned.planned(index)
        if planned.option in matching:
            return planned
        place = planned._replace(machine=machine, option=matching[0] if matching else None)
        skills = dict(self._planned.option_of(index, place).skills)
        return place._replace(crew=tuple(each for each in place.crew if each[0] in skills))

    def _timed(self, report: Report, index: int, place: Execution) -> Execution | None:
        times, when, planned = self._times, self._shop.clock.moment_text, self._planned.planned(index)
        (said, origin), path = report, report.origin.path("start")
        start = planned.start if said.start is None else times.moment(said.start, path)
        if start is None:
            return None
        if start > (at := origin.at("start")):
            if said.start is None:
                cause = f" is needed, since it was not planned to start until {when(start, at)}"
                times.report(path, cause, code="missing")
            else:
                what = "now" if at == self._now else "the time of the report"
                times.report(path, f" is after {what}, which is {when(at, start)}", code="wrong_order")
            return None
        end = self._end(report, index, place._replace(start=start))
        if end is not None and end < start:
            cause = f" is before the operation's start at {when(start, end)}"
            times.report(origin.path("end"), cause, code="wrong_order")
            return None
        return None if end is None else place._replace(start=start, end=end)

    def _end(self, report: Report, index: int, place: Execution) -> int | None:
        (said, origin), known, planned = report, self._planned, self._planned.planned(index)
        if said.end is not None:
            return self._times.moment(said.end, origin.path("end"))
        # Work that is paused gets no further until it is counted.
        at = max(place.start, min(origin.at(*ENDS), origin.at("paused") if said.paused else self._now))
        if said.remaining is not None:
            remaining = self._times.duration(said.remaining, origin.path("remaining"))
            return known.with_later_units(
                index, place._replace(end=known.after_work(index, place, at, remaining)), at
            )
        choice, end = known.choice_of(index, place), planned.end
        if place._replace(crew=planned.crew) != planned:
            is_in_load = self._shop.machines[place.machine].batch_capacity and place.option == planned.option
            duration = planned.end - planned.start if is_in_load else known.duration(index, choice)
            end = known.after_work(index, place, place.start, duration)
        if said.done_quantity is None:
            return end
        quantity = known.units(index)
        if said.done_quantity > quantity * (1 + 1e-12):
            most = "the job's quantity" + " less its earlier scrap" * (known.scrap.before(index) > 0)
            cause = f" must be at most {most}, {figure_text(quantity, said.done_quantity)}"
            self._times.report(origin.path("done_quantity"), cause, code="out_of_range")
            return None
        if said.done_quantity >= quantity:
            return min(end, at)
        # Without a time for each unit, the units share the whole duration.
        pace = known.pace(index, choice) or known.duration(index, choice) / max(
            known.units_left(index), quantity - said.done_quantity
        )
        return known.after_work(index, place, at, round((quantity - said.done_quantity) * pace))
