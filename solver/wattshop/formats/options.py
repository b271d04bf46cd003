"""What a reader may be told about a file, and how much it takes on."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from wattshop.model.fields import InputModel, Text
from wattshop.model.problem import TimeUnit

PriceUnit = Literal["per_kwh", "per_mwh", "cents_per_kwh"]
CarbonUnit = Literal["kg_per_kwh", "g_per_kwh", "kg_per_mwh", "t_per_mwh"]


class ReadOptions(InputModel):
    """Settles what the files leave open."""

    time_unit: TimeUnit | None = None
    """The unit of numbers whose header names none. Default: that of the duration column, else minute."""
    start: Text | None = None
    """Time 0, as an ISO 8601 timestamp or date. Needed when a file has dates and no start of its own."""
    timezone: Text | None = None
    """The shop's IANA time zone, such as Europe/Berlin."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """How to read a date such as 03/04/2026."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, for a number such as 1,250."""
    encoding: Text | None = None
    """The encoding of text files, such as cp1252."""
    sheet: Text | None = None
    """The sheet that lists the operations."""
    layout: Literal["long", "wide"] | None = None
    """`long`: a row per option. `wide`: a column per machine."""
    zero_means: Literal["cannot_run", "no_time"] | None = None
    """What a 0 among other durations means in the wide layout."""
    columns: list[Text] = Field(default_factory=list, max_length=1000)
    """What columns of the operations table hold, each as HEADER=FIELD. The field `ignore` skips one."""
    price_column: Text | None = None
    """The column or bidding zone of the price file. A part of its name is enough."""
    price_unit: PriceUnit | None = None
    """The unit of the prices, if their header has none."""
    carbon_column: Text | None = None
    """The column of the carbon file. A part of its name is enough."""
    carbon_unit: CarbonUnit | None = None
    """The unit of the carbon values, if their header has none."""


@dataclass(frozen=True, slots=True)
class FileLimits:
    file_bytes: int = 256 * 2**20
    unpacked_bytes: int = 1024 * 2**20
    # Counted over the rectangle that a sheet spans, since that is what reading it costs.
    cells: int = 20_000_000
    workbook_s: float = 120
