"""Writes tables into an xlsx workbook. Text is only ever written as text, never as a formula or a link."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from wattshop.model.faults import InputError, fault_of

Value = str | float | date | None

MAX_TEXT = 32_767
MAX_ROWS = 1_048_576
_MAX_SHEET_NAME = 31


class Book:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book = Workbook(self._buffer, {"in_memory": True})
        self._names = {"history"}  # which Excel keeps for itself
        self._header = self._book.add_format({"bold": True, "font_color": "white", "bg_color": "#1f3a5f"})
        self._title = self._book.add_format({"bold": True, "font_size": 14})
        self._text = self._book.add_format({"num_format": "@"})
        self._day = self._book.add_format({"num_format": "yyyy-mm-dd"})
        self._moment = self._book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def table(
        self,
        name: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Value]],
        *,
        title: str | None = None,
        text_columns: Collection[str] = (),
        filtered: bool = True,
    ) -> Any:
        """Adds a sheet, ready to print. In `text_columns` Excel leaves what is typed, such as 0010, alone."""
        sheet = self._book.add_worksheet(self._free_name(name))
        top = last = 0 if title is None else 2
        if title is not None:
            self._write_text(sheet, 0, 0, title, self._title)
        widths = [len(label) + 4 for label in header]
        for column, label in enumerate(header):
            sheet.write_string(top, column, label, self._header)
        for last, row in enumerate(rows, top + 1):
            if last >= MAX_ROWS:
                raise _too_much(f"sheet {name!r} would have more than {MAX_ROWS:,} rows")
            for column, value in enumerate(row):
                if value is not None:
                    widths[column] = max(widths[column], self._write(sheet, last, column, value) + 2)
        for column, label in enumerate(header):
            sheet.set_column(
                column, column, min(widths[column], 90), self._text if label in text_columns else None
            )
        sheet.freeze_panes(top + 1, 0)
        if filtered:
            sheet.autofilter(top, 0, last, len(header) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0, top)
        return sheet

    def close(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: str | float | date) -> int:
        """Returns the width that the value needs."""
        if isinstance(value, str):
            self._write_text(sheet, row, column, value, None)
            return len(value)
        if isinstance(value, date):
            sheet.write_datetime(
                row, column, value, self._moment if isinstance(value, datetime) else self._day
            )
            return 19
        sheet.write_number(row, column, value)
        return 8

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if len(text) > MAX_TEXT:
            raise _too_much(
                f"row {row + 1} of sheet {sheet.name!r} would have a cell of over {MAX_TEXT:,} characters"
            )
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes this shape for ready-made XML. As pieces of rich text it is escaped.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *([style] if style else []))
        else:
            sheet.write_string(row, column, text, style)

    def _free_name(self, wanted: str) -> str:
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff\U00010000-\U0010ffff]", "_", wanted)
        name, copy = base[:_MAX_SHEET_NAME].strip("' ") or "_", 1
        while name.casefold() in self._names:
            copy += 1
            name = base[: _MAX_SHEET_NAME - len(f" ({copy})")].lstrip("'") + f" ({copy})"
        self._names.add(name.casefold())
        return name


def _too_much(cause: str) -> InputError:
    return InputError([fault_of("too_large", f"this does not fit a workbook: {cause}; use JSON")])
