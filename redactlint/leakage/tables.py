"""The bundled advance widths of common office fonts, and the names by which documents call them."""

import functools
import re
import string
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent / "data"
UNITS_PER_EM = 2048

FAMILIES = {
    "times": "times|liberationserif|tinos|nimbusrom|termes|thorndale",
    "arial": "arial|helv|liberationsans|arimo|nimbussan|heros|albany",
    "calibri": "calibri|carlito",
    "cambria": "cambria|caladea",
    "courier": "cour|liberationmono|cousine|nimbusmon|cumberland",
}
"""Each family, and a pattern for the names of the fonts that share its widths."""
STYLES = ("", "-bold", "-italic", "-bold-italic")
NAMES = tuple(family + style for style in STYLES for family in FAMILIES)

_BLOCKS = ((0x20, 0x7E), (0xA0, 0x17F), (0x218, 0x21B), (0x386, 0x3CE), (0x400, 0x45F), (0x2010, 0x201E))
REPERTOIRE = "".join(chr(point) for first, last in _BLOCKS for point in range(first, last + 1))
"""The characters that have a width in a table: Latin, Greek, Cyrillic and common punctuation."""
INDEX = {char: index for index, char in enumerate(REPERTOIRE)}
CORE = frozenset(string.ascii_letters + string.digits + " .,")  # metric-compatible fonts differ only outside these


@functools.cache
def load_tables() -> dict[str, tuple[int, ...]]:
    """Each name's widths in 2048ths of an em, in the order of `REPERTOIRE`."""
    with np.load(DATA / "widths.npz") as stored:
        return {name: tuple(row) for name, row in zip(NAMES, stored["widths"].tolist(), strict=True)}


def table_for(font_name: str) -> str | None:
    """The table that a name such as `ABCDEF+TimesNewRomanPS-BoldMT` points to."""
    name = re.sub("[^a-z]", "", font_name.rpartition("+")[2].lower())
    family = next((family for family, pattern in FAMILIES.items() if re.search(pattern, name)), None)
    if family is None:
        return None
    weight = "-bold" if "bold" in name else ""
    slant = "-italic" if "ital" in name or "obli" in name else ""
    return family + weight + slant
