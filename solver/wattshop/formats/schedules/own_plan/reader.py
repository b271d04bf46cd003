"""Reads a user's own plan, such as an ERP's planned machines and starts, into the rows of a schedule.

It judges no rule. A row that names what the problem lacks is passed on, for the evaluator to report.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.formats.options import FileLimits, ReadOptions
from wattshop.formats.schedules.own_plan.columns import plan_headers
from wattshop.formats.schedules.own_plan.names import PlanNames
from wattshop.formats.schedules.own_plan.placing import Entry, Placer
from wattshop.formats.schedules.own_plan.rows import PlanRow, json_rows, table_rows
from wattshop.formats.source import File, Place, Reading, either
from wattshop.formats.tables.files import is_json, single_files, tables_in, text_in
from wattshop.formats.tables.table import Unreadable
from wattshop.model.faults import InputError
from wattshop.model.fields import shown
from wattshop.model.parse import parse
from wattshop.model.problem import Problem
from wattshop.model.schedule import ScheduleRow
from wattshop.shop.clock import DAY, YEAR
from wattshop.shop.resolve import resolve
from wattshop.shop.times import reach_years

# Each is told once, with the first row that it applies to.
_REMARKS = {
    "finished": "finished work that the problem does not have is left out",
    "actual": "the problem reports this work as done or under way, and that counts in place of the plan",
    "no_start": "there is no start, so the step is left out",
    "at_odds": "the numbers and the timestamps differ; the timestamps are used",
    "machine": "no single machine is named, so the step goes to the one that is free soonest",
    "option": "no option is named, so the step takes the one that suits its end, or else the first listed",
    "people": "nobody is named for a skill, so whoever is free soonest does the work",
    "strangers": "people are named that the problem does not have, or that the step does not need",
    "lots": "the job is split into lots, which run back to back from this start, each once it has arrived",
    "day": "the start is only a date, so the steps run in row order, once machines and people are free",
    "setup": "the start is taken to be that of the setup, since the plan then breaks fewer rules; if it is "
    "that of the work, name its column as `start` in `columns`",
}


@dataclass(frozen=True, slots=True)
class PlanTable:
    rows: list[ScheduleRow]
    places: list[Place]  # for each row. Lots share their job's, and JSON has no lines.
    warnings: list[str]


def read_plan_table(
    file: File, problem: Problem, options: ReadOptions | None = None, limits: FileLimits | None = None
) -> PlanTable:
    """From CSV, a workbook or JSON. Raises InputError, with places, for a file that cannot be read."""
    reading = Reading(options or ReadOptions(), limits or FileLimits())
    names, years = PlanNames(problem, resolve(problem)), reach_years(problem)
    rows = _rows_in(file, names, years, reading)
    reading.raise_faults()
    if not any(row.start for row in rows):
        raise Place(file.name).error("has no operation with a start", code="missing")
    matcher = _Matcher(names, reading)
    matches = [match for row in rows if (match := matcher.match(row))]
    reading.raise_faults()
    placer = _placed(matcher, matches, years * YEAR)
    found = [(each, match.row.place) for match in matches for each in _schedule_rows(match, placer)]
    ignored = [
        f"{place}: ignored columns: {either([each.column for each in columns], 'and')}"
        for place, columns in groupby(reading.ignored, lambda each: Place(each.file, each.sheet))
    ]
    warnings = [*matcher.warnings(), *reading.notes, *ignored]
    return PlanTable([row for row, _ in found], [place for _, place in found], warnings)


def _rows_in(file: File, names: PlanNames, years: int, reading: Reading) -> list[PlanRow]:
    texts = [(each, text_in(each, reading)) for each in single_files([file], reading)]
    for each, text in texts:
        if text is not None and is_json(text, each):
            return json_rows(text, Place(each.name), names, years, reading)
    tables = [table for each, text in texts for table in tables_in(each, text, reading)]
    headers = plan_headers(tables, reading)
    return [row for header in headers for row in table_rows(header, names, years * YEAR, reading)]


@dataclass(slots=True)
class _Match:
    row: PlanRow
    as_written: ScheduleRow  # with the problem's spelling of each name that it has
    entry: Entry | None = None  # None for a row that cannot be placed


class _Matcher:
    def __init__(self, names: PlanNames, reading: Reading) -> None:
        self.names, self.shop, self._reading = names, names.shop, reading
        self.remarks = defaultdict[str, list[Place]](list)
        self._taken: set[int] = set()
        self._resources = {resource.id: number for number, resource in enumerate(self.shop.resources)}
        self._unplanned: list[tuple[Place, Sequence[int]]] = []

    def match(self, row: PlanRow) -> _Match | None:
        """None for a row that is left out."""
        named = list(filter(None, map(self.names.machines, row.machines)))
        machines = min(named, key=len, default=[]) if row.machines else None
        found = (self._step(job, row, machines) for job in self.names.jobs(row.job))
        steps = [index for index in found if index is not None]
        if not steps and row.is_finished:
            self.remarks["finished"].append(row.place)
        elif row.start is None:
            self._unplanned.append((row.place, steps))
        elif not steps or (steps := self._without_reported(row, steps)):
            try:
                return self._match(row, steps, machines)
            except Unreadable as why:
                self._reading.report(row.place, f"{shown(row.people)} {why.cause}", code=why.code)
            except InputError as error:
                self._reading.report(row.place, error.faults[0].message, code="unreadable")
        return None

    def warnings(self) -> Iterator[str]:
        # An export has a row for each machine that can do a step, and a start only where it is planned.
        unplanned = [place for place, steps in self._unplanned if not self._taken.intersection(steps)]
        for kind, text in _REMARKS.items():
            if places := unplanned if kind == "no_start" else self.remarks[kind]:
                yield f"{places[0]}{f' and {len(places) - 1:,} more' if places[1:] else ''}: {text}"

    def _step(self, job: int, row: PlanRow, machines: list[int] | None) -> int | None:
        if row.steps:
            return self.names.step(job, row.steps, self._taken)
        left = [index for index in self.shop.jobs[job].operations if index not in self._taken]
        return next((n for n in left if self.names.options(n, machines, None)), left[0] if left else None)

    def _without_reported(self, row: PlanRow, steps: list[int]) -> list[int]:
        """A fact needs no row, and outranks one."""
        facts = {n: at for n in steps if (at := self.shop.operations[n].fixed) and at.actual}
        self._taken.update(facts)
        if row.start and not all(row.start.can_mean(at.start) for at in facts.values()):
            self.remarks["actual"].append(row.place)
        return [index for index in steps if index not in facts]

    def _match(self, row: PlanRow, steps: list[int], machines: list[int] | None) -> _Match:
        shop, unit = self.shop, self.shop.clock.unit_ms
        assert row.start
        options = [self.names.options(index, machines, row.option) for index in steps]
        jobs, step = self.names.jobs(row.job), shop.operations[steps[0]] if steps else None
        job = shop.jobs[step.job if step else jobs[0]].id if jobs else row.job
        fields = {
            "job": job,
            "operation": step.id if step else next(iter(row.steps), "(blank)"),
            "machine": shop.machines[machines[0]].id if machines else next(iter(row.machines), "(blank)"),
            "start": row.start.ms / unit,
            "end": row.end.ms / unit if row.end and row.end.precision < DAY else None,
            "option": row.option,
        }
        is_new = self._taken.isdisjoint(steps)
        self._taken.update(steps)
        if step is None or not is_new or not all(options):
            return _Match(row, parse(ScheduleRow, fields))
        ways = [step.options[number] for number in options[0]]
        people, all_used = row.people or {}, True
        if isinstance(people, str):
            people, all_used = self.names.crew(people, max(ways, key=lambda way: len(way.skills)))
        crew = {skill: self._resources[who] for skill, who in people.items() if who in self._resources}
        applies = {
            "at_odds": row.is_at_odds,
            "machine": len({way.machine for way in ways}) > 1,
            "option": len({way.machine for way in ways}) < len(ways) and all(way.id for way in ways),
            "people": all(way.duration and dict(way.skills).keys() - people.keys() for way in ways),
            "strangers": not all_used,
            "lots": len(steps) > 1,
            "day": row.start.precision == DAY,
        }
        for kind in filter(applies.get, applies):
            self.remarks[kind].append(row.place)
        end = row.end if fields["end"] is not None else None
        entry = Entry(steps, options, row.start, end, crew, bool(row.is_setup_start))
        return _Match(row, parse(ScheduleRow, fields | {"assigned": people or None}), entry)


def _placed(matcher: _Matcher, matches: Sequence[_Match], reach: int) -> Placer:
    """An ERP's start is usually that of the setup. Where the table does not say, both are tried."""
    shop = matcher.shop

    def placed(*, with_setups: bool) -> Placer:
        placer = Placer(shop, reach)
        placer.place(
            [
                each.entry._replace(is_setup_start=with_setups)
                if each.row.is_setup_start is None
                else each.entry
                for each in matches
                if each.entry
            ]
        )
        return placer

    plain = placed(with_setups=False)
    unsure = [each for each in matches if each.entry and each.row.is_setup_start is None]
    if not unsure or not (broken := _broken_rules(plain, matches)):
        return plain
    other = placed(with_setups=True)
    if _broken_rules(other, matches) >= broken:
        return plain
    moved = {index for index in other.placed if other.plan.start[index] != plain.plan.start[index]}
    matcher.remarks["setup"] += [
        each.row.place for each in unsure if each.entry and moved.intersection(each.entry.operations)
    ]
    return other


def _broken_rules(placer: Placer, matches: Sequence[_Match]) -> int:
    timeline = Timeline(placer.shop, placer.plan, sorted(placer.placed))
    ends = sum(_has_own_end(each.entry, placer) for each in matches if each.entry)
    return ends + len(violations(timeline, capacities(timeline)))


def _has_own_end(entry: Entry, placer: Placer) -> bool:
    """Whether the row's end is not that of its working time, by more than rounding explains."""
    if entry.end is None or len(entry.operations) > 1 or entry.start.precision == DAY:
        return False
    return not entry.end.can_mean(placer.plan.end[entry.operations[0]])


def _schedule_rows(match: _Match, placer: Placer) -> Iterator[ScheduleRow]:
    shop, plan, written = placer.shop, placer.plan, match.as_written
    if match.entry is None:
        yield written
        return
    for index in match.entry.operations:
        step = shop.operations[index]
        option = step.options[plan.option[index]]
        crew = {skill: shop.resources[who].id for skill, who in plan.crew[index]}
        yield written.model_copy(
            update={
                "job": shop.jobs[step.job].id,
                "operation": step.id,
                "machine": shop.machines[option.machine].id,
                "start": plan.start[index] / shop.clock.unit_ms,
                "end": written.end
                if _has_own_end(match.entry, placer)
                else plan.end[index] / shop.clock.unit_ms,
                "option": option.id,
                "assigned": crew | (written.assigned or {}) or None,
            }
        )
