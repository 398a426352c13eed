"""What an embedded font program says about encoding and widths, for dictionaries that leave those to it."""

import io
import re
from dataclasses import dataclass, field
from typing import Any

import pikepdf

from redactlint.pdf.fonts.encodings import cff_encoding, glyph_text
from redactlint.pdf.fonts.to_unicode import read_optional
from redactlint.pdf.fonts.type1 import Type1Program
from redactlint.pdf.objects import entry

_SFNT_VERSIONS = (b"\0\1\0\0", b"true", b"OTTO", b"ttcf")
SYMBOL_CODE_OFFSETS = (0xF000, 0, 0xF100, 0xF200)  # added to a code in a symbol cmap, in the order to try them


def program_stream(descriptor: object) -> pikepdf.Stream | None:
    for key in ("/FontFile", "/FontFile2", "/FontFile3"):
        if isinstance(stream := entry(descriptor, key), pikepdf.Stream):
            return stream
    return None


def program_format(data: bytes) -> str:
    """One of "sfnt", "cff" and "type1". Like viewers, go by the bytes: the /FontFile key is often the wrong one."""
    if data[:4] in _SFNT_VERSIONS:
        return "sfnt"
    return "cff" if re.match(rb"\x01.[\x04-\x20]", data, re.DOTALL) else "type1"


@dataclass
class Program:
    """An embedded font program, with glyphs identified by name. It is empty if missing or unreadable."""

    order: list[str] = field(default_factory=list)
    encoding: dict[int, str] = field(default_factory=dict)
    characters: dict[int, str] = field(default_factory=dict)  # the glyph for each Unicode code point
    glyphs: Any = None  # the source of glyph widths: a Type 1 program, CFF charstrings or TrueType metrics
    scale: float = 0.001

    def width(self, name: str) -> float | None:
        """A glyph's advance in em."""
        try:
            if isinstance(self.glyphs, Type1Program):
                return self.glyphs.width(name) * self.scale
            glyph = self.glyphs[name]
            if isinstance(glyph, tuple):
                return float(glyph[0] * self.scale)
            from fontTools.pens.basePen import NullPen

            glyph.draw(NullPen())
            return float(glyph.width * self.scale)
        except Exception:  # fontTools has no error type of its own for a damaged glyph
            return None

    def texts(self) -> dict[str, str]:
        """The text of each glyph that the Unicode cmap reaches."""
        return {name: chr(point) for point, name in sorted(self.characters.items(), reverse=True) if point < 0x110000}

    def glyph_for(self, name: str) -> str | None:
        """The glyph that a name from the font's encoding selects."""
        text = glyph_text(name)
        return self.characters.get(ord(text), name) if len(text) == 1 else name or None


def load_program(descriptor: object) -> Program:
    data = read_optional(program_stream(descriptor))
    if not data:
        return Program()
    try:
        return {"sfnt": _from_sfnt, "cff": _from_cff, "type1": _from_type1}[program_format(data)](data)
    except Exception:  # viewers substitute another font for a damaged one, whatever the damage
        return Program()


def _from_type1(data: bytes) -> Program:
    font = Type1Program(data)
    return Program(encoding=font.encoding, glyphs=font, scale=font.scale)


def _from_cff(data: bytes) -> Program:
    from fontTools.cffLib import CFFFontSet

    fonts = CFFFontSet()
    fonts.decompile(io.BytesIO(data), None)
    top = fonts[0]
    names = {} if hasattr(top, "ROS") else cff_encoding(top.Encoding)
    return Program(list(top.charset), names, glyphs=top.CharStrings, scale=top.FontMatrix[0])


def _from_sfnt(data: bytes) -> Program:
    from redactlint.pdf.fonts.sfnt import Sfnt

    font = Sfnt(data)
    if b"CFF " in font.tables:
        program = _from_cff(font.tables[b"CFF "])
    else:
        order = [f"#{index}" for index in range(font.glyph_count)]
        metrics = {name: font.metrics(index) for index, name in enumerate(order)}
        program = Program(order, glyphs=metrics, scale=1 / font.units_per_em)
    for (platform, kind), table in sorted(font.cmaps().items()):
        named = {point: program.order[index] for point, index in table.items() if index < len(program.order)}
        if platform == 0 or (platform, kind) in ((3, 1), (3, 10)):
            program.characters |= named
        elif (platform, kind) in ((1, 0), (3, 0)):
            codes = {point & 0xFF: name for point, name in named.items() if point & ~0xFF in SYMBOL_CODE_OFFSETS}
            program.encoding = program.encoding | codes
    return program
