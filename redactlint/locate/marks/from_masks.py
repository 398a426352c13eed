"""Turn a mask of an image's solid areas into patches, and cut apart the boxes of neighbouring lines that touch."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from redactlint.locate.marks.model import Patch
from redactlint.locate.marks.pixel_stats import median_of
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster

THINNEST_POINTS = 5.0
_SHORTEST_POINTS = 7.0
_STEP_POINTS = 4.0  # by which the edges of the boxes on two lines differ
_RECTANGLE_SHARE = 0.9  # of its bounding box, which a rectangle fills
_STROKE_SHARE = 0.55  # of its bounding box, which a pen's stroke fills
_THINNEST_CUT_POINTS = 0.8 * THINNEST_POINTS  # of one line's box, once it is cut from its neighbours
_LINES_SHARE = 0.7  # of a connected component, which the boxes that are cut from it must make up
_MOST_TONES, _SAME_TONE_LEVELS = 2, 4
_DARKEST_GREY_LEVEL = 90  # the strokes of a dark marker vary in tone
_MOST_PATCHES = 300


class _Part(NamedTuple):
    """A mask, and the column and row of the raster at which it begins."""

    mask: Any
    left: int
    top: int

    @property
    def transposed(self) -> _Part:
        return _Part(np.ascontiguousarray(self.mask.T), self.top, self.left)

    def tone(self, raster: Raster) -> int:
        height, width = self.mask.shape
        return median_of(raster.pixels[self.top : self.top + height, self.left : self.left + width], self.mask)


def patches_of(raster: Raster, mask: Any, point: float, sideways: bool) -> Iterator[Patch]:
    """`point`, here and below, is the length of one point in pixels."""
    contours, nesting = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    outer = [contours[index] for index in np.flatnonzero(nesting[0, :, 3] < 0).tolist()] if contours else []
    if len(outer) >= _MOST_PATCHES:
        return
    for contour in reversed(outer):
        left, top, width, height = cv2.boundingRect(contour)
        if max(width, height) >= _SHORTEST_POINTS * point:
            filled = mask[top : top + height, left : left + width].copy()
            cv2.floodFill(filled, None, (int(contour[0, 0, 0]) - left, int(contour[0, 0, 1]) - top), (2,), flags=8)
            component = _Part(filled >> 1, left, top)
            if sideways:
                lines = [each.transposed for each in _by_line(component.transposed, point)]
            else:
                lines = _by_line(component, point)
            for part in lines if lines and not _differ_in_tone(raster, lines) else [component]:
                if patch := _patch(raster, part):
                    yield patch


def _by_line(component: _Part, point: float) -> list[_Part]:
    """Boxes on neighbouring lines, cut apart at the rows where their edges step. Empty if it is not made of those."""
    rows = component.mask
    steps = np.count_nonzero(rows[1:] != rows[:-1], axis=1) > _STEP_POINTS * point
    if not steps.any():
        return []
    bands = rows.copy()
    bands[1:][steps] = 0
    _, labels, stats, _ = cv2.connectedComponentsWithStats(bands, connectivity=4)
    lines = 1 + np.flatnonzero(stats[1:, 2:4].min(axis=1) >= _THINNEST_CUT_POINTS * point)
    most_rows, least = round(THINNEST_POINTS * point), _LINES_SHARE * cv2.countNonZero(rows)
    if len(lines) < 2 or (stats[lines, 4] + 2 * most_rows * stats[lines, 2]).sum() < least:
        return []
    is_spare = np.ones(len(stats), bool)
    is_spare[lines] = False
    parts, taken = [], np.zeros_like(rows)
    for label, (left, top, width, height, _) in zip(lines, stats[lines].tolist(), strict=True):
        first = max(0, top - most_rows)
        window = slice(first, top + height + most_rows), slice(left, left + width)
        mask = _with_overlap(labels[window] == label, (rows[window] > 0) & is_spare[labels[window]])
        taken[window] |= mask
        parts.append(_Part(mask, component.left + left, component.top + first))
    return parts if cv2.countNonZero(taken) >= least else []


def _with_overlap(line: Any, spare: Any) -> Any:
    """A line's box, with the rows above and below it where it overlaps another. Those are too few to be a line."""
    taken = np.flatnonzero(line.any(axis=1)).tolist()
    for row, beyond in ((taken[0], reversed(range(taken[0]))), (taken[-1], range(taken[-1] + 1, len(line)))):
        columns = line[row]
        shares = np.count_nonzero(spare & columns, axis=1) / np.count_nonzero(columns)
        for following in beyond:
            if shares[following] < _RECTANGLE_SHARE:
                break
            line[following] = columns
    return line.astype(np.uint8)


def _differ_in_tone(raster: Raster, parts: list[_Part]) -> bool:
    """Grey boxes that touch have one tone, or two. Parts in more tones than that were cut from a picture."""
    tones: list[float] = []
    for tone in sorted(part.tone(raster) for part in parts) if len(parts) > _MOST_TONES else ():
        if tone > (tones[-1] + _SAME_TONE_LEVELS if tones else _DARKEST_GREY_LEVEL):
            tones.append(tone)
    return len(tones) > _MOST_TONES


def _patch(raster: Raster, part: _Part) -> Patch | None:
    edges = cv2.findContours(part.mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE, offset=(part.left, part.top))[0]
    edge = max(edges, key=cv2.contourArea)
    size, (x, y, width, height) = cv2.countNonZero(part.mask), cv2.boundingRect(edge)
    if size > _RECTANGLE_SHARE * width * height:
        filled, corners = 1.0, raster.box_of(x, y, x + width, y + height).corners
    else:
        centre, (across, down), skew = cv2.minAreaRect(edge)
        turned = cv2.boxPoints((centre, (across + 1, down + 1), skew)).tolist()
        filled = size / ((across + 1) * (down + 1))
        corners = raster.pixel_middles(turned)
    if filled < _STROKE_SHARE:
        return None
    tone = round(part.tone(raster) / 255, 2)
    outline = raster.pixel_middles(edge[:, 0].tolist())
    return Patch(corners, 0, (tone,), solid=False, freehand=filled < _RECTANGLE_SHARE, outline=outline)
