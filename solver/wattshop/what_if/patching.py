"""Lays changes over a problem's JSON, and keeps track of where each came from."""

from typing import Any, get_args

from pydantic import BaseModel

from wattshop.model.codes import Code
from wattshop.model.faults import Fault, InputError
from wattshop.model.field_errors import container_in
from wattshop.model.places import FaultWriter, Path
from wattshop.model.suggestions import Suggestions
from wattshop.model.what_if import Changes, Patch, RowPatch

Document = dict[str, Any]

_KEYS = {"transport": ("from_machine", "to_machine")}  # other lists are matched by `id`
_COMMANDS = ("id", "like", "remove", *_KEYS["transport"])
# What holds for the original alone, and is left out of a copy.
_OWN = {
    "jobs": ("order", "lot_of"),
    "operations": ("actual", "pinned", "setup_begun", "quantity_before_cut", "scrap_so_far", "remade_so_far"),
}


def key_of(kind: str, row: Document) -> tuple[str, ...]:
    return tuple(row[name] for name in _KEYS.get(kind, ("id",)))


def title_of(kind: str, key: tuple[str, ...]) -> str:
    return f"transport from {key[0]} to {key[1]}" if kind in _KEYS else f"{kind.removesuffix('s')} {key[0]}"


class Patcher:
    """The documents that it is given stay as they are. Paths lead into a request, which holds `changes`."""

    def __init__(self, changes: Changes, most_copied: float) -> None:
        self.fault_at = FaultWriter({"changes": changes})
        self.faults: list[Fault] = []
        # By the identity of an object in the new document, the change that made it. It is kept alive here.
        self.origins: dict[int, tuple[Document, Path, Patch]] = {}
        self.suggestions, self._room = Suggestions(), most_copied

    def patched(self, old: Document, patch: Patch, path: Path) -> Document:
        new = dict(old)
        for name, value in patch:
            if name not in patch.model_fields_set or name in ("like", "remove"):
                continue
            if value is None:
                new.pop(name, None)
            elif isinstance(value, Patch):
                new[name] = self.patched(old.get(name, {}), value, (*path, name))
            elif _is_matched(patch, name):
                new[name] = self._rows(old.get(name, []), value, (*path, name))
            else:
                new[name] = _plain(value)
        self.origins[id(new)] = new, path, patch
        return new

    def copied(self, part: Document, path: Path) -> Document:
        """Counts it, since a few words can ask for any number of copies."""
        self._room -= len(str(part))
        if self._room < 0:
            raise InputError(
                [self.fault_at((*path, "like"), " makes the problem too large; copy less", code="too_large")]
            )
        return dict(part)

    def _rows(self, old: list[Document], patches: list[RowPatch], path: Path) -> list[Document]:
        kind = str(path[-1])
        before = {key_of(kind, row): row for row in old}
        rows, seen, ids = dict(before), dict[tuple[str, ...], int](), [key[0] for key in before]
        lots = {row["lot_of"]: row["id"] for row in reversed(old) if "lot_of" in row}
        for number, patch in enumerate(patches):
            key, here, like = key_of(kind, dict(patch)), (*path, number), getattr(patch, "like", None)
            named = (like,) if like else key
            if seen.setdefault(key, number) != number:
                self._refuse(
                    here, f"is changed twice, in `{kind}[{seen[key]}]` too; put both in one", code="duplicate"
                )
            elif patch.remove and fields_set_by(patch) + ["like"] * bool(like):
                self._refuse((*here, "remove"), " must not be given beside other fields", code="conflict")
            elif like and key in before:
                self._refuse(
                    (*here, "like"),
                    f" is for a new one, but {title_of(kind, key)} exists already",
                    code="duplicate",
                )
            elif named not in before and named[0] in lots:
                cause = f"job {named[0]!r} is split into lots; name one of them, such as {lots[named[0]]!r}"
                self._refuse((*here, "like" if like else "id"), cause, code="ambiguous")
            elif named not in before and (like or patch.remove):
                self._refuse(
                    (*here, "like" if like else "remove"), self._undefined(path, named, ids), code="undefined"
                )
            elif patch.remove:
                del rows[key]
            else:
                start = self.copied(_fresh(kind, before[named]), here) if like else before.get(key, {})
                rows[key] = self.patched(start, patch, here)
        return list(rows.values())

    def _undefined(self, path: Path, key: tuple[str, ...], ids: list[str]) -> str:
        if (kind := str(path[-1])) in _KEYS:
            return f"there is no {title_of(kind, key)}"
        return self.suggestions.undefined(kind.removesuffix("s"), key[0], ids, scope=str(path))

    def _refuse(self, path: Path, cause: str, *, code: Code) -> None:
        self.faults.append(self.fault_at(path, cause, code=code))


def fields_set_by(patch: Patch) -> list[str]:
    """Of the problem's own."""
    return [name for name, _ in patch if name in patch.model_fields_set and name not in _COMMANDS]


def _is_matched(patch: Patch, name: str) -> bool:
    """Whether the field is a list whose rows are changed one by one."""
    holder = container_in(type(patch).model_fields[name].annotation)
    return any(isinstance(row, type) and issubclass(row, RowPatch) for row in get_args(holder))


def _fresh(kind: str, row: Document) -> Document:
    copy = {name: value for name, value in row.items() if name not in _OWN.get(kind, ())}
    if "operations" in copy:
        copy["operations"] = [_fresh("operations", step) for step in copy["operations"]]
    return copy


def _plain(value: object) -> object:
    if isinstance(value, list):
        return list(map(_plain, value))
    return value.model_dump(mode="json", exclude_defaults=True) if isinstance(value, BaseModel) else value
