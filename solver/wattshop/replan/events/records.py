"""Keeps the record beside each actual operation, and on each job, from which plan and actual are compared."""

from collections import defaultdict
from collections.abc import Sequence

from wattshop.model.fields import figure_text
from wattshop.model.orders import Assumed, Job, JobRecord
from wattshop.replan.events.executions import Execution
from wattshop.replan.events.history import History
from wattshop.replan.events.reading import ReadEvents
from wattshop.shop.records import Record, assumed_times


class Records:
    def __init__(self, history: History) -> None:
        self._history, self._read, self._shop = history, history.events, history.shop
        self._kwh: dict[int, float | None] = {}  # None: a newer figure for its load replaces its own
        self._kwh_at: dict[int, int] = {}
        for index, (kwh, at) in self._read.reports.kwh.items():
            if (begun := self._last_begun(index)) is not None:
                self._kwh[begun], self._kwh_at[begun] = kwh, at
            else:
                self._read.notes.warn(f"{history.name(index)}: has not begun, so its `kwh` is not kept")
        for members in self._loads() if self._kwh else ():
            self._meter_load(members)

    def of(self, index: int) -> Record:
        """For work that has begun."""
        read, run, fixed = self._read, self._history.executions[index], self._shop.operations[index].fixed
        if fixed and fixed.actual:
            record = fixed.record.as_of(self._shop.now, fixed.end)
        else:
            planned = read.executions.planned(index)
            record = Record("all", self._shop.machines[planned.machine].id, planned.start)
            record = record if abs(planned.start) <= read.times.reach else Record("all")
        if index in self._kwh:
            kwh = self._kwh[index]
            record = record._replace(kwh=kwh, kwh_at=None if kwh is None else self._kwh_at[index])
        return record._replace(
            assumed=self._assumed(index, run, record), standard_duration=self._standard(index, run, record)
        )

    def _assumed(self, index: int, run: Execution, old: Record) -> Assumed | None:
        """A time that was reported before stays so, for as long as nothing moves it."""
        reports, plan = self._read.reports, self._read.plan
        report = reports.executions.get(index)
        if report is None and index not in self._kwh and old.assumed in ("all", "unknown"):
            return old.assumed
        has_start = index in reports.told_starts or (old.has_start and run.start == plan.start[index])
        has_end = old.has_end and run.end == plan.end[index]
        if report:
            has_end |= index in reports.told_ends and run.end == report.end <= reports.seen[index]
            has_end |= run.end == reports.paused.get(index)
        return assumed_times(has_start, has_end)

    def _standard(self, index: int, run: Execution, old: Record) -> int | None:
        """For the units that it works on. A new quantity changes the routing's time for finished work too."""
        known, step = self._read.executions, self._shop.operations[index]
        if run.option is None or (step.is_actual and run.option >= len(known.sources(index))):
            return None
        is_same = run.option == self._read.plan.option[index]
        if step.is_actual and is_same and not known.is_resized(index):
            return old.standard_duration
        standard = old.standard_duration if is_same else None
        standard = step.options[run.option].duration if standard is None else standard
        if not known.is_resized(index):
            return standard
        added = known.scrap.before(index, is_new=False) - known.scrap.before(index)
        is_running = run.end > known.resized_at(index) and not self._shop.machines[run.machine].batch_capacity
        if is_running or self._history.began_resized(index):
            added = known.units(index) - known.old_units(index)
        standard += round(added * known.pace(index, run.option))
        return min(max(0, standard), self._read.times.reach)

    def _last_begun(self, index: int) -> int | None:
        """The operation or, if it is the rest of a step and has yet to begin, the part before it."""
        begun = (each for each in self._read.executions.with_parts(index) if each in self._history.executions)
        return max(begun, default=None)

    def _loads(self) -> list[list[int]]:
        loads = defaultdict[tuple[int, int, int], list[int]](list)
        for index, run in self._history.executions.items():
            if self._shop.machines[run.machine].batch_capacity and run.end > run.start:
                loads[run.machine, run.start, run.end].append(index)
        return list(loads.values())

    def _meter_load(self, members: Sequence[int]) -> None:
        """A meter cannot tell the members of a load apart, so a figure for one is for all of them."""
        figures = {kwh: index for index in members if (kwh := self._kwh.get(index)) is not None}
        if len(figures) > 1:
            self._read.notes.warn(
                f"{self._history.name(figures[max(figures)])}: the reports on its load differ in `kwh`, "
                f"which is the whole load's energy; the largest counts, {figure_text(max(figures))}"
            )
        self._kwh |= {index: None for index in members if figures and index not in self._kwh}


def with_products_named(jobs: Sequence[Job]) -> list[Job]:
    """A job loses its `product` once it has its own copy of the route."""
    return [_with(job, product=job.product) if job.product else job for job in jobs]


def first_planned(job: Job, number: int, read: ReadEvents) -> JobRecord | None:
    """The job's record with the old plan's completion, unless an earlier plan gave one."""
    last = read.shop.jobs[number].operations[-1]
    if number in read.jobs.cancelled:
        return without_completion(job)
    if read.shop.jobs[number].first_completion is not None or read.shop.operations[last].is_actual:
        return job.record
    completion = read.plan.end[last] + read.shop.operations[last].wait_after
    if completion > read.times.reach:
        return job.record
    return _with(job, first_completion=read.shop.clock.moment(completion)).record


def without_completion(job: Job) -> JobRecord | None:
    return JobRecord(product=job.record.product) if job.record and job.record.product else None


def _with(job: Job, **fields: object) -> Job:
    return job.model_copy(update={"record": (job.record or JobRecord()).model_copy(update=fields)})
