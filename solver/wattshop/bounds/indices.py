"""Tables as columns of numbers."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


def spread(firsts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """For every number in some ranges: the range that it is from, and the number."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (firsts - np.cumsum(counts) + counts)[owners]


def distinct(*columns: Indices) -> tuple[list[Indices], Indices]:
    """The different rows in order, and which of them each row is."""
    numbers = first = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        keys = numbers * (column.max(initial=0) + 1) + column
        _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return [column[first] for column in columns], numbers
