"""The tables that TrueType and OpenType programs share, computed from the kept glyphs alone and with no dates."""

import struct
from collections.abc import Mapping
from itertools import accumulate

from redactlint.pdf.fonts.sfnt import Sfnt
from redactlint.pdf.geometry import Box

Cmaps = Mapping[tuple[int, int], Mapping[int, int]]
Metrics = Mapping[int, tuple[int, int, Box | None]]  # advance, left side bearing and bounds, by new glyph index


def write_sfnt(old: Sfnt, tables: dict[bytes, bytes], metrics: Metrics, bounds: list[int], cmaps: Cmaps) -> bytes:
    """A program around the `tables` that hold the outlines. Any `loca` among them has long offsets."""
    rows = (metrics.get(glyph, (0, 0, None)) for glyph in range(max(metrics) + 1))
    shared = {
        b"head": _head(old.tables[b"head"], bounds, b"loca" in tables),
        b"hhea": _hhea(old.tables[b"hhea"], metrics),
        b"hmtx": b"".join(struct.pack(">Hh", advance, bearing) for advance, bearing, _ in rows),
        b"post": struct.pack(">L28x", 0x30000),
    }
    if cmaps:
        shared[b"cmap"] = _cmap_table(cmaps)
    return _assemble(tables | shared)


def _head(old: bytes, bounds: list[int], long_offsets: bool) -> bytes:
    ending = struct.pack(">4h6shh", *bounds, old[44:50], 1 if long_offsets else 0, 0)
    return old[:8] + bytes(4) + old[12:20] + bytes(16) + ending


def _hhea(old: bytes, metrics: Metrics) -> bytes:
    inked = [(advance, left, int(box.width)) for advance, left, box in metrics.values() if box]
    extremes = (
        min((left for _, left, _ in inked), default=0),
        min((advance - left - width for advance, left, width in inked), default=0),
        max((left + width for _, left, width in inked), default=0),
    )
    widest = max(advance for advance, _, _ in metrics.values())
    clamped = (max(min(value, 0x7FFF), -0x8000) for value in extremes)
    return old[:10] + struct.pack(">H3h", widest, *clamped) + old[18:24] + struct.pack(">10xH", max(metrics) + 1)


def _cmap_table(cmaps: Cmaps) -> bytes:
    subtables = {key: _subtable(key, table) for key, table in sorted(cmaps.items())}
    offsets = accumulate(map(len, subtables.values()), initial=4 + 8 * len(subtables))
    records = [struct.pack(">HHL", *key, offset) for key, offset in zip(subtables, offsets, strict=False)]
    return struct.pack(">HH", 0, len(subtables)) + b"".join((*records, *subtables.values()))


def _subtable(key: tuple[int, int], table: Mapping[int, int]) -> bytes:
    if key == (1, 0):
        glyphs = [table.get(code, 0) for code in range(max(table, default=0) + 1)]
        return struct.pack(f">{5 + len(glyphs)}H", 6, 10 + 2 * len(glyphs), 0, 0, len(glyphs), *glyphs)
    if key == (3, 10):
        groups = [struct.pack(">LLL", point, point, glyph) for point, glyph in sorted(table.items())]
        return struct.pack(">HHLLL", 12, 0, 16 + 12 * len(groups), 0, len(groups)) + b"".join(groups)
    points = [*sorted(point for point in table if point < 0xFFFF), 0xFFFF]
    deltas = [(table[point] - point) & 0xFFFF for point in points[:-1]]
    count = len(points)
    header = (4, 16 + 8 * count, 0, 2 * count, *_search_fields(count, 2))
    return struct.pack(f">{8 + 4 * count}H", *header, *points, 0, *points, *deltas, 1, *[0] * count)


def _search_fields(count: int, size: int) -> tuple[int, int, int]:
    exponent = count.bit_length() - 1
    return size << exponent, exponent, size * count - (size << exponent)


def _checksum(data: bytes) -> int:
    return int(sum(struct.unpack(f">{len(data) // 4}L", data))) & 0xFFFFFFFF


def _assemble(tables: dict[bytes, bytes]) -> bytes:
    version = b"OTTO" if b"CFF " in tables else b"\0\1\0\0"
    directory = struct.pack(">4s4H", version, len(tables), *_search_fields(len(tables), 16))
    body, offsets = b"", {}
    for tag, table in sorted(tables.items()):
        padded = table + bytes(-len(table) % 4)
        offsets[tag] = 12 + 16 * len(tables) + len(body)
        directory += struct.pack(">4sLLL", tag, _checksum(padded), offsets[tag], len(table))
        body += padded
    font = bytearray(directory + body)
    struct.pack_into(">L", font, offsets[b"head"] + 8, (0xB1B0AFBA - _checksum(bytes(font))) & 0xFFFFFFFF)
    return bytes(font)
