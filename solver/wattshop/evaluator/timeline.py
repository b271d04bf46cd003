"""Spreads a plan over the calendars: when each operation works, and when each machine is being set up."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wattshop.shop.calendar import Calendar, OpenTime, Spans, open_time
from wattshop.shop.types import Plan, Shop, ShopOption


@dataclass(slots=True)
class Changeover:
    from_family: str | None
    duration: int
    spans: Spans  # shorter than `duration` in all when there is no room for it


@dataclass(slots=True)
class MachineTimeline:
    open: OpenTime
    queue: list[int] = field(default_factory=list)  # the operations that take the machine, by start
    changeovers: dict[int, Changeover] = field(default_factory=dict)  # by the operation that follows
    work: Spans = field(default_factory=list)
    work_kw: list[float] = field(default_factory=list)  # for each span of `work`
    setups: Spans = field(default_factory=list)
    last_end: int = 0


class Timeline:
    """Takes any plan, valid or not. With `placed`, only those operations exist."""

    def __init__(self, shop: Shop, plan: Plan, placed: Sequence[int] | None = None) -> None:
        self.shop, self.start, self.end, self.option_index = shop, plan.start, plan.end, plan.option
        self.placed = range(len(shop.operations)) if placed is None else placed
        self.options: list[ShopOption] = [
            operation.options[choice] for operation, choice in zip(shop.operations, plan.option, strict=True)
        ]
        self.is_actual = [step.fixed is not None and step.fixed.actual for step in shop.operations]
        self.makespan = max(map(plan.end.__getitem__, self.placed), default=0)
        self.machines = [MachineTimeline(open_time(m.calendar, self.makespan)) for m in shop.machines]
        self.resource_hours = [open_time(resource.calendar, self.makespan) for resource in shop.resources]
        # The working time of the operations that do not simply work from their start to their end.
        self.pieces: dict[int, Spans] = {}
        self._shared_hours: dict[tuple[int, ...], OpenTime] = {}
        for index in sorted(self.placed, key=plan.start.__getitem__):
            if plan.end[index] > plan.start[index]:
                self.machines[self.options[index].machine].queue.append(index)
        for number, machine in enumerate(self.machines):
            self._lay_out_work(number, machine)
            if shop.machines[number].setups:
                self._lay_out_setups(number, machine)

    def work(self, index: int) -> Spans:
        if index in self.pieces:
            return self.pieces[index]
        return [(self.start[index], self.end[index])] if self.end[index] > self.start[index] else []

    def hours(self, index: int) -> OpenTime:
        """When the operation's machine and all of its resources are open."""
        machine, needs = self.options[index].machine, self.shop.operations[index].needs
        if not needs:
            return self.machines[machine].open
        key = (machine, *(resource for resource, _ in needs))
        if key not in self._shared_hours:
            calendar: Calendar = self.shop.machines[machine].calendar
            for resource, _ in needs:
                calendar &= self.shop.resources[resource].calendar
            self._shared_hours[key] = open_time(calendar, self.makespan)
        return self._shared_hours[key]

    def arrival(self, index: int) -> int:
        """When the job reaches an operation that is not its first."""
        ready = self.end[index - 1] + self.shop.operations[index - 1].wait_after
        if self.shop.legs:
            leg = self.shop.legs.get((self.options[index - 1].machine, self.options[index].machine))
            ready += leg.duration if leg else 0
        return ready

    def completion(self, job: int) -> int:
        """When the job is done: its last step has ended and waited. Jobs that come after it may start."""
        last = self.shop.jobs[job].operations[-1]
        return self.end[last] + self.shop.operations[last].wait_after

    def _lay_out_work(self, number: int, machine: MachineTimeline) -> None:
        operations, options, starts, ends = self.shop.operations, self.options, self.start, self.end
        never_closed = self.shop.machines[number].calendar.always_open
        for index in machine.queue:
            start, end = starts[index], ends[index]
            if never_closed and start >= 0 and not operations[index].needs:
                machine.work.append((start, end))
                machine.work_kw.append(options[index].kw)
                continue
            if self.is_actual[index] and not operations[index].resumable:
                spans = [(max(0, start), end)] if end > 0 else []
            else:
                spans = self.hours(index).within(start, end)
            if spans != [(start, end)]:
                self.pieces[index] = spans
            machine.work += spans
            machine.work_kw += [options[index].kw] * len(spans)
        machine.last_end = max(0, max(map(ends.__getitem__, machine.queue), default=0))

    def _lay_out_setups(self, number: int, machine: MachineTimeline) -> None:
        table, family = self.shop.machines[number].setups, self.shop.machines[number].initial_family
        free = 0
        for index in machine.queue:
            operation, start = self.shop.operations[index], self.start[index]
            if operation.family is not None:
                duration = table.get((family, operation.family))
                if duration is None and family != operation.family:
                    duration = table.get((None, operation.family))
                if duration and not self.is_actual[index]:
                    earliest = free if operation.fixed else max(free, self.shop.now)
                    begins = max(earliest, machine.open.backward(start, duration) or 0)
                    spans = machine.open.within(begins, start)
                    machine.changeovers[index] = Changeover(family, duration, spans)
                    machine.setups += spans
                family = operation.family
            free = max(free, self.end[index])
