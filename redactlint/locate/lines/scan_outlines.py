"""Where a mark on a scan really ends. It is found roughly, so a label may cut it short and a letter may lengthen it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from redactlint.locate.marks.mark import Mark
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import Box

Numbers = NDArray[np.float64]

INK = 70
"""Grey levels by which ink is darker than its paper."""
# In a mark's heights.
_LONGEST_LABEL, _BRIDGE = 6, 0.45  # its label, and the widest of that's letters
_LETTER, _SOLID = (0.25, 1.0), 0.4  # the width of a letter that touches it; thicker than any letter's stroke
_LABELLED = 0.45
"""The share of a box that its label leaves dark."""


def level_box(outline: Numbers, slope: float) -> Box:
    """Its columns, and its height with the skew taken out."""
    x, y = outline.T
    return Box(float(x.min()), float((y - slope * x).min()), float(x.max()), float((y - slope * x).max()))


def true_outline(mark: Mark, outline: Numbers, grey: Any, slope: float) -> Numbers:
    box = level_box(outline, slope)
    reach, inset = _LONGEST_LABEL * box.height, max(1.0, box.height / 12)
    columns = np.arange(max(0, int(box.x0 - reach)), min(grey.shape[1], int(box.x1 + reach)))
    heights = np.arange(box.y0 + inset, box.y1 - inset)
    inside = np.flatnonzero((box.x0 <= columns) & (columns < box.x1))
    if not (mark.burned and mark.patch.dark and len(heights) > 3 and len(inside)):
        return outline
    strip = grey[(heights[:, None] + slope * columns).astype(int).clip(0, len(grey) - 1), columns]
    dark = strip < np.median(strip[:, inside]) + INK
    first, last = _past_the_label(dark, inside[0], inside[-1], box.height)
    points = outline - np.outer(slope * outline[:, 0], (0, 1))
    square = [x for x, y in box.corners if np.abs(points - (x, y)).sum(axis=1).min() < box.height / 6]
    if (first, last) != (inside[0], inside[-1]) or len(square) > 2:  # a box, as a pen's stroke has no corners
        whole = Box(columns[first], box.y0, columns[last] + 0.99, box.y1)
        return np.array([(x, y + slope * x) for x, y in whole.corners])
    side = round(_SOLID * box.height) | 1
    solid = cv2.morphologyEx(dark[:, inside].astype(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    if not len(found := columns[inside][solid.any(axis=0)]):
        return outline
    left, right = (
        end if edge not in square and _LETTER[0] < abs(end - edge) / box.height < _LETTER[1] else edge
        for edge, end in ((box.x0, found[0]), (box.x1, found[-1] + 0.99))
    )
    return np.stack([outline[:, 0].clip(left, right), outline[:, 1]], axis=1)


def _past_the_label(dark: Any, first: int, last: int, height: float) -> tuple[int, int]:
    """A box's first and last columns, where its label breaks through its edge."""
    edge = max(1, len(dark) // 6)
    solid = np.flatnonzero(dark[:edge].any(axis=0) & dark[-edge:].any(axis=0) & (dark.mean(axis=0) > 0.3))
    for column in solid[solid < first][::-1]:
        if first - column < _BRIDGE * height and dark[:, column : first + 1].mean() > _LABELLED:
            first = column
    for column in solid[solid > last]:
        if column - last < _BRIDGE * height and dark[:, last : column + 1].mean() > _LABELLED:
            last = column
    return first, last
