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
_WORD_ARGUMENTS_FLAG = 0x1
_MORE_COMPONENTS_FLAG = 0x20
_INSTRUCTIONS_FLAG = 0x100
_TRANSFORM_BYTES = {0x8: 2, 0x40: 4, 0x80: 8}  # by a component's flag: one scale, x and y scales, a 2 by 2 matrix
_REPEAT_FLAG = 0x8
_SHORT_AND_SAME_FLAGS = ((0x2, 0x10), (0x4, 0x20))  # of a point's x, then of its y
_MOST_NESTED_COMPONENTS = 16
_HEADER_BYTES = 10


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
        return data if len(data) > _HEADER_BYTES and data[:2] != b"\0\0" else b""

    def drawn(self) -> set[int]:
        spans = pairwise(self._offsets[: self.count + 1])
        return {glyph for glyph, (start, end) in enumerate(spans) if start != end and self.data(glyph)}

    @property
    def mostly_blank(self) -> bool:
        """Whether most glyphs are empty, as they are when a subsetter keeps the typeface's glyph indices."""
        return len(self.drawn()) < self.count / 2

    def box(self, glyph: int) -> Box | None:
        data = self.data(glyph)
        return Box(*struct.unpack_from(">4h", data, 2)) if data else None

    def components(self, glyph: int) -> list[int]:
        data = self.data(glyph)
        return [int.from_bytes(data[start + 2 : start + 4]) for start, _, _ in _component_records(data)]

    def build(self, glyphs: Mapping[int, int], cmaps: Cmaps) -> tuple[bytes, int]:
        """The new program and its number of glyphs. `glyphs` maps each new index to an old glyph.

        Components take the lowest free indices. Any other free index holds an empty glyph.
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
        lengths = [length for _, length in copies.values()] + [len(tables.get(t, b"")) for t in (b"fpgm", b"prep")]
        tables |= {
            b"glyf": b"".join(outlines) or bytes(4),
            b"loca": struct.pack(f">{count + 1}L", *accumulate(map(len, outlines), initial=0)),
            b"maxp": self._maxp(list(index), count, max(lengths)),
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
            end, instructions = records[-1][1], 0
            if any(flags & _INSTRUCTIONS_FLAG for _, _, flags in records):
                instructions = int.from_bytes(data[end : end + 2])
                end += 2 + instructions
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
        """A glyph's number of points, its number of contours, and how deeply its components nest."""
        if depth > _MOST_NESTED_COMPONENTS:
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
    start, flags = _HEADER_BYTES, _MORE_COMPONENTS_FLAG if data[:1] >= b"\x80" else 0
    while flags & _MORE_COMPONENTS_FLAG:
        flags, _ = struct.unpack_from(">HH", data, start)
        transform = next((size for flag, size in _TRANSFORM_BYTES.items() if flags & flag), 0)
        end = start + (8 if flags & _WORD_ARGUMENTS_FLAG else 6) + transform
        yield start, end, flags
        start = end


def _point_count(data: bytes) -> int:
    return int(struct.unpack_from(">H", data, _HEADER_BYTES + 2 * int.from_bytes(data[:2]) - 2)[0]) + 1


def _simple_length(data: bytes) -> tuple[int, int]:
    """The length of a simple glyph, and of its instructions."""
    position = _HEADER_BYTES + 2 * int.from_bytes(data[:2])
    instructions = int.from_bytes(data[position : position + 2])
    position += 2 + instructions
    points, coordinates = _point_count(data), 0
    while points > 0:
        flags = data[position]
        times = 1 + data[position + 1] if flags & _REPEAT_FLAG else 1
        position += 2 if flags & _REPEAT_FLAG else 1
        for short, same in _SHORT_AND_SAME_FLAGS:
            if flags & short:
                coordinates += min(times, points)
            elif not flags & same:
                coordinates += 2 * min(times, points)
        points -= times
    return position + coordinates, instructions
