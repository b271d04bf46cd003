"""Sets of solutions: keeping the non-dominated ones, and thinning them."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from wattshop.engine.arrays import MAKESPAN, OVERRUN, Genes
from wattshop.engine.decoder.decoding import INVALID
from wattshop.engine.genetic.ranking import normalised
from wattshop.engine.records import NONE, Floats, Integers

_NEGLIGIBLE = 1e-5  # of a front's extent


class Candidate(NamedTuple):
    values: Floats
    genes: Genes
    sum_of_starts: float = 0  # where the search keeps count

    @property
    def valid(self) -> bool:
        return bool(self.values[MAKESPAN] < INVALID)


def tie_order(candidate: Candidate) -> tuple[float, float]:
    """Of plans with equal objective values, the earliest comes first."""
    return candidate.values[MAKESPAN], candidate.sum_of_starts


def by_start(genes: Genes) -> Genes:
    """A copy in time order, which the local searches need and which decodes fastest. Loads stay together."""
    if genes["load"].max(initial=NONE) == NONE:
        return genes[np.argsort(genes["start"], kind="stable")]
    return genes[np.lexsort((genes["load"], genes["start"]))]


def least_overrun(values: Floats) -> Integers:
    """The rows that count: no objective makes up for more overrun."""
    return np.flatnonzero(values[:, OVERRUN] <= values[:, OVERRUN].min())


def without_holds(genes: Genes) -> Genes:
    genes = genes.copy()
    genes["hold"][:] = 0
    return genes


def _noise(values: Floats) -> Floats:
    """How far the order in which floats were summed may move these values."""
    return 1e-8 + 1e-11 * np.abs(values)


def without_noise(points: Floats) -> Floats:
    """Makes values equal that differ only by noise."""
    order = np.argsort(points, axis=0)
    ordered = np.take_along_axis(points, order, axis=0)
    rises = np.diff(ordered, axis=0, prepend=-np.inf) > _noise(ordered)
    cleaned = np.empty_like(points)
    np.put_along_axis(cleaned, order, np.maximum.accumulate(np.where(rises, ordered, -np.inf)), axis=0)
    return cleaned


def at_least_as_good(points: Floats, rival: Floats) -> Integers:
    """For each row, whether it is no worse than `rival` on any objective."""
    return np.asarray((points <= rival + _noise(rival)).all(axis=1))


def are_dominated(points: Floats, rivals: Floats) -> Integers:
    """For each row, whether some rival is no worse on any objective and better on one."""
    lead, noise = points.T[:, :, np.newaxis] - rivals.T[:, np.newaxis], _noise(points).T[:, :, np.newaxis]
    beats = np.asarray((lead >= 0).all(axis=0) & (lead > noise).any(axis=0))
    return np.asarray(beats.any(axis=1))


def best_match(points: Floats, rival: Floats) -> int | None:
    """Of the rows that are at least as good as `rival`, the best balanced."""
    matches = np.flatnonzero(at_least_as_good(points, rival))
    return int(matches[normalised(points)[matches].sum(axis=1).argmin()]) if len(matches) else None


def non_dominated(points: Floats) -> Integers:
    """The rows of the best front, in their order. Of equal rows, the first is kept."""
    _, distinct = np.unique(cleaned := without_noise(points), axis=0, return_index=True)
    if points.shape[1] == 1:
        return distinct[:1]
    return np.sort(distinct[moocore.is_nondominated(cleaned[distinct])])


def front_around(points: Floats, tiers: Sequence[Sequence[int]]) -> list[int]:
    """Rows of which none beats or equals another. A row gives way to those of the tiers before its own."""
    cleaned, kept = without_noise(points), list[int]()
    for tier in filter(len, tiers):
        rows = np.array(tier)
        lead = cleaned[rows][:, np.newaxis] - cleaned[kept]
        rows = rows[~((lead <= 0).all(axis=2) | (lead >= 0).all(axis=2)).any(axis=1)]
        kept += rows[non_dominated(cleaned[rows])].tolist() if len(rows) else []
    return kept


def _essential(points: Floats, protected: Sequence[int]) -> list[int]:
    return list(dict.fromkeys([*protected, *points.argmin(axis=0).tolist()]))


def tellable_apart(points: Floats, protected: Sequence[int]) -> Integers:
    """Drops the rows of a front whose only merit is too small to matter, such as a millisecond."""
    margin = _NEGLIGIBLE * (np.ptp(points, axis=0) + 0.1 * np.abs(points).max(axis=0))
    kept = np.zeros(len(points), bool)
    kept[_essential(points, protected)] = True
    for row in np.argsort(normalised(points).sum(axis=1), kind="stable"):
        kept[row] |= not (points[kept] <= points[row] + margin).all(axis=1).any()
    return np.flatnonzero(kept)


def thin(points: Floats, limit: int, protected: Sequence[int] = ()) -> Integers:
    """At most `limit` rows of a front: `protected`, each objective's best, then those that add most."""
    if len(points) <= limit:
        return np.arange(len(points))
    wanted = _essential(points, protected)
    if len(wanted) >= limit:
        return np.sort(wanted[:limit])
    scaled = normalised(points)
    if points.shape[1] > 3:  # exact hypervolume grows too slow
        return spread_out(scaled, wanted, limit)
    rows = np.arange(len(points))
    while (excess := len(rows) - limit) > 0:
        worth = moocore.hv_contributions(scaled[rows], ref=np.full(points.shape[1], 1.1))
        worth[np.isin(rows, wanted)] = np.inf
        # Removing a point raises the worth of its neighbours, so only a few go at a time.
        rows = np.delete(rows, np.argsort(worth, kind="stable")[: 1 + excess // 16])
    return rows


def spread_out(points: Floats, chosen: list[int], limit: int) -> Integers:
    """Adds to `chosen` the row farthest from all that are, until there are `limit`."""
    nearest = np.min([np.linalg.norm(points - points[row], axis=1) for row in chosen], axis=0)
    while len(chosen) < limit:
        chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.sort(chosen)
