"""Type 3 fonts, whose glyphs are content streams in a space of their own."""

import math
import re
from functools import cached_property

import pikepdf

from redactlint.pdf.fonts.encodings import named_encoding
from redactlint.pdf.fonts.simple import SimpleFont
from redactlint.pdf.fonts.to_unicode import read_optional
from redactlint.pdf.fonts.values import items, make_name, number
from redactlint.pdf.objects import entry

_TYPICAL_ADVANCE = 0.52
"""Of a letter in a text face, in em."""
_STEPS_PER_OCTAVE = 3
_PLAUSIBLE_ADVANCES = (0.15, 1.6)
_LEADING_NUMBER = re.compile(rb"\s*([+-]?(?:\d{1,9}\.?\d*|\.\d+))\s")
_NUMBERED_NAME = re.compile(r"[A-Za-z]?(\d{1,3})")


class Type3Font(SimpleFont):
    type3 = True

    def __init__(self, obj: pikepdf.Object) -> None:
        super().__init__(obj)
        matrix = [number(value) for value in items(entry(obj, "/FontMatrix"))]
        self.matrix = tuple(matrix) if len(matrix) == 6 else (0.001, 0.0, 0.0, 0.001, 0.0, 0.0)
        self.flipped = self.matrix[3] < 0
        self.em = self._estimate_em()

    def procedure(self, code: int) -> pikepdf.Stream | None:
        """The content stream that draws a code."""
        procedures, name = entry(self.obj, "/CharProcs"), self.glyph_name(code)
        found = procedures.get(make_name(name)) if name and isinstance(procedures, pikepdf.Dictionary) else None
        return found if isinstance(found, pikepdf.Stream) else None

    def _estimate_em(self) -> float:
        """Nothing states the em, so it is 1 unless the glyphs' size rules that out."""
        scale = math.hypot(*self.matrix[:2])
        advances = sorted(width for value in self.stated_widths if (width := abs(number(value)) * scale))
        if advances:
            advance = advances[len(advances) // 2]
        else:
            box = [number(value) for value in items(entry(self.obj, "/FontBBox"))]
            height = abs(box[3] - box[1]) * math.hypot(*self.matrix[2:4]) if len(box) == 4 else 0.0
            advance = height * _TYPICAL_ADVANCE
        if not advance or _PLAUSIBLE_ADVANCES[0] <= advance <= _PLAUSIBLE_ADVANCES[1]:
            return 1.0
        # In coarse steps, so that the estimate seldom depends on just which letters the font has.
        return float(2 ** (round(_STEPS_PER_OCTAVE * math.log2(advance / _TYPICAL_ADVANCE)) / _STEPS_PER_OCTAVE))

    @cached_property
    def _base_names(self) -> dict[int, str]:
        return named_encoding(self.base_encoding) or named_encoding("StandardEncoding")

    def _measure(self, code: int) -> float:
        if 0 <= code - self.first_code < len(self.stated_widths):
            return number(self.stated_widths[code - self.first_code]) * self.matrix[0]
        match = _LEADING_NUMBER.match(read_optional(self.procedure(code)))
        return float(match[1]) * self.matrix[0] if match else 0.0

    def _implied_text(self, code: int) -> str:
        """Bitmap fonts from TeX name a glyph after its code, such as /a65, and keep to ASCII for letters."""
        numbered = _NUMBERED_NAME.fullmatch(self.glyph_name(code))
        if numbered and int(numbered[1]) == code and 32 <= code < 127:
            return chr(code)
        return self._named_text(code)
