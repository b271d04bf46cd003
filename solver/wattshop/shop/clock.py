"""Converts between the problem's units, timestamps and clock times, and milliseconds from time 0."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from wattshop.model.fields import figure_text, parse_timestamp

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEAR = 365 * DAY + 6 * HOUR
UNIT_MS = {"second": SECOND, "minute": MINUTE, "hour": HOUR}
MINUTES_A_DAY = 24 * 60

UNIT_SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}
_SYMBOL_BY_MS = {UNIT_MS[unit]: symbol for unit, symbol in UNIT_SYMBOLS.items()}
_NO_START = "needs the problem to have a `start`"
_PLAIN_YEAR = 180 * DAY  # this near to time 0, a date needs no year


def is_date_only(moment: float | str) -> bool:
    return isinstance(moment, str) and len(moment) <= len("2027-03-01") and "T" not in moment.upper()


def minute_of_day(clock_time: str) -> int:
    return int(clock_time[:2]) * 60 + int(clock_time[3:])


def date_text(day: date, *, with_year: bool = True) -> str:
    return f"{day:%a} {day.day} {day:%b}" + f" {day.year}" * with_year


def wall_text(moment: datetime) -> str:
    """A time as a file gives it, for where the problem's clock is not known yet."""
    return f"{date_text(moment)} {moment:%H:%M %Z}".rstrip()


def duration_words(ms: int, *beside: int) -> str:
    """Such as "2 h 5 min", but exact enough to differ from the durations that it is compared with.

    In hours at most, since "a day" could be taken for a working day.
    """
    if ms < 0:
        return "-" + duration_words(-ms, *(-each for each in beside))
    for step in (MINUTE, SECOND, 1)[(ms < HOUR) + (ms < MINUTE) :]:
        rounded = round(ms / step) * step
        if all(round(each / step) * step != rounded for each in beside if each != ms):
            break
    parts = {"h": rounded // HOUR, "min": rounded % HOUR // MINUTE, "s": rounded % MINUTE / SECOND}
    return " ".join(f"{size:,.12g} {symbol}" for symbol, size in parts.items() if size) or "0 s"


@dataclass(frozen=True, slots=True)
class Clock:
    unit_ms: int
    zero: datetime | None = None  # in UTC
    zone: tzinfo = UTC

    def ms(self, moment: float | str) -> int:
        """A moment or a duration. Raises ValueError for a timestamp when time 0 is unknown."""
        if isinstance(moment, str):
            return self._since_zero(parse_timestamp(moment))
        return round(moment * self.unit_ms)

    def due_ms(self, moment: float | str) -> int:
        if is_date_only(moment):
            return self.wall(parse_timestamp(str(moment)).date(), MINUTES_A_DAY)
        return self.ms(moment)

    def wall(self, day: date, minutes: int) -> int:
        """When clocks in the zone first show at least `minutes` past the midnight that begins `day`."""
        local = datetime.combine(day, time(), self.zone) + timedelta(minutes=minutes)
        # In the time that a clock change skips, the second reading has the larger offset.
        while (local.utcoffset() or timedelta()) < (local.replace(fold=1).utcoffset() or timedelta()):
            local += timedelta(minutes=1)
        return self._since_zero(local)

    def local(self, ms: int) -> datetime:
        if self.zero is None:
            raise ValueError(_NO_START)
        return (self.zero + timedelta(milliseconds=ms)).astimezone(self.zone)

    def timestamp(self, ms: int) -> str:
        local = self.local(ms)
        return local.isoformat(timespec="milliseconds" if local.microsecond else "seconds")

    def moment(self, ms: int) -> float | str:
        """As a problem would hold it: a timestamp where that is possible."""
        return ms / self.unit_ms if self.zero is None else self.timestamp(ms)

    def moment_text(self, ms: int, *beside: int) -> str:
        """Such as "Mon 1 Mar 09:07", but exact enough to differ from the moments that it is compared with."""
        if self.zero is None:
            others = (each / self.unit_ms for each in beside)
            return f"{figure_text(ms / self.unit_ms, *others)} {self.unit_symbol}"
        return f"{self.day_text(ms)} {self.time_of_day_text(ms, *beside)}"

    def day_text(self, ms: int) -> str:
        return date_text(self.local(ms), with_year=abs(ms) > _PLAIN_YEAR)

    def time_of_day_text(self, ms: int, *beside: int) -> str:
        local = self.local(ms)
        others = [self.local(each) for each in beside if 0 < abs(each - ms) < MINUTE]
        for precision in ("minutes", "seconds", "milliseconds")[self.unit_ms == SECOND :]:
            text = local.time().isoformat(precision)
            if all(other.time().isoformat(precision) != text for other in others):
                break
        is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        return text + f" (UTC{local.isoformat()[-6:]})" * is_repeated

    def period_text(self, start: int, end: int) -> str:
        is_one_day = self.zero is not None and self.local(start).date() == self.local(end).date()
        until = self.time_of_day_text if is_one_day else self.moment_text
        return f"from {self.moment_text(start, end)} to {until(end, start)}"

    def zero_text(self) -> str:
        return "the plan's start" + ("" if self.zero is None else f" ({self.moment_text(0)})")

    def duration_text(self, ms: int, *beside: int) -> str:
        return duration_words(ms, *beside) if ms else f"0 {self.unit_symbol}"

    @property
    def unit_symbol(self) -> str:
        return _SYMBOL_BY_MS[self.unit_ms]

    def _since_zero(self, instant: datetime) -> int:
        if self.zero is None:
            raise ValueError(_NO_START)
        if instant.tzinfo is None:
            instant = instant.replace(tzinfo=self.zone)
        return round((instant - self.zero).total_seconds() * 1000)
