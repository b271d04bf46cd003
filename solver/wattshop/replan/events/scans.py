"""Tells which reports on the members of a planned load are of one load. Each member is scanned by itself."""

from collections.abc import Sequence
from typing import NamedTuple

from wattshop.replan.events.executions import Execution
from wattshop.shop.clock import MINUTE

_MOST_APART = 15 * MINUTE


class Scan(NamedTuple):
    operation: int
    execution: Execution
    tells_start: bool  # or the start is the plan's
    tells_end: bool  # or the end is worked out from the start


def as_loads(scans: Sequence[Scan]) -> list[list[Scan]]:
    """Taken in the order of their times, so that the order of the reports changes nothing."""
    loads: list[list[Scan]] = []
    for scan in sorted(scans, key=lambda each: (each.execution.start, each.execution.end, each.operation)):
        load = next((load for load in loads if _agree([*load, scan])), None)
        if load is None:
            loads.append(load := [])
        load.append(scan)
    return loads


def span_of(load: Sequence[Scan]) -> tuple[int, int]:
    """From the first start to the last end. A time that a report gives counts before one that it implies."""
    starts, ends = _told(load)
    implied_ends = [scan.execution.end for scan in load if scan.tells_start or not starts]
    return min(starts or [scan.execution.start for scan in load]), max(ends or implied_ends)


def _told(load: Sequence[Scan]) -> tuple[list[int], list[int]]:
    starts = [scan.execution.start for scan in load if scan.tells_start]
    return starts, [scan.execution.end for scan in load if scan.tells_end]


def _agree(load: Sequence[Scan]) -> bool:
    start, end = span_of(load)
    is_close = all(max(times) - min(times) <= _MOST_APART for times in _told(load) if times)
    return is_close and start <= end and len({scan.execution.machine for scan in load}) == 1
