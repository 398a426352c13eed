"""Where a mark on a scan really ends. It is found roughly, so a label may cut it short and a letter may lengthen it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from redactlint.locate.marks.model import Mark
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import Box

Numbers = NDArray[np.float64]

# A length in heights is a multiple of the mark's own height.
_SHORTEST_LABEL_HEIGHTS, _LONGEST_LABEL_HEIGHTS = 1.3, 6  # anything shorter may be a character such as # or @
_LETTER_HEIGHTS = (0.25, 1.0)  # the width of a letter that touches a mark
_SOLID_HEIGHTS = 0.4  # thicker than any letter's stroke
_BEYOND_HEIGHTS = 0.4  # how far a mark's paint may reach above and below its rough outline
_LABELLED_SHARE = 0.45  # of a box, which its label leaves painted
_RIM_SHARE = 0.7  # of a box's top or foot, which its label leaves painted
_INSET_PIXELS = 2  # this far in from a mark's rough end, its paint is whole


def level_box(outline: Numbers, slope: float) -> Box:
    """The box around an outline: its columns, and its height with the skew taken out."""
    x, y = outline.T
    return Box(float(x.min()), float((y - slope * x).min()), float(x.max()), float((y - slope * x).max()))


def true_outline(mark: Mark, outline: Numbers, grey: Any, slope: float) -> Numbers:
    slope = min(slope, 0.0, key=lambda each: level_box(outline, each).height)  # it may have been drawn after scanning
    box = level_box(outline, slope)
    reach, inset = _LONGEST_LABEL_HEIGHTS * box.height, max(1.0, box.height / 12)
    columns = np.arange(max(0, int(box.x0 - reach)), min(grey.shape[1], int(box.x1 + reach)))
    heights = np.arange(box.y0 - _BEYOND_HEIGHTS * box.height, box.y1 + _BEYOND_HEIGHTS * box.height)
    rows = np.flatnonzero((box.y0 + inset <= heights) & (heights < box.y1 - inset))
    inside = np.flatnonzero((box.x0 <= columns) & (columns < box.x1))
    if not (mark.burned and not mark.patch.hollow and len(rows) > 3 and len(inside)):
        return outline
    strip = grey[(heights[:, None] + slope * columns).astype(int).clip(0, len(grey) - 1), columns]
    tone = np.median(strip[rows][:, inside])
    paint = np.abs(strip - tone) < (strip.max() - tone) / 2
    painted = inside[paint[rows][:, inside].mean(axis=0) > _SOLID_HEIGHTS / 2]  # a black stem is no part of a grey mark
    if len(painted) < 3 * _INSET_PIXELS:
        return outline
    ends = first, last = int(painted[0]), int(painted[-1])
    if (short := _short_of_a_letter(paint, rows, first, last)) == ends:
        left, right = first + _INSET_PIXELS, last - _INSET_PIXELS
        before, after = _label_columns(paint[:, left::-1], rows), _label_columns(paint[:, right:], rows)
        first = left - before if before else first + _stem_columns(paint[rows, first:last])
        last = right + after if after else last - _stem_columns(paint[rows, last:first:-1])
        points = outline - np.outer(slope * outline[:, 0], (0, 1))
        square = sum(np.abs(points - corner).sum(axis=1).min() < box.height / 6 for corner in box.corners)
        if (first, last) != ends or square > 2:  # a box, as a pen's stroke has no corners
            whole = Box(columns[first], box.y0, columns[last] + 0.99, box.y1)
            return np.array([(x, y + slope * x) for x, y in whole.corners])
    return np.stack([outline[:, 0].clip(columns[short[0]], columns[short[1]] + 0.99), outline[:, 1]], axis=1)


def _short_of_a_letter(paint: Any, rows: Any, first: int, last: int) -> tuple[int, int]:
    """A mark's first and last columns, less any letter that touches it. Unlike a label, that has no rim of paint."""
    side = round(_SOLID_HEIGHTS * len(rows)) | 1
    body = cv2.medianBlur(np.ascontiguousarray(paint[rows, first : last + 1], np.uint8), 3)
    solid = first + np.flatnonzero(cv2.morphologyEx(body, cv2.MORPH_OPEN, np.ones((side, side), np.uint8)).any(axis=0))
    if not len(solid):
        return first, last
    bare = np.flatnonzero(paint[:, solid].mean(axis=1) < 0.5)
    top, foot = max(bare[bare < rows[0]] + 2, default=rows[0]), min(bare[bare > rows[-1]] - 2, default=rows[-1])

    def is_letter(start: int, end: int) -> bool:
        sized = _LETTER_HEIGHTS[0] < (end - start) / (foot - top + 3) < _LETTER_HEIGHTS[1]
        return bool(sized and paint[[top, foot], start:end].mean(axis=1).max() < _RIM_SHARE)

    return solid[0] if is_letter(first, solid[0]) else first, solid[-1] if is_letter(solid[-1] + 1, last + 1) else last


def _label_columns(paint: Any, rows: Any) -> int:
    """How far a box goes on from its first column, where its label breaks through its foot."""
    body, edge = paint[rows], max(1, len(rows) // 6)
    spanning = body[:edge].any(axis=0) & body[-edge:].any(axis=0)
    if not spanning[0]:
        return 0
    lately = np.convolve(np.r_[np.ones(len(rows) - 1), body.mean(axis=0)], np.ones(len(rows)) / len(rows), "valid")
    top = paint[max(0, rows[0] - edge // 2 - 1) : rows[0] + edge]
    rimmed = np.logical_and.accumulate(top & (lately > _LABELLED_SHARE), axis=1).any(axis=0)
    columns = int(np.flatnonzero(spanning & rimmed).max(initial=0))
    rim = max(np.flatnonzero(~paint[: rows[0], 0]) + 1, default=rows[0])
    has_corner = columns > _INSET_PIXELS and paint[rim : rim + _INSET_PIXELS, : columns + 1].any(axis=0).all()
    return columns if has_corner or columns > _SHORTEST_LABEL_HEIGHTS * len(rows) else 0


def _stem_columns(body: Any) -> int:
    """How many of a square box's first columns are the stem of a letter, which reaches neither its top nor its foot."""
    whole = np.flatnonzero(body[:, : round(_LETTER_HEIGHTS[0] * len(body))].all(axis=0))
    return int(whole[0]) if len(whole) and not body[[0, -1], : whole[0]].any() else 0
