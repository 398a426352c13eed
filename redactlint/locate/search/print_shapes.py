"""Find shapes that stand in a row as letters do. This tells that a rendering has print, and reads none of it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box

_INK_LEVELS = 40  # by which ink differs from its background
_BACKGROUND_POINTS = 30.0  # across which the background is found
_LETTER_POINTS = (2.5, 60.0)  # a letter's height
_LONGEST_SHAPE_HEIGHTS = 12.0  # of letters that run together
_LETTER_HEIGHTS = 0.75  # the usual width of a letter
_REACH_HEIGHTS = 0.5  # to either side, within which the next letter or word begins
_SOLID_SHARE = 0.85  # of its bounding box, which a bar or a dot fills
_FEWEST_SHAPED = 2  # shapes in a row that are no bars or dots
_FEWEST_LETTERS = 5  # in a row


class Print(NamedTuple):
    """About how many letters stand in rows that run across the page, and in rows that run up or down it."""

    level: int
    upright: int

    @property
    def letters(self) -> int:
        return max(self)


class PrintShapes:
    def __init__(self, raster: Raster, point: float) -> None:
        """`point` is the length of a point in pixels."""
        self._raster, self._point = raster, point
        small = cv2.resize(raster.pixels, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
        background = cv2.medianBlur(small, min(255, max(3, round(_BACKGROUND_POINTS * point / 4) | 1)))
        ink = cv2.absdiff(raster.pixels, cv2.resize(background, raster.pixels.shape[::-1])) > _INK_LEVELS
        self._shapes = cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:]

    def outside(self, boxes: Iterable[Box]) -> Print:
        """The print that lies in none of these boxes."""
        taken = np.zeros(self._raster.pixels.shape, bool)
        for box in boxes:
            taken[self._raster.window(box)] = True
        left, top, width, height, _ = self._shapes.T
        shapes = self._shapes[~taken[top + height // 2, left + width // 2]]
        turned = shapes[:, [1, 0, 3, 2, 4]]
        return Print(self._in_rows(shapes, taken.shape), self._in_rows(turned, taken.shape[::-1]))

    def _in_rows(self, shapes: Any, size: tuple[int, ...]) -> int:
        low, high = (points * self._point for points in _LETTER_POINTS)
        width, height = shapes[:, 2], shapes[:, 3]
        shapes = shapes[(low < height) & (height < high) & (width < _LONGEST_SHAPE_HEIGHTS * height)]
        if len(shapes) < _FEWEST_SHAPED:
            return 0
        middles = np.zeros(size, np.uint8)
        for x, y, across, down, _ in shapes.tolist():
            reach = round(_REACH_HEIGHTS * down)
            middles[y + down // 3 : y + down - down // 3, max(0, x - reach) : x + across + reach] = 1
        left, top, width, height, area = shapes.T
        rows = cv2.connectedComponents(middles)[1][top + height // 2, left + width // 2]
        letters = np.bincount(rows, np.maximum(1, np.round(width / (_LETTER_HEIGHTS * height) - 0.4)))
        shaped = np.bincount(rows, area < _SOLID_SHARE * width * height)
        return int(letters[(letters >= _FEWEST_LETTERS) & (shaped >= _FEWEST_SHAPED)].sum())
