"""Encode bitmaps as a dictionary of the shapes that repeat, the places where those stand, and the ink that is left.

Only shapes that match in every pixel share a symbol, so no letter can turn into another.
"""

from __future__ import annotations

import struct
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.writing.jbig2 import arithmetic
from redactlint.pdf.writing.jbig2.arithmetic import ADAPTIVE_PIXELS, Ink, IntegerKind, Run, coded, integer

_DICTIONARY, _TEXT_REGION, _GENERIC_REGION, _PAGE = 0, 6, 38, 48  # segment types
_MOST_SYMBOLS = 2**15
_SYMBOL_SIDE_PIXELS = range(4, 500)  # the longer side; a speck takes fewer bits in the generic region
_STRIP_BITS = 2


class _Shape(NamedTuple):
    height: int
    width: int
    bits: bytes

    def ink(self) -> Ink:
        flat = np.unpackbits(np.frombuffer(self.bits, np.uint8), count=self.height * self.width)
        return flat.reshape(self.height, self.width).astype(bool)


class _SymbolInstance(NamedTuple):
    left: int
    bottom: int
    shape: _Shape


class SymbolDictionary:
    """The shapes that repeat in some bitmaps. These are read as they are needed, so that few are held at once."""

    def __init__(self, bitmaps: Sequence[Callable[[], Ink]]) -> None:
        counts = Counter(place.shape for bitmap in bitmaps for place in _places(bitmap()))
        shapes = sorted(shape for shape, count in counts.most_common(_MOST_SYMBOLS) if count > 1)
        # Readers disagree on the length of a lone symbol's number.
        self._numbers = {shape: number for number, shape in enumerate(shapes)} if len(shapes) > 1 else {}

    def segments(self) -> bytes:
        """The data for `/JBIG2Globals`. Empty if nothing repeats."""
        count = len(self._numbers)
        head = bytes(2) + ADAPTIVE_PIXELS + struct.pack(">II", count, count)
        return _segment(0, _DICTIONARY, head + coded(self._symbols())) if count else b""

    def page(self, ink: Ink) -> bytes:
        """The data of an image that uses this dictionary."""
        size = struct.pack(">II", *ink.shape[::-1])
        region, rest = size + bytes(9), ink.copy()
        places = [place for place in _places(ink) if place.shape in self._numbers] if self._numbers else []
        for left, bottom, shape in places:
            rest[bottom + 1 - shape.height : bottom + 1, left : left + shape.width] &= ~shape.ink()
        data = _segment(1, _PAGE, size + bytes(8) + b"\x01" + bytes(2))  # lossless, and in no stripes
        if places:
            head = region + struct.pack(">HI", _STRIP_BITS << 2, len(places))
            data += _segment(2, _TEXT_REGION, head + coded(self._text(places)))
        return data + _segment(3, _GENERIC_REGION, region + b"\x00" + ADAPTIVE_PIXELS + coded(arithmetic.pixels(rest)))

    def _symbols(self) -> Iterator[Run]:
        last_height = 0
        for height, shapes in groupby(self._numbers, lambda shape: shape.height):
            yield from integer(IntegerKind.HEIGHT, height - last_height)
            last_height, last_width = height, 0
            for shape in shapes:
                yield from integer(IntegerKind.WIDTH, shape.width - last_width)
                yield from arithmetic.pixels(shape.ink())
                last_width = shape.width
            yield from integer(IntegerKind.WIDTH, None)
        yield from integer(IntegerKind.EXPORT, 0)
        yield from integer(IntegerKind.EXPORT, len(self._numbers))

    def _text(self, places: list[_SymbolInstance]) -> Iterator[Run]:
        """Strip by strip down the page, and from left to right in each."""
        places = sorted(places, key=lambda place: (place.bottom >> _STRIP_BITS, place))
        last_strip = first = 0
        yield from integer(IntegerKind.STRIP, 0)
        for strip, row in groupby(places, lambda place: place.bottom >> _STRIP_BITS):
            yield from integer(IntegerKind.STRIP, strip - last_strip)
            last_strip, right = strip, None
            for left, bottom, shape in row:
                if right is None:
                    yield from integer(IntegerKind.FIRST, left - first)
                    first = left
                else:
                    yield from integer(IntegerKind.STEP, left - right)
                right = left + shape.width - 1
                yield from integer(IntegerKind.DROP, bottom - (strip << _STRIP_BITS))
                yield from arithmetic.symbol(self._numbers[shape], len(self._numbers))
            yield from integer(IntegerKind.STEP, None)


def _places(ink: Ink) -> Iterator[_SymbolInstance]:
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8), connectivity=8)
    for label, (left, top, width, height, _) in enumerate(boxes.tolist()):
        if label and max(width, height) in _SYMBOL_SIDE_PIXELS:
            bits = np.packbits(labels[top : top + height, left : left + width] == label).tobytes()
            yield _SymbolInstance(left, top + height - 1, _Shape(height, width, bits))


def _segment(number: int, kind: int, data: bytes) -> bytes:
    """The dictionary is segment 0. It belongs to no page, and is kept for the text regions that refer to it."""
    references = {_DICTIONARY: b"\x01", _TEXT_REGION: b"\x22\x00"}.get(kind, b"\x00")
    page = 0 if kind == _DICTIONARY else 1
    return struct.pack(">IB", number, kind) + references + struct.pack(">BI", page, len(data)) + data
