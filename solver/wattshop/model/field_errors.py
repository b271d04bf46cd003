"""pydantic's errors one at a time, so that whoever has seen enough can stop.

pydantic itself collects every error before it tells of any. With one wrong name in each row of a
large table, that takes many times the time and memory of reading a right one.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby, islice
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, SchemaError, SchemaValidator, core_schema

from wattshop.model.faults import MOST_FAULTS
from wattshop.model.places import Path, fields_of


@cache
def stopping_validator(annotation: Any) -> SchemaValidator | TypeAdapter[Any]:
    """Accepts what the annotation does, but leaves each list and dict at its first wrong item.

    pydantic has no public way to do that. With a release that lacks this one, it goes on to the end:
    the faults are the same, and only a refusal with very many of them takes longer.
    """
    adapter = TypeAdapter(annotation)
    try:
        # Otherwise each model's own validator would be used, whatever the schema says.
        return SchemaValidator(_stopping(adapter.core_schema), _use_prebuilt=False)
    except (TypeError, AttributeError, LookupError, SchemaError):
        return adapter


def all_errors(
    annotation: Any, value: Any, first: ValidationError, path: Path = ()
) -> Iterator[ErrorDetails]:
    """Those of `first`, which the stopping validator raised, and those of the items that it left out."""
    errors = first.errors(include_url=False)
    for error in errors:
        error["loc"] = (*path, *error["loc"])
    return _with_later_items(annotation, value, path, errors)


def count_alike(data: object, error: ErrorDetails) -> int:
    """How many rows of the whole document have this error's missing or unknown field, or its wrong value."""
    *way, last = error["loc"]
    holders = [data]
    for step in way:
        if isinstance(step, int):
            holders = [item for each in holders if isinstance(each, list) for item in each]
        else:
            holders = [each.get(step) for each in holders if isinstance(each, dict)]
    if isinstance(last, int):
        values: Iterator[object] = (item for each in holders if isinstance(each, list) for item in each)
    elif error["type"] == "missing":
        return sum(isinstance(each, dict) and last not in each for each in holders)
    else:
        values = (each[last] for each in holders if isinstance(each, dict) and last in each)
    if error["type"] == "extra_forbidden":
        return sum(1 for _ in values)
    wrong, is_wrong_type = error["input"], error["type"].endswith("_type")
    return sum(type(each) is type(wrong) and (is_wrong_type or each == wrong) for each in values)


def _stopping(schema: Any) -> Any:
    if isinstance(schema, list):
        return list(map(_stopping, schema))
    if not isinstance(schema, dict):
        return schema
    copy = {key: value if key == "default" else _stopping(value) for key, value in schema.items()}
    if copy.get("type") in ("list", "dict"):
        return copy | {"fail_fast": True}
    if copy.get("type") == "model-fields":
        return core_schema.no_info_before_validator_function(partial(_narrowed, list(copy["fields"])), copy)
    return copy


def _narrowed(known: list[str], value: object) -> object:
    """An object with this many fields is refused anyway, and each unknown one would be an error."""
    most = len(known) + MOST_FAULTS + 1
    if not isinstance(value, dict) or len(value) <= most:
        return value
    return dict(islice(value.items(), most)) | {name: value[name] for name in known if name in value}


def _errors(annotation: Any, value: object, path: Path) -> Iterator[ErrorDetails]:
    try:
        stopping_validator(annotation).validate_python(value)
    except ValidationError as error:
        return all_errors(annotation, value, error, path)
    return iter(())


def _with_later_items(
    annotation: Any, value: Any, path: Path, errors: Sequence[ErrorDetails]
) -> Iterator[ErrorDetails]:
    holder, depth = container_in(annotation), len(path)
    for steps, grouped in groupby(errors, lambda error: error["loc"][depth : depth + 1]):
        step, kind, group = steps[0] if steps else None, get_origin(holder), list(grouped)
        if kind is list and isinstance(step, int) and isinstance(value, list | tuple):
            [item] = get_args(holder)
            yield from _with_later_items(item, value[step], (*path, step), group)
            for later in range(step + 1, len(value)):
                yield from _errors(item, value[later], (*path, later))
            return  # A validator that did not stop has the later items' errors too.
        elif kind is dict and isinstance(value, dict) and step in value:
            for key in islice(value, list(value).index(step), None):
                yield from _errors(holder, {key: value[key]}, path) if len(value) > 1 else group
            return
        elif isinstance(step, str) and step in getattr(holder, "model_fields", ()):
            inner = holder.model_fields[step].annotation
            yield from _with_later_items(inner, fields_of(value).get(step), (*path, step), group)
        else:
            yield from group


def container_in(annotation: Any) -> Any:
    """The list, dict or model that a field may hold, if any."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return container_in(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return next(filter(None, map(container_in, get_args(annotation))), None)
    is_model = origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation if is_model or origin in (list, dict) else None
