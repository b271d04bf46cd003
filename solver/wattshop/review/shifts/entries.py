"""The lines of a machine's list for one shift."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from wattshop.evaluator.energy import Meter
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.tools import Mounting, mountings
from wattshop.model.problem import Problem, routes_of
from wattshop.model.shifts import EntryKind, ShiftEntry
from wattshop.review.shifts.parts import parts_of
from wattshop.review.shifts.periods import Period, Shifts
from wattshop.review.shifts.waits import Wait, Waits
from wattshop.shop.calendar import FOREVER, Spans, gaps, intersect, length, merge, open_time
from wattshop.shop.clock import MINUTE, duration_words
from wattshop.shop.types import Needs

_SHORTEST_PAUSE = MINUTE  # that gets a line
_RANKS = {kind: rank for rank, kind in enumerate(("switch_off", "switch_on", "warm_up", "setup", "work"))}


class _Task(NamedTuple):
    start: int
    end: int
    kind: EntryKind
    spans: Spans  # in which it goes on; none if it takes no time
    operation: int = -1
    until: int = FOREVER  # for switching off: when the machine is switched on or heated up again


class _Machine:
    """What a machine does over the whole plan, laid out so that a shift finds its part by bisection."""

    def __init__(self, number: int, timeline: Timeline, meter: Meter, steps: Sequence[int]) -> None:
        own, pauses = timeline.machines[number], meter.pauses[number]
        self.queue, self.starts = own.queue, [timeline.start[index] for index in own.queue]
        self.off = _time_off(number, timeline, meter)
        self.hot = pauses.idle if timeline.shop.machines[number].warm_up else []
        tasks = [_Task(timeline.start[n], timeline.end[n], "work", timeline.work(n), n) for n in steps]
        tasks += [
            _Task(each.spans[0][0], each.spans[-1][1], "setup", each.spans, index)
            for index, each in own.changeovers.items()
            if each.spans
        ]
        tasks += [_Task(start, end, "warm_up", [(start, end)]) for start, end in pauses.warm_ups]
        self.busy = merge(task[:2] for task in tasks)
        heats = {start for start, _ in pauses.warm_ups}
        for start, end in self.off:
            tasks += [_Task(start, start, "switch_off", [], until=end)] * (start > 0)
            tasks += [_Task(end, end, "switch_on", [])] * (end < FOREVER and end not in heats)
        self.tasks = sorted(tasks, key=lambda task: (task.start, _RANKS[task.kind]))
        self._task_starts = [task.start for task in self.tasks]
        self._reached = list(accumulate((task.end for task in self.tasks), max))

    def tasks_in(self, period: Period) -> Iterator[_Task]:
        """Switching off at the change of shifts is for the shift that has done the work."""
        first, last = bisect_left(self._reached, period.start), bisect_right(self._task_starts, period.end)
        for task in self.tasks[first:last]:
            moment = task.start - (task.kind == "switch_off")
            if intersect(task.spans or [(moment, moment + 1)], [(max(0, period.start), period.end)]):
                yield task


def _time_off(number: int, timeline: Timeline, meter: Meter) -> Spans:
    """As the plan's energy counts it, and with the time before its first work and after its last."""
    spec, own, rule = timeline.shop.machines[number], timeline.machines[number], timeline.shop.idle
    off = list(meter.pauses[number].off)
    if spec.warm_up or spec.idle_kw:
        stays_on = rule == "whole_schedule" and not spec.warm_up and spec.restart_kwh is None
        off.append((timeline.makespan if stays_on else own.last_end, FOREVER))
    if spec.idle_kw and not spec.warm_up and rule == "between_operations":
        off += [(0, min(own.work + own.setups)[0])] if own.work else []
    return merge(off)


def _within(spans: Spans, start: int, end: int) -> Spans:
    """Of sorted, disjoint spans."""
    first = max(0, bisect_left(spans, (start, start)) - 1)
    return intersect(spans[first : bisect_left(spans, (end, end))], [(start, end)])


class Entries:
    def __init__(self, problem: Problem, timeline: Timeline, shifts: Shifts) -> None:
        self._timeline, self._shop, self._shifts = timeline, timeline.shop, shifts
        meter, steps = Meter(timeline), defaultdict[int, list[int]](list)
        for index, option in enumerate(timeline.options):
            steps[option.machine].append(index)
        self._machines = [_Machine(n, timeline, meter, steps[n]) for n in range(len(self._shop.machines))]
        self._waits, self._parts = Waits(timeline, meter), parts_of(problem, self._shop)
        self._loads = {
            member: number
            for machine in timeline.machines
            for number, index in enumerate(machine.queue, 1)
            for member in timeline.loads.get(index, ())
        }
        self._mountings = defaultdict[int, list[Mounting]](list)
        for each in mountings(timeline):
            self._mountings[timeline.members(each.first)[0]].append(each)
        # Those that the user gave, and not those that lots get in order to share a setup.
        self._families = {step.family for route in routes_of(problem) for step in route}
        self._families |= {machine.initial_family for machine in problem.machines}

    def first_moment(self) -> int:
        """Of all that is still to be done."""
        now = self._shop.now
        starts = (task.start for machine in self._machines for task in machine.tasks if task.end > now)
        return max(now, min(starts, default=self._timeline.makespan - 1))

    def tasks(self, number: int, period: Period) -> list[ShiftEntry]:
        return [self._task(number, task, period) for task in self._machines[number].tasks_in(period)]

    def pauses(self, number: int, period: Period) -> Iterator[ShiftEntry]:
        """The time from `now` on in which the machine has no task."""
        machine, begin = self._machines[number], max(period.start, self._shop.now)
        hours = open_time(self._shop.machines[number].calendar, period.end)
        for start, end in gaps(_within(machine.busy, begin, period.end), begin, period.end):
            state = "Keep hot" if _within(machine.hot, start, end) else None
            open_spans = hours.within(start, end)
            for begins, ends in gaps(open_spans, start, end):
                if ends - begins >= _SHORTEST_PAUSE:
                    note = "The machine is closed" if state else None
                    yield self._entry("closed", state or "Closed", number, (begins, ends), period, note=note)
            for wait in (each for span in open_spans for each in self._explained(number, *span, period)):
                if wait.end - wait.start >= _SHORTEST_PAUSE:
                    task = state or ("Off" if _within(machine.off, wait.start, wait.end) else "Idle")
                    yield self._entry(
                        "idle", task, number, wait[:2], period, cause=wait.cause, note=wait.note
                    )

    def heating_after(self, number: int, period: Period) -> str | None:
        """A furnace may be heated up while nobody is there, so the shifts before have to know of it."""
        off = self._machines[number].off
        place = bisect_left(off, (period.start + 1,)) - 1  # later ones have their own line
        if self._shop.machines[number].warm_up and place >= 0 and period.end <= off[place][1] < FOREVER:
            return f"Heat up from {self._shifts.time_text(off[place][1], period)}"
        return None

    def _explained(self, number: int, start: int, end: int, period: Period) -> list[Wait]:
        machine, timeline = self._machines[number], self._timeline
        if (place := bisect_left(machine.starts, end)) == len(machine.queue):
            return [Wait(start, end, "no_work", "No work is left for it in this plan")]
        if end - start < _SHORTEST_PAUSE:
            return []
        index, is_last = machine.queue[place], place + 1 == len(machine.queue)
        is_off = bool(_within(machine.off, start, end))
        goes_on = not is_last and not _within(machine.off, timeline.end[index], timeline.end[index] + 1)
        saves_idling = is_off and goes_on and self._shop.machines[number].idle_kw > 0
        return self._waits.before(
            index,
            start,
            end,
            lambda moment: self._shifts.time_text(moment, period),
            saves_idling=saves_idling,
        )

    def _entry(
        self, kind: EntryKind, task: str, machine: int, span: tuple[int, int], period: Period, **more: Any
    ) -> ShiftEntry:
        (start, end), clock, text = span, self._shop.clock, self._shifts.time_text
        entry = ShiftEntry(
            *(kind, task, self._shop.machines[machine].id, start / clock.unit_ms, end / clock.unit_ms),
            start_text=text(start, period, is_end=kind == "switch_off"),
            end_text=text(end, period, is_end=True) if end > start else None,
            is_carried_in=start < period.start,
            is_carried_on=end > period.end,
            **more,
        )
        if clock.zero:
            entry.start_at, entry.end_at = clock.timestamp(start), clock.timestamp(end)
        return entry

    def _task(self, number: int, task: _Task, period: Period) -> ShiftEntry:
        spec, notes, fields = self._shop.machines[number], list[str](), {}
        match task.kind:
            case "work":
                name, fields = "Run", self._about(task.operation, self._timeline.needs[task.operation])
                notes += self._work_notes(task.operation)
            case "setup":
                name, fields = "Set up", self._about(task.operation, spec.setup_needs)
                fields |= {"quantity": None, "due": None, "due_text": None}
                notes += self._setup_notes(number, task.operation)
            case "warm_up":
                name, notes = "Heat up", [f"To be hot at {self._shifts.time_text(task.end, period)}"]
            case "switch_off":
                name, again = "Switch off", "Heat up again from" if spec.warm_up else "Switch on again at"
                is_last = task.until == FOREVER
                notes = [] if is_last else [f"{again} {self._shifts.time_text(task.until, period)}"]
            case _:
                name = "Switch on"
        note = ". ".join([*self._carried(task, period), *notes]) or None
        return self._entry(task.kind, name, number, task[:2], period, note=note, **fields)

    def _about(self, index: int, needs: Needs) -> dict[str, Any]:
        shop, step = self._shop, self._shop.operations[index]
        job, resources = shop.jobs[step.job], shop.resources
        return {
            "order": job.order,
            "job": job.id,
            "operation": step.id,
            "option": self._timeline.options[index].id,
            "part": self._parts[index].name,
            "quantity": self._parts[index].quantity,
            "tools": [resources[n].id for n, _ in self._timeline.needs[index] if resources[n].is_tool]
            or None,
            "load": self._loads.get(index),
            "people": {resources[n].id: amount for n, amount in needs if amount and not resources[n].is_tool}
            or None,
            "due": None if job.due is None else job.due / shop.clock.unit_ms,
            "due_text": None if job.due is None else self._shifts.due_text(job.due),
        }

    def _carried(self, task: _Task, period: Period) -> Iterator[str]:
        is_in, is_on = task.start < period.start, task.end > period.end
        if is_in or is_on:
            own = duration_words(length(intersect(task.spans, [(period.start, period.end)])))
            ways = ["from an earlier shift"] * is_in + ["into a later shift"] * is_on
            yield f"Carried over {' and '.join(ways)}, with {own} in this one"
        for (_, stops), (resumes, _) in pairwise(task.spans):
            if period.start < stops < period.end:
                yield "Pauses from {} to {}".format(
                    *(self._shifts.time_text(at, period) for at in (stops, resumes))
                )

    def _work_notes(self, index: int) -> Iterator[str]:
        step, timeline = self._shop.operations[index], self._timeline
        if step.is_actual:
            yield "Counted as done" if timeline.end[index] <= self._shop.now else "Under way"
        elif step.is_pinned:
            yield "Pinned"
        if index not in timeline.machines[timeline.options[index].machine].changeovers:
            yield from self._mounted(index)
        if step.max_wait is not None:
            most = f"within {duration_words(step.max_wait)}" if step.max_wait else "at once"
            yield f"Its next step must start {most}"

    def _setup_notes(self, number: int, index: int) -> Iterator[str]:
        before = self._timeline.machines[number].changeovers[index].from_family
        wanted = self._shop.operations[index].family
        if wanted is not None and wanted in self._families:
            is_known = before not in (None, wanted) and before in self._families
            yield f"Change from {before} to {wanted}" if is_known else f"For {wanted}"
        yield from self._mounted(index)

    def _mounted(self, index: int) -> Iterator[str]:
        for each in self._mountings.get(index, ()):
            source, own = each.from_machine, self._timeline.options[index].machine
            fetched = "" if source is None or source == own else f", from {self._shop.machines[source].id}"
            yield f"Mount {self._shop.resources[each.tool].id}{fetched}"
