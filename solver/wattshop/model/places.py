"""Names a place in a document, be it raw JSON or a parsed model, by the ids on the way to it."""

from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from wattshop.model.codes import Code
from wattshop.model.faults import MOST_FAULTS, Fault, Unlisted, fault_of
from wattshop.model.fields import printable, read_id, shown

Path = tuple[str | int, ...]

_KINDS = {
    "jobs": "job",
    "rush_jobs": "job",
    "products": "product",
    "operations": "operation",
    "machines": "machine",
    "resources": "resource",
    "items": "item",
}
# The keys of these objects are the user's own text, not names of fields.
_KEYED_BY_USER = {"needs", "setup_needs", "consumes", "produces", "assigned", "metadata"}


def fields_of(node: object) -> Mapping[str, Any]:
    if isinstance(node, dict):
        return node
    return node.__dict__ if isinstance(node, BaseModel) else {}


def id_of(value: object) -> str | None:
    """The id that a value stands for, or None if it is none."""
    try:
        return None if value is None else read_id(value)
    except ValueError:
        return None


def pointer_to(path: Sequence[str | int]) -> str:
    return printable("".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path))


def _child(node: object, step: str | int) -> object:
    if isinstance(node, list | tuple):
        return node[step] if isinstance(step, int) and step < len(node) else None
    return fields_of(node).get(str(step))


def without_indices(path: Path) -> Path:
    """The same for one field in every row of a table."""
    return tuple(step for step in path if isinstance(step, str))


class FaultWriter:
    """Like `fault_at`, until there are as many faults as are listed. Later ones are only counted."""

    def __init__(self, document: object) -> None:
        self._document, self._left = document, MOST_FAULTS
        self._last: Path = ()
        self._unlisted = {is_alike: Unlisted.of(1, is_alike=is_alike) for is_alike in (False, True)}

    def __call__(
        self, path: Path, cause: str, *, code: Code | None = None, advice: str = "", **ids: str
    ) -> Fault:
        if not self._left:
            return self._unlisted[without_indices(path) == self._last]
        self._left, self._last = self._left - 1, without_indices(path)
        return fault_at(self._document, path, cause, code=code, advice=advice, **ids)


def fault_at(
    document: object, path: Path, cause: str, *, code: Code | None = None, advice: str = "", **ids: str
) -> Fault:
    """A fault at `path`. A cause that starts with a space is said of the field: "`due`" + " must be..."."""
    words: list[str] = []
    field = key_given = ""
    found: dict[str, str] = {}
    node = document
    for position, step in enumerate(path):
        node = _child(node, step)
        fields, holder = fields_of(node), path[position - 1] if position else ""
        if isinstance(step, str):
            if holder in _KEYED_BY_USER or (code == "unknown_field" and position == len(path) - 1):
                key_given = shown(step)
                break
            field += f".{step}" if field else step
            continue
        kind = _KINDS.get(str(holder))
        if kind and "job" not in fields:
            name = id_of(fields.get("id"))
            words.append(f"{kind} {name}" if name else f"{kind} number {step + 1}")
            found |= {kind: name} if name and kind != "product" else {}
            field = ""
            continue
        field += f"[{step}]"
        # Options, schedule rows and events are known by what they refer to, unless that is the fault.
        for key in ("job", "operation", "machine"):
            name = id_of(fields.get(key))
            if name and path[position + 1 :] != (key,):
                words.append(f"{key} {name}")
                found[key] = name
        centre = id_of(fields.get("work_centre")) if holder == "options" else None
        if centre and path[position + 1 :] != ("work_centre",):
            words.append(f"work centre {centre}")
        if not holder:
            field = ""
        elif holder == "options":
            field = "" if centre or id_of(fields.get("machine")) or not cause.startswith(" ") else field
    field = " in ".join(filter(None, (key_given, field and f"`{field}`")))
    said = cause
    if cause.startswith(" "):
        said = field + cause if field else cause.lstrip() if words else "the document" + cause
    elif field and not words:
        words.append(field)
    fault = fault_of(
        code, said, place=", ".join(words), advice=advice, pointer=pointer_to(path), **found | ids
    )
    fault.cause = printable(cause.lstrip())
    return fault
