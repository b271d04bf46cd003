"""Tells which operations of a route are the done parts of a step that was cut off."""

from collections.abc import Sequence

from wattshop.model.fields import MAX_ID_LENGTH
from wattshop.model.orders import Operation

_MARK = " (part "


def part_prefix(operation: Operation) -> str:
    """How the ids of its done parts begin, once it has been cut off."""
    return operation.id[: MAX_ID_LENGTH - 20] + _MARK


def is_named_as_part(operation_id: str) -> bool:
    """Its rest may be gone, with the steps to come of a cancelled job."""
    return _MARK in operation_id


def is_part_of(part: Operation, rest: Operation) -> bool:
    return part.actual is not None and part.id.startswith(part_prefix(rest))


def rest_of(part: Operation, members: Sequence[Operation]) -> Operation:
    """The member of its step that a part was cut from. Another part may lie between the two."""
    prefix = part.id.rpartition(_MARK)[0] + _MARK
    return next(each for each in reversed(members) if part_prefix(each) == prefix)


def steps_of(route: Sequence[Operation]) -> list[list[int]]:
    """For each step, the places in the route of its parts, and last its own."""
    steps: list[list[int]] = []
    parts: dict[str, list[int]] = {}
    for position in reversed(range(len(route))):
        name, mark, _ = route[position].id.rpartition(_MARK)
        if mark and name + mark in parts:
            parts[name + mark].insert(0, position)
            # A late report can cut a done part again.
            parts.setdefault(part_prefix(route[position]), parts[name + mark])
        else:
            steps.append([position])
            parts[part_prefix(route[position])] = steps[-1]
    return steps[::-1]
