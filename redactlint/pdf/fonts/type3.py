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

_TYPICAL_ADVANCE_EMS = 0.52  # of a letter in a text typeface
_STEPS_PER_DOUBLING = 3
_NARROWEST_ADVANCE_EMS, _WIDEST_ADVANCE_EMS = 0.15, 1.6  # the plausible range of a font's median advance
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
        """A Type 3 font does not state its em, so take it as 1 unless the glyphs' size rules that out."""
        scale = math.hypot(*self.matrix[:2])
        advances = sorted(width for value in self.stated_widths if (width := abs(number(value)) * scale))
        if advances:
            advance = advances[len(advances) // 2]
        else:
            box = [number(value) for value in items(entry(self.obj, "/FontBBox"))]
            height = abs(box[3] - box[1]) * math.hypot(*self.matrix[2:4]) if len(box) == 4 else 0.0
            advance = height * _TYPICAL_ADVANCE_EMS
        if not advance or _NARROWEST_ADVANCE_EMS <= advance <= _WIDEST_ADVANCE_EMS:
            return 1.0
        # Round to coarse steps, so that the estimate seldom depends on which letters the font has.
        steps = round(_STEPS_PER_DOUBLING * math.log2(advance / _TYPICAL_ADVANCE_EMS))
        return float(2 ** (steps / _STEPS_PER_DOUBLING))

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
