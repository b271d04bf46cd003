"""Resolves a job's operations: their options on each machine, for its quantity, and fixed placements."""

from collections.abc import Iterator, Mapping, Sequence

from wattshop.model.orders import Actual, Job, Operation, Option, Pinned
from wattshop.model.places import Path
from wattshop.model.plant import PowerStretch, for_a_resource
from wattshop.model.problem import Problem
from wattshop.shop.records import read_record
from wattshop.shop.series import StepSeries
from wattshop.shop.times import Times
from wattshop.shop.types import (
    Amounts,
    BegunSetup,
    Crew,
    Fixed,
    Needs,
    ShopMachine,
    ShopOperation,
    ShopOption,
    ShopResource,
    Stretches,
    options_on,
)
from wattshop.shop.usable_options import UsableOptions, Work


def centres_of(problem: Problem) -> dict[str, list[str]]:
    """The ids of the machines in each work centre."""
    centres: dict[str, list[str]] = {}
    for machine in problem.machines:
        if machine.work_centre is not None:
            centres.setdefault(machine.work_centre, []).append(machine.id)
    return centres


def on_machines(options: Sequence[Option], centres: Mapping[str, Sequence[str]]) -> Iterator[tuple[int, str]]:
    """Each option's number, with each machine that it stands for."""
    for number, option in enumerate(options):
        if option.machine is not None:
            yield number, option.machine
            continue
        replaced = {other.machine for other in options if other.id in (None, option.id)}
        yield from (
            (number, name) for name in centres.get(option.work_centre or "", ()) if name not in replaced
        )


class OperationResolver:
    """Skips what refers to unknown ids, which are reported elsewhere, so that other faults still show."""

    def __init__(
        self,
        times: Times,
        problem: Problem,
        machines: Sequence[ShopMachine],
        resources: Sequence[ShopResource],
        limit_kw: StepSeries | None,
    ) -> None:
        self._times, self._machines, self._centres = times, machines, centres_of(problem)
        self._problem = problem
        self.machine_index = {machine.id: index for index, machine in enumerate(machines)}
        self._resource_index = {resource.id: index for index, resource in enumerate(resources)}
        self._item_index = {item.id: index for index, item in enumerate(problem.items)}
        self._profiles = [
            self._stretches(each.kw_profile or (), ("machines", index))
            for index, each in enumerate(problem.machines)
        ]
        skills = {skill for resource in resources for skill in resource.skills}
        self._skills = skills - set(self._resource_index)
        self.usable = UsableOptions(times, machines, resources, limit_kw)

    def route(
        self, job: Job, route: Sequence[Operation], number: int, ready: int, path: Path
    ) -> list[ShopOperation]:
        """`ready` is a moment before which the job cannot be worked on."""
        times, steps, received = self._times, [], None
        for position, operation in enumerate(route):
            at, is_last = (*path, "operations", position), position == len(route) - 1
            passed = operation.transfer_quantity
            passed = passed if passed and passed < job.quantity and not is_last else None
            options, sources, is_complete = self._options(operation, job.quantity, (received, passed), at)
            release = (
                0 if operation.release is None else times.moment(operation.release, (*at, "release")) or 0
            )
            per_unit = 1 if operation.batch_size_per_unit is None else operation.batch_size_per_unit
            size = job.quantity * per_unit if operation.batch_size is None else operation.batch_size
            fixed, first_fits_at = self._fixed(operation, options, at), None
            if operation.actual or operation.pinned:
                usable: tuple[int, ...] = (fixed.option,) if fixed else ()
            else:
                work = Work(job, operation, size, max(ready, release), at)
                usable, first_fits_at = self.usable.settle(work, options, sources, is_complete=is_complete)
            max_wait = None if is_last else operation.max_wait
            steps.append(
                ShopOperation(
                    id=operation.id,
                    job=number,
                    options=tuple(options),
                    usable=usable,
                    family=operation.family,
                    resumable=operation.resumable,
                    wait_after=times.duration(operation.wait_after, at, "wait_after"),
                    fixed=fixed,
                    release=max(0, release),
                    batch_size=size,
                    max_wait=None if max_wait is None else times.duration(max_wait, at, "max_wait"),
                    first_fits_at=first_fits_at,
                    setup_begun=self._begun(operation, at),
                    consumes=self._amounts(operation.consumes, job.quantity),
                    produces=self._amounts(operation.produces, job.quantity),
                )
            )
            received = passed
        return steps

    def _amounts(self, per_unit: Mapping[str, float], quantity: float) -> Amounts:
        if not per_unit:
            return ()
        known = self._item_index
        return tuple((known[name], n * quantity) for name, n in per_unit.items() if n and name in known)

    def _stretches(self, profile: Sequence[PowerStretch], path: Path) -> Stretches:
        stretches = (
            (self._times.duration(each.duration, path, "kw_profile", row, "duration"), each.kw)
            for row, each in enumerate(profile)
        )
        return tuple(each for each in stretches if each[0])

    def _begun(self, operation: Operation, path: Path) -> BegunSetup | None:
        begun, times = operation.setup_begun, self._times
        if begun is None or (number := self.machine_index.get(begun.machine)) is None:
            return None
        start = times.moment(begun.start, (*path, "setup_begun", "start"))
        if start is None or operation.actual:
            return None
        if start < 0 and not times.faults:  # calendars begin at time 0, so it counts from the last closure
            machine, ms = self._problem.machines[number], times.clock.ms
            setters = (each for each in self._problem.resources if each.id in machine.setup_needs)
            windows = for_a_resource(window for each in setters for window in each.unavailable)
            away = [window for window in windows if window.amount is None]
            ends = (min(0, ms(each.end)) for each in (*machine.unavailable, *away) if ms(each.start) < 0)
            start = max([start, *ends])
        return BegunSetup(number, start)

    def _needs(self, given: Mapping[str, float]) -> tuple[Needs, tuple[tuple[str, float], ...]]:
        """Those of resources, and those of skills."""
        if not given:
            return (), ()
        known = self._resource_index
        needs = sorted((known[name], amount) for name, amount in given.items() if name in known)
        return tuple(needs), tuple(sorted(need for need in given.items() if need[0] in self._skills))

    def _options(
        self, operation: Operation, quantity: float, transfers: tuple[float | None, float | None], path: Path
    ) -> tuple[list[ShopOption], list[int], bool]:
        """With the place of each in the problem, and whether all are there.

        `transfers` are the transfer quantities that it receives and that it passes on.
        """
        times, options, sources, (received, passed) = self._times, [], [], transfers
        shared_needs, is_complete = self._needs(operation.needs), True
        for source, name in on_machines(operation.options, self._centres):
            option, number = operation.options[source], self.machine_index.get(name)
            pace = option.duration_per_unit
            field = "duration_per_unit" if pace else "duration"
            duration = times.duration(
                (option.duration or 0) + quantity * pace, path, "options", source, field
            )
            if number is None:
                is_complete = False
                continue
            machine = self._machines[number]
            overlaps = pace and machine.batch_capacity is None
            sources.append(source)
            options.append(
                ShopOption(
                    option.id,
                    number,
                    duration,
                    machine.processing_kw if option.kw is None else option.kw,
                    times.duration(option.setup, path, "options", source, "setup") if option.setup else 0,
                    *(shared_needs if option.needs is None else self._needs(option.needs)),
                    after_first_units=times.clock.ms((quantity - passed) * pace)
                    if passed and overlaps
                    else None,
                    for_last_units=times.clock.ms(received * pace) if received and overlaps else None,
                    kw_profile=self._profiles[number]
                    if option.kw_profile is None
                    else self._stretches(option.kw_profile, (*path, "options", source)),
                )
            )
        return options, sources, is_complete

    def _matching(self, placed: Pinned | Actual, options: Sequence[ShopOption]) -> list[int]:
        return options_on(options, self.machine_index.get(placed.machine), placed.option)

    def _crew(self, placed: Pinned | Actual, option: ShopOption) -> Crew:
        given, known = placed.assigned or {}, self._resource_index
        return tuple((skill, known[given[skill]]) for skill, _ in option.skills if given.get(skill) in known)

    def _fixed(self, operation: Operation, options: list[ShopOption], path: Path) -> Fixed | None:
        """A pin's crew and end are settled later, together with those of the other pins."""
        if operation.actual:
            return self._actual(operation, operation.actual, options, (*path, "actual"))
        if operation.pinned is None:
            return None
        start = self._times.moment(operation.pinned.start, (*path, "pinned", "start"))
        matching = self._matching(operation.pinned, options)
        if start is None or len(matching) != 1:
            return None
        option = options[matching[0]]
        crew = self._crew(operation.pinned, option)
        return Fixed(matching[0], start, start + option.duration, False, crew, crew)

    def _actual(
        self, operation: Operation, actual: Actual, options: list[ShopOption], path: Path
    ) -> Fixed | None:
        period = self._times.period(actual.start, actual.end, path)
        machine = self.machine_index.get(actual.machine)
        if period is None or machine is None:
            return None
        start, end = period
        matching = self._matching(actual, options)
        if not matching:
            matching, kw = [len(options)], self._machines[machine].processing_kw
            needs, profile = self._needs(operation.needs), self._profiles[machine]
            options.append(ShopOption(None, machine, end - start, kw, 0, *needs, kw_profile=profile))
        nearest = min(matching, key=lambda n: abs(options[n].duration - (end - start)))
        crew = self._crew(actual, options[nearest])
        setup_start = None
        if actual.setup_start is not None:
            setup_start = self._times.moment(actual.setup_start, (*path, "setup_start"))
            if setup_start is not None and setup_start > start:
                when = self._times.clock.moment_text
                cause = f" {when(setup_start, start)} is after the work's start, {when(start, setup_start)}"
                self._times.report((*path, "setup_start"), cause, code="wrong_order")
        record = read_record(operation.record, self._times, (*path[:-1], "record"))
        return Fixed(nearest, start, end, True, crew, crew, setup_start, record)
