"""The non-dominated schedules that one local search passes through."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wattshop.engine.arrays import MAKESPAN, OVERRUN, Gene, Genes
from wattshop.engine.jit import inlined, routine
from wattshop.engine.records import NONE, Floats, Integers, empty_table
from wattshop.engine.references import by_reference

_SIZE, _VACANT = range(2)


@by_reference
class Archive(NamedTuple):
    """`points[:size]` are mutually non-dominated. Those known beforehand have no row of genes, only values.

    A point's last column is its makespan, which settles ties. All have the least overrun that was seen.
    """

    columns: Integers
    points: Floats
    row_of: Integers
    rows: NDArray[Any]
    vacant: Integers
    counts: Integers
    overrun: Floats

    def fill(self, known: Floats) -> None:
        self.points[: len(known)], self.row_of[: len(known)] = known[:, [*self.columns, MAKESPAN]], NONE
        self.vacant[:] = np.arange(len(self.vacant))
        self.counts[:] = len(known), len(self.vacant)
        self.overrun[0] = known[:, OVERRUN].min(initial=np.inf)

    def finds(self) -> list[Genes]:
        return [self.rows[row].copy() for row in self.row_of[: self.counts[_SIZE]] if row != NONE]


def new_archive(columns: list[int], most_known: int, row_count: int, gene_count: int) -> Archive:
    room = most_known + row_count
    rows = np.reshape(empty_table(Gene, row_count * gene_count), (row_count, gene_count))  # type: ignore[call-overload]
    row_of, vacant, counts = (np.zeros(size, np.int64) for size in (room, row_count, 2))
    points = np.zeros((room, len(columns) + 1))
    return Archive(np.array(columns), points, row_of, rows, vacant, counts, np.zeros(1))


@inlined
def _swap(archive: Archive, one: int, two: int) -> None:
    for at in range(len(archive.columns) + 1):
        archive.points[one, at], archive.points[two, at] = archive.points[two, at], archive.points[one, at]
    archive.row_of[one], archive.row_of[two] = archive.row_of[two], archive.row_of[one]


@inlined
def _drop(archive: Archive, entry: int) -> None:
    if archive.row_of[entry] != NONE:
        archive.vacant[archive.counts[_VACANT]] = archive.row_of[entry]
        archive.counts[_VACANT] += 1
    archive.counts[_SIZE] -= 1
    _swap(archive, entry, archive.counts[_SIZE])


@inlined
def _is_matched(archive: Archive, values: Floats) -> bool:
    for entry in range(archive.counts[_SIZE]):
        no_worse, wins = True, archive.points[entry, len(archive.columns)] <= values[MAKESPAN]
        for at in range(len(archive.columns)):
            value = values[archive.columns[at]]
            noise = 1e-8 + 1e-11 * abs(value)
            no_worse &= archive.points[entry, at] <= value + noise
            wins |= archive.points[entry, at] < value - noise
        if no_worse and wins:
            _swap(archive, entry, 0)  # it is likely to match the next offer too
            return True
    return False


@inlined
def _worst_stored(archive: Archive, weights: Floats) -> int:
    worst, worst_score = NONE, -np.inf
    for entry in range(archive.counts[_SIZE]):
        weighted = 0.0
        for at in range(len(archive.columns)):
            weighted += weights[archive.columns[at]] * archive.points[entry, at]
        if archive.row_of[entry] != NONE and weighted > worst_score:
            worst, worst_score = entry, weighted
    return worst


@routine
def admit(archive: Archive, values: Floats, weights: Floats) -> int:
    """The row in which to write a schedule with these values, or NONE if it adds nothing."""
    overruns_less = values[OVERRUN] < archive.overrun[0]
    if not overruns_less and (values[OVERRUN] > archive.overrun[0] or _is_matched(archive, values)):
        return NONE
    archive.overrun[0] = values[OVERRUN]
    for entry in range(archive.counts[_SIZE] - 1, -1, -1):
        beaten = True
        for at in range(len(archive.columns)):
            beaten &= values[archive.columns[at]] <= archive.points[entry, at]
        if beaten or overruns_less:
            _drop(archive, entry)
    if archive.counts[_VACANT] == 0:
        _drop(archive, _worst_stored(archive, weights))
    entry = archive.counts[_SIZE]
    archive.counts[_SIZE] += 1
    archive.counts[_VACANT] -= 1
    row: int = archive.vacant[archive.counts[_VACANT]]
    archive.row_of[entry] = row
    for at in range(len(archive.columns)):
        archive.points[entry, at] = values[archive.columns[at]]
    archive.points[entry, len(archive.columns)] = values[MAKESPAN]
    return row
