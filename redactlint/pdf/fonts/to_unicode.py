"""A font's ToUnicode map."""

from collections.abc import Iterator
from itertools import islice

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.pdf.fonts.cmap_syntax import parse_cmap, value_of
from redactlint.pdf.fonts.ranges import Ranges
from redactlint.pdf.fonts.values import name_of
from redactlint.pdf.streams import read_stream

MOST_CODES = 0x10000
_LONGEST_TEXT_BYTES = 512


def read_optional(obj: object) -> bytes:
    """The data of a stream that viewers can do without. Empty if the stream is missing or corrupt."""
    try:
        return read_stream(obj) if isinstance(obj, pikepdf.Stream) else b""
    except LimitError:
        raise
    except ReadError:
        return b""


class ToUnicode:
    def __init__(self, obj: object) -> None:
        source = parse_cmap(read_optional(obj))
        self._texts = Ranges(source.texts)
        self.identity = (source.parent or name_of(obj)).startswith("Identity")

    def utf16(self, code: int) -> bytes | None:
        """The bytes that the map gives for a code."""
        found = self._texts.find(value_of(code))
        if found is None:
            return (code & 0xFFFF).to_bytes(2) if self.identity else None
        first, offset = found[0][:_LONGEST_TEXT_BYTES], found[1]
        return ((int.from_bytes(first) + offset) % 256 ** len(first)).to_bytes(len(first)) if offset else first

    def text(self, code: int) -> str:
        data = self.utf16(code) or b""
        text = data.decode("latin-1") if len(data) == 1 else data.decode("utf-16-be", "ignore")
        return text.strip("\0\ufffd\uffff")

    def __iter__(self) -> Iterator[int]:
        """The values of the codes that the map lists."""
        return islice(self._texts, MOST_CODES)
