"""The tables of a TrueType or OpenType program.

PDF writers leave out tables that fontTools' table classes rely on and truncate others, and viewers accept that.
"""

import struct
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

_MOST_SUBTABLES = 16
_MOST_MAPPINGS = 0x30000


class Sfnt:
    """Raises `struct.error` or `KeyError` where the data is damaged past use."""

    def __init__(self, data: bytes) -> None:
        start = struct.unpack_from(">L", data, 12)[0] if data.startswith(b"ttcf") else 0
        self.tables: dict[bytes, bytes] = {}
        for index in range(min(struct.unpack_from(">H", data, start + 4)[0], 64)):
            tag, _, offset, length = struct.unpack_from(">4sLLL", data, start + 12 + 16 * index)
            if length:
                self.tables.setdefault(tag, data[offset : offset + length])

    def field(self, tag: bytes, offset: int) -> int:
        """An unsigned 16-bit field of a table."""
        return int(struct.unpack_from(">H", self.tables[tag], offset)[0])

    @cached_property
    def glyph_count(self) -> int:
        return self.field(b"maxp", 4)

    @property
    def units_per_em(self) -> int:
        return self.field(b"head", 18)

    def metrics(self, glyph: int) -> tuple[int, int]:
        """A glyph's advance and left side bearing; zero past the end of a truncated table."""
        table, long_metrics = self.tables.get(b"hmtx", b""), self.field(b"hhea", 34)
        advance = 4 * max(min(glyph, long_metrics - 1), 0)
        bearing = advance + 2 if glyph < long_metrics else 4 * long_metrics + 2 * (glyph - long_metrics)
        return int.from_bytes(table[advance : advance + 2]), int.from_bytes(table[bearing : bearing + 2], signed=True)

    def cmaps(self) -> dict[tuple[int, int], dict[int, int]]:
        """Glyph indices by character, for each platform and encoding whose subtable can be read."""
        table = self.tables.get(b"cmap", b"")
        maps: dict[tuple[int, int], dict[int, int]] = {}
        for index in range(min(int.from_bytes(table[2:4]), _MOST_SUBTABLES)):
            try:
                platform, kind, offset = struct.unpack_from(">HHL", table, 4 + 8 * index)
                pairs = islice(_mappings(table[offset:]), _MOST_MAPPINGS)
                maps.setdefault((platform, kind), {point: glyph for point, glyph in pairs if glyph})
            except struct.error:
                continue
        return maps


def _mappings(data: bytes) -> Iterator[tuple[int, int]]:
    (layout,) = struct.unpack_from(">H", data)
    if layout == 0:
        yield from enumerate(data[6:262])
    elif layout == 4:
        count = struct.unpack_from(">H", data, 6)[0] // 2
        ends, starts, deltas, offsets = (
            struct.unpack_from(f">{count}H", data, position)
            for position in (14, 16 + 2 * count, 16 + 4 * count, 16 + 6 * count)
        )
        for index, (start, end, delta, offset) in enumerate(zip(starts, ends, deltas, offsets, strict=True)):
            for point in range(start, min(end, 0xFFFE) + 1):
                position = 16 + 6 * count + 2 * index + offset + 2 * (point - start)
                glyph = int.from_bytes(data[position : position + 2]) if offset else point
                yield point, (glyph + delta) & 0xFFFF if glyph or not offset else 0
    elif layout == 6:
        first, count = struct.unpack_from(">HH", data, 6)
        yield from enumerate(struct.unpack_from(f">{count}H", data, 10), first)
    elif layout == 12:
        for index in range(struct.unpack_from(">L", data, 12)[0]):
            start, end, glyph = struct.unpack_from(">LLL", data, 16 + 12 * index)
            yield from ((point, glyph + point - start) for point in range(start, end + 1))
    else:
        raise struct.error(f"cmap format {layout} is not used in PDF")
