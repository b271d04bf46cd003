"""Reads whom a pin or a report assigns to an operation."""

from collections.abc import Iterable

from wattshop.model.places import Path
from wattshop.shop.names import Names
from wattshop.shop.times import Times
from wattshop.shop.types import Crew, ShopOption


def named_crew(
    assigned: Iterable[tuple[str, str]], option: ShopOption, names: Names, times: Times, path: Path
) -> Crew:
    """`assigned` has skills and the ids of resources, and `path` leads to it. Faults go to `times`."""
    skills, crew = dict(option.skills), []
    for skill, who in assigned:
        at = (*path, skill)
        if skill not in skills:
            times.report(at, f"needs no skill {skill!r}, so nobody is assigned to it", code="conflict")
        elif who not in names.resources:
            times.report(at, names.unknown("resource", who), code="undefined", resource=who)
        else:
            crew.append((skill, names.resources[who]))
    return tuple(crew)
