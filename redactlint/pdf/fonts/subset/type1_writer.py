"""Writing a Type 1 program from some of another's glyphs.

The PostScript around the glyphs is kept. Subroutines are inlined, except for the four standard ones and those that
hint replacement must call, which are renumbered.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fontTools.misc.eexec import encrypt
from fontTools.misc.psCharStrings import T1CharString

from redactlint.pdf.fonts.subset.outlines import NOTDEF, CharstringOutlines, UnsupportedFont
from redactlint.pdf.fonts.type1 import CHARSTRING_KEY, EEXEC_KEY, Charstring, Type1Program

Tokens = tuple[int | str, ...]

_FIXED_SUBROUTINES: tuple[Tokens, ...] = (
    (3, 0, "callothersubr", "pop", "pop", "setcurrentpoint", "return"),
    (0, 1, "callothersubr", "return"),
    (0, 2, "callothersubr", "return"),
    ("return",),
)
_REPLACE_HINTS = [1, 3, "callothersubr", "pop"]
_MOST_NESTED_CALLS = 16
_MOST_GLYPH_TOKENS = 100_000
_ENCODING = re.compile(rb"/Encoding\s+(?:\w+Encoding|\d+\s+array|\[).*?(?<![\w/.])def\b", re.DOTALL)
_TAGS_AND_COMMENTS = re.compile(rb"[A-Z]{6}\+|^%%[^\r\n]*[\r\n]+", re.MULTILINE)
_TRAILER = (b"0" * 64 + b"\n") * 8 + b"cleartomark\n"


class Type1Outlines(CharstringOutlines):
    def __init__(self, data: bytes) -> None:
        self._font = font = Type1Program(data)
        names = [key for key in font.charstrings if isinstance(key, str) and key != NOTDEF]
        if not names and NOTDEF not in font.charstrings:
            raise UnsupportedFont("its program has no glyphs")
        super().__init__([NOTDEF, *sorted(names)])
        self.encoding, self.scale = font.encoding, 1000 * font.scale
        self._decoded: dict[int | str, Tokens] = {}

    def charstring(self, glyph: int) -> Any:
        subroutines = list(_FIXED_SUBROUTINES)
        program = self._flatten(glyph, subroutines)
        return T1CharString(program=program, subrs=[T1CharString(program=list(tokens)) for tokens in subroutines])

    def build(self, glyphs: dict[str, int], encoding: Mapping[int, str]) -> tuple[bytes, bytes, bytes]:
        """The new program's clear, encrypted and closing parts. `glyphs` maps each new name to an old glyph."""
        glyphs = self.with_components(glyphs)
        subroutines = list(_FIXED_SUBROUTINES)
        programs = {name: self._flatten(glyph, subroutines) for name, glyph in glyphs.items()}
        sections = [
            (str, {b"/" + name.encode("latin-1"): program for name, program in programs.items()}),
            (int, {b"dup %d" % number: list(tokens) for number, tokens in enumerate(subroutines)}),
        ]
        private = self._font.private
        pieces, end = [], None  # built from the end of the private part backwards
        for kind, definitions in sections:
            if old := self._section(kind):
                if end is not None and old[-1].end > end:
                    raise UnsupportedFont("its program is laid out in an unusual way")
                pieces.append(_with_counts(private[old[-1].end : end], len(programs), len(subroutines)))
                pieces.append(b"".join(self._define(key, tokens, old[0]) for key, tokens in definitions.items()))
                end = old[0].start
        pieces.append(_with_counts(private[:end], len(programs), len(subroutines)))
        encrypted: bytes = encrypt(bytes(4) + b"".join(reversed(pieces)), EEXEC_KEY)[0]
        return self._clear_text(self.bounds(glyphs.values()), encoding), encrypted, _TRAILER

    def _section(self, kind: type) -> list[Charstring]:
        """The old glyphs or subroutines, which must be contiguous so that they can be replaced as one block."""
        found = [definition for key, definition in self._font.definitions if isinstance(key, kind)]
        if any(first.end != second.start for first, second in pairwise(found)):
            raise UnsupportedFont("its program is laid out in an unusual way")
        return found

    def _define(self, key: bytes, tokens: list[int | str], model: Charstring) -> bytes:
        charstring = T1CharString(program=tokens)
        charstring.compile()
        code, padding = charstring.bytecode, self._font.padding
        if padding >= 0:
            code = encrypt(bytes(padding) + code, CHARSTRING_KEY)[0]
        return b"%s %d %s %s %s\n" % (key, len(code), model.opener, code, model.closer)

    def _clear_text(self, bounds: list[int], encoding: Mapping[int, str]) -> bytes:
        entries = [b"dup %d /%s put\n" % (code, name.encode("latin-1")) for code, name in sorted(encoding.items())]
        array = b"/Encoding 256 array\n0 1 255 {1 index exch /.notdef put} for\n%sreadonly def" % b"".join(entries)
        text = _ENCODING.sub(lambda _: array, _TAGS_AND_COMMENTS.sub(b"", self._font.clear))
        return re.sub(rb"/FontBBox\s*[\[{][^\]}]*[\]}]", b"/FontBBox {%d %d %d %d}" % tuple(bounds), text)

    def _tokens(self, key: int | str) -> Tokens:
        if key not in self._decoded:
            charstring = T1CharString(self._font.plain(key))
            charstring.decompile()
            self._decoded[key] = tuple(charstring.program)
        return self._decoded[key]

    def _flatten(self, glyph: int, subroutines: list[Tokens]) -> list[int | str]:
        if self.names[glyph] not in self._font.charstrings:
            return [0, 0, "hsbw", "endchar"]
        self._steps = 0
        return self._inline(self.names[glyph], [], subroutines, 0)

    def _inline(
        self, key: int | str, output: list[int | str], subroutines: list[Tokens], depth: int
    ) -> list[int | str]:
        for token in self._tokens(key):
            self._steps += 1
            if depth > _MOST_NESTED_CALLS or self._steps > _MOST_GLYPH_TOKENS:
                raise UnsupportedFont("a glyph's subroutines do not end")
            if token == "return" or output[-1:] in (["endchar"], ["seac"]):
                break
            if token != "callsubr":
                output.append(token)
            elif output[-4:] == _REPLACE_HINTS and isinstance(output[-5], int):
                hints = (*self._inline(output[-5], [], subroutines, depth + 1), "return")
                if hints not in subroutines:
                    subroutines.append(hints)
                output[-5] = subroutines.index(hints)
                output.append(token)
            elif not isinstance(number := output.pop(), int):
                raise UnsupportedFont("a glyph's subroutines cannot be followed")
            elif self._tokens(number) in _FIXED_SUBROUTINES:
                output += [_FIXED_SUBROUTINES.index(self._tokens(number)), token]
            else:
                self._inline(number, output, subroutines, depth + 1)
        return output


def _with_counts(text: bytes, glyphs: int, subroutines: int) -> bytes:
    """PostScript from between the charstrings, with the new counts."""
    text = re.sub(rb"/CharStrings\s+\d+", b"/CharStrings %d" % glyphs, _TAGS_AND_COMMENTS.sub(b"", text))
    return re.sub(rb"/Subrs\s+\d+", b"/Subrs %d" % subroutines, text)
