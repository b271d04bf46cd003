"""Turns the XML of the ENTSO-E Transparency Platform (document type A44) into a table."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree import ElementTree

from wattshop.formats.source import Place, Reading
from wattshop.formats.tables.table import Cell, Row, Table, table_with
from wattshop.model.fields import shown

# Bidding zones by their Energy Identification Codes.
_ZONES = {
    "10YAT-APG------L": "AT", "10YBE----------2": "BE", "10YCA-BULGARIA-R": "BG", "10YCH-SWISSGRIDZ": "CH",
    "10YCZ-CEPS-----N": "CZ", "10Y1001A1001A82H": "DE-LU", "10YDK-1--------W": "DK1",
    "10YDK-2--------M": "DK2", "10Y1001A1001A39I": "EE", "10YES-REE------0": "ES", "10YFI-1--------U": "FI",
    "10YFR-RTE------C": "FR", "10YGB----------A": "GB", "10YGR-HTSO-----Y": "GR", "10YHR-HEP------M": "HR",
    "10YHU-MAVIR----U": "HU", "10Y1001A1001A59C": "IE", "10Y1001A1001A73I": "IT-NORD",
    "10YLT-1001A0008Q": "LT", "10YLV-1001A00074": "LV", "10YNL----------L": "NL", "10YNO-1--------2": "NO1",
    "10YNO-2--------T": "NO2", "10YNO-3--------J": "NO3", "10YNO-4--------9": "NO4",
    "10Y1001A1001A48H": "NO5", "10YPL-AREA-----S": "PL", "10YPT-REN------W": "PT", "10YRO-TEL------P": "RO",
    "10Y1001A1001A44P": "SE1", "10Y1001A1001A45N": "SE2", "10Y1001A1001A46L": "SE3",
    "10Y1001A1001A47J": "SE4", "10YSI-ELES-----O": "SI", "10YSK-SEPS-----K": "SK",
}  # fmt: skip
_HEADER = ["start", "end", "price", "unit", "area", "auction", "resolution"]
_SEQUENCE = "classificationSequence_AttributeInstanceComponent.position"

Element = ElementTree.Element


def entsoe_table(text: str, place: Place, reading: Reading) -> Table:
    root = _parse(text, place)
    kind = root.tag.rpartition("}")[2]
    if kind == "Acknowledgement_MarketDocument":
        raise place.error(
            f"is ENTSO-E's answer that it has no prices: {_text(root, 'Reason/text')[:300]!r}", code="missing"
        )
    if kind != "Publication_MarketDocument" or root.find(".//{*}price.amount") is None:
        raise place.error(
            "is XML or HTML, but not a price document of ENTSO-E; save it as CSV or xlsx", code="unreadable"
        )
    rows = []
    for series in root.iterfind("{*}TimeSeries"):
        zone, number = _text(series, "in_Domain.mRID"), _text(series, _SEQUENCE) or "1"
        market = "intraday" if _text(series, "contract_MarketAgreement.type") == "A07" else "day-ahead"
        unit = f"{_text(series, 'currency_Unit.name')}/{_text(series, 'price_Measure_Unit.name') or 'MWH'}"
        for period in series.iterfind("{*}Period"):
            labels = [unit, _ZONES.get(zone, zone), f"{market} {number}", _text(period, "resolution")]
            points = _points(period, _text(series, "curveType") == "A03", place, reading)
            rows += [Row(0, [*point, *labels]) for point in points]
    if len(auctions := {row.cells[5] for row in rows}) == 1 and auctions != {"day-ahead 1"}:
        reading.note(place, f"has only the auction {shown(auctions.pop())}, not the main day-ahead one")
    return table_with(place, _HEADER, rows, 0)


def _parse(text: str, place: Place) -> Element:
    # Entities can make a small file huge, and ENTSO-E declares none.
    if re.search(r"(?i)<!(DOCTYPE|ENTITY)", text):
        raise place.error(
            "is HTML, or XML with a DOCTYPE, which no document of ENTSO-E has", code="unreadable"
        )
    try:
        # The text is decoded already, whatever its first line says.
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        cause = str(error).partition(": line")[0]
        raise place.at(error.position[0]).error(f"is not valid XML: {cause}", code="unreadable") from None
    except ValueError:
        raise place.error("is not valid XML", code="unreadable") from None


def _text(element: Element, path: str) -> str:
    return (element.findtext("/".join("{*}" + name for name in path.split("/"))) or "").strip()


def _points(period: Element, repeats: bool, place: Place, reading: Reading) -> Iterator[list[Cell]]:
    """With curve type A03 a position is left out where its price is that of the one before."""
    written = [_text(period, f"timeInterval/{name}") for name in ("start", "end")]
    resolution = re.fullmatch(r"PT([1-9]\d{0,3})([MH])", _text(period, "resolution"))
    where = f"the period from {shown(written[0])}"
    if resolution is None:
        raise place.error(
            f"{where} has the resolution {shown(_text(period, 'resolution'))}, not one such as PT15M",
            code="unreadable",
        )
    step = timedelta(minutes=int(resolution[1]) * (60 if resolution[2] == "H" else 1))
    try:
        start, end = (datetime.fromisoformat(each.removesuffix("Z") + "Z") for each in written)
        points = period.findall("{*}Point")
        prices = {int(_text(point, "position")): float(_text(point, "price.amount")) for point in points}
    except ValueError:
        raise place.error(
            f"{where} has a time, position or price that cannot be read", code="unreadable"
        ) from None
    count = (end - start) // step
    if len(prices) < len(points) or not all(1 <= position <= count for position in prices):
        raise place.error(f"{where} has a position twice, or one outside 1 to {count}", code="unreadable")
    reading.count_cells(place, len(_HEADER) * max(count, 0))
    price: Cell = ""
    for index in range(count):
        price = prices.get(index + 1, price if repeats else "")
        yield [start + index * step, start + (index + 1) * step, price]
