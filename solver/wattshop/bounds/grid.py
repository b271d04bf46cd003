"""Groups the slots into as many cells as there is time for.

A cell holds slots that lie in the same windows and are alike, such as a day's cheapest hours. They need not
follow each other. Work may go to the best slots of its cell, and windows only widen, so a coarser grid
gives a lower bound and never a wrong one.
"""

from collections.abc import Sequence

import numpy as np

from wattshop.bounds.indices import Floats, Indices, distinct
from wattshop.bounds.site import Site


class Grid:
    """A period lies between two moments at which a window opens or closes. Cells are numbered by period."""

    def __init__(
        self, site: Site, firsts: Indices, lasts: Indices, traits: Sequence[Floats], fineness: int
    ) -> None:
        """A window has its first slot, and the slot after its last. The first trait is graded finest."""
        self.firsts = _rounded(site, firsts, fineness, np.minimum)
        self.lasts = _rounded(site, lasts, fineness, np.maximum)
        slots = np.arange(len(site.starts))
        cuts = np.concatenate([self.firsts, self.lasts, slots[:: 1 + 8 * len(slots) // fineness]])
        periods = np.searchsorted(np.unique(cuts), slots, side="right")
        levels = [_levels(trait, 2 + fineness // 6 if n else fineness) for n, trait in enumerate(traits)]
        (cell_periods, *_), self.cells = distinct(periods, *levels)
        self.count = len(cell_periods)
        self.first_cell = np.append(
            np.searchsorted(cell_periods, periods), self.count
        )  # of each slot's period
        self._order = np.argsort(self.cells, kind="stable")
        self._cuts = np.searchsorted(self.cells[self._order], np.arange(self.count))

    def total(self, values: Floats) -> Floats:
        """By cell, of values that are by slot in their last axis."""
        return np.add.reduceat(values[..., self._order], self._cuts, axis=-1)

    def least(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values[..., self._order], self._cuts, axis=-1)


def _levels(values: Floats, count: int) -> Indices:
    different, ranks = np.unique(values, return_inverse=True)
    return ranks * count // len(different)


def _rounded(site: Site, slots: Indices, count: int, outward: np.ufunc) -> Indices:
    """To about `count` different ones. Each goes to the outermost of those that are near it in time."""
    different, places = np.unique(slots, return_inverse=True)
    if len(different) <= count:
        return slots
    since = site.edges[different] - site.edges[different[0]]
    # A few dates far ahead must not coarsen all the others.
    usual = since[-1 - len(since) // 10] if count > 1 else since[-1]
    _, cuts, bins = np.unique(since * count // (usual + 1), return_index=True, return_inverse=True)
    return np.asarray(outward.reduceat(different, cuts)[bins[places]])
