"""The widths of the fourteen standard fonts, which a PDF may leave to the viewer."""

import re
from functools import cache

from redactlint.pdf.fonts.encodings import glyph_text

_FAMILY = re.compile(
    r"(arial|helvetica|courier(?:new|std)?|times(?:newroman)?|symbol|(?:itc)?zapfdingbats)"
    r"(?:ps|mt|roman|regular|bold|italic|oblique)*"
)
_FIXED_PITCH_FLAG = 1
_SERIF_FLAG = 2


def standard_name(name: str) -> str | None:
    """The standard font that a name or one of its usual aliases stands for."""
    match = _FAMILY.fullmatch(re.sub(r"[ ,_-]", "", name.lower()))
    if not match:
        return None
    if match[1] == "symbol":
        return "Symbol"
    if match[1].endswith("dingbats"):
        return "ZapfDingbats"
    return _styled({"c": "Courier", "t": "Times"}.get(match[1][0], "Helvetica"), name)


def substitute_name(name: str, flags: int) -> str:
    """The standard font nearest to a font that has neither a program nor /Widths."""
    proportional = "Times" if flags & _SERIF_FLAG else "Helvetica"
    return standard_name(name) or _styled("Courier" if flags & _FIXED_PITCH_FLAG else proportional, name)


def _styled(family: str, name: str) -> str:
    name = name.lower()
    style = "Bold" if "bold" in name else ""
    if "italic" in name or "oblique" in name:
        style += "Italic" if family == "Times" else "Oblique"
    if family == "Times":
        style = style or "Roman"
    return f"{family}-{style}" if style else family


@cache
def standard_widths(name: str) -> dict[str, float]:
    """A standard font's widths by character, in thousandths of an em."""
    from pdfminer.fontmetrics import FONT_METRICS

    widths: dict[str, float] = dict(FONT_METRICS[name][1])
    if name == "ZapfDingbats":  # pdfminer files the glyph a12 under character 12
        return {glyph_text(f"a{ord(key)}", dingbats=True): width for key, width in widths.items()} | {" ": 278}
    if name != "Symbol":
        widths.setdefault("\N{EURO SIGN}", widths["0"])
    return widths
