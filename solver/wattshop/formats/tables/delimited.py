"""CSV, with whichever delimiter it was saved."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from wattshop.formats.source import Place, Reading, TooLarge
from wattshop.formats.tables.table import Table, tidy_rows

_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[ ,;]*(?=\n)', re.IGNORECASE)
# Commas also turn up in numbers and sentences, so each counts for less.
_WEIGHTS = {"\t": 3, ";": 3, "|": 3, ",": 2}
_END = "\x00end"


def read_delimited(text: str, place: Place, reading: Reading) -> Table:
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) + text.count("\n") > reading.limits.cells:
        raise TooLarge([place.fault(f"has more than {reading.limits.cells:,} cells", code="too_large")])
    return Table(place, tidy_rows(_rows(text, delimiter, place)), delimiter)


def _rows(text: str, delimiter: str, place: Place) -> Iterator[tuple[int, list[str]]]:
    """One at a time, so that they are not all held beside their tidied copies."""
    # An open quote silently swallows the rest of a file. It would swallow this last line too.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    last: tuple[int, list[str]] | None = None
    line, wrapped = 1, '="' in text
    try:
        for cells in reader:
            if any(cells) and not cells[0].startswith("```"):  # a fence, as a chat or wiki leaves it
                if last:
                    yield last
                last = line, [_unwrapped(cell) for cell in cells] if wrapped else cells
            line = reader.line_num + 1
    except csv.Error:
        raise place.at(line).error(
            "has a cell that is too long, or a quote that is never closed", code="unreadable"
        ) from None
    if last is None or last[1] != [_END]:
        raise place.at(last[0] if last else 1).error(
            'has a quote (") that is never closed', code="unreadable"
        )


def _delimiter(text: str) -> str:
    """The one that most lines have the same, large number of."""
    lines = re.sub(r'"[^"\n]*"', "", text[:100_000]).split("\n")[:200]

    def score(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in lines)
        return _WEIGHTS[delimiter] * max(count * often**2 for count, often in counts.items())

    return max(_WEIGHTS, key=score)


def _unwrapped(cell: str) -> str:
    # Exports write ="0010" to stop Excel from dropping the zeros.
    return cell[2:-1] if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') else cell
