"""Tables of records: numpy structured arrays whose columns are declared as a class."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Annotated, Any, Protocol, TypeAlias, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Row = TypeVar("Row")

# Unsigned, so that numba emits no check for a negative index. Never add two: numba makes
# the sum a uint64, and a float of any variable that holds both that and a signed number.
Index = Annotated[int, np.uint32]
Count = Annotated[int, np.int32]
Integers: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]

NONE = -1
NEVER = 2**61
HOUR = 3_600_000
_CACHE_LINE = 64


class Table(Protocol[Row]):
    """In a kernel, `table[i].column`; in Python, `table["column"]`."""

    @overload
    def __getitem__(self, index: int, /) -> Row: ...
    @overload
    def __getitem__(self, rows: slice | NDArray[Any], /) -> "Table[Row]": ...
    @overload
    def __getitem__(self, column: str, /) -> NDArray[Any]: ...
    def __setitem__(self, index: int, row: Row, /) -> None: ...
    def __iter__(self) -> Iterator[Row]: ...
    def __len__(self) -> int: ...
    def copy(self) -> "Table[Row]": ...


@cache
def _dtype(row_type: type) -> np.dtype[Any]:
    plain = {int: np.int64, float: np.float64, bool: np.bool_}
    hints = get_type_hints(row_type, include_extras=True)
    return np.dtype(
        [(name, plain.get(hint) or hint.__metadata__[0]) for name, hint in hints.items()], align=True
    )


def empty_table(row_type: type[Row], size: int) -> Table[Row]:
    dtype = _dtype(cast(type, row_type))
    memory = np.zeros(size * dtype.itemsize + _CACHE_LINE, np.uint8)
    rows: Any = np.ndarray(size, dtype, memory, offset=-memory.ctypes.data % _CACHE_LINE)
    return rows  # type: ignore[no-any-return]


def table_of(row_type: type[Row], rows: Sequence[Row]) -> Table[Row]:
    """A table from named tuples."""
    table: Any = np.array(rows, _dtype(cast(type, row_type)))
    return table  # type: ignore[no-any-return]
