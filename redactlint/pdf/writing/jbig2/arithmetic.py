"""The MQ coder, and how pixels and integers are put to it as yes-or-no decisions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from redactlint.pdf.drawing.opencv import cv2

Ink = NDArray[np.bool_]
Run = tuple[int, int]  # a decision (twice its context plus its bit), and how many times in a row it is made

ADAPTIVE_PIXELS = np.array([3, -1, -3, -1, 2, -2, -2, -2], np.int8).tobytes()
"""A segment must say where four of the neighbours in `_TEMPLATE` are."""
_TEMPLATE = np.array([[0, 0, 1, 1, 1, 1, 1, 0], [0, 1, 1, 1, 1, 1, 1, 1], [1, 1, 1, 1, 1, 0, 0, 0]], bool)
_WEIGHTS = np.zeros(_TEMPLATE.shape, np.float32)
_WEIGHTS[_TEMPLATE] = 2.0 ** np.arange(16, -1, -1)  # the last is the pixel itself
_BAND_ROWS = 256

# The standard's table E.1: in each state, the less likely bit's share of the interval and the state after each bit.
# fmt: off
_SHARES = (
    0x5601, 0x3401, 0x1801, 0x0AC1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401,
    0x1C01, 0x1601, 0x5601, 0x5401, 0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201,
    0x1C01, 0x1801, 0x1601, 0x1401, 0x1201, 0x1101, 0x0AC1, 0x09C1, 0x08A1, 0x0521, 0x0441, 0x02A1,
    0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025, 0x0015, 0x0009, 0x0005, 0x0001,
)
# fmt: on
_AFTER_LIKELY = (1, 2, 3, 4, 5, 38, *range(7, 14), 29, *range(15, 46), 45)
_AFTER_UNLIKELY = (1, 6, 9, 12, 29, 33, 6, 14, 14, 14, 17, 18, 20, 21, 14, 14, *range(15, 20), *range(19, 44))
_FLIPS = (0, 6, 14)
_STATES = [
    (share, likely, 2 * _AFTER_LIKELY[index] + likely, 2 * _AFTER_UNLIKELY[index] + (likely ^ (index in _FLIPS)))
    for index, share in enumerate(_SHARES)
    for likely in (0, 1)
]
_HALF_INTERVAL = 0x8000

_RANGES = ((0, "0", 2), (4, "10", 4), (20, "110", 6), (84, "1110", 8), (340, "11110", 12), (4436, "11111", 32))
"""For an integer's size: where each range starts, its prefix, and the bits that follow."""


class IntegerKind(IntEnum):
    """Each kind of number has contexts of its own, which start here. Those of pixels come before."""

    HEIGHT, WIDTH, EXPORT, STRIP, FIRST, STEP, DROP, SYMBOL = range(2**16, 2**16 + 8 * 512, 512)


def pixels(ink: Ink) -> Iterator[Run]:
    """Paper is one long run, so the time grows with the length of the print's outlines, not with the page's area."""
    for top in range(0, len(ink), _BAND_ROWS):
        above = min(top, 2)
        band = ink[top - above : top + _BAND_ROWS].astype(np.uint8)
        weighed = cv2.filter2D(band, cv2.CV_32F, _WEIGHTS, anchor=(4, 2), borderType=cv2.BORDER_CONSTANT)
        decisions = weighed[above:].ravel()
        edges = np.concatenate(([0], np.flatnonzero(decisions[1:] != decisions[:-1]) + 1, [decisions.size]))
        yield from zip(decisions[edges[:-1]].astype(int).tolist(), np.diff(edges).tolist(), strict=True)


def integer(kind: IntegerKind, value: int | None) -> Iterator[Run]:
    """An integer's decisions. None is the out-of-band value that ends a list, and is coded as minus zero."""
    size = abs(value or 0)
    start, prefix, length = next(each for each in reversed(_RANGES) if size >= each[0])
    sign = "1" if value is None or value < 0 else "0"
    past = 1
    for bit in map(int, f"{sign}{prefix}{size - start:0{length}b}"):
        yield 2 * (kind + past) + bit, 1
        past = 2 * past + bit if past < 256 else (2 * past + bit) & 511 | 256


def symbol(number: int, count: int) -> Iterator[Run]:
    """The decisions that pick one of `count` symbols."""
    length = (count - 1).bit_length()
    for shift in reversed(range(length)):
        yield 2 * IntegerKind.SYMBOL + ((number | 1 << length) >> shift), 1


def coded(runs: Iterable[Run]) -> bytes:
    states, table, output = [0] * (IntegerKind.SYMBOL + 2**16), _STATES, bytearray(1)
    interval, low, room = _HALF_INTERVAL, 0, 12
    for decision, count in runs:
        context = decision >> 1
        while count:
            share, likely, after_likely, after_unlikely = table[states[context]]
            if decision & 1 == likely:
                # A likely bit changes no state until the interval falls below a half.
                steps = (interval - _HALF_INTERVAL) // share + 1
                if count < steps:
                    interval, low = interval - count * share, low + count * share
                    break
                interval, low, count = interval - steps * share, low + (steps - 1) * share, count - steps
                states[context], upper = after_likely, interval >= share
            else:
                interval, count = interval - share, count - 1
                states[context], upper = after_unlikely, interval < share
            if upper:
                low += share
            else:
                interval = share
            shift = 16 - interval.bit_length()
            interval <<= shift
            while shift >= room:
                shift -= room
                low, room = _put_byte(output, low << room)
            low, room = low << shift, room - shift
    low = low | 0xFFFF if low | 0xFFFF < low + interval else (low | 0xFFFF) - _HALF_INTERVAL
    for _ in range(2):
        low, room = _put_byte(output, low << room)
    return bytes(output[1:].removesuffix(b"\xff")) + b"\xff\xac"


def _put_byte(output: bytearray, low: int) -> tuple[int, int]:
    """Returns what is left of `low`, and the bits until the next byte. After FF, one bit is kept free for a carry."""
    if output[-1] != 0xFF and low >> 27:
        output[-1] += 1
        low &= 2**27 - 1
    kept = 20 if output[-1] == 0xFF else 19
    output.append(low >> kept)
    return low & (2**kept - 1), 27 - kept
