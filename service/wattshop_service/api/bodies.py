"""Reads a request's JSON. FastAPI would do it on the event loop, where a large body stalls every request."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from pydantic import BaseModel

from wattshop.model.abridging import Abridged, abridge, would_swell
from wattshop.model.faults import InputError, fault_of
from wattshop.model.fields import shown
from wattshop.model.json_outline import Outline
from wattshop.model.parse import parse
from wattshop_worker.config import Config

Others = ParamSpec("Others")
Value = TypeVar("Value")


class NotJsonError(Exception):
    pass


def with_json(body: bytes, max_nesting: int, model: type[BaseModel], work: Callable[[Any], Value]) -> Value:
    """Gives `work` the body's data. An oddly shaped body is tried abridged first, in an extra call."""
    if trial := _abridged(body, max_nesting, model):
        if trial.is_cut:
            parse(model, trial.data, is_cut=True)
        else:
            work(trial.data)
        del trial
    return work(read_json(body, max_nesting))


def takes_json(
    model: type[BaseModel],
) -> Callable[
    [Callable[Concatenate[Any, Config, Others], Value]], Callable[Concatenate[bytes, Config, Others], Value]
]:
    """Turns a function of a request's data into one of its bytes, by way of `with_json`."""

    def decorate(
        work: Callable[Concatenate[Any, Config, Others], Value],
    ) -> Callable[Concatenate[bytes, Config, Others], Value]:
        @wraps(work)
        def from_body(body: bytes, config: Config, /, *others: Others.args, **named: Others.kwargs) -> Value:
            return with_json(
                body, config.max_nesting, model, lambda data: work(data, config, *others, **named)
            )

        return from_body

    return decorate


def read_json(body: bytes, max_nesting: int) -> Any:
    with _explained(max_nesting):
        text = _text_of(body)
        depth = Outline(text).depth
        data = _DECODER.decode(text)
    if depth > max_nesting:  # Only now, since a missing quote or bracket can look like nesting.
        raise _too_deep(max_nesting)
    return data


def _abridged(body: bytes, max_nesting: int, model: type[BaseModel]) -> Abridged | None:
    """None for a body that may as well be read whole."""
    with _explained(max_nesting):
        if not would_swell(text := _text_of(body)):
            return None
        outline = Outline(text)
        if outline.depth > max_nesting:
            raise _too_deep(max_nesting)
        return abridge(text, outline, model, _DECODER)


def _text_of(body: bytes) -> str:
    if not body.strip():
        raise NotJsonError("The body is empty; it must be JSON.")
    return body.decode(json.detect_encoding(body))  # Windows tools add a byte-order mark, or write UTF-16.


@contextmanager
def _explained(max_nesting: int) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError as error:
        raise NotJsonError(f"The body is not UTF-8: byte {error.start} cannot be read.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise NotJsonError(f"The body is not JSON: {error.msg.removesuffix(' at')} at {place}.") from None
    except RecursionError:
        raise _too_deep(max_nesting) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(
            [fault_of("too_large", "the body holds a number with thousands of digits")]
        ) from None


def _too_deep(max_nesting: int) -> InputError:
    cause = f"the body nests more than {max_nesting} levels deep"
    return InputError([fault_of("too_large", cause, advice=" (WATTSHOP_MAX_NESTING)")])


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):  # The earlier value would vanish without a word.
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        holder = f"the object with id {shown(fields['id'])}" if "id" in fields else "one object"
        raise InputError([fault_of("duplicate", f"field {shown(name)} is given twice in {holder}")])
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
