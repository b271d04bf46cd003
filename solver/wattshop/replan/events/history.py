"""Works out what has run by now, from the plan and from the events that contradict it."""

from collections import defaultdict
from collections.abc import Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

from wattshop.model.faults import InputError
from wattshop.replan.events.absences import stops_for_absences
from wattshop.replan.events.calendars import Owner
from wattshop.replan.events.executions import Execution
from wattshop.replan.events.lots import TRIFLE
from wattshop.replan.events.merging import holds_up
from wattshop.replan.events.reading import ReadEvents
from wattshop.shop.calendar import FOREVER, Spans, intersect, length, merge


class Cut(NamedTuple):
    """The working time on either side of a breakdown or a pause."""

    done: int
    left: int


class History:
    """`executions` has the operations that have begun, and `cuts` those of them that were stopped.

    A step that runs beside one that is stopped runs out of parts, and is taken to stop with it.
    """

    def __init__(
        self, events: ReadEvents, earlier_stops: Mapping[int, int], starved: Mapping[int, str]
    ) -> None:
        """`earlier_stops` are for running work, from breakdowns that were known before these events.

        `starved` has the item for want of which an operation cannot have begun.
        """
        self.events, self.shop, self._starved = events, events.shop, starved
        self.warnings: list[str] = []
        self.assumed: set[int] = set()  # to have begun, with no report to say so
        self.executions: dict[int, Execution] = {}
        self.cuts: dict[int, Cut] = {}
        # For work that is cut off. If its machine was closed then, the next step had its parts for longer.
        self._missed_from: dict[int, int] = {}
        self._known, self._reported = events.executions, events.reports.executions
        self._stops = stops_for_absences(events)
        for index, moment in (*earlier_stops.items(), *events.reports.paused.items()):
            self._stops[index] = min(moment, self._stops.get(index, FOREVER))
        # The work that the news shows to go on after its own moment, by machine and by tool.
        self._users: defaultdict[Owner, dict[int, Execution]] = defaultdict(dict)
        lengthened = {n: self._known.planned(n) for n in self._known.lengthened if not events.jobs.drops(n)}
        for index, execution in (lengthened | self._reported).items():
            if execution and execution.end > self._seen(index):
                pause = events.reports.paused.get(index, events.now)
                use = execution._replace(end=pause) if pause < events.now else execution
                for owner in self._owners(index, execution):
                    self._users[owner][index] = use
        self._loads = {index: members for members in self._known.loads for index in members}
        order = TopologicalSorter({number: job.after for number, job in enumerate(self.shop.jobs)})
        for number in order.static_order():
            self._follow(self.shop.jobs[number].operations)
        if events.times.faults:
            raise InputError(events.times.faults)

    def name(self, index: int) -> str:
        operation = self.shop.operations[index]
        return f"job {self.shop.jobs[operation.job].id}, operation {operation.id}"

    def began_resized(self, index: int) -> bool:
        """Whether it began only once its units had changed."""
        at, run = self._known.resized_at(index), self.executions.get(index)
        is_new = not self.shop.operations[index].is_actual and at < self.events.now
        return is_new and run is not None and run.start >= at

    def _seen(self, index: int) -> int:
        """The moment of the news on it. What comes after that is only expected."""
        return self.events.reports.seen.get(index, self._known.resized_at(index))

    def _holds_up(self, other: int, until: int, start: int) -> bool:
        """Work that was free to start by the moment of the news may well have done so."""
        return until > self._seen(other) and holds_up(start, until, self.events.now)

    def cause_of_stop(self, index: int) -> str:
        route = range(self.shop.jobs[self.shop.operations[index].job].operations.start, index + 1)
        return "a pause" if self.events.reports.paused.keys() & route else "a breakdown"

    def _follow(self, route: range) -> None:
        events, when = self.events, self.shop.clock.moment_text
        # A report on one step vouches for all the steps before it.
        vouching = max((index for index in route if self._reported.get(index)), default=-1)
        # But those that it overlaps may still be running, and so be stopped.
        still_running = vouching
        while still_running > route.start and self.overlaps(still_running):
            still_running -= 1
        if (last := self._reported.get(vouching)) and last.end <= self._seen(vouching):
            still_running = vouching
        still_running = min([still_running, *events.reports.paused.keys() & route])
        stopped: Spans = []  # from when no more parts come
        for index in route:
            was_actual = self.shop.operations[index].is_actual
            execution = self._reported.get(index, self._known.planned(index))
            is_known = was_actual or index in self._reported
            begun_by = events.reports.last_told[vouching] if index < vouching else events.now - 1
            if execution is None or (not is_known and execution.start > begun_by):
                if index < vouching:
                    earlier = self.shop.operations[index].id
                    cause = f"has started, so report when operation {earlier} before it ran"
                    events.times.report(events.reports.paths[vouching], cause, code="missing")
                return
            is_assumed = not is_known and index > vouching
            if is_assumed and (self._known.gets_no_units(index) or events.jobs.drops(index)):
                return
            self.assumed.update([index] * is_assumed)
            obstacle = self._obstacle(index, route, execution) if is_assumed else ""
            if (
                not obstacle
                and index > route.start
                and index not in self._reported
                and execution.end > self.shop.now
            ):
                execution = self._after_last_units(index, execution)
            # What was seen to end is not undone by a breakdown.
            seen_until = self._seen(index) if index in self._reported else self.shop.now
            if not obstacle and (stopped or (index >= still_running and execution.end > seen_until)):
                execution = self._up_to_breakdown(index, execution, stopped)
                obstacle = "" if execution else f"{self.cause_of_stop(index)} stopped it"
            if obstacle or execution is None:
                self.warnings.append(
                    f"{self.name(index)}: was to start at {when(events.plan.start[index])}, but {obstacle}; "
                    "it is planned again, with the rest of its job"
                )
                return
            self.executions[index] = execution
            if self._is_unfinished(index):
                if index + 1 not in route or not (self.overlaps(index + 1) or self._has_begun(index + 1)):
                    return
                stopped = [(self._missed_from[index], FOREVER)]

    def _is_unfinished(self, index: int) -> bool:
        return index in self.cuts and self.cuts[index].left > 0

    def _has_begun(self, index: int) -> bool:
        """As a fact, which need not have kept to the route."""
        fact = self._known.planned(index) if self.shop.operations[index].is_actual else None
        fact = self._reported.get(index, fact)
        return fact is not None and fact.start < self.events.now

    def overlaps(self, index: int) -> bool:
        """Whether a step was planned to begin before all of its job had come from the one before."""
        earlier, own = self._known.planned(index - 1), self._known.planned(index)
        can_pass = self._known.option_of(index - 1, earlier).after_first_units is not None
        can_pass &= self._known.option_of(index, own).for_last_units is not None
        return can_pass and own.start < earlier.end + self.shop.lag(
            self.shop.operations[index - 1], earlier.machine, own.machine
        )

    def _after_last_units(self, index: int, execution: Execution) -> Execution:
        """An overlapping step cannot end sooner than the one before lets it."""
        earlier = self.executions[index - 1]
        scrap = self.events.scrap
        has_lost_units = scrap.before(index) > scrap.before(index, is_new=False)
        if not self.overlaps(index) or (
            earlier.end <= self.events.plan.end[index - 1] and not has_lost_units
        ):
            return execution
        arrival = earlier.end + self.shop.lag(
            self.shop.operations[index - 1], earlier.machine, execution.machine
        )
        last_units = self._known.option_of(index, execution).for_last_units or 0
        return execution._replace(
            end=max(execution.end, self._known.after_work(index, execution, arrival, last_units))
        )

    def _obstacle(self, index: int, route: range, execution: Execution) -> str:
        """Why an operation that was planned to start before now cannot be taken to have done so."""
        number, when = self.shop.operations[index].job, self.shop.clock.moment_text
        job = self.shop.jobs[number]
        parts = (n for n in job.after if not self._is_given_up(n, execution.start))
        awaited = [index - 1] if index > route.start else [self.shop.jobs[n].operations[-1] for n in parts]
        for other in awaited:
            earlier = self.executions.get(other)
            wait = self.events.reports.waits.get(other, self.shop.operations[other].wait_after)
            if earlier is not None and other == index - 1 >= route.start and self.overlaps(index):
                first_units = execution.start + earlier.start - self.events.plan.start[other]
                if self._holds_up(other, first_units + 1, execution.start):
                    return f"{self.name(other)} has not passed on its first units"
            elif earlier is None or self._is_unfinished(other) or earlier.end + wait > self.events.now:
                return f"{self.name(other)} is not done"
            elif self._holds_up(other, earlier.end + wait, execution.start):
                return f"{self.name(other)} was not done until {when(earlier.end + wait)}"
        takes_time = execution.end > execution.start
        for owner in self._owners(index, execution) if self._users and takes_time else ():
            for other, use in self._users.get(owner, {}).items():
                is_ahead = use.start <= execution.start and other not in self._load_of(index, execution)
                if is_ahead and self._holds_up(other, use.end, execution.start):
                    return self._in_use(owner, use.end)
        if self.events.jobs.awaits_release(index):
            return f"its job has a new `release` of {when(self.events.jobs.releases[number])}"
        return f"item {self._starved[index]} has run short" if index in self._starved else ""

    def _is_given_up(self, job: int, moment: int) -> bool:
        """By then it was cancelled or had lost all its units, so that no job waited for its steps to come."""
        scrap, last = self.events.scrap, self.shop.jobs[job].operations[-1]
        is_lost = (
            job in scrap.changed_jobs and scrap.of_job(job) >= (1 - TRIFLE) * self._known.quantities[job]
        )
        is_lost = is_lost and self._seen(last) <= moment
        return is_lost or self.events.jobs.was_cancelled(job, moment)

    def _owners(self, index: int, execution: Execution) -> list[Owner]:
        """Its machine and its tools."""
        needs = self._known.needs_of(index, execution) if execution.end > execution.start else ()
        tools = (Owner(True, resource) for resource, _ in needs if self.shop.resources[resource].is_tool)
        return [Owner(False, execution.machine), *tools]

    def _in_use(self, owner: Owner, until: int) -> str:
        name, state = (
            (f"tool {self.shop.resources[owner.number].id}", "in use")
            if owner.is_resource
            else (f"machine {self.shop.machines[owner.number].id}", "busy")
        )
        if until > self.events.now:
            return f"{name} is still {state}"
        return f"{name} was {state} until {self.shop.clock.moment_text(until)}"

    def _up_to_breakdown(self, index: int, execution: Execution, stopped: Spans) -> Execution | None:
        """The execution as far as it got. None if it did not get going."""
        away = self.events.calendars.outages
        outages = [*stopped, *away.get(Owner(False, execution.machine), ())]
        for member in self._load_of(index, execution):
            outages += [(self._stops[member], FOREVER)] if member in self._stops else []
            for resource, _ in self._known.needs_of(
                member, execution if member == index else self._known.planned(member)
            ):
                outages += away.get(Owner(True, resource), ())
        work = self._known.work(index, execution) if outages else []
        lost = intersect(work, merge(outages))
        if not lost:
            # Work that is done by then cannot be listed behind the rest of the step before it.
            self.cuts |= {index: Cut(length(work), 0)} if stopped else {}
            return execution
        done = intersect(work, [(execution.start, lost[0][0])])
        if not done:
            return None
        # A load runs as long as its longest member needs. A shorter one has that much less left, if any.
        own, *others = (
            self._known.duration(member, self._known.plan.option[member])
            for member in (index, *self._load_of(index, execution))
        )
        if (left := length(work) - length(done) - (max(others) - own)) > 0:
            self.cuts[index] = Cut(length(done), left)
            self._missed_from[index] = max(done[-1][1], min(self.events.now, lost[0][0]))
        return execution._replace(end=done[-1][1])

    def _load_of(self, index: int, execution: Execution) -> list[int]:
        """It stops as a whole if one member's resource is away."""
        is_batched = self.shop.machines[execution.machine].batch_capacity
        return self._loads.get(index, [index]) if is_batched else [index]
