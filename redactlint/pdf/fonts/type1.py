"""The parts of a Type 1 program, found without running its PostScript."""

import re
from functools import cached_property
from typing import NamedTuple

from redactlint.pdf.fonts.encodings import named_encoding

EEXEC_KEY = 55665
CHARSTRING_KEY = 4330
_ENCODING_ENTRY = re.compile(rb"dup\s+(8#)?(\d{1,3})\s*/([^\s/]+)\s+put\s*")
_BINARY = re.compile(rb"(?:dup\s+(\d{1,5})|/([^\s/]+))\s+(\d{1,5})\s+(\S{1,8}) ")
_TERMINATOR = re.compile(rb"\s*(?:noaccess\s+|readonly\s+)?[^\s/]+\s*")


class Charstring(NamedTuple):
    """A glyph or subroutine, and the span of the private part that defines it."""

    code: bytes
    start: int
    end: int
    opener: bytes
    closer: bytes


class Type1Program:
    def __init__(self, data: bytes) -> None:
        data = _without_segment_headers(data)
        match = re.search(rb"currentfile\s+eexec[ \t\r\n]+", data)
        split = match.end() if match else len(data)
        self.clear, self._encrypted = data[:split], data[split:]

    @property
    def encoding(self) -> dict[int, str]:
        if re.search(rb"/Encoding\s+StandardEncoding", self.clear):
            return named_encoding("StandardEncoding")
        return {
            int(code, 8 if octal else 10): name.decode("latin-1")
            for octal, code, name in _ENCODING_ENTRY.findall(self.clear)
        }

    @property
    def scale(self) -> float:
        match = re.search(rb"/FontMatrix\s*\[\s*(\d*\.\d+)\s", self.clear)
        return float(match[1]) if match else 0.001

    @cached_property
    def private(self) -> bytes:
        """The decrypted part, without its four random bytes or the zeros that follow it."""
        from fontTools.misc.eexec import decrypt

        data = self._encrypted
        if match := re.match(rb"[0-9A-Fa-f]{4}[0-9A-Fa-f\s]*", data):
            digits = b"".join(match[0].split())
            data = bytes.fromhex(digits[: len(digits) & ~1].decode())
        plain: bytes = decrypt(data, EEXEC_KEY)[0][4:]
        end = plain.rfind(b"closefile")
        return plain if end < 0 else plain[:end] + b"closefile\n"

    @cached_property
    def padding(self) -> int:
        """How many random bytes begin each charstring; negative when they are not encrypted."""
        match = re.search(rb"/lenIV\s+(-?\d{1,2})", self.private)
        return int(match[1]) if match else 4

    @cached_property
    def definitions(self) -> list[tuple[int | str, Charstring]]:
        """Subroutines by number and glyphs by name, in the order of the file."""
        private = self.private
        found: list[tuple[int | str, Charstring]] = []
        position = 0
        while match := _BINARY.search(private, position):
            position = match.end()
            if match[4] not in (b"RD", b"-|"):
                position = match.start(3)
                continue
            end = position + int(match[3])
            if closer := _TERMINATOR.match(private, end):
                key = int(match[1]) if match[1] else match[2].decode("latin-1")
                code = private[position:end]
                found.append((key, Charstring(code, match.start(), closer.end(), match[4], closer[0].strip())))
                position = closer.end()
        return found

    @cached_property
    def charstrings(self) -> dict[int | str, Charstring]:
        return dict(reversed(self.definitions))

    def plain(self, key: int | str) -> bytes:
        """A glyph's or subroutine's decrypted code."""
        from fontTools.misc.eexec import decrypt

        code = self.charstrings[key].code
        return code if self.padding < 0 else bytes(decrypt(code, CHARSTRING_KEY)[0][self.padding :])

    def width(self, name: str) -> float:
        """A glyph's advance, from the operator that every glyph begins with."""
        from fontTools.misc.psCharStrings import T1CharString

        glyph = T1CharString(self.plain(name))
        glyph.decompile()
        stack: list[float] = []
        for token in glyph.program:
            if token == "div":
                stack[-2:] = [stack[-2] / stack[-1]]
            elif isinstance(token, str):
                return stack[2 if token == "sbw" else 1]
            else:
                stack.append(token)
        return 0.0


def _without_segment_headers(data: bytes) -> bytes:
    """Some writers embed a PFB file with its segment headers still in it."""
    parts, position = [], 0
    while data[position : position + 2] in (b"\x80\x01", b"\x80\x02"):
        end = position + 6 + int.from_bytes(data[position + 2 : position + 6], "little")
        parts.append(data[position + 6 : end])
        position = end
    return b"".join(parts) or data
