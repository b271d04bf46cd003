"""From a file to its text or its tables."""

import re
from collections.abc import Iterable

from wattshop.formats.source import File, Place, Reading, TooLarge
from wattshop.formats.tables.delimited import read_delimited
from wattshop.formats.tables.spreadsheet import is_spreadsheet, read_spreadsheet, unpacked
from wattshop.formats.tables.table import Table
from wattshop.formats.text import decode

# Also behind a comment, which is then reported as what it is.
_JSON_START = re.compile(r"\s*((//|/\*|```).*\n\s*)?(\{|\[\s*[{\]]|\[\s*\[)")


def single_files(files: Iterable[File], reading: Reading) -> list[File]:
    """With the contents of zip archives in their place."""
    found, size = [], 0
    for file in files:
        if len(file.content) > reading.limits.file_bytes:
            raise TooLarge(
                [
                    Place(file.name).fault(
                        f"is larger than {reading.limits.file_bytes:,} bytes", code="too_large"
                    )
                ]
            )
        parts = unpacked(file, reading.limits)
        size += sum(len(part.content) for part in parts if part is not file)
        if size > reading.limits.unpacked_bytes:
            cause = f"unpacks, with the archives before it, to over {reading.limits.unpacked_bytes:,} bytes"
            raise TooLarge([Place(file.name).fault(cause, code="too_large")])
        found += parts
    return found


def text_in(file: File, reading: Reading) -> str | None:
    """None for a workbook."""
    if is_spreadsheet(file):
        return None
    if not (text := decode(file, reading)).strip():
        raise Place(file.name).error("is empty", code="missing")
    return text


def is_json(text: str, file: File) -> bool:
    return bool(_JSON_START.match(text)) or file.name.lower().endswith(".json")


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def tables_in(file: File, text: str | None, reading: Reading) -> list[Table]:
    place = Place(file.name)
    if text is not None and is_xml(text):
        raise place.error("is XML or HTML; save it as CSV or xlsx", code="unreadable")
    tables = (
        read_spreadsheet(file, reading.limits) if text is None else [read_delimited(text, place, reading)]
    )
    if not any(table.rows for table in tables):
        raise place.error("is empty", code="missing")
    reading.count_cells(place, sum(len(row.cells) for table in tables for row in table.rows))
    return tables
