"""The plans that the two variants can choose from. Each is offered every plan of the other."""

from typing import NamedTuple

from wattshop.algorithms.fronts import Candidate
from wattshop.what_if.ranking import Offer, best_of_each
from wattshop.what_if.sides import Judged, Rows, Side


class Entry(NamedTuple):
    """One plan, as each variant judges it. None where it breaks that variant's rules."""

    without: Judged | None
    changed: Judged | None


class Best(NamedTuple):
    without: Judged
    changed: Judged
    kept: Judged | None  # the plan of `without`, with the changes


class Exchange:
    def __init__(self, without: Side, changed: Side) -> None:
        self._without, self._changed = without, changed
        self._known: dict[tuple[Side, bytes], list[Entry]] = {}  # short searches often end at the same plan

    def of_old_plan(self) -> list[Entry]:
        """What every pair starts from: the plan as it is or, where it breaks a rule, repaired."""
        sides = (self._without, self._changed)
        entries = [Entry(*(side.judged(side.old_plan) for side in sides))]
        for side, judged in zip(sides, entries[0], strict=True):
            if judged is None:
                entries += self.of_find(side, side.favourite([*side.run.incumbents, side.run.baseline]))
        return entries

    def of_find(self, side: Side, candidate: Candidate) -> list[Entry]:
        """With a repair of it for the other variant, if it is no plan there."""
        key = side, b"".join(candidate.genes[name].tobytes() for name in ("operation", "option", "start"))
        if key not in self._known:
            entries = self._known[key] = []
            if found := self._shared(side, candidate):
                entries.append(found[0])
                other = self._other(side)
                if None in found[0] and (repairs := other.repairs(found[1])):
                    repaired = self._shared(other, other.favourite(repairs))
                    entries += [repaired[0]] if repaired else []
        return self._known[key]

    def go_on_from(self, entries: list[Entry]) -> None:
        """Each variant's next search starts from what it has found itself, and from the other's best plan."""
        best = self.best(entries)
        for side, judged in ((self._without, best.without), (self._changed, best.changed)):
            other = self._other(side)
            other.run.incumbents += [*other.finds, *other.repairs(side.rows(judged))]

    def best(self, entries: list[Entry]) -> Best:
        without = [(each.without, each.changed) for each in entries if each.without]
        changed = [each.changed for each in entries if each.changed]
        first, second = best_of_each(
            Offer(self._without.policy, [each.figures for each, _ in without]),
            Offer(self._changed.policy, [each.figures for each in changed]),
        )
        return Best(without[first][0], changed[second], without[first][1])

    def _other(self, side: Side) -> Side:
        return self._changed if side is self._without else self._without

    def _shared(self, side: Side, candidate: Candidate) -> tuple[Entry, Rows] | None:
        if (found := side.own(candidate)) is None:
            return None
        own, others = found[0], self._other(side).judged(found[1])
        return Entry(own, others) if side is self._without else Entry(others, own), found[1]
