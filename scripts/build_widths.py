"""Build redactlint/leakage/data/widths.npz from free fonts that share the advance widths of common office fonts.

With Debian's fonts-liberation2, fonts-crosextra-carlito and fonts-crosextra-caladea installed:

    python scripts/build_widths.py
"""

import unicodedata
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont

from redactlint.leakage.tables import DATA, NAMES, REPERTOIRE, UNITS_PER_EM

FONTS = Path("/usr/share/fonts/truetype")
FILES = {
    "times": "liberation2/LiberationSerif",
    "arial": "liberation2/LiberationSans",
    "courier": "liberation2/LiberationMono",
    "calibri": "crosextra/Carlito",
    "cambria": "crosextra/Caladea",
}
STYLES = {"": "Regular", "bold": "Bold", "italic": "Italic", "bold-italic": "BoldItalic"}


def table(name: str) -> list[int]:
    """One font's widths. A character that it lacks takes its base letter's, else that of `N` or `n`."""
    family, _, style = name.partition("-")
    font = TTFont(FONTS / f"{FILES[family]}-{STYLES[style]}.ttf")
    scale = UNITS_PER_EM / font["head"].unitsPerEm
    widths = {chr(point): round(font["hmtx"][glyph][0] * scale) for point, glyph in font.getBestCmap().items()}
    return [
        widths.get(char) or widths.get(unicodedata.normalize("NFKD", char)[0]) or widths["N" if char.isupper() else "n"]
        for char in REPERTOIRE
    ]


def main() -> None:
    np.savez_compressed(DATA / "widths.npz", widths=np.array([table(name) for name in NAMES], "<u2"))


if __name__ == "__main__":
    main()
