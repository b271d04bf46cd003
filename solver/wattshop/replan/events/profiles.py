"""The rest of a step that was cut off goes on in its `kw_profile` from the working time that is done."""

from collections.abc import Iterator, Sequence

from wattshop.model.orders import Operation, Option
from wattshop.model.parts import rest_of, steps_of
from wattshop.model.plant import PowerStretch
from wattshop.replan.events.history import History
from wattshop.shop.calendar import length
from wattshop.shop.operations import centres_of, on_machines

_Profile = list[PowerStretch] | None


class Profiles:
    def __init__(self, history: History) -> None:
        self._history, self._read = history, history.events
        self._centres = centres_of(self._read.problem)
        self._of_machines = {machine.id: machine.kw_profile for machine in self._read.problem.machines}

    def continued(self, job: str, route: Sequence[Operation], whole: Sequence[Operation]) -> list[Operation]:
        new, originals = list(route), {step.id: step for step in whole}
        for members in steps_of(route):
            if len(members) == 1 and route[members[0]].quantity_before_cut is None:
                continue  # with that field, it is a step whose cut has been taken back
            original, done = originals[route[members[-1]].id], 0
            given = {
                (machine, original.options[source].id): original.options[source].kw_profile
                for source, machine in on_machines(original.options, self._centres)
            }
            for position in members:
                options = list(self._options(route[position].options, given, done))
                if options != route[position].options:
                    new[position] = route[position].model_copy(update={"options": options})
                if position != members[-1]:
                    done += self._worked(job, route[position], [route[each] for each in members])
        return new

    def _worked(self, job: str, part: Operation, members: Sequence[Operation]) -> int:
        """A part that is new is known by its rest. One that a report has undone is still to be worked."""
        names = self._read.names.operations
        index = names[job, part.id if (job, part.id) in names else rest_of(part, members).id]
        if part.actual is None:
            return self._read.shop.clock.ms(part.options[0].duration or 0)
        return length(self._read.executions.work(index, self._history.executions[index]))

    def _options(
        self, options: Sequence[Option], given: dict[tuple[str, str | None], _Profile], done: int
    ) -> Iterator[Option]:
        """The machines of a work centre get an option each where their profiles differ, if ids allow that."""
        places = list(on_machines(options, self._centres))
        for source, option in enumerate(options):
            left = {
                machine: self._after(given.get((machine, option.id)), machine, done)
                for number, machine in places
                if number == source
            }
            first = next(iter(left.values()), None)
            is_shared = any(number != source and machine in left for number, machine in places)
            if is_shared or all(profile == first for profile in left.values()):
                yield option.model_copy(update={"kw_profile": first})
            else:
                for machine, profile in left.items():
                    update = {"machine": machine, "work_centre": None, "kw_profile": profile}
                    yield option.model_copy(update=update)

    def _after(self, own: _Profile, machine: str, done: int) -> _Profile:
        profile, clock = self._of_machines[machine] if own is None else own, self._read.shop.clock
        if not profile or not done:
            return own
        left = []
        for stretch in profile:
            if (duration := clock.ms(stretch.duration) - done) > 0:
                left.append(PowerStretch(duration=duration / clock.unit_ms, kw=stretch.kw))
            done = max(0, -duration)
        return left
