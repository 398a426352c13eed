"""Writing a TrueType program from some of another's glyphs.

Outlines and instructions are copied as bytes. Every other table is either the same for any subset of the typeface,
or is computed here, or is left out.
"""

import struct
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import accumulate, pairwise

from redactlint.pdf.fonts.sfnt import Sfnt
from redactlint.pdf.fonts.subset.outlines import Outlines, UnsupportedFont
from redactlint.pdf.fonts.subset.sfnt_writer import Cmaps, write_sfnt
from redactlint.pdf.geometry import Box

_HINTING_TABLES = (b"cvt ", b"fpgm", b"prep")
_WORDS, _SCALE, _MORE, _XY_SCALE, _TWO_BY_TWO, _INSTRUCTIONS = 0x1, 0x8, 0x20, 0x40, 0x80, 0x100
_X_SHORT, _Y_SHORT, _REPEAT, _X_SAME, _Y_SAME = 0x2, 0x4, 0x8, 0x10, 0x20
_DEEPEST_COMPONENT = 16
_HEADER = 10


class TrueTypeOutlines(Outlines):
    def __init__(self, font: Sfnt) -> None:
        self.font, self.encoding = font, {}
        self.scale = 1000 / font.units_per_em
        self._glyf, loca = font.tables.get(b"glyf", b""), font.tables[b"loca"]
        if font.field(b"head", 50):
            self._offsets = list(struct.unpack_from(f">{len(loca) // 4}L", loca))
        else:
            self._offsets = [2 * offset for offset in struct.unpack_from(f">{len(loca) // 2}H", loca)]
        self.count = min(font.glyph_count, len(self._offsets) - 1)
        self._sizes: dict[int, tuple[int, int, int]] = {}

    @cached_property
    def cmaps(self) -> Cmaps:
        return self.font.cmaps()

    def data(self, glyph: int) -> bytes:
        if not 0 <= glyph < self.count:
            return b""
        start, end = self._offsets[glyph : glyph + 2]
        data = self._glyf[start : end if end >= start else None]
        return data if len(data) > _HEADER and data[:2] != b"\0\0" else b""

    def drawn(self) -> set[int]:
        spans = pairwise(self._offsets[: self.count + 1])
        return {glyph for glyph, (start, end) in enumerate(spans) if start != end and self.data(glyph)}

    @property
    def mostly_blank(self) -> bool:
        """As when a subsetter keeps the typeface's glyph numbers."""
        return len(self.drawn()) < self.count / 2

    def box(self, glyph: int) -> Box | None:
        data = self.data(glyph)
        return Box(*struct.unpack_from(">4h", data, 2)) if data else None

    def components(self, glyph: int) -> list[int]:
        data = self.data(glyph)
        return [int.from_bytes(data[start + 2 : start + 4]) for start, _, _ in _component_records(data)]

    def build(self, glyphs: Mapping[int, int], cmaps: Cmaps) -> tuple[bytes, int]:
        """A program with each old glyph at the new index that is its key, and its number of glyphs.

        Components take the lowest indices that are free, and the others that are free stay blank.
        """
        placed = {0: 0, **glyphs}
        index = {old: new for new, old in sorted(placed.items(), reverse=True)}
        free = (new for new in range(0xFFFF) if new not in placed)
        for old in self.closure(old for _, old in sorted(placed.items())):
            if old not in index:
                index[old] = next(free)
                placed[index[old]] = old
        count = max(placed) + 1
        copies = {old: self._copy(old, index) for old in index}
        outlines = [copies[placed[new]][0] if new in placed else b"" for new in range(count)]
        metrics = {new: (*self._metrics(old), self.box(old)) for new, old in placed.items()}
        tables = {tag: self.font.tables[tag] for tag in _HINTING_TABLES if tag in self.font.tables}
        longest = max(
            *(length for _, length in copies.values()), *(len(tables.get(t, b"")) for t in (b"fpgm", b"prep"))
        )
        tables |= {
            b"glyf": b"".join(outlines) or bytes(4),
            b"loca": struct.pack(f">{count + 1}L", *accumulate(map(len, outlines), initial=0)),
            b"maxp": self._maxp(list(index), count, longest),
        }
        return write_sfnt(self.font, tables, metrics, self.bounds(index), cmaps), count

    def _metrics(self, glyph: int) -> tuple[int, int]:
        return self.font.metrics(glyph) if glyph < self.count else (0, 0)

    def _copy(self, glyph: int, index: Mapping[int, int]) -> tuple[bytes, int]:
        """The glyph without whatever padding followed it, and the length of its instructions."""
        data = bytearray(self.data(glyph))
        if not data:
            return b"", 0
        if records := list(_component_records(bytes(data))):
            for start, _, _ in records:
                data[start + 2 : start + 4] = index[int.from_bytes(data[start + 2 : start + 4])].to_bytes(2)
            end, hinted = records[-1][1], any(flags & _INSTRUCTIONS for _, _, flags in records)
            instructions = int.from_bytes(data[end : end + 2]) if hinted else 0
            end += 2 + instructions if hinted else 0
        else:
            end, instructions = _simple_length(bytes(data))
        return bytes(data[:end]).ljust(end + -end % 4, b"\0"), instructions

    def _maxp(self, glyphs: list[int], count: int, instructions: int) -> bytes:
        sizes = [self._size(glyph, 0) for glyph in glyphs]
        maxima = [
            min(max((size[part] for size in sizes if bool(size[2]) == composite), default=0), 0xFFFF)
            for composite in (False, True)
            for part in (0, 1)
        ]
        parts = max(len(self.components(glyph)) for glyph in glyphs)
        interpreter = self.font.tables[b"maxp"][14:26].ljust(12, b"\0")
        ending = struct.pack(">3H", min(instructions, 0xFFFF), parts, max(depth for _, _, depth in sizes))
        return struct.pack(">L5H", 0x10000, count, *maxima) + interpreter + ending

    def _size(self, glyph: int, depth: int) -> tuple[int, int, int]:
        """Points, contours and levels of components."""
        if depth > _DEEPEST_COMPONENT:
            raise UnsupportedFont("its composite glyphs contain themselves")
        if glyph not in self._sizes:
            if parts := [self._size(part, depth + 1) for part in self.components(glyph)]:
                points, contours, depths = zip(*parts, strict=True)
                self._sizes[glyph] = (sum(points), sum(contours), max(depths) + 1)
            else:
                data = self.data(glyph)
                self._sizes[glyph] = (_point_count(data), int.from_bytes(data[:2]), 0) if data else (0, 0, 0)
        return self._sizes[glyph]


def _component_records(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The start, end and flags of each component of a composite glyph."""
    start, flags = _HEADER, _MORE if data[:1] >= b"\x80" else 0
    while flags & _MORE:
        flags, _ = struct.unpack_from(">HH", data, start)
        transform = 2 if flags & _SCALE else 4 if flags & _XY_SCALE else 8 if flags & _TWO_BY_TWO else 0
        end = start + (8 if flags & _WORDS else 6) + transform
        yield start, end, flags
        start = end


def _point_count(data: bytes) -> int:
    return int(struct.unpack_from(">H", data, _HEADER + 2 * int.from_bytes(data[:2]) - 2)[0]) + 1


def _simple_length(data: bytes) -> tuple[int, int]:
    """The length of a simple glyph, and of its instructions."""
    position = _HEADER + 2 * int.from_bytes(data[:2])
    instructions = int.from_bytes(data[position : position + 2])
    position += 2 + instructions
    points, coordinates = _point_count(data), 0
    while points > 0:
        flags = data[position]
        times = 1 + data[position + 1] if flags & _REPEAT else 1
        position += 2 if flags & _REPEAT else 1
        x = 1 if flags & _X_SHORT else 0 if flags & _X_SAME else 2
        y = 1 if flags & _Y_SHORT else 0 if flags & _Y_SAME else 2
        coordinates += min(times, points) * (x + y)
        points -= times
    return position + coordinates, instructions
