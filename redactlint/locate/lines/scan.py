"""The print of a scanned page, as blots of ink: its skew, its size, and the ends of its lines.

Lengths are in the canvas's pixels. `level` takes the skew out of a position, so that a line has one height.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from redactlint.locate.marks.mark import Mark
from redactlint.locate.marks.tones import paper_of
from redactlint.pdf.drawing.canvas import Canvas
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply

Numbers = NDArray[np.float64]

INK = 70
"""Grey levels by which ink is darker than its paper."""
COLUMN_GAP = 1.5
"""Ems."""
_LETTER_HEIGHTS, _WIDEST_BLOT = (2.5, 30.0), 8
"""Points; and times its height, as letters run together."""
_ASCENDER = 0.7
"""Ems."""
_STEEPEST, _COARSE, _FINE = 5.0, 0.25, 0.025
"""Degrees."""
_FEWEST_LETTERS, _NEAREST_LETTERS, _FEWEST_IN_A_LINE = 20, 120, 3
_LONGEST_LABEL, _BRIDGE, _LABELLED = 6, 0.45, 0.45
"""In a box's heights, its label and the widest of that's letters; and the share of the box that they leave dark."""
_GRID = 4
"""Cells to the em, in which letters are joined into lines."""


class Extent(NamedTuple):
    """Of a line that has no mark."""

    start: float
    end: float
    height: float


class Scan:
    def __init__(self, renderer: Renderer, canvas: Canvas, marks: Sequence[Mark]) -> None:
        self.renderer, self.canvas = renderer, canvas
        self.pixels = canvas.draw(renderer, pictures_only=True)
        self.grey: Any = cv2.cvtColor(self.pixels, cv2.COLOR_BGRA2GRAY)
        self.outlines = {mark: self._outline(mark) for mark in marks}
        ink: Any = (self.grey < paper_of(np.asarray(self.grey[::2, ::2], np.uint8)) - INK).astype(np.uint8)
        for outline in self.outlines.values():
            cv2.fillPoly(ink, [np.floor(outline).astype(np.int32)], (0,))
        left, top, width, height = cv2.connectedComponentsWithStats(ink)[2][1:, :4].astype(float).T
        points = height * canvas.pixel * renderer.page.unit
        kept = (_LETTER_HEIGHTS[0] < points) & (points < _LETTER_HEIGHTS[1]) & (width < _WIDEST_BLOT * height)
        letters = np.stack([left, left + width, top + height, height], axis=1)[kept]
        # What stands on a mark's own rows has moved with the secret, and so has no say.
        level = np.zeros(len(letters), bool)
        for outline in self.outlines.values():
            middles = letters[:, 2] - letters[:, 3] / 2
            level |= (outline[:, 1].min() < middles) & (middles < outline[:, 1].max())
        self._letters: Numbers = letters[~level] if (~level).sum() >= _FEWEST_LETTERS else letters
        self.slope = _slope(self._letters)
        self.outlines |= {mark: whole for mark in marks if (whole := self._whole_box(mark)) is not None}

    def level(self, x: Any, y: Any) -> tuple[Any, Any]:
        return x + self.slope * y, y - self.slope * x

    def box(self, mark: Mark) -> Box:
        """A mark's columns, and its height with the skew taken out."""
        x, y = self.outlines[mark].T
        heights = self.level(x, y)[1]
        return Box(float(x.min()), float(heights.min()), float(x.max()), float(heights.max()))

    def size_near(self, box: Box) -> float:
        """The em of the print nearest to where a box starts; 0 if there is none."""
        left, _, bottom, height = self._letters.T
        distances = np.hypot((left - box.x0) / 3, self.level(left, bottom)[1] - box.centre[1])
        return em_of(height[np.argsort(distances, kind="stable")[:_NEAREST_LETTERS]])

    @cached_property
    def extents(self) -> list[Extent]:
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
            grid[row : row + 2, start : end + round(COLUMN_GAP * _GRID)] = 1
        labels = cv2.connectedComponents(grid, connectivity=4)[1][rows, first]
        lines = (labels == label for label in np.flatnonzero(np.bincount(labels) >= _FEWEST_IN_A_LINE))
        return [Extent(starts[own].min(), ends[own].max(), float(np.median(heights[own]))) for own in lines]

    def _whole_box(self, mark: Mark) -> Numbers | None:
        """The outline of a box that is longer than it was found to be, since its label breaks through its edge."""
        box = self.box(mark)
        reach, inset = _LONGEST_LABEL * box.height, max(1.0, box.height / 12)
        columns = np.arange(max(0, int(box.x0 - reach)), min(self.canvas.width, int(box.x1 + reach)))
        heights = np.arange(box.y0 + inset, box.y1 - inset)
        inside = np.flatnonzero((box.x0 <= columns) & (columns < box.x1))
        if not (mark.burned and mark.patch.dark and len(heights) > 3 and len(inside)):
            return None
        rows = (heights[:, None] + self.slope * columns).astype(int).clip(0, self.canvas.height - 1)
        dark = self.grey[rows, columns] < np.median(self.grey[rows, columns][:, inside]) + INK
        edge = max(1, len(heights) // 6)
        solid = np.flatnonzero(dark[:edge].any(axis=0) & dark[-edge:].any(axis=0) & (dark.mean(axis=0) > 0.3))
        first, last = inside[0], inside[-1]
        for column in solid[solid < first][::-1]:
            first = (
                column
                if first - column < _BRIDGE * box.height and dark[:, column : first + 1].mean() > _LABELLED
                else first
            )
        for column in solid[solid > last]:
            last = (
                column
                if column - last < _BRIDGE * box.height and dark[:, last : column + 1].mean() > _LABELLED
                else last
            )
        if (first, last) == (inside[0], inside[-1]) and not self._is_notched(mark, box):
            return None
        left, right = columns[first], columns[last] + 0.99
        return np.array([(x, y + self.slope * x) for x, y in Box(left, box.y0, right, box.y1).corners])

    def _is_notched(self, mark: Mark, box: Box) -> bool:
        """Whether its outline reaches all four corners of its box, as a pen's stroke does not."""
        x, y = self.outlines[mark].T
        points = np.stack([x, self.level(x, y)[1]], axis=1)
        return sum(np.abs(points - corner).sum(axis=1).min() < box.height / 6 for corner in box.corners) > 2

    def _outline(self, mark: Mark) -> Numbers:
        return np.array([apply(self.canvas.from_page, *point) for point in mark.patch.outline or mark.patch.corners])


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
