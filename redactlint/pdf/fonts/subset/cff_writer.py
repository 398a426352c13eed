"""Writing a CFF program from some of another's glyphs.

Subroutines are inlined and widths stated in full, since a subsetter chooses both to suit the glyphs that it keeps.
"""

import io
import math
import struct
from collections.abc import Mapping, Sequence
from functools import reduce
from types import SimpleNamespace
from typing import Any

from fontTools import cffLib
from fontTools.misc.psCharStrings import T2CharString, T2WidthExtractor

from redactlint.pdf.fonts.encodings import cff_encoding
from redactlint.pdf.fonts.sfnt import Sfnt
from redactlint.pdf.fonts.subset.outlines import NOTDEF, CharstringOutlines, UnsupportedFont
from redactlint.pdf.fonts.subset.sfnt_writer import Cmaps, write_sfnt
from redactlint.pdf.geometry import Matrix, multiply

_TOP_KEYS = ("Notice", "Copyright", "ItalicAngle", "PaintType", "StrokeWidth", "ROS")
_DERIVED_PRIVATE_KEYS = ("Subrs", "defaultWidthX", "nominalWidthX")
_USUAL_MATRIX = (0.001, 0.0, 0.0, 0.001, 0.0, 0.0)
_NO_WIDTH = math.inf
_MOST_GLYPH_CALLS = 100_000
_MOST_GLYPH_TOKENS = 100_000


class _Flattener(T2WidthExtractor):  # type: ignore[misc]
    """Inlines a glyph's subroutines. It executes the glyph, since nothing else tells how long its hint masks are."""

    def __init__(self, glyph: Any) -> None:
        super().__init__(getattr(glyph.private, "Subrs", []), glyph.globalSubrs, 0, _NO_WIDTH)
        self._calls: list[Any] = []
        self.execute(glyph)
        self.program: list[Any] = []
        self._append(iter(self._calls[1:]), glyph)

    def execute(self, charstring: Any, **options: Any) -> None:
        self._calls.append(charstring)
        if len(self._calls) > _MOST_GLYPH_CALLS:
            raise UnsupportedFont("a glyph's subroutines do not end")
        super().execute(charstring, **options)

    def _append(self, calls: Any, charstring: Any) -> None:
        for token in charstring.program:
            if token == "return" or self.program[-1:] == ["endchar"]:
                return
            if token in ("callsubr", "callgsubr"):
                if not isinstance(self.program.pop(), int) or len(self.program) > _MOST_GLYPH_TOKENS:
                    raise UnsupportedFont("a glyph's subroutines cannot be followed")
                self._append(calls, next(calls))
            else:
                self.program.append(token)


class CffOutlines(CharstringOutlines):
    def __init__(self, data: bytes) -> None:
        fonts = cffLib.CFFFontSet()
        fonts.decompile(io.BytesIO(data), None)
        self._top = top = fonts[0]
        super().__init__(list(top.charset))
        self.cid_keyed = "ROS" in top.rawDict
        self.scale = 1000 * abs(self._matrix(top.FDArray[0] if self.cid_keyed else top)[0])
        self.encoding = {} if self.cid_keyed else cff_encoding(top.Encoding)
        self._flat: dict[int, list[Any]] = {}

    def glyph_of_cid(self, cid: int) -> int:
        if self.cid_keyed:
            return self.index.get(_cid_name(cid), 0)
        return cid if cid < self.count else 0

    def charstring(self, glyph: int) -> Any:
        private = SimpleNamespace(nominalWidthX=0, defaultWidthX=0)
        return T2CharString(program=list(self._program(glyph)), private=private)

    def build_named(self, name: str, glyphs: dict[str, int], encoding: Mapping[int, str]) -> bytes:
        if self.cid_keyed:
            raise UnsupportedFont("it is a simple font with a CID-keyed program")
        glyphs = self.with_components(glyphs)
        top = self._new_top(glyphs)
        top.FontMatrix = self._top.FontMatrix
        top.Private = _new_private(self._top.Private)
        if any(glyph != NOTDEF for glyph in encoding.values()):
            top.Encoding = [encoding.get(code, NOTDEF) for code in range(256)]
        return self._compile(name, top, glyphs)

    def build_cids(self, name: str, glyphs: Mapping[int, int]) -> tuple[bytes, list[int]]:
        """A new CID-keyed program and its CIDs. `glyphs` maps each new CID to an old glyph."""
        placed = dict(sorted({0: 0, **glyphs}.items()))
        if any(self.components(glyph) for glyph in placed.values()):
            raise UnsupportedFont("it is a composite font whose glyphs call accents by name")
        named = {_cid_name(cid): glyph for cid, glyph in placed.items()}
        top = self._new_top(named)
        top.ROS = self._top.ROS if self.cid_keyed else ("Adobe", "Identity", 0)
        top.CIDCount = max(placed) + 1
        selectors = [self._top.FDSelect[glyph] if self._has_selectors else 0 for glyph in placed.values()]
        kept = list(dict.fromkeys(selectors))
        top.FDSelect = cffLib.FDSelect(format=3)
        top.FDSelect.gidArray = [kept.index(selector) for selector in selectors]
        top.FDArray = cffLib.FDArrayIndex()
        for selector in kept:
            old = self._top.FDArray[selector] if self.cid_keyed else self._top
            new = cffLib.FontDict()
            if (matrix := self._matrix(old)) != _USUAL_MATRIX:
                new.FontMatrix = list(matrix)
            new.Private = _new_private(old.Private)
            top.FDArray.append(new)
        return self._compile(name, top, named), list(placed)

    def wrap(self, old: Sfnt, program: bytes, glyphs: Sequence[int], cmaps: Cmaps) -> bytes:
        """An OpenType file around a program built from `glyphs`. Viewers hint a bare program differently."""
        metrics = {}
        for index, glyph in enumerate(glyphs):
            box = self.box(glyph)
            metrics[index] = (round(self._program(glyph)[0]), round(box.x0) if box else 0, box)
        tables = {b"CFF ": program, b"maxp": struct.pack(">LH", 0x5000, len(glyphs))}
        return write_sfnt(old, tables, metrics, self.bounds(glyphs), cmaps)

    @property
    def _has_selectors(self) -> bool:
        return self.cid_keyed and "FDSelect" in self._top.rawDict

    def _matrix(self, part: Any) -> Matrix:
        """A CID-keyed font may state its matrix in its Top DICT, in a Font DICT, in both or in neither."""
        fonts = [part] if part is self._top else [part, self._top]
        stated = [tuple(font.FontMatrix) for font in fonts if "FontMatrix" in font.rawDict]
        return reduce(multiply, stated) if stated else _USUAL_MATRIX

    def _program(self, glyph: int) -> list[Any]:
        if glyph not in self._flat:
            old = self._top.CharStrings[self.names[glyph]]
            flat = _Flattener(old)
            program = flat.program if flat.program[-1:] == ["endchar"] else [*flat.program, "endchar"]
            if flat.width == _NO_WIDTH:
                width = old.private.defaultWidthX
            else:
                width = flat.width + old.private.nominalWidthX
                program = program[3 if program[2:3] == ["div"] else 1 :]
            self._flat[glyph] = [width, *program]
        return self._flat[glyph]

    def _new_top(self, glyphs: dict[str, int]) -> Any:
        top = cffLib.TopDict()
        for key in _TOP_KEYS:
            if key in self._top.rawDict:
                setattr(top, key, getattr(self._top, key))
        top.charset = list(glyphs)
        top.FontBBox = self.bounds(glyphs.values())
        return top

    def _compile(self, name: str, top: Any, glyphs: dict[str, int]) -> bytes:
        fonts = cffLib.CFFFontSet()
        fonts.major, fonts.minor, fonts.fontNames = 1, 0, [name]
        fonts.GlobalSubrs = top.GlobalSubrs = cffLib.GlobalSubrsIndex()
        fonts.topDictIndex = cffLib.TopDictIndex()
        fonts.topDictIndex.append(top)
        top.CharStrings = cffLib.CharStrings(None, top.charset, fonts.GlobalSubrs, None, None, None)
        for glyph_name, glyph in glyphs.items():
            top.CharStrings[glyph_name] = self.charstring(glyph)
        output = io.BytesIO()
        fonts.compile(output, SimpleNamespace(recalcBBoxes=False), isCFF2=False)
        return output.getvalue()


def _cid_name(cid: int) -> str:
    return f"cid{cid:05d}" if cid else NOTDEF


def _new_private(old: Any) -> Any:
    private = cffLib.PrivateDict()
    for key in old.rawDict:
        if key not in _DERIVED_PRIVATE_KEYS:
            setattr(private, key, getattr(old, key))
    return private
