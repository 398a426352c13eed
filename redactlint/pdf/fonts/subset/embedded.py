"""A font together with its program: which glyph each code selects, and whether the font was trimmed to fit the text."""

import string
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from functools import cache, cached_property

from redactlint.errors import LimitError
from redactlint.pdf.fonts import Font
from redactlint.pdf.fonts.base import SUBSET_TAG
from redactlint.pdf.fonts.composite import CompositeFont
from redactlint.pdf.fonts.encodings import glyph_text, named_encoding
from redactlint.pdf.fonts.program import SYMBOL_CODE_OFFSETS, program_format, program_stream
from redactlint.pdf.fonts.sfnt import Sfnt
from redactlint.pdf.fonts.simple import NONSYMBOLIC_FLAG, SYMBOLIC_FLAG, SimpleFont
from redactlint.pdf.fonts.subset.outlines import CharstringOutlines, Outlines, UnsupportedFont
from redactlint.pdf.fonts.subset.sfnt_writer import Cmaps
from redactlint.pdf.fonts.subset.truetype_writer import TrueTypeOutlines
from redactlint.pdf.fonts.values import name_of, number
from redactlint.pdf.objects import entry
from redactlint.pdf.streams import read_stream

LETTERS = frozenset(string.ascii_letters)
MAC, SYMBOL, UNICODE, FULL_UNICODE = (1, 0), (3, 0), (3, 1), (3, 10)  # cmap platform and encoding IDs

PRINTABLE = range(33, 127)
_FEWEST_WHOLE_CID_FONT_GLYPHS = 190  # about as many as Latin-1 has characters


class Extent(Enum):
    """How much of a font was chosen to suit the document's text."""

    WHOLE = "nothing"
    TABLES = "its widths or maps; the program is whole or not embedded"
    SUBSET = "its glyphs"


@contextmanager
def reading_program() -> Iterator[None]:
    """Turn errors into `UnsupportedFont`: fontTools may raise any type of error for a damaged program."""
    try:
        yield
    except (UnsupportedFont, LimitError):
        raise
    except Exception as error:
        raise UnsupportedFont("its program cannot be read") from error


@cache
def mac_codes() -> dict[str, int]:
    return {name: code for code, name in sorted(named_encoding("MacRomanEncoding").items(), reverse=True)}


def unicode_cmap(cmaps: Cmaps) -> dict[int, int]:
    keys = sorted(key for key in cmaps if key[0] == 0 or key in (UNICODE, FULL_UNICODE))
    return {point: glyph for key in keys for point, glyph in cmaps[key].items()}


class Embedded:
    def __init__(self, font: Font) -> None:
        self.font = font
        self.stream = None if font.type3 else program_stream(font.descriptor)
        self.wrapper: Sfnt | None = None  # the OpenType file around a CFF program

    @cached_property
    def outlines(self) -> Outlines:
        """Raises `UnsupportedFont` if there is no program that can be read."""
        if self.stream is None:
            raise UnsupportedFont("it has no program")
        with reading_program():
            data = read_stream(self.stream)
            kind = program_format(data)
            if kind == "type1":
                from redactlint.pdf.fonts.subset.type1_writer import Type1Outlines

                return Type1Outlines(data)
            if kind == "sfnt":
                font = Sfnt(data)
                if b"CFF " not in font.tables:
                    return TrueTypeOutlines(font)
                self.wrapper, data = font, font.tables[b"CFF "]
            from redactlint.pdf.fonts.subset.cff_writer import CffOutlines

            return CffOutlines(data)

    def share_program(self, other: "Embedded") -> None:
        """Use the program that `other` has read, which is this font's too."""
        self.outlines, self.wrapper = other.outlines, other.wrapper

    @cached_property
    def cmaps(self) -> Cmaps:
        if isinstance(self.outlines, TrueTypeOutlines):
            return self.outlines.cmaps
        return self.wrapper.cmaps() if self.wrapper else {}

    @cached_property
    def characters(self) -> dict[int, int]:
        """The glyph for each code point that the program knows by a Unicode cmap or by name."""
        names = () if isinstance(self.font, CompositeFont) else self.outlines.names
        by_name = {ord(text): glyph for glyph, name in enumerate(names) if len(text := glyph_text(name)) == 1}
        return by_name | unicode_cmap(self.cmaps)

    @cached_property
    def by_name(self) -> bool:
        """Whether a simple font's codes reach a TrueType program's glyphs through their names, not directly."""
        font = self.font
        if not isinstance(font, SimpleFont):
            return False
        if font.flags & SYMBOLIC_FLAG and not font.flags & NONSYMBOLIC_FLAG:
            return bool(named_encoding(font.base_encoding)) and not font.differences and SYMBOL not in self.cmaps
        return entry(font.obj, "/Encoding") is not None or UNICODE in self.cmaps

    def glyph(self, code: int) -> int:
        font, outlines = self.font, self.outlines
        if isinstance(font, CompositeFont):
            cid = font.cmap.cid(code)
            if isinstance(outlines, TrueTypeOutlines):
                return font.glyph_index(cid)
            from redactlint.pdf.fonts.subset.cff_writer import CffOutlines

            if not isinstance(outlines, CffOutlines):
                raise UnsupportedFont("it is a composite font with a Type 1 program")
            return outlines.glyph_of_cid(font.glyph_index(cid))
        name = self.glyph_name(code)
        text = glyph_text(name)
        by_text = self.characters.get(ord(text), 0) if len(text) == 1 else 0
        if isinstance(outlines, CharstringOutlines):
            return outlines.index.get(name) or by_text
        mac, symbol = self.cmaps.get(MAC, {}), self.cmaps.get(SYMBOL, {})
        by_symbol = next((symbol[offset + code] for offset in SYMBOL_CODE_OFFSETS if offset + code in symbol), 0)
        if self.by_name:
            return by_text or by_symbol or mac.get(mac_codes().get(name, -1), 0)
        return by_symbol or mac.get(code, 0) or (0 if symbol or mac else self.characters.get(code, 0))

    def glyph_name(self, code: int) -> str:
        """A simple font's name for a code, without reading the program a second time for its own encoding."""
        font = self.font
        assert isinstance(font, SimpleFont)
        if code in font.differences or named_encoding(font.base_encoding) or not self.outlines.encoding:
            return font.glyph_name(code)
        return self.outlines.encoding.get(code, "")

    @cached_property
    def extent(self) -> Extent:
        font = self.font
        names = (entry(font.obj, "/BaseFont"), entry(font.descriptor, "/FontName"))
        if font.type3:
            return Extent.SUBSET
        tagged = any(SUBSET_TAG.match(name_of(name)) for name in names)
        if self.stream is not None and (tagged or self._is_untagged_subset()):
            return Extent.SUBSET
        return Extent.TABLES if self._has_selective_tables() else Extent.WHOLE

    def _is_untagged_subset(self) -> bool:
        try:
            with reading_program():
                outlines = self.outlines
                if isinstance(outlines, TrueTypeOutlines) and (not self.cmaps or outlines.mostly_blank):
                    return True
                if isinstance(self.font, CompositeFont) and outlines.count < _FEWEST_WHOLE_CID_FONT_GLYPHS:
                    return True
                if isinstance(self.font, SimpleFont) and set(self.cmaps) == {MAC}:
                    return not all(code in self.cmaps[MAC] for code in PRINTABLE)
                letters = {letter for letter in LETTERS if ord(letter) in self.characters}
                return bool(letters) and letters not in (LETTERS, set(string.ascii_uppercase))
        except UnsupportedFont:
            return False

    def _has_selective_tables(self) -> bool:
        font = self.font
        if isinstance(font, SimpleFont):
            widths = dict(enumerate(map(number, font.stated_widths), font.first_code))
            return bool(widths) and not all(widths.get(code) for code in PRINTABLE)
        mapped = {font.to_unicode.text(code) for code in font.to_unicode}
        if mapped:
            return not mapped >= set(map(chr, PRINTABLE))
        return isinstance(font, CompositeFont) and 0 < len(font.stated_cids) < len(PRINTABLE)
