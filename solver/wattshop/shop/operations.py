"""Resolves operations: their options, which of those can run at all, and fixed placements."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wattshop.model.places import Path
from wattshop.model.problem import Actual, Operation, Pinned
from wattshop.shop.calendar import Calendar, Spans, end_of_work
from wattshop.shop.clock import DAY
from wattshop.shop.clock_changes import stretches_at_clock_changes
from wattshop.shop.times import Times
from wattshop.shop.types import Fixed, ShopMachine, ShopOperation, ShopOption, ShopResource

# Amounts are floats, so 0.1 + 0.2 must still fit a capacity of 0.3.
CAPACITY_TOLERANCE = 1e-6

ANY_WEEK = -1
# An operation that has an ordinary option waits no longer than this for a clock change.
_WORTH_WAITING = 56 * DAY

Needs = tuple[tuple[int, float], ...]


class Workplace(NamedTuple):
    """The open time that a machine and some resources have in common."""

    calendar: Calendar
    longest_stretch: int  # of a week without a clock change


class Workplaces:
    def __init__(self, machines: Sequence[ShopMachine], resources: Sequence[ShopResource]) -> None:
        self._machines, self._resources = machines, resources
        self._known: dict[tuple[int, Needs], Workplace] = {}

    def of(self, machine: int, needs: Needs) -> Workplace:
        workplace = self._known.get((machine, needs))
        if workplace is None:
            calendar = self._machines[machine].calendar
            for resource, _ in needs:
                calendar &= self._resources[resource].calendar
            workplace = Workplace(calendar, calendar.longest_stretch)
            self._known[machine, needs] = workplace
        return workplace


class OperationResolver:
    """Skips what refers to unknown ids, which are reported elsewhere, so that other faults still show."""

    def __init__(
        self,
        times: Times,
        machines: Sequence[ShopMachine],
        resources: Sequence[ShopResource],
        limit_kw: float | None,
    ) -> None:
        self.times, self.machines, self.resources, self.limit_kw = times, machines, resources, limit_kw
        self.machine_index = {machine.id: index for index, machine in enumerate(machines)}
        self.resource_index = {resource.id: index for index, resource in enumerate(resources)}
        self.workplaces = Workplaces(machines, resources)
        self._at_clock_changes: dict[tuple[int, Needs], Spans] = {}
        self.unrestricted = limit_kw is None and not any(machine.calendar.has_shifts for machine in machines)

    def resolve(self, operation: Operation, job: int, ready: int, path: Path) -> ShopOperation:
        """`ready` is a moment before which the job cannot be worked on."""
        times, options = self.times, []
        for index, option in enumerate(operation.options):
            machine = self.machine_index.get(option.machine)
            duration = times.duration(option.duration, path, "options", index, "duration")
            if machine is not None:
                kw = self.machines[machine].processing_kw if option.kw is None else option.kw
                options.append(ShopOption(option.id, machine, duration, kw))
        needs: Needs = ()
        if operation.needs:
            known = self.resource_index
            needs = tuple(
                sorted((known[name], amount) for name, amount in operation.needs.items() if name in known)
            )
        fixed = waits_for_clock_change = None
        if operation.actual:
            fixed = self._actual(operation.actual, options, (*path, "actual"))
        elif operation.pinned:
            fixed = self._pinned(operation.pinned, operation.resumable, options, needs, (*path, "pinned"))
        if operation.actual or operation.pinned:
            usable: tuple[int, ...] = (fixed.option,) if fixed else ()
        elif self.unrestricted and not needs:
            usable = tuple(range(len(options)))
        else:
            usable, waits_for_clock_change = self._usable(operation, options, needs, ready, path)
        wait_after = times.duration(operation.wait_after, path, "wait_after") if operation.wait_after else 0
        return ShopOperation(
            operation.id,
            job,
            tuple(options),
            usable,
            operation.family,
            operation.resumable,
            wait_after,
            needs,
            fixed,
            waits_for_clock_change,
        )

    def _matching(self, placed: Pinned | Actual, options: Sequence[ShopOption]) -> list[int]:
        machine = self.machine_index.get(placed.machine)
        return [
            n
            for n, option in enumerate(options)
            if option.machine == machine and placed.option in (None, option.id)
        ]

    def _actual(self, actual: Actual, options: list[ShopOption], path: Path) -> Fixed | None:
        period, machine = (
            self.times.period(actual.start, actual.end, path),
            self.machine_index.get(actual.machine),
        )
        if period is None or machine is None:
            return None
        start, end = period
        matching = self._matching(actual, options)
        if not matching:
            matching = [len(options)]
            options.append(ShopOption(None, machine, end - start, self.machines[machine].processing_kw))
        return Fixed(
            min(matching, key=lambda n: abs(options[n].duration - (end - start))), start, end, actual=True
        )

    def _pinned(
        self, pinned: Pinned, resumable: bool, options: Sequence[ShopOption], needs: Needs, path: Path
    ) -> Fixed | None:
        start, matching = self.times.moment(pinned.start, (*path, "start")), self._matching(pinned, options)
        if start is None or len(matching) != 1:
            return None
        option = options[matching[0]]
        end: int | None = start + option.duration
        if resumable:
            calendar = self.workplaces.of(option.machine, needs).calendar
            end = end_of_work(calendar, start, option.duration, self.times.reach)
        if end is None:
            cause = f"is pinned where it has too little open time to end within {self.times.years} years"
            self.times.report(path, cause, machine=pinned.machine)
            return None
        return Fixed(matching[0], start, end, actual=False)

    def _usable(
        self, operation: Operation, options: Sequence[ShopOption], needs: Needs, ready: int, path: Path
    ) -> tuple[tuple[int, ...], int | None]:
        """The options that can run from `ready` on and, if all need a clock change, when the first can."""
        excess = [
            (self.resources[r], amount)
            for r, amount in needs
            if amount > self.resources[r].capacity + CAPACITY_TOLERANCE
        ]
        starts = {n: self._first_start(o, operation.resumable, needs, ready) for n, o in enumerate(options)}
        fitting = {
            n: start
            for n, start in starts.items()
            if start is not None and not (excess and options[n].duration)
        }
        if ANY_WEEK in fitting.values():
            return tuple(n for n, start in fitting.items() if start <= ready + _WORTH_WAITING), None
        if fitting or len(options) < len(operation.options):
            return tuple(fitting), min(fitting.values(), default=None)
        for resource, amount in excess:
            cause = f"needs {amount:g} of resource {resource.id!r}, whose capacity is {resource.capacity:g}"
            self.times.report((*path, "needs", resource.id), cause, resource=resource.id)
        if all(start is None for start in starts.values()):
            for index, option in enumerate(options):
                self.times.report((*path, "options", index), self._obstacle(option, needs, ready))
        return (), None

    def _is_over_limit(self, option: ShopOption) -> bool:
        return self.limit_kw is not None and option.kw > self.limit_kw + CAPACITY_TOLERANCE

    def _first_start(self, option: ShopOption, resumable: bool, needs: Needs, ready: int) -> int | None:
        """ANY_WEEK, or the start of the first stretch that a clock change makes long enough, or None."""
        if not option.duration:
            return ANY_WEEK
        if self._is_over_limit(option):
            return None
        longest = self.workplaces.of(option.machine, needs).longest_stretch
        if option.duration <= longest or (resumable and longest):
            return ANY_WEEK
        stretches = self._unusual_stretches(option.machine, needs, ready)
        return next((start for start, end in stretches if end - start >= option.duration), None)

    def _unusual_stretches(self, machine: int, needs: Needs, ready: int) -> Iterator[tuple[int, int]]:
        if (machine, needs) not in self._at_clock_changes:
            calendar = self.workplaces.of(machine, needs).calendar
            self._at_clock_changes[machine, needs] = stretches_at_clock_changes(calendar, self.times.reach)
        return ((max(start, ready), end) for start, end in self._at_clock_changes[machine, needs])

    def _obstacle(self, option: ShopOption, needs: Needs, ready: int) -> str:
        """Why an option can never run."""
        if self._is_over_limit(option):
            return f"draws {option.kw:g} kW, which is above the processing_limit_kw of {self.limit_kw:g}"
        longest = self.workplaces.of(option.machine, needs).longest_stretch
        names = ", ".join(f"resource {self.resources[resource].id!r}" for resource, _ in needs)
        if not longest:
            return (
                f"the machine is never open together with {names}" if needs else "the machine is never open"
            )
        text = self.times.clock.duration_text
        stretches = self._unusual_stretches(option.machine, needs, ready)
        unusual = max((end - start for start, end in stretches), default=0)
        return (
            f"takes {text(option.duration)}, but the machine's longest open stretch"
            f"{f' together with {names}' if needs else ''} is {text(longest)}"
            f"{f' ({text(unusual)} when the clocks change)' if unusual > longest else ''}; "
            "make it `resumable`, split it or lengthen the shifts"
        )
