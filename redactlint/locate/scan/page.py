"""The print of a scanned page, as connected components of ink: its skew, its size, and the ends of its lines.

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

INK_LEVELS = 70  # the grey levels by which ink is darker than its paper
_ASCENDER_EMS = 0.7
_STEEPEST_DEGREES = 5.0
_FINE_DEGREES, _COARSE_DEGREES = 0.025, 0.25  # the steps of the search for the skew
_FEWEST_LETTERS = 20  # from which to measure a page
_NEAREST_LETTERS = 120  # from which to measure the print near a mark
_FEWEST_LINE_LETTERS = 3
_EM_CELLS = 4  # cells to the em, in the grid on which letters are joined into lines


class LineExtent(NamedTuple):
    """The ends and the height of a line of print that has no mark."""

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
        pixels_per_point = 1 / (canvas.pixel * renderer.print_unit)
        left, top, width, height = letter_boxes(ink, pixels_per_point).astype(float).T
        letters = np.stack([left, left + width, top + height, height], axis=1)
        # The positions of the letters on a mark's own rows depend on the secret, so leave those out if enough remain.
        beside = np.zeros(len(letters), bool)
        middles = letters[:, 2] - letters[:, 3] / 2
        for outline in self.outlines.values():
            beside |= (outline[:, 1].min() < middles) & (middles < outline[:, 1].max())
        self._letters: Numbers = letters[~beside] if (~beside).sum() >= _FEWEST_LETTERS else letters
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
        cell = em_of(height) / _EM_CELLS
        (starts, heights), (ends, _) = self.level(left, bottom - height / 2), self.level(right, bottom - height / 2)
        first, last = (((each - starts.min()) / cell).astype(int) for each in (starts, ends))
        rows = ((heights - heights.min()) / cell).astype(int)
        grid: Any = np.zeros((rows.max() + 2, last.max() + 1), np.uint8)
        for row, start, end in zip(rows.tolist(), first.tolist(), last.tolist(), strict=True):
            grid[row : row + 2, start : end + round(SCAN_COLUMN_GAP_EMS * _EM_CELLS)] = 1
        labels = cv2.connectedComponents(grid, connectivity=4)[1][rows, first]
        lines = (labels == label for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_LINE_LETTERS))
        return [LineExtent(starts[own].min(), ends[own].max(), float(np.median(heights[own]))) for own in lines]

    def _outline(self, mark: Mark) -> Numbers:
        points = mark.patch.outline or mark.patch.corners
        if mark.raster_copy:
            points = Box.joining([mark.box, mark.raster_copy]).corners
        return np.array([apply(self.canvas.from_page, *point) for point in points])


def em_of(heights: Numbers) -> float:
    """The em of letters of these heights, judged by those that have an ascender or a descender."""
    if not len(heights):
        return 0.0
    tall = np.percentile(heights, 80, method="nearest")
    return float(heights[np.abs(heights - tall) <= 0.12 * tall].mean()) / _ASCENDER_EMS


def _slope(letters: Numbers) -> float:
    """The slope at which most letters' feet fall on few lines."""
    if len(letters) < _FEWEST_LETTERS:
        return 0.0
    across, feet, step = (letters[:, 0] + letters[:, 1]) / 2, letters[:, 2], max(1.0, em_of(letters[:, 3]) / 20)

    def sharpness(degrees: float) -> float:
        rows = (feet - math.tan(math.radians(degrees)) * across) / step
        counts = np.convolve(np.bincount((4 * (rows - rows.min())).astype(int)), np.bartlett(9))
        return float(counts @ counts)

    angles = np.arange(-_STEEPEST_DEGREES, _STEEPEST_DEGREES + _FINE_DEGREES, _COARSE_DEGREES)
    rough = max(angles.tolist(), key=sharpness)
    best = max((rough + step * _FINE_DEGREES for step in sorted(range(-10, 11), key=abs)), key=sharpness)
    return math.tan(math.radians(best)) if abs(best) > _FINE_DEGREES * 1.5 else 0.0
