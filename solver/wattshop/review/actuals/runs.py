"""The actual work, run by run. A run is an operation, or a whole load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from wattshop.evaluator.profiles import draws
from wattshop.evaluator.timeline import Timeline
from wattshop.model.orders import Option
from wattshop.model.parts import is_named_as_part, steps_of
from wattshop.model.problem import Problem, routes_of
from wattshop.shop.calendar import Spans, intersect, length
from wattshop.shop.clock import HOUR
from wattshop.shop.operations import centres_of, on_machines
from wattshop.shop.records import Record
from wattshop.shop.types import ShopOption


class Energy(NamedTuple):
    kwh: float
    planned_kwh: float  # for the standard time, if all of an uncut run is metered
    at_standard_power: float  # for the time that it ran
    source: Literal["report", "meter"]
    share: float = 1  # of the working time


@dataclass(slots=True)
class Run:
    members: Sequence[int]  # the one with the longest standard first, since it sets a load's time
    options: list[ShopOption]
    routing: Option | None  # the first member's, as the problem has it. None on a machine that it lacks
    work: Spans
    standard: int | None
    is_timed: bool  # its start and its end are reported
    is_cut: bool  # it is a part, or the rest, of a step that was cut off
    energy: Energy | None = None

    def kwh(self, work: Spans, done: int = 0) -> float:
        """At its standard power, after `done` of working time."""
        return sum(kw * (end - start) for start, end, kw in draws(self.options, work, done)) / HOUR


class Runs:
    """`records` and `of` are by operation, for all that are actual."""

    def __init__(self, problem: Problem, timeline: Timeline) -> None:
        self.timeline, self.shop = timeline, timeline.shop
        self._routes, self._centres = routes_of(problem), centres_of(problem)
        self.records: dict[int, Record] = {
            index: step.fixed.record.as_of(self.shop.now, step.fixed.end)
            for index, step in enumerate(self.shop.operations)
            if step.fixed and step.fixed.actual
        }
        self._steps = {index: step for step in self._with_parts() for index in step}
        self.all = [self._run(index) for index in self.records if timeline.members(index)[0] == index]
        self.of = {index: run for run in self.all for index in run.members}
        self.uncompared = 0  # reports of kWh
        self._add_reported_energy()

    def is_part(self, index: int) -> bool:
        return is_named_as_part(self.shop.operations[index].id)

    def _with_parts(self) -> Iterator[list[int]]:
        """Each step of the jobs that have begun: the parts that were cut off it, and last its rest."""
        for job in (job for job in self.shop.jobs if job.operations.start in self.records):
            for step in steps_of(self._routes[job.source]):
                yield [job.operations[position] for position in step]

    def _routing(self, index: int) -> Option | None:
        job = self.shop.jobs[self.shop.operations[index].job]
        options = self._routes[job.source][index - job.operations.start].options
        sources, choice = list(on_machines(options, self._centres)), self.timeline.option_index[index]
        return options[sources[choice][0]] if choice < len(sources) else None

    def _standard(self, index: int) -> int | None:
        if self.is_part(index) or self._routing(index) is None:
            return None
        standard = self.records[index].standard_duration
        return self.timeline.options[index].duration if standard is None else standard

    def _run(self, first: int) -> Run:
        timeline = self.timeline
        standards = {index: self._standard(index) for index in timeline.members(first)}
        members = sorted(standards, key=lambda index: -(standards[index] or 0))
        start, end = timeline.start[first], timeline.end[first]
        # Calendars begin at time 0, so it is not known when work paused before then.
        pauses = self.shop.operations[first].resumable
        records = [self.records[index] for index in members]
        return Run(
            members=members,
            options=[timeline.options[index] for index in members],
            routing=self._routing(members[0]),
            work=timeline.work(first) if start >= 0 else [(start, end)],
            standard=None if None in standards.values() else standards[members[0]],
            is_timed=any(each.assumed is None for each in records) and not (pauses and start < 0),
            is_cut=any(len(self._steps[index]) > 1 or self.is_part(index) for index in members),
        )

    def _add_reported_energy(self) -> None:
        """A figure covers its load and its step's earlier parts. The newest counts, and nothing twice."""
        told = [
            (self.timeline.end[index] if record.kwh_at is None else record.kwh_at, record.kwh, index)
            for index, record in self.records.items()
            if record.kwh is not None
        ]
        covered: set[int] = set()
        for at, kwh, index in sorted(told, reverse=True):
            runs = [self.of[each] for each in self._steps[index] if each <= index and each in self.of]
            if not covered.isdisjoint(run.members[0] for run in runs):
                continue
            covered.update(run.members[0] for run in runs)
            if any(self._paused_unseen(run) for run in runs):
                self.uncompared += 1
                continue
            work = [intersect(run.work, [(run.work[0][0], at)]) if run.work else [] for run in runs]
            expected = sum(run.kwh(spans) for run, spans in zip(runs, work, strict=True))
            own, whole = self.of[index], sum(length(run.work) for run in runs)
            share = sum(map(length, work)) / whole if whole else 1
            is_whole = share == 1 and not own.is_cut
            planned = own.kwh([(0, own.standard)]) if is_whole and own.standard is not None else expected
            own.energy = Energy(kwh, planned, expected, "report", share)

    def _paused_unseen(self, run: Run) -> bool:
        return self.shop.operations[run.members[0]].resumable and self.timeline.start[run.members[0]] < 0
