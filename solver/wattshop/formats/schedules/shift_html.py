"""Shift lists as a document to print, with each list on a page of its own."""

from html import escape

from wattshop.formats.schedules.shift_sheet import printed_columns
from wattshop.model.shifts import Grouping, ShiftList, ShiftLists

_STYLE = """
@page { size: landscape; margin: 12mm }
body { font: 10pt/1.3 Helvetica, Arial, sans-serif; color: #000; background: #fff }
section + section { break-before: page }
@media screen { section { margin-block: 2em } }
h1 { font-size: 16pt; margin: 0 }
p { margin: 0.2em 0 0.8em }
table { width: 100%; border-collapse: collapse }
th, td { padding: 0.35em 0.8em 0.35em 0; border-bottom: 1px solid #999; text-align: left }
td { vertical-align: top }
td:not(.note) { white-space: nowrap }
tr { break-inside: avoid }
.idle, .closed { color: #555; font-style: italic }
.warm_up, .switch_on, .switch_off { font-weight: bold }
"""


def shift_html(lists: ShiftLists, plan_name: str | None) -> bytes:
    title = f"Shift lists: {plan_name}" if plan_name else "Shift lists"
    notes = "".join(f"<p>{escape(note)}</p>" for note in lists.notes)
    pages = "\n".join(_page(own, lists.by, plan_name) for own in lists.lists)
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style></head><body>{notes}\n{pages}\n</body></html>\n"
    ).encode()


def _page(own: ShiftList, by: Grouping, plan_name: str | None) -> str:
    columns = printed_columns(own, by)
    tags = ['<td class="note">' if label in ("Note", "People", "Part") else "<td>" for label in columns]
    head = "".join(f"<th>{label}</th>" for label in columns)
    rows = "\n".join(
        f'<tr class="{entry.kind}">'
        + "".join(f"{tag}{escape(cell)}</td>" for tag, cell in zip(tags, cells, strict=True))
        + "</tr>"
        for entry, *cells in zip(own.entries, *columns.values(), strict=True)
    )
    about = own.heading + (f" · {plan_name}" if plan_name else "")
    return (
        f"<section><h1>{escape(own.name)}</h1><p>{escape(about)}</p>"
        f"<table><thead><tr>{head}</tr></thead><tbody>\n{rows}\n</tbody></table></section>"
    )
