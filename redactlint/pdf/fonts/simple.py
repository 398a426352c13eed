"""Type 1 and TrueType fonts: each code is one byte."""

from collections.abc import Iterable
from functools import cached_property

import pikepdf

from redactlint.pdf.fonts.base import Font
from redactlint.pdf.fonts.encodings import glyph_text, named_encoding, read_differences
from redactlint.pdf.fonts.program import program_stream
from redactlint.pdf.fonts.standard_widths import standard_name, standard_widths, substitute_name
from redactlint.pdf.fonts.values import items, name_of, number
from redactlint.pdf.objects import entry

SYMBOLIC_FLAG = 4
NONSYMBOLIC_FLAG = 32


class SimpleFont(Font):
    def __init__(self, obj: pikepdf.Object) -> None:
        super().__init__(obj, entry(obj, "/FontDescriptor"))
        self.first_code = int(number(entry(obj, "/FirstChar")))
        self.stated_widths = items(entry(obj, "/Widths"))

    @cached_property
    def flags(self) -> int:
        return int(number(entry(self.descriptor, "/Flags")))

    @cached_property
    def differences(self) -> dict[int, str]:
        return read_differences(entry(self.obj, "/Encoding", "/Differences"))

    @cached_property
    def base_encoding(self) -> str:
        """The name of the predefined encoding that the dictionary asks for, if any."""
        encoding = entry(self.obj, "/Encoding")
        return name_of(encoding) or name_of(entry(encoding, "/BaseEncoding"))

    def glyph_name(self, code: int) -> str:
        return self.differences.get(code) or self._base_names.get(code, "")

    @cached_property
    def _base_names(self) -> dict[int, str]:
        embedded = program_stream(self.descriptor) is not None
        if not embedded and (standard := standard_name(self.name)) in ("Symbol", "ZapfDingbats"):
            return named_encoding(standard)
        if names := named_encoding(self.base_encoding):
            return names
        if name_of(entry(self.obj, "/Subtype")) == "TrueType" or not isinstance(self.obj, pikepdf.Dictionary):
            return named_encoding("WinAnsiEncoding")
        return self.program.encoding or named_encoding("StandardEncoding")

    def _measure(self, code: int) -> float:
        if 0 <= code - self.first_code < len(self.stated_widths):
            return number(self.stated_widths[code - self.first_code]) / 1000
        missing = number(entry(self.descriptor, "/MissingWidth"))
        if self.stated_widths:
            return missing / 1000
        if self.program.glyphs is not None:
            for name in (self.program.glyph_for(self.glyph_name(code)), self.program.encoding.get(code), ".notdef"):
                if name and (width := self.program.width(name)) is not None:
                    return width
            return missing / 1000
        widths = standard_widths(substitute_name(self.name, self.flags))
        return widths.get(self._named_text(code), missing) / 1000

    def _implied_text(self, code: int) -> str:
        if self.flags & SYMBOLIC_FLAG and entry(self.obj, "/Encoding") is None and self.program.characters:
            return self._program_texts.get(self.program.encoding.get(code, "")) or self._named_text(code)
        return self._named_text(code)

    def _named_text(self, code: int) -> str:
        return glyph_text(self.glyph_name(code), "Dingbats" in self.name)

    def listed_codes(self) -> Iterable[int]:
        if not self.stated_widths:
            return range(256)
        return range(max(self.first_code, 0), min(self.first_code + len(self.stated_widths), 256))
