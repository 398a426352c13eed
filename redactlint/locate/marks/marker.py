"""Print that shows through a stroke of marker in a scan."""

from __future__ import annotations

from typing import Any

import numpy as np

from redactlint.locate.marks.patch import Patch
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import apply

_SCALE, _RIM = 3.0, 1.5
"""Pixels a point; and points inside the stroke's edge that are not looked at."""
_LIGHTEST, _LEAST_CONTRAST = 135, 9
"""Grey levels: that of the palest marker, and that by which print under it is darker still. A label is lighter."""
_UPRIGHT, _CROSSINGS, _SPAN = 0.25, 8, 0.5
"""Of print, as against grain or a code: its share of upright strokes, their number, and its share of the mark."""
_CLEAR_PERCENTILE, _FULL_COLUMN = 90, 0.3
"""Where a column's own ground lies among its levels, and the share of it that must be in the mark to tell."""


def shows_print(renderer: Renderer, patch: Patch) -> bool:
    if patch.hollow or patch.colour is None or 255 * patch.colour[0] > _LIGHTEST:
        return False
    drawn = renderer.draw(patch.box, _SCALE * renderer.display.unit, grey=True)
    inside = np.zeros_like(drawn.pixels)
    cv2.fillPoly(inside, [np.array([apply(drawn.from_page, *point) for point in patch.outline], np.int32)], (1,))
    side = 2 * round(_RIM * _SCALE) + 1
    within = cv2.erode(inside, np.ones((side, side), np.uint8), borderValue=(0,)) > 0
    grey = cv2.blur(drawn.pixels, (2, 2))
    if renderer.sideways:
        grey, within = grey.T, within.T
    if within.sum() < 200 or min(grey.shape) < 9:
        return False
    return _has_letters(grey, within) and _has_letters(_without_streaks(grey, within), within)


def _without_streaks(grey: Any, within: Any) -> Any:
    """A printer's streak crosses the whole mark, where a letter leaves some of each column clear."""
    clear = np.percentile(np.where(within, grey, 0), _CLEAR_PERCENTILE, axis=0)
    lift = np.percentile(grey[within], _CLEAR_PERCENTILE) - clear
    return grey + np.where(within.mean(axis=0) > _FULL_COLUMN, lift, 0).clip(0)


def _has_letters(grey: Any, within: Any) -> bool:
    low, ground, high = np.percentile(grey[within], (3, 60, 97))
    if ground - low < _LEAST_CONTRAST or high > _LIGHTEST + 2 * _LEAST_CONTRAST:
        return False
    strokes = within & (grey < (low + ground) / 2)
    lasting = strokes[:-4] & strokes[2:-2] & strokes[4:]
    columns = np.flatnonzero(lasting.any(axis=0))
    wide = len(columns) > 0 and np.ptp(columns) > _SPAN * grey.shape[1]
    return bool(
        wide and lasting.sum() > _UPRIGHT * strokes.sum() and np.diff(lasting, axis=1).sum(axis=1).max() >= _CROSSINGS
    )
