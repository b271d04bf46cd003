"""How problems and results are stored.

Format 1 is the JSON that the API serves, deflated. Serving it needs no parsing and no model, so it is
quick and cannot be broken by a stricter one. To change the format, raise FORMAT and teach `unpack` both.
"""

import json
import types
import typing
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from wattshop.model.result import Result, ResultSummary, ScheduledOperation, SolutionSummary

FORMAT = 1

# previous: the parent's schedule. terms: how far it is to be kept. front: the values of the best plans of
# a running search. checkpoint: those plans, in the solver's own format. summary: a result without operations.
# original: a what-if's problem without its changes. changes: those, in words.
DocumentKind = Literal[
    "problem", "previous", "terms", "front", "checkpoint", "summary", "original", "changes"
]
Model = TypeVar("Model", bound=BaseModel)

ROWS = TypeAdapter(list[ScheduledOperation])


class Packed(NamedTuple):
    format: int
    body: bytes


@dataclass(frozen=True)
class PackedResult:
    summary: Packed
    solutions: list[Packed]
    chosen: int
    chosen_values: dict[str, float]
    why_chosen: str
    warnings: list[str]
    chosen_changes: int | None = None
    dropped_plans: int = 0


def pack(text: str | bytes, level: int = 4) -> Packed:
    return Packed(FORMAT, zlib.compress(text.encode() if isinstance(text, str) else text, level))


def unpack(packed: Packed) -> bytes:
    if packed.format != FORMAT:
        raise ValueError(f"stored format {packed.format} needs a newer release of wattshop")
    return zlib.decompress(packed.body)


def pack_result(result: Result) -> PackedResult:
    summary = result.model_dump(mode="json", include=set(ResultSummary.model_fields), exclude_defaults=True)
    summary["solutions"] = [
        solution.model_dump(mode="json", include=set(SolutionSummary.model_fields), exclude_defaults=True)
        for solution in result.solutions
    ]
    return PackedResult(
        summary=pack(json.dumps(summary)),
        solutions=[pack(solution.model_dump_json(exclude_defaults=True)) for solution in result.solutions],
        chosen=result.chosen,
        chosen_values=summary["solutions"][result.chosen]["values"],
        why_chosen=result.why_chosen,
        warnings=result.warnings,
        chosen_changes=result.solutions[result.chosen].changes,
        dropped_plans=result.statistics.dropped_plans,
    )


def restore(model: type[Model], stored: Packed | Mapping[str, Any]) -> Model:
    """Rebuild an input that was accepted once, even if today's model would refuse it."""
    data = json.loads(unpack(stored)) if isinstance(stored, Packed) else stored
    try:
        return model.model_validate(data)
    except ValidationError:
        return typing.cast(Model, _unchecked(model, data))


def _unchecked(annotation: Any, value: Any) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _unchecked(arguments[0], value)
    if origin in (types.UnionType, typing.Union):
        built = (_unchecked(member, value) for member in arguments)
        return next((candidate for candidate in built if candidate is not value), value)
    if origin is list and isinstance(value, list):
        return [_unchecked(arguments[0], item) for item in value]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and isinstance(value, dict):
        fields = annotation.model_fields
        return annotation.model_construct(
            **{
                name: _unchecked(fields[name].annotation, item)
                for name, item in value.items()
                if name in fields
            }
        )
    return value
