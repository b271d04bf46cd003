"""Which options of an operation can run at all, and with whom. If none can, it says why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, product
from math import prod
from typing import NamedTuple

from wattshop.model.fields import figure_text, figures_text
from wattshop.model.lots import advice_on_lots
from wattshop.model.orders import Job, Operation
from wattshop.model.places import Path
from wattshop.shop.calendar import length
from wattshop.shop.clock import DAY
from wattshop.shop.profile_fit import first_unusual_fit, fits_any_week
from wattshop.shop.series import CAPACITY_TOLERANCE, StepSeries
from wattshop.shop.times import Times
from wattshop.shop.types import Crew, Needs, ShopMachine, ShopOption, ShopResource
from wattshop.shop.workplaces import Workplace, Workplaces

# Several skills can be supplied in very many ways. Beyond this, each resource is in only some of the crews.
MOST_CREWS = 64
_MOST_BY_HOURS = 5000
_ANY_WEEK = -1
# An operation that has an ordinary option waits no longer than this for an unusual stretch.
_WORTH_WAITING = 56 * DAY


class Work(NamedTuple):
    """An operation that is yet to be planned."""

    job: Job
    operation: Operation
    batch_size: float
    ready: int  # it cannot start before this
    path: Path


class UsableOptions:
    def __init__(
        self,
        times: Times,
        machines: Sequence[ShopMachine],
        resources: Sequence[ShopResource],
        limit_kw: StepSeries | None,
    ) -> None:
        self._times, self._machines, self._resources = times, machines, resources
        self._most_kw = None if limit_kw is None else limit_kw.most
        self.workplaces = Workplaces(machines, resources, limit_kw, times.reach)
        self._able: dict[str, list[int]] = {}
        for number, resource in enumerate(resources):
            for skill in resource.skills:
                self._able.setdefault(skill, []).append(number)
        firsts: dict[object, int] = {}
        self._alike = [firsts.setdefault(machine.calendar, n) for n, machine in enumerate(machines)]
        self._staffing, self._enough_of = cache(self._workplaces_by_crew), cache(self._with_enough_of)
        self._fits_any_week = cache(fits_any_week)
        self.leaves_out_options = False
        self._all_can_run = limit_kw is None and not resources
        self._all_can_run &= not any(m.calendar.has_shifts or m.batch_capacity for m in machines)

    def crews(self, option: ShopOption) -> list[Crew]:
        """The ways to supply its skills, or a sample of them."""
        choices = [
            [(skill, who) for who in self._enough_of(skill, amount)] for skill, amount in option.skills
        ]
        if not self.is_sampled(option):
            return list(product(*choices))
        longest = max(map(len, choices))
        crews = (
            tuple(each[(first + place * step) % len(each)] for place, each in enumerate(choices))
            for step in range(1, 1 + max(1, MOST_CREWS // longest))
            for first in range(longest)
        )
        return list(dict.fromkeys(crews))

    def is_sampled(self, option: ShopOption) -> bool:
        return (
            len(option.skills) > 1
            and prod(len(self._enough_of(*need)) for need in option.skills) > MOST_CREWS
        )

    def _with_enough_of(self, skill: str, amount: float) -> list[int]:
        """Those who have enough or, if nobody has, the largest: then the fault names that one."""
        able = self._able[skill]
        enough = [n for n in able if amount <= self._resources[n].headcount.most + CAPACITY_TOLERANCE]
        return enough or [max(able, key=lambda n: self._resources[n].headcount.most)]

    def settle(
        self, work: Work, options: list[ShopOption], sources: Sequence[int], *, is_complete: bool
    ) -> tuple[tuple[int, ...], int | None]:
        """The usable options and, if none fits an ordinary week, when the first can run. Sets their crews.

        `sources` are their places in the problem. Unless `is_complete`, others were left out for a fault.
        """
        if self._all_can_run:
            return tuple(range(len(options))), None
        starts = {
            (number, workplace): start
            for number, option in enumerate(options)
            for workplace in self._workplaces_of(option)
            if (start := self._first_start(work, option, workplace)) is not None
        }
        is_ordinary = _ANY_WEEK in starts.values()
        usable: dict[int, set[Workplace]] = {}
        for (number, workplace), start in starts.items():
            if not is_ordinary or start <= work.ready + _WORTH_WAITING:
                usable.setdefault(number, set()).add(workplace)
            else:
                self.leaves_out_options = True
        for number, own in usable.items():
            if options[number].skills and options[number].duration:
                crews = self._staffing(self._kind_of(options[number])).items()
                options[number] = options[number]._replace(
                    crews=tuple(crew for crew, at in crews if at in own)
                )
        if not starts and is_complete:
            self._refuse(work, options, sources)
        return tuple(usable), None if is_ordinary else min(starts.values(), default=None)

    def _kind_of(self, option: ShopOption) -> ShopOption:
        """Without what does not bear on who can run it when."""
        machine, kw = self._alike[option.machine], 0 if self._most_kw is None else option.least_kw
        return ShopOption(None, machine, 0, kw, needs=option.needs, skills=option.skills)

    def _workplaces_of(self, option: ShopOption) -> Iterable[Workplace]:
        if option.skills and option.duration:
            return dict.fromkeys(self._staffing(self._kind_of(option)).values())
        return [self.workplaces.of(option.machine, option.needs, option.least_kw)]

    def _workplaces_by_crew(self, option: ShopOption) -> dict[Crew, Workplace]:
        """If the crews are only a sample, and none of them is ever there together, others stand in."""

        def at(crews: Iterable[Crew]) -> dict[Crew, Workplace]:
            return {
                crew: self.workplaces.of(option.machine, option.needs_with(crew), option.kw) for crew in crews
            }

        found = at(self.crews(option))
        if self.is_sampled(option) and not any(workplace.staffed.week for workplace in found.values()):
            found |= at(self.every_crew(option))
        return found

    def every_crew(self, option: ShopOption, given: Crew = ()) -> Iterator[Crew]:
        """As far as their hours go: of people with the same, it takes only as many as could be needed."""
        choices, room, named = [], len(option.skills) + len(option.needs), dict(given)
        for skill, amount in option.skills:
            kinds: defaultdict[int, list[int]] = defaultdict(list)
            for who in [named[skill]] if skill in named else self._enough_of(skill, amount):
                kinds[self.workplaces.alike[who]].append(who)
            choices.append([(skill, who) for people in kinds.values() for who in people[:room]])
        return islice(product(*choices), _MOST_BY_HOURS)

    def _pauses(self, work: Work, option: ShopOption) -> bool:
        return work.operation.resumable and self._machines[option.machine].batch_capacity is None

    def _is_too_large(self, work: Work, option: ShopOption) -> bool:
        capacity = self._machines[option.machine].batch_capacity
        return capacity is not None and work.batch_size > capacity + 1e-9

    def _first_start(self, work: Work, option: ShopOption, workplace: Workplace) -> int | None:
        """_ANY_WEEK, or the start of the first unusual stretch that is long enough, or None."""
        if not option.duration:
            return _ANY_WEEK
        if self._is_too_large(work, option):
            return None
        pauses = self._pauses(work, option)
        if self._most_kw is not None and option.most_kw > option.least_kw:
            parts = tuple((duration, self.workplaces.drawing(workplace, kw)) for duration, kw in option.draws)
            if self._fits_any_week(parts, pauses):
                return _ANY_WEEK
            return first_unusual_fit(parts, pauses, work.ready, self._times.reach)
        if workplace.suits(option.duration, pauses):
            return _ANY_WEEK
        stretches = self._unusual_stretches(work, workplace)
        if pauses and workplace.staffed.overtime and length(stretches) >= option.duration:
            return stretches[0][0]
        return next((start for start, end in stretches if end - start >= option.duration), None)

    def _unusual_stretches(self, work: Work, workplace: Workplace) -> list[tuple[int, int]]:
        stretches = workplace.unusual_stretches
        return [(max(start, work.ready), end) for start, end in stretches if end > work.ready]

    def _refuse(self, work: Work, options: Sequence[ShopOption], sources: Sequence[int]) -> None:
        """One fault for each place in the problem, though a work centre has several options."""
        faults: dict[Path, tuple[str, dict[str, str]]] = {}
        # Advice is for the largest oven of a centre.
        room = [self._machines[option.machine].batch_capacity or 0 for option in options]
        for number in sorted(range(len(options)), key=lambda n: (sources[n], -room[n])):
            option, source = options[number], sources[number]
            at, crew = (*work.path, "options", source), self.crews(option)[0]
            holder = work.path if work.operation.options[source].needs is None else at
            excess = list(self._excess(option, crew))
            for name, resource, cause in excess:
                faults.setdefault((*holder, "needs", name), (cause, {"resource": resource}))
            if not excess:
                faults.setdefault(at, (self._obstacle(work, option, option.needs_with(crew), source), {}))
        for path, (cause, ids) in faults.items():
            self._times.report(path, cause, **ids, code="impossible")

    def _excess(self, option: ShopOption, crew: Crew) -> Iterator[tuple[str, str, str]]:
        """Each key of `needs` that asks for more than there ever is, its resource, and that in words."""
        for number, amount in option.needs_with(crew):
            name, most = self._resources[number].id, self._resources[number].headcount.most
            if amount > most + CAPACITY_TOLERANCE:
                cause = (
                    f"needs {figure_text(amount, most)} of resource {name!r}, "
                    f"whose capacity is {figure_text(most, amount)}"
                )
                skill = next((skill for skill, who in crew if who == number), None)
                hint = f"; one resource must supply the whole need for the skill {skill!r}" if skill else ""
                yield skill or name, name, cause + hint

    def _obstacle(self, work: Work, option: ShopOption, needs: Needs, source: int) -> str:
        """Why an option can never run."""
        capacity, text = self._machines[option.machine].batch_capacity, self._times.clock.duration_text
        if capacity and self._is_too_large(work, option):
            advice = advice_on_lots(work.job, capacity / work.batch_size)
            size, room = figures_text(work.batch_size, capacity)
            return f"has a size of {size}, but the `batch_capacity` is {room}; {advice}"
        if self._most_kw is not None and (kw := option.most_kw) > self._most_kw + CAPACITY_TOLERANCE:
            where = "" if kw == option.kw else " in its `kw_profile`"
            drawn, limit = figures_text(kw, self._most_kw)
            return f"draws {drawn} kW{where}, which is above the `processing_limit_kw` of {limit}"
        workplace = self.workplaces.of(option.machine, needs, option.least_kw)
        if self._first_start(work, option._replace(kw=option.least_kw, kw_profile=()), workplace) is not None:
            return (
                f"draws from {' to '.join(figures_text(option.least_kw, option.most_kw))} kW by its "
                "`kw_profile`, and the `processing_limit_kw` never allows each power in turn; "
                "raise the limit for longer"
            )
        company = [f"resource {self._resources[resource].id!r}" for resource, _ in needs]
        together = f" together with {', '.join(company)}" if needs else ""
        if workplace.staffed.week != workplace.calendar.week:
            together += " while the headcount and the processing limit suffice"
        longest = workplace.longest_work if self._pauses(work, option) else workplace.longest_stretch
        unusual = max((end - start for start, end in self._unusual_stretches(work, workplace)), default=0)
        if not longest and not unusual:
            return f"the machine is never open{together}"
        when = "with overtime" if workplace.staffed.overtime else "when the clocks change"
        remedies = ["make it `resumable`"] * (not work.operation.resumable and capacity is None)
        # Each lot takes the fixed duration again, so lots help only with the time per unit.
        fixed = self._times.clock.ms(work.operation.options[source].duration or 0)
        if fixed < longest < option.duration:
            remedies.append(advice_on_lots(work.job, (longest - fixed) / (option.duration - fixed)))
        takes, stretch, rare = (
            text(each, option.duration, longest, unusual) for each in (option.duration, longest, unusual)
        )
        return (
            f"takes {takes}, but the machine's longest open stretch{together} "
            f"is {stretch}{f' ({rare} {when})' if unusual > longest else ''}; "
            + ", or ".join([*remedies, "lengthen the shifts"])
        )
