"""The print of a scanned page, as blots of ink: its skew, its size, and the ends of its lines.

Lengths are in the canvas's pixels. `level` takes the skew out of a position, so that a line has one height.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from redactlint.locate.marks.model import Mark
from redactlint.locate.marks.pixel_stats import ink_of, letter_boxes
from redactlint.locate.scan.mark_edges import Numbers, level_box, true_outline
from redactlint.locate.thresholds import SCAN_COLUMN_GAP_EMS
from redactlint.pdf.drawing.canvas import Canvas
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply

INK = 70
"""Grey levels by which ink is darker than its paper."""
_ASCENDER = 0.7
"""Ems."""
_STEEPEST, _COARSE, _FINE = 5.0, 0.25, 0.025
"""Degrees."""
_FEWEST_LETTERS, _NEAREST_LETTERS, _FEWEST_IN_A_LINE = 20, 120, 3
_GRID = 4
"""Cells to the em, in which letters are joined into lines."""


class LineExtent(NamedTuple):
    """Of a line that has no mark."""

    start: float
    end: float
    height: float


class Scan:
    def __init__(self, renderer: Renderer, canvas: Canvas, marks: Sequence[Mark]) -> None:
        self.renderer, self.canvas = renderer, canvas
        self.pixels = canvas.draw(renderer, images_only=True)
        self.grey: Any = cv2.cvtColor(self.pixels, cv2.COLOR_BGRA2GRAY)
        self.outlines = {mark: self._outline(mark) for mark in marks}
        ink: Any = ink_of(np.asarray(self.grey, np.uint8))
        for outline in self.outlines.values():
            cv2.fillPoly(ink, [np.floor(outline).astype(np.int32)], (0,))
        pixels_per_point = 1 / (canvas.pixel * renderer.page.unit)
        left, top, width, height = letter_boxes(ink, pixels_per_point).astype(float).T
        letters = np.stack([left, left + width, top + height, height], axis=1)
        # What stands on a mark's own rows has moved with the secret, and so has no say.
        level = np.zeros(len(letters), bool)
        for outline in self.outlines.values():
            middles = letters[:, 2] - letters[:, 3] / 2
            level |= (outline[:, 1].min() < middles) & (middles < outline[:, 1].max())
        self._letters: Numbers = letters[~level] if (~level).sum() >= _FEWEST_LETTERS else letters
        self.slope = _slope(self._letters)
        self.outlines = {mark: true_outline(mark, each, self.grey, self.slope) for mark, each in self.outlines.items()}

    def level(self, x: Any, y: Any) -> tuple[Any, Any]:
        return x + self.slope * y, y - self.slope * x

    def box(self, mark: Mark) -> Box:
        return level_box(self.outlines[mark], self.slope)

    def size_near(self, box: Box) -> float:
        """The em of the print nearest to where a box starts; 0 if there is none."""
        left, _, bottom, height = self._letters.T
        distances = np.hypot((left - box.x0) / 3, self.level(left, bottom)[1] - box.centre[1])
        return em_of(height[np.argsort(distances, kind="stable")[:_NEAREST_LETTERS]])

    @cached_property
    def extents(self) -> list[LineExtent]:
        if not len(self._letters):
            return []
        left, right, bottom, height = self._letters.T
        cell = em_of(height) / _GRID
        (starts, heights), (ends, _) = self.level(left, bottom - height / 2), self.level(right, bottom - height / 2)
        first, last, rows = (
            ((each - low.min()) / cell).astype(int)
            for each, low in ((starts, starts), (ends, starts), (heights, heights))
        )
        grid: Any = np.zeros((rows.max() + 2, last.max() + 1), np.uint8)
        for row, start, end in zip(rows.tolist(), first.tolist(), last.tolist(), strict=True):
            grid[row : row + 2, start : end + round(SCAN_COLUMN_GAP_EMS * _GRID)] = 1
        labels = cv2.connectedComponents(grid, connectivity=4)[1][rows, first]
        lines = (labels == label for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_IN_A_LINE))
        return [LineExtent(starts[own].min(), ends[own].max(), float(np.median(heights[own]))) for own in lines]

    def _outline(self, mark: Mark) -> Numbers:
        points = (
            Box.joining([mark.box, mark.raster_copy]).corners
            if mark.raster_copy
            else mark.patch.outline or mark.patch.corners
        )
        return np.array([apply(self.canvas.from_page, *point) for point in points])


def em_of(heights: Numbers) -> float:
    """From the letters that have an ascender or a descender."""
    if not len(heights):
        return 0.0
    tall = np.percentile(heights, 80, method="nearest")
    return float(heights[np.abs(heights - tall) <= 0.12 * tall].mean()) / _ASCENDER


def _slope(letters: Numbers) -> float:
    """The one at which most letters' feet fall on few lines."""
    if len(letters) < _FEWEST_LETTERS:
        return 0.0
    across, feet, step = (letters[:, 0] + letters[:, 1]) / 2, letters[:, 2], max(1.0, em_of(letters[:, 3]) / 20)

    def sharpness(degrees: float) -> float:
        rows = (feet - math.tan(math.radians(degrees)) * across) / step
        counts = np.convolve(np.bincount((4 * (rows - rows.min())).astype(int)), np.bartlett(9))
        return float(counts @ counts)

    rough = max(np.arange(-_STEEPEST, _STEEPEST + _FINE, _COARSE).tolist(), key=sharpness)
    best = max((rough + step * _FINE for step in sorted(range(-10, 11), key=abs)), key=sharpness)
    return math.tan(math.radians(best)) if abs(best) > _FINE * 1.5 else 0.0
