"""Find the boxes that are burned into a scan: filled ones, and white ones with an outline."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redactlint.pdf.geometry import Box
from redactlint.pdf.render import Raster

_DARK, _LINE = 110, 200
"""Grey levels below which a pixel is marker ink, and part of a thin line."""
_NARROWEST, _LOWEST = 12.0, 5.5
"""Points: the smallest box that could hide a word."""
_Mask = NDArray[np.bool_]


class BurnedBox(NamedTuple):
    box: Box
    filled: bool


def burned_boxes(raster: Raster, *, outlined: bool) -> list[BurnedBox]:
    """An outline alone could be any frame, so those are sought only where a text layer can say more."""
    return _filled_boxes(raster) + (_outlined_boxes(raster) if outlined else [])


def _filled_boxes(raster: Raster) -> list[BurnedBox]:
    """Solid dark rectangles, which may hold a label in white."""
    dark = raster.pixels < _DARK
    narrowest, lowest = round(_NARROWEST * raster.scale), max(3, round(_LOWEST * raster.scale))
    # A first look at every few rows rules out most pages.
    if not _eroded(dark[:: max(1, lowest // 2)], narrowest, axis=1).any():
        return []
    rows = _eroded(dark, narrowest, axis=1)
    found = []
    for left, top, right, bottom in _stacks(rows, narrowest):
        at_edge = left == 0 or top == 0 or right >= dark.shape[1] or bottom >= dark.shape[0]
        if bottom - top >= lowest and not at_edge:
            found.append(BurnedBox(raster.box_of(left, top, right, bottom), filled=True))
    labelled = _frames(dark, rows, narrowest, lowest, tallest=round(40 * raster.scale))
    for left, top, right, bottom in labelled:
        box = raster.box_of(left, top, right, bottom)
        if dark[top:bottom, left:right].mean() > 0.6 and not any(box.share_in(other.box) > 0.9 for other in found):
            found = [other for other in found if other.box.share_in(box) < 0.9]
            found.append(BurnedBox(box, filled=True))
    return found


def _outlined_boxes(raster: Raster) -> list[BurnedBox]:
    """Rectangles of thin lines that stand alone; a table's cells share their lines and are left out."""
    ink = raster.pixels < min(_LINE, int(np.median(raster.pixels[::8, ::8])) - 40)
    narrowest, lowest = round(1.5 * _NARROWEST * raster.scale), round(1.4 * _LOWEST * raster.scale)
    frames = _frames(ink, _eroded(ink, narrowest, axis=1), narrowest, lowest, tallest=ink.shape[0])
    return [
        BurnedBox(raster.box_of(left, top, right, bottom), filled=False)
        for left, top, right, bottom in frames
        if ink[top:bottom, left:right].mean() < 0.5
    ]


def _eroded(mask: _Mask, length: int, axis: int) -> _Mask:
    """True where `length` true values begin along an axis."""
    mask, done = np.moveaxis(mask, axis, 0), 1
    while done < length:
        step = min(done, length - done)
        mask, done = mask[:-step] & mask[step:], done + step
    return np.moveaxis(mask, 0, axis)


def _stacks(starts: _Mask, length: int, most: int = 20_000) -> list[tuple[int, int, int, int]]:
    """Group level runs of at least `length` pixels into stacks whose ends agree: (left, top, right, bottom)."""
    used = np.flatnonzero(starts.any(axis=1))
    rows, columns = np.nonzero(np.diff(starts[used], axis=1, prepend=False, append=False))
    runs = zip(used[rows[::2]].tolist(), columns[::2].tolist(), (columns[1::2] + length - 1).tolist(), strict=True)
    stacks: list[list[int]] = []
    above: list[list[int]] = []
    current = -1
    for row, left, right in runs:
        if row != current:
            above, current = [stack for stack in above if stack[3] == row], row
        for stack in above:
            if stack[3] == row and abs(stack[4] - left) <= 2 and abs(stack[5] - right) <= 2:
                stack[:] = [min(stack[0], left), stack[1], max(stack[2], right), row + 1, left, right]
                break
        else:
            stacks.append([left, row, right, row + 1, left, right])
            above.append(stacks[-1])
        if len(stacks) > most:  # a photograph, not a page of print
            break
    return [(left, top, right, bottom) for left, top, right, bottom, _, _ in stacks]


def _frames(ink: _Mask, starts: _Mask, length: int, lowest: int, tallest: int) -> Iterator[tuple[int, int, int, int]]:
    """Pairs of level lines, one above the other, whose ends are joined."""
    lines = _stacks(starts, length, most=1500)
    by_start: dict[int, list[tuple[int, int, int, int]]] = {}
    for line in lines:
        by_start.setdefault(line[0], []).append(line)
    for left, top, right, under in lines:
        aligned = (line for start in range(left - 2, left + 3) for line in by_start.get(start, ()))
        below = [line for line in aligned if line[1] >= under and line[3] - top >= lowest and abs(line[2] - right) <= 2]
        if not below:
            continue
        bottom = min(line[3] for line in below)
        sides = (ink[top:bottom, max(0, edge - 2) : edge + 2] for edge in (left, right))
        if bottom - top <= tallest and all(side.any(axis=1).mean() > 0.95 for side in sides):
            yield left, top, right, bottom
