"""Gets the cells of an xlsx, xlsb, xls or ods workbook.

calamine lays out the whole rectangle that a sheet spans, and aborts the process when that does not fit in
memory; a 2 kB file with a cell in each far corner is enough. So it runs in a process of its own.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from wattshop.formats.options import FileLimits
from wattshop.formats.source import File, Place, TooLarge
from wattshop.formats.tables.table import Table, tidy_rows
from wattshop.model.fields import printable

MAX_FILES = 1000

_HIDDEN = re.compile(r"(^|/)(\.|__MACOSX/|Thumbs\.db$|desktop\.ini$)")
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("spreadsheet_process.py")
_DAMAGED = "cannot be opened as a workbook: it is damaged, protected by a password, or another kind of file"


def is_spreadsheet(file: File) -> bool:
    return file.content.startswith((_ZIP, _COMPOUND_FILE))


def read_spreadsheet(file: File, limits: FileLimits) -> list[Table]:
    place = Place(file.name)
    if file.content.startswith(_ZIP):
        _check_unpacked_size(file, limits)
    command = [sys.executable, "-P", str(_SCRIPT), str(limits.cells), str(limits.unpacked_bytes)]
    try:
        done = subprocess.run(command, input=file.content, capture_output=True, timeout=limits.workbook_s)
    except subprocess.TimeoutExpired:
        raise TooLarge(
            [place.fault(f"takes more than {limits.workbook_s:g} s to open", code="too_large")]
        ) from None
    if done.returncode == 1:
        raise RuntimeError(f"The workbook reader failed: {done.stderr.decode(errors='replace')[-2000:]}")
    outcome: Any = "too large" if done.returncode else pickle.loads(done.stdout)
    if outcome == "too large":
        cause = (
            f"spans more than {limits.cells:,} cells, or is damaged; look for stray cells far from the table"
        )
        raise TooLarge([place.fault(cause, code="too_large")])
    if outcome == "damaged":
        raise place.error(_DAMAGED, code="unreadable")
    return [Table(Place(file.name, name), tidy_rows(rows), hidden=hidden) for name, hidden, rows in outcome]


def unpacked(file: File, limits: FileLimits) -> list[File]:
    """The files in a zip archive that is no workbook. Any other file is itself."""
    if not file.content.startswith(_ZIP):
        return [file]
    _check_unpacked_size(file, limits)
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        names = [part.filename for part in archive.infolist()]
        if {"[Content_Types].xml", "mimetype"} & set(names) or any(name.startswith("xl/") for name in names):
            return [file]
        parts = [
            part for part in archive.infolist() if not part.is_dir() and not _HIDDEN.search(part.filename)
        ]
        if not 0 < len(parts) <= MAX_FILES:
            raise Place(file.name).error(
                f"holds {len(parts):,} files, and must have from 1 to {MAX_FILES:,}", code="out_of_range"
            )
        files = []
        for part in sorted(parts, key=lambda part: part.filename):
            try:
                with archive.open(part) as stream:
                    files.append(
                        File(f"{file.name}/{printable(part.filename)[-200:]}", stream.read(part.file_size))
                    )
            except Exception:  # each method of compression has errors of its own
                raise Place(file.name).error(
                    "cannot be unpacked: it is damaged or has a password", code="unreadable"
                ) from None
        return files


def unpacked_size(file: File) -> int:
    """Goes by the sizes that an archive states. One that lies meets the limits of the reader's process."""
    if not file.content.startswith(_ZIP):
        return len(file.content)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Place(file.name).error(_DAMAGED, code="unreadable") from None


def _check_unpacked_size(file: File, limits: FileLimits) -> None:
    size = unpacked_size(file)
    if size > limits.unpacked_bytes:
        cause = f"unpacks to {size:,} bytes, and the limit is {limits.unpacked_bytes:,}"
        raise TooLarge([Place(file.name).fault(cause, code="too_large")])
