"""Gives each entry of the events its own time, and merges those that are about one thing.

Each field keeps its source. So it holds from its own time, and a fault points at the entry that gave it.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from wattshop.model.changes import LONGEST_SHIFT
from wattshop.model.places import Path
from wattshop.replan.events.notes import Notes
from wattshop.shop.times import Times

Key = TypeVar("Key", bound=Hashable)
Rivals = Callable[[Key, Mapping[str, Any]], Collection[str]]
# Said again later, these are news though their value is the same.
_OF_THE_MOMENT = ("started", "end", "remaining", "done_quantity", "kwh", "on_hand", "receipts")


class Source(NamedTuple):
    """An entry. They sort in the order in which they count."""

    at: int
    turn: int
    path: Path


class Merged:
    """`last` is the latest entry."""

    def __init__(self, last: Source) -> None:
        self.last = last
        self.values: dict[str, Any] = {}
        self.sources: dict[str, Source] = {}

    def put(self, field: str, value: object, source: Source) -> None:
        self.values[field], self.sources[field], self.last = value, source, max(source, self.last)

    def at(self, *fields: str) -> int:
        """When the first of these that it has was given. Without any: the time of the last entry."""
        return next((self.sources[each] for each in fields if each in self.sources), self.last).at

    def path(self, field: str) -> Path:
        """Where it was given, or else where it would be."""
        return (*self.sources.get(field, self.last).path, field)


def holds_up(start: int, until: int, now: int) -> bool:
    """Whether work that had to wait until then cannot be taken to have started as planned."""
    return until > min(now, start + LONGEST_SHIFT)


class Merger:
    """`since` is the old plan's `now`. Faults go to `times`."""

    def __init__(self, since: int, now: int, times: Times, notes: Notes) -> None:
        self.now, self._since, self._times, self._notes, self._turn = now, since, times, notes, 0

    def source(self, at: float | str | None, path: Path) -> Source:
        moment, when = (
            None if at is None else self._times.moment(at, (*path, "at")),
            self._times.clock.moment_text,
        )
        if moment is not None and not self._since <= moment <= self.now:
            cause = (
                f" must not be after `now`, which is {when(self.now, moment)}"
                if moment > self.now
                else f" must not be before {when(self._since, moment)}, where the plan already stands"
            )
            self._times.report((*path, "at"), cause, code="wrong_order")
            moment = None
        self._turn += 1
        return Source(self.now if moment is None else moment, self._turn, path)

    def merged(
        self, entries: Iterable[tuple[Source, Key, Mapping[str, Any]]], rivals: Rivals[Key] = lambda *_: ()
    ) -> dict[Key, Merged]:
        """By what they are about. `rivals` names the other fields that an entry replaces."""
        found: dict[Key, Merged] = {}
        sources: list[tuple[Source, Merged]] = []
        for source, key, fields in sorted(entries, key=lambda entry: entry[0]):
            merged = found.setdefault(key, Merged(source))
            ruled_out = {*fields, *rivals(key, fields)} if merged.values else ()
            for field in [each for each in merged.values if each in ruled_out]:
                earlier, value = merged.sources.pop(field), merged.values.pop(field)
                if field not in fields or fields[field] != value:
                    self.overrule(field, earlier, source)
                elif field not in _OF_THE_MOMENT:  # said again, it still holds from the first time
                    merged.put(field, value, source._replace(at=earlier.at))
            merged.last = source
            for field in [each for each in fields if each not in merged.values]:
                merged.put(field, fields[field], source)
            sources.append((source, merged))
        for source, merged in sources:
            if source.path != merged.last.path and all(
                each.path != source.path for each in merged.sources.values()
            ):
                self._notes.no_effect(source.path, None)
        return found

    def overrule(self, field: str, earlier: Source, later: Source) -> None:
        when = self._times.clock.moment_text
        how = f"a later entry replaces its `{field}`"
        if earlier.at != later.at:
            first, second = when(earlier.at, later.at), when(later.at, earlier.at)
            how = f"its `{field}` of {first} gives way to the news of {second}"
        self._notes.overruled((*earlier.path, field), how)
