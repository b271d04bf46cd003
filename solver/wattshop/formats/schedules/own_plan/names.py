"""Matches the names in a user's own plan to the problem's, as loosely as the problem's reader does."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Generic, TypeVar

from wattshop.formats.tables.lists import read_assigned, read_ids
from wattshop.formats.tables.numerals import number_in
from wattshop.formats.tables.table import Unreadable, join_key, tidy
from wattshop.model.problem import Problem
from wattshop.shop.types import Shop, ShopOption

Value = TypeVar("Value")
# As wattshop's own CSV guards text that a spreadsheet would take for a formula.
_GUARD = re.compile(r"(?:^|(?<=;))'(?=\s*[=+\-@])")


def _key(name: str) -> str:
    return join_key(unicodedata.normalize("NFKC", tidy(_GUARD.sub("", name))))


class _Index(Generic[Value]):
    """A name that is spelt to the letter comes first."""

    def __init__(self, pairs: Iterable[tuple[str, Value]]) -> None:
        self._exact, self._loose = defaultdict[str, list[Value]](list), dict[str, str]()
        for name, value in pairs:
            self._exact[name].append(value)
            self._loose.setdefault(_key(name), name)

    def __call__(self, name: str) -> list[Value]:
        return self._exact.get(name) or self._exact.get(self._loose.get(_key(name), "")) or []


class PlanNames:
    def __init__(self, problem: Problem, shop: Shop) -> None:
        self.shop, jobs = shop, list(enumerate(shop.jobs))
        self._jobs = _Index((job.id, number) for number, job in jobs)
        self._lots = _Index((job.lot_of, number) for number, job in jobs if job.lot_of)
        machines = list(enumerate(problem.machines))
        self._machines = _Index((machine.id, number) for number, machine in machines)
        self._centres = _Index((each.work_centre, number) for number, each in machines if each.work_centre)
        # The reader of problems makes "lathes 1" and "lathes 2" of a row with a count.
        self._copies = _Index(
            (match[1], number) for number, each in machines if (match := re.fullmatch(r"(.+) \d+", each.id))
        )
        self._people = _Index((resource.id, number) for number, resource in enumerate(shop.resources))

    def jobs(self, name: str) -> list[int]:
        """One job, or all the lots of one."""
        return self._jobs(name) or self._lots(name)

    def machines(self, name: str) -> list[int]:
        """One machine, or those of a work centre."""
        return self._machines(name) or self._centres(name) or self._copies(name)

    def step(self, job: int, names: Sequence[str], taken: Collection[int]) -> int | None:
        """By any of the row's names for it. Of steps that share a name, the first that is not `taken`."""
        route = {index: self.shop.operations[index].id for index in self.shop.jobs[job].operations}
        # The reader of problems calls steps of one name "10 Weld" and "30 Weld".
        both = [
            f"{number:g} {name}"
            for each in names
            if (number := number_in(each)) is not None
            for name in names
        ]
        for name in (*both, *names):
            key, number = _key(name), number_in(name)
            found = (
                [index for index, own in route.items() if own == name]
                or [index for index, own in route.items() if _key(own) == key]
                or [index for index, own in route.items() if number is not None and number_in(own) == number]
            )
            if found:
                return found[0]
        keys = set(map(_key, names))
        found = [index for index, own in route.items() if keys.intersection(map(_key, own.split(" ", 1)))]
        return next((index for index in found if index not in taken), found[0] if found else None)

    def options(self, index: int, machines: Collection[int] | None, name: str | None) -> list[int]:
        """Those that a row can mean."""
        options = self.shop.operations[index].options
        there = [n for n, option in enumerate(options) if machines is None or option.machine in machines]
        return there if name is None else _Index((options[n].id or "", n) for n in there)(name)

    def crew(self, text: str, option: ShopOption) -> tuple[dict[str, str], bool]:
        """Who supplies which skill, from "weld: Anna" or just "Anna, Ben". And whether all found a use."""
        resources, skills = self.shop.resources, _Index((skill, skill) for skill, _ in option.skills)
        if re.search("[:=]", text) and not self._people(text):
            pairs = read_assigned(_GUARD.sub("", text))
            if not isinstance(pairs, dict) or not all(isinstance(who, str) and who for who in pairs.values()):
                raise Unreadable("is not a list of skills and people, such as weld: Anna")
            return {
                next(iter(skills(skill)), skill): next((resources[n].id for n in self._people(who)), who)
                for skill, who in pairs.items()
            }, True
        listed = [text] if self._people(text) or text.startswith("[") else read_ids(text)
        people = [number for name in listed for number in self._people(name)]
        crew: dict[str, str] = {}
        unused = [number for number in people if number not in dict(option.needs)]
        # Whoever has the fewest skills goes first, since the others can stand in anywhere.
        for number in sorted(unused, key=lambda number: len(resources[number].skills)):
            open_skills = [skill for skill, _ in option.skills if skill not in crew]
            able = [skill for skill in open_skills if skill in resources[number].skills]
            for skill in able if len(people) == 1 and able else (able or open_skills)[:1]:
                crew[skill] = resources[number].id
        return crew, len(people) == len(listed) and len(set(crew.values())) == len(unused)
