"""Dates and clock times as they are written in different countries."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import cached_property
from typing import NamedTuple

from wattshop.formats.tables.table import Cell, Unreadable, words_of

_MONTH_NAMES = (
    "january januar janvier", "february februar fevrier", "march marz mrz mars", "april avril", "may mai",
    "june juni juin", "july juli juillet", "august aout", "september septembre", "october oktober octobre",
    "november novembre", "december dezember decembre",
)  # fmt: skip
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1}
_ZONE_HOURS |= {"cest": 2, "mesz": 2, "eet": 2, "eest": 3}

_CLOCK = (
    r"(?P<hour>\d\d?)(?=:| ?[ap]\.?m| ?uhr)(:(?P<minute>\d\d)(:(?P<second>\d\d([.,]\d+)?))?)?"
    r" ?((?P<half>[ap])\.?m\.?|uhr)?"
)
_ZONE = rf"\(?(?P<zone>{'|'.join(_ZONE_HOURS)})? ?(?P<offset>[+-]\d\d?(:?\d\d)?)?\)?"
_WEEKDAY = r"((mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so)\.?,? "
_STAMP = re.compile(rf"({_WEEKDAY})?(?P<day>.+?)((t|,? (at )?){_CLOCK} ?{_ZONE})?")
_CLOCK_ALONE = re.compile(_CLOCK)
_NUMERIC_DAY = re.compile(r"(\d{1,4})([./-]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_YEARS_FROM_START = 3


class Written(NamedTuple):
    days: dict[str, date]  # by date order; under "" when the order is beyond doubt
    since_midnight: timedelta | None
    zone: timezone | None


def parse_date(text: str) -> Written | None:
    match = _STAMP.fullmatch(" ".join(text.lower().split())) if len(text) < 80 else None
    if not match or not (days := _days(match["day"])):
        return None
    try:
        return Written(days, _since_midnight(match) if match["hour"] else None, _zone(match))
    except ValueError:
        return None


def parse_clock(cell: Cell) -> timedelta | None:
    """The time since midnight, up to 24:00."""
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.combine(date.min, time())
    if isinstance(cell, timedelta):
        return timedelta(seconds=round(cell.total_seconds())) if timedelta() <= cell <= timedelta(1) else None
    if isinstance(cell, str) and (match := _CLOCK_ALONE.fullmatch(cell.lower())):
        with suppress(ValueError):
            return _since_midnight(match)
    return None


def clock_text(since_midnight: timedelta | None) -> str:
    if since_midnight is None or since_midnight % timedelta(minutes=1):
        raise Unreadable("is not a clock time in hours and minutes, such as 06:00")
    return "{:02}:{:02}".format(*divmod(since_midnight // timedelta(minutes=1), 60))


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or (isinstance(cell, str) and parse_date(cell) is not None)


def could_be_serial(number: float) -> bool:
    """Whether Excel's count of days would make this a date from 2009 to 2064."""
    return 40_000 <= number < 60_000


def from_serial(number: float) -> date:
    day = _EXCEL_DAY_ZERO + timedelta(days=int(number))
    return (
        datetime.combine(day, time()) + timedelta(seconds=round(number % 1 * 86_400)) if number % 1 else day
    )


def _since_midnight(match: re.Match[str]) -> timedelta:
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if (
        (match["half"] and not 1 <= hour <= 12)
        or max(minute, second) >= 60
        or (hour, minute, second) > (24, 0, 0)
    ):
        raise ValueError
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(match: re.Match[str]) -> timezone | None:
    if offset := match["offset"]:
        digits = offset[1:].replace(":", "")
        hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
        return timezone(int(offset[0] + "1") * timedelta(hours=int(hours), minutes=int(minutes)))
    return timezone(timedelta(hours=_ZONE_HOURS[match["zone"]])) if match["zone"] else None


def _days(text: str) -> dict[str, date]:
    if match := _NUMERIC_DAY.fullmatch(text):
        a, _, b, c = match.groups()
        orders = {"": (a, b, c)} if len(a) == 4 else {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    elif re.fullmatch(r"(19|2\d)\d{6}", text, re.ASCII):
        orders = {"": (text[:4], text[4:6], text[6:])}
    else:
        orders = _with_month_name(text)
    days = {}
    for order, (year, month, day) in orders.items():
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                days[order] = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    return days


def _with_month_name(text: str) -> dict[str, tuple[str, str, str]]:
    words = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", " ".join(words_of(text))))
    months = [MONTHS[word] for word in words if word in MONTHS]
    numbers = [word for word in words if word.isdigit()]
    if (len(words), len(months), len(numbers)) != (3, 1, 2):
        return {}
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return {"": (year, str(months[0]), day)}


class Dates:
    """Reads the dates of one table. What 03/04/2026 means is learnt from its other dates."""

    def __init__(
        self, stated: str | None, start_year: int | None, cells: Callable[[], Iterable[Cell]]
    ) -> None:
        self._stated, self._start_year, self._cells = stated, start_year, cells

    def read(self, cell: Cell, order: str | None = None) -> date:
        """A datetime, or a date if the cell has no time. `order` is what the file itself says."""
        try:
            return self._read(cell, order or self._stated)
        except OverflowError:
            raise Unreadable("is too far off", code="out_of_range") from None

    def _read(self, cell: Cell, order: str | None) -> date:
        if isinstance(cell, datetime):
            # A spreadsheet stores a fraction of a day, which can come out a hair short of the second.
            return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
        if isinstance(cell, date):
            return cell
        written = parse_date(cell) if isinstance(cell, str) else None
        if written is None:
            raise Unreadable("is not a number or a date such as 2027-03-01 14:00")
        day = self._day(written.days, order, dotted="." in str(cell)[:3])
        if written.since_midnight is None:
            return day
        return datetime.combine(day, time(), written.zone) + written.since_midnight

    def _day(self, days: dict[str, date], order: str | None, dotted: bool) -> date:
        if "" in days:
            return days[""]
        if order:
            if order not in days:
                raise Unreadable(f"is not a date in the order {order}")
            return days[order]
        days = self._plausible(days)
        fitting = {order: day for order, day in days.items() if order in self._orders}
        if dotted and "dmy" in fitting:  # no country writes month.day.year
            return fitting["dmy"]
        if len(set((fitting or days).values())) == 1:
            return next(iter((fitting or days).values()))
        meanings = " or ".join(f"{day.day} {day:%B %Y}" for day in (fitting or days).values())
        raise Unreadable(f"can be {meanings}", "date_order", list(fitting or days))

    def _plausible(self, days: dict[str, date]) -> dict[str, date]:
        """With time 0 in 2027, 15/03/27 is not in 2015."""
        year = self._start_year
        near = {
            order: day for order, day in days.items() if year and abs(day.year - year) <= _YEARS_FROM_START
        }
        return near or days

    @cached_property
    def _orders(self) -> set[str]:
        """The orders in which every date of the table can be read."""
        orders = {"dmy", "mdy", "ymd"}
        for text in {cell for cell in self._cells() if isinstance(cell, str)}:
            if (written := parse_date(text)) and "" not in written.days:
                orders &= set(self._plausible(written.days))
        return orders
