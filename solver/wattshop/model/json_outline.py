"""Where the lists and objects of a JSON text begin and end, found without building any of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

DEEPEST = 200  # Containers that lie deeper are not told apart.
_CHUNK = 2**18
_STEPS = np.zeros(256, np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


class Piece(NamedTuple):
    """Whole items of one list or object, without the commas before and after them."""

    start: int
    end: int
    inner: int | None = None  # For a single long item: where its list or object begins.


class Outline:
    """For a text that is not JSON the answers mean nothing, and decoding the pieces fails."""

    def __init__(self, text: str) -> None:
        self.depth = 0
        # For each character, how many containers are open after it. And the same for commas alone.
        self._levels, self._commas = bytearray(), bytearray()
        plain = text.encode("ascii", "replace").replace(b"\\\\", b"__").replace(b'\\"', b"__")
        level, is_in_text = 0, False
        for start in range(0, len(plain), _CHUNK):
            codes = np.frombuffer(plain[start : start + _CHUNK], np.uint8)
            outside = np.logical_xor.accumulate(codes == ord('"')) == is_in_text
            levels = level + np.cumsum(_STEPS[codes] * outside, dtype=np.int32)
            level, is_in_text = int(levels[-1]), not outside[-1]
            self.depth = max(self.depth, int(levels.max()))
            small = levels.clip(0, DEEPEST + 1).astype(np.uint8)
            self._levels += small.tobytes()
            self._commas += (small * (outside & (codes == ord(",")))).tobytes()

    def root(self) -> int | None:
        return _found(self._levels.find(1))

    def end_of(self, start: int) -> int:
        """The place of the bracket that closes this one, or else the end of the text."""
        return _found(self._levels.find(self._levels[start] - 1, start)) or len(self._levels)

    def pieces(self, start: int, length: int) -> Iterator[Piece]:
        """The contents of the container that begins at `start`. Only a single item exceeds `length`."""
        level, end = self._levels[start], self.end_of(start)
        start += 1
        while start <= end:
            if end - start <= length:
                piece = Piece(start, end)
            elif comma := _found(self._commas.rfind(level, start, start + length)):
                piece = Piece(start, comma)
            else:
                comma = _found(self._commas.find(level, start, end)) or end
                piece = Piece(start, comma, _found(self._levels.find(level + 1, start, comma)))
            yield piece
            start = piece.end + 1


def _found(place: int) -> int | None:
    return None if place < 0 else place
