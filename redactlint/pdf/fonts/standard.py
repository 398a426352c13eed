"""Standard fonts for the text that a repair adds."""

from typing import Literal

import pikepdf

from redactlint.pdf.fonts.encodings import glyph_text, named_encoding
from redactlint.pdf.fonts.metrics import standard_widths

_FIRST, _LAST = 32, 255


def standard_font(pdf: pikepdf.Pdf, name: Literal["Courier", "Helvetica"]) -> pikepdf.Object:
    """A new indirect WinAnsi font dictionary. Its widths are explicit, so every reader places text alike."""
    names, widths = named_encoding("WinAnsiEncoding"), standard_widths(name)
    return pdf.make_indirect(
        pikepdf.Dictionary(
            Type=pikepdf.Name.Font,
            Subtype=pikepdf.Name.Type1,
            BaseFont=pikepdf.Name("/" + name),
            Encoding=pikepdf.Name.WinAnsiEncoding,
            FirstChar=_FIRST,
            LastChar=_LAST,
            Widths=[int(widths[glyph_text(names.get(code, "bullet"))]) for code in range(_FIRST, _LAST + 1)],
        )
    )


def encode_standard(text: str) -> bytes | None:
    """The string that shows `text` in a `standard_font`, or None if WinAnsi has no glyph for some character."""
    try:
        data = text.replace("\N{SOFT HYPHEN}", "-").encode("cp1252")  # some readers take a soft one for a space
    except UnicodeEncodeError:
        return None
    return data if all(code >= _FIRST and code != 127 for code in data) else None
