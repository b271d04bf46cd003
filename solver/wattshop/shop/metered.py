"""What a meter has counted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Metered(NamedTuple):
    """Intervals in order, in milliseconds from time 0. They do not overlap, but may leave gaps."""

    machine: str | None  # None: the whole site
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    kwh: NDArray[np.float64]

    def within(self, start: int, end: int) -> "Metered":
        """The intervals that lie wholly in that time."""
        own = slice(np.searchsorted(self.starts, start), np.searchsorted(self.ends, end, side="right"))
        return Metered(self.machine, self.starts[own], self.ends[own], self.kwh[own])
