"""Finds the faults of oddly shaped JSON without building all of it.

`[]` takes two bytes as text and some eighty in Python. No valid document has millions of such values,
except in its metadata. So a text that would swell like that is first read in pieces, guided by its model,
and what cannot matter to a refusal is left out. Only if the rest passes is the whole text read.
"""

import json
from dataclasses import dataclass
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from wattshop.model.field_errors import container_in, stopping_validator
from wattshop.model.fields import MAX_METADATA_DEPTH, Metadata
from wattshop.model.json_outline import DEEPEST, Outline, Piece

_PIECE = 2**14
_USUAL_GROWTH = 12  # from text to Python's objects, which the most compact table stays below
_HARMLESS_BYTES = 2**28  # of those objects, up to which reading a text twice would only cost time
_FAULTY_PIECES = 64  # that are kept, so that a refusal can list many faults
_FREE_FORM = dict[str, Any]

Container = list[Any] | dict[str, Any]


@dataclass(frozen=True)
class Abridged:
    """It has a fault only where the whole has one. If it is cut, that holds only for faults of form."""

    data: Any
    is_cut: bool  # Items are missing behind faulty ones.


def would_swell(text: str) -> bool:
    """Errs towards yes, since it counts what stands in strings too."""
    objects = text.count("{")
    rare_keys = max(0, text.count(":") - 8 * objects)  # Those of a table's rows are shared.
    size = 96 * text.count("[") + 192 * objects + 64 * text.count(",") + 160 * rare_keys
    return size > max(_USUAL_GROWTH * len(text), _HARMLESS_BYTES)


def abridge(text: str, outline: Outline, model: type[BaseModel], decoder: json.JSONDecoder) -> Abridged:
    """Raises what the decoder would. That must have an `object_pairs_hook`."""
    start = outline.root()
    if start is None:
        return Abridged(decoder.decode(text), is_cut=False)
    reader = _Reader(text, outline, decoder)
    data, _ = reader.container(model, start)
    reader.decode(0, len(text), hollow=start)  # Nothing may stand before or after it.
    return Abridged(data, reader.is_cut)


class _Reader:
    def __init__(self, text: str, outline: Outline, decoder: json.JSONDecoder) -> None:
        self._text, self._outline, self._decoder = text, outline, decoder
        self._room_for_faults = _FAULTY_PIECES
        self.is_cut = False

    def container(self, annotation: Any, start: int) -> tuple[Container, bool]:
        """With whether it is free of faults. Those between an object's fields are not looked for."""
        holder, is_list = container_in(annotation), self._text[start] == "["
        if holder is None or is_list != (get_origin(holder) is list):
            return [] if is_list else {}, False  # The fault will say only what kind of value it is.
        if holder == _FREE_FORM:
            faulty = self._faulty_metadata(start, 1)
            return faulty or {}, faulty is None
        kept: list[Any] = []
        is_sound, fields = True, getattr(holder, "model_fields", None)
        for piece in self._outline.pieces(start, _PIECE):
            is_full = not is_sound and self._room_for_faults <= 0
            if is_full and fields is None:
                self.is_cut = True
                break
            items = self._items(start, piece)
            if is_full and fields is not None and isinstance(items, dict):
                self.is_cut |= not items.keys() <= fields.keys()
                items = {name: items[name] for name in fields if name in items}
            is_sound &= self._complete(holder, items, piece)
            kept += items.items() if isinstance(items, dict) else items
        return kept if is_list else self._decoder.object_pairs_hook(kept), is_sound

    def _complete(self, holder: Any, items: Any, piece: Piece) -> bool:
        """Reads the long item of a piece, or hollows the metadata of short ones. False for a fault."""
        if piece.inner is not None:
            key = _only_key(items)
            items[key], is_sound = self.container(_annotation_at(holder, key), piece.inner)
        elif get_origin(holder):
            is_sound = _passes(holder, items)
        else:
            is_sound = all(_fits(_annotation_at(holder, name), value) for name, value in items.items())
        if not is_sound:
            self._room_for_faults -= 1
        elif piece.inner is None:
            _hollow_metadata(items)
        return is_sound

    def _faulty_metadata(self, start: int, depth: int) -> Container | None:
        """Its first piece that has a fault, if any."""
        if depth > MAX_METADATA_DEPTH:
            return [] if self._text[start] == "[" else {}
        for piece in self._outline.pieces(start, _PIECE):
            nested = items = self._items(start, piece)
            inner = None if piece.inner is None else self._faulty_metadata(piece.inner, depth + 1)
            if inner is not None:
                items[_only_key(items)] = inner
            for _ in range(depth - 1):
                nested = {"": nested}
            if not _passes(Metadata, nested):
                faulty: Container = items
                return faulty
        return None

    def _items(self, start: int, piece: Piece) -> Any:
        """A piece as a container of its own, in which a long item is empty."""
        follower = self._text[piece.end : piece.end + 1]
        opener = self._text[start]
        closer = {"[": "]", "{": "}"}[opener] if follower == "," else follower
        items = self.decode(piece.start, piece.end, opener, closer, hollow=piece.inner)
        if not items and (follower == "," or piece.start > start + 1):
            raise json.JSONDecodeError("Expecting value", self._text, piece.end)
        return items

    def decode(self, start: int, end: int, opener: str = "", closer: str = "", *, hollow: int | None) -> Any:
        """Without the contents of the container that begins at `hollow`."""
        gap_start = gap_end = end
        if hollow is not None:
            gap_start, gap_end = hollow + 1, self._outline.end_of(hollow)
        head = opener + self._text[start:gap_start]
        try:
            return self._decoder.decode(head + self._text[gap_end:end] + closer)
        except json.JSONDecodeError as error:
            is_after_gap = error.pos >= len(head)
            if is_after_gap and hollow is not None and self._outline.depth <= DEEPEST:
                self._skim(hollow)  # A stray quote or bracket in there would be the real cause.
            place = error.pos - len(head) + (gap_end if is_after_gap else gap_start)
            raise json.JSONDecodeError(error.msg, self._text, place) from None

    def _skim(self, start: int) -> None:
        """Raises the first error of syntax in a container."""
        for piece in self._outline.pieces(start, _PIECE):
            self._items(start, piece)
            if piece.inner is not None:
                self._skim(piece.inner)


def _only_key(items: Container) -> Any:
    return 0 if isinstance(items, list) else next(iter(items))


def _annotation_at(holder: Any, key: Any) -> Any:
    """None for an unknown field."""
    if get_origin(holder):
        return get_args(holder)[-1]
    return holder.model_fields[key].annotation if key in holder.model_fields else None


def _fits(annotation: Any, value: object) -> bool:
    """A known field's single value is small, so it is left to the check of the whole."""
    if annotation is None or not isinstance(value, list | dict):
        return annotation is not None
    holder = container_in(annotation)
    return holder is not None and _passes(Metadata if holder == _FREE_FORM else holder, value)


def _passes(annotation: Any, value: object) -> bool:
    try:
        stopping_validator(annotation).validate_python(value)
    except ValidationError:
        return False
    return True


def _hollow_metadata(checked: Container) -> None:
    if isinstance(checked, dict) and isinstance(checked.get("metadata"), dict):
        checked["metadata"] = {}
    for value in checked.values() if isinstance(checked, dict) else checked:
        if isinstance(value, list | dict):
            _hollow_metadata(value)
