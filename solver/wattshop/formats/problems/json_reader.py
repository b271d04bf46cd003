"""Problems as JSON."""

import json
from collections import Counter
from typing import Any

from wattshop.formats.source import Place, Reading
from wattshop.model.fields import shown


def read_json(text: str, place: Place, reading: Reading) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        # Python would keep the last of two `due`s without a word.
        if len(fields) < len(pairs):
            owner = f"the object with id {shown(fields['id'])}" if "id" in fields else "an object"
            for key, count in Counter(key for key, _ in pairs).items():
                if count > 1:
                    reading.report(place, f"{owner} has the field {shown(key)} {count} times")
        return fields

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise place.at(error.lineno).error(f"not valid JSON at column {error.colno}: {cause}") from None
    except RecursionError:
        raise place.error("the JSON is nested too deeply") from None


def _integer(digits: str) -> int | float:
    # int() refuses thousands of digits; as a float the number reaches validation, which names its place.
    return int(digits) if len(digits) < 1000 else float(digits)
