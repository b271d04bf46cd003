"""Turns JSON data into models, or into a list of faults that a person can act on."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from wattshop.model.faults import Fault, InputError
from wattshop.model.fields import shown
from wattshop.model.gc_pause import collector_paused
from wattshop.model.places import Path, fault_at, fields_of
from wattshop.model.problem import Problem
from wattshop.model.references import reference_faults
from wattshop.model.settings import Settings
from wattshop.model.suggestions import Suggestions

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "float_type": "a number",
    "float_parsing": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text",
    "string_unicode": "text without half of a surrogate pair",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "literal_error": "{expected}",
}


def parse_problem(data: object) -> Problem:
    return parse(Problem, data)


def parse_settings(data: object) -> Settings:
    return parse(Settings, data)


@collector_paused()
def parse(model: type[Model], data: object) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_from_errors(error.errors(include_url=False), data, model=model)) from None


def faults_from_errors(
    errors: Iterable[Mapping[str, Any]], data: object, prefix: str = "", model: type[BaseModel] | None = None
) -> list[Fault]:
    """Words pydantic's errors about `data`, whose model is `model`, and puts `prefix` before each pointer.

    If `data` is a problem, or holds one under "problem", its unknown and duplicate ids are listed too.
    """
    suggestions, root = Suggestions(), fields_of(data)
    faults = []
    for error in errors:
        path: Path = tuple(error["loc"])
        if path[:1] == ("body",) and "body" not in root:
            path = path[1:]
        is_key = path[-1:] == ("[key]",)
        path = path[:-1] if is_key else path
        cause = _cause(error, path, model, suggestions)
        faults.append(fault_at(data, path, f" is not a valid key: it{cause}" if is_key else cause))
    if "problem" in root and model is not Problem:
        faults += under("/problem", reference_faults(root["problem"]))
    elif "jobs" in root and model in (Problem, None):
        faults += reference_faults(data)
    return under(prefix, faults)


def under(prefix: str, faults: Iterable[Fault]) -> list[Fault]:
    """The faults of a document that is part of a larger one."""
    return [
        fault.model_copy(update={"pointer": prefix + fault.pointer})
        if prefix and fault.pointer is not None
        else fault
        for fault in faults
    ]


@contextmanager
def faults_under(prefix: str) -> Iterator[None]:
    """Puts `prefix` before the pointers of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(under(prefix, error.faults)) from None


def _cause(
    error: Mapping[str, Any], path: Path, model: type[BaseModel] | None, suggestions: Suggestions
) -> str:
    kind, context, value = error["type"], error.get("ctx", {}), error.get("input")
    if kind == "missing":
        return " is required"
    if kind == "extra_forbidden":
        holder = tuple(step for step in path[:-1] if isinstance(step, str))
        return " is an unknown field" + suggestions.suggest(
            str(path[-1]), _field_names(model, holder), str(holder)
        )
    if kind == "value_error":
        return " " + str(error["msg"]).removeprefix("Value error, ")
    if kind in ("too_short", "string_too_short") and context["min_length"] == 1:
        return " must not be empty"
    if kind in ("too_long", "string_too_long"):
        return f" must have at most {context['max_length']} {'items' if kind == 'too_long' else 'characters'}"
    if kind == "string_pattern_mismatch" and "24:00" in context["pattern"]:
        return f" must be a clock time from '00:00' to '24:00', not {shown(value)}"
    if kind not in _EXPECTED:
        return f" is not valid: {error['msg']}"
    cause = f" must be {_EXPECTED[kind].format(**context)}, not {shown(value)}"
    if kind == "literal_error" and isinstance(value, str):
        cause += suggestions.suggest(value, context["expected"].split("'")[1::2], context["expected"])
    return cause


def _field_names(model: type[BaseModel] | None, holder: tuple[str, ...]) -> list[str]:
    """The fields that the object reached through the keys `holder` may have."""
    for known, key in ((Problem, "problem"), (Settings, "settings")):
        if model is None and holder[:1] == (key,):
            return _field_names(known, holder[1:])
    current = model or Problem
    for key in holder:
        inner = _inner_models(current).get(key)
        if inner is None:
            return []
        current = inner
    return list(current.model_fields)


@cache
def _inner_models(model: type[BaseModel]) -> dict[str, type[BaseModel] | None]:
    return {name: next(_models_in(field.annotation), None) for name, field in model.model_fields.items()}


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
