"""Units, as headers and cells spell them."""

import re

from wattshop.formats.tables.table import key_of, words_of


def _spellings(sizes: dict[float, str]) -> dict[str, float]:
    return {name: size for size, names in sizes.items() for name in names.split()}


SECONDS = _spellings(
    {
        1: "s sec secs second seconds sek sekunden secondes",
        60: "m min mins minute minutes minuten mmss mss",
        3600: "h hr hrs hour hours std stunden heures hhmm hmm hhmmss hmmss",
        86_400: "d day days tage jours",
    }
)
KILOWATTS = _spellings({0.001: "w watt watts", 1: "kw kilowatt kilowatts", 1000: "mw"})
KILOWATT_HOURS = _spellings({0.001: "wh", 1: "kwh", 1000: "mwh"})
DATE_ORDERS = {"ddmm": "dmy", "ttmm": "dmy", "mmdd": "mdy", "yymm": "ymd"}

_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]][\s:*]*", re.DOTALL)


def is_unit(text: str) -> bool:
    return any(key_of(text) in sizes for sizes in (SECONDS, KILOWATTS, KILOWATT_HOURS))


def split_unit(title: str) -> tuple[str, str]:
    """ "Run time (min)", "run_time_min" and "Run time in min" all give "Run time" in some form, and "min"."""
    if len(title) > 200:
        return title, ""
    if match := _BRACKETED.fullmatch(title):
        return match[1], key_of(re.sub(r"(?i)^in ", "", match[2]))
    *name, last = words_of(re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", title)) or [""]
    if name and (is_unit(last) or last == "utc"):
        return " ".join(name[:-1] if name[-1] == "in" else name), last
    return title, ""
