"""The few SVG elements that the chart needs. Every text and attribute is escaped here."""

import re
import unicodedata
from html import escape

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def _escaped(value: object) -> str:
    return (
        f"{value:.2f}".rstrip("0").rstrip(".")
        if isinstance(value, float)
        else escape(_NOT_XML.sub(" ", str(value)))
    )


def element(name: str, *children: str, **attributes: object) -> str:
    """`children` are elements. In an attribute's name, _ stands for -; one that is None is left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{''.join(children)}</{name}>" if children else f"<{name}{written}/>"


def text(content: str, x: float, y: float, **attributes: object) -> str:
    return element("text", _escaped(content), x=x, y=y, **attributes)


def title(content: str) -> str:
    return element("title", _escaped(content))


def width_of(content: str, font_size: float) -> float:
    """A generous estimate, since the reader's font is unknown."""
    wide = 0 if content.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in content)
    return font_size * (0.64 * len(content) + 0.4 * wide)


def shortened(content: str, width: float, font_size: float) -> str:
    if width_of(content, font_size) <= width:
        return content
    while content and width_of(content + "…", font_size) > width:
        content = content[:-1]
    return content + "…"
