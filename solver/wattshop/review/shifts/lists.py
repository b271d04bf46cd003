"""Puts a plan's shift lists together."""

from collections.abc import Iterable, Iterator
from datetime import date

from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.model.gc_pause import collector_paused
from wattshop.model.problem import Problem
from wattshop.model.result import Solution
from wattshop.model.shifts import Grouping, ShiftChoice, ShiftEntry, ShiftList, ShiftLists
from wattshop.model.suggestions import Suggestions
from wattshop.review.shifts.entries import Entries
from wattshop.review.shifts.periods import Period, Shifts, given_starts, refusal, starts_in_calendars
from wattshop.shop.resolve import resolve


@collector_paused()
def shift_lists(problem: Problem, solution: Solution, choice: ShiftChoice) -> ShiftLists:
    """Raises InputError for a date, shift or name that cannot be read. A day without work has no lists."""
    plan = PlanInShifts(problem, solution, choice.shift_starts)
    shifts, names = plan.shifts, list(plan.groups(choice.by))
    day = plan.first_day_to_come if choice.date is None else shifts.read_day(choice.date)
    number = None if choice.shift is None else shifts.read_number(choice.shift)
    if choice.name is not None and choice.name not in names:
        raise refusal(
            Suggestions().undefined(choice.by.replace("_", " "), choice.name, names), code="undefined"
        )
    periods = shifts.of(day) if plan.first_day <= day <= plan.last_day else []
    lists = list(
        plan.lists((each for each in periods if number in (None, each.number)), choice.by, choice.name)
    )
    notes = list(plan.notes())
    if not names:
        notes.append("The problem names no people.")
    elif not periods:
        first, last = map(shifts.day_text, (plan.first_day, plan.last_day))
        notes.append(f"The plan has only shifts that begin from {first} to {last}.")
    elif not lists:
        notes.append("Nothing is planned for this shift." if number else "Nothing is planned for this day.")
    return ShiftLists.model_construct(
        by=choice.by,
        time_unit=problem.time_unit,
        date=shifts.day_id(day),
        first_date=shifts.day_id(plan.first_day),
        last_date=shifts.day_id(plan.last_day),
        shift_starts=shifts.start_times,
        names=names,
        lists=lists,
        notes=notes,
    )


class PlanInShifts:
    def __init__(self, problem: Problem, solution: Solution, shift_starts: str | None = None) -> None:
        self._problem, self._shop = problem, resolve(problem)
        self._starts = starts_in_calendars(problem) if shift_starts is None else given_starts(shift_starts)
        self.shifts = Shifts(self._shop.clock, self._starts)
        timeline = Timeline(self._shop, plan_of(self._shop, solution.operations))
        self._entries = Entries(problem, timeline, self.shifts)
        # A step that takes no time may stand at the very end.
        last = max(timeline.makespan - 1, *timeline.start, 0)
        self.first_day: date = self.shifts.day_at(0)
        self.last_day: date = self.shifts.day_at(last)
        self.first_day_to_come = min(self.shifts.day_at(self._entries.first_moment()), self.last_day)

    def notes(self) -> Iterator[str]:
        if not self.shifts.has_dates:
            yield "The problem has no start, so time 0 counts as 00:00 on day 1."
        if not self._starts:
            yield "The problem has no shifts, so each list is for a whole day unless shift starts are given."

    def groups(self, by: Grouping) -> dict[str, list[int]]:
        """The machines of each name. One in no work centre stands for itself, and people have none."""
        if by == "person":
            return {resource.id: [] for resource in self._shop.resources if not resource.is_tool}
        groups: dict[str, list[int]] = {}
        for number, machine in enumerate(self._problem.machines):
            groups.setdefault((by == "work_centre" and machine.work_centre) or machine.id, []).append(number)
        return groups

    def lists(self, periods: Iterable[Period], by: Grouping, only: str | None = None) -> Iterator[ShiftList]:
        groups = {name: machines for name, machines in self.groups(by).items() if only in (None, name)}
        unit = self._shop.clock.unit_ms
        for period in periods:
            found = self._by_person(period) if by == "person" else {}
            day, heading = self.shifts.day_id(period.day), self.shifts.heading(period)
            for name, machines in groups.items():
                entries = found.get(name) or [each for n in machines for each in self._of_machine(n, period)]
                if entries:
                    yield ShiftList(
                        name, day, period.number, heading, period.start / unit, period.end / unit, entries
                    )

    def _of_machine(self, number: int, period: Period) -> list[ShiftEntry]:
        entries = [*self._entries.tasks(number, period), *self._entries.pauses(number, period)]
        if all(entry.task == "Closed" for entry in entries):
            return []
        entries.sort(key=lambda entry: entry.start)
        if heating := self._entries.heating_after(number, period):
            entries[-1].note = ". ".join(filter(None, (entries[-1].note, heating)))
        return entries

    def _by_person(self, period: Period) -> dict[str, list[ShiftEntry]]:
        entries = [each for n in range(len(self._shop.machines)) for each in self._entries.tasks(n, period)]
        found: dict[str, list[ShiftEntry]] = {}
        for entry in sorted(entries, key=lambda entry: entry.start):
            for name in entry.people or ():
                found.setdefault(name, []).append(entry)
        return found
