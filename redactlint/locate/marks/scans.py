"""Find the boxes that are burned into a scan: filled ones, and white ones with an outline."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redactlint.pdf.drawing.raster import Pixels, Raster
from redactlint.pdf.geometry import Box

_DARK, _LINE = 110, 200
"""Grey levels below which a pixel is marker ink, and part of a thin line."""
_DARKEST_PAPER = 165
_NARROWEST, _LOWEST = 13.0, 6.0
"""Points: the smallest box that could hide a word."""
_Edges = tuple[int, int, int, int]
"""Left, top, right and bottom, in pixels."""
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
    solid = [edges for edges in _stacks(rows, narrowest) if edges[3] - edges[1] >= lowest]
    solid = [edges for edges in solid if dark[edges[1] : edges[3], edges[0] : edges[2]].mean() > 0.9]
    framed = _frames(dark, rows, narrowest, lowest, tallest=round(40 * raster.scale))
    labelled = [edges for edges in framed if dark[edges[1] : edges[3], edges[0] : edges[2]].mean() > 0.6]
    boxes = [raster.box_of(*edges) for edges in _on_paper(raster.pixels, [*labelled, *solid])]
    whole: list[Box] = []
    for box in sorted(boxes, key=lambda box: -box.area):
        if not any(box.share_in(other) > 0.9 for other in whole):
            whole.append(box)
    return [BurnedBox(box, filled=True) for box in whole]


def _on_paper(pixels: Pixels, boxes: list[_Edges]) -> Iterator[_Edges]:
    """The boxes with paper all round, or else other such boxes; the dark parts of a picture have more picture."""
    paper = pixels > 0.75 * max(_DARKEST_PAPER, float(np.percentile(pixels[::8, ::8], 80)))
    height, width = paper.shape
    boxes = [edges for edges in boxes if min(edges[:2]) >= 3 and edges[2] <= width - 3 and edges[3] <= height - 3]
    clear = paper.copy()
    for left, top, right, bottom in boxes:
        clear[top - 1 : bottom + 1, left:right] = True
    for left, top, right, bottom in boxes:
        ends = (paper[top:bottom, left - 3 : left - 1], paper[top:bottom, right + 1 : right + 3])
        sides = (clear[top - 2, left:right], clear[bottom + 1, left:right])
        if min(end.mean() for end in ends) > 0.45 and min(side.mean() for side in sides) > 0.6:
            yield left, top, right, bottom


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


def _stacks(starts: _Mask, length: int, most: int = 20_000) -> list[_Edges]:
    """Group level runs of at least `length` pixels into stacks whose ends agree."""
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


def _frames(ink: _Mask, starts: _Mask, length: int, lowest: int, tallest: int) -> Iterator[_Edges]:
    """Pairs of level lines, one above the other, whose ends are joined."""
    lines = _stacks(starts, length, most=1500)
    by_start: dict[int, list[_Edges]] = {}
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
