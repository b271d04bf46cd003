"""Turns JSON data into models, or into a list of faults that a person can act on."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from wattshop.model.codes import Code, CodedError
from wattshop.model.faults import MOST_FAULTS, Fault, InputError, Unlisted
from wattshop.model.field_errors import all_errors, count_alike, stopping_validator
from wattshop.model.fields import shown
from wattshop.model.gc_pause import collector_paused
from wattshop.model.places import Path, fault_at, fields_of, without_indices
from wattshop.model.problem import Problem
from wattshop.model.references import reference_faults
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
    "greater_than": "more than {gt:,.15g}",
    "greater_than_equal": "at least {ge:,.15g}",
    "less_than": "less than {lt:,.15g}",
    "less_than_equal": "at most {le:,.15g}",
    "literal_error": "{expected}",
}
_CODES: dict[str, Code] = {
    "missing": "missing",
    "too_short": "missing",
    "string_too_short": "missing",
    "too_long": "too_large",
    "string_too_long": "too_large",
    "extra_forbidden": "unknown_field",
    "literal_error": "not_a_choice",
    "enum": "not_a_choice",
}


def parse_problem(data: object) -> Problem:
    return parse(Problem, data)


@collector_paused()
def parse(model: type[Model], data: object, *, is_cut: bool = False) -> Model:
    """If `data` is a problem, or holds one under "problem", a refusal lists its unknown ids too.

    `is_cut` says that items are missing behind faulty ones, so that neither ids nor counts can be trusted.
    """
    try:
        parsed: Model = stopping_validator(model).validate_python(data)
    except ValidationError as first:
        errors = list(islice(all_errors(model, data, first), MOST_FAULTS + 1))
    else:
        return parsed
    suggestions, root = Suggestions(), fields_of(data)
    faults = [_worded(error, data, model, suggestions) for error in errors[:MOST_FAULTS]]
    if is_cut:
        faults.append(Unlisted.of(0, is_exact=False))
    elif len(errors) > MOST_FAULTS:
        faults.append(_rest(data, errors[:MOST_FAULTS]))
    elif "problem" in root and model is not Problem:
        faults += under("/problem", reference_faults(root["problem"]))
    elif "jobs" in root and model is Problem:
        faults += reference_faults(data)
    raise InputError(faults)


def _worded(error: ErrorDetails, data: object, model: type[BaseModel], suggestions: Suggestions) -> Fault:
    path = error["loc"]
    is_key = path[-1:] == ("[key]",)
    path = path[:-1] if is_key else path
    if isinstance(raised := error.get("ctx", {}).get("error"), CodedError):
        code, cause, advice = raised.code, f" {raised.cause}", raised.advice
    else:
        code, advice = code_of(error["type"]), ""
        cause = f" {cause_of(error)}{_hint(error, path, model, suggestions)}"
    cause = f" is not a valid key: it{cause}" if is_key else cause
    return fault_at(data, path, cause, code=code, advice=advice)


def code_of(kind: str) -> Code:
    """For a type of pydantic's errors."""
    return _CODES.get(kind, "out_of_range" if kind.startswith(("greater_", "less_")) else "wrong_type")


def _rest(data: object, listed: list[ErrorDetails]) -> Unlisted:
    """The rest of the document is not checked, but looked through for the last error that is listed."""
    *_, last = listed
    kind = (without_indices(last["loc"]), last["type"])
    alike = sum((without_indices(each["loc"]), each["type"]) == kind for each in listed)
    is_exact = last["type"] in ("missing", "extra_forbidden")  # other values may be as wrong
    return Unlisted.of(max(0, count_alike(data, last) - alike), is_exact=is_exact)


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


def _hint(error: ErrorDetails, path: Path, model: type[BaseModel], suggestions: Suggestions) -> str:
    """What may have been meant."""
    if error["type"] == "extra_forbidden":
        holder = without_indices(path[:-1])
        return suggestions.suggest(str(path[-1]), _field_names(model, holder), str(holder)).replace("'", "`")
    if error["type"] == "literal_error" and isinstance(error["input"], str):
        expected = error["ctx"]["expected"]
        return suggestions.suggest(error["input"], expected.split("'")[1::2], expected)
    return ""


def cause_of(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors, said of its field."""
    kind, context, value = error["type"], error.get("ctx", {}), error.get("input")
    if kind == "missing":
        return "is required"
    if kind == "extra_forbidden":
        return "is an unknown field"
    if kind == "value_error":
        return str(error["msg"]).removeprefix("Value error, ")
    if kind in ("too_short", "string_too_short") and context["min_length"] == 1:
        return "must not be empty"
    if kind in ("too_long", "string_too_long"):
        return f"must have at most {context['max_length']} {'items' if kind == 'too_long' else 'characters'}"
    if kind == "string_pattern_mismatch" and "24:00" in context["pattern"]:
        return f"must be a clock time from '00:00' to '24:00', not {shown(value)}"
    if kind not in _EXPECTED:
        return f"is not valid: {error['msg']}"
    return f"must be {_EXPECTED[kind].format(**context)}, not {shown(value)}"


def _field_names(model: type[BaseModel], holder: Path) -> list[str]:
    """The fields that the object reached through the keys `holder` may have."""
    current = model
    for key in holder:
        inner = _inner_models(current).get(str(key))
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
