"""A planner's pins and unpins, written into the problem."""

from collections.abc import Mapping, Sequence

from wattshop.model.codes import Code
from wattshop.model.faults import InputError
from wattshop.model.orders import Pinned
from wattshop.model.places import Path, pointer_to
from wattshop.model.problem import Problem, routes_of
from wattshop.model.result import ScheduledOperation
from wattshop.replan.events.blame import pointed
from wattshop.replan.events.crews import named_crew
from wattshop.replan.events.model import Pin
from wattshop.replan.events.notes import Notes
from wattshop.replan.events.pin_places import PinBoard
from wattshop.replan.events.pin_stock import pin_for_stock
from wattshop.replan.events.pins import Name
from wattshop.replan.events.reading import ReadEvents
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import Shop, Way, options_on


def with_pins(problem: Problem, pins: Mapping[Name, Pinned | None]) -> Problem:
    names, jobs = {job for job, _ in pins}, []
    for job, route in zip(problem.jobs, routes_of(problem), strict=True):
        if job.id in names:
            steps = [
                step.model_copy(update={"pinned": pins[job.id, step.id]})
                if (job.id, step.id) in pins
                else step
                for step in route
            ]
            job = job.model_copy(update={"operations": steps, "product": None})
        jobs.append(job)
    return problem.model_copy(update={"jobs": jobs})


def unpinned(problem: Problem, read: ReadEvents) -> Problem:
    pinned = {
        (job.id, step.id)
        for job in problem.jobs
        for step in job.operations
        if step.pinned and not step.actual
    }
    names: dict[Name, Pinned | None] = {}
    for number, each in enumerate(read.events.unpins):
        if (each.job, each.operation) in pinned:
            names[each.job, each.operation] = None
        elif (each.job, each.operation) in read.names.operations:
            read.notes.no_effect(("unpins", number), "it is not pinned")
        else:
            field, cause = read.names.unknown_operation(each.job, each.operation)
            read.times.report(("unpins", number, field), cause, code="undefined")
    return with_pins(problem, names) if names else problem


class NewPins:
    """`shop` is the new problem without them. Raises InputError, whose pointers lead into the events."""

    def __init__(
        self, shop: Shop, pins: Sequence[Pin], rows: Sequence[ScheduledOperation], times: Times, notes: Notes
    ) -> None:
        self._shop, self._names, self._times, self._notes = shop, Names(shop), times, notes
        planned = self._planned(rows)
        self._board = PinBoard(shop, planned)
        self.paths: dict[int, Path] = {}  # by operation, those that were pinned for another included
        last = {(pin.job, pin.operation): number for number, pin in enumerate(pins)}
        for number, pin in enumerate(pins):
            if last[pin.job, pin.operation] == number:
                self._add(pin, ("pins", number))
                continue
            notes.no_effect(("pins", number), None)
            if pin != pins[last[pin.job, pin.operation]]:
                notes.overruled(("pins", number), "a later pin replaces it")
        if not self._times.faults:
            self._check()
        self._asked_for = set(self.paths)
        for index in sorted(self.paths, key=self._start) if not self._times.faults else ():
            self._fix_steps_before(index)
        if self.paths and not self._times.faults:
            self._fix_for_stock(planned)
        if self._times.faults:
            raise InputError(self._times.faults)

    @property
    def shop(self) -> Shop:
        """With the pins. Maximum waits are not settled for them."""
        return self._board.shop

    @property
    def pins(self) -> dict[Name, Pinned | None]:
        shop = self._board.shop
        return {
            self._name(index): Pinned(
                machine=shop.machines[step.options[place.option].machine].id,
                start=shop.clock.moment(place.start),
                option=step.options[place.option].id,
                assigned={skill: shop.resources[who].id for skill, who in place.given_crew} or None,
                supporting=index not in self._asked_for,
            )
            for index in self.paths
            if (place := (step := shop.operations[index]).fixed)
        }

    def _name(self, index: int) -> Name:
        step = self._shop.operations[index]
        return self._shop.jobs[step.job].id, step.id

    def _start(self, index: int) -> int:
        place = self._board.shop.operations[index].fixed
        return place.start if place else 0

    def _planned(self, rows: Sequence[ScheduledOperation]) -> dict[int, tuple[Way, int]]:
        shop, planned = self._shop, {}
        for row in rows:
            if (index := self._names.operations.get((row.job, row.operation))) is not None:
                crew = tuple(
                    sorted((k, self._names.resources.get(who, -1)) for k, who in (row.assigned or {}).items())
                )
                for number, option in enumerate(shop.operations[index].options):
                    if (shop.machines[option.machine].id, option.id) == (row.machine, row.option):
                        planned[index] = Way(number, crew), shop.clock.ms(row.start)
        return planned

    def _add(self, pin: Pin, path: Path) -> None:
        index, times = self._names.operations.get((pin.job, pin.operation)), self._times
        start = times.moment(pin.start, (*path, "start"))
        if index is None:
            field, cause = self._names.unknown_operation(pin.job, pin.operation)
            times.report((*path, field), cause, code="undefined")
            return
        old, self.paths[index] = self._shop.operations[index].fixed, path
        if old and old.actual:
            cause = "has begun, so it cannot be pinned; report that it has not, or pause it"
            times.report(path, cause, code="wrong_state")
        elif (choice := self._option(pin, index, path)) is not None and start is not None:
            option = self._shop.operations[index].options[choice]
            crew = named_crew(
                sorted((pin.assigned or {}).items()), option, self._names, times, (*path, "assigned")
            )
            if old and (old.option, old.start) == (choice, start) and set(crew) <= set(old.given_crew):
                self._notes.no_effect(path, "it is pinned there already")
                del self.paths[index]
            else:
                self._board.pin(index, choice, crew, start)

    def _option(self, pin: Pin, index: int, path: Path) -> int | None:
        shop, options = self._shop, self._shop.operations[index].options
        there = [n for n, option in enumerate(options) if shop.machines[option.machine].id == pin.machine]
        matching = options_on(options, self._names.machines.get(pin.machine), pin.option)
        if len(matching) == 1:
            return matching[0]
        if pin.machine not in self._names.machines:
            field, cause = "machine", self._names.unknown("machine", pin.machine)
        elif not there:
            able = list(dict.fromkeys(shop.machines[option.machine].id for option in options))
            field, cause = "machine", f"cannot run on machine {pin.machine}, only on {', '.join(able[:10])}"
        else:
            ids = ", ".join(repr(options[n].id) for n in there[:10] if options[n].id)
            field, cause = (
                "option",
                f" must be one of {ids} on this machine" if ids else " must be left out here",
            )
        code: Code = "not_a_choice" if pin.machine in self._names.machines else "undefined"
        self._times.report((*path, field), cause, code=code, machine=pin.machine)
        return None

    def _check(self) -> None:
        """A fault of an older pin is put down to the first new one, since it had none before."""
        faults, too_early = self._board.judge()
        for fault in faults:
            index = self._names.operations[fault.job or "", fault.operation or ""]
            path = self.paths.get(index) or next(iter(self.paths.values()))
            hint = "" if index in self.paths else "; it is pinned, so unpin it or move it too"
            field = "assigned" if fault.rule == "skill" and index in self.paths else "start"
            self._times.faults.append(pointed(fault, pointer_to((*path, field)), hint))
        for index in sorted(too_early & self.paths.keys()):
            job, operation = self._name(index)
            self._notes.warn(
                f"job {job}, operation {operation}: as pinned, its setup must have begun before now"
            )

    def _fix_steps_before(self, index: int) -> None:
        steps, path = self._board.free_before(index), self.paths[index]
        if (stuck := self._board.fix(steps)) is not None:
            job, operation = self._name(stuck)
            when = self._shop.clock.moment_text(self._start(index))
            cause = f"cannot start at {when}: job {job} operation {operation} must come before it"
            cause += ", and no place was found for it in time"
            self._times.report((*path, "start"), cause, code="impossible")
        elif steps:
            self.paths |= dict.fromkeys(steps, path)
            (job, operation), names = self._name(index), self._listed(steps[::-1])
            self._notes.warn(f"job {job}, operation {operation}: the steps before it are pinned too: {names}")

    def _fix_for_stock(self, planned: Mapping[int, tuple[Way, int]]) -> None:
        first = next(iter(self.paths.values()))
        steps, gap = pin_for_stock(self._board, planned)
        if gap:
            job, operation = self._name(gap.operation)
            subject = (
                "as pinned, it"
                if gap.operation in self.paths
                else f"needs job {job} operation {operation}, which"
            )
            path = (*self.paths.get(gap.operation, first), "start")
            self._times.report(path, f"{subject} {gap.cause(self._shop)}", code="impossible", item=gap.item)
        elif steps:
            self.paths |= dict.fromkeys(steps, first)
            self._notes.warn(
                f"the stock allows the new pins only with these pinned too: {self._listed(steps)}"
            )

    def _listed(self, steps: Sequence[int]) -> str:
        """The last ten."""
        names = ", ".join("job {} operation {}".format(*self._name(n)) for n in steps[-10:])
        return names + (f", and {len(steps) - 10} before those" if len(steps) > 10 else "")
