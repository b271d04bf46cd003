"""Reads a request's JSON. FastAPI would do it on the event loop, where a large body stalls every request."""

import json
import re
from collections import Counter
from typing import Any

from wattshop.model.faults import Fault, InputError
from wattshop.model.fields import shown

_BRACES_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")
_ALL_BUT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_ESCAPE = re.compile(rb"\\.")


class NotJsonError(Exception):
    pass


def read_json(body: bytes, max_nesting: int) -> Any:
    if not body.strip():
        raise NotJsonError("The body is empty; it must be JSON.")
    too_deep = Fault(message=f"the body nests more than {max_nesting} levels deep (WATTSHOP_MAX_NESTING)")
    try:
        # Windows tools add a byte-order mark, or write UTF-16.
        text = body.decode(json.detect_encoding(body))
        data = json.loads(text, object_pairs_hook=_object)
    except UnicodeDecodeError as error:
        raise NotJsonError(f"The body is not UTF-8: byte {error.start} cannot be read.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise NotJsonError(f"The body is not JSON: {error.msg.removesuffix(' at')} at {place}.") from None
    except RecursionError:
        raise InputError([too_deep]) from None
    except InputError:
        raise
    except ValueError:
        raise InputError([Fault(message="the body holds a number with thousands of digits")]) from None
    if _nests_deeper(text.encode(), max_nesting):
        raise InputError([too_deep])
    return data


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):  # The earlier value would vanish without a word.
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        holder = f"the object with id {shown(fields['id'])}" if "id" in fields else "one object"
        raise InputError([Fault(message=f"field {shown(name)} is given twice in {holder}")])
    return fields


def _nests_deeper(valid_json: bytes, levels: int) -> bool:
    structure = _ESCAPE.sub(b"", valid_json).translate(_BRACES_AS_BRACKETS, _ALL_BUT_STRUCTURE)
    brackets = b"".join(structure.replace(b'""', b"").split(b'"')[::2])
    for _ in range(levels):
        brackets = brackets.replace(b"[]", b"")  # Peels off the innermost level.
    return bool(brackets)
